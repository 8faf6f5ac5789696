// Package blocks is the block diagram: the parts of one block with their
// phases, and the connectors between their ports with the values there.
package blocks

import (
	"image"
	"slices"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
	"laris/ui/internal/views/board"
)

// View is the block diagram.
var View = pane.View{
	Title: "Blocks",
	Key:   "D",
	Help:  "the parts and connectors, with values and phases",
	New:   func() pane.Pane { return &diagram{} },
	Applies: func(s *session.Session) bool {
		mapped, ok := s.Model().(sim.Mapped)
		return ok && mapped.Layout().HasBlocks()
	},
}

type diagram struct {
	board.Selector

	elements map[string]sim.Element
	parts    map[string][]sim.Element // of each block
	links    map[string][]sim.Link    // inside each block

	inside *inside
	widths map[string]int // of the values of each box; they only grow, so that boxes stay put
	moment *session.Moment
}

func (d *diagram) load(s *session.Session) {
	mapped, ok := s.Model().(sim.Mapped)
	if !ok || d.elements != nil {
		return
	}
	d.elements, d.parts, d.links = map[string]sim.Element{}, map[string][]sim.Element{}, map[string][]sim.Link{}
	layout := mapped.Layout()
	for _, e := range layout.Elements {
		d.elements[e.Name], d.parts[e.Parent] = e, append(d.parts[e.Parent], e)
	}
	for _, link := range layout.Links {
		whole := d.elements[link.To].Parent
		if d.elements[link.From].Parent == link.To {
			whole = link.To
		} else if link.From == link.To && len(d.parts[link.To]) > 0 {
			whole = link.To // from its input straight to its output
		}
		if link.FromPort != "" && link.ToPort != "" {
			d.links[whole] = append(d.links[whole], link)
		}
	}
}

// wholeFor returns the block whose inside is to be shown: the one that is shown
// while the selection is in it, or else the one that holds the selection.
func (d *diagram) wholeFor(selected string) string {
	e, known := d.elements[selected]
	switch {
	case d.inside != nil && (!known || selected == d.inside.whole.Name || e.Parent == d.inside.whole.Name):
		return d.inside.whole.Name
	case e.Parent == "" && len(d.parts[selected]) > 0:
		return selected
	default:
		return e.Parent
	}
}

func (d *diagram) open(s *session.Session, whole string) {
	if d.inside != nil && d.inside.whole.Name == whole {
		return
	}
	portsOf := func(name string) (ports []*port) {
		part, _ := s.Part(name)
		for n := range part.Children.All() {
			if input := slices.Contains(n.Tags, "input"); input || slices.Contains(n.Tags, "output") {
				ports = append(ports, &port{name: n.Name, path: n.Path, input: input})
			}
		}
		return ports
	}
	d.inside = newInside(d.elements[whole], d.parts[whole], d.links[whole], portsOf)
	d.widths, d.moment, d.Viewport = map[string]int{}, nil, board.Viewport{}
}

// fit arranges the picture anew if a value has outgrown its box.
func (d *diagram) fit(now *session.Moment) {
	if d.moment == now {
		return
	}
	grown := d.moment == nil
	d.moment = now
	for _, b := range slices.Concat(d.inside.columns...) {
		for _, p := range b.ports {
			if width := min(canvas.Width(valueAt(now, p.path)), widestValue); width > d.widths[b.Name] {
				d.widths[b.Name], grown = width, true
			}
		}
	}
	if grown {
		d.inside.arrange(func(b *box) int { return b.width(d.widths[b.Name]) })
	}
}

func (d *diagram) Draw(h pane.Host, c canvas.Canvas, _ bool) {
	s := h.Session()
	d.load(s)
	d.open(s, d.wholeFor(s.Selected))
	d.fit(s.Now)
	in := d.inside
	painter{d.Viewport.Open(c, in.size, in.spots, s.Selected), s, d}.draw(in, image.Rectangle{Max: in.size})
	d.Viewport.MarkEdges(c)
}

func (d *diagram) Caption(h pane.Host) string {
	s := h.Session()
	d.load(s)
	if whole := d.wholeFor(s.Selected); whole != "" {
		return "inside " + whole
	}
	return ""
}

func (d *diagram) Keys() []pane.Command {
	return []pane.Command{{
		Keys: []string{"enter"}, Name: "inside", Help: "look inside the selected part", Anytime: true,
		Applies: func(h pane.Host) bool {
			selected := h.Session().Selected
			return len(d.parts[selected]) > 0 && d.wholeFor(selected) != selected
		},
		Run: func(h pane.Host) { d.open(h.Session(), h.Session().Selected) },
	}, {
		Keys: []string{"a"}, Name: "around", Help: "show the block that holds this one", Anytime: true,
		Applies: func(pane.Host) bool {
			return d.inside != nil && d.inside.whole.Name != "" && (d.inside.whole.Parent != "" || len(d.parts[""]) > 1)
		},
		Run: func(h pane.Host) {
			h.Session().Select(d.inside.whole.Name)
			d.open(h.Session(), d.inside.whole.Parent)
		},
	}}
}
