package ground

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// define gives the members of a constant their definitions.
func (w *World) define(decl *spec.Decl, f *family) {
	if decl.Value != nil {
		for _, m := range f.members {
			m.Definitions = []Definition{{decl.Value, (*Env)(nil).WithValues(decl.Indices, m.Indices), decl.Value.Pos}}
		}
	}
	for _, clause := range decl.Clauses {
		for env := range w.Bindings(clause.Binders, nil) {
			if slices.ContainsFunc(clause.Conditions, func(e *spec.Expr) bool { return w.Value(e, env) == 0 }) {
				continue
			}
			indices := make([]int64, len(clause.Indices))
			for i, index := range clause.Indices {
				indices[i] = w.Value(index, env)
			}
			m := f.find(indices)
			if m == nil {
				panic(TypeError{sim.Errorf(clause.Pos, "%s has no member %v", decl.Name, w.ShowAll(indices, decl.Indices))})
			}
			kept := (*Env)(nil).WithValues(clause.Binders, env.Values(clause.Binders))
			m.Definitions = append(m.Definitions, Definition{clause.Value, kept, clause.Pos})
		}
	}
}

// Constant returns the value of a member of a constant. It may be a function,
// or Undefined.
func (w *World) Constant(m *Member) term.Term {
	switch {
	case m.evaluation == finished:
		return m.Now
	case m.Definitions == nil:
		Fail(m.Decl.Pos, "%s is unspecified: no axiom gives it a value", m.Path)
	case m.evaluation == underWay:
		return term.Undefinedf(m.Definitions[0].Expr, "%s is defined in terms of itself", m.Path)
	}
	m.evaluation = underWay
	defer func() {
		if m.evaluation == underWay {
			m.evaluation = notStarted
		}
	}()
	first := m.Definitions[0]
	value := w.Reduce(first.Expr, first.Env)
	// Its type may mention it, so it has its value before that is checked.
	m.Now, m.evaluation = value, finished
	if value.IsConst() && !w.Contains(m.Decl.Type, value.Value) {
		m.evaluation = notStarted
		panic(TypeError{sim.Errorf(first.Pos, "%s is %s, which is outside its type %s", m.Path, w.Show(value.Value, m.Decl.Type), m.Decl.Type)})
	}
	return value
}

// CheckAxioms fails if an axiom does not hold of the constants.
func (w *World) CheckAxioms() {
	for _, decl := range w.Spec.Values {
		if decl.Role == spec.Constant && decl.Clauses != nil {
			for _, m := range w.MembersOf(decl) {
				w.checkAgreement(m)
			}
		}
	}
	for _, axiom := range w.Spec.Axioms {
		for _, conjunct := range axiom.Expr.Conjuncts() {
			w.at = conjunct.Pos
			if w.Value(conjunct, nil) == 0 {
				Fail(conjunct.Pos, "this axiom does not hold")
			}
		}
	}
}

func (w *World) checkAgreement(m *Member) {
	if len(m.Definitions) < 2 {
		return
	}
	value := w.Constant(m)
	for _, other := range m.Definitions[1:] {
		if second := w.Value(other.Expr, other.Env); value.IsConst() && second != value.Value {
			panic(sim.Errorf(other.Pos, "%s is given a second value, %s", m.Path, w.Show(second, m.Decl.Type)).
				Citing(m.Definitions[0].Pos, "it is "+w.Show(value.Value, m.Decl.Type)+" here"))
		}
	}
}

// CheckConstants fails if a constant has no value or is outside its type.
func (w *World) CheckConstants() {
	for _, decl := range w.Spec.Values {
		if decl.Role != spec.Constant {
			continue
		}
		w.at = decl.Pos
		for _, m := range w.MembersOf(decl) {
			if value := w.Constant(m); value.Op() == term.Undefined {
				panic(value.Err())
			}
		}
	}
}
