package machine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/term"
)

// Step implements [sim.Model]. A step that breaks a built-in property reports
// that and changes nothing, so every state is within its types.
func (m *Model) Step(_ context.Context, s sim.State, c sim.Choice, trace *sim.Trace) (sim.State, error) {
	from := s.(*state)
	if initial, is := c.(*initialChoice); is {
		return m.begin(from, initial, trace)
	}
	chosen, is := c.(*choice)
	switch {
	case !is:
		return nil, fmt.Errorf("%s is no choice of an RSL* model", c)
	case from.prelude:
		return nil, fmt.Errorf("the model has %d initial states, so one must be chosen first, such as: %s", len(m.start.states), m.start.states[0])
	case !m.isEnabled(chosen, from.codes):
		return nil, fmt.Errorf("%s is not enabled: %s", chosen, m.whyNot(chosen, from.codes))
	}
	in := &m.instances[chosen.number]
	writes, failed := m.fire(in, from.codes, &firing{}, nil)
	first := m.traceBegin(in, from, trace)
	if failed.check != passed {
		detail, err := m.describeFault(in, from.codes, failed)
		if err != nil {
			return nil, err
		}
		trace.Add(sim.Event{Kind: sim.Violation, Actor: chosen.actor, Pos: chosen.command.Pos, Name: checkNames[failed.check], Detail: detail})
		return from, nil
	}
	to := &state{codes: slices.Clone(from.codes)}
	for _, write := range writes {
		to.codes[write.Slot] = write.Value
	}
	if trace.Wants(sim.Assign) {
		m.traceAssignments(in, from, to, trace, first)
	}
	return to, nil
}

func (m *Model) isEnabled(c *choice, codes []uint32) bool {
	if c.number < 0 {
		return false
	}
	if in := &m.instances[c.number]; in.outranked == nil && !in.source.IsElse() {
		return in.holds(codes)
	}
	return slices.Contains(m.enabled(codes, nil), c.number)
}

// members returns the variables that terms may read.
func (m *Model) members(terms ...term.Term) []*ground.Member {
	var members []*ground.Member
	seen := map[*ground.Member]bool{}
	for _, slot := range term.Slots(term.Read, terms...) {
		if member := m.system.Places[slot.Index].Member; !seen[member] {
			members, seen[member] = append(members, member), true
		}
	}
	return members
}

// reads returns the paths of the variables that terms read in a state.
func (m *Model) reads(codes []uint32, terms ...term.Term) []string {
	var leaves []term.Term
	// A term that was compiled is within every limit.
	_ = m.system.Do(func() {
		for _, t := range terms {
			leaves = append(leaves, m.system.ReadsIn(t, codes)...)
		}
	})
	var paths []string
	for _, member := range m.members(leaves...) {
		paths = append(paths, member.Path)
	}
	return paths
}

// traceBegin returns the index in the trace of the step's first event.
func (m *Model) traceBegin(in *instance, from *state, trace *sim.Trace) int {
	if trace == nil {
		return 0
	}
	first := len(trace.Events)
	if c := in.choice; trace.Wants(sim.Begin) {
		event := sim.Event{Kind: sim.Begin, Actor: c.actor, Pos: c.command.Pos, Name: c.name}
		// Reads serve to trace assignments back, and take time to find.
		if trace.Wants(sim.Assign) {
			event.Reads = m.reads(from.codes, in.source.Guard)
		}
		trace.Add(event)
	}
	return first
}

func (m *Model) traceAssignments(in *instance, from, to *state, trace *sim.Trace, first int) {
	for i, write := range in.source.Writes {
		var slot *term.Slot
		if in.updates == nil {
			slot = m.system.Slots[in.fixed[i].Slot]
		} else {
			slot = m.system.Slots[in.updates[i].target(from.codes)]
		}
		event := m.assignEvent(slot, to)
		event.Old = m.value(slot.Decode(from.codes[slot.Index]), slot.Type)
		event.Pos, event.Reads, event.Unseen = write.Source.Pos, m.reads(from.codes, write.Terms()...), len(trace.Events)-first
		trace.Add(event)
	}
}

func (m *Model) assignEvent(slot *term.Slot, to *state) sim.Event {
	place := m.system.Places[slot.Index]
	event := sim.Event{
		Kind: sim.Assign, Actor: m.system.Def.Name, Pos: place.Member.Decl.Pos, Path: place.Member.Path,
		New: m.value(slot.Decode(to.codes[slot.Index]), slot.Type),
	}
	if place.Suffix != "" {
		event.Name = place.Path()
	}
	return event
}

// describeFault says what went wrong. Its error is a limit that was reached.
func (m *Model) describeFault(in *instance, codes []uint32, f fault) (string, error) {
	const outcome = "; the step changes nothing"
	if f.check != wellDefined {
		slot, path := m.system.Slots[f.slot], m.system.Places[f.slot].Path()
		value := m.system.Show(f.value, slot.Type)
		if f.check == inSubtype {
			return fmt.Sprintf("%s would become %s, which leaves its subtype %s%s", path, value, slot.Type, outcome), nil
		}
		return fmt.Sprintf("%s is given both %s and %s%s", path, m.system.Show(f.other, slot.Type), value, outcome), nil
	}
	what, terms, cause := "the guard", []term.Term{in.source.Guard}, "there is no such part to update"
	if f.update >= 0 {
		what, terms = "an update", in.source.Writes[f.update].Terms()
	}
	if err := m.whyUndefined(codes, terms...); err != nil {
		if _, limit := errors.AsType[*sim.LimitError](err); limit {
			return "", err
		}
		cause = ground.Finding(err).Message
	}
	return what + " has no value: " + cause + outcome, nil
}

// whyUndefined returns why the first of some terms has no value, if one has none.
func (m *Model) whyUndefined(codes []uint32, terms ...term.Term) error {
	return m.system.Do(func() {
		for _, t := range terms {
			if result := m.system.Evaluate(t, codes); result.Op() == term.Undefined {
				panic(result.Err())
			}
		}
	})
}
