package machine

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

func kindOf(t *spec.Type) sim.Kind {
	if t.IsEnumeration() {
		return sim.KindSymbol
	}
	return [...]sim.Kind{
		spec.Bool: sim.KindBool, spec.Int: sim.KindInt, spec.Text: sim.KindText, spec.Variant: sim.KindRecord,
		spec.Array: sim.KindMap, spec.Set: sim.KindSet, spec.Map: sim.KindMap, spec.Func: sim.KindOpaque,
	}[t.Kind]
}

// value returns a value as the kernel has it.
func (m *Model) value(value int64, t *spec.Type) sim.Value {
	switch kind := kindOf(t); kind {
	case sim.KindBool:
		return sim.Bool(value != 0)
	case sim.KindInt:
		return sim.Int(value)
	case sim.KindSymbol:
		return sim.Symbol(t.Choices.Constructors[value].Name)
	case sim.KindText:
		return sim.Text(m.system.Text(value))
	default:
		return sim.Composed(kind, compound{m, value, t})
	}
}

// memberValue returns the value of a variable, or of a constant.
func (m *Model) memberValue(member *ground.Member, codes []uint32) sim.Value {
	if member.Now.Op() == term.Function {
		return sim.Opaque("a function")
	}
	return m.value(m.rowValue(member.Now, codes), member.Decl.Type)
}

// rowValue reads a value, a slot or an array of slots.
func (m *Model) rowValue(t term.Term, codes []uint32) int64 {
	switch t.Op() {
	case term.Const:
		return t.Value
	case term.Read:
		return t.Node.Slot.Decode(codes[t.Node.Slot.Index])
	}
	row := make([]int64, len(t.Node.Args))
	for i, element := range t.Node.Args {
		row[i] = m.rowValue(element, codes)
	}
	return max(m.system.Intern(row), 0) // a full heap shows an empty array
}

// A compound is a variant, an array, a set or a map.
type compound struct {
	model *Model
	value int64
	of    *spec.Type
}

func (c compound) String() string { return c.model.system.Show(c.value, c.of) }

func (c compound) At(key ...sim.Value) (sim.Value, error) {
	if len(key) == 0 {
		return c.model.value(c.value, c.of), nil
	}
	for own, part := range c.Entries() {
		switch {
		case c.of.Kind == spec.Set && len(key) == 1 && part.Equal(key[0]):
			return sim.Bool(true), nil
		case c.of.Kind != spec.Set && own[0].Equal(key[0]):
			return partAt(part, key[1:])
		}
	}
	if c.of.Kind == spec.Set {
		return sim.Bool(false), nil
	}
	return sim.Value{}, fmt.Errorf("%s has no part %s", c, key[0])
}

func partAt(value sim.Value, key []sim.Value) (sim.Value, error) {
	switch {
	case len(key) == 0:
		return value, nil
	case value.Compound() == nil:
		return sim.Value{}, fmt.Errorf("%s has no part %s", value, key[0])
	default:
		return value.Compound().At(key...)
	}
}

func (c compound) Entries() iter.Seq2[[]sim.Value, sim.Value] {
	m, t := c.model, c.of
	return func(yield func([]sim.Value, sim.Value) bool) {
		more := true
		give := func(part int64, of *spec.Type, key ...sim.Value) { more = more && yield(key, m.value(part, of)) }
		switch t.Kind {
		case spec.Set:
			for _, member := range m.system.Members(c.value, t) {
				give(member, t.Item)
			}
		case spec.Map:
			for entry := range slices.Chunk(m.system.Entries(c.value, t), 2) {
				give(entry[1], t.Item, m.value(entry[0], t.Key))
			}
		case spec.Array:
			for i, element := range m.system.Row(c.value) {
				give(element, t.Item, m.value(int64(i), t.Key))
			}
		default:
			constructor, fields := m.system.Fields(c.value, t)
			for i, field := range fields {
				give(field, constructor.Type.Params[i], sim.Symbol(constructor.Fields[i].Name))
			}
		}
	}
}

// A generic is all the members of a generic constant or variable, as one map.
type generic struct {
	model *Model
	decl  *spec.Decl
	state *state
}

func (g generic) String() string {
	var entries []string
	for key, value := range g.Entries() {
		text := joined(key, ", ")
		if len(key) > 1 {
			text = "(" + text + ")"
		}
		entries = append(entries, text+" +> "+value.String())
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

func joined(values []sim.Value, separator string) string {
	texts := make([]string, len(values))
	for i, value := range values {
		if texts[i] = value.String(); value.Kind() == sim.KindText {
			texts[i] = string(term.AppendText(nil, texts[i]))
		}
	}
	return strings.Join(texts, separator)
}

func (g generic) At(key ...sim.Value) (sim.Value, error) {
	n := min(len(key), len(g.decl.Indices))
	path := g.decl.Name + "[" + joined(key[:n], ",") + "]"
	member := g.model.names.members[squeezed(path)]
	if member == nil {
		return sim.Value{}, fmt.Errorf("there is no %s", path)
	}
	return partAt(g.model.read(member, g.state), key[n:])
}

func (g generic) Entries() iter.Seq2[[]sim.Value, sim.Value] {
	return func(yield func([]sim.Value, sim.Value) bool) {
		for _, member := range g.model.names.families[g.decl] {
			key := make([]sim.Value, len(member.Indices))
			for i, index := range member.Indices {
				key[i] = g.model.value(index, g.decl.Indices[i].Type)
			}
			if !yield(key, g.model.read(member, g.state)) {
				return
			}
		}
	}
}

// read gives no value to a variable whose initial value is not chosen yet.
func (m *Model) read(member *ground.Member, s *state) sim.Value {
	if s == nil {
		return m.memberValue(member, nil)
	}
	if s.prelude && m.start.varies[member] {
		return sim.Value{}.Spelt("?")
	}
	return m.memberValue(member, s.codes)
}
