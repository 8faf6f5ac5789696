// Package vm runs compiled EFS code.
//
// EFS structures are mutable and can be shared, while the kernel's states are
// immutable. So a structure that is part of a state is a row of a copy-on-write
// [Heap], and a [Value] holds only its number. A structure that an expression
// has just built is an immutable record outside the heap, and gets a row when
// it is stored. Lists are immutable, since every list statement makes a new one.
//
// A [Machine] works on one heap at a time. Its cache of function results keeps,
// for each result, the places that were read and what they held, so it is right
// for any heap and never shows in what a model does.
package vm

import (
	"slices"

	"laris/sim/efs/internal/curve"
	"laris/sim/efs/internal/dict"
)

// A Kind tells which fields of a [Value] mean something.
type Kind uint8

// The kinds of value.
const (
	Empty    Kind = iota
	Bool          // Num is 0 or 1
	Int           // Num; a special value also has Obj.Literal
	Double        // as Int
	String        // Obj.Text
	Enum          // Obj.Literal
	State         // Obj.State
	Record        // a structure outside the heap: Obj.Type and Obj.Items
	Stored        // a structure in the heap: Obj.Type and Row
	List          // Obj.Items; one that has a capacity gets it from Obj.Type
	Func          // Obj.Shape
	Symbolic      // a parameter that stands for the axis in Row
	unset         // a variable whose default is still to be computed
)

// A Value is an EFS value. The zero Value is EMPTY.
type Value struct {
	Kind Kind
	Row  int32
	Num  float64
	Obj  *Object
}

// An Object is the immutable part of a value that does not fit in it.
type Object struct {
	Type    *dict.Type
	Items   []Value
	Text    string
	Literal *dict.Literal
	State   *dict.State
	Shape   *Shape
}

// A Shape is a function as a value: a declared one, a graph or a surface.
type Shape struct {
	Function *Function
	Axes     int // 1 for a graph, 2 for a surface
	Graph    curve.Graph
	Surface  curve.Surface
}

// BoolOf returns b as a value.
func BoolOf(b bool) Value {
	if b {
		return Value{Kind: Bool, Num: 1}
	}
	return Value{Kind: Bool}
}

// IntOf returns n as a value.
func IntOf(n int) Value { return Value{Kind: Int, Num: float64(n)} }

// DoubleOf returns x as a value.
func DoubleOf(x float64) Value { return Value{Kind: Double, Num: x} }

// NumberOf returns x in the precision of a numeric type.
func NumberOf(t *dict.Type, x float64) Value {
	if t.Precise {
		return DoubleOf(x)
	}
	return Value{Kind: Int, Num: x}
}

// StringOf returns s as a value.
func StringOf(s string) Value { return Value{Kind: String, Obj: &Object{Text: s}} }

// ListOf returns a list that owns items.
func ListOf(items []Value) Value { return Value{Kind: List, Obj: &Object{Items: items}} }

// RecordOf returns a structure that owns fields.
func RecordOf(t *dict.Type, fields []Value) Value {
	return Value{Kind: Record, Obj: &Object{Type: t, Items: fields}}
}

func shapeOf(s Shape) Value           { return Value{Kind: Func, Obj: &Object{Shape: &s}} }
func graphOf(g curve.Graph) Value     { return shapeOf(Shape{Axes: 1, Graph: g}) }
func surfaceOf(s curve.Surface) Value { return shapeOf(Shape{Axes: 2, Surface: s}) }

// True tells whether v is the Boolean True.
func (v Value) True() bool { return v.Kind == Bool && v.Num != 0 }

// IsNumber tells whether v is an integer or a double.
func (v Value) IsNumber() bool { return v.Kind == Int || v.Kind == Double }

// IsStructure tells whether v has fields.
func (v Value) IsStructure() bool { return v.Kind == Record || v.Kind == Stored }

// Items returns the items of a list, and nothing for any other value.
func (v Value) Items() []Value {
	if v.Kind != List {
		return nil
	}
	return v.Obj.Items
}

// position returns the index of the very item in a list, or -1. A structure
// that a function builds has no lasting identity, so an equal one will do for it.
func (m *Machine) position(site *Site, items []Value, item Value) int {
	m.Spend(site, len(items))
	if i := slices.IndexFunc(items, func(other Value) bool { return m.same(other, item) }); i >= 0 || !item.IsStructure() {
		return i
	}
	return slices.IndexFunc(items, func(other Value) bool {
		return (m.unowned(item) || m.unowned(other)) && m.Equal(site, Any, other, item)
	})
}

func (m *Machine) unowned(v Value) bool {
	if v.Kind != Stored {
		return v.Kind == Record
	}
	m.impure++ // the log does not hold owners
	return m.heap.row(v.Row).owner == Nowhere
}

// withItems returns a list of the same capacity as v.
func (v Value) withItems(items []Value) Value {
	return Value{Kind: List, Obj: &Object{Items: items, Type: v.Obj.Type}}
}

// same tells whether nothing can tell two values apart. For structures that is identity.
func (m *Machine) same(a, b Value) bool {
	if a == b {
		return true
	}
	if a.Kind != b.Kind {
		return false
	}
	switch a.Kind {
	case String:
		return a.Obj.Text == b.Obj.Text
	case List:
		m.enter(nil)
		same := a.Obj.Type == b.Obj.Type && slices.EqualFunc(a.Obj.Items, b.Obj.Items, m.same)
		m.leave()
		return same
	case Func:
		x, y := a.Obj.Shape, b.Obj.Shape
		return x.Function == y.Function && x.Axes == y.Axes && slices.Equal(x.Graph, y.Graph) && x.Surface.Equal(y.Surface)
	default:
		return false
	}
}
