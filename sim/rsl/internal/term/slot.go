package term

import (
	"sync"

	"laris/sim/rsl/internal/spec"
)

// A Slot is one place of a state: a variable, a member of a generic one, or an
// element of an array. A state holds a code for each slot. Codes are dense from
// 0, and only a value of the slot's type has one.
type Slot struct {
	Index int
	Type  *spec.Type

	Now, Next Term // read it

	interval *Values // if not nil, a value's code is its position
	book     *codebook
}

// A codebook numbers values as they turn up.
type codebook struct {
	admits func(value int64) bool
	values growing[int64]
	mu     sync.RWMutex
	codes  map[int64]uint32
}

// NewSlot returns a slot for the values of an interval or, if that is nil, for
// those that admits accepts.
func NewSlot(index int, t *spec.Type, interval *Values, admits func(int64) bool) *Slot {
	s := &Slot{Index: index, Type: t, interval: interval}
	if interval == nil {
		s.book = &codebook{admits: admits, codes: map[int64]uint32{}}
	}
	s.Now = Term{Node: &Node{Op: Read, Slot: s, traits: HasRead, cost: 1}}
	s.Next = Term{Node: &Node{Op: ReadNext, Slot: s, traits: HasNext, cost: 1}}
	return s
}

// Interval returns the values of the slot if their codes count them, or nil.
func (s *Slot) Interval() *Values { return s.interval }

// Decode returns the value of a code.
func (s *Slot) Decode(code uint32) int64 {
	if s.interval != nil {
		return s.interval.low + int64(code)
	}
	return s.book.values.all()[code]
}

// Encode returns the code of a value, or false if it is outside the type. Its
// caller must not hold [Heap.Evaluating].
func (s *Slot) Encode(value int64) (uint32, bool) {
	if s.interval != nil {
		code, inside := s.interval.Position(value)
		return uint32(code), inside
	}
	b := s.book
	b.mu.RLock()
	code, known := b.codes[value]
	b.mu.RUnlock()
	if known || !b.admits(value) {
		return code, known
	}
	return s.CodeOf(value), true
}

// CodeOf returns the code of a value that is known to be in the type.
func (s *Slot) CodeOf(value int64) uint32 {
	if s.interval != nil {
		return uint32(value - s.interval.low)
	}
	b := s.book
	b.mu.Lock()
	defer b.mu.Unlock()
	code, known := b.codes[value]
	if !known {
		code = uint32(b.values.add(value))
		b.codes[value] = code
	}
	return code
}
