// Package find has the simulator's commands that let the machine make the
// choices: searches from the present state, and coverage.
package find

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/sim/search"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

const group = "Search"

// Commands returns the commands, which remember the goals that were typed.
func Commands() []pane.Command {
	f := &finder{}
	return []pane.Command{
		{Keys: []string{"f"}, Name: "find a way", Help: "search for steps that make a predicate true, and add them as a branch", Group: group, Run: f.askGoal},
		{Keys: []string{"F"}, Name: "find a violation", Help: "search for steps that break a property, and add them as a branch", Group: group, Run: findViolation},
		{Keys: []string{"%"}, Name: "coverage", Help: "mark in the source what this run, random runs or a search reach", Group: group, Applies: isCoverable, Run: askCoverage},
	}
}

type finder struct {
	typed []string // the newest first
}

func (f *finder) askGoal(h pane.Host) {
	s := h.Session()
	recent := slices.Clone(f.typed)
	for _, c := range s.Run.ClausesOf("reach") {
		if _, goal, err := c.Named(); err == nil && !slices.Contains(recent, goal.Text) {
			recent = append(recent, goal.Text)
		}
	}
	h.Ask(pane.Prompt{
		Title: "Find a way to make this true", Hint: "a predicate, as in an expect line", Recent: recent,
		Check: func(line string) error {
			scope, err := s.Run.Scope()
			if err == nil {
				_, err = scope.Predicate(sim.Pos{}, line)
			}
			return err
		},
		Done: func(line string) {
			f.typed = slices.Insert(slices.DeleteFunc(f.typed, func(old string) bool { return old == line }), 0, line)
			start(h, "finding a way", search.Question{Goal: line})
		},
	})
}

func findViolation(h pane.Host) { start(h, "finding a violation", search.Question{Faults: true}) }

// problemAt returns a problem in which the environment may do what is left of
// its offers. If the scenario has none, time may pass.
func problemAt(s *session.Session, q search.Question) (*search.Problem, error) {
	q.Offers = []scenario.Offer{}
	for _, offer := range s.Now.Offers {
		offer.Times = offer.Left
		q.Offers = append(q.Offers, offer.Offer)
	}
	if tick, ok := s.Now.Tick(); ok && len(q.Offers) == 0 && tick.Kind() == sim.Delay {
		q.Offers = append(q.Offers, scenario.Offer{Choice: tick, Times: scenario.Unlimited})
	}
	return search.NewProblem(s.Run, q)
}

func searchProgress(show func(string)) func(search.Progress) {
	return func(p search.Progress) {
		show(fmt.Sprintf("%s, depth %d", pane.Count(int(p.States), "state"), p.Depth))
	}
}

// A query is one search from a point of the run.
type query struct {
	host   pane.Host
	from   history.Point
	grain  string
	goal   bool
	closed bool // the scenario offers nothing
	later  int  // the step from which its offers and properties apply, if that is yet to come
	result *search.Result
}

func start(h pane.Host, name string, question search.Question) {
	s := h.Session()
	problem, err := problemAt(s, question)
	if err != nil {
		h.Fail(err)
		return
	}
	q := &query{host: h, from: s.Now.Point, grain: sim.GrainOf(problem.Model()), goal: question.Goal != "", closed: len(s.Now.Offers) == 0}
	q.later = q.laterStart(s)
	h.Start(pane.Job{
		Name: name, Aside: true, Done: q.conclude,
		Work: func(ctx context.Context, progress func(string)) (err error) {
			q.result, err = search.Explore(ctx, problem, search.Options{First: true, Progress: searchProgress(progress)})
			return err
		},
	})
}

// laterStart returns the last step ahead at which the scenario gives what the
// search lacks here, or 0. A scenario opens at its start, before its offers.
func (q *query) laterStart(s *session.Session) (step int) {
	tree := s.History()
	for _, c := range s.Run.Clauses {
		property := c.Keyword == "ltl" || c.IsProperty() && c.Keyword != "expect"
		wanted := c.Keyword == "offer" && q.closed || property && !q.goal
		if wanted && c.At != q.from && tree.Leads(q.from, c.At) && tree.Leads(c.At, s.Now.Tip) {
			step = max(step, tree.Step(c.At).Depth)
		}
	}
	return step
}

func (q *query) conclude(err error) {
	if err != nil {
		q.host.Fail(err)
		return
	}
	if i := slices.IndexFunc(q.result.Verdicts, func(v search.Verdict) bool { return v.Trace != nil }); i >= 0 {
		q.addBranch(q.result.Verdicts[i])
		return
	}
	q.host.Say(q.nothingFound())
}

func (q *query) nothingFound() canvas.Line {
	states, obstacle := pane.Count(q.result.States, "state"), ""
	if q.later > 0 {
		return canvas.Styled(fmt.Sprintf("nothing found, but some offers or properties apply only from step %d on", q.later), canvas.Warning)
	}
	if q.result.Cut != nil {
		obstacle = phrase.Problem(q.result.Cut)
	} else if i := slices.IndexFunc(q.result.Verdicts, func(v search.Verdict) bool { return v.Status == search.Unknown }); i >= 0 {
		obstacle = q.result.Verdicts[i].Cause
	}
	if obstacle != "" {
		return canvas.Styled(fmt.Sprintf("nothing found in %s, but not all was searched: %s", states, obstacle), canvas.Warning)
	}
	under := "under the offers"
	if q.closed {
		under = "with no input, as none is offered"
	}
	if len(q.result.Bounds) > 0 {
		states += "; within: " + strings.Join(q.result.Bounds, "; ")
	}
	if q.goal {
		return canvas.Styled(fmt.Sprintf("there is no way from here %s (%s)", under, states), canvas.Warning)
	}
	return canvas.Styled(fmt.Sprintf("no violation from here %s (%s)", under, states), canvas.Good)
}

// addBranch adds the trace of a verdict. It goes to its end, unless the user has
// moved on meanwhile.
func (q *query) addBranch(v search.Verdict) {
	s := q.host.Session()
	tree, points, stayed := s.History(), []history.Point{q.from}, s.Now.Point == q.from
	q.host.Start(pane.Job{
		Name: "adding the branch",
		Work: func(ctx context.Context, _ func(string)) error {
			for _, c := range v.Trace.Steps {
				p, err := tree.Add(ctx, points[len(points)-1], q.grain, c)
				if err != nil {
					return err
				}
				points = append(points, p)
			}
			end := points[len(points)-1]
			if stayed {
				tree.Goto(end)
			} else {
				tree.SetMark(markName(v), end)
			}
			return nil
		},
		Done: func(err error) {
			if err != nil {
				q.host.Fail(err)
				return
			}
			if v.Trace.Loop != search.NoLoop {
				q.markLoop(points[v.Trace.Loop], points[len(points)-1])
			}
			q.host.Say(found(v, stayed))
		},
	})
}

func markName(v search.Verdict) string { return fmt.Sprintf("found %.40s", v.Name) }

// markLoop makes start the one loop line on the way to end.
func (q *query) markLoop(start, end history.Point) {
	s := q.host.Session()
	for _, c := range s.Run.ClausesOf("loop") {
		if s.History().Leads(c.At, end) {
			s.RemoveClause(c)
		}
	}
	s.AddClause("loop", "", start)
	q.host.Start(pane.Job{Name: "marking the loop"})
}

func found(v search.Verdict, stayed bool) canvas.Line {
	t, style := v.Trace, canvas.Alarm
	steps := pane.Count(len(t.Steps), "step")
	text := fmt.Sprintf("%s fails after %s", v.Name, steps)
	switch {
	case v.Goal && len(t.Steps) == 0:
		return canvas.Styled("that is true already", canvas.Good)
	case v.Goal:
		text, style = "found a way in "+steps, canvas.Good
	case t.Loop == len(t.Steps):
		text = fmt.Sprintf("%s fails on a run that ends after %s", v.Name, steps)
	case t.Loop != search.NoLoop:
		text = fmt.Sprintf("%s fails on a run of %s that repeats its last %d for ever", v.Name, steps, len(t.Steps)-t.Loop)
	}
	if !stayed {
		text += "; it is a branch, marked " + markName(v)
	} else if v.Cause != "" {
		text += ": " + v.Cause
	}
	return canvas.Styled(text, style)
}
