package efs

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

// The tags of nodes, beside the modes of variables.
const (
	shortcutTag = "shortcut"
	plotTag     = "plot"
)

// A view describes one state.
type view struct {
	*model
	*state
	instances func() []instance
}

// An instance is a structure, or a variable or field that holds a state.
type instance struct {
	path  string
	place vm.Place // as a machine binds it
	value vm.Value
}

func (m *model) Describe(s sim.State) sim.Tree {
	m.index()
	v := &view{model: m, state: s.(*state)}
	v.instances = sync.OnceValue(v.findInstances)
	var top []dict.Decl
	for _, d := range m.Dictionaries {
		top = append(top, m.contents[d.Root]...)
	}
	var panels []func() sim.Node
	if m.test != nil {
		panels = append(panels, v.expectationsPanel)
	}
	panels = append(panels, v.rulesPanel)
	if m.machines {
		panels = append(panels, v.machinesPanel)
	}
	return sim.Tree{Parts: nodes(top, v.node), Panels: nodes(panels, func(panel func() sim.Node) sim.Node { return panel() })}
}

// nodes returns a list whose nodes are made from items when they are asked for.
func nodes[T any](items []T, node func(T) sim.Node) sim.Nodes {
	return sim.Nodes{Len: len(items), At: func(i int) sim.Node { return node(items[i]) }}
}

func concat(lists ...sim.Nodes) (all sim.Nodes) {
	for _, list := range lists {
		all.Len += list.Len
	}
	all.At = func(i int) sim.Node {
		for _, list := range lists {
			if i < list.Len {
				return list.At(i)
			}
			i -= list.Len
		}
		return sim.Node{}
	}
	return all
}

// indexContents lists the variables of a namespace, its functions that can be
// plotted or have a shortcut, and its namespaces that have any of those.
func (s *system) indexContents(ns *dict.Namespace) {
	var shown []dict.Decl
	for _, v := range ns.Variables {
		shown = append(shown, v)
	}
	for _, f := range ns.Functions {
		if plottable(f.Type) || s.shortcuts[f] != "" {
			shown = append(shown, f)
		}
	}
	for _, inner := range ns.Namespaces {
		if s.indexContents(inner); s.contents[inner] != nil {
			shown = append(shown, inner)
		}
	}
	s.contents[ns] = shown
}

func (v *view) node(d dict.Decl) sim.Node {
	h := d.Head()
	n := sim.Node{Name: h.Name, Path: h.FullName, Pos: h.Pos}
	switch d := d.(type) {
	case *dict.Namespace:
		n.Kind, n.Class, n.Children = sim.PartNode, "namespace", nodes(v.contents[d], v.node)
	case *dict.Variable:
		value := v.heap.At(vm.PlaceOf(d))
		n.Kind, n.Class, n.Value, n.Tags = sim.VariableNode, d.Type.Name, v.heap.Export(value), []string{d.Mode}
		if n.Children = v.parts(value, n.Path, nil); value.Kind == vm.Func && value.Obj.Shape.Arity() == 1 {
			n.Plot = v.plotter(d.Type, value)
		}
	case *dict.Function:
		n.Kind, n.Class = sim.FunctionNode, signature(d.Type.Params)+": "+d.Type.Result.Name
		if n.Children = citations(d); plottable(d.Type) {
			n.Plot = v.plotter(d.Type, v.program.ValueOf(d))
		} else if len(d.Type.Params) == 0 {
			n.Children = concat(v.at(d, vm.Nowhere, nil).cases(d), n.Children)
		}
	}
	if n.Plot != nil {
		n.Tags = append(n.Tags, plotTag)
	}
	if v.shortcuts[d] != "" {
		n.Tags = append(n.Tags, shortcutTag)
	}
	return n
}

// parts lists the fields of a structure, each with its mode, or the items of a
// list of structures. Since items are shared, a structure can be inside itself:
// around holds the rows of those that it is in.
func (v *view) parts(whole vm.Value, path string, around []int32) sim.Nodes {
	part := func(n sim.Node, value vm.Value) sim.Node {
		n.Kind, n.Value, n.Children = sim.FieldNode, v.heap.Export(value), v.parts(value, n.Path, around)
		return n
	}
	if items := whole.Items(); slices.ContainsFunc(items, func(item vm.Value) bool { return item.Kind >= vm.Record }) {
		return sim.Nodes{Len: len(items), At: func(i int) sim.Node {
			name := "[" + strconv.Itoa(i) + "]"
			n := sim.Node{Name: name, Path: path + name}
			if items[i].IsStructure() {
				n.Class, n.Pos = items[i].Obj.Type.Name, items[i].Obj.Type.Pos
			}
			return part(n, items[i])
		}}
	}
	if whole.Kind != vm.Stored || slices.Contains(around, whole.Row) {
		return sim.Nodes{}
	}
	around = append(slices.Clip(around), whole.Row)
	return nodes(whole.Obj.Type.Fields, func(f *dict.Field) sim.Node {
		n := sim.Node{Name: f.Name, Path: path + "." + f.Name, Class: f.Type.Name, Pos: f.Pos, Tags: []string{f.Mode}}
		return part(n, v.heap.Fields(whole)[f.Index])
	})
}

func signature(params []*dict.Param) string {
	parts := make([]string, len(params))
	for i, p := range params {
		parts[i] = p.Name + ": " + p.Type.Name
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// citations lists the comment of a declaration, and the paragraphs that it cites.
func citations(d dict.Decl) sim.Nodes {
	var comment sim.Nodes
	if h := d.Head(); h.Comment != "" {
		comment = sim.NodesOf(sim.Node{Kind: sim.TextNode, Name: "comment", Detail: oneLine(h.Comment), Pos: h.Pos})
	}
	return concat(comment, nodes(d.Head().Cites, func(p *dict.Paragraph) sim.Node {
		return sim.Node{Kind: sim.TextNode, Name: p.Label(), Class: "requirement", Detail: oneLine(p.Text), Pos: p.Pos}
	}))
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// findInstances lists all structures and state variables, each by its first path.
func (v *view) findInstances() (found []instance) {
	var open []instance
	for _, variable := range slices.Backward(v.program.Variables) {
		open = append(open, instance{variable.FullName, vm.PlaceOf(variable), v.heap.At(vm.PlaceOf(variable))})
	}
	seen := map[int32]bool{}
	for len(open) > 0 {
		h := open[len(open)-1]
		open = open[:len(open)-1]
		switch {
		case h.value.Kind == vm.State && h.place != vm.Nowhere:
			found = append(found, h)
		case h.value.Kind == vm.Stored && !seen[h.value.Row]:
			seen[h.value.Row] = true
			found = append(found, instance{h.path, vm.Place{Row: h.value.Row, Field: -1}, h.value})
			for i, field := range slices.Backward(v.heap.Fields(h.value)) {
				if field.Kind >= vm.State {
					open = append(open, instance{h.path + "." + h.value.Obj.Type.Fields[i].Name, vm.Place{Row: h.value.Row, Field: int32(i)}, field})
				}
			}
		}
		for i, item := range slices.Backward(h.value.Items()) {
			open = append(open, instance{h.path + "[" + strconv.Itoa(i) + "]", vm.Nowhere, item})
		}
	}
	return found
}

func (v *view) machinesPanel() sim.Node {
	holders := slices.DeleteFunc(slices.Clone(v.instances()), func(in instance) bool { return in.value.Kind != vm.State })
	return sim.Node{Kind: sim.GroupNode, Name: "machines", Children: nodes(holders, func(in instance) sim.Node {
		current := in.value.Obj.State
		return sim.Node{
			Kind: sim.FieldNode, Name: in.path, Path: in.path, Class: current.Machine.Name, Pos: current.Pos,
			Value: v.heap.Export(in.value), Children: v.states(current.Machine.Top, current, in),
		}
	})}
}

// states lists the sub-states of a state and then its rules, for one instance.
func (v *view) states(super, current *dict.State, in instance) sim.Nodes {
	return concat(nodes(super.Substates, func(s *dict.State) sim.Node {
		n := sim.Node{Kind: sim.TextNode, Name: s.Name, Class: "state", Pos: s.Pos, Children: v.states(s, current, in)}
		if current.Within(s) {
			n.Status = "current"
		}
		return n
	}), nodes(super.Rules, func(r *dict.Rule) sim.Node { return v.ruleFor(r, super, in) }))
}
