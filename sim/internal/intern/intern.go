// Package intern numbers the distinct values that a search meets.
package intern

import "sync"

// A Table numbers values by their keys, from 0. The zero Table is empty. It is
// safe for concurrent use.
type Table[T any] struct {
	mu      sync.RWMutex
	numbers map[string]uint32
	values  []T
}

// Number returns the number of a key. For a new key it keeps what value returns.
func (t *Table[T]) Number(key []byte, value func() T) uint32 {
	t.mu.Lock()
	defer t.mu.Unlock()
	number, known := t.numbers[string(key)]
	if !known {
		if t.numbers == nil {
			t.numbers = map[string]uint32{}
		}
		number = uint32(len(t.values))
		t.numbers[string(key)] = number
		t.values = append(t.values, value())
	}
	return number
}

// Value returns the value with a number.
func (t *Table[T]) Value(number uint32) T {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.values[number]
}
