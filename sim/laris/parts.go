package laris

import "slices"

const (
	fanoutBits = 4
	fanout     = 1 << fanoutBits
)

// A partTree is an immutable list of parts. Each node knows when the first of
// its parts is due, so that a tick need not look at the others.
type partTree struct {
	parts    []*part     // of a leaf
	children []*partTree // of any other node
	due      int
	shift    uint8 // the bits of an index that the children use
}

func newPartTree(parts []*part) *partTree {
	t := &partTree{}
	for len(parts) > fanout<<t.shift {
		t.shift += fanoutBits
	}
	if t.shift == 0 {
		t.parts = parts
	} else {
		for some := range slices.Chunk(parts, 1<<t.shift) {
			t.children = append(t.children, newPartTree(some))
		}
	}
	t.findDue()
	return t
}

func (t *partTree) slot(index int) int { return index >> t.shift & (fanout - 1) }

func (t *partTree) at(index int) *part {
	for t.shift > 0 {
		t = t.children[t.slot(index)]
	}
	return t.parts[t.slot(index)]
}

// with returns t with another part at an index.
func (t *partTree) with(index int, p *part) *partTree {
	changed, slot := *t, t.slot(index)
	var dueChanged bool
	if t.shift == 0 {
		changed.parts = replaced(t.parts, slot, p)
		dueChanged = p.due != t.parts[slot].due
	} else {
		child := t.children[slot].with(index, p)
		changed.children = replaced(t.children, slot, child)
		dueChanged = child.due != t.children[slot].due
	}
	if dueChanged {
		changed.findDue()
	}
	return &changed
}

// withDue returns t with the parts that are due in a slice changed, in order.
// It copies each node only once. The indices of t start at first.
func (t *partTree) withDue(first, slice int, change func(index int, p *part) *part) *partTree {
	if t.due > slice {
		return t
	}
	changed := &partTree{parts: slices.Clone(t.parts), children: slices.Clone(t.children), shift: t.shift}
	for slot, p := range t.parts {
		if p.due <= slice {
			changed.parts[slot] = change(first+slot, p)
		}
	}
	for slot, child := range t.children {
		changed.children[slot] = child.withDue(first+slot<<t.shift, slice, change)
	}
	changed.findDue()
	return changed
}

// replaced returns a copy of a list with another item at an index.
func replaced[T any](list []T, index int, item T) []T {
	changed := make([]T, len(list))
	copy(changed, list)
	changed[index] = item
	return changed
}

func (t *partTree) findDue() {
	t.due = never
	for _, p := range t.parts {
		t.due = min(t.due, p.due)
	}
	for _, child := range t.children {
		t.due = min(t.due, child.due)
	}
}

// appendDue appends the indices of the parts that are due in a slice, in order.
// Those of t start at first.
func (t *partTree) appendDue(dst []int, first, slice int) []int {
	if t.due > slice {
		return dst
	}
	for slot, p := range t.parts {
		if p.due <= slice {
			dst = append(dst, first+slot)
		}
	}
	for slot, child := range t.children {
		dst = child.appendDue(dst, first+slot<<t.shift, slice)
	}
	return dst
}
