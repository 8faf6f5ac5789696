// Package store keeps the states of a search exactly, in few bytes each.
//
// A state is a tuple of numbers. Each slot gets as many bits as its largest
// number has needed so far, and the states lie one after another in the order
// in which they were added. An open-addressed index finds them by hash.
//
// Any number of goroutines each fill a [Batch] with successors, reading only
// states that are already there. One goroutine commits the batches in order,
// and after [Set.Grow] may do so while others are being filled. So there are no
// locks, and a state's number does not depend on timing.
package store

import (
	"math"

	"laris/sim"
)

// An ID is the number of a state, from 0.
type ID = uint32

// None is the ID of no state.
const None ID = math.MaxUint32

// Capacity is the largest number of states that a set can hold.
const Capacity = math.MaxInt32

// A Set holds states. It must be closed.
type Set struct {
	layout
	states region[uint64]

	_ [64]byte // keeps what a commit writes out of the cache lines that others read

	count   int
	parents region[ID]

	// An entry of the index has a state's hash above its ID plus one. The top
	// bits of the hash are its place, so growing never reads a state.
	index region[uint64]
	shift uint8
}

const firstIndexBits = 6

// New returns an empty set for tuples as long as typical. A slot takes no room
// while it has the number that it has there.
func New(typical sim.Tuple) *Set {
	s := &Set{layout: newLayout(typical), shift: 32 - firstIndexBits}
	s.index.grow(1 << firstIndexBits)
	return s
}

// Close gives the memory back.
func (s *Set) Close() {
	s.states.free()
	s.parents.free()
	s.index.free()
}

// Len returns the number of states.
func (s *Set) Len() int { return s.count }

// Parent returns the state from which id was first reached, or None.
func (s *Set) Parent(id ID) ID { return s.parents.items[id] }

// Mapped returns the bytes in use outside the Go heap.
func (s *Set) Mapped() int64 {
	return s.states.mapped(s.count*s.words) + s.parents.mapped(s.count) + s.index.mapped(len(s.index.items))
}

func (s *Set) packed(id ID) []uint64 {
	at := int(id) * s.words
	return s.states.items[at : at+s.words]
}

// Grow makes room for more states, so that committing that many moves none.
func (s *Set) Grow(more int) { s.states.grow((s.count + more) * s.words) }

// Commit adds the new states of a batch, in order, while the set has fewer
// than limit. It tells whether all of them had room.
func (s *Set) Commit(b *Batch, limit int) bool {
	s.reserve(s.count + b.Len())
	all := true
	for first := 0; first < b.Len(); first += prefetchGroup {
		group := b.candidates[first:min(first+prefetchGroup, b.Len())]
		b.prefetch(group)
		for i := range group {
			c, words := &group[i], b.packed(first+i)
			var place uint32
			if c.id, place = s.find(c.hash, words); c.id != None {
				continue
			}
			if s.count >= limit {
				all = false
				continue
			}
			c.id = ID(s.count)
			s.count++
			s.index.items[place] = uint64(c.hash)<<32 | uint64(s.count)
			s.parents.items[c.id] = c.parent
			copyWords(s.packed(c.id), words)
		}
	}
	return all
}

// find returns the ID of a state, or None and the free place for it.
func (s *Set) find(hash uint32, words []uint64) (ID, uint32) {
	index := s.index.items
	mask := uint32(len(index) - 1)
	for place := hash >> s.shift; ; place = (place + 1) & mask {
		entry := index[place]
		if entry == 0 {
			return None, place
		}
		if id := ID(entry) - 1; uint32(entry>>32) == hash && equalWords(s.packed(id), words) {
			return id, place
		}
	}
}

func (s *Set) reserve(count int) {
	s.states.grow(count * s.words)
	s.parents.grow(count)
	for count > len(s.index.items)/4*3 && s.shift > 0 {
		s.doubleIndex()
	}
}

func (s *Set) doubleIndex() {
	old := s.index
	s.index = region[uint64]{}
	s.index.grow(2 * len(old.items))
	s.shift--
	index := s.index.items
	mask := uint32(len(index) - 1)
	for _, entry := range old.items {
		if entry == 0 {
			continue
		}
		place := uint32(entry>>32) >> s.shift
		for index[place] != 0 {
			place = (place + 1) & mask
		}
		index[place] = entry
	}
	old.free()
}

// States are a word or two long, where a loop beats a call into the runtime.

func equalWords(a, b []uint64) bool {
	b = b[:len(a)]
	for i, word := range a {
		if word != b[i] {
			return false
		}
	}
	return true
}

func copyWords(dst, src []uint64) {
	if len(src) > 2 {
		copy(dst, src)
		return
	}
	last := len(src) - 1
	dst[0], dst[last] = src[0], src[last]
}
