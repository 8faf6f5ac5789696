package compile

import (
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// maxRounds bounds STABILIZE.
const maxRounds = 100_000

// collection compiles an expression that must be a list.
func (u *unit) collection(x syntax.Expr, what string) operand {
	list := u.expr(x, nil)
	if list.typ.Kind != dict.CollectionType && list.typ.Kind != dict.AnyType {
		return u.errorf(x, "%s needs a list, but this is %s", what, describe(list.typ))
	}
	return list
}

func itemOf(list *dict.Type) *dict.Type {
	if list == invalid {
		return invalid
	}
	return vm.ItemType(list)
}

// matcher binds the item of a list, and compiles the condition on it, if there is one.
func (u *unit) matcher(at node, name string, list *dict.Type, cond syntax.Expr) *vm.Matcher {
	c := &vm.Matcher{Site: u.site(at), Local: u.push(name, itemOf(list))}
	u.push("prev"+name, itemOf(list))
	if cond != nil {
		c.Holds = u.fitting(cond, booleanType, "a condition").eval
	}
	return c
}

func (u *unit) loop(x *syntax.Loop) operand {
	list := u.collection(x.List, x.Op)
	var initial operand
	if x.Initial != nil {
		initial = u.exprFor(x.Initial, wantArgument, nil)
	}
	defer u.binding()()
	if x.Op == "REDUCE" {
		return u.reduce(x, list, initial)
	}
	if x.Body != nil {
		return u.accumulate(x, list)
	}
	return search(x.Op, list, u.matcher(x, x.Var, list.typ, x.Cond))
}

func search(op string, list operand, c *vm.Matcher) operand {
	items := list.eval
	switch op {
	case "THERE_IS":
		return operand{typ: booleanType, eval: func(m *vm.Machine) vm.Value { return vm.BoolOf(c.Find(m, items(m).Items(), 0) >= 0) }}
	case "FORALL":
		holds, broken := c.Holds, *c
		broken.Holds = func(m *vm.Machine) vm.Value { return vm.BoolOf(holds != nil && !holds(m).True()) }
		return operand{typ: booleanType, eval: func(m *vm.Machine) vm.Value { return vm.BoolOf(broken.Find(m, items(m).Items(), 0) < 0) }}
	case "FIRST", "LAST":
		return operand{typ: itemOf(list.typ), eval: func(m *vm.Machine) vm.Value {
			all := items(m).Items()
			for n := range all {
				i := n
				if op == "LAST" {
					i = len(all) - 1 - n
				}
				if c.Find(m, all[:i+1], i) >= 0 {
					return all[i]
				}
			}
			return vm.Value{}
		}}
	case "COUNT":
		return operand{typ: integerType, eval: func(m *vm.Machine) vm.Value {
			n := 0
			c.Each(m, items(m), func(vm.Value) { n++ })
			return vm.IntOf(n)
		}}
	default:
		return operand{typ: listOf(itemOf(list.typ)), eval: func(m *vm.Machine) vm.Value {
			var kept []vm.Value
			c.Each(m, items(m), func(item vm.Value) { kept = append(kept, item) })
			return vm.ListOf(kept)
		}}
	}
}

func (u *unit) reduce(x *syntax.Loop, list, initial operand) operand {
	result := u.push("RESULT", initial.typ)
	c := u.matcher(x, x.Var, list.typ, x.Cond)
	body := u.exprFor(x.Body, wantArgument, initial.typ)
	if !fits(initial.typ, body.typ) && (body.typ.Kind != dict.FunctionType || !calculable(initial.typ)) {
		u.checkFit(x.Body, body.typ, initial.typ, "like its INITIAL_VALUE, the expression of REDUCE")
	}
	return operand{typ: body.typ, eval: func(m *vm.Machine) vm.Value {
		items := list.eval(m)
		m.SetLocal(result, initial.eval(m))
		c.Each(m, items, func(vm.Value) { m.SetLocal(result, body.eval(m)) })
		return m.Local(result)
	}}
}

// accumulate compiles MAP and SUM. In 2013 they bind RESULT too.
func (u *unit) accumulate(x *syntax.Loop, list operand) operand {
	name := ""
	if u.old() {
		name = "RESULT"
	}
	result := u.push(name, vm.Any)
	c := u.matcher(x, x.Var, list.typ, x.Cond)
	body, top := u.expr(x.Body, nil), u.top()
	if x.Op == "MAP" {
		return operand{typ: listOf(body.typ), eval: func(m *vm.Machine) vm.Value {
			items, mapped := list.eval(m), vm.ListOf(nil)
			m.SetLocal(result, mapped)
			c.Each(m, items, func(vm.Value) {
				all := append(mapped.Obj.Items, body.eval(m))
				if name == "" {
					mapped.Obj.Items = all // nothing has seen it yet
				} else {
					mapped = vm.ListOf(all)
					m.SetLocal(result, mapped)
				}
			})
			return mapped
		}}
	}
	if !calculable(body.typ) {
		return u.errorf(x.Body, "SUM needs numbers, but this is %s", describe(body.typ))
	}
	return operand{typ: body.typ, eval: func(m *vm.Machine) vm.Value {
		items := list.eval(m)
		m.SetLocal(result, vm.NumberOf(body.typ, 0))
		c.Each(m, items, func(vm.Value) {
			m.SetLocal(result, m.Arithmetic(c.Site, body.typ, m.Local(result), '+', body.eval(m), top))
		})
		return m.Local(result)
	}}
}

func (u *unit) let(x *syntax.Let) operand {
	value := u.exprFor(x.Value, wantArgument, nil)
	defer u.binding()()
	slot := u.push(x.Var, value.typ)
	body := u.expr(x.Body, nil)
	return operand{typ: body.typ, eval: func(m *vm.Machine) vm.Value {
		m.SetLocal(slot, value.eval(m))
		return body.eval(m)
	}}
}

func (u *unit) stabilize(x *syntax.Stabilize) operand {
	initial, site := u.expr(x.Initial, nil), u.site(x)
	defer u.binding()()
	previous, current := u.push("PREVIOUS", initial.typ), u.push("CURRENT", initial.typ)
	body := u.fitting(x.Body, initial.typ, "like its INITIAL_VALUE, the expression of STABILIZE")
	stop := u.fitting(x.Stop, booleanType, "STOP_CONDITION").eval
	return operand{typ: body.typ, eval: func(m *vm.Machine) vm.Value {
		v, seen := initial.eval(m), map[string]bool{}
		m.SetLocal(current, v)
		for range maxRounds {
			m.SetLocal(previous, v)
			v = body.eval(m)
			if m.SetLocal(current, v); stop(m).True() {
				return v
			}
			text := m.Fingerprint(site, v)
			if seen[text] {
				return vm.Value{}
			}
			seen[text] = true
		}
		m.Limit(site, "STABILIZE has not stopped within the limit of %d rounds", maxRounds)
		return v
	}}
}

func (u *unit) lambda(x *syntax.Lambda) operand {
	if len(x.Params) > 2 {
		return u.errorf(x, "a FUNCTION has one or two parameters, not %d", len(x.Params))
	}
	site, at := u.site(x), u.top()
	defer u.binding()()
	t := &dict.Type{Header: shapeType.Header, Kind: dict.FunctionType}
	for _, p := range x.Params {
		param := &dict.Param{Name: p.Name, Type: u.typeAt(p.Type)}
		if !calculable(param.Type) {
			u.errorf(p.Type, "the parameter of a FUNCTION must be a number, but this is %s", describe(param.Type))
		}
		t.Params = append(t.Params, param)
	}
	for _, p := range t.Params {
		u.push(p.Name, p.Type)
	}
	body := u.expr(x.Body, nil)
	if t.Result = doubleType; !calculable(body.typ) {
		return u.errorf(x.Body, "the value of a FUNCTION must be a number, but this is %s", describe(body.typ))
	}
	return operand{typ: t, eval: func(m *vm.Machine) vm.Value { return m.Lambda(site, body.eval, at, len(t.Params)) }}
}
