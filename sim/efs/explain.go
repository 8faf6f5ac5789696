package efs

import (
	"context"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/compile"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
	"laris/sim/internal/wording"
)

// An explainer shows the values in the expressions of one scope. It changes no state.
type explainer struct {
	system *system
	heap   vm.Heap
	scope  dict.Decl // nil for a test
	self   vm.Place
	args   []vm.Value // nil if they are not known
}

func (v *view) at(scope dict.Decl, self vm.Place, args []vm.Value) explainer {
	return explainer{v.system, v.heap, scope, self, args}
}

func (e explainer) probe(code *dict.Code) *compile.Probe {
	p, known := e.system.probes.Load(code)
	if !known {
		p, _ = e.system.probes.LoadOrStore(code, e.system.compiler.Probe(e.scope, code))
	}
	return p.(*compile.Probe)
}

func (e explainer) lacksArguments(p *compile.Probe) bool { return p.UsesParams && e.args == nil }

// evaluate returns the values of expressions, and the heap that they belong to.
func (e explainer) evaluate(exprs ...vm.Expr) (values []vm.Value, heap vm.Heap, err error) {
	heap, err = e.system.run(context.Background(), e.heap, nil, func(m *vm.Machine) {
		m.Bind(e.self, e.args)
		for _, expr := range exprs {
			values = append(values, expr(m))
		}
	})
	return values, heap, err
}

func (e explainer) value(p *compile.Probe) sim.Value {
	values, heap, err := e.evaluate(p.Eval)
	if finding, ok := err.(sim.Diagnostic); ok { //nolint:errorlint // a machine never wraps it
		return sim.Opaque("error in " + finding.Message)
	} else if err != nil {
		return sim.Opaque(err.Error())
	}
	return heap.Export(values[0])
}

// operands returns the names and calls in an expression, each once.
func operands(p *compile.Probe) (found []*compile.Probe) {
	for _, part := range p.Parts {
		inner := []*compile.Probe{part}
		if part.Operator {
			inner = operands(part)
		}
		for _, operand := range inner {
			if !slices.ContainsFunc(found, func(known *compile.Probe) bool { return known.Text == operand.Text }) {
				found = append(found, operand)
			}
		}
	}
	return found
}

// seen returns "operand = value" for the operands of an expression, and for
// the arguments of its calls down to a depth.
func (e explainer) seen(p *compile.Probe, depth int) (lines []string) {
	const longest = 300
	for _, operand := range operands(p) {
		value := e.value(operand)
		text := value.String()
		if value.Kind() == sim.KindText {
			text = "'" + text + "'"
		}
		text = wording.Abridged(text, longest)
		if lines = append(lines, operand.Text+" = "+text); depth > 1 && value.Kind() == sim.KindBool {
			lines = append(lines, e.seen(operand, depth-1)...)
		}
	}
	return lines
}

// seenText returns the values of an expression's operands, to follow its text.
func (e explainer) seenText(p *compile.Probe) string {
	lines := e.seen(p, 1)
	if value := e.value(p); value.Kind() != sim.KindBool {
		lines = slices.Insert(lines, 0, value.String())
	}
	if lines == nil {
		return ""
	}
	return ": " + strings.Join(lines, ", ")
}

// lack tells of a precondition that is false.
func (e explainer) lack(p *compile.Probe) string { return "needs " + p.Text + e.seenText(p) }

// parts lists the operands of an expression and, for a call, the cases of its function.
func (e explainer) parts(p *compile.Probe) sim.Nodes {
	list := nodes(operands(p), func(operand *compile.Probe) sim.Node {
		return sim.Node{Kind: sim.FieldNode, Name: operand.Text, Value: e.value(operand), Children: e.parts(operand)}
	})
	if p.Callee == nil {
		return list
	}
	args, heap, err := e.evaluate(p.Args...)
	if err != nil {
		return list
	}
	callee := explainer{e.system, heap, p.Callee, vm.Nowhere, append([]vm.Value{}, args...)}
	return concat(list, callee.cases(p.Callee), citations(p.Callee))
}

func (e explainer) precondition(code *dict.Code) sim.Node {
	p := e.probe(code)
	n := sim.Node{Kind: sim.RuleNode, Name: "if " + p.Text, Class: "precondition", Pos: code.Pos, Status: undecided}
	if !e.lacksArguments(p) {
		if n.Status = "false"; e.value(p).Bool() {
			n.Status = "true"
		}
		n.Detail, n.Children = strings.TrimPrefix(e.seenText(p), ": "), e.parts(p)
	}
	return n
}

// cases lists those of a function, whose arguments e has.
func (e explainer) cases(f *dict.Function) sim.Nodes {
	broken := func(c dict.Case) int {
		return slices.IndexFunc(c.Preconditions, func(code *dict.Code) bool { return !e.value(e.probe(code)).Bool() })
	}
	return sim.Nodes{Len: len(f.Cases), At: func(i int) sim.Node {
		c := f.Cases[i]
		n := sim.Node{Kind: sim.RuleNode, Name: "case " + c.Name, Class: f.Name, Pos: c.Pos, Status: idle, Children: nodes(c.Preconditions, e.precondition)}
		if slices.ContainsFunc(f.Cases[:i], func(earlier dict.Case) bool { return broken(earlier) < 0 }) {
			n.Detail = "an earlier case holds"
		} else if at := broken(c); at >= 0 {
			n.Detail = e.lack(e.probe(c.Preconditions[at]))
		} else {
			p := e.probe(c.Value)
			result := sim.Node{Kind: sim.FieldNode, Name: p.Text, Class: "result", Pos: c.Value.Pos, Value: e.value(p), Children: e.parts(p)}
			n.Status, n.Detail, n.Children = "taken", "gives "+result.Value.String(), concat(n.Children, sim.NodesOf(result))
		}
		return n
	}}
}

func (m *model) inTest(heap vm.Heap) explainer {
	return explainer{system: m.system, heap: heap, self: vm.Nowhere}
}

// failure returns the finding for an expectation, with the values that it saw.
func (m *model) failure(index int, heap vm.Heap, cause string) sim.Diagnostic {
	const depth = 2
	code, e := m.test.Expectations[index].Code, m.inTest(heap)
	finding := sim.Errorf(code.Pos, "%s: the expectation %s %s", code.Owner, code.Line(), cause)
	p := e.probe(code)
	if value := e.value(p); value.Kind() == sim.KindBool && value.Bool() {
		finding = finding.Citing(sim.Pos{}, "it was True by then, but not at a check that counts")
	} else if !p.Operator || value.Kind() != sim.KindBool {
		finding = finding.Citing(sim.Pos{}, "it was "+value.String())
	}
	for _, line := range e.seen(p, depth) {
		finding = finding.Citing(sim.Pos{}, line)
	}
	return finding
}
