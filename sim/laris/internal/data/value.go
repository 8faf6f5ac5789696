package data

import (
	"encoding/binary"
	"strconv"

	"laris/sim"
)

// A Value is an immutable value of a data type. It does not know its type, and
// the zero Value is the default of every type.
type Value struct {
	N     int64 // a number, 1 for true, or the place of a symbol in its type
	array *array
}

// Truth returns b as a value.
func Truth(b bool) Value {
	if b {
		return Value{N: 1}
	}
	return Value{}
}

// Equal tells whether two values of one type are the same.
func (v Value) Equal(w Value) bool {
	a, b := v.array, w.array
	if a == b || a == nil || b == nil {
		return v == w
	}
	return a.hash == b.hash && a.runs.Equal(b.runs, Value.Equal)
}

// AppendKey appends bytes that are equal for two lists of values of the same
// types exactly when the values are. No key is a prefix of another.
func AppendKey(dst []byte, values []Value) []byte {
	for _, v := range values {
		dst = v.appendKey(dst)
	}
	return dst
}

// appendKey writes an array as the number of its runs, which is 0 only for the
// default, and then the runs.
func (v Value) appendKey(dst []byte) []byte {
	if v.array == nil {
		return binary.AppendVarint(dst, v.N)
	}
	return v.array.appendKey(dst)
}

func (a *array) appendKey(dst []byte) []byte {
	dst = binary.AppendVarint(dst, int64(a.runs.Len()))
	for start, item := range a.runs.All() {
		dst = item.appendKey(binary.AppendVarint(dst, start))
	}
	return dst
}

// Format returns v as LARIS writes it.
func (t *Type) Format(v Value) string {
	switch t.Kind {
	case KindBool:
		return strconv.FormatBool(v.N != 0)
	case KindSymbol:
		return t.Members[v.N]
	case KindArray:
		return arrayView{t, v}.String()
	default:
		return strconv.FormatInt(v.N, 10)
	}
}

// Export returns v as a value of the kernel.
func (t *Type) Export(v Value) sim.Value {
	switch t.Kind {
	case KindBool:
		return sim.Bool(v.N != 0)
	case KindSymbol:
		return t.Public.Members[v.N]
	case KindArray:
		return sim.Composed(sim.KindMap, arrayView{t, v})
	default:
		return sim.Int(v.N)
	}
}

// Import returns the kernel's value v, if it is of the basic type t.
func (t *Type) Import(v sim.Value) (Value, bool) {
	switch {
	case v.Kind() != t.Public.Kind || !t.IsBasic():
		return Value{}, false
	case t.Kind == KindSymbol:
		return t.Member(v.String())
	case t.Kind == KindBool:
		return Truth(v.Bool()), true
	default:
		return Value{N: v.Int()}, true
	}
}
