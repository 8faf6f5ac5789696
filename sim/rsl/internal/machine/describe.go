package machine

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
)

// Describe implements [sim.Model]. The system is the one part, and a panel
// tells of each rule why it is enabled or not.
func (m *Model) Describe(s sim.State) sim.Tree {
	at, def := s.(*state), m.system.Def
	enabled := sync.OnceValue(func() []int32 {
		open := m.enabled(at.codes, nil)
		slices.Sort(open)
		return open
	})
	part := func(int) sim.Node {
		node := sim.Node{Kind: sim.PartNode, Name: def.Name, Path: def.Name, Class: "transition system", Pos: def.Pos}
		node.Children = sim.Nodes{Len: len(def.Variables) + len(m.names.constants), At: func(i int) sim.Node {
			if i < len(def.Variables) {
				return m.declNode(def.Variables[i], at)
			}
			return m.declNode(m.names.constants[i-len(def.Variables)], at)
		}}
		switch {
		case at.prelude:
			node.Status, node.Detail = "pending", fmt.Sprintf("choose one of %d initial states", len(m.start.states))
		case len(enabled()) == 0:
			node.Status, node.Detail, node.Alarm = "stuck", "deadlock: no rule is enabled", true
		}
		return node
	}
	rules := sim.Node{Kind: sim.GroupNode, Name: "Rules"}
	if at.prelude {
		rules.Children = sim.NodesOf(sim.Node{Kind: sim.TextNode, Name: "Choose an initial state first."})
	} else {
		rules.Children = sim.Nodes{Len: len(m.ordered), At: func(i int) sim.Node { return m.commandNode(m.ordered[i], at.codes, enabled()) }}
	}
	return sim.Tree{Parts: sim.Nodes{Len: 1, At: part}, Panels: sim.NodesOf(rules)}
}

func (m *Model) declNode(decl *spec.Decl, at *state) sim.Node {
	members := m.names.families[decl]
	if decl.Indices == nil {
		return m.memberNode(members[0], at)
	}
	return sim.Node{
		Kind: sim.GroupNode, Name: decl.Name, Class: decl.Type.String(), Pos: decl.Pos,
		Children: sim.Nodes{Len: len(members), At: func(i int) sim.Node { return m.memberNode(members[i], at) }},
	}
}

func (m *Model) memberNode(member *ground.Member, at *state) sim.Node {
	decl := member.Decl
	node := sim.Node{Kind: sim.VariableNode, Name: member.Path, Path: member.Path, Class: decl.Type.String(), Pos: decl.Pos, Value: m.read(member, at)}
	if decl.Role == spec.Constant {
		node.Kind = sim.ParameterNode
	}
	return node
}

// commandNode lists the instances of a command: the enabled ones, and then
// those that are nearest to being so.
func (m *Model) commandNode(c *command, codes []uint32, enabled []int32) sim.Node {
	isEnabled := func(number int32) bool {
		_, found := slices.BinarySearch(enabled, number)
		return found
	}
	distance := func(number int32) int {
		if isEnabled(number) {
			return 0
		}
		return m.instances[number].distance(codes)
	}
	nearer := func(a, b int32) int { return cmp.Compare(distance(a), distance(b)) }
	if len(c.instances) == 0 {
		return sim.Node{Kind: sim.RuleNode, Name: c.def.Name, Pos: c.def.Pos, Status: "dead", Detail: "its guard is false in every state"}
	}
	node := m.instanceNode(slices.MinFunc(c.instances, nearer), codes, isEnabled)
	if m.instances[c.instances[0]].choice.name == headOf(c.def) {
		return node
	}
	if open := len(slices.DeleteFunc(slices.Clone(enabled), func(n int32) bool { return m.instances[n].choice.command != c.def })); open > 0 {
		node.Detail = fmt.Sprintf("%d of %d instances", open, len(c.instances))
	} else {
		node.Detail = fmt.Sprintf("nearest %s: %s", node.Name[len(headOf(c.def)):], node.Detail)
	}
	sorted := sync.OnceValue(func() []int32 { return slices.SortedStableFunc(slices.Values(c.instances), nearer) })
	node.Name = c.def.Name
	node.Children = sim.Nodes{Len: len(c.instances), At: func(i int) sim.Node { return m.instanceNode(sorted()[i], codes, isEnabled) }}
	return node
}

// distance is larger the more tests of a guard fail, and the earlier they do.
func (in *instance) distance(codes []uint32) int {
	distance := 1
	for i, t := range in.tests {
		if codes[t.slot] != t.code {
			distance += 1<<16 - min(i, 1<<8)
		}
	}
	return distance
}

func (m *Model) instanceNode(number int32, codes []uint32, isEnabled func(int32) bool) sim.Node {
	c := m.instances[number].choice
	node := sim.Node{Kind: sim.RuleNode, Name: c.name, Pos: c.command.Pos, Status: "enabled"}
	if !isEnabled(number) {
		node.Status, node.Detail = "disabled", m.whyNot(c, codes)
	}
	node.Children = m.clauseNodes(c.conjuncts(), codes)
	return node
}
