package machine

import (
	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// names finds the constants and variables. A variable hides a constant.
type names struct {
	members   map[string]*ground.Member // by path, without blanks
	families  map[*spec.Decl][]*ground.Member
	constants []*spec.Decl
}

func (m *Model) indexNames() {
	m.names = names{members: map[string]*ground.Member{}, families: map[*spec.Decl][]*ground.Member{}}
	for _, decl := range m.system.Spec.Values {
		if decl.Role == spec.Constant && m.system.Def.Variable(decl.Name) == nil {
			m.names.constants = append(m.names.constants, decl)
		}
	}
	for _, decls := range [][]*spec.Decl{m.names.constants, m.system.Def.Variables} {
		for _, decl := range decls {
			m.names.families[decl] = m.system.MembersOf(decl)
			for _, member := range m.names.families[decl] {
				m.names.members[squeezed(member.Path)] = member
			}
		}
	}
}

func (m *Model) declaration(name string) *spec.Decl {
	if decl := m.system.Def.Variable(name); decl != nil {
		return decl
	}
	return m.system.Spec.Value(name)
}

// Lookup implements [sim.Model]. A generic value as a whole is a map.
func (m *Model) Lookup(path string) (sim.Ref, bool) {
	ref, types := sim.Ref{Path: path}, typeTable{}
	member, decl := m.names.members[squeezed(path)], m.declaration(path)
	switch {
	case member != nil:
		decl, ref.Path, ref.Type = member.Decl, member.Path, types.of(member.Decl.Type)
		ref.Read = func(s sim.State) sim.Value { return m.read(member, stateOrNil(s)) }
	case decl == nil:
		return ref, false
	case decl.Indices != nil:
		ref.Type = &sim.Type{Name: "generic " + decl.Type.String(), Kind: sim.KindMap, Item: types.of(decl.Type)}
		for _, index := range decl.Indices {
			ref.Type.Keys = append(ref.Type.Keys, types.of(index.Type))
		}
		ref.Read = func(s sim.State) sim.Value { return sim.Composed(sim.KindMap, generic{m, decl, stateOrNil(s)}) }
	case decl.Role == spec.Constructor && decl.Fields == nil:
		value := int64(decl.Ordinal)
		if !decl.Type.IsEnumeration() {
			value = m.system.Intern([]int64{value})
		}
		ref.Type, ref.Read = types.of(decl.Type), func(sim.State) sim.Value { return m.value(value, decl.Type) }
	default:
		return ref, false
	}
	if ref.Constant = decl.Role != spec.Variable; !ref.Constant {
		ref.Owner = m.system.Def.Name
	}
	return ref, true
}

// stateOrNil lets a constant be read without a state.
func stateOrNil(s sim.State) *state {
	own, _ := s.(*state)
	return own
}

// A typeTable keeps the kernel's form of each type, since types may be recursive.
type typeTable map[*spec.Type]*sim.Type

func (types typeTable) of(t *spec.Type) *sim.Type {
	if known := types[t]; known != nil {
		return known
	}
	result := &sim.Type{Name: t.String(), Kind: kindOf(t)}
	types[t] = result
	if t.Key != nil {
		result.Keys = []*sim.Type{types.of(t.Key)}
	}
	if t.Item != nil {
		result.Item = types.of(t.Item)
	}
	if t.Kind != spec.Variant {
		return result
	}
	// Subtypes of one variant are comparable, so they go by its name.
	result.Name = t.Choices.Name
	for _, constructor := range t.Choices.Constructors {
		if t.IsEnumeration() {
			result.Members = append(result.Members, sim.Symbol(constructor.Name))
		}
		for _, field := range constructor.Fields {
			result.Fields = append(result.Fields, sim.Field{Name: field.Name, Type: types.of(field.Type.Item)})
		}
	}
	return result
}

// Domain implements [sim.Quantifiable], for every declared type that is finite.
func (m *Model) Domain(name string) ([]sim.Value, bool) {
	listed := m.valuesOf(m.system.Spec.Type(name))
	if listed == nil {
		return nil, false
	}
	values := make([]sim.Value, listed.Len)
	for i := range values {
		values[i] = m.value(listed.At(i), m.system.Spec.Type(name))
	}
	return values, true
}

// Domains implements [sim.Quantifiable]. It lists only the scalar types, since
// finding out whether another is small enough can take long.
func (m *Model) Domains() []string {
	var list []string
	for _, t := range m.system.Spec.Types {
		if t.IsScalar() && m.valuesOf(t) != nil {
			list = append(list, t.Name)
		}
	}
	return list
}

func (m *Model) valuesOf(t *spec.Type) (values *term.Values) {
	if t == nil || m.system.Do(func() { values = m.system.ValuesOf(t, nil, t.Pos) }) != nil || values.Len > ground.MaxValues {
		return nil
	}
	return values
}
