// Package term is the resolved form of an assertion: every name is a reference
// into the model, every invocation is replaced by its body, and every
// quantifier over a finite type by its instances.
package term

import (
	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/value"
)

// An Op is what a term does with its arguments.
type Op uint8

// The operations.
const (
	Constant Op = iota + 1 // Value
	Read                   // Ref
	Variable               // the logic variable in Slot
	Now                    // the slice at which it is evaluated
	Watch                  // what Events says
	Same                   // Args[0], under another text
	Instance               // Args[0], for the logic variable and value in Name

	Not
	Truth // its argument, which must be true or false
	Negate
	Abs
	Count // 1 for true and 0 for false
	Floor
	Ceiling
	Truncate
	Natural
	Real

	And // these take two or more arguments
	Or
	Xor
	Implies
	Iff
	Equal
	Unequal
	Less
	AtMost
	Greater
	AtLeast
	Add
	Subtract
	Multiply
	Divide
	Quotient
	Div
	Mod
	Rem
	Power

	If       // condition, value, other value
	Cases    // conditions and values by turns
	Index    // whole, keys
	Slice    // array, low, high
	Compose  // a record with Fields, or a list
	Dispatch // Args[1+i] if Args[0] is the symbol Fields[i]
	At       // Args[0] at the slice Args[1]
	AtEnd    // Args[0] when the slice has ended
	Range    // Fold over Args[0] for Slot from Args[1] to Args[2]
	Each     // Fold over Args[0] for Slot in the collection Args[1]
	SoFar    // Fold over Args[0] in every slice from 0 up to this one
)

// MaxVariables is the number of logic variables that can be nested.
const MaxVariables = 64

// MaxWork is the number of values that the quantifiers of one evaluation may
// run through.
const MaxWork = 1_000_000

// A Term is immutable once [Term.Finished] has returned it.
type Term struct {
	Op     Op
	Args   []*Term
	Span   syntax.Span // has no text if the term is not in the source
	Type   *sim.Type   // nil if it is not known
	Ref    *sim.Ref
	Events *Events
	Fields []string
	Name   string // of a logic variable
	Slot   int
	Fold   Op

	Fixed  bool // it always has Value
	Value  value.Value
	Varies bool   // it depends on the run
	Timed  bool   // it depends on the number of the slice, or on other slices
	Free   uint64 // the slots of the logic variables that it depends on
	Below  int    // the number of terms below it, with a shared one counted each time
}

// The types that are not the model's.
var (
	Boolean = &sim.Type{Name: "boolean", Kind: sim.KindBool}
	Integer = &sim.Type{Name: "integer", Kind: sim.KindInt}
	Number  = &sim.Type{Name: "rational", Kind: sim.KindReal}
	Complex = &sim.Type{Name: "complex", Kind: sim.KindReal}
	String  = &sim.Type{Name: "string", Kind: sim.KindText}
	Symbol  = &sim.Type{Name: "enumeration", Kind: sim.KindSymbol}
)

// Unary holds the operations on one value.
var Unary = [...]func(value.Value) value.Value{
	Not: value.Not, Truth: value.Truth, Negate: value.Negate, Abs: value.Abs, Count: count, Floor: value.Floor,
	Ceiling: value.Ceiling, Truncate: value.Truncate, Natural: value.Natural, Real: value.Real,
}

// Binary holds the operations on two values. More are joined from the left.
var Binary = [...]func(a, b value.Value) value.Value{
	And: value.And, Or: value.Or, Xor: value.Xor, Implies: value.Implies, Iff: value.Iff,
	Equal: value.Equal, Unequal: value.Unequal,
	Less: value.Less, AtMost: value.AtMost, Greater: value.Greater, AtLeast: value.AtLeast,
	Add: value.Add, Subtract: value.Subtract, Multiply: value.Multiply, Divide: value.Divide,
	Quotient: value.Quotient, Div: value.Div, Mod: value.Mod, Rem: value.Rem, Power: value.Power,
}

// IsUnary tells whether op is in [Unary].
func (op Op) IsUnary() bool { return op >= Not && op <= Real }

// IsBinary tells whether op is in [Binary].
func (op Op) IsBinary() bool { return op >= And && op <= Power }

// IsRelation tells whether op compares two values.
func (op Op) IsRelation() bool { return op >= Equal && op <= AtLeast }

// Identity returns the result of folding op over nothing.
func (op Op) Identity() value.Value {
	switch op {
	case Add:
		return value.Int(0)
	case Multiply:
		return value.Int(1)
	default:
		return value.Bool(op == And)
	}
}

func count(v value.Value) value.Value {
	switch v = value.Truth(v); {
	case v.Absent():
		return v
	case v.IsTrue():
		return value.Int(1)
	default:
		return value.Int(0)
	}
}

// New returns a term that is not in the source.
func New(op Op, typ *sim.Type, args ...*Term) *Term {
	return Term{Op: op, Type: typ, Args: args}.Finished()
}

// Fixed returns a constant.
func Fixed(v value.Value, typ *sim.Type) *Term {
	return &Term{Op: Constant, Type: typ, Fixed: true, Value: v}
}

// Int returns an integer constant.
func Int(n int64) *Term { return Fixed(value.Int(n), Integer) }

// Finished works out what t depends on, and its value if that is nothing.
func (t Term) Finished() *Term {
	t.Varies, t.Timed, t.Free = t.Op == Watch || t.Op == SoFar || t.Op == Read && !t.Fixed, t.Op == Now, 0
	if t.Op == Variable {
		t.Free = 1 << t.Slot
	}
	fixed, below := true, 0
	for i, arg := range t.Args {
		below += 1 + arg.Below
		free := arg.Free
		if i == 0 && (t.Op == Range || t.Op == Each) {
			free &^= 1 << t.Slot
		}
		t.Varies, t.Timed, t.Free, fixed = t.Varies || arg.Varies, t.Timed || arg.Timed, t.Free|free, fixed && arg.Fixed
	}
	t.Timed, t.Below = t.Timed || t.Op == At || t.Op == AtEnd, below
	if len(t.Args) > 0 {
		if t.Fixed = fixed && t.Op < At; t.Fixed {
			t.Value = t.Apply(func(i int) value.Value { return t.Args[i].Value })
		}
	}
	return &t
}

// Spelt returns t with the text that it has in the source.
func (t *Term) Spelt(span syntax.Span) *Term {
	spelt := *t
	spelt.Span = span
	return &spelt
}

// Walk calls visit for t and, for as long as that returns true, for the terms below.
func (t *Term) Walk(visit func(*Term) bool) {
	if visit(t) {
		for _, arg := range t.Args {
			arg.Walk(visit)
		}
	}
}

// Uses tells whether t depends on the logic variable in a slot.
func (t *Term) Uses(slot int) bool { return t.Free&(1<<slot) != 0 }

// Bare returns t without the other texts that it goes under.
func (t *Term) Bare() *Term {
	for t.Op == Same || t.Op == Instance {
		t = t.Args[0]
	}
	return t
}

// FixedInt returns the value of t if that is always the same small integer.
func (t *Term) FixedInt() (int64, bool) {
	n, ok := t.Value.Int()
	return n, ok && t.Fixed
}
