package check

import (
	"errors"
	"maps"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
	"laris/sim/laris/internal/syntax"
)

// A binding is one of the source, with its names in the grammar's order.
type binding struct {
	syntax.Span
	component *syntax.Name
	lsc       *syntax.Call
}

// components declares the bound components, and then the external ones.
func (c *checker) components(lscs []*syntax.LSC, system *syntax.System) []binding {
	isLSC := map[string]bool{}
	for _, lsc := range lscs {
		isLSC[lsc.Name.Name] = true
	}
	var bindings []binding
	for _, written := range system.Bindings {
		b := binding{written.Span, written.First, written.Second}
		if first, second := written.First, written.Second.Name; isSwapped(first.Name, second.Name, isLSC) {
			if isLSC[first.Name] {
				c.report.Departf(syntax.SwappedBinding, b.Pos, "the grammar names the component first: %s %s(...)", second.Name, first.Name)
			}
			b.component, b.lsc = second, &syntax.Call{Span: b.lsc.Span, Name: first, Args: b.lsc.Args}
		}
		bindings = append(bindings, b)
	}
	bindings = distinct(c, bindings, func(b binding) (string, sim.Pos) { return "component " + b.component.Name, b.component.Pos })
	for _, b := range bindings {
		c.declareConstant(b.component, c.ComponentType)
	}
	for _, name := range system.Components {
		if _, bound := c.ComponentType.Member(name.Name); bound {
			c.report.Add(sim.Warningf(name.Pos, "%s is listed as external, but it is bound, and so part of the system", name.Name).
				Citing(c.Constants[name.Name].Pos, "it is bound here"))
		}
	}
	c.declareSet(system.Components, c.ComponentType)
	return bindings
}

// isSwapped tells whether a binding names its LSC first. If it names none, the
// name that looks like a misspelt LSC gets the blame. A component is often named
// like its LSC but for the case of the first letter, so that does not count.
func isSwapped(first, second string, isLSC map[string]bool) bool {
	const worthSpelling = 100 // LSCs
	if isLSC[first] || isLSC[second] {
		return !isLSC[second]
	}
	if len(isLSC) > worthSpelling || spell.Nearest(second, maps.Keys(isLSC)) != "" {
		return false
	}
	return strings.HasPrefix(spell.Nearest(first, maps.Keys(isLSC)), first[:1])
}

func (c *checker) bind(b binding, classes map[string]*class) {
	component := &program.Component{Name: b.component.Name, Pos: b.component.Pos, Index: len(c.Components)}
	c.Components = append(c.Components, component)
	switch class := classes[b.lsc.Name.Name]; {
	case class == nil:
		c.unknown(b.lsc.Name, maps.Keys(classes), "unknown LSC %s", b.lsc.Name.Name)
		c.untyped(b.lsc)
	case class.paramsLost:
		c.untyped(b.lsc)
	default:
		component.LSC = class.LSC
		component.Args = c.values(c.arguments(b.lsc, "LSC", class.Params, class.Pos), component.Self())
	}
}

// values computes expressions that have no variables.
func (c *checker) values(args []*program.Expr, self data.Value) []data.Value {
	values := make([]data.Value, len(args))
	for i, arg := range args {
		if arg == nil {
			continue
		}
		var err error
		values[i], err = arg.Eval(func(*program.Expr) (data.Value, bool) { return self, true })
		if limit, ok := errors.AsType[*sim.LimitError](err); ok {
			c.report.Errorf(limit.Pos, "%s", limit.Message)
		} else if undefined, ok := errors.AsType[sim.Diagnostic](err); ok {
			c.report.Errorf(undefined.Pos, "this argument is undefined: %s", undefined.Message)
		}
	}
	return values
}

// Data checks and computes the data of a telegram that the environment sends to
// a flow. An array needs no type there, since the flow tells it.
func Data(p *program.Program, call *syntax.Call, flow *program.Body) ([]data.Value, sim.Diagnostics) {
	c := &checker{Program: p, report: &syntax.Report{}, outside: true}
	values := c.values(c.arguments(call, "telegram", flow.Params(), flow.Pos), data.Value{})
	return values, c.report.Diagnostics
}
