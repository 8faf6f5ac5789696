package laris

import (
	"math/bits"
	"slices"
)

const (
	fanoutBits = 4
	fanout     = 1 << fanoutBits
)

// A partTree is an immutable list of parts. Each node knows which of its
// children can run and when the first is due, so that neither settling nor a
// tick has to look at the others.
type partTree struct {
	parts    []*part     // of a leaf
	children []*partTree // of any other node
	due      int
	runnable uint16 // a bit for each part or child
	shift    uint8  // the bits of an index that the children use
}

func newPartTree(parts []*part) partTree {
	t := partTree{}
	for len(parts) > fanout<<t.shift {
		t.shift += fanoutBits
	}
	for first := 0; first < len(parts); first += 1 << t.shift {
		canRun := parts[first].canRun()
		if t.shift == 0 {
			t.parts = parts
		} else {
			child := newPartTree(parts[first:min(first+1<<t.shift, len(parts))])
			t.children, canRun = append(t.children, &child), child.runnable != 0
		}
		t.markRunnable(t.slot(first), canRun)
	}
	t.findDue()
	return t
}

func (t *partTree) slot(index int) int { return index >> t.shift & (fanout - 1) }

func (t *partTree) markRunnable(slot int, canRun bool) {
	if t.runnable &^= 1 << slot; canRun {
		t.runnable |= 1 << slot
	}
}

func (t *partTree) at(index int) *part {
	for t.shift > 0 {
		t = t.children[t.slot(index)]
	}
	return t.parts[t.slot(index)]
}

// set changes t, but nothing that it may share with another tree.
func (t *partTree) set(index int, p *part) {
	slot := t.slot(index)
	var canRun, dueChanged bool
	if t.shift == 0 {
		canRun, dueChanged = p.canRun(), p.due != t.parts[slot].due
		t.parts = slices.Clone(t.parts)
		t.parts[slot] = p
	} else {
		child := *t.children[slot]
		child.set(index, p)
		canRun, dueChanged = child.runnable != 0, child.due != t.children[slot].due
		t.children = slices.Clone(t.children)
		t.children[slot] = &child
	}
	t.markRunnable(slot, canRun)
	if dueChanged {
		t.findDue()
	}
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

// eachRunnable yields the indices of the parts that can run, in order. Those of
// t start at first.
func (t *partTree) eachRunnable(first int, yield func(int) bool) bool {
	for rest := t.runnable; rest != 0; rest &= rest - 1 {
		slot := bits.TrailingZeros16(rest)
		index := first + slot<<t.shift
		if t.shift == 0 && !yield(index) || t.shift > 0 && !t.children[slot].eachRunnable(index, yield) {
			return false
		}
	}
	return true
}

// appendDue appends the indices of the parts that are due in a slice, in order.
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
