package term

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// None is the result of an operation that has no value.
const None = math.MinInt64

// maxHeapWords bounds the memory of all compound values together.
const maxHeapWords = 1 << 26

// A growing list has one writer at a time, and readers that need no lock.
type growing[T any] struct{ items atomic.Pointer[[]T] }

func (g *growing[T]) all() []T {
	if items := g.items.Load(); items != nil {
		return *items
	}
	return nil
}

func (g *growing[T]) add(item T) int {
	items := append(g.all(), item)
	g.items.Store(&items)
	return len(items) - 1
}

// A Heap gives each compound value a number, so that every value is an int64
// and two values of one type are equal exactly when their numbers are.
//
// A compound value is a row of values: the elements of an array, the
// characters of a text, the sorted members of a set, the keys and values of a
// map by turns and sorted by key, or the ordinal of a constructor and then its
// fields. The empty row is number 0. A heap is safe for concurrent use.
type Heap struct {
	rows growing[[]int64]

	mu      sync.RWMutex
	numbers map[string]int64
	words   int

	// computed remembers recent results of the operations that build a row.
	computed [1 << 14]atomic.Pointer[computation]

	notes notebook

	// Evaluating is held by whoever makes or rewrites terms once several
	// goroutines share them. Compiled code takes it to call a [Native].
	Evaluating sync.Mutex
}

type computation struct {
	op           Op
	a, b, result int64
}

// NewHeap returns a heap with only the empty row.
func NewHeap() *Heap {
	h := &Heap{numbers: map[string]int64{}}
	h.Intern(nil)
	return h
}

// Row returns the parts of a compound value, which must not be changed.
func (h *Heap) Row(value int64) []int64 { return h.rows.all()[value] }

// Intern returns the number of a row, or None if the heap is full.
func (h *Heap) Intern(row []int64) int64 {
	key := make([]byte, 0, 64)
	for _, part := range row {
		key = binary.AppendVarint(key, part)
	}
	h.mu.RLock()
	number, known := h.numbers[string(key)]
	h.mu.RUnlock()
	if known {
		return number
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if number, known = h.numbers[string(key)]; known {
		return number
	}
	const overhead = 12
	if h.words += len(row) + overhead; h.full() {
		return None
	}
	number = int64(h.rows.add(slices.Clone(row)))
	h.numbers[string(key)] = number
	return number
}

func (h *Heap) full() bool { return h.words > maxHeapWords }

func (h *Heap) isFull() bool {
	h.mu.RLock()
	defer h.mu.RUnlock()
	return h.full()
}

// Set returns the set of the given members, which it reorders.
func (h *Heap) Set(members []int64) int64 {
	slices.Sort(members)
	return h.Intern(slices.Compact(members))
}

// Map returns the map of keys and values given by turns, or None if a key has
// two values.
func (h *Heap) Map(pairs []int64) int64 {
	entries := slices.Collect(slices.Chunk(pairs, 2))
	slices.SortFunc(entries, slices.Compare)
	row := make([]int64, 0, len(pairs))
	for _, entry := range entries {
		if n := len(row); n == 0 || row[n-2] != entry[0] {
			row = append(row, entry...)
		} else if row[n-1] != entry[1] {
			return None
		}
	}
	return h.Intern(row)
}

func (h *Heap) has(set, member int64) bool {
	_, found := slices.BinarySearch(h.Row(set), member)
	return found
}

func (h *Heap) lookup(m, key int64) int64 {
	row := h.Row(m)
	low, high := 0, len(row)/2
	for low < high {
		switch middle := (low + high) / 2; {
		case row[2*middle] == key:
			return row[2*middle+1]
		case row[2*middle] < key:
			low = middle + 1
		default:
			high = middle
		}
	}
	return None
}

// With returns an array or a map with another value at one key, or None if the
// array has no such element.
func (h *Heap) With(op Op, container, key, value int64) int64 {
	if op == Lookup {
		return h.Apply(Override, container, h.Intern([]int64{key, value}))
	}
	row := slices.Clone(h.Row(container))
	if key < 0 || key >= int64(len(row)) {
		return None
	}
	row[key] = value
	return h.Intern(row)
}
