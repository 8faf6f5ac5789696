package efs

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"laris/sim"
	"laris/sim/efs/internal/dict"
)

// The limits of one sub-sequence.
const (
	maxCycles      = 100_000
	maxStillCycles = 1000 // in a row, while an expectation blocks and the clock stands still
	maxFindings    = 20   // evaluation errors that are told
)

// A Suite is the tests of the last of some dictionaries. It is safe for
// concurrent use.
type Suite struct {
	system *system
	given  settings

	mutex  sync.Mutex
	fired  []bool // by the ID of a declaration
	tested map[*dict.Paragraph]bool
}

// LoadSuite returns the suite with any warnings, or nil with errors. The code of
// a test is compiled, and may be found at fault, only when it is run.
func LoadSuite(request sim.Request) (*Suite, sim.Diagnostics) {
	s, given, findings := open(request)
	if findings.HasErrors() {
		return nil, findings
	}
	return &Suite{system: s, given: given, fired: make([]bool, len(s.Decls)), tested: map[*dict.Paragraph]bool{}}, findings
}

// A Test is one sub-sequence.
type Test struct {
	Frame, Name string
	decl        *dict.SubSequence
}

// Tests returns the completed sub-sequences that the settings frame and
// subsequence leave, in their order. It is an error if there are none.
func (s *Suite) Tests() (tests []Test, err error) {
	var frames, names []string
	for _, frame := range s.system.Last().Frames {
		if frames = append(frames, frame.Name); s.given.frame.Name != "" && !sameName(frame.Name, s.given.frame.Value) {
			continue
		}
		for _, decl := range frame.SubSequences {
			names = append(names, decl.Name)
			if decl.Completed && (s.given.subSequence.Name == "" || sameName(decl.Name, s.given.subSequence.Value)) {
				tests = append(tests, Test{frame.Name, decl.Name, decl})
			}
		}
	}
	switch dictionary, frame, name := s.system.Last().Name, s.given.frame.Value, s.given.subSequence.Value; {
	case tests != nil:
		return tests, nil
	case frame != "" && names == nil:
		return nil, fmt.Errorf("%s has no frame %q with tests%s", dictionary, frame, alternatives(frame, frames))
	case name != "" && !slices.Contains(names, name):
		return nil, fmt.Errorf("%s has no sub-sequence %q%s", dictionary, name, alternatives(name, names))
	default:
		return nil, fmt.Errorf("%s has no completed sub-sequence to run", dictionary)
	}
}

// A Result is that of one test.
type Result struct {
	Cycles int

	// Failed is set if an expectation failed or, in 2016, an evaluation error arose.
	Failed bool

	// Err is not nil if the test could not be run to its end: it is the
	// [sim.Diagnostics] of its code, a [*sim.LimitError] or the context's error.
	Err error

	Findings  sim.Diagnostics
	Conflicts []Conflict
}

// A Conflict is two rules that wrote different values to one place in one phase.
type Conflict struct {
	Cycle         int // the first in which it arose, counted from 1
	Path          string
	Loser, Winner Writer
}

// A Writer is one side of a conflict.
type Writer struct {
	Rule  string
	Pos   sim.Pos
	Value string
}

// Run runs a test from the defaults of the model. Finding conflicts does not
// change its verdict.
func (s *Suite) Run(ctx context.Context, test Test, findConflicts bool) Result {
	r := &testRun{watch: watch{findConflicts: findConflicts, fired: make([]bool, len(s.fired))}, listed: map[[3]string]bool{}}
	r.model = &model{system: s.system, test: s.system.compiler.Test(test.decl, &r.Findings)}
	if r.Findings.HasErrors() {
		return Result{Err: r.Findings}
	}
	r.Err = r.play(ctx)
	r.conclude()

	s.mutex.Lock()
	defer s.mutex.Unlock()
	for id, fired := range r.fired {
		s.fired[id] = s.fired[id] || fired
	}
	for _, p := range test.decl.Cites {
		s.tested[p] = s.tested[p] || !r.Failed && r.Err == nil
	}
	return r.Result
}

type testRun struct {
	Result
	watch
	model  *model
	state  *state
	listed map[[3]string]bool // the conflicts, by path and rules
	stuck  bool               // nothing can change any more
}

func (r *testRun) play(ctx context.Context) error {
	r.state = r.model.Initial().(*state)
	for still := 0; !r.stuck; {
		c, more := r.model.Pending(r.state)
		if !more {
			break
		}
		before := r.state
		after, err := r.model.step(ctx, before, c.(*choice), nil, &r.watch)
		if err != nil {
			return err
		}
		if still++; after.clock != before.clock || after.next != before.next || after.settled != before.settled {
			still = 0
		}
		r.stuck = still > 0 && r.writes == 0 && before.stage == stepping && r.model.blocked(after)
		r.state = after
		r.gather(before.cycles + 1)
		switch pos := r.model.test.Decl.Pos; {
		case after.cycles >= maxCycles:
			return sim.Limitf(pos, "the sub-sequence has not ended within the limit of %d cycles", maxCycles)
		case still >= maxStillCycles:
			return sim.Limitf(pos, "an expectation blocks, and %s has stood still for the limit of %d cycles", timeVariable, maxStillCycles)
		}
	}
	return nil
}

// gather keeps what is new among the faults and conflicts of a step.
func (r *testRun) gather(cycle int) {
	for _, fault := range r.faults {
		known := slices.ContainsFunc(r.Findings, func(d sim.Diagnostic) bool { return d.Pos == fault.Pos })
		if !known && (len(r.Findings) < maxFindings || fault.Severity == sim.Error && !r.Findings.HasErrors()) {
			fault.Message = fmt.Sprintf("%s (in cycle %d)", fault.Message, cycle)
			r.Findings.Add(fault)
		}
	}
	for _, c := range r.conflicts {
		if key := [...]string{c.Path, c.Loser.Name, c.Winner.Name}; !r.listed[key] {
			r.listed[key] = true
			r.Conflicts = append(r.Conflicts, Conflict{
				Cycle: cycle, Path: c.Path,
				Loser:  Writer{c.Loser.Name, c.Loser.Condition.Pos, c.Loser.Value.String()},
				Winner: Writer{c.Winner.Name, c.Winner.Condition.Pos, c.Winner.Value.String()},
			})
		}
	}
	r.faults, r.conflicts, r.writes = r.faults[:0], r.conflicts[:0], 0
}

func (r *testRun) conclude() {
	r.Cycles, r.Failed = r.state.cycles, r.state.faulty
	for _, o := range r.state.outcomes() {
		if o.status == failed {
			r.Failed = true
			r.Findings.Add(r.model.failure(o.index, o.heap, r.model.cause(o)))
		}
	}
	for _, p := range r.state.pending {
		switch e := &r.model.test.Expectations[p.index]; {
		case r.stuck && e.Blocking:
			r.Failed = true
			r.Findings.Add(r.model.failure(p.index, r.state.heap, "blocks for ever: neither the variables nor the time change any more"))
		case r.Err == nil && !r.stuck && !e.Continuous:
			finding := r.model.failure(p.index, r.state.heap, "was still pending at the end, which is no failure")
			finding.Severity = sim.Warning
			r.Findings.Add(finding)
		}
	}
}
