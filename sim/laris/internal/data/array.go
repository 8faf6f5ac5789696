package data

import (
	"fmt"
	"iter"

	"laris/sim/laris/internal/persist"
)

// MaxArraySize is the greatest [Value.Size] of an array.
const MaxArraySize = 250_000

// An array is a total function on its first index, kept as runs of equal
// items. With further indices, the items are arrays themselves.
//
// A run is stored where its item differs from the one before it, and before
// the lowest index stands the default. The array with no runs is nil. So each
// function has one form, however it was built and however large its indices.
type array struct {
	runs persist.Map[Value] // by their first index
	size int
	hash uint64 // a sum over the runs, so that a change can update it
}

// A Key is one index of an entry: a value, or the wild card.
type Key struct {
	N    int64
	Wild bool
}

// Size returns the number of runs that an array stores, in all dimensions.
func (v Value) Size() int {
	if v.array == nil {
		return 0
	}
	return v.array.size
}

// At returns the item of an array at its first index, which must be in range.
func (v Value) At(index int64) Value {
	if v.array == nil {
		return Value{}
	}
	return v.array.runs.Floor(index)
}

// OutOfRange returns the cause for which n cannot be used as the index x.
func (x Index) OutOfRange(n int64) error {
	return fmt.Errorf("index %d is outside the range 0 to %d", n, x.High)
}

// With returns the array v with item at all places that match the keys, which
// must be in range.
func (v Value) With(indices []Index, keys []Key, item Value) Value {
	if len(keys) == 0 {
		return item
	}
	index := indices[0]
	if keys[0].Wild {
		var changed array
		var before Value
		for r := range v.runs(index) {
			now := r.item.With(indices[1:], keys[1:], item)
			changed.mark(r.first, before, now)
			before = now
		}
		return changed.value()
	}

	at := keys[0].N
	old := v.At(at)
	now := old.With(indices[1:], keys[1:], item)
	if now.Equal(old) {
		return v
	}
	var changed array
	if v.array != nil {
		changed = *v.array
	}
	var before Value
	if at > index.Low {
		before = v.At(at - 1)
	}
	changed.mark(at, before, now)
	if at < index.High {
		changed.mark(at+1, now, v.At(at+1))
	}
	return changed.value()
}

// mark lets a run start at an index exactly if the item there is another than
// the one before it.
func (a *array) mark(at int64, before, item Value) {
	old, stored := a.runs.Get(at)
	if stored {
		a.size -= 1 + old.Size()
		a.hash -= runHash(at, old)
	}
	switch {
	case !item.Equal(before):
		a.runs = a.runs.Put(at, item)
		a.size += 1 + item.Size()
		a.hash += runHash(at, item)
	case stored:
		a.runs = a.runs.Delete(at)
	}
}

func (v Value) hash() uint64 {
	if v.array == nil {
		return uint64(v.N)
	}
	return v.array.hash
}

func runHash(at int64, item Value) uint64 {
	return persist.Mix(persist.Mix(uint64(at)+1) + item.hash())
}

func (a array) value() Value {
	if a.size == 0 {
		return Value{}
	}
	return Value{array: &a}
}

// A run is a stretch of an index over which an array has one item.
type run struct {
	first, last int64
	item        Value
}

// runs yields the runs that cover the whole of an index.
func (v Value) runs(index Index) iter.Seq[run] {
	return func(yield func(run) bool) {
		open := run{first: index.Low}
		if v.array != nil {
			for start, item := range v.array.runs.All() {
				if start > open.first && !yield(run{open.first, start - 1, open.item}) {
					return
				}
				open = run{first: start, item: item}
			}
		}
		yield(run{open.first, index.High, open.item})
	}
}
