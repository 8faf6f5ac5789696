package persist

import "iter"

// A Map holds values in the order of their keys. The zero Map is empty.
//
// It is a treap whose priorities are a bijection of the keys, so its shape
// depends on the keys alone and not on the order in which they came.
type Map[V any] struct{ root *treap[V] }

type treap[V any] struct {
	key         int64
	value       V
	left, right *treap[V]
	size        int
}

// Mix is a bijection that scatters the bits of x.
func Mix(x uint64) uint64 {
	x = (x ^ x>>31) * 0x9e3779b97f4a7c15
	x = (x ^ x>>29) * 0xbf58476d1ce4e5b9
	return x ^ x>>32
}

func outranks(a, b int64) bool { return Mix(uint64(a)) > Mix(uint64(b)) }

func (n *treap[V]) len() int {
	if n == nil {
		return 0
	}
	return n.size
}

func newTreap[V any](key int64, value V, left, right *treap[V]) *treap[V] {
	return &treap[V]{key, value, left, right, left.len() + right.len() + 1}
}

func (n *treap[V]) over(left, right *treap[V]) *treap[V] {
	return newTreap(n.key, n.value, left, right)
}

// Filled returns the map that has the keys from 0 to n-1, all with one value.
func Filled[V any](n int, value V) Map[V] { return Map[V]{filled(0, int64(n), value)} }

func filled[V any](first, end int64, value V) *treap[V] {
	if first == end {
		return nil
	}
	top := first
	for key := first + 1; key < end; key++ {
		if outranks(key, top) {
			top = key
		}
	}
	return newTreap(top, value, filled(first, top, value), filled(top+1, end, value))
}

// Len returns the number of keys.
func (m Map[V]) Len() int { return m.root.len() }

// Get returns the value of a key.
func (m Map[V]) Get(key int64) (value V, ok bool) {
	for n := m.root; n != nil; {
		switch {
		case key < n.key:
			n = n.left
		case key > n.key:
			n = n.right
		default:
			return n.value, true
		}
	}
	return value, false
}

// Floor returns the value of the greatest key that is not above key, or the
// zero value if there is none.
func (m Map[V]) Floor(key int64) (value V) {
	for n := m.root; n != nil; {
		if key < n.key {
			n = n.left
		} else {
			value, n = n.value, n.right
		}
	}
	return value
}

// First returns the least key of a map that is not empty, and its value.
func (m Map[V]) First() (int64, V) {
	n := m.root
	for n.left != nil {
		n = n.left
	}
	return n.key, n.value
}

// At returns the value whose key has i smaller ones.
func (m Map[V]) At(i int) V {
	for n := m.root; ; {
		switch before := n.left.len(); {
		case i < before:
			n = n.left
		case i > before:
			i, n = i-before-1, n.right
		default:
			return n.value
		}
	}
}

// All yields the keys and their values, in order.
func (m Map[V]) All() iter.Seq2[int64, V] {
	return func(yield func(int64, V) bool) { m.root.walk(yield) }
}

func (n *treap[V]) walk(yield func(int64, V) bool) bool {
	return n == nil || n.left.walk(yield) && yield(n.key, n.value) && n.right.walk(yield)
}

// Equal tells whether both maps have the same keys, with values that are the
// same by the given test. It skips what they share.
func (m Map[V]) Equal(other Map[V], same func(V, V) bool) bool {
	a, b := m.root, other.root
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.key == b.key && same(a.value, b.value) &&
		Map[V]{a.left}.Equal(Map[V]{b.left}, same) && Map[V]{a.right}.Equal(Map[V]{b.right}, same)
}

// Put returns m with the given value for a key.
func (m Map[V]) Put(key int64, value V) Map[V] { return Map[V]{m.root.put(key, value)} }

func (n *treap[V]) put(key int64, value V) *treap[V] {
	switch {
	case n == nil || outranks(key, n.key):
		left, right := n.split(key)
		return newTreap(key, value, left, right)
	case key < n.key:
		return n.over(n.left.put(key, value), n.right)
	case key > n.key:
		return n.over(n.left, n.right.put(key, value))
	default:
		return newTreap(key, value, n.left, n.right)
	}
}

// split parts n at a key that it does not hold.
func (n *treap[V]) split(key int64) (below, above *treap[V]) {
	switch {
	case n == nil:
		return nil, nil
	case key < n.key:
		if below, above = n.left.split(key); below == nil {
			return nil, n
		}
		return below, n.over(above, n.right)
	default:
		if below, above = n.right.split(key); above == nil {
			return n, nil
		}
		return n.over(n.left, below), above
	}
}

// Delete returns m without a key.
func (m Map[V]) Delete(key int64) Map[V] { return Map[V]{m.root.delete(key)} }

func (n *treap[V]) delete(key int64) *treap[V] {
	switch {
	case n == nil:
		return nil
	case key < n.key:
		return n.over(n.left.delete(key), n.right)
	case key > n.key:
		return n.over(n.left, n.right.delete(key))
	default:
		return join(n.left, n.right)
	}
}

func join[V any](below, above *treap[V]) *treap[V] {
	switch {
	case below == nil:
		return above
	case above == nil:
		return below
	case outranks(below.key, above.key):
		return below.over(below.left, join(below.right, above))
	default:
		return above.over(join(below, above.left), above.right)
	}
}
