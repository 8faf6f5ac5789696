package laris

import (
	"context"
	"encoding/binary"
	"slices"

	"laris/sim"
)

// maxTickOrders is the number of orders of one tick that a search follows.
const maxTickOrders = 50_000

// tick adds a move for each order of the clocks that expire together.
func (x *expander) tick(ctx context.Context, t sim.Tuple, plain sim.Label, out *sim.Moves) error {
	var groups [][]clockRef
	for i := range x.caches {
		c := &x.caches[i]
		facts := c.local(t[c.slot+localSlot])
		if facts.ticking && !facts.tickKnown {
			c.learnTick(t[c.slot+localSlot], facts)
		}
		if len(facts.expired) > 1 {
			var group []clockRef
			for _, e := range facts.expired {
				group = append(group, clockRef{c.component, e.clock})
			}
			groups = append(groups, group)
		}
	}
	for orders := 1; ; orders++ {
		x.tickOnce(t, groups, plain, out)
		if !slices.ContainsFunc(groups, permute) {
			return nil
		}
		if orders == maxTickOrders {
			out.Fail(plainTick, sim.Limitf(sim.Pos{}, "clocks that expire together have more orders than the limit of %d", maxTickOrders))
			return ctx.Err()
		}
	}
}

// tickOnce adds the tick in which rival clocks expire in the order of groups.
func (x *expander) tickOnce(t sim.Tuple, groups [][]clockRef, label sim.Label, out *sim.Moves) {
	x.arrivals = x.arrivals[:0]
	written, rest := len(out.Writes), groups
	var full *cache
	for i := range x.caches {
		c := &x.caches[i]
		facts := &c.locals[t[c.slot+localSlot]]
		if !facts.ticking {
			continue
		}
		out.Write(c.slot+localSlot, facts.ticked)
		buffer := t[c.slot+bufferSlot]
		for k, e := range facts.expired {
			if len(facts.expired) > 1 {
				e = facts.expired[slices.IndexFunc(facts.expired, func(e expiry) bool { return e.clock == rest[0][k].slot })]
			}
			buffer, x.arrivals = c.push(buffer, e.telegram), append(x.arrivals, arrival{c, e})
		}
		if len(facts.expired) > 1 {
			rest = rest[1:]
		}
		if buffer == overfull && full == nil {
			full = c
		}
		out.Write(c.slot+bufferSlot, buffer)
	}
	if len(groups) > 0 || len(x.arrivals) > 0 && x.options.Watched.Has(sim.Arrive) {
		label = x.tickLabel(groups)
	}
	if full != nil {
		out.Writes = out.Writes[:written]
		full.overflow(label, out)
		return
	}
	out.Add(label)
}

// An arrival is a clock that expires.
type arrival struct {
	at *cache
	expiry
}

func (x *expander) tickLabel(groups [][]clockRef) sim.Label {
	x.key = x.key[:0]
	for _, a := range x.arrivals {
		for _, n := range [...]int{a.at.slot, a.clock, int(a.telegram)} {
			x.key = binary.AppendUvarint(x.key, uint64(n))
		}
	}
	label, known := x.ticks[string(x.key)]
	if !known {
		var events []sim.Event
		for _, a := range x.arrivals {
			events = x.appendArrival(events, a.at.component, a.telegram, a.at.component.LSC.Clocks[a.clock].Pos)
		}
		label = x.labels.Of(tickInOrder(groups), events)
		x.ticks[string(x.key)] = label
	}
	return label
}
