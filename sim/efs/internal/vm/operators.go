package vm

import (
	"math"
	"slices"

	"laris/sim/efs/internal/curve"
	"laris/sim/efs/internal/dict"
)

// epsilon is the difference below which two doubles are equal.
const epsilon = 1e-9

func near(a, b float64) bool { return a == b || math.Abs(a-b) < epsilon }

// Number returns v as a number. EMPTY counts as 0, and a graph of one piece as
// its value at 0.
func (m *Machine) Number(site *Site, v Value) float64 {
	if v.IsNumber() || v.Kind == Empty {
		return v.Num
	}
	if v.Kind == Func {
		switch shape := v.Obj.Shape; {
		case len(shape.Graph) == 1:
			return shape.Graph[0].At(0)
		case len(shape.Surface) == 1 && len(shape.Surface[0].Graph) == 1:
			return shape.Surface[0].Graph[0].At(0)
		}
	}
	if isSymbolic(v) {
		m.Fail(site, "this function cannot be drawn as steps: its parameter is used as a number")
	}
	m.Fail(site, "a number is needed here, not %s", m.show(v))
	return 0
}

// Truth returns v, which must be a Boolean.
func (m *Machine) Truth(site *Site, v Value) bool {
	if v.Kind != Bool {
		m.Fail(site, "True or False is needed here, not %s", m.show(v))
	}
	return v.Num != 0
}

// Equal compares two values as those of the type on the left.
func (m *Machine) Equal(site *Site, t *dict.Type, a, b Value) bool {
	if a == b && !isSymbolic(a) {
		return true
	}
	switch {
	case isSymbolic(a) || isSymbolic(b):
		return m.Number(site, a) == m.Number(site, b)
	case t.Kind == dict.DoubleType, a.Kind == Func && b.IsNumber(), a.IsNumber() && b.Kind == Func:
		return near(m.Number(site, a), m.Number(site, b))
	case a.IsStructure() && b.IsStructure():
		return m.equalStructures(site, a, b)
	case a.Kind != b.Kind:
		return false
	}
	switch a.Kind {
	case Int, Double:
		return near(a.Num, b.Num)
	case Enum:
		x, y := a.Obj.Literal, b.Obj.Literal
		return x.Name == y.Name && (x.Type.Super == y.Type || y.Type.Super == x.Type)
	case List:
		return m.equalLists(site, ItemType(t), a.Obj.Items, b.Obj.Items)
	default:
		return m.same(a, b)
	}
}

// Equals is the operator ==, for which no Boolean or String equals EMPTY, even if it is that.
func (m *Machine) Equals(site *Site, t *dict.Type, a, b Value) bool {
	if a.Kind == Empty && (t.Kind == dict.BooleanType || t.Kind == dict.StringType) {
		return false
	}
	return m.Equal(site, t, a, b)
}

// Any is the type of EMPTY.
var Any = &dict.Type{Header: dict.Header{Name: "EMPTY", FullName: "EMPTY"}}

// ItemType returns the type of the items of a collection, or Any.
func ItemType(t *dict.Type) *dict.Type {
	if t.Item == nil {
		return Any
	}
	return t.Item
}

func (m *Machine) equalStructures(site *Site, a, b Value) bool {
	if a.Obj.Type != b.Obj.Type {
		return false
	}
	m.enter(site)
	differs := slices.ContainsFunc(a.Obj.Type.Fields, func(f *dict.Field) bool {
		return !m.Equal(site, f.Type, m.fieldAt(a, f.Index), m.fieldAt(b, f.Index))
	})
	m.leave()
	return !differs
}

// equalLists goes by position in 2013. In 2016 each item on the left must only
// equal some item on the right.
func (m *Machine) equalLists(site *Site, item *dict.Type, a, b []Value) bool {
	if len(a) != len(b) {
		return false
	}
	m.enter(site)
	equal := true
	for i := 0; equal && i < len(a); i++ {
		equal = m.Equal(site, item, a[i], b[i]) || !m.Sequential && slices.ContainsFunc(b, func(other Value) bool {
			m.Tick(site)
			return m.Equal(site, item, a[i], other)
		})
	}
	m.leave()
	return equal
}

// In tells whether a is an item of a list, or a state within a state.
func (m *Machine) In(site *Site, t *dict.Type, a, in Value) bool {
	matches := func(item Value) bool {
		if a.Kind == State && item.Kind == State {
			return a.Obj.State.Within(item.Obj.State)
		}
		return m.Equal(site, t, a, item)
	}
	if in.Kind != List {
		return in.Kind == State && matches(in)
	}
	m.Spend(site, len(in.Obj.Items))
	return slices.ContainsFunc(in.Obj.Items, matches)
}

// Arithmetic applies one of + - * / ^, as chosen by the static type on the
// left. It may use the locals from top on.
func (m *Machine) Arithmetic(site *Site, t *dict.Type, a Value, op byte, b Value, top int) Value {
	if a.Obj != nil || b.Obj != nil {
		switch {
		case a.Kind == Func || b.Kind == Func:
			return m.combine(site, a, curve.Op(op), b, top)
		case op == '+' && a.Kind == List && b.Kind == List:
			m.Spend(site, len(a.Obj.Items)+len(b.Obj.Items))
			return a.withItems(slices.Concat(a.Obj.Items, b.Obj.Items))
		}
		m.checkOperand(site, a)
		m.checkOperand(site, b)
	}
	if a.Kind == Int && b.Kind == Int && t.Kind != dict.DoubleType {
		return IntOf(int(m.integerArithmetic(site, m.int32(site, a), op, m.int32(site, b))))
	}
	if t.Kind == dict.IntegerType {
		m.Fail(site, "Integer arithmetic needs two integers, not %s and %s", m.show(a), m.show(b))
	}
	result, err := curve.Op(op).Apply(m.Number(site, a), m.Number(site, b))
	m.check(site, err)
	return DoubleOf(result)
}

func (m *Machine) checkOperand(site *Site, v Value) {
	if v.IsNumber() && v.Obj != nil && v.Obj.Literal.NoArithmetic {
		m.Fail(site, "arithmetic on %s is forbidden", v.Obj.Literal.FullName)
	}
}

func (m *Machine) int32(site *Site, v Value) int32 {
	if v.Num < math.MinInt32 || v.Num > math.MaxInt32 {
		m.Fail(site, "%s is too large for 32-bit arithmetic", m.show(v))
	}
	return int32(v.Num)
}

func (m *Machine) integerArithmetic(site *Site, a int32, op byte, b int32) int32 {
	switch op {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return a * b
	case '/':
		if b == 0 {
			m.Fail(site, "division by zero")
		}
		return a / b
	}
	power := math.Trunc(math.Pow(float64(a), float64(b)))
	return m.int32(site, Value{Kind: Double, Num: power})
}

// Negate returns minus v.
func (m *Machine) Negate(site *Site, v Value, top int) Value {
	switch v.Kind {
	case Func:
		return m.negate(site, v, top)
	case Int:
		return Value{Kind: Int, Num: 0 - v.Num}
	default:
		return DoubleOf(0 - m.Number(site, v))
	}
}

// Cast converts v to a range, to Integer or to Double.
func (m *Machine) Cast(site *Site, t *dict.Type, v Value) Value {
	switch {
	case v.Kind == Func || v.Kind == Empty:
		return v
	case isSymbolic(v) && t.Precise:
		return v
	case t.Kind == dict.IntegerType && v.Kind == Double:
		m.Fail(site, "Integer does not take the double %s; use DoubleToInteger", m.show(v))
	case t.Kind == dict.RangeType && v.IsNumber() && v.Obj != nil:
		special := t.Literal(v.Obj.Literal.Name)
		if special == nil {
			m.Fail(site, "%s has no special value %s", t.FullName, v.Obj.Literal.Name)
		}
		return m.ValueOf(special)
	}
	n := m.Number(site, v)
	if !t.Precise {
		n = math.RoundToEven(n) + 0 // without a negative zero
	}
	if t.Kind == dict.RangeType && !(n >= t.Min && n <= t.Max) {
		m.Fail(site, "%s is outside %s, which goes from %s to %s", m.show(v), t.FullName, m.show(NumberOf(t, t.Min)), m.show(NumberOf(t, t.Max)))
	}
	return NumberOf(t, n)
}
