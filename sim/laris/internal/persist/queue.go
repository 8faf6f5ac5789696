// Package persist holds immutable collections. A change returns a new
// collection that shares all but a logarithmic part with the old one, so old
// states of a run stay cheap.
package persist

import "iter"

// A Queue is a first-in, first-out list of pointers that are not nil. The zero
// Queue is empty, and one with a single item needs no memory of its own.
//
// All but the head are in a Braun tree: the first is at the root, those at odd
// places are on the left, and the others on the right. Unlike a queue of two
// lists, it has no costly state that undo or a search could return to again
// and again.
type Queue[T any] struct {
	head *T
	rest *braun[T]
}

type braun[T any] struct {
	item      *T
	odd, even *braun[T]
	size      int
}

// Len returns the number of items.
func (q Queue[T]) Len() int {
	switch {
	case q.head == nil:
		return 0
	case q.rest == nil:
		return 1
	default:
		return 1 + q.rest.size
	}
}

// At returns the item that has i others before it.
func (q Queue[T]) At(i int) *T {
	if i == 0 {
		return q.head
	}
	n := q.rest
	for i--; i > 0; i = (i - 1) / 2 {
		if i%2 == 1 {
			n = n.odd
		} else {
			n = n.even
		}
	}
	return n.item
}

// All yields the items, the head first.
func (q Queue[T]) All() iter.Seq[*T] {
	return func(yield func(*T) bool) {
		for i := 0; i < q.Len() && yield(q.At(i)); i++ {
		}
	}
}

// Push returns q with one more item at its end.
func (q Queue[T]) Push(item *T) Queue[T] {
	if q.head == nil {
		return Queue[T]{head: item}
	}
	return Queue[T]{q.head, q.rest.extended(item)}
}

// Pop returns the head of q, which must not be empty, and the rest.
func (q Queue[T]) Pop() (*T, Queue[T]) {
	if q.rest == nil {
		return q.head, Queue[T]{}
	}
	return q.head, Queue[T]{q.rest.item, q.rest.tail()}
}

func (n *braun[T]) extended(item *T) *braun[T] {
	switch {
	case n == nil:
		return &braun[T]{item: item, size: 1}
	case n.size%2 == 1:
		return &braun[T]{n.item, n.odd.extended(item), n.even, n.size + 1}
	default:
		return &braun[T]{n.item, n.odd, n.even.extended(item), n.size + 1}
	}
}

func (n *braun[T]) tail() *braun[T] {
	if n.even == nil {
		return n.odd
	}
	return &braun[T]{n.odd.item, n.even, n.odd.tail(), n.size - 1}
}
