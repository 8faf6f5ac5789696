package machine

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"laris/sim"
)

// A state is a place in the cycle, with the values of all variables.
type state struct {
	cycle  int
	next   int // the operation that comes next
	values store
	guests []sim.State

	// stuck says why the leaf whose schedule is next cannot run. No step follows.
	stuck string
}

func (s *state) Time() int { return s.cycle }

// A store is a list of values in pages that states share. There are about as
// many pages as values in each, so that a step copies little of either.
type store struct {
	pages [][]int64
	shift uint8
}

func newStore(values []int64) store {
	shift := max(4, bits.Len(uint(len(values)))/2+1)
	return store{pages: slices.Collect(slices.Chunk(values, 1<<shift)), shift: uint8(shift)}
}

func (s store) get(slot int) int64 { return s.pages[slot>>s.shift][slot&(1<<s.shift-1)] }

// set changes s, which began as a copy of origin, and leaves origin as it is.
func (s *store) set(origin store, slot int, value int64) {
	if s.get(slot) == value {
		return
	}
	if &s.pages[0] == &origin.pages[0] {
		s.pages = slices.Clone(s.pages)
	}
	page := slot >> s.shift
	if &s.pages[page][0] == &origin.pages[page][0] {
		s.pages[page] = slices.Clone(s.pages[page])
	}
	s.pages[page][slot&(1<<s.shift-1)] = value
}

// of returns a copy of the variables of a unit, without its phase.
func (s store) of(u *unit) []int64 {
	values := make([]int64, u.phase-u.base)
	for i := range values {
		values[i] = s.get(u.base + i)
	}
	return values
}

// Initial implements [sim.Model].
func (m *model) Initial() sim.State {
	values := make([]int64, len(m.variables))
	for slot := range values {
		values[slot] = m.initial(slot)
	}
	s := &state{values: newStore(values)}
	for _, h := range m.hosted {
		s.guests = append(s.guests, h.guest.Initial())
	}
	return s
}

// AppendKey implements [sim.Model].
func (m *model) AppendKey(dst []byte, at sim.State) []byte {
	s := at.(*state)
	place := int64(s.next)
	if s.stuck != "" {
		place = -1 - place
	}
	dst = binary.AppendVarint(dst, place)
	for slot := range m.variables {
		if m.focus.matters(slot, s.next) {
			dst = binary.AppendVarint(dst, s.values.get(slot))
		}
	}
	for i, h := range m.hosted {
		start := len(dst)
		dst = h.guest.AppendKey(dst, s.guests[i])
		dst = binary.LittleEndian.AppendUint32(dst, uint32(len(dst)-start))
	}
	return dst
}
