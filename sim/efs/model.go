package efs

import (
	"context"
	"encoding/binary"
	"math"
	"runtime"
	"slices"
	"strconv"
	"sync"

	"laris/sim"
	"laris/sim/efs/internal/compile"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

// timeVariable is where a 2016 model keeps its time, in seconds.
const timeVariable = "Kernel.DateAndTime.CurrentTime"

// The built-in properties.
const (
	evaluationCheck  = "evaluation"
	expectationCheck = "expectation"
)

// A system is compiled dictionaries, with what all their runs share.
type system struct {
	*dict.System
	compiler  *compile.Compiler
	program   *vm.Program
	shortcuts map[dict.Decl]string
	defaults  vm.Heap
	time      *dict.Variable // nil if the model keeps none

	// Idle machines keep their caches, which is why they are not in a sync.Pool.
	mutex sync.Mutex
	idle  []*vm.Machine

	indexes
}

// run lends a machine to work, which changes only a copy of the heap.
func (s *system) run(ctx context.Context, heap vm.Heap, trace *sim.Trace, work func(*vm.Machine)) (vm.Heap, error) {
	var m *vm.Machine
	s.mutex.Lock()
	if n := len(s.idle) - 1; n >= 0 {
		m, s.idle = s.idle[n], s.idle[:n]
	}
	s.mutex.Unlock()
	if m == nil {
		m = vm.NewMachine(s.program)
	}
	heap, err := m.Run(ctx, heap, trace, func() { work(m) })
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.idle) <= runtime.GOMAXPROCS(0) {
		s.idle = append(s.idle, m)
	}
	return heap, err
}

// A model is a system on its own, or driven by one of its sub-sequences.
type model struct {
	*system
	test  *compile.Test // may be nil
	grain string
}

// A state is where a run stands between two phases.
type state struct {
	heap   vm.Heap
	cycles int
	phase  dict.Phase // the next one
	clock  float64    // that of tests: in seconds, or milliseconds in 2013
	progress
}

// Time returns the number of cycles that are over.
func (s *state) Time() int { return s.cycles }

func (m *model) Info() sim.Info {
	info := sim.Info{Language: "EFS", Name: m.Last().Name, Sources: m.Sources, TimeUnit: "cycle"}
	if !m.old() {
		info.Checks = []string{evaluationCheck}
	}
	if m.test != nil {
		info.Name += ": " + m.test.Decl.Name
		info.Checks = append(info.Checks, expectationCheck)
	}
	return info
}

// old tells whether time, evaluation errors and tests go by the rules of 2013.
func (m *model) old() bool {
	if m.test != nil {
		return m.test.Old
	}
	return m.program.Sequential
}

func (m *model) Initial() sim.State { return &state{heap: m.defaults} }

// At the first grain a single phase is a choice too.
var grains = []string{"phase", "cycle"}

func (m *model) Grains() []string { return slices.Clone(grains) }
func (m *model) Grain() string    { return m.grain }

func (m *model) AtGrain(grain string) (sim.Model, bool) {
	return &model{m.system, m.test, grain}, slices.Contains(grains, grain)
}

func (m *model) Choices(_ context.Context, s sim.State, dst []sim.Choice) ([]sim.Choice, error) {
	if m.subStepDue(s.(*state)) {
		dst = append(dst, subStepChoice)
	}
	if dst = append(dst, cycleChoice); m.grain == grains[0] {
		dst = append(dst, phaseChoice)
	}
	return dst, nil
}

// Pending returns the rest of a cycle that has begun, or the next cycle of a test.
func (m *model) Pending(at sim.State) (sim.Choice, bool) {
	s := at.(*state)
	switch {
	case m.subStepDue(s):
		return subStepChoice, true
	case s.phase != dict.Verification, m.test != nil && !m.finished(s):
		return cycleChoice, true
	default:
		return nil, false
	}
}

func (m *model) Phases(at sim.State) sim.Phases {
	s := at.(*state)
	seconds := s.clock
	if m.old() {
		seconds /= 1000
	} else if m.time != nil {
		seconds = s.heap.At(vm.PlaceOf(m.time)).Num
	}
	return sim.Phases{Names: dict.PhaseNames, Next: int(s.phase), Clock: secondsText(seconds)}
}

func secondsText(seconds float64) string {
	return strconv.FormatFloat(math.Round(seconds*1000)/1000, 'f', -1, 64) + " s"
}

func (m *model) AppendKey(dst []byte, at sim.State) []byte {
	s := at.(*state)
	dst = s.heap.AppendKey(append(dst, byte(s.phase)), m.program)
	if m.test == nil {
		return dst
	}
	dst = append(binary.AppendUvarint(dst, uint64(s.next)), byte(s.stage))
	for _, p := range s.pending {
		dst = binary.AppendUvarint(dst, uint64(p.index)+1)
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(p.limit-s.clock))
	}
	return append(dst, 0)
}

// Sites lists the rule conditions, also those of procedures.
func (m *model) Sites() (sites []sim.Site) {
	for _, d := range m.Decls {
		if c, ok := d.(*dict.Condition); ok && !disabled(c) {
			sites = append(sites, sim.Site{Kind: "rule", Name: c.Label, Pos: c.Pos})
		}
	}
	return sites
}

// disabled tells whether a rule or a condition, or one around it, is switched off.
func disabled(d dict.Decl) bool {
	switch d := d.(type) {
	case *dict.Rule:
		return d.Disabled || disabled(d.Parent)
	case *dict.Condition:
		return d.Disabled || disabled(d.Parent)
	default:
		return false
	}
}
