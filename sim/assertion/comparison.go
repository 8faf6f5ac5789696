package assertion

import (
	"laris/sim"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// Comparisons returns the relations in e between variables and constants. A
// quantifier over a range counts as one, with the ends of that range.
func (e *Expression) Comparisons() []sim.Comparison {
	var all []sim.Comparison
	e.term.Walk(func(t *term.Term) bool {
		if !t.Op.IsRelation() && t.Op != term.Range {
			return true
		}
		if c := comparison(t); len(c.Paths) > 0 && len(c.Constants) > 0 {
			all = append(all, c)
		}
		return false
	})
	return all
}

func comparison(relation *term.Term) (c sim.Comparison) {
	relation.Walk(func(t *term.Term) bool {
		if !t.Fixed {
			if t.Op == term.Read {
				c.Paths = append(c.Paths, t.Ref.Path)
			}
			return true
		}
		v := t.Value
		if v.IsNumber() {
			v = value.Floor(v)
		}
		if constant, ok := v.Model(); ok && (constant.Kind() == sim.KindInt || constant.Kind() == sim.KindText) {
			c.Constants = append(c.Constants, constant)
		}
		return false
	})
	return c
}
