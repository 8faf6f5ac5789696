package store

import "laris/sim"

// A Batch collects states that may be new, for one goroutine at a time.
type Batch struct {
	set        *Set
	candidates []candidate
	words      []uint64
	overflow   map[uint32]uint32 // by slot, the bits that did not fit

	// Neighbouring states share many successors. recent finds most of those
	// by hash, while they are still in the processor's cache.
	recent [1 << recentBits]struct{ hash, number uint32 }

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
	recentBits    = 10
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
	b.candidates, b.overflow = b.candidates[:0], nil
}

// From returns the tuple of a state, and makes it the parent of the states
// that are added next. The tuple is valid until the next call.
func (b *Batch) From(id ID) sim.Tuple {
	base, tuple := b.set.packed(id), b.tuple
	var sum uint64
	for i, lanes := range b.set.lanes {
		sum += unpack(base[i], lanes, tuple)
	}
	b.parent, b.base, b.sum = id, base, sum
	return tuple
}

// unpack writes the slots of one word, and returns their part of the hash.
//
//go:noinline
func unpack(word uint64, lanes []lane, tuple sim.Tuple) (sum uint64) {
	for i := range lanes {
		l := &lanes[i]
		bits := uint32(word) & l.mask
		word >>= l.width & 63
		tuple[l.slot] = bits ^ l.typical
		sum += uint64(bits) * l.factor
	}
	return sum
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
	next, n := len(b.candidates), len(b.base)
	if len(b.words) < (next+1)*n {
		b.words = append(b.words, make([]uint64, (next+1)*n)...)
	}
	words := b.words[next*n:][:n]
	copyWords(words, b.base)
	change, lost := apply(b.set.fields, words, writes)
	if lost != 0 {
		b.overflowed(writes)
	}
	hash := uint32(mix(b.sum + change))
	recent := &b.recent[hash%(1<<recentBits)]
	if i := recent.number; recent.hash == hash && int(i) < next && equalWords(b.words[int(i)*n:][:n], words) {
		return i
	}
	recent.hash, recent.number = hash, uint32(next)
	b.candidates = append(b.candidates, candidate{hash: hash, parent: b.parent, id: None})
	return uint32(next)
}

// apply returns the change to the hash, and any bits that do not fit.
//
//go:noinline
func apply(fields []field, words []uint64, writes []sim.Write) (change uint64, lost uint32) {
	for _, w := range writes {
		f := &fields[w.Slot]
		word, bits := &words[f.word], w.Value^f.typical
		old := uint32(*word>>(f.shift&63)) & f.mask
		*word ^= uint64(old^bits) << (f.shift & 63)
		change += (uint64(bits) - uint64(old)) * f.factor
		lost |= bits &^ f.mask
	}
	return change, lost
}

func (b *Batch) overflowed(writes []sim.Write) {
	if b.overflow == nil {
		b.overflow = map[uint32]uint32{}
	}
	for _, w := range writes {
		b.overflow[w.Slot] |= w.Value ^ b.set.fields[w.Slot].typical
	}
}

func (b *Batch) packed(i int) []uint64 {
	at := i * b.set.words
	return b.words[at : at+b.set.words]
}

// Len returns the number of states that have been added.
func (b *Batch) Len() int { return len(b.candidates) }

// prefetch loads what finding a group of candidates will read. No load waits
// for a branch on another, so the processor overlaps their cache misses.
func (b *Batch) prefetch(group []candidate) {
	s := b.set
	index, states := s.index.items, s.states.items
	var entries [prefetchGroup]uint64
	for k := range group {
		entries[k] = index[group[k].hash>>s.shift]
	}
	if s.count == 0 {
		return
	}
	for k := range group {
		id := uint32(entries[k]) - 1
		if uint32(entries[k]>>32) != group[k].hash {
			id = 0
		}
		b.warmed += states[int(min(id, uint32(s.count-1)))*s.words]
	}
}

// ID returns the state with a number in the batch, after [Set.Commit]. It is
// None if the set had no room.
func (b *Batch) ID(number uint32) ID { return b.candidates[number].id }
