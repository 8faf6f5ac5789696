package ground

import (
	"strconv"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// A System is a transition system whose variables are laid out in slots.
type System struct {
	*World
	Def       *spec.System
	Variables []*Member // with each member of a generic one, in order
	Slots     []*term.Slot
	Places    []Place // for each slot
}

// A Place tells what a slot holds.
type Place struct {
	Member  *Member
	Suffix  string // such as "[0]" or "[north]" for an element of an array, or ""
	Numbers string // Suffix with each index as a number
}

// Path names the place.
func (p Place) Path() string { return p.Member.Path + p.Suffix }

// LayOut gives each variable of a system its slots. An array with a bounded
// index has one for each element, and anything else has one.
func (w *World) LayOut(def *spec.System) *System {
	s := &System{World: w, Def: def}
	for _, decl := range def.Variables {
		w.at = decl.Pos
		for _, m := range w.MembersOf(decl) {
			first := len(s.Slots)
			m.Now, m.Next = s.allocate(decl.Type, Place{Member: m})
			m.Slots = s.Slots[first:]
			s.Variables = append(s.Variables, m)
		}
	}
	return s
}

func (s *System) allocate(t *spec.Type, place Place) (now, next term.Term) {
	s.spend(1)
	if len(s.Slots) == maxMembers {
		panic(sim.Limitf(place.Member.Decl.Pos, "the variables have more members and elements than the limit of %d", maxMembers))
	}
	if t.Kind == spec.Array && t.Restriction == nil {
		if length, bounded := s.Length(t, nil); bounded {
			var nows, nexts []term.Term
			for i := range length {
				element := place
				element.Suffix += "[" + s.Show(int64(i), t.Key) + "]"
				element.Numbers += "[" + strconv.Itoa(i) + "]"
				now, next = s.allocate(t.Item, element)
				nows, nexts = append(nows, now), append(nexts, next)
			}
			return term.NewArray(place.Path(), nows), term.NewArray(place.Path(), nexts)
		}
	}
	slot := term.NewSlot(len(s.Slots), t, s.interval(t, place.Member.Decl.Pos), func(value int64) (inside bool) {
		return s.Do(func() { inside = s.Contains(t, value) }) == nil && inside
	})
	s.Slots, s.Places = append(s.Slots, slot), append(s.Places, place)
	return slot.Now, slot.Next
}

// interval returns the values of a scalar type if they have no gaps, or nil.
func (s *System) interval(t *spec.Type, pos sim.Pos) *term.Values {
	if t.Kind == spec.Bool && t.Restriction == nil {
		return term.Interval(0, 2)
	}
	if !t.IsScalar() || t.Kind == spec.Int && !s.boundsOfType(t, nil).isSmallInterval() {
		return nil
	}
	if values := s.ValuesOf(t, nil, pos); values.IsInterval() {
		return values
	}
	return nil
}

// Formula reduces an assertion.
func (s *System) Formula(a *spec.Assertion) term.Term {
	s.at = a.Pos
	if a.Invariant {
		return term.Temporal(term.Always, s.Reduce(a.Expr, nil))
	}
	return s.Reduce(a.Expr, nil)
}

// Invariant reads a formula as G(p) for a state formula p.
func Invariant(formula term.Term) (p term.Term, ok bool) {
	if formula.IsConst() {
		return formula, true
	}
	all := term.Junction{Op: term.And}
	for _, conjunct := range formula.Operands(term.And) {
		if conjunct.Op() != term.Always || conjunct.Arg(0).Has(term.HasTemporal) {
			return term.Term{}, false
		}
		all.Add(conjunct.Arg(0))
	}
	return all.Term(), true
}
