// Package cosim joins several models on one clock into one model.
//
// The leading model keeps its names and its choices, and its time is the
// system's. Each partner has a name, which prefixes its paths ("Train.Speed")
// and its choices ("Train: do ..."). When a time slice ends, each partner runs
// its stated number of cycles within that step. Wires turn an output or a
// change in one model into an input of another, also within the step.
package cosim

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
)

// A Partner is a model that runs beside the leading one.
type Partner struct {
	Name  string
	Model sim.Model
	Pos   sim.Pos
}

// A Line is a "wire" or a "cycles" line of a scenario.
type Line struct {
	Keyword, Text string
	Pos           sim.Pos // of Text
}

// maxCycles is the largest number of cycles in one time slice.
const maxCycles = 10_000

// leader is the index of the leading model among the members.
const leader = 0

// A member is one of the joined models.
type member struct {
	name   string // "" for the leader
	model  sim.Model
	cycles int
	tick   sim.Choice
}

type system struct {
	members []member
	outputs []*outputWire
	changes []*changeWire
}

// Join returns the model of a leader, its partners and their wiring, with any
// warnings; or a nil model with errors.
func Join(lead sim.Model, partners []Partner, wiring []Line) (sim.Model, sim.Diagnostics) {
	s := &system{members: []member{{model: lead}}}
	var findings sim.Diagnostics
	for _, p := range partners {
		s.admit(p, &findings)
	}
	if _, ok := lead.(sim.Hosting); ok && !findings.HasErrors() {
		return s.host(partners, wiring)
	}
	for _, line := range wiring {
		var err error
		if line.Keyword == "cycles" {
			err = s.readCycles(line)
		} else {
			err = s.readWire(line, &findings)
		}
		if err != nil {
			findings.Add(placed(line.Pos, err))
		}
	}
	for i, p := range partners {
		if s.members[i+1].cycles == 0 && !findings.HasErrors() {
			findings.Errorf(p.Pos, "say how many cycles %s runs in one time slice, as in: cycles %s 1", p.Name, p.Name)
		}
	}
	if findings.HasErrors() {
		return nil, findings
	}
	return s, findings
}

func (s *system) admit(p Partner, findings *sim.Diagnostics) {
	lead := s.members[leader].model
	taken := false
	for part := range lead.Describe(lead.Initial()).Parts.All() {
		taken = taken || part.Path == p.Name
	}
	if _, known := lead.Lookup(p.Name); known || taken {
		findings.Errorf(p.Pos, "%s is a name in the leading model already; call this model something else", p.Name)
	}
	tick, err := p.Model.Parse("tick")
	if err != nil {
		findings.Errorf(p.Pos, "a %s model has no cycles, so it cannot share a clock", p.Model.Info().Language)
	}
	s.members = append(s.members, member{name: p.Name, model: p.Model, tick: tick})
}

func (s *system) readCycles(line Line) error {
	words := strings.Fields(line.Text)
	if len(words) != 2 {
		return sim.Errorf(line.Pos, "expected: cycles MODEL N")
	}
	i, err := s.partner(words[0])
	if err != nil {
		return err
	}
	n, err := strconv.Atoi(words[1])
	switch {
	case err != nil || n < 1 || n > maxCycles:
		return fmt.Errorf("expected from 1 to %d cycles in a time slice, not %s", maxCycles, words[1])
	case s.members[i].cycles != 0:
		return fmt.Errorf("the cycles of %s are stated twice", words[0])
	}
	s.members[i].cycles = n
	return nil
}

// partner returns the index of the partner of that name.
func (s *system) partner(name string) (int, error) {
	var names []string
	for i, m := range s.members {
		if i != leader && m.name == name {
			return i, nil
		}
		names = append(names, m.name)
	}
	return 0, fmt.Errorf("no model is called %s%s", name, spell.Hint(name, slices.Values(names[1:])))
}

// owner splits a path into its member and the path within that.
func (s *system) owner(path string) (int, string) {
	for i, m := range s.members[1:] {
		if rest, ok := strings.CutPrefix(path, m.name+"."); ok {
			return i + 1, rest
		}
	}
	return leader, path
}

// A state holds that of each member.
type state []sim.State

func (s state) Time() int { return s[leader].Time() }

func leading(s sim.State) sim.State { return s.(state)[leader] }

func (s *system) lead() sim.Model { return s.members[leader].model }

func (s *system) Info() sim.Info {
	info := s.lead().Info()
	info.Sources, info.Checks, info.Bounds = slices.Clone(info.Sources), slices.Clone(info.Checks), slices.Clone(info.Bounds)
	for _, m := range s.members[1:] {
		own := m.model.Info()
		info.Language += "+" + own.Language
		info.Panics = info.Panics || own.Panics
		info.Sources = append(info.Sources, own.Sources...)
		for _, check := range own.Checks {
			info.Checks = append(info.Checks, m.path(check))
		}
		info.Bounds = append(info.Bounds, m.name+" takes each cycle in its default way, with conflicting writes in their default order")
	}
	return info
}

func (s *system) Initial() sim.State {
	initial := make(state, len(s.members))
	for i, m := range s.members {
		initial[i] = m.model.Initial()
	}
	return initial
}

func (s *system) Choices(ctx context.Context, st sim.State, dst []sim.Choice) ([]sim.Choice, error) {
	return s.lead().Choices(ctx, leading(st), dst)
}

// A partnerChoice is an input to a partner. The leader's choices are not wrapped.
type partnerChoice struct {
	sim.Choice
	member int
	name   string
}

func (c partnerChoice) String() string { return c.name + ": " + c.Choice.String() }
func (c partnerChoice) Actor() string  { return c.name }

// addressed splits "NAME: REST" if NAME is a partner's.
func (s *system) addressed(line string) (int, string) {
	if name, rest, ok := strings.Cut(line, ":"); ok {
		if i, err := s.partner(strings.TrimSpace(name)); err == nil {
			return i, strings.TrimLeft(rest, " \t")
		}
	}
	return leader, line
}

func (s *system) Parse(line string) (sim.Choice, error) {
	i, rest := s.addressed(line)
	choice, err := s.members[i].model.Parse(rest)
	switch {
	case i == leader:
		return choice, err
	case err != nil:
		return nil, fmt.Errorf("in %s: %s", s.members[i].name, placed(sim.Pos{}, err).Message)
	case choice.Kind() != sim.Input:
		return nil, fmt.Errorf("%s runs its cycles when time passes; only inputs can be given to it", s.members[i].name)
	}
	return partnerChoice{choice, i, s.members[i].name}, nil
}

func (s *system) Lookup(path string) (sim.Ref, bool) {
	i, rest := s.owner(path)
	ref, ok := s.members[i].model.Lookup(rest)
	if !ok {
		return sim.Ref{}, false
	}
	read := ref.Read
	ref.Read = func(st sim.State) sim.Value { return read(st.(state)[i]) }
	ref.Path, ref.Owner = s.members[i].path(ref.Path), s.members[i].path(ref.Owner)
	return ref, true
}

func (s *system) AppendKey(dst []byte, st sim.State) []byte {
	for i, m := range s.members {
		start := len(dst)
		dst = m.model.AppendKey(dst, st.(state)[i])
		dst = binary.LittleEndian.AppendUint32(dst, uint32(len(dst)-start))
	}
	return dst
}
