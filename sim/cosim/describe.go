package cosim

import (
	"slices"

	"laris/sim"
)

// path returns a path of the member as the system has it.
func (m *member) path(inner string) string {
	if m.name == "" || inner == "" {
		return inner
	}
	return m.name + "." + inner
}

// rename gives an event of the member the system's paths.
func (m *member) rename(e *sim.Event) {
	if m.name == "" {
		return
	}
	if e.Actor = m.path(e.Actor); e.Actor == "" {
		e.Actor = m.name
	}
	e.Path, e.From, e.Into = m.path(e.Path), m.path(e.From), m.path(e.Into)
	if e.Kind == sim.Assign || e.Kind == sim.Violation {
		e.Name = m.path(e.Name)
	}
	if len(e.Reads) > 0 {
		reads := make([]string, len(e.Reads))
		for i, path := range e.Reads {
			reads[i] = m.path(path)
		}
		e.Reads = reads
	}
}

func (m *member) nodes(inner sim.Nodes) sim.Nodes {
	return sim.Nodes{Len: inner.Len, At: func(i int) sim.Node {
		n := inner.At(i)
		n.Path, n.From, n.To, n.Children = m.path(n.Path), m.path(n.From), m.path(n.To), m.nodes(n.Children)
		return n
	}}
}

func joined(a, b sim.Nodes) sim.Nodes {
	return sim.Nodes{Len: a.Len + b.Len, At: func(i int) sim.Node {
		if i < a.Len {
			return a.At(i)
		}
		return b.At(i - a.Len)
	}}
}

// Describe shows each partner as one more part.
func (s *system) Describe(st sim.State) sim.Tree {
	tree := s.lead().Describe(leading(st))
	for i := leader + 1; i < len(s.members); i++ {
		m := &s.members[i]
		own := m.model.Describe(st.(state)[i])
		part := sim.Node{Kind: sim.PartNode, Name: m.name, Path: m.name, Class: m.model.Info().Name, Children: m.nodes(own.Parts)}
		if phased, ok := m.model.(sim.Phased); ok {
			part.Detail = phased.Phases(st.(state)[i]).Clock
		}
		tree.Parts = joined(tree.Parts, sim.NodesOf(part))
		tree.Channels = joined(tree.Channels, m.nodes(own.Channels))
		tree.Panels = joined(tree.Panels, m.nodes(own.Panels))
	}
	return tree
}

// Layout adds the partners to the leader's layout, linked along their wires.
func (s *system) Layout() sim.Layout {
	var layout sim.Layout
	if mapped, ok := s.lead().(sim.Mapped); ok {
		layout = mapped.Layout()
	}
	layout.Elements, layout.Links = slices.Clip(layout.Elements), slices.Clip(layout.Links)
	for _, m := range s.members[1:] {
		layout.Elements = append(layout.Elements, sim.Element{Name: m.name, Class: m.model.Info().Name})
	}
	for _, w := range s.outputs {
		link := sim.Link{From: w.From, To: s.members[w.action.member].name}
		if w.From != "*" && !slices.Contains(layout.Links, link) {
			layout.Links = append(layout.Links, link)
		}
	}
	return layout
}
