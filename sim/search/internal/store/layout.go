package store

import (
	"math/bits"
	"slices"

	"laris/sim"
)

// A field is where a slot lies in a packed state. It holds the slot's number
// exclusive-or the typical one.
type field struct {
	factor  uint64 // the weight of the slot in the hash, which no layout changes
	mask    uint32
	typical uint32
	word    uint32
	shift   uint8
}

func (f *field) width() uint8 { return uint8(bits.Len32(f.mask)) }

type layout struct {
	fields  []field
	varying []uint32 // the slots that take room
	words   int      // the length of a packed state
	used    []uint8  // the bits in use in each word
}

func newLayout(typical sim.Tuple) layout {
	l := layout{fields: make([]field, len(typical)), words: 1, used: []uint8{0}}
	for slot, value := range typical {
		l.fields[slot] = field{typical: value, factor: mix(uint64(slot+1)*0x9e3779b97f4a7c15) | 1}
	}
	return l
}

func mix(x uint64) uint64 {
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// Widen makes room for the numbers that did not fit in a batch, and tells
// whether there were any. All batches must then be filled again.
func (s *Set) Widen(b *Batch) bool {
	for slot, needed := range b.overflow {
		s.Reserve(int(slot), bits.Len32(needed))
	}
	return len(b.overflow) > 0
}

// Reserve gives a slot at least width bits. It moves the slot to the top of a
// word with room, in one pass over the states.
func (s *Set) Reserve(slot, width int) {
	f := &s.fields[slot]
	old := *f
	if width <= int(old.width()) {
		return
	}
	if old.mask == 0 {
		s.varying = append(s.varying, uint32(slot))
	}
	s.used[old.word] -= old.width()
	for _, other := range s.varying {
		if g := &s.fields[other]; g.word == old.word && g.shift > old.shift {
			g.shift -= old.width()
		}
	}
	word := slices.IndexFunc(s.used, func(used uint8) bool { return int(used)+width <= 64 })
	if word < 0 {
		word = s.words
		s.addWord()
	}
	f.word, f.shift, f.mask = uint32(word), s.used[word], uint32(1<<width-1)
	s.used[word] += uint8(width)
	if old.mask != 0 {
		s.moveField(old, *f)
	}
}

func (s *Set) moveField(from, to field) {
	below, width := uint64(1)<<from.shift-1, from.width()
	for id := range ID(s.count) {
		state := s.packed(id)
		word := state[from.word]
		state[from.word] = word&below | word>>width&^below
		state[to.word] |= word >> from.shift & uint64(from.mask) << to.shift
	}
}

func (s *Set) addWord() {
	old := s.words
	s.words++
	s.used = append(s.used, 0)
	s.states.grow(s.count * s.words)
	items := s.states.items
	for id := s.count - 1; id >= 0; id-- {
		copy(items[id*s.words:], items[id*old:(id+1)*old])
		items[id*s.words+old] = 0
	}
}
