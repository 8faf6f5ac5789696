package machine

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/notation"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// A clause is a part of a guard, with the values of its bound names.
type clause struct {
	expr *spec.Expr
	env  *ground.Env

	// params are those of the function that it stands in. They keep their names.
	params []*spec.Binder
}

// beside returns clauses that stand in the same place as c.
func (c clause) beside(exprs ...*spec.Expr) []clause {
	clauses := make([]clause, len(exprs))
	for i, e := range exprs {
		clauses[i] = clause{e, c.env, c.params}
	}
	return clauses
}

func (c *choice) conjuncts() []clause {
	if c.command.Guard == nil {
		return nil
	}
	return clause{env: (*ground.Env)(nil).WithValues(c.command.Binders, c.values)}.beside(c.command.Guard.Conjuncts()...)
}

// A verdict is what a clause comes to in a state.
type verdict struct {
	text   string
	result term.Term // a value, Undefined, or a term over the next state
	values string    // of the variables that it reads
	parts  []clause  // that explain it further
}

func (m *Model) judge(c clause, codes []uint32) verdict {
	var v verdict
	err := m.system.Do(func() {
		v.text = notation.Show(m.system.World, c.expr, c.env.WithHoles(c.params...))
		open := m.system.Reduce(c.expr, c.env)
		v.result, v.values = m.system.Evaluate(open, codes), m.showReads(c, open, codes)
		v.parts = m.partsOf(c, v.result, codes)
	})
	if err != nil {
		v.result = term.Undefinedf(c.expr, "%s", ground.Finding(err).Message)
	}
	return v
}

func (m *Model) showReads(c clause, t term.Term, codes []uint32) string {
	const most = 8
	var shown []string
	for _, param := range c.params {
		if value := c.env.Of(param); value.IsConst() && c.expr.Uses(param) {
			shown = append(shown, param.Name+" = "+m.system.Show(value.Value, param.Type))
		}
	}
	for i, member := range m.members(m.system.ReadsIn(t, codes)...) {
		if i == most {
			shown = append(shown, "...")
			break
		}
		shown = append(shown, member.Path+" = "+m.memberValue(member, codes).String())
	}
	return strings.Join(shown, ", ")
}

// partsOf looks into a junction, a call, or the case that decides a quantifier.
func (m *Model) partsOf(c clause, result term.Term, codes []uint32) []clause {
	evaluate := func(e *spec.Expr, env *ground.Env) term.Term {
		return m.system.Evaluate(m.system.Reduce(e, env), codes)
	}
	switch e := c.expr; {
	case e.Is(syntax.And):
		return c.beside(e.Conjuncts()...)
	case e.Is(syntax.Or):
		return c.beside(e.Disjuncts()...)
	case e.Is(syntax.Implies):
		return c.beside(e.Args...)
	case e.Is(syntax.Not):
		return m.partsOf(c.beside(e.Args[0])[0], term.Negate(result), codes)
	case e.Form == spec.Call && e.Args[0].Form == spec.Named && e.Args[0].Decl.Role == spec.Function:
		function := e.Args[0].Decl
		var env *ground.Env
		for i, param := range function.Params {
			env = env.With(param, evaluate(e.Args[i+1], c.env))
		}
		return clause{env: env, params: function.Params}.beside(function.Value.Conjuncts()...)
	case e.Form == spec.Quantified && (e.Op == syntax.All && result == term.False || e.Op == syntax.Exists && result == term.True):
		for inner := range m.system.Bindings(e.Binders, c.env) {
			if evaluate(e.Args[0], inner) == result {
				return []clause{{e.Args[0], c.env.WithValues(e.Binders, inner.Values(e.Binders)), c.params}}
			}
		}
	}
	return nil
}

func (m *Model) clauseNodes(clauses []clause, codes []uint32) sim.Nodes {
	return sim.Nodes{Len: len(clauses), At: func(i int) sim.Node {
		v := m.judge(clauses[i], codes)
		node := sim.Node{Kind: sim.TextNode, Name: v.text, Pos: clauses[i].expr.Pos, Detail: v.values, Children: m.clauseNodes(v.parts, codes)}
		switch {
		case v.result == term.True:
			node.Status = "true"
		case v.result == term.False:
			node.Status, node.Alarm = "false", true
		case v.result.Op() == term.Undefined:
			node.Status, node.Detail, node.Alarm = "undefined", v.result.Node.Reason, true
		}
		return node
	}}
}

// whyNot says what keeps a rule instance from firing.
func (m *Model) whyNot(c *choice, codes []uint32) string {
	if c.number >= 0 && m.instances[c.number].holds(codes) {
		enabled := m.enabled(codes, nil)
		slices.Sort(enabled)
		first, outranked := m.instances[c.number].outrankedBy(enabled)
		if !outranked {
			first = enabled[0]
		}
		return m.instances[first].choice.name + " is enabled and takes precedence"
	}
	for _, conjunct := range c.conjuncts() {
		if v := m.judge(conjunct, codes); v.result == term.False && v.values != "" {
			return v.text + " is false, as " + v.values
		} else if v.result == term.False {
			return v.text + " is false"
		}
	}
	return "no next state satisfies it in this way"
}
