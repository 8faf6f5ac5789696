package efs

import (
	"fmt"
	"math"
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/compile"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

// progress tells how far a sub-sequence has come.
type progress struct {
	next    int // the sub-step
	stage   stage
	pending []pending // never changed in place
	settled *outcome  // the latest first
	faulty  bool      // an evaluation error counts against the test
}

type stage uint8

const (
	stepping  stage = iota
	cycleOwed       // a sub-step has had its actions, but not its cycle
	lastCycle       // the one after all sub-steps is under way
	over
)

// A pending expectation waits until the clock has passed its limit.
type pending struct {
	index int
	limit float64
}

// The ways in which an expectation ends.
const (
	met     = "met"
	failed  = "failed"
	dropped = "dropped" // its Condition was false
)

// An outcome is how an expectation ended.
type outcome struct {
	index   int
	status  string
	cycle   int     // counted from 1
	late    bool    // its deadline had passed
	heap    vm.Heap // if it failed, what it saw
	earlier *outcome
}

func (m *model) blocked(s *state) bool {
	return slices.ContainsFunc(s.pending, func(p pending) bool { return m.test.Expectations[p.index].Blocking })
}

// ready tells whether a test waits for nothing.
func (m *model) ready(s *state) bool {
	return m.test != nil && s.phase == dict.Verification && s.stage == stepping && !m.blocked(s)
}

func (m *model) subStepDue(s *state) bool { return m.ready(s) && s.next < len(m.test.SubSteps) }

func (m *model) finished(s *state) bool {
	return s.stage == over || m.test.Old && m.ready(s) && !m.subStepDue(s)
}

func (st *stepper) beginCycle() {
	for st.subStepDue(&st.state) {
		st.subStep()
	}
	if st.ready(&st.state) {
		if st.stage = lastCycle; st.test.Old {
			st.stage = over
		}
	}
}

func (st *stepper) endCycle() {
	switch st.stage {
	case cycleOwed:
		st.stage = stepping
	case lastCycle:
		st.stage = over
	}
}

func (st *stepper) subStep() {
	sub := &st.test.SubSteps[st.next]
	st.next++
	st.trace.Add(sim.Event{Kind: sim.Note, Pos: sub.Decl.Pos, Detail: "sub-step " + sub.Name})
	st.machine.Refuel()
	st.machine.Actions(sub.Actions, st.test.Old)
	st.pending = slices.Clip(st.pending)
	for i := sub.First; i < sub.Last; i++ {
		e := &st.test.Expectations[i]
		switch {
		case e.Condition != nil && !e.Continuous && !st.machine.Holds(e.Condition):
			st.settle(i, dropped, false)
		case e.Deadline < 0, st.test.Old && !e.Blocking:
			st.pending = append(st.pending, pending{i, math.Inf(1)})
		default:
			st.pending = append(st.pending, pending{i, st.clock + e.Deadline})
		}
	}
	if sub.Decl.SkipEngine {
		st.judge(dict.CleanUp)
		st.readClock()
	} else {
		st.stage = cycleOwed
	}
	st.reportFaults(false)
}

// judge checks the pending expectations after a phase.
func (st *stepper) judge(phase dict.Phase) {
	var still []pending
	for _, p := range st.pending {
		late := p.limit < st.clock
		if status := st.status(&st.test.Expectations[p.index], phase, late); status != "" {
			st.settle(p.index, status, late)
		} else {
			still = append(still, p)
		}
	}
	st.pending = still
}

// status returns how an expectation ends, or "" if it waits.
func (st *stepper) status(e *compile.Expectation, phase dict.Phase, late bool) string {
	st.machine.Refuel()
	switch {
	case late && e.Continuous:
		return met
	case late:
		return failed
	case e.Phase != dict.NoPhase && e.Phase != phase:
		return ""
	case e.Continuous && e.Condition != nil && !st.machine.Holds(e.Condition):
		return met
	}
	switch holds := st.machine.Holds(e.Holds); {
	case holds == e.Continuous:
		return ""
	case holds:
		return met
	default:
		return failed
	}
}

func (st *stepper) settle(index int, status string, late bool) {
	st.settled = &outcome{index: index, status: status, cycle: st.cycles + 1, late: late, earlier: st.settled}
	e := &st.test.Expectations[index]
	if status == failed {
		st.settled.heap = st.machine.Snapshot()
		st.trace.Add(sim.Event{Kind: sim.Violation, Name: expectationCheck, Pos: e.Code.Pos, Detail: e.Code.Line() + " " + st.cause(st.settled)})
	} else if st.trace.Wants(sim.Note) {
		st.trace.Add(sim.Event{Kind: sim.Note, Pos: e.Code.Pos, Detail: "expectation " + status + ": " + e.Code.Line()})
	}
}

// cause tells why an expectation failed.
func (m *model) cause(o *outcome) string {
	if !o.late {
		return fmt.Sprintf("had to stay true, and was false in cycle %d", o.cycle)
	}
	return fmt.Sprintf("was not met by its deadline of %s, which had passed in cycle %d", m.duration(m.test.Expectations[o.index].Deadline), o.cycle)
}

// duration returns a stretch of the test clock as text.
func (m *model) duration(d float64) string {
	if m.old() {
		d /= 1000
	}
	return secondsText(d)
}

// outcomes returns those of the expectations that have ended, in that order.
func (p *progress) outcomes() (all []*outcome) {
	for o := p.settled; o != nil; o = o.earlier {
		all = append(all, o)
	}
	slices.Reverse(all)
	return all
}
