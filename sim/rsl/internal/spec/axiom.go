package spec

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/syntax"
)

// axioms records the axioms, and their parts that give constants their values.
func (c *checker) axioms(defs []syntax.Labelled) {
	labels := map[string]sim.Pos{}
	for _, def := range defs {
		label := def.Label
		if first, twice := labels[label.Text]; twice && label.Text != "" {
			c.duplicate("the axiom", label.Text, label.Pos, first)
		}
		labels[label.Text] = label.Pos
		e := c.want(def.Expr, BoolType, "an axiom")
		c.spec.Axioms = append(c.spec.Axioms, Labelled{label.Text, e})
		collectClauses(e, Clause{})
	}
}

func collectClauses(e *Expr, around Clause) {
	truth := func(n int64) *Expr { return &Expr{Form: Literal, Pos: e.Pos, Type: BoolType, Number: n} }
	switch {
	case e.Is(syntax.And):
		for _, conjunct := range e.Args {
			collectClauses(conjunct, around)
		}
	case e.Form == Quantified && e.Op == syntax.All:
		around.Binders = slices.Concat(around.Binders, e.Binders)
		collectClauses(e.Args[0], around)
	case e.Is(syntax.Implies) && around.Binders != nil:
		around.Conditions = append(slices.Clip(around.Conditions), e.Args[0])
		collectClauses(e.Args[1], around)
	case e.Is(syntax.Equal):
		addClause(e.Args[0], e.Args[1], around)
	case e.Is(syntax.Not):
		addClause(e.Args[0], truth(0), around)
	default:
		addClause(e, truth(1), around)
	}
}

func addClause(target, value *Expr, clause Clause) {
	if target.Form == Named && target.Decl.Role == Constant && target.Decl.Value == nil {
		clause.Indices, clause.Value, clause.Pos = target.Args, value, target.Pos
		target.Decl.Clauses = append(target.Decl.Clauses, &clause)
	}
}
