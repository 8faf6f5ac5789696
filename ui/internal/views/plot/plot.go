// Package plot draws a function of one number, such as a braking curve.
package plot

import (
	"context"
	"slices"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// View is the plot. [Open] gives it its function.
var View = pane.View{
	Title: title,
	Key:   "L",
	Help:  "the plot of a function, such as speed over distance",
	New:   func() pane.Pane { return &graph{} },
	Applies: func(s *session.Session) bool {
		return len(functions(s.Now.Tree.Parts, 1)) > 0
	},
}

const (
	title      = "Plot"
	labelWidth = 9
)

// Open shows the plot of a node, which must have one.
func Open(h pane.Host, function sim.Node) {
	if g, ok := h.Show(title).(*graph); ok {
		g.show(function)
	}
}

// functions returns at most so many of the nodes that can be plotted.
func functions(nodes sim.Nodes, most int) (found []sim.Node) {
	for n := range nodes.All() {
		if n.Plot != nil && n.Path != "" {
			found = append(found, n)
		} else if n.Kind == sim.PartNode || n.Kind == sim.GroupNode {
			found = append(found, functions(n.Children, most-len(found))...)
		}
		if len(found) >= most {
			break
		}
	}
	return found
}

type request struct {
	moment *session.Moment
	path   string
	x      axis
	count  int
}

type graph struct {
	path   string
	x      axis // empty for the function's own stretch
	cursor int  // a sample

	curves pane.Lazy[request, *curve]
	curve  *curve
}

func (g *graph) show(function sim.Node) {
	g.curves.Stop()
	*g = graph{path: function.Path}
}

// Reloaded keeps the function and its stretch.
func (g *graph) Reloaded(pane.Host) {
	g.curves.Stop()
	*g = graph{path: g.path, x: g.x, cursor: g.cursor}
}

// node returns the function as it is now, since it may depend on variables.
func (g *graph) node(s *session.Session) (sim.Node, bool) {
	trail := s.Trail(g.path)
	if len(trail) == 0 {
		return sim.Node{}, false
	}
	n := trail[len(trail)-1]
	return n, n.Path == g.path && n.Plot != nil
}

func (g *graph) Draw(h pane.Host, c canvas.Canvas, _ bool) {
	function, ok := g.node(h.Session())
	width, height := c.Width()-labelWidth-2, c.Height()-3
	switch {
	case g.path == "":
		pane.Empty(c, "Press c to choose a function.")
		return
	case !ok:
		pane.Empty(c, g.path+" has no curve here.")
		return
	case width < 10 || height < 2:
		pane.Empty(c, "The plot needs more room.")
		return
	}
	wanted := request{h.Session().Now, g.path, g.x, width * dotsAcross}
	g.curve, _ = g.curves.Get(h, wanted, func(ctx context.Context) *curve { return sample(ctx, function.Plot, wanted.x, wanted.count) })
	switch {
	case g.curve == nil:
		pane.Empty(c, "Working out the curve…")
	case g.curve.err != nil:
		pane.Empty(c, g.path+" cannot be plotted here: "+g.curve.err.Error())
	default:
		g.cursor = max(min(g.cursor, len(g.curve.values)-1), 0)
		area := c.Sub(labelWidth, 1, width, height)
		area.Fill(g.cursor/dotsAcross, 0, 1, height, '┊', canvas.Faint)
		g.curve.draw(area)
		g.curve.drawAxes(c, labelWidth, width, height)
		c.Right(0, canvas.Styled(number(g.curve.values[g.cursor]), canvas.Strong).
			Add(" at ", canvas.Faint).Add(number(g.cursorX())+" ", canvas.Strong))
	}
}

func (g *graph) ready() bool { return g.curve != nil && g.curve.err == nil }

func (g *graph) cursorX() float64 { return g.curve.x.at(g.cursor, len(g.curve.values)) }

func (g *graph) Caption(pane.Host) string { return g.path }

// Move moves the cursor, and the stretch when the cursor is at its edge.
func (g *graph) Move(_ pane.Host, m pane.Motion) {
	if !g.ready() {
		return
	}
	count := len(g.curve.values)
	distance := map[pane.Motion]int{
		pane.Left: -dotsAcross, pane.Right: dotsAcross, pane.Up: -dotsAcross, pane.Down: dotsAcross,
		pane.PageUp: -count / 8, pane.PageDown: count / 8, pane.Home: -g.cursor, pane.End: count - 1 - g.cursor,
	}[m]
	if distance < 0 && g.cursor == 0 || distance > 0 && g.cursor == count-1 {
		shift := g.curve.x.span() * float64(distance) / float64(count-1)
		g.x = axis{g.curve.x.from + shift, g.curve.x.to + shift}
	}
	g.cursor = max(min(g.cursor+distance, count-1), 0)
}

func (g *graph) Click(_ pane.Host, x, _ int) { g.cursor = (x - labelWidth) * dotsAcross }

// scale keeps the cursor where it is.
func (g *graph) scale(factor float64) {
	if !g.ready() {
		return
	}
	x, at := g.curve.x, g.cursorX()
	scaled := axis{at - (at-x.from)*factor, at + (x.to-at)*factor}
	if span := scaled.span(); span > 1e-3 && span < 1e15 {
		g.x = scaled
	}
}

func (g *graph) Subject(h pane.Host) pane.Subject {
	n, _ := g.node(h.Session())
	return pane.Subject{Node: n, Pos: n.Pos}
}

func (g *graph) Keys() []pane.Command {
	return []pane.Command{
		{Keys: []string{"c"}, Name: "choose", Help: "choose the function", Anytime: true, Run: g.choose},
		{Keys: []string{"+"}, Name: "closer", Help: "show half of the stretch", Anytime: true, Run: func(pane.Host) { g.scale(0.5) }},
		{Keys: []string{"-"}, Name: "further", Help: "show twice the stretch", Anytime: true, Run: func(pane.Host) { g.scale(2) }},
		{Keys: []string{"a"}, Name: "all", Help: "show the function's own stretch", Anytime: true, Run: func(pane.Host) { g.x = axis{} }},
	}
}

func (g *graph) choose(h pane.Host) {
	const most = 100_000
	menu := pane.Menu{Title: "Plot a function"}
	var others []pane.Item
	for _, n := range functions(h.Session().Now.Tree.Parts, most) {
		item := pane.Item{Label: n.Path, Detail: n.Class, Run: func() { g.show(n) }}
		if slices.Contains(n.Tags, "shortcut") {
			menu.Items = append(menu.Items, item)
		} else {
			others = append(others, item)
		}
	}
	menu.Items = append(menu.Items, others...)
	h.Pick(menu)
}
