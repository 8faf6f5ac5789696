package resolve

import (
	"slices"

	"laris/sim"
	"laris/sim/assertion/internal/term"
)

// A domain is the body of a quantifier with the conditions on its variables.
type domain struct {
	conditions []*term.Term
	body       *term.Term
}

func (d *domain) add(condition *term.Term) {
	if condition.Bare().Op != term.And {
		d.conditions = append(d.conditions, condition)
		return
	}
	for _, part := range condition.Bare().Args {
		d.add(part)
	}
}

// guarded returns the body, made neutral where a condition fails.
func (d *domain) guarded(fold term.Op) *term.Term {
	if len(d.conditions) == 0 {
		return d.body
	}
	guard := joined(term.And, term.Boolean, slices.Clone(d.conditions))
	switch fold {
	case term.And:
		return term.New(term.Implies, term.Boolean, guard, d.body)
	case term.Or:
		return term.New(term.And, term.Boolean, guard, d.body)
	default:
		return term.New(term.If, d.body.Type, guard, d.body, term.Fixed(fold.Identity(), term.Integer))
	}
}

var mirrored = map[term.Op]term.Op{
	term.Less: term.Greater, term.AtMost: term.AtLeast, term.Greater: term.Less, term.AtLeast: term.AtMost, term.Equal: term.Equal,
}

// bounds finds the first lower and upper bound that the conditions give a
// variable. With remove, it drops the conditions that they came from.
func (d *domain) bounds(variable *term.Term, remove bool) (low, high *term.Term) {
	var kept []*term.Term
	for _, condition := range d.conditions {
		switch op, limit := comparison(condition.Bare(), variable.Slot); {
		case low == nil && (op == term.Greater || op == term.AtLeast):
			low = lowest(limit, op == term.Greater)
		case high == nil && (op == term.Less || op == term.AtMost):
			high = highest(limit, op == term.Less)
		case low == nil && high == nil && op == term.Equal:
			low, high = lowest(limit, false), highest(limit, false)
		default:
			kept = append(kept, condition)
		}
	}
	if remove {
		d.conditions = kept
	}
	return low, high
}

// comparison reads t as "variable op limit", where the limit needs only outer variables.
func comparison(t *term.Term, slot int) (term.Op, *term.Term) {
	if !t.Op.IsRelation() {
		return 0, nil
	}
	for i, op := range []term.Op{t.Op, mirrored[t.Op]} {
		side, limit := t.Args[i].Bare(), t.Args[1-i]
		if side.Op == term.Variable && side.Slot == slot && limit.Free>>slot == 0 {
			return op, limit
		}
	}
	return 0, nil
}

// lowest returns the first integer of a range that starts at bound.
func lowest(bound *term.Term, open bool) *term.Term {
	if open {
		return term.New(term.Add, term.Integer, rounded(term.Floor, bound), term.Int(1))
	}
	return rounded(term.Ceiling, bound)
}

// highest returns the last integer of a range that ends at bound.
func highest(bound *term.Term, open bool) *term.Term {
	if open {
		return term.New(term.Subtract, term.Integer, rounded(term.Ceiling, bound), term.Int(1))
	}
	return rounded(term.Floor, bound)
}

func rounded(op term.Op, t *term.Term) *term.Term {
	if kindOf(t.Type) == sim.KindInt {
		return t
	}
	return term.New(op, term.Integer, t)
}
