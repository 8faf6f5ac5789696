package compile

import (
	"laris/sim"
	"laris/sim/efs/internal/dict"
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
