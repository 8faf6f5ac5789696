package laris

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

func (y *system) NextExpiry(from sim.State) (int, bool) {
	s := from.(*state)
	if s.parts.due == never {
		return 0, false
	}
	return s.parts.due - s.time, true
}

func (s *state) expiresNext(c clockRef) bool {
	clock := s.part(c.component).clock(c.slot, s.time)
	return clock.CountsDown() && clock.Value == 1
}

func (t *step) tick(order []clockRef) error {
	s := t.next
	var rank map[clockRef]int // negative for the clocks that are named
	if len(order) > 0 {
		rank = map[clockRef]int{}
	}
	for i, c := range order {
		if !s.expiresNext(c) {
			return fmt.Errorf("%s does not expire with this tick", c)
		}
		rank[c] = i - len(order)
	}
	t.trace.Count("t")
	t.trace.Add(sim.Event{Kind: sim.Tick})
	s.time++
	var err error
	s.parts = s.parts.withDue(0, s.time, func(index int, p *part) *part {
		const few = 4 // for which the list stays off the heap
		local, expired := p.stored.Tick(int64(s.time-p.asOf), make([]machine.Expiry, 0, few))
		err = cmp.Or(err, t.expire(t.Components[index], expired, rank))
		ticked := &part{panic: p.panic}
		ticked.setLocal(local, s.time)
		return ticked
	})
	return err
}

// expire puts the telegrams of clocks in the buffer of c, the lowest rank first.
func (t *step) expire(c *program.Component, expired []machine.Expiry, rank map[clockRef]int) error {
	slices.SortStableFunc(expired, func(a, b machine.Expiry) int {
		return cmp.Compare(rank[clockRef{c, a.Clock}], rank[clockRef{c, b.Clock}])
	})
	for _, e := range expired {
		if err := t.receive(c, e.Telegram, origin{clock: c.LSC.Clocks[e.Clock]}); err != nil {
			return err
		}
	}
	return nil
}

// rivals returns the clocks that expire with the next tick, in the order of
// their declarations, for each component that has several.
func (y *system) rivals(s *state) (groups [][]clockRef) {
	for _, index := range s.parts.appendDue(nil, 0, s.time+1) {
		c := y.Components[index]
		if len(c.LSC.Clocks) < 2 {
			continue
		}
		var group []clockRef
		for slot := range c.LSC.Clocks {
			if clock := (clockRef{c, slot}); s.expiresNext(clock) {
				group = append(group, clock)
			}
		}
		if len(group) > 1 {
			groups = append(groups, group)
		}
	}
	return groups
}

func bySlot(a, b clockRef) int { return cmp.Compare(a.slot, b.slot) }

// tickInOrder returns the tick that names just the groups that need it.
func tickInOrder(groups [][]clockRef) *tickChoice {
	tick := &tickChoice{}
	for _, group := range groups {
		if !slices.IsSortedFunc(group, bySlot) {
			tick.order = append(tick.order, group...)
		}
	}
	return tick
}

// Variants yields the other orders of the clocks that expire with a tick.
func (y *system) Variants(ctx context.Context, from sim.State, choice sim.Choice) iter.Seq2[sim.Choice, error] {
	given, ok := choice.(*tickChoice)
	if !ok {
		return func(func(sim.Choice, error) bool) {}
	}
	return func(yield func(sim.Choice, error) bool) {
		groups := y.rivals(from.(*state))
		for more := len(groups) > 0; more; more = slices.ContainsFunc(groups, permute) {
			if err := ctx.Err(); err != nil {
				yield(nil, err)
				return
			}
			if tick := tickInOrder(groups); !slices.Equal(tick.order, given.order) && !yield(tick, nil) {
				return
			}
		}
	}
}

// permute puts a group in its next order. After the last, it returns false and
// is back at the first.
func permute(group []clockRef) bool {
	tail := len(group) - 1
	for tail > 0 && group[tail-1].slot > group[tail].slot {
		tail--
	}
	slices.Reverse(group[tail:])
	if tail == 0 {
		return false
	}
	larger, _ := slices.BinarySearchFunc(group[tail:], group[tail-1], bySlot)
	group[tail-1], group[tail+larger] = group[tail+larger], group[tail-1]
	return true
}

func (y *system) DrawVariant(_ context.Context, from sim.State, choice sim.Choice, rng *rand.Rand) (sim.Choice, error) {
	if choice.Kind() != sim.Delay {
		return choice, nil
	}
	groups := y.rivals(from.(*state))
	if len(groups) == 0 {
		return choice, nil
	}
	for _, group := range groups {
		rng.Shuffle(len(group), func(i, j int) { group[i], group[j] = group[j], group[i] })
	}
	return tickInOrder(groups), nil
}
