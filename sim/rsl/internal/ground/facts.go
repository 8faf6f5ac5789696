package ground

import "laris/sim/rsl/internal/term"

// A Fact says what value a slot has.
type Fact struct {
	Slot  *term.Slot
	Value int64
}

// Facts is what a guard fixes of a state.
type Facts struct {
	List   []Fact
	values map[*term.Slot]int64
}

// Separate splits a guard into the equations between a slot and a value that it
// implies, and the rest, simplified by them. The rest of a dead guard is false.
func (s *System) Separate(guard term.Term) (facts Facts, rest term.Term) {
	for {
		others, before := term.Junction{Op: term.And}, len(facts.List)
		for _, conjunct := range guard.Operands(term.And) {
			leaf, value, is := conjunct.Equation(term.Read, term.HasRead)
			if !is || !value.IsConst() || !facts.add(leaf.Node.Slot, value.Value) {
				others.Add(conjunct)
			} else if !s.Contains(leaf.Node.Slot.Type, value.Value) {
				return Facts{}, term.False
			}
		}
		if len(facts.List) == before {
			return facts, guard
		}
		guard = s.Given(facts, others.Term())
	}
}

func (f *Facts) add(slot *term.Slot, value int64) bool {
	if _, known := f.values[slot]; known {
		return false
	}
	if f.values == nil {
		f.values = map[*term.Slot]int64{}
	}
	f.List, f.values[slot] = append(f.List, Fact{slot, value}), value
	return true
}

// Given returns t simplified for the states in which the facts hold.
func (s *System) Given(facts Facts, t term.Term) term.Term {
	s.spend(t.Cost())
	return s.Simplify(t, func(leaf term.Term) term.Term {
		if value, known := facts.values[leaf.Node.Slot]; known {
			return term.Of(value)
		}
		return leaf
	})
}

// IsDead tells whether a guard is evidently false in every state.
func (s *System) IsDead(guard term.Term) bool {
	_, rest := s.Separate(guard)
	return rest == term.False
}
