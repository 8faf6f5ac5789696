// Package data holds the types and values of LARIS, and their arithmetic.
package data

import (
	"math"
	"strconv"
	"strings"

	"laris/sim"
)

// A Kind is a family of types.
type Kind uint8

// The kinds of type.
const (
	KindBool   Kind = iota + 1
	KindInt         // 64 bits
	KindSymbol      // an enumeration, Component or Port
	KindArray
	KindClock // Timer, Timeout or Cycler
)

// A Type is a type of LARIS. Two types are the same if their names are.
type Type struct {
	Name    string
	Kind    Kind
	Members []string // of a type of symbols, the default first
	Item    *Type    // of an array
	Indices []Index  // of an array
	Public  *sim.Type

	numbers map[string]int64 // of the members
}

// An Index is one dimension of an array type.
type Index struct {
	Type      *Type
	Low, High int64 // the first and the last number that it has
}

// The types that every specification has in the same form.
var (
	Bool    = &Type{Name: "Bool", Kind: KindBool, Public: &sim.Type{Name: "Bool", Kind: sim.KindBool}}
	Int     = &Type{Name: "Int", Kind: KindInt, Public: &sim.Type{Name: "Int", Kind: sim.KindInt}}
	Timer   = clockType("Timer")
	Timeout = clockType("Timeout")
	Cycler  = clockType("Cycler")
)

func clockType(name string) *Type {
	fields := []sim.Field{{Name: "active", Type: Bool.Public}, {Name: "value", Type: Int.Public}}
	return &Type{Name: name, Kind: KindClock, Public: &sim.Type{Name: name, Kind: sim.KindRecord, Fields: fields}}
}

// Symbols returns a type of symbols that has no members yet.
func Symbols(name string) *Type {
	public := &sim.Type{Name: name, Kind: sim.KindSymbol}
	return &Type{Name: name, Kind: KindSymbol, Public: public, numbers: map[string]int64{}}
}

// Add gives a type of symbols one more member, and returns its value.
func (t *Type) Add(name string) Value {
	n := int64(len(t.Members))
	t.numbers[name] = n
	t.Members = append(t.Members, name)
	t.Public.Members = append(t.Public.Members, sim.Symbol(name))
	return Value{N: n}
}

// Member returns the value of a symbol of t.
func (t *Type) Member(name string) (Value, bool) {
	n, ok := t.numbers[name]
	return Value{N: n}, ok
}

// ArrayOf returns an array type.
func ArrayOf(item *Type, indices []Index) *Type {
	public := &sim.Type{Kind: sim.KindMap, Item: item.Public}
	var names []string
	for _, index := range indices {
		names = append(names, index.String())
		public.Keys = append(public.Keys, index.Type.Public)
	}
	public.Name = item.Name + "[" + strings.Join(names, ",") + "]"
	return &Type{Name: public.Name, Kind: KindArray, Item: item, Indices: indices, Public: public}
}

// IsBasic tells whether t is neither an array nor a clock.
func (t *Type) IsBasic() bool { return t.Kind < KindArray }

// Same tells whether t and u are the same type.
func (t *Type) Same(u *Type) bool { return t.Name == u.Name }

// String returns the name of t.
func (t *Type) String() string { return t.Name }

// IndexOver returns the index that has all values of a basic type.
func IndexOver(t *Type) Index {
	switch t.Kind {
	case KindInt:
		return Index{t, math.MinInt64, math.MaxInt64}
	case KindBool:
		return Index{t, 0, 1}
	default:
		return Index{t, 0, int64(len(t.Members)) - 1}
	}
}

// IndexBelow returns the index that has the numbers from 0 to size-1.
func IndexBelow(size int64) Index { return Index{Int, 0, size - 1} }

// IsNumeral tells whether x was written as a number.
func (x Index) IsNumeral() bool { return x.Type == Int && x.Low == 0 }

// Has tells whether n is in the range of x.
func (x Index) Has(n int64) bool { return x.Low <= n && n <= x.High }

// String returns x as it is written in a type.
func (x Index) String() string {
	if x.IsNumeral() {
		return strconv.FormatInt(x.High+1, 10)
	}
	return x.Type.Name
}
