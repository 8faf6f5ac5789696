package compile

import (
	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// A Probe evaluates a part of an expression on its own, to show its value.
type Probe struct {
	Text     string
	Eval     vm.Expr
	Operator bool     // its value follows plainly from those of its parts
	Parts    []*Probe // its operands, except constants and those that use a bound name

	// UsesParams is set for a whole expression that reads a parameter.
	UsesParams bool

	Callee *dict.Function // if it is a call of a declared function
	Args   []vm.Expr
}

// Probe compiles an expression of a scope, which is nil for a test, with its parts.
func (c *Compiler) Probe(scope dict.Decl, code *dict.Code) *Probe {
	u := c.unit(scope, new(sim.Diagnostics))
	u.probing = true
	x := u.valueOf(code, vm.Any, "")
	whole := &Probe{Text: code.Line(), Eval: x.eval, Operator: true}
	if len(u.probes) == 1 {
		whole = u.probes[0]
	}
	whole.UsesParams = u.usesParams
	return whole
}

// A Call is one call of a procedure, with what it is given.
type Call struct {
	Procedure *dict.Procedure
	Self      vm.Place
	Args      []vm.Value // never nil
}

// A CallProbe finds the calls that an action would make, and makes none of them.
type CallProbe struct {
	Procedures []*dict.Procedure
	UsesParams bool
	Each       func(m *vm.Machine, visit func(Call))
}

// ProbeCalls compiles the procedure calls in an action of a scope.
func (c *Compiler) ProbeCalls(scope dict.Decl, code *dict.Code) *CallProbe {
	u, p := c.unit(scope, new(sim.Diagnostics)), &CallProbe{}
	u.code = code
	tree, _ := syntax.ParseStmt(code.Value, code.Dialect) // a model with an error is not opened
	p.Each = u.callsIn(tree, p)
	p.UsesParams = u.usesParams
	return p
}

func (u *unit) callsIn(s syntax.Stmt, p *CallProbe) func(*vm.Machine, func(Call)) {
	var parts []func(*vm.Machine, func(Call))
	switch s := s.(type) {
	case *syntax.Call:
		in := u.invocation(s)
		p.Procedures = append(p.Procedures, in.procedure)
		return func(m *vm.Machine, visit func(Call)) {
			call := Call{in.procedure, m.Instance(in.bind(m)), make([]vm.Value, len(in.args.order))}
			for i := range call.Args {
				call.Args[i] = m.Local(in.args.at + i)
			}
			visit(call)
		}
	case *syntax.Apply:
		list := u.collection(s.List, "APPLY")
		defer u.binding()()
		c := u.matcher(s, "X", list.typ, s.Cond)
		body := u.callsIn(s.Body, p)
		return func(m *vm.Machine, visit func(Call)) { c.Each(m, list.eval(m), func(vm.Value) { body(m, visit) }) }
	case *syntax.Sequence:
		for _, part := range s.Stmts {
			parts = append(parts, u.callsIn(part, p))
		}
	}
	return func(m *vm.Machine, visit func(Call)) {
		for _, part := range parts {
			part(m, visit)
		}
	}
}
