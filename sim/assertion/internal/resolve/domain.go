package resolve

import (
	"slices"

	"laris/sim"
	"laris/sim/assertion/internal/term"
)

// A domain is the body of a quantifier with the conditions on its variables.
type domain struct {
	conditions []*term.Term
	written    []*term.Term // the conditions, with those that have become bounds
	body       *term.Term
}

func (d *domain) add(condition *term.Term) {
	if condition.Bare().Op != term.And {
		d.conditions, d.written = append(d.conditions, condition), append(d.written, condition)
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
		switch op, limit := comparison(condition.Bare(), variable.Slot, variable.Slot); {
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
	if low == nil {
		low = boundSearch{d.written, variable.Slot, term.AtLeast, new(uint64)}.of(variable.Slot)
	}
	if high == nil {
		high = boundSearch{d.written, variable.Slot, term.AtMost, new(uint64)}.of(variable.Slot)
	}
	return low, high
}

// A boundSearch looks for a bound that is implied by alternatives, as in
// "i = 1 or i = 3", or through an inner variable, as in "i < j and j < 9".
// The bound may be loose, so the conditions stay.
type boundSearch struct {
	conditions []*term.Term
	slot       int     // the bound may use only the variables before this one
	side       term.Op // AtLeast or AtMost
	visited    *uint64
}

// of returns a bound of the variable in a slot, or nil.
func (s boundSearch) of(slot int) *term.Term {
	if *s.visited&(1<<slot) != 0 {
		return nil
	}
	*s.visited |= 1 << slot
	return s.fromAny(s.conditions, slot)
}

func (s boundSearch) fromAny(conditions []*term.Term, slot int) *term.Term {
	for _, condition := range conditions {
		if bound := s.from(condition.Bare(), slot); bound != nil {
			return bound
		}
	}
	return nil
}

func (s boundSearch) from(condition *term.Term, slot int) *term.Term {
	switch condition.Op {
	case term.And:
		return s.fromAny(condition.Args, slot)
	case term.Or:
		return s.fromEach(condition.Args, slot)
	}
	op, limit := comparison(condition, slot, term.MaxVariables)
	strictly := map[term.Op]term.Op{term.AtLeast: term.Greater, term.AtMost: term.Less}[s.side]
	switch {
	case op != s.side && op != strictly && op != term.Equal:
		return nil
	case limit.Free>>s.slot == 0 && s.side == term.AtLeast:
		return lowest(limit, op == strictly)
	case limit.Free>>s.slot == 0:
		return highest(limit, op == strictly)
	case limit.Bare().Op == term.Variable:
		return s.of(limit.Bare().Slot)
	default:
		return nil
	}
}

// fromEach returns the loosest bound of some alternatives, if each has a constant one.
func (s boundSearch) fromEach(alternatives []*term.Term, slot int) (loosest *term.Term) {
	for _, alternative := range alternatives {
		bound := s.from(alternative.Bare(), slot)
		if bound == nil || !bound.Fixed || bound.Value.Absent() {
			return nil
		}
		if loosest == nil || term.Binary[s.side](loosest.Value, bound.Value).IsTrue() {
			loosest = bound
		}
	}
	return loosest
}

// comparison reads t as "variable op limit", where the limit needs only the
// variables in the slots before outer.
func comparison(t *term.Term, slot, outer int) (term.Op, *term.Term) {
	if !t.Op.IsRelation() {
		return 0, nil
	}
	for i, op := range []term.Op{t.Op, mirrored[t.Op]} {
		side, limit := t.Args[i].Bare(), t.Args[1-i]
		if side.Op == term.Variable && side.Slot == slot && limit.Free>>outer == 0 {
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
