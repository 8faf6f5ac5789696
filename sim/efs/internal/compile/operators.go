package compile

import (
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

func isOperator(x syntax.Expr) bool {
	switch x.(type) {
	case *syntax.Unary, *syntax.Binary, *syntax.List, *syntax.Record:
		return true
	default:
		return false
	}
}

// calculable tells whether a type may stand where a number is needed.
func calculable(t *dict.Type) bool {
	return t.Numeric() || t.Kind == dict.AnyType || t.Kind == dict.FunctionType && (t.Params == nil || len(t.Params) > 0)
}

func (u *unit) unary(x *syntax.Unary, expected *dict.Type) operand {
	site, top := u.site(x), u.top()
	if x.Op == "NOT" {
		inner := u.expr(x.X, nil)
		if !fits(inner.typ, booleanType) {
			return u.errorf(x.X, "NOT binds tighter than any other operator and needs a Boolean, but this is %s", describe(inner.typ))
		}
		truth := inner.eval
		return operand{typ: booleanType, eval: func(m *vm.Machine) vm.Value { return vm.BoolOf(!m.Truth(site, truth(m))) }}
	}
	inner := u.expr(x.X, expected)
	if !calculable(inner.typ) {
		return u.errorf(x, "a minus needs a number, but this is %s", describe(inner.typ))
	}
	if _, literal := x.X.(*syntax.Number); literal {
		return constant(inner.typ, vm.NumberOf(inner.typ, 0-inner.eval(nil).Num))
	}
	return operand{typ: inner.typ, eval: func(m *vm.Machine) vm.Value { return m.Negate(site, inner.eval(m), top) }}
}

func (u *unit) binary(x *syntax.Binary, expected *dict.Type) operand {
	switch x.Op {
	case "AND", "OR":
		return u.logical(x)
	case "is", "as":
		return u.typeTest(x)
	case "in", "not in":
		return u.membership(x)
	case "+", "-", "*", "/", "^":
		return u.arithmetic(x, expected)
	default:
		return u.comparison(x)
	}
}

func operatorOf(x *syntax.Binary) syntax.Span { return syntax.Span{Start: x.OpAt} }

func (u *unit) logical(x *syntax.Binary) operand {
	a, b := u.fitting(x.Left, booleanType, "an operand of "+x.Op), u.fitting(x.Right, booleanType, "an operand of "+x.Op)
	site, left, right := u.site(operatorOf(x)), a.eval, b.eval
	if x.Op == "OR" {
		return operand{typ: booleanType, eval: func(m *vm.Machine) vm.Value {
			return vm.BoolOf(m.Truth(site, left(m)) || m.Truth(site, right(m)))
		}}
	}
	return operand{typ: booleanType, bounds: slices.Concat(a.conjuncts(), b.conjuncts()), eval: func(m *vm.Machine) vm.Value {
		return vm.BoolOf(m.Truth(site, left(m)) && m.Truth(site, right(m)))
	}}
}

func (u *unit) checkComparable(x *syntax.Binary, a, b *dict.Type) {
	switch {
	case fits(a, b) || fits(b, a):
	case a.Kind == dict.FunctionType && calculable(a) && b.Numeric(), b.Kind == dict.FunctionType && calculable(b) && a.Numeric():
	case a == doubleType && b.Numeric():
	case a.Numeric() && b.Numeric() && u.lenient():
		u.tolerate(operatorOf(x), "an integer never equals a double, and the operands of %s are %s and %s", x.Op, describe(a), describe(b))
	default:
		u.errorf(operatorOf(x), "%s cannot compare what is %s with what is %s", x.Op, describe(a), describe(b))
	}
}

// checkLeaf warns of a comparison, in 2013, with a state that is never the current one.
func (u *unit) checkLeaf(at node, x operand) {
	if u.old() && x.constant && x.typ.Kind == dict.MachineType && x.eval(nil).Obj.State.Substates != nil {
		u.report(sim.Warning, at, "%s has sub-states, so no current state equals it; test it with in", u.text(at))
	}
}

func (u *unit) comparison(x *syntax.Binary) operand {
	a := u.expr(x.Left, nil)
	b := u.expr(x.Right, a.typ)
	if x.Op == "==" || x.Op == "!=" {
		u.checkComparable(x, a.typ, b.typ)
		u.checkLeaf(x.Right, b)
	} else if !calculable(a.typ) || !calculable(b.typ) {
		return u.errorf(operatorOf(x), "%s needs two numbers, but its operands are %s and %s", x.Op, describe(a.typ), describe(b.typ))
	}
	site, t, left, right := u.site(operatorOf(x)), a.typ, a.eval, b.eval
	result := operand{typ: booleanType}
	if equal := x.Op == "=="; equal || x.Op == "!=" {
		result.eval = func(m *vm.Machine) vm.Value { return vm.BoolOf(m.Equals(site, t, left(m), right(m)) == equal) }
	} else {
		less, orEqual := x.Op[0] == '<', len(x.Op) == 2
		result.eval = func(m *vm.Machine) vm.Value {
			v, w := left(m), right(m)
			p, q := m.Number(site, v), m.Number(site, w)
			return vm.BoolOf(less && p < q || !less && p > q || orEqual && m.Equal(site, t, v, w))
		}
	}
	if x.Op == "<=" || x.Op == ">=" {
		if a.typ.Numeric() && b.typ.Numeric() && a.typ != doubleType && a.typ.Precise != b.typ.Precise {
			u.tolerate(operatorOf(x), "an integer never equals a double, so this %s is false for equal numbers", x.Op)
		}
	}
	if a.side.Locals != nil || b.side.Locals != nil {
		result.bounds = []vm.Bound{{Holds: result.eval, Op: x.Op, Left: a.asSide(), Right: b.asSide(), Site: site}}
	}
	return result
}

func (u *unit) membership(x *syntax.Binary) operand {
	a := u.expr(x.Left, nil)
	b := u.expr(x.Right, a.typ)
	item := b.typ
	switch b.typ.Kind {
	case dict.CollectionType:
		item = b.typ.Item
	case dict.MachineType, dict.AnyType:
	default:
		return u.errorf(x.Right, "%s needs a list or a state on its right, but this is %s", x.Op, describe(b.typ))
	}
	u.checkComparable(x, a.typ, item)
	site, t, left, right, in := u.site(operatorOf(x)), a.typ, a.eval, b.eval, x.Op == "in"
	return operand{typ: booleanType, eval: func(m *vm.Machine) vm.Value { return vm.BoolOf(m.In(site, t, left(m), right(m)) == in) }}
}

func (u *unit) typeTest(x *syntax.Binary) operand {
	a := u.expr(x.Left, nil)
	path, ok := x.Right.(*syntax.Path)
	if !ok || path.Base != nil {
		return u.errorf(x.Right, "%s needs the name of a structure on its right", x.Op)
	}
	t, site := u.typeAt(path), u.site(operatorOf(x))
	for _, side := range []*dict.Type{a.typ, t} {
		if side.Kind != dict.StructureType && side.Kind != dict.AnyType {
			return u.errorf(operatorOf(x), "%s works on structures, but an operand is %s", x.Op, describe(side))
		}
	}
	is := func(v vm.Value) bool { return v.IsStructure() && v.Obj.Type.Implements(t) }
	if x.Op == "is" {
		return operand{typ: booleanType, eval: func(m *vm.Machine) vm.Value { return vm.BoolOf(is(a.eval(m))) }}
	}
	return operand{typ: t, eval: func(m *vm.Machine) vm.Value {
		v := a.eval(m)
		if v.Kind != vm.Empty && !is(v) {
			m.Fail(site, "this is no %s", t.FullName)
		}
		return v
	}}
}

func (u *unit) arithmetic(x *syntax.Binary, expected *dict.Type) operand {
	a := u.expr(x.Left, expected)
	b := u.expr(x.Right, a.typ)
	if u.old() && groupingMatters(x, b.typ) {
		u.report(sim.Warning, operatorOf(x), "this groups to the left, as in the workbench, though the design document groups it to the right; add brackets")
	}
	if u.old() && a.typ.Kind == dict.RangeType && !a.typ.Precise && b.typ.Precise {
		u.tolerate(operatorOf(x), "this %s gives a double, which is not converted back to the integers of %s; cast it", x.Op, a.typ.FullName)
	}
	t := u.arithmeticType(x, a.typ, b.typ)
	site, chosen, left, op, right, top := u.site(operatorOf(x)), a.typ, a.eval, x.Op[0], b.eval, u.top()
	return operand{typ: t, eval: func(m *vm.Machine) vm.Value { return m.Arithmetic(site, chosen, left(m), op, right(m), top) }}
}

// groupingMatters tells whether x ends a chain whose value changes if it is grouped to the right.
func groupingMatters(x *syntax.Binary, right *dict.Type) bool {
	inner, ok := x.Left.(*syntax.Binary)
	if !ok || syntax.Level(inner.Op) != syntax.Level(x.Op) {
		return false
	}
	return inner.Op != "+" && (inner.Op != "*" || x.Op == "/" && !right.Precise)
}

func (u *unit) arithmeticType(x *syntax.Binary, a, b *dict.Type) *dict.Type {
	switch {
	case x.Op == "+" && (a.Kind == dict.CollectionType || b.Kind == dict.CollectionType) && (fits(a, b) || fits(b, a)):
		if vm.ItemType(a).Kind == dict.AnyType {
			return b
		}
		return a
	case !calculable(a) || !calculable(b):
		return u.errorf(operatorOf(x), "%s needs two numbers, but its operands are %s and %s", x.Op, describe(a), describe(b)).typ
	case a.Kind == dict.FunctionType || b.Kind == dict.FunctionType:
		return shapeType
	case a == integerType && b.Precise:
		return u.errorf(operatorOf(x), "%s on an Integer refuses a double; write the left operand as a double", x.Op).typ
	case a.Kind == dict.AnyType, a.Kind != dict.RangeType && a.Precise == b.Precise && b.Numeric():
		return b
	default:
		return a
	}
}
