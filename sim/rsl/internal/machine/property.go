package machine

import (
	"fmt"
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// An atom is a state formula in an assertion.
type atom struct {
	model *Model
	name  string
	term  term.Term
	code  term.Code
	slots []int // nil if it is not worth remembering by them
}

func (a *atom) String() string { return a.name }

// Holds fails where the formula has no value.
func (a *atom) Holds(s sim.State) (bool, error) {
	codes := s.(*state).codes
	if value := a.code(codes); value != term.None {
		return value != 0, nil
	}
	if err := a.model.whyUndefined(codes, a.term); err != nil {
		return false, err
	}
	return false, fmt.Errorf("%s has no value", a.name)
}

// Properties implements [sim.Specified].
func (m *Model) Properties() []sim.Property { return slices.Clone(m.properties) }

func (m *Model) compileProperties() {
	for _, a := range m.system.Def.Assertions {
		t := translation{Model: m, assertion: a}
		property := sim.Property{Name: a.Name, Pos: a.Pos}
		formula := m.system.Formula(a)
		if p, invariant := ground.Invariant(formula); invariant {
			property.Formula = &sim.Formula{Op: sim.OpAlways, Left: t.invariant(p)}
		} else {
			property.Formula = t.formula(formula)
		}
		m.properties = append(m.properties, property)
	}
}

// A translation turns the term of one assertion into a formula.
type translation struct {
	*Model
	assertion *spec.Assertion
	atoms     int
}

var operators = map[term.Op]sim.Operator{
	term.Not: sim.OpNot, term.And: sim.OpAnd, term.Or: sim.OpOr,
	term.Always: sim.OpAlways, term.Eventually: sim.OpEventually, term.Next: sim.OpNext, term.Until: sim.OpUntil,
}

func (t *translation) formula(f term.Term) *sim.Formula {
	if !f.Has(term.HasTemporal) {
		return t.atom(f)
	}
	args := f.Node.Args
	if f.Op() == term.And || f.Op() == term.Or {
		// The operands that are state formulas make one atom.
		temporal := func(arg term.Term) bool { return arg.Has(term.HasTemporal) }
		if rest := slices.DeleteFunc(slices.Clone(args), temporal); len(rest) > 1 {
			args = slices.DeleteFunc(slices.Clone(args), func(arg term.Term) bool { return !temporal(arg) })
			args = slices.Insert(args, 0, term.Join(f.Op(), rest...))
		}
	}
	operands := make([]*sim.Formula, len(args))
	for i, arg := range args {
		operands[i] = t.formula(arg)
	}
	if len(operands) == 1 {
		return &sim.Formula{Op: operators[f.Op()], Left: operands[0]}
	}
	return balanced(operators[f.Op()], operands)
}

func balanced(op sim.Operator, operands []*sim.Formula) *sim.Formula {
	if len(operands) == 1 {
		return operands[0]
	}
	half := len(operands) / 2
	return &sim.Formula{Op: op, Left: balanced(op, operands[:half]), Right: balanced(op, operands[half:])}
}

// Conjuncts of fewer operations than this are better run together than remembered.
const worthRemembering = 8

// invariant makes one atom of most conjuncts. A costly one that reads too many
// slots for the terms' own memory is an atom of its own, for a search to remember.
func (t *translation) invariant(p term.Term) *sim.Formula {
	var atoms []*sim.Formula
	var cheap, costly []term.Term
	for _, group := range bySlots(p.Operands(term.And)) {
		switch joined := term.Join(term.And, group.conjuncts...); {
		case joined.Cost() < worthRemembering*len(group.conjuncts) && !slices.ContainsFunc(group.slots, t.holdsCompound):
			cheap = append(cheap, group.conjuncts...)
		case len(group.slots) <= term.MaxRemembered:
			costly = append(costly, joined)
		default:
			atoms = append(atoms, t.atom(joined))
		}
	}
	if cheap != nil || costly != nil || atoms == nil {
		together := t.atom(term.Apart(append(byPremise(cheap), gathered(costly)...)))
		together.Atom.(*atom).slots = nil
		atoms = append(atoms, together)
	}
	return balanced(sim.OpAnd, atoms)
}

func (m *Model) holdsCompound(slot int) bool { return !m.system.Slots[slot].Type.IsScalar() }

// A conjunctGroup holds conjuncts that read the same slots.
type conjunctGroup struct {
	slots     []int
	conjuncts []term.Term
}

func bySlots(conjuncts []term.Term) []*conjunctGroup {
	var groups []*conjunctGroup
	known := map[string]*conjunctGroup{}
	for _, conjunct := range conjuncts {
		slots := slotNumbers(conjunct)
		key := fmt.Sprint(slots)
		if known[key] == nil {
			known[key] = &conjunctGroup{slots: slots}
			groups = append(groups, known[key])
		}
		known[key].conjuncts = append(known[key].conjuncts, conjunct)
	}
	return groups
}

// gathered joins neighbours for as long as they can be remembered as one.
func gathered(conjuncts []term.Term) []term.Term {
	var result []term.Term
	var slots []int
	first := 0
	for i, conjunct := range conjuncts {
		own := slotNumbers(conjunct)
		if slots = slices.Compact(slices.Sorted(slices.Values(append(slots, own...)))); len(slots) > term.MaxRemembered {
			result = append(result, term.Apart(conjuncts[first:i]))
			first, slots = i, own
		}
	}
	if first < len(conjuncts) {
		result = append(result, term.Apart(conjuncts[first:]))
	}
	return result
}

// byPremise files the conjuncts of the form "x = value => ..." in a table for
// each x, so that a state is tested only against those that apply to it.
func byPremise(conjuncts []term.Term) []term.Term {
	var order []*term.Slot
	var result []term.Term
	filed := map[*term.Slot]map[int64][]term.Term{}
	for _, conjunct := range conjuncts {
		slot, value, has := premiseOf(conjunct)
		if !has {
			result = append(result, conjunct)
			continue
		}
		if filed[slot] == nil {
			filed[slot], order = map[int64][]term.Term{}, append(order, slot)
		}
		filed[slot][value] = append(filed[slot][value], conjunct)
	}
	for _, slot := range order {
		const sparsest = 16
		values := slot.Interval()
		if values.Len > sparsest*len(filed[slot]) {
			for _, value := range slices.Sorted(maps.Keys(filed[slot])) {
				result = append(result, filed[slot][value]...)
			}
			continue
		}
		table := &term.Table{Keys: values}
		for i := range values.Len {
			table.Items = append(table.Items, term.Join(term.And, filed[slot][values.At(i)]...))
		}
		result = append(result, term.ByValue(slot, table))
	}
	return result
}

// premiseOf finds a slot that makes a disjunction true unless it has one value.
func premiseOf(t term.Term) (slot *term.Slot, value int64, has bool) {
	for _, disjunct := range t.Operands(term.Or) {
		for _, premise := range term.Negate(disjunct).Operands(term.And) {
			leaf, other, is := premise.Equation(term.Read, term.HasRead)
			if is && other.IsConst() && leaf.Node.Slot.Interval() != nil {
				return leaf.Node.Slot, other.Value, true
			}
		}
	}
	return nil, 0, false
}

func (t *translation) atom(p term.Term) *sim.Formula {
	t.atoms++
	name := fmt.Sprintf("part %d of %s", t.atoms, t.assertion.Name)
	return &sim.Formula{Op: sim.OpAtom, Atom: &atom{t.Model, name, p, t.system.CompileRemembering(p), slotNumbers(p)}}
}

func slotNumbers(t term.Term) []int {
	numbers := []int{}
	for _, slot := range term.Slots(term.Read, t) {
		numbers = append(numbers, slot.Index)
	}
	slices.Sort(numbers)
	return numbers
}
