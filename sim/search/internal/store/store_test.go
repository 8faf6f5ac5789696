package store

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"laris/sim"
)

// add commits what fill adds, widening the set as often as that needs.
func add(s *Set, b *Batch, limit int, fill func()) bool {
	for {
		b.Reset()
		fill()
		if !s.Widen(b) {
			return s.Commit(b, limit)
		}
	}
}

func TestSetAgreesWithAMapWhileSlotsWiden(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		root := make(sim.Tuple, 1+rng.IntN(12))
		for slot := range root {
			root[slot] = rng.Uint32N(5)
		}
		s := New(root)
		b := s.NewBatch()
		add(s, b, Capacity, func() { b.AddRoot(root) })
		tuples, ids := []sim.Tuple{root}, map[string]ID{fmt.Sprint(root): 0}
		for round := range 600 {
			parent := ID(rng.IntN(len(tuples)))
			next := slices.Clone(tuples[parent])
			var writes []sim.Write
			for range rng.IntN(3) {
				w := sim.Write{Slot: rng.Uint32N(uint32(len(root))), Value: rng.Uint32() >> (31 - rng.IntN(1+round/19))}
				writes, next[w.Slot] = append(writes, w), w.Value
			}
			var number uint32
			add(s, b, Capacity, func() { b.From(parent); number = b.Add(writes) })
			if _, known := ids[fmt.Sprint(next)]; !known {
				ids[fmt.Sprint(next)] = ID(len(tuples))
				tuples = append(tuples, next)
			}
			if got, want := b.ID(number), ids[fmt.Sprint(next)]; got != want {
				t.Fatalf("seed %d: %v is state %d, want %d", seed, next, got, want)
			}
		}
		for id, want := range tuples {
			if got := b.From(ID(id)); !slices.Equal(got, want) {
				t.Fatalf("seed %d: state %d is %v, want %v", seed, id, got, want)
			}
		}
		s.Close()
	}
}

func TestLargeSetKeepsItsStatesAndStopsAtTheLimit(t *testing.T) {
	const limit, step = 700_000, 100_000
	s := New(sim.Tuple{0, 0, 0})
	defer s.Close()
	b := s.NewBatch()
	add(s, b, limit, func() { b.AddRoot(sim.Tuple{0, 0, 0}) })
	for from, room := uint32(0), true; room; from += step {
		room = add(s, b, limit, func() {
			b.From(0)
			for n := from; n < from+step; n++ {
				b.Add([]sim.Write{{Slot: 0, Value: n}, {Slot: 1, Value: 9 * n}, {Slot: 2, Value: 5 * n}})
			}
		})
	}
	if s.Len() != limit || b.ID(0) != None {
		t.Fatalf("%d states, and the one past the limit is %d", s.Len(), b.ID(0))
	}
	for n := ID(1); n < limit; n += 997 {
		if got := b.From(n); !slices.Equal(got, sim.Tuple{n, 9 * n, 5 * n}) || s.Parent(n) != 0 {
			t.Fatalf("state %d is %v, from %d", n, got, s.Parent(n))
		}
	}
}
