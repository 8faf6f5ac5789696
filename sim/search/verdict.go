package search

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/search/internal/ltl"
	"laris/sim/search/internal/property"
)

// A Status is the answer for one property.
type Status uint8

// The answers.
const (
	Unknown Status = iota // not every run was tried
	Holds                 // for a goal: it is reached
	Fails                 // for a goal: it cannot be reached
)

// String returns "unknown", "holds" or "fails".
func (s Status) String() string { return [...]string{"unknown", "holds", "fails"}[s] }

// A Verdict is the answer for one property, with its evidence.
type Verdict struct {
	Name   string
	Pos    sim.Pos // where it is stated, if anywhere
	Goal   bool
	Status Status

	// Cause says what goes wrong, or why a property is unknown where others are
	// not. It may be "".
	Cause string

	// Trace is the counterexample, or the way to a goal. It may be nil.
	Trace *Trace

	// Seed is that of the first random run that gave the answer.
	Seed uint64

	property int
	depth    int // of the point that decides it, from the start of the scenario
}

// NoLoop is the Loop of a trace that is no lasso.
const NoLoop = ltl.NoLoop

// A Trace is steps that go on from the point of a [Problem].
type Trace struct {
	Steps []sim.Choice

	// Loop, unless it is NoLoop, makes the run repeat Steps[Loop:] for ever. If
	// there are none, nothing more can happen, and the run stays where it is.
	Loop int

	// Shortest is set if no shorter trace gives the same answer.
	Shortest bool
}

// openVerdicts returns an unknown verdict for each property.
func (p *Problem) openVerdicts() []Verdict {
	var verdicts []Verdict
	for i, prop := range p.set.Properties {
		verdicts = append(verdicts, Verdict{Name: prop.Name, Pos: prop.Pos, Goal: prop.Kind == property.Goal, property: i})
	}
	return verdicts
}

// worthListing leaves out what a model is not expected to do, unless it does.
func (p *Problem) worthListing(verdicts []Verdict) []Verdict {
	panics := p.model.Info().Panics
	return slices.DeleteFunc(verdicts, func(v Verdict) bool {
		kind := p.set.Properties[v.property].Kind
		return v.Status != Fails && (kind == property.NoError || kind == property.NoPanic && !panics)
	})
}

// confirm replays a trace through the model, and gives v the answer that it proves.
func (p *Problem) confirm(ctx context.Context, start *property.Follower, v *Verdict, t Trace) error {
	f, trace := start.Clone(), p.newTrace()
	for i, c := range t.Steps {
		trace.Reset()
		s, err := p.model.Step(ctx, f.State(), c, trace)
		if err != nil && i == len(t.Steps)-1 && (v.Name == NoError || v.Name == NoPanic) && ctx.Err() == nil {
			// A history has no place for a step with no successor.
			if v.Name == NoError {
				f.Decide(v.property, stepFault(c, err))
			}
			p.judgeFailure(f, c, err)
			t.Steps = t.Steps[:i]
			break
		}
		if err != nil {
			return fmt.Errorf("the trace for %s does not replay: %w", v.Name, err)
		}
		f.Step(c, s, trace.Events)
	}
	if f.Decisions[v.property] == nil {
		var cycle []sim.Choice
		if t.Loop != NoLoop {
			cycle = t.Steps[t.Loop:]
		}
		if err := p.conclude(ctx, f, t.Loop != NoLoop, cycle); err != nil {
			return fmt.Errorf("the trace for %s does not replay: %w", v.Name, err)
		}
	}
	decision := f.Decisions[v.property]
	if decision == nil {
		return fmt.Errorf("internal fault: the trace for %s does not decide it", v.Name)
	}
	v.Status, v.Trace, v.Cause, v.depth = Fails, &t, causeOf(decision), decision.Steps
	if start.Decisions[v.property] != nil && v.depth > 0 && (!v.Goal || v.depth < start.Steps()) {
		v.Cause = strings.TrimSuffix(fmt.Sprintf("that is at step %d of the scenario itself: %s", v.depth, v.Cause), ": ")
	}
	if v.Goal {
		v.Status = Holds
	}
	return nil
}

func stepFault(c sim.Choice, err error) error {
	return fmt.Errorf("the step %q is at fault: %w", c, err)
}

func causeOf(d *property.Decision) string {
	switch {
	case d.Event != nil && d.Event.Pos.IsValid():
		return d.Event.Pos.String() + ": " + d.Event.String()
	case d.Event != nil:
		return d.Event.String()
	case d.Err != nil:
		return d.Err.Error()
	default:
		return ""
	}
}
