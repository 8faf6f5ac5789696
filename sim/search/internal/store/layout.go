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
	fields []field
	words  int      // the length of a packed state
	lanes  [][]lane // by word, its fields from the lowest bit up
}

// A lane is a field as it is read, in turn with the others of its word.
type lane struct {
	factor  uint64
	mask    uint32
	typical uint32
	slot    uint32
	width   uint8
}

func used(lanes []lane) (width int) {
	for _, l := range lanes {
		width += int(l.width)
	}
	return width
}

func newLayout(typical sim.Tuple) layout {
	l := layout{fields: make([]field, len(typical)), words: 1, lanes: make([][]lane, 1)}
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
		width := bits.Len32(needed)
		if width > int(s.fields[slot].width()) && width < 32 && s.canSpareABit() {
			width++
		}
		s.Reserve(int(slot), width)
	}
	return len(b.overflow) > 0
}

// canSpareABit tells whether to widen a slot ahead of need. That saves a pass
// over many states, and is unlikely to cost a word while an eighth is free.
func (s *Set) canSpareABit() bool {
	const many = 1 << 20
	free := 64 * s.words
	for _, lanes := range s.lanes {
		free -= used(lanes)
	}
	return s.count > many && free > 8*s.words
}

// Reserve gives a slot at least width bits. It moves the slot to the top of a
// word with room, in one pass over the states.
func (s *Set) Reserve(slot, width int) {
	f := &s.fields[slot]
	old := *f
	if width <= int(old.width()) {
		return
	}
	lanes := slices.DeleteFunc(s.lanes[old.word], func(l lane) bool { return int(l.slot) == slot })
	s.lanes[old.word] = lanes
	for i, l := range lanes {
		s.fields[l.slot].shift = uint8(used(lanes[:i]))
	}
	word := slices.IndexFunc(s.lanes, func(lanes []lane) bool { return used(lanes)+width <= 64 })
	if word < 0 {
		word = s.words
		s.addWord()
	}
	f.word, f.shift, f.mask = uint32(word), uint8(used(s.lanes[word])), uint32(1<<width-1)
	s.lanes[word] = append(s.lanes[word], lane{f.factor, f.mask, f.typical, uint32(slot), uint8(width)})
	if old.mask != 0 && (old.word != f.word || old.shift != f.shift) {
		s.moveField(old, *f)
	}
}

func (s *Set) moveField(from, to field) {
	below, mask := uint64(1)<<from.shift-1, uint64(from.mask)
	width, down, up := from.width()&63, from.shift&63, to.shift&63
	states, stride, apart := s.states.items[:s.count*s.words], s.words, int(to.word)-int(from.word)
	for i := int(from.word); i < len(states); i += stride {
		word := states[i]
		states[i] = word&below | word>>width&^below
		states[i+apart] |= word >> down & mask << up
	}
}

func (s *Set) addWord() {
	old := s.words
	s.words++
	s.lanes = append(s.lanes, nil)
	s.states.grow(s.count * s.words)
	items := s.states.items
	for id := s.count - 1; id >= 0; id-- {
		copy(items[id*s.words:], items[id*old:(id+1)*old])
		items[id*s.words+old] = 0
	}
}
