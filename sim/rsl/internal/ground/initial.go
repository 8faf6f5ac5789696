package ground

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// A Constraint is one conjunct of what the initial states satisfy.
type Constraint struct {
	Term term.Term
	Pos  sim.Pos
}

// Constraints returns the first values of the variables and then the init
// constraint. It fails on a value outside its subtype or a member that is not there.
func (s *System) Constraints() []Constraint {
	var list []Constraint
	add := func(t term.Term, pos sim.Pos) {
		for _, conjunct := range t.Operands(term.And) {
			s.checkConstraint(conjunct, pos)
			list = append(list, Constraint{conjunct, pos})
		}
	}
	for _, m := range s.Variables {
		if first := m.Decl.Value; first != nil {
			s.at = first.Pos
			add(s.Binary(term.Equal, first, m.Now, s.Reduce(first, (*Env)(nil).WithValues(m.Decl.Indices, m.Indices))), first.Pos)
		}
	}
	for _, constraint := range s.Def.Init {
		for _, conjunct := range constraint.Conjuncts() {
			s.at = conjunct.Pos
			add(s.Reduce(conjunct, nil), conjunct.Pos)
		}
	}
	return list
}

func (s *System) checkConstraint(t term.Term, pos sim.Pos) {
	if t.Op() == term.Undefined {
		if t.Node.Limit {
			panic(t.Err())
		}
		panic(TypeError{Finding(t.Err())})
	}
	if leaf, value, is := t.Equation(term.Read, term.HasRead); is && value.IsConst() {
		if slot := leaf.Node.Slot; !s.Contains(slot.Type, value.Value) {
			panic(TypeError{sim.Errorf(pos, "the initial value %s of %s is outside its type %s",
				s.Show(value.Value, slot.Type), s.Places[slot.Index].Path(), slot.Type)})
		}
	}
}

// RequireMentioned fails for a variable with endless values that no constraint
// says anything about. Unlike InitialStates it solves nothing.
func (s *System) RequireMentioned(constraints []Constraint) {
	mentioned := map[*spec.Decl]bool{}
	for _, c := range constraints {
		if c.Term == term.False {
			return // what it mentioned is folded away
		}
		for _, slot := range term.Slots(term.Read, c.Term) {
			mentioned[s.Places[slot.Index].Member.Decl] = true
		}
	}
	for i, slot := range s.Slots {
		if decl := s.Places[i].Member.Decl; !mentioned[decl] && slot.Type.Kind == spec.Int && !s.boundsOfType(slot.Type, nil).finite() {
			Fail(decl.Pos, noInitialValue, decl.Name, slot.Type)
		}
	}
}

const noInitialValue = "%s has no initial value, and its type %s has no evident bounds"

// InitialStates returns the value of each slot in each initial state, in a
// repeatable order. It fails if there is none.
func (s *System) InitialStates() [][]int64 {
	constraints := s.Constraints()
	s.requireAgreement(constraints)
	all := term.Junction{Op: term.And}
	for _, c := range constraints {
		all.Add(c.Term)
	}
	if s.at = s.Def.Pos; len(s.Def.Init) > 0 {
		s.at = s.Def.Init[0].Pos
	}
	var states [][]int64
	solver := s.newSolver(term.Read, s.at)
	solver.found = func(condition term.Term) {
		if condition.Op() == term.Undefined {
			panic(condition.Err())
		}
		if len(states) == MaxValues || len(states)*len(s.Slots) > 16*MaxValues {
			panic(sim.Limitf(solver.pos, "there are more than %d initial states, which is the limit for these variables; add an init_constraint", len(states)))
		}
		state := make([]int64, len(s.Slots))
		for i, value := range solver.values {
			state[i] = value.Value
		}
		states = append(states, state)
	}
	if solver.solve(all.Term()); states == nil {
		Fail(solver.pos, "there is no initial state: no values of the variables satisfy the init constraint")
	}
	slices.SortFunc(states, s.compareStates)
	return slices.CompactFunc(states, slices.Equal)
}

func (s *System) compareStates(a, b []int64) int {
	for i, slot := range s.Slots {
		if a[i] != b[i] {
			return s.Compare(a[i], b[i], slot.Type)
		}
	}
	return 0
}

// requireAgreement points at the plainest reasons for having no initial state.
func (s *System) requireAgreement(constraints []Constraint) {
	given := map[*term.Slot]Constraint{}
	for _, c := range constraints {
		if c.Term == term.False {
			Fail(c.Pos, "there is no initial state: this constraint is never true%s", s.lengthHint(c.Pos))
		}
		leaf, value, is := c.Term.Equation(term.Read, term.HasRead)
		if !is || !value.IsConst() {
			continue
		}
		slot := leaf.Node.Slot
		if first, twice := given[slot]; twice && first.Term != value {
			panic(sim.Errorf(c.Pos, "there is no initial state: %s must be both %s and %s, since constraints add up and none overrides another",
				s.Places[slot.Index].Path(), s.Show(first.Term.Value, slot.Type), s.Show(value.Value, slot.Type)).
				Citing(first.Pos, "the other constraint is here"))
		}
		given[slot] = Constraint{value, c.Pos}
	}
}

func (s *System) lengthHint(pos sim.Pos) string {
	isArrayEquation := func(e *spec.Expr) bool {
		return e.Pos == pos && e.Is(syntax.Equal) && e.Args[0].Type.Kind == spec.Array
	}
	for _, constraint := range s.Def.Init {
		if slices.ContainsFunc(constraint.Conjuncts(), isArrayEquation) {
			return "; an array needs one element for each index"
		}
	}
	return ""
}
