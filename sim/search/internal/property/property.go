// Package property compiles what a search decides into one form, and judges it
// along a single run.
package property

import (
	"errors"
	"reflect"

	"laris/sim"
	"laris/sim/search/internal/ltl"
)

// A Kind tells how a property is judged.
type Kind uint8

// The kinds of property.
const (
	Formula    Kind = iota + 1 // its Invariants and Temporal parts hold
	Monitored                  // the monitor of its one atom never fails
	Goal                       // its Target is true in some state
	NoPanic                    // nothing panics, unless a fault makes it
	NoDeadlock                 // some choice is always open
	NoError                    // the model is never at fault
	Check                      // no Violation event has its name
)

// A Property is one thing that gets a verdict.
type Property struct {
	Name string
	Kind Kind
	Pos  sim.Pos

	Invariants []*Letter
	Temporal   []*Temporal
	Target     *Letter

	// Memories holds its atoms that have a monitor.
	Memories []int
}

// A Temporal is a conjunct of a property that only an endless run can refute.
type Temporal struct {
	Negation *ltl.Formula
	Letters  []*Letter
	UsesNext bool
}

// A Letter is a formula with no temporal operator.
type Letter struct {
	op          sim.Operator
	left, right *Letter
	atom        int
}

// An Atom is a predicate.
type Atom struct {
	Predicate sim.Predicate

	// Paths holds all that it reads, if Declared.
	Paths    []string
	Declared bool

	// Monitor is nil if the present state decides the predicate.
	Monitor Monitor
	Events  sim.EventKinds
	Owner   int // the property that a Monitor belongs to
}

// Tidings is a set of the verdicts that are no failure.
type Tidings uint32

// The tidings.
const (
	WasTrue Tidings = 1 << iota
	WasPending
	WasUnknown
)

// A Monitor is the immutable memory of a predicate that looks at events or at
// other times.
type Monitor interface {
	// Step returns the monitor after a step. Unless judged, it only remembers.
	Step(s sim.State, events []sim.Event, judged bool) Monitor

	// StepAfter is a judged Step to a state that does not know its time.
	StepAfter(ticks int, s sim.State, events []sim.Event) Monitor

	// Truth is that of the predicate after the last step.
	Truth() (ltl.Truth, error)

	// Failed tells whether the predicate has proved false at a judged point.
	Failed() bool

	// Tidings tells what the last step has shown, other than a failure.
	Tidings() Tidings

	// AtRest tells whether time can pass unseen, while nothing that it reads changes.
	AtRest() bool

	// Cares tells whether an event can make a difference to Step.
	Cares(e *sim.Event) bool

	// AppendKey appends bytes that are equal only for monitors that behave alike.
	AppendKey(dst []byte) []byte
}

// A Set is the properties of one search.
type Set struct {
	Properties []*Property
	Atoms      []Atom

	// Describe tells what a predicate reads.
	Describe func(sim.Predicate) Atom

	shared map[sim.Predicate]int
}

// Add adds a property that needs no formula.
func (s *Set) Add(name string, kind Kind, pos sim.Pos) *Property {
	p := &Property{Name: name, Kind: kind, Pos: pos}
	s.Properties = append(s.Properties, p)
	return p
}

// AddFormula adds a formula that every run must satisfy.
func (s *Set) AddFormula(name string, pos sim.Pos, f *sim.Formula) {
	p := s.Add(name, Formula, pos)
	for _, part := range ltl.Conjuncts(f) {
		if invariant, ok := ltl.Invariant(part); ok {
			p.Invariants = append(p.Invariants, s.letter(invariant))
			continue
		}
		t := &Temporal{Negation: ltl.Negation(part), UsesNext: ltl.Uses(part, sim.OpNext)}
		for _, letter := range t.Negation.Letters {
			t.Letters = append(t.Letters, s.letter(letter))
		}
		p.Temporal = append(p.Temporal, t)
	}
}

// AddMonitored adds an atom whose monitor must never fail.
func (s *Set) AddMonitored(name string, pos sim.Pos, atom Atom) {
	atom.Owner = len(s.Properties)
	s.Add(name, Monitored, pos).Memories = []int{len(s.Atoms)}
	s.Atoms = append(s.Atoms, atom)
}

// AddGoal adds a predicate that some run must make true.
func (s *Set) AddGoal(name string, pos sim.Pos, predicate sim.Predicate) {
	p := s.Add(name, Goal, pos)
	p.Target = s.letter(&sim.Formula{Op: sim.OpAtom, Atom: predicate})
}

// letter compiles a part of the last property.
func (s *Set) letter(f *sim.Formula) *Letter {
	switch {
	case f == nil:
		return nil
	case f.Op == sim.OpAtom:
		return &Letter{op: sim.OpAtom, atom: s.atom(f.Atom)}
	default:
		return &Letter{op: f.Op, left: s.letter(f.Left), right: s.letter(f.Right)}
	}
}

func (s *Set) atom(predicate sim.Predicate) int {
	sharable := reflect.ValueOf(predicate).Comparable()
	if sharable {
		if index, known := s.shared[predicate]; known {
			return index
		}
	}
	atom, index := s.Describe(predicate), len(s.Atoms)
	if atom.Monitor != nil {
		atom.Owner = len(s.Properties) - 1
		owner := s.Properties[atom.Owner]
		owner.Memories = append(owner.Memories, index)
	} else if sharable {
		if s.shared == nil {
			s.shared = map[sim.Predicate]int{}
		}
		s.shared[predicate] = index
	}
	s.Atoms = append(s.Atoms, atom)
	return index
}

// Index returns the first property of a kind, or -1.
func (s *Set) Index(kind Kind) int {
	for i, p := range s.Properties {
		if p.Kind == kind {
			return i
		}
	}
	return -1
}

// Watched returns the kinds of event that the properties look at.
func (s *Set) Watched() sim.EventKinds {
	kinds := sim.KindsOf(sim.Panic, sim.Violation)
	for _, atom := range s.Atoms {
		kinds |= atom.Events
	}
	return kinds
}

// BrokenBy returns the event of a step that breaks a built-in property, or nil.
func (p *Property) BrokenBy(c sim.Choice, events []sim.Event) *sim.Event {
	injected := c != nil && c.Kind() == sim.Fault
	for i := range events {
		switch e := &events[i]; {
		case e.Kind == sim.Panic && injected:
			injected = false
		case e.Kind == sim.Panic && p.Kind == NoPanic, e.Kind == sim.Violation && p.Kind == Check && e.Name == p.Name:
			return e
		}
	}
	return nil
}

// A Valuer gives the truth of the atoms of a set in one state.
type Valuer interface {
	Truth(atom int) (ltl.Truth, error)
}

// Truth evaluates l from left to right, and no further than it must.
func (l *Letter) Truth(v Valuer) (ltl.Truth, error) {
	if l.op == sim.OpAtom {
		return v.Truth(l.atom)
	}
	left, err := l.left.Truth(v)
	if l.op == sim.OpNot || l.op == sim.OpImplies {
		left = left.Not()
	}
	if err != nil || l.op == sim.OpNot || left == ltl.TruthOf(l.op != sim.OpAnd) {
		return left, err
	}
	right, err := l.right.Truth(v)
	if l.op == sim.OpAnd {
		return min(left, right), err
	}
	return max(left, right), err
}

// Decide tells whether a state reaches the goal p, or breaks an invariant of p.
// An invariant that is undefined there is broken, and the error says why. A
// limit decides nothing.
func (p *Property) Decide(v Valuer) (bool, error) {
	if p.Kind == Goal {
		truth, err := p.Target.Truth(v)
		if IsLimit(err) {
			return false, err
		}
		return err == nil && truth == ltl.True, nil
	}
	for _, invariant := range p.Invariants {
		if truth, err := invariant.Truth(v); err != nil || truth == ltl.False {
			return !IsLimit(err), err
		}
	}
	return false, nil
}

// AppendValuation appends the truth of each letter of t.
func (t *Temporal) AppendValuation(dst []byte, v Valuer) ([]byte, error) {
	var first error
	for _, letter := range t.Letters {
		truth, err := letter.Truth(v)
		if err != nil {
			truth = ltl.Undecided
			if first == nil {
				first = err
			}
		}
		dst = append(dst, byte(truth))
	}
	return dst, first
}

// IsLimit tells whether err says only that the simulator has given up.
func IsLimit(err error) bool {
	if err == nil {
		return false
	}
	_, limit := errors.AsType[*sim.LimitError](err)
	return limit
}

// IsFailure tells whether an error of [sim.Model.Step] says that an open choice
// has no successor, rather than that the choice is not open.
func IsFailure(err error) bool {
	_, one := errors.AsType[sim.Diagnostic](err)
	_, several := errors.AsType[sim.Diagnostics](err)
	return one || several || IsLimit(err)
}
