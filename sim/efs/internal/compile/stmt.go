package compile

import (
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

func (u *unit) stmt(s syntax.Stmt) vm.Stmt {
	switch s := s.(type) {
	case *syntax.Assign:
		return u.assign(s)
	case *syntax.Call:
		return u.perform(s)
	case *syntax.Apply:
		return u.apply(s)
	case *syntax.Insert:
		return u.insert(s, false)
	case *syntax.Remove:
		list := u.writable(s.List, u.collection(s.List, "REMOVE"))
		defer u.binding()()
		c := u.matcher(s, "X", list.typ, s.Cond)
		return func(m *vm.Machine) { m.Remove(c, s.Which, list.target(m)) }
	case *syntax.Replace:
		list := u.writable(s.List, u.collection(s.List, "REPLACE"))
		defer u.binding()()
		c := u.matcher(s, "X", list.typ, s.Cond)
		value := u.fitting(s.Value, itemOf(list.typ), "the new item").eval
		return func(m *vm.Machine) { m.Replace(c, list.target(m), value) }
	default:
		return u.sequence(s.(*syntax.Sequence))
	}
}

func (u *unit) sequence(s *syntax.Sequence) vm.Stmt {
	stmts := make([]vm.Stmt, len(s.Stmts))
	for i, tree := range s.Stmts {
		stmts[i] = u.stmt(tree)
	}
	return func(m *vm.Machine) {
		for _, stmt := range stmts {
			stmt(m)
		}
	}
}

func (u *unit) writable(tree syntax.Expr, x operand) operand {
	if x.target == nil {
		return u.errorf(tree, "only a variable or a field can be written, and %s is neither", u.text(tree))
	}
	return x
}

func (u *unit) assign(s *syntax.Assign) vm.Stmt {
	if call, ok := s.Target.(*syntax.Call); ok && u.old() && u.text(call.Callee) == "Allocate" && len(call.Args) == 1 {
		return u.insert(&syntax.Insert{Span: s.Span, Value: s.Value, List: call.Args[0].Value}, true)
	}
	to := u.writable(s.Target, u.expr(s.Target, nil))
	value := u.expr(s.Value, to.typ)
	if value.typ != shapeType || !to.typ.Numeric() {
		u.checkFit(s.Value, value.typ, to.typ, "a value for "+u.text(s.Target))
	}
	site, target, eval := u.site(s), to.target, value.eval
	return func(m *vm.Machine) { m.Assign(site, target(m), eval(m)) }
}

// An invocation is a compiled call of a procedure.
type invocation struct {
	procedure *dict.Procedure
	instance  vm.Expr // nil for that of the caller
	args      *arguments
}

// invocation returns nil, after a finding, if the call has an error.
func (u *unit) invocation(call *syntax.Call) *invocation {
	path, named := call.Callee.(*syntax.Path)
	if !named {
		u.errorf(call, "only a procedure can be called as a statement")
		return nil
	}
	n, ok := u.meaningOf(path, wantCallee)
	if !ok {
		return nil
	}
	in := &invocation{}
	if in.procedure, ok = n.decl.(*dict.Procedure); !ok {
		u.errorf(call, "%s is no procedure, so its result would be lost", u.text(path))
		return nil
	}
	if n.origin != noOrigin {
		in.instance = u.access(path, n).eval
	}
	if in.args, ok = u.arguments(call, in.procedure.Name, in.procedure.Params); !ok {
		return nil
	}
	return in
}

// bind evaluates the instance, which it returns, and then the arguments.
func (in *invocation) bind(m *vm.Machine) (self *vm.Value) {
	if in.instance != nil {
		self = new(in.instance(m))
	}
	in.args.bind(m)
	return self
}

func (u *unit) perform(call *syntax.Call) vm.Stmt {
	in := u.invocation(call)
	if in == nil {
		return discard(u.failing(call, "this has an error"))
	}
	site, plan := u.site(call), &u.Program.Plans[in.procedure.ID]
	return func(m *vm.Machine) { m.Perform(site, plan.Rules, in.bind(m), in.args.at, len(in.args.order)) }
}

func (u *unit) apply(s *syntax.Apply) vm.Stmt {
	list := u.collection(s.List, "APPLY")
	if list.target == nil && !u.old() {
		const message = "the list of APPLY must be a variable, a field or a parameter"
		if u.typed {
			u.errorf(s.List, message)
		} else {
			u.tolerate(s.List, message+", so this fails whenever it runs")
		}
		list.eval = u.failing(s.List, message).eval
	}
	defer u.binding()()
	c := u.matcher(s, "X", list.typ, s.Cond)
	u.nesting++
	body := u.stmt(s.Body)
	u.nesting--
	return func(m *vm.Machine) { c.Each(m, m.Share(list.eval(m)), func(vm.Value) { body(m) }) }
}

// insert compiles INSERT, or an assignment to the item that Allocate makes.
func (u *unit) insert(s *syntax.Insert, allocates bool) vm.Stmt {
	word := "INSERT"
	if allocates {
		word = "Allocate"
	}
	list := u.writable(s.List, u.collection(s.List, word))
	if allocates {
		u.allocatable(s.List, list)
	}
	in := &vm.Insertion{Site: u.site(s), Type: list.typ, Locals: u.top(), Repeats: allocates}
	in.Value = u.fitting(s.Value, itemOf(list.typ), "the new item").eval
	if s.WhenFull != nil {
		in.WhenFull = u.fitting(s.WhenFull, itemOf(list.typ), "the item to replace").eval
	}
	return func(m *vm.Machine) { m.Insert(in, list.target(m)) }
}
