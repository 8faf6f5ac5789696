package term

import (
	"slices"
	"sync/atomic"
)

// A notebook remembers the values of terms by the codes of the slots that they
// read. Sets, maps and records make a guard slow to evaluate, yet each of them
// takes few values, so nearly every evaluation has been done before.
//
// An entry is one word, so that it needs no lock: the codes, and the value plus
// one. Its place is a hash of the codes plus the number of the term. Two terms
// with the same codes thus never share a place, and no entry has to name its term.
type notebook struct {
	entries *[1 << placeBits]atomic.Uint64
	numbers map[*Node]uint64
}

const (
	placeBits = 17
	valueBits = 20
	keyBits   = 64 - valueBits

	// MaxRemembered is the most slots that a remembered term reads.
	MaxRemembered = 5

	// Fewer operations on plain values are quicker done than looked up.
	worthRemembering = 16
)

// CompileRemembering is Compile for a term that is evaluated in many states.
func (h *Heap) CompileRemembering(t Term) Code {
	const levels = 3
	h.remember(t, levels)
	return h.Compile(t)
}

// remember gives t, and some levels of its conjuncts and disjuncts, code that
// looks in the notebook first. The parts serve when the whole is not there.
func (h *Heap) remember(t Term, levels int) {
	if t.Cost() < 2 || levels == 0 || h.notes.numbers[t.Node] != 0 {
		return
	}
	const spare = 100 // for tables, of which the cost counts one item
	reads := slotFinder{patience: 2*t.Cost() + spare}
	few := reads.visit(t)
	if (!few || len(reads.slots) > 2) && (t.Op() == And || t.Op() == Or) {
		for _, arg := range t.Node.Args {
			h.remember(arg, levels-1)
		}
	}
	slow := t.Cost() >= worthRemembering || slices.ContainsFunc(reads.slots, func(s *Slot) bool { return !s.Type.IsScalar() })
	if few && slow && reads.slots != nil && len(h.notes.numbers) < 1<<placeBits {
		t.Node.code = h.notes.around(h.Compile(t), t.Node, reads.slots)
	}
}

// A slotFinder is [Slots] for terms that read few. It gives up early on others.
type slotFinder struct {
	slots    []*Slot
	patience int
}

func (f *slotFinder) visit(terms ...Term) (few bool) {
	for _, t := range terms {
		switch f.patience--; {
		case f.patience < 0:
			return false
		case !t.Has(HasRead):
		case t.Op() == Read && !slices.Contains(f.slots, t.Node.Slot):
			if f.slots = append(f.slots, t.Node.Slot); len(f.slots) > MaxRemembered {
				return false
			}
		case !f.visit(t.Node.Args...):
			return false
		case t.Op() == Select && t.Node.Table.measure().traits&HasRead != 0 && !f.visit(t.Node.Table.Items...):
			return false
		}
	}
	return true
}

func (n *notebook) around(evaluate Code, node *Node, slots []*Slot) Code {
	if n.entries == nil {
		n.entries, n.numbers = new([1 << placeBits]atomic.Uint64), map[*Node]uint64{}
	}
	number := uint64(len(n.numbers) + 1)
	n.numbers[node] = number
	indices := make([]int, len(slots))
	for i, slot := range slots {
		indices[i] = slot.Index
	}
	entries, width := n.entries, uint(keyBits/len(slots))
	return func(state []uint32) int64 {
		var key, widest uint64
		for _, index := range indices {
			code := uint64(state[index])
			key, widest = key<<(width&63)|code, widest|code
		}
		if widest>>(width&63) != 0 {
			return evaluate(state)
		}
		entry := &entries[(key*spread>>(64-placeBits)+number)%(1<<placeBits)]
		if noted := entry.Load(); noted>>valueBits == key && noted != key<<valueBits {
			return int64(noted%(1<<valueBits)) - 1
		}
		value := evaluate(state)
		if value >= 0 && value+1 < 1<<valueBits {
			entry.Store(key<<valueBits | uint64(value+1))
		}
		return value
	}
}
