package bpred

import "slices"

// A System is a conjunction of predicates, prepared for solving. It is safe
// for concurrent use.
type System struct {
	types   []*Type
	slots   int
	groups  []*group
	groupOf []*group // by slot; nil for a variable that nothing constrains
}

// A group is predicates that share no unknown with any other, and so are
// solved apart.
type group struct {
	conjuncts []*term
	reads     []int
}

// NewSystem prepares predicates over variables of the given types. The slots
// before firstUnknown always have a given value.
func NewSystem(types []*Type, firstUnknown int, predicates []*Predicate) *System {
	s := &System{types: types, slots: len(types), groupOf: make([]*group, len(types))}
	var conjuncts []*term
	for _, p := range predicates {
		s.slots = max(s.slots, p.slots)
		conjuncts = p.root.conjuncts(conjuncts)
	}
	// Conjunct i is the member len(types)+i, beside the variables.
	linked := NewClasses(len(types) + len(conjuncts))
	reads := make([][]int, len(conjuncts))
	for i, t := range conjuncts {
		reads[i] = t.freeSlots()
		for _, slot := range reads[i] {
			if slot >= firstUnknown {
				linked.Join(slot, len(types)+i)
			}
		}
	}
	byClass := map[int]*group{}
	for i, t := range conjuncts {
		class := linked.Of(len(types) + i)
		if byClass[class] == nil {
			byClass[class] = &group{}
			s.groups = append(s.groups, byClass[class])
		}
		g := byClass[class]
		g.conjuncts, g.reads = append(g.conjuncts, t), append(g.reads, reads[i]...)
	}
	for _, g := range s.groups {
		slices.Sort(g.reads)
		g.reads = slices.Compact(g.reads)
	}
	for slot := range types {
		s.groupOf[slot] = byClass[linked.Of(slot)]
	}
	return s
}

// Related returns the slots that predicates tie a variable to, itself too.
func (s *System) Related(slot int) []int {
	if g := s.groupOf[slot]; g != nil {
		return g.reads
	}
	return nil
}

// Possible returns, by slot, a span that has the variable's value in every
// solution, whatever the given values are.
func (s *System) Possible() []Span {
	v := &solver{box: box{spans: make([]Span, s.slots), scratch: frame{values: make([]int64, s.slots)}}}
	for slot, t := range s.types {
		v.spans[slot] = t.Span
	}
	for _, g := range s.groups {
		if mark := len(v.trail); !v.propagate(g) {
			v.undo(mark)
		}
	}
	return v.spans[:len(s.types)]
}

// Classes divides the numbers from 0 into classes that can be joined.
type Classes []int

// NewClasses returns n classes of one member each.
func NewClasses(n int) Classes {
	c := make(Classes, n)
	for i := range c {
		c[i] = i
	}
	return c
}

// Of returns the member that stands for the class of i.
func (c Classes) Of(i int) int {
	for c[i] != i {
		c[i], i = c[c[i]], c[c[i]]
	}
	return i
}

// Join makes one class of those of i and j.
func (c Classes) Join(i, j int) { c[c.Of(j)] = c.Of(i) }
