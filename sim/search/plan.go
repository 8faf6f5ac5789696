package search

import (
	"context"
	"fmt"
	"slices"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
)

// Scenario returns a new run: the problem's steps and lines, and then the trace
// of a verdict, if it has one. Judging a counterexample fails, and a way to a
// goal expects it where it is reached.
func (p *Problem) Scenario(ctx context.Context, v Verdict) (*scenario.Run, error) {
	own := p.claims[v.property].line
	heading := fmt.Sprintf("A run that breaks %s.", v.Name)
	if v.Goal {
		heading = fmt.Sprintf("A run that reaches %s.", v.Name)
	}
	plan := p.plan(heading, own)
	if own.Keyword == "" {
		plan.add(scenario.Clause{Keyword: "verify", Text: v.Name}, len(plan.steps))
	}
	if v.Trace != nil {
		plan.extend(p.model, *v.Trace)
	}
	// An expectation sees the events of more steps than a goal does.
	if _, goal, err := own.Named(); v.Goal && err == nil && !p.watchesMessages(v.property) {
		plan.add(scenario.Clause{Keyword: "expect", Text: goal.Text, Pos: goal.Pos}, min(v.depth, len(plan.steps)))
	}
	return plan.run(ctx, p.blank)
}

func (p *Problem) watchesMessages(property int) bool {
	return slices.ContainsFunc(p.set.Properties[property].Memories, func(atom int) bool {
		return p.set.Atoms[atom].Events&^sim.KindsOf(sim.Tick) != 0
	})
}

// Recording returns a new run: the problem's steps and lines under a heading,
// and then a trace.
func (p *Problem) Recording(ctx context.Context, heading string, t Trace) (*scenario.Run, error) {
	plan := p.plan(heading, scenario.Clause{})
	plan.extend(p.model, t)
	return plan.run(ctx, p.blank)
}

// A plan is a run with no branches that has not been taken yet.
type plan struct {
	steps []plannedStep
	lines []plannedLine // in order
	grain string        // at the end
	setUp int           // the first steps, which are not the point of the run
}

type plannedStep struct {
	choice sim.Choice
	grain  string
}

type plannedLine struct {
	clause scenario.Clause
	after  int // steps
}

// wholePlan returns the way to the problem's point.
func (p *Problem) wholePlan() *plan {
	pl := &plan{grain: sim.GrainOf(p.model)}
	for _, at := range p.tree.Path(history.Root, p.at) {
		step := p.tree.Step(at)
		pl.steps = append(pl.steps, plannedStep{step.Choice, step.Grain})
	}
	for _, c := range p.clauses {
		pl.lines = append(pl.lines, plannedLine{c, p.depth(c.At)})
	}
	slices.SortStableFunc(pl.lines, func(a, b plannedLine) int { return a.after - b.after })
	return pl
}

// plan returns the way to the problem's point, without the lines that speak of
// the old run as a whole, apart from kept.
func (p *Problem) plan(heading string, kept scenario.Clause) *plan {
	pl := p.wholePlan()
	pl.setUp = len(pl.steps)
	pl.lines = slices.DeleteFunc(pl.lines, func(l plannedLine) bool {
		return l.clause != kept && slices.Contains([]string{"#", "reach", "ltl", "loop", "verify"}, l.clause.Keyword)
	})
	pl.lines = slices.Insert(pl.lines, 0, plannedLine{clause: scenario.Clause{Keyword: "#", Text: heading}})
	return pl
}

// add makes c the last line that follows a number of steps.
func (pl *plan) add(c scenario.Clause, after int) {
	at, _ := slices.BinarySearchFunc(pl.lines, after+1, func(l plannedLine, n int) int { return l.after - n })
	pl.lines = slices.Insert(pl.lines, at, plannedLine{c, after})
}

func (pl *plan) extend(m sim.Model, t Trace) {
	if t.Loop != NoLoop {
		pl.add(scenario.Clause{Keyword: "loop"}, len(pl.steps)+t.Loop)
	}
	for _, c := range t.Steps {
		pl.steps = append(pl.steps, plannedStep{c, sim.GrainOf(m)})
	}
}

func (pl *plan) run(ctx context.Context, blank *scenario.Run) (*scenario.Run, error) {
	run, points := blank.Fresh(), []history.Point{history.Root}
	for _, step := range pl.steps {
		at, err := run.History.Add(ctx, points[len(points)-1], step.grain, step.choice)
		if err != nil {
			return nil, err
		}
		points = append(points, at)
	}
	run.History.Goto(points[len(points)-1])
	for _, l := range pl.lines {
		l.clause.At = points[l.after]
		run.Clauses = append(run.Clauses, l.clause)
	}
	run.Settlings = pl.settlings(run.History, points)
	return run, run.History.SetGrain(pl.grain)
}

// settlings finds the rows of the set-up that a settle line would take.
func (pl *plan) settlings(tree *history.Tree, points []history.Point) map[history.Point]history.Point {
	said := map[int]bool{}
	for _, l := range pl.lines {
		said[l.after] = true
	}
	rows, model, start := map[history.Point]history.Point{}, tree.Model(), 0
	for n, step := range pl.steps[:pl.setUp] {
		if said[n] || step.grain != pl.steps[start].grain {
			start = n
		}
		pending, busy := sim.Pending(model, tree.State(points[n]))
		if !busy || pending.String() != step.choice.String() {
			start = n + 1
		} else if n > start && idle(model, tree.State(points[n+1])) {
			rows[points[n+1]], start = points[start], n+1
		}
	}
	return rows
}

// keeping returns the plan with only the steps that have the given indices.
func (pl *plan) keeping(kept []int) *plan {
	shorter := &plan{grain: pl.grain}
	shorter.setUp, _ = slices.BinarySearch(kept, pl.setUp)
	for _, i := range kept {
		shorter.steps = append(shorter.steps, pl.steps[i])
	}
	for _, l := range pl.lines {
		l.after, _ = slices.BinarySearch(kept, l.after)
		shorter.lines = append(shorter.lines, l)
	}
	return shorter
}
