package store

import (
	"slices"

	"laris/sim"
)

// A Batch collects states that may be new, for one goroutine at a time.
type Batch struct {
	set        *Set
	candidates []candidate
	words      []uint64
	unknown    []uint32          // the candidates that are not known to be in the set
	overflow   map[uint32]uint32 // by slot, the bits that did not fit

	// Neighbouring states share many successors. recent finds most of those
	// by hash, while they are still in the processor's cache.
	recent [1 << recentBits]uint32

	parent ID
	base   []uint64
	sum    uint64
	tuple  sim.Tuple
	warmed uint64 // keeps the loads of prefetch from being optimised away
}

type candidate struct {
	hash   uint32
	parent ID
	id     ID
}

const (
	recentBits    = 12
	prefetchGroup = 64
)

// NewBatch returns an empty batch.
func (s *Set) NewBatch() *Batch {
	b := &Batch{set: s, tuple: make(sim.Tuple, len(s.fields))}
	for slot, f := range s.fields {
		b.tuple[slot] = f.typical
	}
	return b
}

// Reset empties the batch.
func (b *Batch) Reset() {
	b.candidates, b.words, b.unknown, b.overflow = b.candidates[:0], b.words[:0], b.unknown[:0], nil
}

// From returns the tuple of a state, and makes it the parent of the states
// that are added next. The tuple is valid until the next call.
func (b *Batch) From(id ID) sim.Tuple {
	base, fields, tuple := b.set.packed(id), b.set.fields, b.tuple
	var sum uint64
	for _, slot := range b.set.varying {
		f := &fields[slot]
		bits := uint32(base[f.word]>>(f.shift&63)) & f.mask
		tuple[slot] = bits ^ f.typical
		sum += uint64(bits) * f.factor
	}
	b.parent, b.base, b.sum = id, base, sum
	return tuple
}

// AddRoot adds a state that has no parent, and returns its number in the batch.
func (b *Batch) AddRoot(t sim.Tuple) uint32 {
	b.parent, b.base, b.sum = None, make([]uint64, b.set.words), 0
	writes := make([]sim.Write, len(t))
	for slot, value := range t {
		writes[slot] = sim.Write{Slot: uint32(slot), Value: value}
	}
	return b.Add(writes)
}

// Add adds the state that differs from the parent by some writes, and returns
// its number in the batch.
func (b *Batch) Add(writes []sim.Write) uint32 {
	at, n := len(b.words), len(b.base)
	if cap(b.words) < at+n {
		b.words = slices.Grow(b.words, n)
	}
	words := b.words[at : at+n]
	copyWords(words, b.base)
	sum, fields := b.sum, b.set.fields
	for _, w := range writes {
		f := &fields[w.Slot]
		bits := w.Value ^ f.typical
		if bits > f.mask {
			b.overflowed(w.Slot, bits)
			continue
		}
		old := uint32(words[f.word]>>(f.shift&63)) & f.mask
		words[f.word] ^= uint64(old^bits) << (f.shift & 63)
		sum += (uint64(bits) - uint64(old)) * f.factor
	}
	hash := uint32(mix(sum))
	next := uint32(len(b.candidates))
	recent := &b.recent[hash%(1<<recentBits)]
	if i := *recent; i < next && b.candidates[i].hash == hash && equalWords(b.packed(i), words) {
		return i
	}
	*recent = next
	b.words = b.words[:at+n]
	b.candidates = append(b.candidates, candidate{hash: hash, parent: b.parent, id: None})
	b.unknown = append(b.unknown, next)
	return next
}

func (b *Batch) overflowed(slot, bits uint32) {
	if b.overflow == nil {
		b.overflow = map[uint32]uint32{}
	}
	b.overflow[slot] |= bits
}

func (b *Batch) packed(i uint32) []uint64 {
	at := int(i) * b.set.words
	return b.words[at : at+b.set.words]
}

// LookUp finds the states that the set has already, which leaves less for
// [Set.Commit] to do alone.
func (b *Batch) LookUp() {
	unknown := b.unknown[:0]
	for rest := b.unknown; len(rest) > 0; {
		group := rest[:min(len(rest), prefetchGroup)]
		rest = rest[len(group):]
		b.prefetch(group)
		for _, i := range group {
			c := &b.candidates[i]
			if c.id, _ = b.set.find(c.hash, b.packed(i)); c.id == None {
				unknown = append(unknown, i)
			}
		}
	}
	b.unknown = unknown
}

// prefetch loads what finding a group of candidates will read. No load waits
// for a branch on another, so the processor overlaps their cache misses.
func (b *Batch) prefetch(group []uint32) {
	s := b.set
	index, states := s.index.items, s.states.items
	var entries [prefetchGroup]uint64
	for k, i := range group {
		entries[k] = index[b.candidates[i].hash>>s.shift]
	}
	if s.count == 0 {
		return
	}
	for k, i := range group {
		id := uint32(entries[k]) - 1
		if uint32(entries[k]>>32) != b.candidates[i].hash {
			id = 0
		}
		b.warmed += states[int(min(id, uint32(s.count-1)))*s.words]
	}
}

// ID returns the state with a number in the batch, after [Set.Commit]. It is
// None if the set had no room.
func (b *Batch) ID(number uint32) ID { return b.candidates[number].id }
