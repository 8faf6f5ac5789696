package efs

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

// The time that a cycle takes where the model keeps none.
const (
	cycleSeconds      = 0.1
	cycleMilliseconds = 100
)

// A watch gathers what a test run or a search for orders wants to know of steps.
type watch struct {
	findConflicts bool
	conflicts     []vm.Conflict
	fired         []bool // by the ID of a declaration; may be nil
	moved         []string
	faults        []sim.Diagnostic // warnings if they do not count
	writes        int
}

// A stepper takes one step, on its own copy of a state.
type stepper struct {
	*model
	*watch
	state
	machine *vm.Machine
	trace   *sim.Trace
}

func (m *model) Step(ctx context.Context, s sim.State, c sim.Choice, trace *sim.Trace) (sim.State, error) {
	taken, seen := c.(*choice), &watch{findConflicts: trace.Wants(sim.Conflict)}
	next, err := m.step(ctx, s.(*state), taken, trace, seen)
	if err != nil {
		return nil, err
	}
	for _, name := range taken.last {
		if !slices.Contains(seen.moved, name) {
			return nil, fmt.Errorf("%q does not fire here, so it cannot come last", name)
		}
	}
	return next, nil
}

// step is the one successor function, of the simulator and of tests alike.
func (m *model) step(ctx context.Context, s *state, c *choice, trace *sim.Trace, seen *watch) (*state, error) {
	switch {
	case c.verb == verbDo && s.phase != dict.Verification:
		return nil, fmt.Errorf("a statement can only run between cycles, and the phase %s is next; finish the cycle first", s.phase)
	case c.verb == verbSubStep && !m.subStepDue(s):
		return nil, errors.New("no sub-step is due: the test waits for a cycle, or has no more")
	}
	st := &stepper{model: m, watch: seen, state: *s, trace: trace}
	heap, err := m.run(ctx, s.heap, trace, func(machine *vm.Machine) {
		st.machine, machine.Fired = machine, seen.fired
		st.take(c)
		seen.writes += machine.Writes()
		machine.Tidy()
	})
	if err != nil {
		return nil, err
	}
	next := st.state
	next.heap = heap
	return &next, nil
}

func (st *stepper) take(c *choice) {
	switch c.verb {
	case verbDo:
		st.machine.Actions([]vm.Stmt{c.statement}, st.program.Sequential)
		if faults := st.machine.TakeFaults(); len(faults) > 0 {
			st.machine.Fail(faults[0].Site, "%s", faults[0].Message)
		}
	case verbSubStep:
		st.subStep()
	case verbPhase:
		st.runPhase(c.last)
	default:
		for st.runPhase(c.last); st.phase != dict.Verification; {
			st.runPhase(c.last)
		}
	}
}

func (st *stepper) runPhase(last []string) {
	if st.phase == dict.Verification {
		st.beginCycle()
	}
	outcome := st.machine.Phase(st.phase, vm.Order{Last: last, Conflicts: st.findConflicts})
	st.conflicts, st.moved = append(st.conflicts, outcome.Conflicts...), append(st.moved, outcome.Moved...)
	st.judge(st.phase)
	st.reportFaults(!st.old())
	if st.phase < dict.CleanUp {
		st.phase++
		return
	}
	st.phase = dict.Verification
	st.cycles++
	st.endCycle()
	switch {
	case st.old():
		st.clock += cycleMilliseconds
	case !st.readClock():
		st.clock += cycleSeconds
	}
	st.trace.Add(sim.Event{Kind: sim.Tick})
}

// readClock copies the model's time, if it keeps one.
func (st *stepper) readClock() bool {
	if st.time == nil || st.old() {
		return false
	}
	st.clock = st.machine.Read(vm.PlaceOf(st.time)).Num
	return true
}

// reportFaults tells of the evaluation errors since the last call. Those that
// count break a property, and fail a test.
func (st *stepper) reportFaults(count bool) {
	for _, fault := range st.machine.TakeFaults() {
		finding := fault.Diagnostic()
		e := sim.Event{Kind: sim.Violation, Name: evaluationCheck, Pos: finding.Pos, Detail: finding.Message}
		if count {
			st.faulty = true
		} else {
			finding.Severity = sim.Warning
			e = sim.Event{Kind: sim.Note, Pos: finding.Pos, Detail: "evaluation error in " + finding.Message}
		}
		st.faults = append(st.faults, finding)
		st.trace.Add(e)
	}
}
