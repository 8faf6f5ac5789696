package machine

import (
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/sysml/internal/blocks"
	"laris/sim/sysml/internal/bpred"
)

func (p *program) kernelValue(t *bpred.Type, value int64) sim.Value {
	switch {
	case t == bpred.Bool:
		return sim.Bool(value != 0).Spelt(t.Literals[value])
	case t.Kind == bpred.Enumeration:
		return sim.Symbol(t.Literals[value])
	case t.Kind == bpred.String:
		return sim.Text(p.system.Strings.Text(value))
	default:
		return sim.Int(value)
	}
}

func (p *program) literals(t *bpred.Type) []sim.Value {
	values := make([]sim.Value, len(t.Literals))
	for i := range values {
		values[i] = p.kernelValue(t, int64(i))
	}
	return values
}

func (p *program) kernelType(t *bpred.Type) *sim.Type {
	shown := &sim.Type{Name: t.Name, Kind: p.kernelValue(t, 0).Kind()}
	if shown.Kind == sim.KindSymbol {
		shown.Members = p.literals(t)
	}
	return shown
}

// nameConstants makes the instances and literals known by name, and returns the
// kernel's types for the enumerations.
func (p *program) nameConstants() map[*bpred.Type]*sim.Type {
	p.symbols, p.domains = map[string]sim.Ref{}, map[string][]sim.Value{}
	declare := func(t *sim.Type, value sim.Value) {
		p.symbols[value.String()] = sim.Ref{Path: value.String(), Type: t, Constant: true, Read: func(sim.State) sim.Value { return value }}
	}
	instances := &sim.Type{Name: "Instance", Kind: sim.KindSymbol}
	for _, i := range p.system.Instances {
		name := sim.Symbol(i.Name)
		instances.Members, p.domains[i.Block.Name] = append(instances.Members, name), append(p.domains[i.Block.Name], name)
		declare(instances, name)
	}
	shown := map[*bpred.Type]*sim.Type{}
	for _, t := range append([]*bpred.Type{bpred.Bool, blocks.Phases}, p.system.Enumerations...) {
		shown[t], p.domains[t.Name] = p.kernelType(t), p.literals(t)
		for _, literal := range p.domains[t.Name] {
			declare(shown[t], literal)
		}
	}
	return shown
}

// Domain implements [sim.Quantifiable]: an enumeration, or the instances of a block.
func (m *model) Domain(name string) ([]sim.Value, bool) {
	values, ok := m.domains[name]
	return values, ok
}

// Domains implements [sim.Quantifiable].
func (m *model) Domains() []string { return slices.Sorted(maps.Keys(m.domains)) }

// Lookup implements [sim.Model].
func (m *model) Lookup(path string) (sim.Ref, bool) {
	if slot, ok := m.slotByPath[path]; ok {
		return m.ref(slot), true
	}
	ref, ok := m.symbols[path]
	return ref, ok
}

func (p *program) ref(slot int) sim.Ref {
	v := &p.variables[slot]
	return sim.Ref{Path: v.path, Type: v.shown, Owner: v.unit.Name, Read: func(s sim.State) sim.Value {
		return p.kernelValue(v.Type, s.(*state).values.get(slot))
	}}
}

// Describe implements [sim.Model]. The instances are listed side by side, each
// before its parts.
func (m *model) Describe(at sim.State) sim.Tree {
	s := at.(*state)
	return sim.Tree{Parts: sim.Nodes{Len: len(m.units), At: func(i int) sim.Node { return m.unitNode(s, m.units[i]) }}}
}

func (m *model) unitNode(s *state, u *unit) sim.Node {
	n := sim.Node{Kind: sim.PartNode, Name: u.Name, Path: u.Name, Class: u.Block.Name, Pos: u.Pos, Status: "idle"}
	variables := u.phase - u.base + 1
	n.Children = sim.Nodes{Len: variables + len(u.Block.Constraints), At: func(i int) sim.Node {
		if i < variables {
			return m.variableNode(s, u.base+i)
		}
		return m.constraintNode(s, u, u.Block.Constraints[i-variables])
	}}
	switch {
	case s.stuck != "" && s.next == u.schedule:
		n.Status, n.Detail, n.Alarm = "stuck", s.stuck, true
	case u.schedule < s.next && s.next <= u.finish:
		n.Status = "running"
	case m.operations[s.next].leaf == u && s.next <= u.schedule:
		n.Status = "next"
	}
	if m.isFree(u) {
		return n
	}
	for _, c := range u.Block.Constraints {
		if rule := m.constraintNode(s, u, c); rule.Alarm && !n.Alarm {
			n.Status, n.Detail, n.Alarm = rule.Status, c.Name+": "+rule.Detail, true
		}
	}
	return n
}

func (m *model) variableNode(s *state, slot int) sim.Node {
	v := &m.variables[slot]
	tag := "local"
	switch b := v.unit.Block; {
	case slot == v.unit.phase:
		tag = "phase"
	case v.index(slot) < b.FirstOutput:
		tag = "input"
	case v.index(slot) < b.FirstLocal:
		tag = "output"
	}
	return sim.Node{
		Kind: sim.VariableNode, Name: v.Name, Path: v.path, Class: v.Type.Name, Pos: v.Pos, Tags: []string{tag},
		Value: m.kernelValue(v.Type, s.values.get(slot)),
	}
}

func (m *model) constraintNode(s *state, u *unit, c blocks.Constraint) sim.Node {
	n := sim.Node{Kind: sim.RuleNode, Name: c.Name, Class: "constraint", Pos: c.Pos, Status: "met", Detail: c.Text}
	values := s.values.of(u)
	n.Children = sim.Nodes{Len: 1 + len(c.Reads), At: func(i int) sim.Node {
		if i == 0 {
			return sim.Node{Kind: sim.TextNode, Name: c.Text, Pos: c.Pos}
		}
		index := c.Reads[i-1]
		return sim.Node{Kind: sim.TextNode, Name: u.Block.Variables[index].Name + " = " + m.format(u.base+index, values[index])}
	}}
	if s.values.get(u.phase) != blocks.PhaseOut {
		n.Status = "pending"
	} else if breach, err := m.breach(u, c, values); breach != "" && err == nil {
		n.Status, n.Detail, n.Alarm = "failed", breach, true
	}
	return n
}
