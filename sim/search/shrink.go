package search

import (
	"context"
	"errors"
	"slices"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/sim/search/internal/property"
)

// ErrNoFailure says that a run which is to be shrunk does not fail.
var ErrNoFailure = errors.New("the run does not fail, so there is nothing to shrink")

// A Shrunk is a failing run from which no single step can be dropped.
type Shrunk struct {
	Run           *scenario.Run
	Failure       string // the name of the property, or else the line, that still fails
	Before, After int    // steps
}

// shrinkTrace drops what it can from the trace of a verdict.
func (p *Problem) shrinkTrace(ctx context.Context, start *property.Follower, v *Verdict) error {
	s, rests := &shrinker{start: start.State(), allowances: busyAllowances(p.offers)}, v.Trace.Loop != NoLoop
	for _, c := range v.Trace.Steps {
		s.steps = append(s.steps, shrinkStep{model: p.model, choice: c})
	}
	s.fails = func(kept []int) (int, bool) { return p.decides(ctx, start.Clone(), v.property, s, kept, rests) }
	t := Trace{Loop: NoLoop}
	for _, i := range s.minimise(ctx) {
		t.Steps = append(t.Steps, s.steps[i].choice)
	}
	if rests {
		t.Loop = len(t.Steps)
	}
	return p.confirm(context.WithoutCancel(ctx), start, v, t)
}

// decides follows some steps, and returns after how many they decide a property.
func (p *Problem) decides(ctx context.Context, f *property.Follower, index int, s *shrinker, kept []int, rests bool) (int, bool) {
	trace := p.newTrace()
	for n, i := range kept {
		if f.Decisions[index] != nil {
			return n, !rests
		}
		trace.Reset()
		next, err := s.steps[i].model.Step(ctx, f.State(), s.steps[i].choice, trace)
		if err != nil {
			return 0, false
		}
		f.Step(s.steps[i].choice, next, trace.Events)
	}
	if (rests || f.Decisions[index] == nil) && p.conclude(ctx, f, rests, nil) != nil {
		return 0, false
	}
	return len(kept), f.Decisions[index] != nil
}

// Shrink drops steps from the way to the cursor of a run while it still fails in
// the same way: the named property, or else the first that fails. If the context
// ends, it returns the shortest run so far with the context's error.
//
// A line that stands where nothing is pending stays at such a place, and so
// does a step that is offered only "when idle".
func Shrink(ctx context.Context, run *scenario.Run, name string) (*Shrunk, error) {
	p, statements, err := read(run)
	if err != nil {
		return nil, err
	}
	if name != "" {
		if _, err := named(statements, name); err != nil {
			return nil, err
		}
	}
	statements = slices.DeleteFunc(statements, func(s statement) bool { return s.kind == property.Goal || name != "" && s.name != name })
	for i := range statements {
		if statements[i].line.Keyword == "" {
			statements[i].from = history.Root
		}
	}
	p.compile(statements)
	f, err := p.start(ctx)
	if err != nil {
		return nil, err
	}
	if err := p.conclude(ctx, f, false, nil); err != nil {
		return nil, err
	}
	// What the scenario speaks of comes before what is built in.
	if first := p.firstFailure(f, true); first >= 0 {
		return p.shrinkProperty(ctx, statements[first])
	}
	shrunk, err := p.shrinkJudged(ctx, statements, name != "")
	if first := p.firstFailure(f, false); first >= 0 && errors.Is(err, ErrNoFailure) {
		return p.shrinkProperty(ctx, statements[first])
	}
	return shrunk, err
}

func (p *Problem) firstFailure(f *property.Follower, stated bool) int {
	first := -1
	for i, d := range f.Decisions {
		if d != nil && (!stated || p.claims[i].line.Keyword != "") && (first < 0 || d.Steps < f.Decisions[first].Steps) {
			first = i
		}
	}
	return first
}

// newShrinker returns a shrinker for the steps of a plan, which keeps the lines
// that guarded accepts at idle states.
func (p *Problem) newShrinker(ctx context.Context, pl *plan, guarded func(scenario.Clause) bool) (*shrinker, error) {
	s := &shrinker{start: p.tree.State(history.Root), allowances: busyAllowances(p.offers)}
	busyUses := map[string]int{}
	state, lines := s.start, pl.lines
	for n := 0; ; n++ {
		for ; len(lines) > 0 && lines[0].after == n; lines = lines[1:] {
			if n > 0 && guarded(lines[0].clause) && idle(p.model, state) {
				s.idleAfter = append(s.idleAfter, n)
			}
		}
		if n == len(pl.steps) {
			return s, nil
		}
		c := pl.steps[n].choice
		model, err := sim.AtGrain(p.model, pl.steps[n].grain)
		if err != nil {
			return nil, err
		}
		s.steps = append(s.steps, shrinkStep{model, c, len(pl.lines) - len(lines)})
		// A person may have done more than is offered.
		if allowance, offered := s.allowances[className(c)]; offered && !idle(model, state) {
			busyUses[className(c)]++
			s.allowances[className(c)] = max(allowance, busyUses[className(c)])
		}
		if state, err = model.Step(ctx, state, c, nil); err != nil {
			return nil, err
		}
	}
}

// shrinkProperty shrinks a run that breaks a property with a finite beginning.
func (p *Problem) shrinkProperty(ctx context.Context, target statement) (*Shrunk, error) {
	p.compile([]statement{target})
	pl, before := p.plan("A run that breaks "+target.name+".", target.line), p.depth(target.from)
	later := p.claims[0].since - before
	pl.setUp = before
	pl.lines = slices.DeleteFunc(pl.lines, func(l plannedLine) bool { return l.clause.Keyword == "expect" })
	if target.line.Keyword == "" {
		pl.lines = slices.Insert(pl.lines, 1, plannedLine{clause: scenario.Clause{Keyword: "verify", Text: target.name}})
	}
	s, err := p.newShrinker(ctx, pl, func(c scenario.Clause) bool { return c == target.line })
	if err != nil {
		return nil, err
	}
	// To be false at its line already would be another failure, unless the
	// property was so before.
	failsAtLine := func(kept []int, line int) bool {
		_, fails := p.decides(ctx, p.set.Follow(p.model, s.start, []int{line}), 0, s, kept[:line], false)
		return fails
	}
	anyLine := target.line.Keyword == "" || failsAtLine(s.all(), before)
	s.fails = func(kept []int) (int, bool) {
		line, _ := slices.BinarySearch(kept, before)
		length, ok := p.decides(ctx, p.set.Follow(p.model, s.start, []int{line + later}), 0, s, kept, false)
		return length, ok && (anyLine || !failsAtLine(kept, line))
	}
	return p.shrunk(ctx, pl, s.minimise(ctx), target.name)
}

// shrinkJudged shrinks a run that fails as a whole: a lasso, or an expectation.
// With byName, it must be the first of the statements that fails.
func (p *Problem) shrinkJudged(ctx context.Context, statements []statement, byName bool) (*Shrunk, error) {
	pl := p.wholePlan()
	known := p.failingLines(ctx, pl)
	at := slices.IndexFunc(known, func(c scenario.Clause) bool {
		return c.Keyword != "loop" && (!byName || len(statements) > 0 && c.Pos == statements[0].line.Pos)
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if at < 0 {
		return nil, ErrNoFailure
	}
	target := known[at]
	pl.lines = slices.DeleteFunc(pl.lines, func(l plannedLine) bool { return l.clause.Keyword == "#" && l.after > 0 })
	s, err := p.newShrinker(ctx, pl, func(c scenario.Clause) bool { return c == target })
	if err != nil {
		return nil, err
	}
	s.fails = func(kept []int) (int, bool) {
		failing := p.failingLines(ctx, pl.keeping(kept))
		fresh := slices.ContainsFunc(failing, func(c scenario.Clause) bool { return !slices.Contains(known, c) })
		return len(kept), slices.Contains(failing, target) && !fresh
	}
	return p.shrunk(ctx, pl, s.minimise(ctx), target.String())
}

// failingLines returns the lines of a plan that fail when its run is judged.
func (p *Problem) failingLines(ctx context.Context, pl *plan) []scenario.Clause {
	run, err := pl.run(ctx, p.blank)
	if err != nil {
		return nil
	}
	// What a limit or an interruption leaves unjudged has not failed.
	findings, _ := run.Judge(ctx)
	more, _ := Judge(ctx, run)
	findings = append(findings, more...)
	var failing []scenario.Clause
	for _, l := range pl.lines {
		if slices.ContainsFunc(findings, func(d sim.Diagnostic) bool { return blames(d, l.clause) }) {
			failing = append(failing, l.clause)
		}
	}
	return failing
}

func (p *Problem) shrunk(ctx context.Context, pl *plan, kept []int, failure string) (*Shrunk, error) {
	run, err := pl.keeping(kept).run(context.WithoutCancel(ctx), p.blank)
	if err != nil {
		return nil, err
	}
	return &Shrunk{run, failure, len(pl.steps), len(kept)}, ctx.Err()
}
