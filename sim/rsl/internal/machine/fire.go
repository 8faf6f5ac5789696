package machine

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/term"
)

// A check is a built-in property that firing a rule can break.
type check uint8

const (
	passed check = iota
	inSubtype
	noConflict
	wellDefined
)

// No assertion can have one of these names.
var checkNames = []string{inSubtype: "in-subtype", noConflict: "no-conflict", wellDefined: "well-defined"}

// A fault is why a rule could not take effect.
type fault struct {
	check        check
	update       int // its index, or -1 for the guard
	slot         int
	value, other int64
}

// An assignment is a value for a slot, or for the part of it that keys lead to.
type assignment struct {
	slot  int
	steps []key
	keys  []int64
	value int64
	whole int64 // the slot's value after this and the assignments before it
}

// A firing holds the memory that firing a rule needs.
type firing struct {
	assignments []assignment
}

// fire appends the writes of an enabled instance. After a fault there are none.
func (m *Model) fire(in *instance, codes []uint32, f *firing, dst []sim.Write) ([]sim.Write, fault) {
	if in.rest != nil && in.rest(codes) == term.None {
		return dst, fault{check: wellDefined, update: -1}
	}
	if in.updates == nil {
		return append(dst, in.fixed...), fault{}
	}
	f.assignments = f.assignments[:0]
	for i := range in.updates {
		if failed := m.assign(&in.updates[i], codes, f); failed.check != passed {
			failed.update = i
			return dst, failed
		}
	}
	start := len(dst)
	for i, a := range f.assignments {
		// Only the last write to a part of a value need leave it in its type.
		if a.keys != nil && slices.ContainsFunc(f.assignments[i+1:], func(later assignment) bool { return later.slot == a.slot }) {
			continue
		}
		code, inside := m.system.Slots[a.slot].Encode(a.whole)
		if !inside {
			return dst[:start], fault{check: inSubtype, update: i, slot: a.slot, value: a.whole}
		}
		dst = append(dst, sim.Write{Slot: uint32(a.slot), Value: code})
	}
	return dst, fault{}
}

func (m *Model) assign(u *update, codes []uint32, f *firing) fault {
	target, value := u.target(codes), u.value(codes)
	if target == term.None || value == term.None {
		return fault{check: wellDefined}
	}
	a := assignment{slot: int(target), steps: u.keys, value: value}
	for _, k := range u.keys {
		a.keys = append(a.keys, k.code(codes))
	}
	old := m.system.Slots[a.slot].Decode(codes[a.slot])
	var earlier []assignment
	for i := 0; u.overlaps && i < len(f.assignments); i++ {
		if f.assignments[i].slot == a.slot {
			earlier, old = append(earlier, f.assignments[i]), f.assignments[i].whole
		}
	}
	if a.whole = m.withPart(old, u.keys, a.keys, value); a.whole == term.None {
		return fault{check: wellDefined}
	}
	// Updates are a conjunction, so the earlier ones must still be true.
	for _, other := range earlier {
		if m.withPart(a.whole, other.steps, other.keys, other.value) != a.whole {
			return fault{check: noConflict, slot: a.slot, value: a.whole, other: old}
		}
	}
	f.assignments = append(f.assignments, a)
	return fault{}
}

// withPart returns a value with the part that keys lead to replaced, or None.
func (m *Model) withPart(whole int64, steps []key, keys []int64, part int64) int64 {
	if len(keys) == 0 {
		return part
	}
	if whole == term.None || keys[0] == term.None {
		return term.None
	}
	if part = m.withPart(m.system.Apply(steps[0].op, whole, keys[0]), steps[1:], keys[1:], part); part == term.None {
		return term.None
	}
	return m.system.With(steps[0].op, whole, keys[0], part)
}
