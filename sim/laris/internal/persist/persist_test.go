package persist

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueueAgreesWithASliceInEveryOldVersion(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	queues, want := []Queue[int]{{}}, [][]*int{nil}
	for i := range 2000 {
		from := len(queues) - 1 - rng.IntN(min(len(queues), 2))
		q, items := queues[from], want[from]
		if len(items) > 0 && rng.IntN(5) < 2 {
			var head *int
			if head, q = q.Pop(); head != items[0] {
				t.Fatalf("popped %d, want %d", *head, *items[0])
			}
			items = items[1:]
		} else {
			q, items = q.Push(&i), append(slices.Clip(items), &i)
		}
		queues, want = append(queues, q), append(want, items)
	}
	for i, q := range queues {
		if got := slices.Collect(q.All()); !slices.Equal(got, want[i]) {
			t.Fatalf("version %d is %v, want %v", i, got, want[i])
		}
	}
}

func TestAFilledMapIsOneWithAllItsKeysPut(t *testing.T) {
	var want Map[string]
	for n := range 100 {
		if !Filled(n, "x").Equal(want, func(a, b string) bool { return a == b }) {
			t.Fatalf("the map of %d keys has another shape", n)
		}
		want = want.Put(int64(n), "x")
		if first, _ := want.First(); first != 0 {
			t.Fatalf("the first of %d keys is %d", n+1, first)
		}
	}
}

func TestMapAgreesWithAGoMapAndHasOneShape(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var m Map[int]
	want := map[int64]int{}
	for i := 1; i < 2000; i++ {
		key := rng.Int64N(60) - 30
		if rng.IntN(3) == 0 {
			m = m.Delete(key)
			delete(want, key)
		} else {
			m, want[key] = m.Put(key, i), i
		}
		var rebuilt Map[int]
		floor := 0
		for rank, k := range slices.Sorted(maps.Keys(want)) {
			if got, _ := m.Get(k); got != want[k] || m.At(rank) != want[k] {
				t.Fatalf("key %d has %d, and %d by its rank; want %d", k, got, m.At(rank), want[k])
			}
			if rebuilt = rebuilt.Put(k, want[k]); k <= key {
				floor = want[k]
			}
		}
		if m.Floor(key) != floor || m.Len() != len(want) || !maps.Equal(maps.Collect(m.All()), want) {
			t.Fatalf("the map differs from %v at key %d", want, key)
		}
		if !m.Equal(rebuilt, func(a, b int) bool { return a == b }) {
			t.Fatalf("the shape for %v depends on its history", want)
		}
	}
}
