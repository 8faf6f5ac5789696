// Package persist holds immutable collections. A change returns a new
// collection that shares all but a logarithmic part with the old one, so old
// states of a run stay cheap.
package persist

import "iter"

// A Queue is a first-in, first-out list. The zero Queue is empty.
//
// It is a Braun tree: the head is at the root, the items at odd places are on
// the left, and the others on the right. Unlike a queue of two lists, it has no
// costly state that undo or a search could return to again and again.
type Queue[T any] struct {
	root *braun[T]
	size int
}

type braun[T any] struct {
	item      T
	odd, even *braun[T]
}

// Len returns the number of items.
func (q Queue[T]) Len() int { return q.size }

// At returns the item that has i others before it.
func (q Queue[T]) At(i int) T {
	n := q.root
	for ; i > 0; i = (i - 1) / 2 {
		if i%2 == 1 {
			n = n.odd
		} else {
			n = n.even
		}
	}
	return n.item
}

// All yields the items, the head first.
func (q Queue[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := 0; i < q.size && yield(q.At(i)); i++ {
		}
	}
}

// Push returns q with one more item at its end.
func (q Queue[T]) Push(item T) Queue[T] {
	return Queue[T]{q.root.extended(q.size, item), q.size + 1}
}

// Pop returns the head of q, which must not be empty, and the rest.
func (q Queue[T]) Pop() (T, Queue[T]) {
	return q.root.item, Queue[T]{q.root.tail(), q.size - 1}
}

func (n *braun[T]) extended(size int, item T) *braun[T] {
	switch {
	case size == 0:
		return &braun[T]{item: item}
	case size%2 == 1:
		return &braun[T]{n.item, n.odd.extended((size-1)/2, item), n.even}
	default:
		return &braun[T]{n.item, n.odd, n.even.extended((size-1)/2, item)}
	}
}

func (n *braun[T]) tail() *braun[T] {
	if n.even == nil {
		return n.odd
	}
	return &braun[T]{n.odd.item, n.even, n.odd.tail()}
}
