package machine

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// The limits on the rule instances that are not evidently dead.
const (
	MaxInstances = 1 << 19
	maxTotalCost = 10_000_000
)

// A command is a guarded command of the text, with its instances.
type command struct {
	def       *spec.Rule
	instances []int32
}

// An instance is a compiled rule instance.
type instance struct {
	guard

	// fixed holds the updates if none needs the state, and else updates does.
	fixed   []sim.Write
	updates []update

	outranked *ground.Span
	choice    *choice
	source    *ground.Instance
}

// A guard is some tests, and then rest if that is not nil.
type guard struct {
	tests []test
	rest  term.Code
}

// A test demands one code of a slot.
type test struct{ slot, code uint32 }

type update struct {
	target, value term.Code
	keys          []key

	// overlaps is set if an earlier update may write the same slot.
	overlaps bool
}

type key struct {
	op   term.Op
	code term.Code
}

func (m *Model) compileRules() {
	for _, def := range m.system.Def.Commands {
		m.commands[def.Name] = &command{def: def}
		m.ordered = append(m.ordered, m.commands[def.Name])
	}
	var ordinary []int32
	cost := 0
	m.system.EachInstance(false, func(source *ground.Instance) {
		number := int32(len(m.instances))
		cost += source.Guard.Cost()
		for _, write := range source.Writes {
			cost += write.Value.Cost() + 1
		}
		if number == MaxInstances || cost > maxTotalCost {
			panic(sim.Limitf(source.Command.Pos, "the rules pass the limit of %d instances that can fire, or of %d operations in all", MaxInstances, maxTotalCost))
		}
		in := m.compileInstance(source)
		in.choice = m.newChoice(source.Command, source.Values, source.Way, number)
		m.instances, m.choices[in.choice.name] = append(m.instances, in), in.choice
		c := m.commands[source.Command.Name]
		c.instances = append(c.instances, number)
		if m.precedence = m.precedence || in.outranked != nil; source.IsElse() {
			m.elses = append(m.elses, number)
		} else {
			ordinary = append(ordinary, number)
		}
	})
	m.index = m.newIndex(ordinary, nil)
}

func (m *Model) compileInstance(source *ground.Instance) instance {
	in := instance{source: source, outranked: source.Outranked}
	facts, rest := m.system.Separate(source.Guard)
	if rest != term.True {
		in.rest = m.system.CompileRemembering(rest)
	}
	for _, fact := range facts.List {
		in.tests = append(in.tests, test{uint32(fact.Slot.Index), fact.Slot.CodeOf(fact.Value)})
	}
	writes := slices.Clone(source.Writes)
	for i, write := range writes {
		writes[i].Target, writes[i].Value = m.system.Given(facts, write.Target), m.system.Given(facts, write.Value)
	}
	in.fixed, in.updates = m.compileWrites(writes)
	return in
}

func (m *Model) compileWrites(writes []ground.Write) (fixed []sim.Write, updates []update) {
	written, anywhere, allFixed := map[term.Term]bool{}, false, true
	for i, write := range writes {
		known := write.Target.Op() == term.ReadNext
		u := update{target: m.system.Compile(write.Target), value: m.system.CompileRemembering(write.Value)}
		u.overlaps = i > 0 && (anywhere || !known || written[write.Target])
		written[write.Target], anywhere = true, anywhere || !known
		for _, k := range write.Keys {
			u.keys = append(u.keys, key{k.Op, m.system.Compile(k.Term)})
		}
		updates = append(updates, u)
		allFixed = allFixed && known && !u.overlaps && u.keys == nil &&
			write.Value.IsConst() && m.system.Contains(write.Target.Node.Slot.Type, write.Value.Value)
	}
	if !allFixed {
		return nil, updates
	}
	for _, write := range writes {
		slot := write.Target.Node.Slot
		fixed = append(fixed, sim.Write{Slot: uint32(slot.Index), Value: slot.CodeOf(write.Value.Value)})
	}
	return fixed, nil
}

// holds tells whether the guard is true, or has no value. The second is a fault
// of the model, which taking the step reports.
func (g *guard) holds(codes []uint32) bool {
	return g.passes(codes) && (g.rest == nil || g.rest(codes) != 0)
}

func (g *guard) passes(codes []uint32) bool {
	for _, t := range g.tests {
		if codes[t.slot] != t.code {
			return false
		}
	}
	return true
}

// enabled appends the numbers of the instances that can fire, in an order that
// depends on the state alone.
func (m *Model) enabled(codes []uint32, dst []int32) []int32 {
	dst = m.index.collect(codes, dst)
	if len(dst) == 0 {
		dst = append(dst, m.elses...)
	}
	if !m.precedence {
		return dst
	}
	// What outranks a whole span also outranks all that the span does, so it
	// is enough to look at the instances that are kept.
	slices.Sort(dst)
	kept := dst[:0]
	for _, number := range dst {
		if _, outranked := m.instances[number].outrankedBy(kept); !outranked {
			kept = append(kept, number)
		}
	}
	return kept
}

// outrankedBy finds one that takes precedence among sorted instance numbers.
func (in *instance) outrankedBy(numbers []int32) (int32, bool) {
	for span := in.outranked; span != nil; span = span.More {
		if i, _ := slices.BinarySearch(numbers, int32(span.From)); i < len(numbers) && numbers[i] < int32(span.To) {
			return numbers[i], true
		}
	}
	return 0, false
}
