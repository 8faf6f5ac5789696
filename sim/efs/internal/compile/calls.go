package compile

import (
	"slices"
	"strings"

	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
	"laris/sim/internal/spell"
)

// Arguments are the compiled arguments of a call.
type arguments struct {
	at       int       // the slot of the first parameter
	operands []operand // by parameter
	order    []int     // of evaluation: positional ones, then named ones
	locals   []int     // those that are passed as they are
}

func (a *arguments) bind(m *vm.Machine) {
	for _, i := range a.order {
		m.SetLocal(a.at+i, a.operands[i].eval(m))
	}
}

func (a *arguments) evals() []vm.Expr {
	evals := make([]vm.Expr, len(a.operands))
	for i, x := range a.operands {
		evals[i] = x.eval
	}
	return evals
}

// arguments compiles those of a call. A parameter without a type takes any
// number or function.
func (u *unit) arguments(call *syntax.Call, name string, params []*dict.Param) (*arguments, bool) {
	a := &arguments{at: u.top(), operands: make([]operand, len(params))}
	trees, ok := u.matchArguments(a, call, name, params)
	for range params {
		u.push("", vm.Any)
	}
	for _, i := range a.order {
		x := u.argument(trees[i], name, params[i])
		if a.operands[i] = x; !x.side.Called {
			a.locals = append(a.locals, x.side.Locals...)
		}
	}
	u.locals = u.locals[:a.at]
	return a, ok
}

func (u *unit) matchArguments(a *arguments, call *syntax.Call, name string, params []*dict.Param) ([]syntax.Expr, bool) {
	trees := make([]syntax.Expr, len(params))
	names := make([]string, len(params))
	for i, p := range params {
		names[i] = p.Name
	}
	for _, named := range []bool{false, true} {
		for _, arg := range call.Args {
			if named != (arg.Name.Name != "") {
				continue
			}
			i := len(a.order)
			if named {
				i = slices.Index(names, arg.Name.Name)
			}
			switch {
			case i < 0:
				u.errorf(arg.Name, "%s has no parameter %s%s", name, arg.Name.Name, spell.Hint(arg.Name.Name, slices.Values(names)))
			case i == len(params):
				u.errorf(arg.Value, "too many arguments for %s(%s)", name, strings.Join(names, ", "))
			case trees[i] != nil:
				u.errorf(arg.Name, "the parameter %s of %s is given twice", names[i], name)
			default:
				trees[i], a.order = arg.Value, append(a.order, i)
				continue
			}
			return trees, false
		}
	}
	if missing := slices.Index(trees, nil); missing >= 0 {
		u.errorf(call, "this call of %s lacks its argument %s", name, names[missing])
		return trees, false
	}
	return trees, true
}

func (u *unit) argument(tree syntax.Expr, callee string, p *dict.Param) operand {
	x := u.exprFor(tree, wantArgument, p.Type)
	switch {
	case p.Type == nil && !calculable(x.typ):
		u.errorf(tree, "the argument %s of %s must be a number or a function of numbers, but this is %s", p.Name, callee, describe(x.typ))
	case p.Type == nil, x.typ == shapeType && p.Type.Numeric():
	case !fits(x.typ, p.Type):
		u.checkFit(tree, x.typ, p.Type, "the argument "+p.Name+" of "+callee)
	case p.Type.Kind == dict.MachineType:
		state := x.eval
		x.eval = func(m *vm.Machine) vm.Value { return m.Leaf(state(m)) }
	}
	return x
}

func (u *unit) call(call *syntax.Call) operand {
	path, named := call.Callee.(*syntax.Path)
	if !named {
		return u.callValue(call, u.exprFor(call.Callee, wantArgument, nil))
	}
	n, ok := u.meaningOf(path, wantCallee)
	switch {
	case !ok:
		return u.failing(call, "this has an error")
	case n.function != nil:
		return u.callPredefined(call, u.text(path), n.function)
	}
	switch d := n.decl.(type) {
	case *dict.Function:
		return u.callFunction(call, d)
	case *dict.Type:
		return u.cast(call, d)
	case *dict.Procedure:
		return u.errorf(call, "%s is a procedure, so it has no value", d.FullName)
	default:
		return u.callValue(call, u.access(path, n))
	}
}

func (u *unit) callFunction(call *syntax.Call, d *dict.Function) operand {
	args, ok := u.arguments(call, d.Name, d.Type.Params)
	if !ok {
		return u.failing(call, "this has an error")
	}
	site, f := u.site(call), u.Program.Plans[d.ID].Function
	x := operand{typ: d.Type.Result, side: vm.Side{Locals: args.locals, Called: true}, eval: func(m *vm.Machine) vm.Value {
		args.bind(m)
		return m.Call(site, f, args.at)
	}}
	if u.probing {
		x.callee, x.args = d, args.evals()
	}
	return x
}

func (u *unit) callValue(call *syntax.Call, callee operand) operand {
	t := callee.typ
	switch {
	case t.Kind == dict.AnyType, t.Numeric() && u.old():
		t = shapeType
	case t.Kind != dict.FunctionType:
		return u.errorf(call, "only a function can be called, but this is %s", describe(t))
	}
	params := t.Params
	if params == nil {
		params = []*dict.Param{{Name: "X"}, {Name: "Y"}}[:max(min(len(call.Args), 2), 1)]
	}
	args, ok := u.arguments(call, "this function", params)
	if !ok {
		return u.failing(call, "this has an error")
	}
	site := u.site(call)
	return operand{typ: t.Result, side: vm.Side{Locals: args.locals, Called: true}, eval: func(m *vm.Machine) vm.Value {
		f := callee.eval(m)
		args.bind(m)
		return m.Apply(site, f, args.at, len(params))
	}}
}

func (u *unit) cast(call *syntax.Call, t *dict.Type) operand {
	if !t.Numeric() {
		return u.errorf(call, "there is no cast to %s; only ranges, Integer and Double have one", t.FullName)
	}
	args, ok := u.arguments(call, t.Name, []*dict.Param{{Name: "Value"}})
	if !ok {
		return u.failing(call, "this has an error")
	}
	site, x := u.site(call), args.operands[0]
	result := operand{typ: t, side: x.side, eval: func(m *vm.Machine) vm.Value { return m.Cast(site, t, x.eval(m)) }}
	if x.typ.Kind == dict.FunctionType && x.typ != shapeType {
		result.typ = x.typ
	}
	return result
}

func (u *unit) callPredefined(call *syntax.Call, name string, f *predefined) operand {
	params := f.params
	if f.oldParams != nil && u.old() && len(call.Args) == len(f.oldParams) {
		params = f.oldParams
	}
	args, ok := u.arguments(call, name, params)
	if !ok {
		return u.failing(call, "this has an error")
	}
	t, body := f.result, f.body
	if f.bind != nil {
		t, body = f.bind(u, call, args.operands)
	}
	in := vm.Invocation{Site: u.site(call), At: args.at, Top: args.at + len(params)}
	return operand{typ: t, eval: func(m *vm.Machine) vm.Value {
		args.bind(m)
		return body(m, in)
	}}
}
