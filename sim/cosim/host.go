package cosim

import (
	"context"
	"slices"

	"laris/sim"
)

// A host is a system whose partners are guests in parts of its leader, and do
// not run by the clock. The leader's state holds theirs; the system's state
// repeats them, so that they are named and shown as any partner is.
type host struct {
	*system
	parts []string // by member
}

// host reads the wiring of a leader that is [sim.Hosting].
func (s *system) host(partners []Partner, wiring []Line) (sim.Model, sim.Diagnostics) {
	var findings sim.Diagnostics
	list := &guestList{system: s, guests: make([]*guest, len(s.members))}
	for _, line := range wiring {
		read := list.readWire
		if line.Keyword == "cycles" {
			read = s.readCycles
		}
		if err := read(line); err != nil {
			findings.Add(placed(line.Pos, err))
		}
	}
	if findings.HasErrors() {
		return nil, findings
	}
	h := host{system: s, parts: make([]string, len(s.members))}
	for i, p := range partners {
		g := list.guests[i+1]
		if g == nil {
			findings.Errorf(p.Pos, "no wire makes %s the behaviour of a leaf, as in: wire %[1]s.VARIABLE => LEAF.OUTPUT", p.Name)
			continue
		}
		g.checkWhole(p.Pos, &findings)
		h.admitGuest(g)
	}
	if findings.HasErrors() {
		return nil, findings
	}
	return h, findings
}

func (h host) admitGuest(g *guest) {
	sets := make([]int, len(g.outputs))
	for i, w := range g.outputs {
		sets[i] = w.index
	}
	h.members[g.member].cycles = max(h.members[g.member].cycles, 1)
	h.members[leader].model, h.parts[g.member] = h.hosting().Host(g.part, sets, g), g.part
}

func (h host) hosting() sim.Hosting { return h.lead().(sim.Hosting) }

// led returns h with another model of the same leader.
func (h host) led(lead sim.Model) host {
	other := *h.system
	other.members = slices.Clone(h.members)
	other.members[leader].model = lead
	return host{&other, h.parts}
}

// whole returns the state of the system for one of the leader.
func (h host) whole(lead sim.State) state {
	st := state{lead}
	for _, part := range h.parts[1:] {
		st = append(st, h.hosting().GuestState(lead, part))
	}
	return st
}

func (h host) Step(ctx context.Context, before sim.State, c sim.Choice, trace *sim.Trace) (sim.State, error) {
	if pc, ok := c.(partnerChoice); ok {
		st := stepper{system: h.system, ctx: ctx, state: slices.Clone(before.(state)), trace: trace}
		if err := st.move(pc.member, pc.Choice, nil); err != nil {
			return nil, err
		}
		return h.whole(h.hosting().WithGuestState(leading(before), h.parts[pc.member], st.state[pc.member])), nil
	}
	after, err := h.lead().Step(ctx, leading(before), c, trace)
	if err != nil {
		return nil, err
	}
	return h.whole(after), nil
}

func (h host) AppendKey(dst []byte, st sim.State) []byte { return h.lead().AppendKey(dst, leading(st)) }

func (h host) AtGrain(grain string) (sim.Model, bool) {
	lead, err := sim.AtGrain(h.lead(), grain)
	if err != nil {
		return nil, false
	}
	return h.led(lead), true
}

func (h host) Focused(focus sim.Focus) sim.Model {
	if focusable, ok := h.lead().(sim.Focusable); ok {
		return h.led(focusable.Focused(focus))
	}
	return h
}

func (h host) Phases(st sim.State) sim.Phases {
	if phased, ok := h.lead().(sim.Phased); ok {
		return phased.Phases(leading(st))
	}
	return sim.Phases{}
}

// Layout names each guest in the class of its part.
func (h host) Layout() sim.Layout {
	var layout sim.Layout
	if mapped, ok := h.lead().(sim.Mapped); ok {
		layout = mapped.Layout()
	}
	layout.Elements = slices.Clone(layout.Elements)
	for i, e := range layout.Elements {
		if member := slices.Index(h.parts, e.Name); member > leader {
			layout.Elements[i].Class += " by " + h.members[member].name
		}
	}
	return layout
}
