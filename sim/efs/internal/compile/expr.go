package compile

import (
	"slices"

	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// expr compiles an expression. The expected type, which may be nil, only helps
// to read what is typed in short.
func (u *unit) expr(x syntax.Expr, expected *dict.Type) operand {
	return u.exprFor(x, wantValue, expected)
}

func (u *unit) exprFor(x syntax.Expr, w want, expected *dict.Type) operand {
	x = syntax.Bare(x)
	u.nesting++
	defer func() { u.nesting-- }()
	if !u.probing || u.bound > 0 {
		return u.dispatch(x, w, expected)
	}
	siblings := u.probes
	u.probes = nil
	result := u.dispatch(x, w, expected)
	if !result.constant {
		siblings = append(siblings, &Probe{Text: u.text(x), Eval: result.eval, Parts: u.probes, Callee: result.callee, Args: result.args, Operator: isOperator(x)})
	}
	u.probes = siblings
	return result
}

func (u *unit) dispatch(x syntax.Expr, w want, expected *dict.Type) operand {
	switch x := x.(type) {
	case *syntax.Number:
		if x.Double || u.typed && expected != nil && expected.Precise {
			return constant(doubleType, vm.DoubleOf(x.Value))
		}
		return constant(integerType, vm.NumberOf(integerType, x.Value))
	case *syntax.String:
		return constant(stringType, vm.StringOf(x.Value))
	case *syntax.Path:
		return u.path(x, w, expected)
	case *syntax.Unary:
		return u.unary(x, expected)
	case *syntax.Binary:
		return u.binary(x, expected)
	case *syntax.Call:
		return u.call(x)
	case *syntax.List:
		return u.list(x, expected)
	case *syntax.Record:
		return u.record(x)
	case *syntax.Loop:
		return u.loop(x)
	case *syntax.Let:
		return u.let(x)
	case *syntax.Stabilize:
		return u.stabilize(x)
	default:
		return u.lambda(x.(*syntax.Lambda))
	}
}

// meaningOf resolves a path, after compiling the expression that it starts from.
func (u *unit) meaningOf(path *syntax.Path, w want) (meaning, bool) {
	if path.Base == nil {
		return u.resolve(path, w, nil)
	}
	base := u.expr(path.Base, nil)
	return u.resolve(path, w, &base)
}

func (u *unit) path(path *syntax.Path, w want, expected *dict.Type) operand {
	if d := u.bareLiteral(path, expected); d != nil {
		return u.valueFor(path, member(meaning{}, d))
	}
	n, ok := u.meaningOf(path, w)
	if !ok {
		return u.failing(path, "this has an error")
	}
	return u.valueFor(path, n)
}

// bareLiteral returns the value of the expected type that a name without its
// type stands for: a state in 2013, and any literal that a person types.
func (u *unit) bareLiteral(path *syntax.Path, expected *dict.Type) dict.Decl {
	if expected == nil || path.Base != nil || !u.typed && (!u.old() || expected.Kind != dict.MachineType) {
		return nil
	}
	fitting := func(n meaning) bool { return n.typ == nil || fits(n.typ, expected) }
	if slices.ContainsFunc(u.candidates(path, wantValue, nil), fitting) {
		return nil
	}
	name := u.text(path)
	if literal := expected.Literal(name); literal != nil && u.typed {
		return literal
	}
	if expected.Kind != dict.MachineType {
		return nil
	}
	if state := expected.Top.Find(name); state != nil && state.Path() == name {
		return state
	}
	if nested := nestedMembers(expected.Top.Substates, name); len(nested) == 1 {
		return nested[0]
	}
	return nil
}

// nestedMembers returns what has a name in some states or enumerations, or in those inside them.
func nestedMembers[D dict.Decl](holders []D, name string) (found []dict.Decl) {
	for open := slices.Clone(holders); len(open) > 0; open = open[1:] {
		members := open[0].Head().Members
		found = append(found, members[name]...)
		for _, decls := range members {
			for _, d := range decls {
				if inner, ok := d.(D); ok {
					open = append(open, inner)
				}
			}
		}
	}
	return found
}

func (u *unit) valueFor(at node, n meaning) operand {
	switch d := n.decl.(type) {
	case *dict.Literal, *dict.State, *dict.Function:
		return constant(n.typ, u.Program.ValueOf(d))
	case *dict.Procedure:
		return u.access(at, member(n, d.Members[dict.CurrentState][0]))
	}
	return u.access(at, n)
}

// access compiles the way to a variable, a field or a local.
func (u *unit) access(at node, n meaning) operand {
	site := u.site(at)
	x := u.start(at, n)
	for _, f := range n.fields {
		outer := x.eval
		x = operand{
			typ:    f.Type,
			eval:   func(m *vm.Machine) vm.Value { return m.Field(site, outer(m), f) },
			target: func(m *vm.Machine) vm.Target { return m.FieldTarget(site, outer(m), f) },
		}
	}
	return x
}

func (u *unit) start(at node, n meaning) operand {
	switch n.origin {
	case fromLocal:
		slot := n.local
		u.usesParams = u.usesParams || slot < len(ParamsAt(u.scope))
		return operand{
			typ: n.typ, side: vm.Side{Locals: []int{slot}},
			eval:   func(m *vm.Machine) vm.Value { return m.Local(slot) },
			target: func(*vm.Machine) vm.Target { return vm.Target{Place: vm.Nowhere, Local: slot} },
		}
	case fromVariable:
		place, top := vm.PlaceOf(n.variable), u.top()
		return operand{
			typ:    n.typ,
			eval:   func(m *vm.Machine) vm.Value { return m.Variable(place, top) },
			target: func(*vm.Machine) vm.Target { return vm.Target{Place: place} },
		}
	case fromBase:
		return *n.base
	}
	site, first := u.site(at), n.fields[0]
	if _, structure := u.owners(); structure == nil || !structure.Implements(first.Of) {
		const message = "%s is a field of the type %s, not of a variable"
		if u.lenient() {
			u.tolerate(at, message+", so this fails whenever it runs", first.Name, first.Of.FullName)
		} else {
			u.errorf(at, message, first.Name, first.Of.FullName)
		}
	}
	return operand{eval: func(m *vm.Machine) vm.Value { return m.Holder(site, first) }}
}

func (u *unit) list(x *syntax.List, expected *dict.Type) operand {
	if len(x.Items) == 0 {
		return constant(listOf(vm.Any), vm.ListOf(nil))
	}
	if expected != nil && expected.Kind == dict.CollectionType {
		expected = expected.Item
	}
	item, fixed := vm.Any, true
	items := make([]vm.Expr, len(x.Items))
	for i, tree := range x.Items {
		next := u.expr(tree, expected)
		items[i], fixed = next.eval, fixed && next.constant
		switch {
		case expected != nil && expected.Abstract && next.typ.Implements(expected) && (i == 0 || item == expected):
			item = expected
		case item.Kind == dict.AnyType:
			item = next.typ
		default:
			u.checkFit(tree, next.typ, item, "like the items before it, an item")
		}
	}
	eval := func(m *vm.Machine) vm.Value {
		values := make([]vm.Value, 0, len(items))
		for _, item := range items {
			if v := item(m); v.Kind != vm.Empty {
				values = append(values, v)
			}
		}
		return vm.ListOf(values)
	}
	if fixed {
		return constant(listOf(item), eval(nil))
	}
	return operand{typ: listOf(item), eval: eval}
}

func (u *unit) record(x *syntax.Record) operand {
	t := u.typeAt(x.Type)
	if t.Kind != dict.StructureType {
		if t == invalid {
			return u.failing(x, "this has an error")
		}
		return u.errorf(x, "%s is no structure", t.FullName)
	}
	type setting struct {
		index int
		value vm.Expr
	}
	var settings []setting
	given := map[*dict.Field]bool{}
	for _, arg := range x.Fields {
		f := t.Field(arg.Name.Name)
		if f == nil {
			u.errorf(arg.Name, "%s has no field %s%s", t.FullName, arg.Name.Name, u.hint(arg.Name.Name, t))
			continue
		}
		if given[f] {
			u.tolerate(arg.Name, "the field %s is given twice; the last one counts", f.Name)
		}
		given[f] = true
		settings = append(settings, setting{f.Index, u.fitting(arg.Value, f.Type, "the field "+f.Name).eval})
	}
	site, defaults := u.site(x), u.defaultOf(t, u.site(x))
	return operand{typ: t, eval: func(m *vm.Machine) vm.Value {
		fields := slices.Clone(defaults(m).Obj.Items)
		m.Spend(site, len(fields))
		for _, s := range settings {
			fields[s.index] = s.value(m)
		}
		return vm.RecordOf(t, fields)
	}}
}
