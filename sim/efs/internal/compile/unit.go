package compile

import (
	"errors"
	"fmt"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// A unit compiles the code of one declaration, test or typed line.
type unit struct {
	*Compiler
	scope    dict.Decl // nil outside the model
	findings *sim.Diagnostics
	code     *dict.Code // that is being compiled
	locals   []local    // by their slot
	nesting  int        // how many expressions and statements are open
	bound    int        // how many expressions that bind names are open

	// typed is set for what a person types, which may leave out the type before
	// a literal, and the decimal point of a double.
	typed bool

	// running is set for a test that is compiled to be run, and not to be checked.
	running bool

	probing    bool
	usesParams bool
	probes     []*Probe // of the operands of the expression being compiled
}

// A local is a parameter, a bound variable, or the slot of an argument, which has no name.
type local struct {
	name string
	typ  *dict.Type
}

// An operand is a compiled expression.
type operand struct {
	typ      *dict.Type
	eval     vm.Expr
	constant bool
	target   func(*vm.Machine) vm.Target // if it can be written

	side   vm.Side    // its Locals, if it is a local or a call
	bounds []vm.Bound // if it is a comparison or a conjunction

	callee *dict.Function // with args, if it calls a declared function
	args   []vm.Expr
}

func (x operand) conjuncts() []vm.Bound {
	if x.bounds == nil {
		return []vm.Bound{{Holds: x.eval}}
	}
	return x.bounds
}

func (x operand) asSide() vm.Side {
	x.side.Value = x.eval
	return x.side
}

func constant(t *dict.Type, v vm.Value) operand {
	return operand{typ: t, constant: true, eval: func(*vm.Machine) vm.Value { return v }}
}

// unit returns a unit in a scope, with the parameters of the routine that it is in.
func (c *Compiler) unit(scope dict.Decl, findings *sim.Diagnostics) *unit {
	u := &unit{Compiler: c, scope: scope, findings: findings}
	for _, p := range ParamsAt(scope) {
		u.push(p.Name, p.Type)
	}
	return u
}

// ParamsAt returns the parameters that the code of a declaration can use.
func ParamsAt(d dict.Decl) []*dict.Param {
	switch d := d.(type) {
	case *dict.Function:
		return d.Type.Params
	case *dict.Procedure:
		return d.Params
	case *dict.Rule, *dict.Condition:
		return ParamsAt(d.Head().Parent)
	default:
		return nil
	}
}

func (u *unit) top() int { return len(u.locals) }

func (u *unit) push(name string, t *dict.Type) int {
	u.locals = append(u.locals, local{name, t})
	return u.top() - 1
}

// binding opens an expression that binds names. The result closes it.
func (u *unit) binding() (closed func()) {
	top := u.top()
	u.bound++
	return func() { u.locals, u.bound = u.locals[:top], u.bound-1 }
}

type node interface{ Extent() syntax.Span }

func (u *unit) site(at node) *vm.Site {
	return &vm.Site{Code: u.code, Offset: at.Extent().Start, Nesting: u.nesting}
}

func (u *unit) text(at node) string {
	return syntax.OneLine(u.code.Value[at.Extent().Start:at.Extent().End])
}

func (u *unit) old() bool { return u.code.Dialect == syntax.Dialect2013 }

// lenient tells whether a fault whose effect is well defined is only a warning,
// such as an integer in place of a double.
func (u *unit) lenient() bool { return u.old() || u.running }

func (u *unit) report(severity sim.Severity, at node, format string, args ...any) {
	finding := (&vm.Fault{Site: u.site(at), Message: fmt.Sprintf(format, args...)}).Diagnostic()
	finding.Severity = severity
	u.reported.Add(1)
	u.findings.Add(finding)
}

// errorf reports an error, and returns an operand that causes no further one.
func (u *unit) errorf(at node, format string, args ...any) operand {
	u.report(sim.Error, at, format, args...)
	return u.failing(at, fmt.Sprintf(format, args...))
}

func (u *unit) failing(at node, message string) operand {
	site := u.site(at)
	return operand{
		typ:    invalid,
		eval:   func(m *vm.Machine) vm.Value { m.Fail(site, "%s", message); return vm.Value{} },
		target: func(m *vm.Machine) vm.Target { m.Fail(site, "%s", message); return vm.Target{} },
	}
}

// tolerate reports what real files do and should not.
func (u *unit) tolerate(at node, format string, args ...any) {
	if u.strict {
		u.report(sim.Error, at, format, args...)
	} else {
		u.report(sim.Warning, at, format, args...)
	}
}

func (u *unit) syntaxError(err error) operand {
	fault, _ := errors.AsType[*syntax.Error](err)
	return u.errorf(syntax.Span{Start: fault.Offset}, "%s", fault.Message)
}

// valueOf compiles an expression that must fit a type.
func (u *unit) valueOf(code *dict.Code, want *dict.Type, what string) operand {
	u.code = code
	tree, err := syntax.ParseExpr(code.Value, code.Dialect)
	if err != nil {
		return u.syntaxError(err)
	}
	return u.fitting(tree, want, what)
}

func (u *unit) condition(code *dict.Code) operand {
	return u.valueOf(code, booleanType, "a condition")
}

func (u *unit) action(code *dict.Code) vm.Stmt {
	u.code = code
	tree, err := syntax.ParseStmt(code.Value, code.Dialect)
	if err != nil {
		return discard(u.syntaxError(err))
	}
	return u.stmt(tree)
}

func discard(x operand) vm.Stmt { return func(m *vm.Machine) { x.eval(m) } }

// fitting compiles an expression that must fit a type.
func (u *unit) fitting(x syntax.Expr, want *dict.Type, what string) operand {
	result := u.expr(x, want)
	u.checkFit(x, result.typ, want, what)
	return result
}

func (u *unit) checkFit(at node, have, want *dict.Type, what string) {
	switch {
	case fits(have, want):
	case u.lenient() && have.Numeric() && want.Numeric():
		u.tolerate(at, "%s must be %s, but this is %s, and is not converted", what, describe(want), describe(have))
	default:
		u.errorf(at, "%s must be %s, but this is %s", what, describe(want), describe(have))
	}
}
