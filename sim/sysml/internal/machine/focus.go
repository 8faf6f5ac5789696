package machine

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"laris/sim"
)

// A focus knows when each variable can make a difference to a search. Within a
// cycle a variable is written before it is read, and no constraint looks at an
// earlier cycle. So unless a property reads it, a variable matters only from its
// write to its last read. In a nil focus everything matters.
type focus struct {
	lifetimes []lifetime // by slot
}

// A lifetime is the states whose next operation is after written and up to read.
type lifetime struct{ written, read int }

var (
	never  = lifetime{-1, -1}
	always = lifetime{-1, math.MaxInt}
)

// Focused implements [sim.Focusable]. The model proposes no value for being the
// present one, so that the search keeps to the stated bounds.
func (m *model) Focused(wanted sim.Focus) sim.Model {
	f := &focus{lifetimes: slices.Repeat([]lifetime{never}, len(m.variables))}
	// A tick keeps the values of the cycle before, and so reads them.
	if wanted.Everything || slices.ContainsFunc(wanted.Inputs, func(c sim.Choice) bool { return c.Kind() != sim.Input }) {
		f.lifetimes = slices.Repeat([]lifetime{always}, len(m.variables))
	}
	for _, path := range wanted.Paths {
		if slot, ok := m.slotByPath[path]; ok {
			f.lifetimes[slot] = always
		}
	}
	for _, h := range m.hosted {
		for i := range h.unit.Block.Variables {
			if l := &f.lifetimes[h.unit.base+i]; i < h.unit.Block.FirstOutput {
				l.read = max(l.read, h.unit.schedule)
			} else if i >= h.unit.Block.FirstLocal {
				*l = always
			}
		}
	}
	for i := len(m.operations) - 1; i >= 0; i-- {
		f.account(&m.operations[i], i)
	}
	// What no operation writes lasts from cycle to cycle.
	for slot, l := range f.lifetimes {
		if l.written < 0 && l != never {
			f.lifetimes[slot] = always
		}
	}
	focused := *m
	focused.focus, focused.tries = f, m.chooseTries(wanted.Comparisons)
	focused.info = sync.OnceValue(focused.newInfo)
	return &focused
}

// account notes what the operation at an index reads and writes. All later ones
// are accounted for already.
func (f *focus) account(o *operation, index int) {
	read := func(slot int) { f.lifetimes[slot].read = max(f.lifetimes[slot].read, index) }
	write := func(slot int) {
		if l := f.lifetimes[slot]; l != always && l != never {
			f.lifetimes[slot].written = index
		}
	}
	u := o.unit
	if index == u.finish {
		for _, c := range u.Block.Constraints {
			for _, i := range c.Reads {
				read(u.base + i)
			}
		}
	}
	for slot := u.base + u.Block.FirstOutput; o.decides() && slot < u.phase; slot++ {
		write(slot)
	}
	for _, t := range o.copies {
		if write(t.to); f.lifetimes[t.to] != never {
			read(t.from)
		}
	}
}

// matters tells whether a slot does in a state with the given next operation.
func (f *focus) matters(slot, next int) bool {
	return f == nil || f.lifetimes[slot].written < next && next <= f.lifetimes[slot].read
}

// ignores tells whether no value that a leaf chooses together with the one at a
// slot matters afterwards.
func (f *focus) ignores(u *unit, slot int) bool {
	matters := func(i int) bool { return i >= u.Block.FirstOutput && f.matters(u.base+i, u.schedule+1) }
	return !matters(slot-u.base) && !slices.ContainsFunc(u.solver.Related(slot-u.base), matters)
}

// distinguisher returns a test for whether values of a leaf differ, in what
// matters afterwards, from all that it was shown before.
func (f *focus) distinguisher(u *unit) func(values []int64) bool {
	var kept []int
	repeats := false
	for slot := u.base + u.Block.FirstOutput; slot < u.phase; slot++ {
		if f.matters(slot, u.schedule+1) {
			kept = append(kept, slot-u.base)
		} else {
			repeats = repeats || !f.ignores(u, slot)
		}
	}
	if !repeats {
		return func([]int64) bool { return true }
	}
	seen := map[string]bool{}
	var key []byte
	return func(values []int64) bool {
		key = key[:0]
		for _, i := range kept {
			key = binary.AppendVarint(key, values[i])
		}
		if seen[string(key)] {
			return false
		}
		seen[string(key)] = true
		return true
	}
}
