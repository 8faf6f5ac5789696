// Package ltl decides formulas of linear temporal logic, on one run and on a
// graph of all runs.
//
// A formula is read over letters: its largest parts that have no temporal
// operator. The caller gives their truth in each state. A letter may be
// undecided; a formula fails only where decided letters make it fail.
package ltl

import "laris/sim"

// A Truth is a value of Kleene's logic. And is the least of two, Or the greatest.
type Truth uint8

// The truth values.
const (
	False Truth = iota
	Undecided
	True
)

// TruthOf returns b as a truth value.
func TruthOf(b bool) Truth {
	if b {
		return True
	}
	return False
}

// Not returns the negation of t.
func (t Truth) Not() Truth { return True - t }

// IsLetter tells whether f has no temporal operator.
func IsLetter(f *sim.Formula) bool {
	return !Uses(f, sim.OpNext, sim.OpAlways, sim.OpEventually, sim.OpUntil)
}

// Uses tells whether one of the operators occurs in f.
func Uses(f *sim.Formula, operators ...sim.Operator) bool {
	if f == nil {
		return false
	}
	for _, op := range operators {
		if f.Op == op {
			return true
		}
	}
	return Uses(f.Left, operators...) || Uses(f.Right, operators...)
}

// Conjuncts returns formulas that all hold exactly when f does.
func Conjuncts(f *sim.Formula) []*sim.Formula {
	return appendConjuncts(nil, f)
}

func appendConjuncts(parts []*sim.Formula, f *sim.Formula) []*sim.Formula {
	switch {
	case f.Op == sim.OpAnd:
		return appendConjuncts(appendConjuncts(parts, f.Left), f.Right)
	case f.Op == sim.OpAlways && f.Left.Op == sim.OpAnd && !IsLetter(f.Left):
		for _, part := range Conjuncts(f.Left) {
			parts = append(parts, &sim.Formula{Op: sim.OpAlways, Left: part})
		}
		return parts
	default:
		return append(parts, f)
	}
}

// Invariant returns p if f says that the letter p always holds.
func Invariant(f *sim.Formula) (*sim.Formula, bool) {
	switch {
	case f.Op == sim.OpAlways && IsLetter(f.Left):
		return f.Left, true
	case f.Op == sim.OpAlways:
		return Invariant(f.Left)
	case f.Op == sim.OpNot && f.Left.Op == sim.OpEventually && IsLetter(f.Left.Left):
		return &sim.Formula{Op: sim.OpNot, Left: f.Left.Left}, true
	default:
		return nil, false
	}
}

// A Formula is a formula in negation normal form.
type Formula struct {
	Letters []*sim.Formula
	nodes   []node // operands come before their operator, and the root last
}

type operator uint8

const (
	opTrue operator = iota
	opFalse
	opLetter
	opNotLetter
	opAnd
	opOr
	opNext
	opUntil
	opRelease
)

// A node's operands are indices of nodes, or of a letter.
type node struct {
	op          operator
	left, right int
}

// Negation returns the formula that holds on the counterexamples of f.
func Negation(f *sim.Formula) *Formula {
	c := &Formula{}
	c.add(f, true)
	return c
}

func (c *Formula) node(op operator, left, right int) int {
	c.nodes = append(c.nodes, node{op, left, right})
	return len(c.nodes) - 1
}

func (c *Formula) add(f *sim.Formula, negated bool) int {
	either := func(plain, dual operator) operator {
		if negated {
			return dual
		}
		return plain
	}
	if IsLetter(f) {
		c.Letters = append(c.Letters, f)
		return c.node(either(opLetter, opNotLetter), len(c.Letters)-1, 0)
	}
	switch f.Op {
	case sim.OpNot:
		return c.add(f.Left, !negated)
	case sim.OpAnd:
		return c.node(either(opAnd, opOr), c.add(f.Left, negated), c.add(f.Right, negated))
	case sim.OpOr:
		return c.node(either(opOr, opAnd), c.add(f.Left, negated), c.add(f.Right, negated))
	case sim.OpImplies:
		return c.node(either(opOr, opAnd), c.add(f.Left, !negated), c.add(f.Right, negated))
	case sim.OpNext:
		return c.node(opNext, c.add(f.Left, negated), 0)
	case sim.OpAlways:
		return c.node(either(opRelease, opUntil), c.node(either(opFalse, opTrue), 0, 0), c.add(f.Left, negated))
	case sim.OpEventually:
		return c.node(either(opUntil, opRelease), c.node(either(opTrue, opFalse), 0, 0), c.add(f.Left, negated))
	default:
		return c.node(either(opUntil, opRelease), c.add(f.Left, negated), c.add(f.Right, negated))
	}
}
