package stops

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
	"laris/sim/scenario"
)

// A Set is the watches, breakpoints and properties that a run has at one time.
// Once made, it may be used from any goroutine.
type Set struct {
	Watches     []*Watch
	Breakpoints []*Breakpoint

	// Properties is nil if the run has none.
	Properties *scenario.Follower

	tree    *history.Tree
	run     *scenario.Run                       // only to judge outputs, which reads no clauses
	outputs map[history.Point][]scenario.Clause // the expectations of output
	checked bool                                // the model has properties built in
}

// NewSet reads the clauses of a run, on the goroutine that owns it.
func NewSet(run *scenario.Run) *Set {
	s := &Set{tree: run.History, run: run, outputs: map[history.Point][]scenario.Clause{}}
	s.checked = len(run.Model().Info().Checks) > 0
	for _, clause := range run.ClausesOf("expect") {
		if clause.ExpectsOutput() {
			s.outputs[clause.At] = append(s.outputs[clause.At], clause)
		}
	}
	for _, clause := range run.ClausesOf("watch") {
		s.Watches = append(s.Watches, ParseWatch(run, clause))
	}
	for _, clause := range run.ClausesOf("break") {
		s.Breakpoints = append(s.Breakpoints, ParseBreakpoint(run, clause))
	}
	if slices.ContainsFunc(run.Clauses, scenario.Clause.IsProperty) {
		s.Properties = run.Follow()
	}
	return s
}

// Empty tells whether nothing can stop a run.
func (s *Set) Empty() bool { return s.Properties == nil && !s.needsEvents() }

// needsEvents tells whether a hit can be found only by taking the steps again.
func (s *Set) needsEvents() bool { return len(s.Breakpoints) > 0 || len(s.outputs) > 0 || s.checked }

// wrongOutput returns the first expectation of output that fails at p, or nil.
func (s *Set) wrongOutput(p history.Point) *Hit {
	for _, clause := range s.outputs[p] {
		if s.run.JudgeOutput(clause) != nil {
			return &Hit{Point: p, Property: clause.Text}
		}
	}
	return nil
}

// A Hit is a step at which a run stops. As an error, it ends a walk.
type Hit struct {
	Point      history.Point
	Breakpoint *Breakpoint // nil if a property failed
	Event      *sim.Event  // what hit the breakpoint or broke a built-in property, if an event did
	Property   string      // the name of the property
}

func (h *Hit) Error() string { return "the run is to stop here" }

// A Guard checks steps that follow one another.
type Guard struct {
	set         *Set
	breakpoints []*Breakpoint
	monitors    []assertion.Monitor // for those with a condition
	properties  *scenario.Follower
	kinds       sim.EventKinds
}

// Guard returns a guard for the steps after a point.
func (s *Set) Guard(ctx context.Context, from history.Point) (*Guard, error) {
	g := &Guard{set: s, properties: s.Properties, kinds: sim.KindsOf(sim.Violation)}
	for _, b := range s.Breakpoints {
		if b.Err != nil {
			continue
		}
		var monitor assertion.Monitor
		if b.condition != nil {
			var err error
			if monitor, err = b.condition.at(ctx, from); err != nil {
				return nil, err
			}
		}
		g.breakpoints, g.monitors, g.kinds = append(g.breakpoints, b), append(g.monitors, monitor), g.kinds|b.kinds
	}
	return g, nil
}

// Kinds returns the kinds of event that Check must be given.
func (g *Guard) Kinds() sim.EventKinds { return g.kinds }

// Check follows the run by one step. Its error is a [*Hit] or the context's.
func (g *Guard) Check(ctx context.Context, p history.Point, state sim.State, events []sim.Event) error {
	var hit *Hit
	for i, b := range g.breakpoints {
		if b.condition != nil {
			was := g.monitors[i].Verdict()
			if g.monitors[i] = g.monitors[i].Step(state, events); g.monitors[i].Verdict() == assertion.True && was != assertion.True && hit == nil {
				hit = &Hit{Point: p, Breakpoint: b}
			}
			continue
		}
		for at := 0; at < len(events) && hit == nil; at++ {
			if b.kinds.Has(events[at].Kind) && b.matches(&events[at]) {
				event := events[at]
				hit = &Hit{Point: p, Breakpoint: b, Event: &event}
			}
		}
	}
	failures, err := failuresUpTo(ctx, g.properties, p)
	if i := slices.IndexFunc(failures, func(f *Hit) bool { return f.Point == p }); i >= 0 {
		return failures[i]
	}
	if i := slices.IndexFunc(events, func(e sim.Event) bool { return e.Kind == sim.Violation }); i >= 0 {
		return &Hit{Point: p, Event: new(events[i])}
	}
	if hit = cmp.Or(g.set.wrongOutput(p), hit); hit != nil {
		return hit
	}
	return err
}

// failuresUpTo returns where each property that has failed by p was seen to.
func failuresUpTo(ctx context.Context, properties *scenario.Follower, p history.Point) ([]*Hit, error) {
	if properties == nil {
		return nil, nil
	}
	standings, err := properties.At(ctx, p)
	var hits []*Hit
	for _, s := range standings {
		if s.Failure != nil {
			hits = append(hits, &Hit{Point: s.Failure.Seen, Property: s.Name})
		}
	}
	return hits, err
}

// Before returns the last hit on the way to p, p itself left out, or nil. It
// searches stretches of growing length, so a hit nearby is found at once.
func (s *Set) Before(ctx context.Context, p history.Point) (*Hit, error) {
	end := s.tree.Step(p).Parent
	failures, err := failuresUpTo(ctx, s.Properties, end)
	var last *Hit
	floor := 0
	for _, f := range failures {
		if depth := s.tree.Step(f.Point).Depth; depth >= floor && f.Point != p {
			last, floor = f, depth
		}
	}
	for length := 64; err == nil && s.tree.Step(end).Depth > floor && s.needsEvents(); length *= 2 {
		start := s.tree.Ancestor(end, max(s.tree.Step(end).Depth-length, floor))
		var hit *Hit
		if hit, err = s.lastBetween(ctx, start, end); hit != nil {
			return hit, err
		}
		end = start
	}
	return last, err
}

func (s *Set) lastBetween(ctx context.Context, from, to history.Point) (*Hit, error) {
	guard, err := s.Guard(ctx, from)
	if err != nil {
		return nil, err
	}
	guard.properties = nil
	var last *Hit
	trace := sim.Trace{Skip: ^guard.kinds}
	err = s.tree.Walk(ctx, from, to, &trace, func(p history.Point, state sim.State) error {
		if hit, ok := errors.AsType[*Hit](guard.Check(ctx, p, state, trace.Events)); ok {
			last = hit
		}
		return nil
	})
	return last, err
}
