package spec

import (
	"slices"

	"laris/sim/rsl/internal/syntax"
)

// axiom records an axiom, and its parts that give constants their values.
func (c *checker) axiom(label string, e *Expr) {
	c.spec.Axioms = append(c.spec.Axioms, Labelled{label, e})
	collectClauses(e, Clause{})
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
