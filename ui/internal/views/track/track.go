// Package track is the live track diagram. With drawing hints it is in
// signalling style; without, it shows the components and their links.
package track

import (
	"image"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/trackplan"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
	"laris/ui/internal/views/board"
)

// View is the track diagram, for models whose components are not nested.
var View = pane.View{
	Title:   "Track",
	Key:     "D",
	Help:    "the track diagram, with telegrams in flight",
	New:     func() pane.Pane { return &diagram{} },
	Applies: func(s *session.Session) bool { return len(layoutOf(s).Elements) > 0 },
}

// layoutOf returns the model's layout, unless that is one for the block diagram.
func layoutOf(s *session.Session) sim.Layout {
	if mapped, ok := s.Model().(sim.Mapped); ok {
		if layout := mapped.Layout(); !layout.HasBlocks() {
			return layout
		}
	}
	return sim.Layout{}
}

// A picture is a layout that is ready to be drawn in any state.
type picture interface {
	extent() (image.Point, []board.Spot)
	draw(c canvas.Canvas, now *scene)
	legend() canvas.Line
}

type diagram struct {
	board.Selector

	network *network
	plan    *trackplan.Plan
	faults  sim.Diagnostics // of the hints
	plain   bool            // the user has asked for the links in spite of hints

	picture picture
	madeFor image.Point
	scene   *scene
	margin  int // the blank rows above the viewport
}

func (d *diagram) load(s *session.Session) {
	if d.network == nil {
		d.network = newNetwork(layoutOf(s))
		d.plan, d.faults = trackplan.Read(s.Model(), s.Run.Reader())
	}
}

// Order returns the names of a model's components as its diagram has them, from
// left to right, or nil if it has none.
func Order(s *session.Session) []string {
	var d diagram
	d.load(s)
	var names []string
	if d.plan != nil {
		for _, f := range d.plan.Figures {
			if len(f.Rows) > 0 {
				names = append(names, f.Name)
			}
		}
	}
	listed := map[string]bool{}
	for _, name := range names {
		listed[name] = true
	}
	for _, i := range slices.Concat(d.network.lines()...) {
		if name := d.network.elements[i].Name; !listed[name] {
			names = append(names, name)
		}
	}
	return names
}

func (d *diagram) Draw(h pane.Host, c canvas.Canvas, _ bool) {
	s := h.Session()
	d.load(s)
	if d.scene == nil || d.scene.moment != s.Now {
		d.scene = newScene(s)
	}
	d.scene.selected = s.Selected

	notes := d.faultLines()
	// One row is kept for telegrams, so that the picture does not jump when they come.
	if window := image.Pt(c.Width(), c.Height()-len(notes)-1); d.picture == nil || window != d.madeFor {
		d.picture, d.madeFor = d.compose(window), window
	}
	size, spots := d.picture.extent()
	height := min(size.Y, max(d.madeFor.Y, min(c.Height(), 3)))
	if d.madeFor.Y-height >= 4 {
		c, d.margin = c.Below(1), 1
	} else {
		d.margin = 0
	}
	frame := c.Sub(0, 0, c.Width(), height)
	d.picture.draw(d.Viewport.Open(frame, size, spots, s.Selected), d.scene)
	d.Viewport.MarkEdges(frame)
	d.drawFoot(c.Sub(1, height, c.Width()-1, c.Height()-height), notes)
}

func (d *diagram) compose(window image.Point) picture {
	if d.plan != nil && !d.plain {
		return newSchematic(d.plan, d.network, window)
	}
	return newGraph(d.network, window)
}

func (d *diagram) drawFoot(c canvas.Canvas, notes []canvas.Line) {
	rows := c.Height() - len(notes)
	if rows >= 3 {
		rows--
		c.Line(0, c.Height()-1, d.picture.legend())
	}
	if rows >= 3 {
		rows--
		c = c.Below(1)
	}
	for y, line := range append(notes, d.scene.inFlight(c.Width(), rows)...) {
		c.Line(0, y, line)
	}
}

func (d *diagram) faultLines() []canvas.Line {
	if len(d.faults) == 0 {
		return nil
	}
	return []canvas.Line{canvas.Styled("✗ "+pane.Count(len(d.faults), "fault")+" in the drawing hints: press d to read", canvas.Warning)}
}

// Caption tells in words what the picture shows of the selected component.
func (d *diagram) Caption(h pane.Host) string {
	s := h.Session()
	d.load(s)
	part, ok := s.Part(s.Selected)
	if !ok {
		return ""
	}
	facts := []string{part.Class}
	if d.plan != nil {
		if i := slices.IndexFunc(d.plan.Figures, func(f *trackplan.Figure) bool { return f.Name == part.Path }); i >= 0 {
			facts = append(facts, factsOf(d.plan.Figures[i], s.Now.State)...)
		}
	}
	if part.Alarm {
		facts = append(facts, part.Status)
	}
	return part.Name + ": " + strings.Join(facts, ", ")
}

func factsOf(f *trackplan.Figure, s sim.State) (facts []string) {
	for _, i := range []trackplan.Indication{
		trackplan.Proceed, trackplan.Normal, trackplan.Reverse, trackplan.Warning,
		trackplan.Closed, trackplan.Occupied, trackplan.Locked, trackplan.Failed,
	} {
		if f.Shows(i, s) {
			facts = append(facts, string(i))
		} else if i == trackplan.Proceed && f.Tells(i) {
			facts = append(facts, "danger")
		}
	}
	if at := f.At(s); len(at) > 0 {
		facts = append(facts, "at "+strings.Join(at, " and "))
	}
	return facts
}

func (d *diagram) Click(h pane.Host, x, y int) { d.Selector.Click(h, x, y-d.margin) }

func (d *diagram) Keys() []pane.Command {
	return []pane.Command{{
		Keys: []string{"a"}, Name: "links", Help: "switch between the track and the components' links", Anytime: true,
		Applies: func(pane.Host) bool { return d.plan != nil },
		Run:     func(pane.Host) { d.plain, d.picture = !d.plain, nil },
	}, {
		Keys: []string{"d"}, Name: "hint faults", Help: "read what is wrong with the drawing hints", Anytime: true,
		Applies: func(pane.Host) bool { return len(d.faults) > 0 },
		Run: func(h pane.Host) {
			var text []canvas.Line
			for line := range strings.Lines(d.faults.Render()) {
				text = append(text, canvas.Styled(strings.TrimSuffix(line, "\n"), canvas.Plain))
			}
			h.Read("Drawing hints", text)
		},
	}}
}
