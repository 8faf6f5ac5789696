package machine

import (
	"context"
	"slices"

	"laris/sim"
)

// A space gives a search the states as they are: a code for each slot. A label
// is the number of an instance, plus a multiple of their count for a fault.
type space struct{ *Model }

// NewSpace implements [sim.Packable].
func (m *Model) NewSpace(options sim.SpaceOptions) (sim.Space, bool) {
	return space{m}, len(options.Inputs) == 0
}

func (space) Pack(s sim.State) sim.Tuple   { return slices.Clone(s.(*state).codes) }
func (space) Unpack(t sim.Tuple) sim.State { return &state{codes: slices.Clone(t)} }

func (s space) Choice(label sim.Label) sim.Choice {
	return s.instances[int(label)%len(s.instances)].choice
}

func (s space) SlotsOf(path string) ([]int, bool) {
	members := s.names.families[s.declaration(path)]
	if member := s.names.members[squeezed(path)]; member != nil {
		members = append(members[:0:0], member)
	} else if s.declaration(path) == nil {
		return nil, false
	}
	var slots []int
	for _, member := range members {
		for _, slot := range member.Slots {
			slots = append(slots, slot.Index)
		}
	}
	return slots, true
}

// SlotsRead implements [sim.PredicateSpace].
func (space) SlotsRead(p sim.Predicate) ([]int, bool) {
	if own, is := p.(*atom); is && own.slots != nil {
		return own.slots, true
	}
	return nil, false
}

func (s space) NewExpander() sim.Expander { return &expander{Model: s.Model} }

type expander struct {
	*Model
	open   []int32
	firing firing
}

func (e *expander) Expand(_ context.Context, t sim.Tuple, out *sim.Moves) error {
	out.Idle = true
	e.open = e.enabled(t, e.open[:0])
	for _, number := range e.open {
		in := &e.instances[number]
		if in.rest != nil || in.updates != nil {
			e.evaluate(number, t, out)
			continue
		}
		// For a few writes, a loop is quicker than a copy.
		for _, write := range in.fixed {
			out.Write(int(write.Slot), write.Value)
		}
		out.Add(sim.Label(number))
	}
	return nil
}

func (e *expander) evaluate(number int32, t sim.Tuple, out *sim.Moves) {
	in := &e.instances[number]
	var failed fault
	out.Writes, failed = e.fire(in, t, &e.firing, out.Writes)
	if failed.check == wellDefined {
		if _, err := e.describeFault(in, t, failed); err != nil {
			out.Fail(in.choice, err)
			return
		}
	}
	out.Add(sim.Label(int(failed.check)*len(e.instances) + int(number)))
}

func (*expander) Offer(context.Context, sim.Tuple, int, *sim.Moves) error { return nil }
