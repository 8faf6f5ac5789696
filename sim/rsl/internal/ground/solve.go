package ground

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// A solver finds the values of all slots, now or next, that satisfy a formula.
// It takes the equations that the formula has, splits what is left into cases,
// and tries every value only of a slot that nothing defines.
type solver struct {
	*System
	op      term.Op // Read or ReadNext: the unknowns
	unknown term.Traits
	pos     sim.Pos

	values []term.Term // for each slot, where known is set
	known  []bool
	depth  int

	// found takes a solution in values, with what it needs of the present state.
	found func(condition term.Term)
}

func (s *System) newSolver(op term.Op, pos sim.Pos) *solver {
	unknown := term.HasRead
	if op == term.ReadNext {
		unknown = term.HasNext
	}
	return &solver{System: s, op: op, unknown: unknown, pos: pos, values: make([]term.Term, len(s.Slots)), known: make([]bool, len(s.Slots))}
}

func (s *solver) solve(formula term.Term) {
	if s.depth++; s.depth > maxCallDepth {
		panic(sim.Limitf(s.pos, "solving this takes more cases in a row than the limit of %d", maxCallDepth))
	}
	var defined []*term.Slot
	for more := true; more; {
		before := len(defined)
		formula, defined = s.takeEquations(formula, defined)
		more = len(defined) > before
	}
	switch {
	case formula == term.False:
	case formula.Has(s.unknown):
		s.split(formula)
	default:
		s.complete(formula)
	}
	for _, slot := range defined {
		s.known[slot.Index] = false
	}
	s.depth--
}

func (s *solver) takeEquations(formula term.Term, defined []*term.Slot) (term.Term, []*term.Slot) {
	s.spend(formula.Cost() + 1)
	rest := term.Junction{Op: term.And}
	for _, conjunct := range formula.Operands(term.And) {
		leaf, value, isEquation := conjunct.Equation(s.op, s.unknown)
		if !isEquation || s.known[leaf.Node.Slot.Index] || s.op == term.Read && !value.IsConst() {
			rest.Add(conjunct)
			continue
		}
		// A next value outside its type is reported when the step is taken.
		slot := leaf.Node.Slot
		if s.op == term.Read && !s.Contains(slot.Type, value.Value) {
			return term.False, defined
		}
		s.values[slot.Index], s.known[slot.Index] = value, true
		defined = append(defined, slot)
	}
	return s.substitute(rest.Term()), defined
}

func (s *solver) substitute(t term.Term) term.Term {
	return s.Rewrite(t, s.unknown, func(leaf term.Term) term.Term {
		if i := leaf.Node.Slot.Index; s.known[i] {
			return s.values[i]
		}
		return leaf
	})
}

// split solves a formula case by case, on its first conjunct with an unknown.
func (s *solver) split(formula term.Term) {
	conjuncts := formula.Operands(term.And)
	at := slices.IndexFunc(conjuncts, func(t term.Term) bool { return t.Has(s.unknown) })
	slot := term.Slots(s.op, conjuncts[at])[0]
	cases := casesOf(conjuncts[at])
	// Cases may overlap, so initial states are found by value where that can be done.
	if cases == nil || s.op == term.Read && slot.Type.IsScalar() && s.candidates(slot, formula) != nil {
		s.tryValues(slot, formula)
		return
	}
	for _, c := range cases {
		s.solve(term.Join(term.And, slices.Concat(conjuncts[:at], []term.Term{c}, conjuncts[at+1:])...))
	}
}

func casesOf(t term.Term) []term.Term {
	switch t.Op() {
	case term.Or:
		return t.Node.Args
	case term.If:
		return []term.Term{term.Join(term.And, t.Arg(0), t.Arg(1)), term.Join(term.And, term.Negate(t.Arg(0)), t.Arg(2))}
	default:
		return nil
	}
}

// candidates returns the values that a slot may have, or nil if they are endless.
func (s *solver) candidates(slot *term.Slot, formula term.Term) *term.Values {
	if slot.Type.Kind != spec.Int {
		return s.finiteValues(slot.Type, nil, s.Places[slot.Index].Member.Decl.Pos)
	}
	leaf := slot.Now
	if s.op == term.ReadNext {
		leaf = slot.Next
	}
	b := s.boundsOfType(slot.Type, nil).within(s.boundsOf(leaf, formula))
	switch {
	case !b.finite():
		return nil
	case b.count() > MaxValues:
		panic(tooMany(slot.Type, s.Places[slot.Index].Member.Decl.Pos))
	default:
		return s.filter(term.Interval(b.low, int(b.count())), slot.Type, nil)
	}
}

func (s *solver) requireCandidates(slot *term.Slot, formula term.Term) *term.Values {
	values, place := s.candidates(slot, formula), s.Places[slot.Index]
	switch {
	case values != nil:
	case s.op == term.Read:
		Fail(place.Member.Decl.Pos, noInitialValue, place.Path(), slot.Type)
	default:
		Fail(s.pos, "this gives %s no next value, and its type %s has no evident bounds", place.Path(), slot.Type)
	}
	return values
}

func (s *solver) tryValues(slot *term.Slot, formula term.Term) {
	values := s.requireCandidates(slot, formula)
	s.known[slot.Index] = true
	for i := range values.Len {
		s.values[slot.Index] = term.Of(values.At(i))
		s.solve(s.substitute(formula))
	}
	s.known[slot.Index] = false
}

// complete gives the slots that are still free every value of their types.
func (s *solver) complete(condition term.Term) {
	var free []int
	var columns []*term.Values
	for i, slot := range s.Slots {
		if !s.known[i] {
			free, columns = append(free, i), append(columns, s.requireCandidates(slot, term.True))
		}
	}
	for row := range product(columns) {
		s.spend(len(s.Slots) + 1)
		for i, value := range row {
			s.values[free[i]] = term.Of(value)
		}
		s.found(condition)
	}
}
