package search

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/sim/search/internal/bfs"
	"laris/sim/search/internal/plain"
	"laris/sim/search/internal/property"
)

// maxUnrolling is the number of steps for which a loop is taken again, until
// what the formulas remember repeats too.
const maxUnrolling = 1_000_000

// Judge judges the "ltl", "verify" and "loop" lines on the way to the cursor of
// a run. An error among the findings is a failure. The error is the context's
// or a limit.
func Judge(ctx context.Context, run *scenario.Run) (sim.Diagnostics, error) {
	if len(run.ClausesOf("ltl", "verify", "loop")) == 0 {
		return nil, nil
	}
	p, statements, err := read(run)
	if err != nil {
		return scenario.Diagnose(err), nil
	}
	p.compile(slices.DeleteFunc(statements, func(s statement) bool { return s.line.Keyword != "ltl" && s.line.Keyword != "verify" }))
	f, err := p.start(ctx)
	if err != nil {
		return nil, err
	}
	var findings sim.Diagnostics
	loop, cycle := p.loop()
	if err := p.conclude(ctx, f, loop != nil, cycle); ctx.Err() != nil || property.IsLimit(err) {
		return nil, err
	} else if err != nil {
		// A warning about the loop would let a counterexample pass that no longer is one.
		findings.Errorf(loop.Pos, "%v", err)
	}
	for i, d := range f.Decisions {
		if d != nil {
			findings.Add(p.failure(i, d, loop != nil))
		}
	}
	return findings, errors.Join(f.Limits...)
}

// Unmet returns the errors of the "expect" lines of a run. A search that goes on
// from such a run does not start where its writer thinks.
func Unmet(ctx context.Context, run *scenario.Run) sim.Diagnostics {
	expectations := run.ClausesOf("expect")
	if len(expectations) == 0 {
		return nil
	}
	// What a limit or an interruption leaves unjudged has not failed.
	findings, _ := run.Judge(ctx)
	return slices.DeleteFunc(findings, func(d sim.Diagnostic) bool {
		return !slices.ContainsFunc(expectations, func(c scenario.Clause) bool { return blames(d, c) })
	})
}

// blames tells whether a finding is an error of a line.
func blames(d sim.Diagnostic, c scenario.Clause) bool {
	return d.Severity == sim.Error && c.Pos.IsValid() && d.Pos.Source == c.Pos.Source && d.Pos.Line() == c.Pos.Line()
}

func (p *Problem) failure(i int, d *property.Decision, lasso bool) sim.Diagnostic {
	prop, where := p.set.Properties[i], fmt.Sprintf("after step %d", d.Steps)
	if lasso && d.Steps > p.depth(p.at) || lasso && len(prop.Invariants) == 0 && len(prop.Temporal) > 0 && d.Err == nil {
		where = "on this run, which goes on for ever from its loop line"
	}
	finding := sim.Errorf(p.claims[i].line.Pos, "%s fails %s", prop.Name, where)
	switch {
	case d.Event != nil:
		return finding.Citing(d.Event.Pos, d.Event.String())
	case d.Err != nil:
		return finding.Citing(sim.Pos{}, d.Err.Error())
	case prop.Pos.IsValid() && prop.Pos.Source != finding.Pos.Source:
		return finding.Citing(prop.Pos, "it is stated here")
	}
	return finding
}

// loop returns the last loop line on the way to the problem's point, or nil,
// and the steps after it.
func (p *Problem) loop() (line *scenario.Clause, cycle []sim.Choice) {
	for i, c := range p.clauses {
		if c.Keyword == "loop" && (line == nil || p.tree.Leads(line.At, c.At)) {
			line = &p.clauses[i]
		}
	}
	if line == nil || p.closesElsewhere(line.At) {
		return nil, nil
	}
	for _, at := range p.tree.Path(line.At, p.at) {
		cycle = append(cycle, p.tree.Step(at).Choice)
	}
	return line, cycle
}

// closesElsewhere tells whether the loop from a point is that of another branch,
// or goes on past the problem's point.
func (p *Problem) closesElsewhere(from history.Point) bool {
	start := p.model.AppendKey(nil, p.tree.State(from))
	closes := func(end history.Point) bool {
		return end != from && p.tree.Leads(from, end) && bytes.Equal(start, p.model.AppendKey(nil, p.tree.State(end)))
	}
	return !closes(p.at) && slices.ContainsFunc(p.tree.Leaves(), closes)
}

// conclude judges what only the end of a run shows. If the run is a lasso, it
// has just taken cycle, and the error may say why it cannot do so for ever.
func (p *Problem) conclude(ctx context.Context, f *property.Follower, lasso bool, cycle []sim.Choice) error {
	if err := p.inspectEnd(ctx, f); err != nil {
		return err
	}
	period := 0
	if lasso {
		var err error
		if period, err = p.unroll(ctx, f, cycle); err != nil {
			return err
		}
	}
	f.Conclude(period)
	return nil
}

var errDeadlock = errors.New("no step is possible")

// inspectEnd looks for a deadlock, or a step that is at fault, in the last state.
func (p *Problem) inspectEnd(ctx context.Context, f *property.Follower) error {
	s, noError := f.State(), p.set.Index(property.NoError)
	open, err := p.openChoices(ctx, s, false)
	switch {
	case ctx.Err() != nil || property.IsLimit(err):
		return err
	case err != nil:
		f.Decide(noError, err)
	case len(open) == 0 && sim.InPrelude(p.model, s):
		f.Decide(noError, bfs.ErrNoInitialState)
	case len(open) == 0:
		f.Decide(p.set.Index(property.NoDeadlock), errDeadlock)
	}
	noPanic := p.set.Index(property.NoPanic)
	undecided := func(i int) bool { return i >= 0 && f.Decisions[i] == nil }
	for _, first := range open {
		for c, err := range plain.Ways(ctx, p.model, s, first) {
			if err != nil || ctx.Err() != nil || !undecided(noError) && !undecided(noPanic) {
				break
			}
			_, err := p.model.Step(ctx, s, c, nil)
			p.judgeFailure(f, c, err)
		}
	}
	return ctx.Err()
}

// judgeFailure decides what a step breaks that has no successor: no-error if it
// is at fault, and no-panic if it panics before a limit cuts it short.
func (p *Problem) judgeFailure(f *property.Follower, c sim.Choice, err error) {
	limit, limited := errors.AsType[*sim.LimitError](err)
	switch noPanic := p.set.Index(property.NoPanic); {
	case !limited && property.IsFailure(err):
		f.Decide(p.set.Index(property.NoError), stepFault(c, err))
	case limited && noPanic >= 0:
		if e := p.set.Properties[noPanic].BrokenBy(c, limit.Panics); e != nil {
			f.Decide(noPanic, fmt.Errorf("in the next step, %q, which does not end: %s", c, causeOf(&property.Decision{Event: e})))
		}
	}
}

// openChoices returns the system's own moves in s, and the open offers. With
// lasting, it leaves out the offers that can be used up.
func (p *Problem) openChoices(ctx context.Context, s sim.State, lasting bool) ([]sim.Choice, error) {
	open, err := p.model.Choices(ctx, s, nil)
	if err != nil || sim.InPrelude(p.model, s) {
		return open, err
	}
	open = slices.DeleteFunc(open, func(c sim.Choice) bool { return c.Kind() != sim.Internal })
	_, busy := sim.Pending(p.model, s)
	for _, offer := range p.offers {
		if offer.Times == 0 || lasting && offer.Times != scenario.Unlimited || offer.WhenIdle && busy {
			continue
		}
		if _, err := p.model.Step(ctx, s, offer.Choice, nil); err == nil || property.IsFailure(err) {
			open = append(open, offer.Choice)
		}
	}
	return open, ctx.Err()
}

// unroll goes round a loop until what the formulas remember repeats, and
// returns the number of states that then repeat.
func (p *Problem) unroll(ctx context.Context, f *property.Follower, cycle []sim.Choice) (int, error) {
	if err := p.checkLoop(ctx, f.State(), cycle); err != nil {
		return 0, err
	}
	rounds, length, trace := map[string]int{}, max(len(cycle), 1), p.newTrace()
	for round := 0; round <= 2+maxUnrolling/length; round++ {
		key := string(f.AppendKey(nil))
		if earlier, seen := rounds[key]; seen {
			return (round - earlier) * length, nil
		}
		rounds[key] = round
		if len(cycle) == 0 {
			f.Rest()
		}
		for _, c := range cycle {
			trace.Reset()
			s, err := p.model.Step(ctx, f.State(), c, trace)
			if err != nil {
				return 0, err
			}
			f.Step(c, s, trace.Events)
		}
	}
	return 0, sim.Limitf(sim.Pos{}, "what the formulas remember does not repeat within %d steps of the loop", maxUnrolling)
}

// checkLoop tells why cycle, taken from s for ever, is no fair run.
func (p *Problem) checkLoop(ctx context.Context, s sim.State, cycle []sim.Choice) error {
	notClosed := errors.New("the steps after this loop line do not lead back to the state here")
	starving, err := p.openChoices(ctx, s, true)
	switch {
	case err != nil:
		return err
	case len(cycle) == 0 && len(starving) > 0:
		return fmt.Errorf("no step follows this loop line, but the run has not ended: %q is possible", starving[0])
	case p.fairness == nil:
		starving = nil
	}
	start := p.model.AppendKey(nil, s)
	for _, c := range cycle {
		if s, err = p.model.Step(ctx, s, c, nil); err != nil {
			return notClosed
		}
		if len(starving) == 0 {
			continue
		}
		open, err := p.openChoices(ctx, s, true)
		if err != nil {
			return err
		}
		starving = slices.DeleteFunc(starving, func(waiting sim.Choice) bool {
			class := p.fairness.class(waiting)
			same := func(other sim.Choice) bool { return p.fairness.class(other) == class }
			return class == "" || same(c) || !slices.ContainsFunc(open, same)
		})
	}
	if !bytes.Equal(start, p.model.AppendKey(nil, s)) {
		return notClosed
	}
	if len(starving) > 0 {
		return fmt.Errorf("this loop is not fair: %q is possible all the way round, and is never taken", starving[0])
	}
	return nil
}
