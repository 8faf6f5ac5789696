// Package value holds the values that assertions compute with: those of a
// model, exact numbers of any size, and the three ways to have no value.
package value

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"laris/sim"
)

// A Kind is the shape of a value.
type Kind uint8

// The kinds of value. The first three are no values; where they meet in a
// connective, the earliest in this list is the result.
const (
	Pending   Kind = iota + 1 // it lies in a slice that has not ended
	Unknown                   // it lies before slice 0
	Undefined                 // it cannot be worked out, such as a division by 0
	None                      // the model's own empty value
	Boolean
	Small    // an integer of 64 bits
	Exact    // any other rational number
	Complex  // a pair of rational numbers, the second not 0
	Infinite // a model's infinity, with its sign
	Symbol
	Text
	Compound // a record, list, set or map, or what can only be shown
)

// A Value is immutable. It is kept to three words, which the compiler holds in
// registers.
type Value struct {
	kind Kind
	n    int64
	more *more
}

// more holds what the rarer kinds need.
type more struct {
	text   string // of a symbol or a string
	re, im *big.Rat
	model  sim.Value // of a compound of the model's
	parts  *Parts    // of a compound of our own
	err    error
}

// The values that need no constructor.
var (
	True       = Value{kind: Boolean, n: 1}
	False      = Value{kind: Boolean}
	NotYet     = Value{kind: Pending}
	NotKnown   = Value{kind: Unknown}
	NoValue    = Value{kind: None}
	notANumber = Fault(fmt.Errorf("the model's value is not a number"))
)

// Bool returns b as a value.
func Bool(b bool) Value {
	if b {
		return True
	}
	return False
}

// Int returns n as a value.
func Int(n int64) Value { return Value{kind: Small, n: n} }

// Named returns a symbol.
func Named(name string) Value { return Value{kind: Symbol, more: &more{text: name}} }

// String returns s as a value.
func String(s string) Value { return Value{kind: Text, more: &more{text: s}} }

// Fault returns the undefined value, with its cause.
func Fault(err error) Value { return Value{kind: Undefined, more: &more{err: err}} }

func faultf(format string, args ...any) Value { return Fault(fmt.Errorf(format, args...)) }

// Of returns a model's value. A floating-point number stands for the shortest
// decimal that identifies it, which is the one that is shown.
func Of(v sim.Value) Value {
	switch v.Kind() {
	case sim.KindBool:
		return Bool(v.Bool())
	case sim.KindInt:
		return Int(v.Int())
	case sim.KindSymbol:
		return Named(v.String())
	case sim.KindText:
		return String(v.String())
	case sim.KindReal:
		return ofFloat(v.Real())
	case sim.KindNone:
		return NoValue
	default:
		return Value{kind: Compound, more: &more{model: v}}
	}
}

// Reader returns [Of] for the values of one type. It makes the literals of a
// type once, so that reading one allocates nothing.
func Reader(t *sim.Type) func(sim.Value) Value {
	const few = 12
	if t == nil || t.Kind != sim.KindSymbol || len(t.Members) > 1000 {
		return Of
	}
	literals, byName := make([]Value, len(t.Members)), map[string]Value{}
	for i, member := range t.Members {
		literals[i] = Of(member)
		byName[member.String()] = literals[i]
	}
	return func(v sim.Value) Value {
		name := v.String()
		switch {
		case v.Kind() != sim.KindSymbol:
		case len(literals) > few:
			if literal, ok := byName[name]; ok {
				return literal
			}
		default:
			for _, literal := range literals {
				if literal.more.text == name {
					return literal
				}
			}
		}
		return Of(v)
	}
}

func ofFloat(x float64) Value {
	switch {
	case math.IsNaN(x):
		return notANumber
	case math.IsInf(x, 0):
		return Value{kind: Infinite, n: int64(math.Copysign(1, x))}
	case x == math.Trunc(x) && math.Abs(x) < 1<<53:
		return Int(int64(x))
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return Rational(r)
}

// Model returns v as the kernel has it, if it can be.
func (v Value) Model() (sim.Value, bool) {
	switch v.kind {
	case None:
		return sim.Value{}, true
	case Boolean:
		return sim.Bool(v.IsTrue()), true
	case Small:
		return sim.Int(v.n), true
	case Exact:
		x, _ := v.more.re.Float64()
		return sim.Real(x), !v.more.re.IsInt()
	case Symbol:
		return sim.Symbol(v.more.text), true
	case Text:
		return sim.Text(v.more.text), true
	case Compound:
		return v.more.model, v.more.parts == nil
	default:
		return sim.Value{}, false
	}
}

// Kind returns the shape of v.
func (v Value) Kind() Kind { return v.kind }

// Absent tells whether v is pending, unknown or undefined.
func (v Value) Absent() bool { return v.kind <= Undefined }

// IsTrue tells whether v is true.
func (v Value) IsTrue() bool { return v.kind == Boolean && v.n != 0 }

// IsFalse tells whether v is false.
func (v Value) IsFalse() bool { return v.kind == Boolean && v.n == 0 }

// Int returns v if it is an integer of 64 bits.
func (v Value) Int() (int64, bool) { return v.n, v.kind == Small }

// Err returns why v is undefined, or nil.
func (v Value) Err() error {
	if v.kind != Undefined {
		return nil
	}
	return v.more.err
}

// Missing returns the result of an operation that needs both a and b, of which
// at least one is absent. Waiting is of no use if the other will never come.
func Missing(a, b Value) Value {
	if !a.Absent() || b.Absent() && b.kind > a.kind {
		return b
	}
	return a
}

// String returns v as an assertion would write it.
func (v Value) String() string {
	switch v.kind {
	case Pending:
		return "pending"
	case Unknown:
		return "unknown"
	case Undefined:
		return "undefined"
	case None:
		return "null"
	case Boolean:
		return strconv.FormatBool(v.IsTrue())
	case Symbol:
		return v.more.text
	case Text:
		return strconv.Quote(v.more.text)
	case Compound:
		if v.more.parts != nil {
			return v.more.parts.String()
		}
		return v.more.model.String()
	default:
		return v.numeral()
	}
}

// Same tells whether a and b are alike in every way, also in being absent.
func Same(a, b Value) bool {
	if a.kind != b.kind || a.n != b.n {
		return false
	}
	if a.more == b.more {
		return true
	}
	switch a.kind {
	case Symbol, Text:
		return a.more.text == b.more.text
	case Undefined:
		return a.Err().Error() == b.Err().Error()
	default:
		return a.String() == b.String()
	}
}

// AppendKey appends bytes that are equal for two values only if they are the Same.
func (v Value) AppendKey(dst []byte) []byte {
	switch {
	case v.kind == Boolean:
		return append(dst, 0x80|byte(v.n))
	case v.kind == Small:
		return binary.AppendVarint(append(dst, byte(v.kind)), v.n)
	case v.kind <= None:
		return append(dst, byte(v.kind))
	default:
		text := v.String()
		return append(binary.AppendUvarint(append(dst, byte(v.kind)), uint64(len(text))), text...)
	}
}
