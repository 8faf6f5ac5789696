package sim

import (
	"iter"
	"math"
	"slices"
	"strconv"
)

// A Kind is the shape of a value.
type Kind uint8

// The kinds of value.
const (
	KindNone   Kind = iota // no value: undefined, empty or not yet chosen
	KindBool               // true or false
	KindInt                // a 64-bit integer
	KindReal               // a floating-point number
	KindSymbol             // an enumeration literal, or the name of a part, port or state
	KindText               // a string
	KindRecord             // named fields
	KindList               // items numbered from 0
	KindSet                // items in no order
	KindMap                // an array or a map: values by key
	KindOpaque             // can only be shown, such as a function
)

// A Value is an immutable value of any language. The zero Value is of KindNone.
type Value struct {
	kind     Kind
	bits     uint64
	text     string
	compound Compound
}

// A Compound is the front end's own form of a record, list, set or map.
type Compound interface {
	// String is in the model's notation, and is equal for equal values.
	String() string

	// At returns the part with the given key: a symbol for a field, a number
	// from 0 for a list item, a value for each index of an array. For a set it
	// tells whether the key is a member.
	At(key ...Value) (Value, error)

	// Entries yields the parts with their keys, in a repeatable order. The
	// members of a set have no key. In a key, the symbol * stands for all
	// indices that no earlier entry has.
	Entries() iter.Seq2[[]Value, Value]
}

// Bool returns b as a value.
func Bool(b bool) Value {
	if b {
		return Value{kind: KindBool, bits: 1}
	}
	return Value{kind: KindBool}
}

// Int returns n as a value.
func Int(n int64) Value { return Value{kind: KindInt, bits: uint64(n)} }

// Real returns x as a value.
func Real(x float64) Value { return Value{kind: KindReal, bits: math.Float64bits(x)} }

// Symbol returns a literal. Two symbols are equal if their names are.
func Symbol(name string) Value { return Value{kind: KindSymbol, text: name} }

// Text returns s as a value.
func Text(s string) Value { return Value{kind: KindText, text: s} }

// Opaque returns a value that can only be shown.
func Opaque(shown string) Value { return Value{kind: KindOpaque, text: shown} }

// Composed returns a record, list, set or map.
func Composed(kind Kind, c Compound) Value { return Value{kind: kind, compound: c} }

// Spelt returns a truth value, a number or no value with the model's own
// spelling, such as "True", "Infinity" or "EMPTY". Equality ignores it.
func (v Value) Spelt(spelling string) Value {
	if v.kind <= KindReal {
		v.text = spelling
	}
	return v
}

// Kind returns the shape of v.
func (v Value) Kind() Kind { return v.kind }

// Bool tells whether v is true.
func (v Value) Bool() bool { return v.kind == KindBool && v.bits != 0 }

// Int returns the number in a value of KindInt.
func (v Value) Int() int64 { return int64(v.bits) }

// Real returns the number in a value of KindReal or KindInt.
func (v Value) Real() float64 {
	if v.kind == KindInt {
		return float64(v.Int())
	}
	return math.Float64frombits(v.bits)
}

// Compound returns the parts of a record, list, set or map, or else nil.
func (v Value) Compound() Compound { return v.compound }

// String returns v in the model's notation. Text comes without quotes.
func (v Value) String() string {
	switch {
	case v.compound != nil:
		return v.compound.String()
	case v.text != "" || v.kind > KindReal:
		return v.text
	case v.kind == KindBool:
		return strconv.FormatBool(v.Bool())
	case v.kind == KindInt:
		return strconv.FormatInt(v.Int(), 10)
	case v.kind == KindReal:
		return strconv.FormatFloat(v.Real(), 'g', -1, 64)
	default:
		return "none"
	}
}

// Equal tells whether v and w are the same value of the same kind.
func (v Value) Equal(w Value) bool {
	switch {
	case v.kind != w.kind:
		return false
	case v.kind == KindReal:
		return v.bits == w.bits || v.Real() == w.Real()
	case v.kind < KindReal:
		return v.bits == w.bits
	default:
		return v.String() == w.String()
	}
}

// A Type tells what values a name can have. Any value may also be of KindNone.
type Type struct {
	Name    string // in the model's notation
	Kind    Kind
	Members []Value // all the values of a type of symbols
	Fields  []Field // of a record
	Keys    []*Type // of a map, one for each index
	Item    *Type   // of a list, set or map
}

// Spells tells whether text is how a truth value, an integer or a symbol of
// this type is written.
func (t *Type) Spells(text string) bool {
	switch t.Kind {
	case KindBool:
		return text == "true" || text == "false"
	case KindInt:
		n, err := strconv.ParseInt(text, 10, 64)
		return err == nil && text == strconv.FormatInt(n, 10)
	default:
		return slices.ContainsFunc(t.Members, func(v Value) bool { return v.String() == text })
	}
}

// A Field is a named part of a record or a message.
type Field struct {
	Name string
	Type *Type
}
