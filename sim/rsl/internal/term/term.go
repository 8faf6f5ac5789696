// Package term holds what is left of an RSL* expression once its constants,
// bound names, functions and quantifiers are gone: a term over the slots of a
// state. Terms fold as they are made, can be rewritten, and compile to closures.
package term

import (
	"fmt"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
)

// The limits on one term, with its shared parts counted each time.
const (
	MaxCost  = 4_000_000
	maxDepth = 100_000
)

// A Term is a value, or else a node.
type Term struct {
	Node  *Node
	Value int64
}

// The truth values.
var (
	False = Term{}
	True  = Term{Value: 1}
)

// Of returns a value as a term.
func Of(value int64) Term { return Term{Value: value} }

// Traits tell what occurs in a term.
type Traits uint8

// The traits.
const (
	HasRead Traits = 1 << iota
	HasNext
	HasHole
	HasTemporal
	HasFunction
)

// A Node is an operation whose result is not known yet. It is immutable.
type Node struct {
	Op     Op
	Args   []Term
	Slot   *Slot
	Table  *Table
	Native func(args []Term) Term
	Source *spec.Expr // what it was made from; nil for a leaf or a connective

	Reason string // of Undefined
	Limit  bool   // the reason is a limit of ours, not a fault of the model

	traits      Traits
	cost, depth int32
	code        Code
}

// A Table lists terms by key.
type Table struct {
	Name    string // of the generic value or array variable, or ""
	IsArray bool
	Keys    *Values
	Items   []Term

	measured *Node
	codes    []Code
}

// IsConst tells whether t is a value.
func (t Term) IsConst() bool { return t.Node == nil }

// Op returns the outermost operation.
func (t Term) Op() Op {
	if t.Node == nil {
		return Const
	}
	return t.Node.Op
}

// Arg returns an operand.
func (t Term) Arg(i int) Term { return t.Node.Args[i] }

// Has tells whether t has any of the traits.
func (t Term) Has(traits Traits) bool { return t.Node != nil && t.Node.traits&traits != 0 }

// Cost bounds the operations that evaluating t takes.
func (t Term) Cost() int {
	if t.Node == nil {
		return 0
	}
	return int(t.Node.cost)
}

// Operands returns the operands of t if it is a conjunction or disjunction as
// op says, none if it is that operation's unit, and else t alone.
func (t Term) Operands(op Op) []Term {
	switch {
	case t.Op() == op:
		return t.Node.Args
	case t == Of(truth(op == And)):
		return nil
	default:
		return []Term{t}
	}
}

// NewHole returns a term that stands for one unknown value.
func NewHole() Term { return Term{Node: &Node{Op: Hole, traits: HasHole, cost: 1}} }

// NewFunction returns a function as a value.
func NewFunction(apply func([]Term) Term) Term {
	return Term{Node: &Node{Op: Function, Native: apply, traits: HasFunction}}
}

// Undefinedf returns a term that has no value.
func Undefinedf(source *spec.Expr, format string, args ...any) Term {
	return Term{Node: &Node{Op: Undefined, Source: source, Reason: fmt.Sprintf(format, args...), cost: 1}}
}

// Limitf returns a term whose value cannot be found within a limit.
func Limitf(source *spec.Expr, format string, args ...any) Term {
	t := Undefinedf(source, format, args...)
	t.Node.Limit = true
	return t
}

// Err returns why an Undefined term has no value.
func (t Term) Err() error {
	if t.Node.Limit {
		return &sim.LimitError{Pos: t.Node.Source.Pos, Message: t.Node.Reason}
	}
	return sim.Errorf(t.Node.Source.Pos, "%s", t.Node.Reason)
}

// finish measures a new node. It panics with a [*sim.LimitError] for one that
// is too large.
func finish(n *Node) Term {
	n.cost = 1
	for _, arg := range n.Args {
		n.include(arg.Node)
	}
	if n.Op == Select || n.Op == Family {
		n.include(n.Table.measure())
	}
	if n.Op >= Always && n.Op <= Until {
		n.traits |= HasTemporal
	}
	return Term{Node: n}
}

func (n *Node) include(part *Node) {
	if part == nil {
		return
	}
	n.traits |= part.traits
	n.cost += part.cost
	n.depth = max(n.depth, part.depth+1)
	if n.cost > MaxCost || n.depth > maxDepth {
		panic(sim.Limitf(sim.Pos{}, "written out, an expression has more than the limit of %d operations or %d levels", MaxCost, maxDepth))
	}
}

// measure returns a node as large as the largest item, since one is evaluated.
func (t *Table) measure() *Node {
	if t.measured == nil {
		t.measured = &Node{}
		for _, item := range t.Items {
			if m := t.measured; item.Node != nil {
				m.traits, m.cost, m.depth = m.traits|item.Node.traits, max(m.cost, item.Node.cost), max(m.depth, item.Node.depth)
			}
		}
	}
	return t.measured
}

// mapped returns a table of what f makes of each item.
func (t *Table) mapped(f func(Term) Term) *Table {
	result := &Table{Name: t.Name, Keys: t.Keys, Items: make([]Term, len(t.Items))}
	for i, item := range t.Items {
		result.Items[i] = f(item)
	}
	return result
}

// Values lists the values of a finite type, in the order of unfolding.
type Values struct {
	Len  int
	Type *spec.Type // nil for the indices of an array

	low      int64
	listed   []int64 // nil if they count up from low
	position map[int64]int
}

// Interval returns the n numbers from low.
func Interval(low int64, n int) *Values { return &Values{Len: n, low: low} }

// Listed returns the given values.
func Listed(values []int64) *Values {
	counting := true
	for i := 1; i < len(values) && counting; i++ {
		counting = values[i] == values[i-1]+1
	}
	if counting && len(values) > 0 {
		return Interval(values[0], len(values))
	}
	v := &Values{Len: len(values), listed: values, position: make(map[int64]int, len(values))}
	for i, value := range values {
		v.position[value] = i
	}
	return v
}

// IsInterval tells whether the values count up by one.
func (v *Values) IsInterval() bool { return v.position == nil }

// At returns value i.
func (v *Values) At(i int) int64 {
	if v.IsInterval() {
		return v.low + int64(i)
	}
	return v.listed[i]
}

// Position returns the place of a value, if it is there.
func (v *Values) Position(value int64) (int, bool) {
	if v.IsInterval() {
		return int(value - v.low), value >= v.low && uint64(value-v.low) < uint64(v.Len)
	}
	i, found := v.position[value]
	return i, found
}
