// Package machine runs a concrete RSL* transition system as a [sim.Model].
//
// Every rule instance that can ever fire is compiled at load, and filed under
// the values that its guard demands of the state. Finding the choices of a
// state therefore looks only at the instances that its values lead to.
package machine

import (
	"context"
	"encoding/binary"
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
)

// A Model is a compiled transition system.
type Model struct {
	system *ground.System

	instances  []instance
	index      index
	elses      []int32 // the instances of else
	precedence bool    // some instance is outranked by others

	commands map[string]*command
	ordered  []*command
	choices  map[string]*choice // of the instances, by name

	start      start
	properties []sim.Property
	names      names
}

// A state has a code for each slot.
type state struct {
	codes []uint32

	// prelude marks the placeholder before an initial state is chosen. Its
	// codes are those of the first.
	prelude bool
}

// Time is always 0: RSL* has no time.
func (*state) Time() int { return 0 }

// New compiles a system of a specification in which nothing is unspecified.
func New(w *ground.World, def *spec.System) (*Model, error) {
	m := &Model{commands: map[string]*command{}, choices: map[string]*choice{}}
	for _, phase := range []func(){
		func() { m.system = w.LayOut(def) },
		m.findStart, m.compileRules, m.compileProperties, m.indexNames,
	} {
		if err := w.Do(phase); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// Info implements [sim.Model].
func (m *Model) Info() sim.Info {
	s := m.system.Spec
	info := sim.Info{Language: "RSL*", Name: s.Name, Sources: s.Sources, Deadlocks: true, Checks: slices.Clone(checkNames[1:])}
	if len(s.Systems) > 1 {
		info.Bounds = []string{"only the transition system " + m.system.Def.Name + " and its assertions"}
	}
	return info
}

// Initial implements [sim.Model].
func (m *Model) Initial() sim.State {
	return &state{codes: m.start.states[0].codes, prelude: len(m.start.states) > 1}
}

// InPrelude implements [sim.Preluded].
func (m *Model) InPrelude(s sim.State) bool { return s.(*state).prelude }

// Choices implements [sim.Model].
func (m *Model) Choices(_ context.Context, s sim.State, dst []sim.Choice) ([]sim.Choice, error) {
	if m.InPrelude(s) {
		for _, initial := range m.start.states {
			dst = append(dst, initial)
		}
		return dst, nil
	}
	open := m.enabled(s.(*state).codes, nil)
	slices.Sort(open)
	for _, number := range open {
		dst = append(dst, m.instances[number].choice)
	}
	return dst, nil
}

// AppendKey implements [sim.Model].
func (m *Model) AppendKey(dst []byte, s sim.State) []byte {
	if m.InPrelude(s) {
		return append(dst, 0x80) // no number ends so
	}
	for _, code := range s.(*state).codes {
		dst = binary.AppendUvarint(dst, uint64(code))
	}
	return dst
}

// Sites implements [sim.Coverable].
func (m *Model) Sites() []sim.Site {
	var sites []sim.Site
	seen := map[sim.Pos]bool{}
	for _, c := range m.ordered {
		if !seen[c.def.Pos] {
			seen[c.def.Pos] = true
			sites = append(sites, sim.Site{Kind: "rule", Name: c.def.Name, Pos: c.def.Pos})
		}
	}
	return sites
}
