package state

import (
	"context"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/ui/internal/canvas"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/timeline"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// CompareView compares the states at two points of the history.
var CompareView = pane.View{Title: "Compare", Key: "P", Help: "how the states at two points differ", New: func() pane.Pane { return &diff{} }}

type diff struct {
	pane.List
	pinned      [2]*history.Point // a nil one follows the cursor
	filter      pane.Filter
	differences pane.Lazy[[2]history.Point, []difference]
	shown       []difference
}

// A difference is something that is not the same at the two points.
type difference struct {
	node  sim.Node
	texts [2]string
}

// points returns what is compared: by default, the states before and after the last action.
func (d *diff) points(now *session.Moment) [2]history.Point {
	points := [2]history.Point{now.Since, now.Point}
	for side, p := range d.pinned {
		if p != nil {
			points[side] = *p
		}
	}
	return points
}

// absent stands for a queue that is empty, or anything else that one state lacks.
const absent = "(nothing)"

func compare(ctx context.Context, tree *history.Tree, points [2]history.Point) []difference {
	var all []difference
	index := map[string]int{}
	for side, p := range points {
		described := tree.Model().Describe(tree.State(p))
		note := func(n sim.Node, part string) bool {
			if text, ok := stateText(n); ok {
				if n.Path == "" {
					n.Path, n.Kind = part+" "+n.Name, sim.LocalNode
				}
				if _, known := index[n.Path]; !known {
					index[n.Path], all = len(all), append(all, difference{n, [2]string{absent, absent}})
				}
				all[index[n.Path]].texts[side] = text
			}
			return true
		}
		_ = walk(ctx, described.Parts, "", note) && walk(ctx, described.Channels, "", note)
	}
	return slices.DeleteFunc(all, func(d difference) bool { return d.texts[0] == d.texts[1] })
}

// stateText returns all of a node that is state, as text.
func stateText(n sim.Node) (string, bool) {
	switch n.Kind {
	case sim.QueueNode:
		var messages []string
		for message := range n.Children.All() {
			messages = append(messages, message.Name)
		}
		return strings.Join(messages, "; "), len(messages) > 0
	case sim.PartNode:
		text := pane.Caption(n.Status, n.Detail)
		if n.Stack != nil {
			for _, frame := range n.Stack() {
				text += " at " + phrase.Place(frame.Pos)
			}
		}
		return text, text != ""
	case sim.VariableNode, sim.LocalNode, sim.ClockNode:
		return n.Value.String(), true
	default:
		return "", false
	}
}

func (d *diff) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	s := h.Session()
	tree, points := s.History(), d.points(s.Now)
	all, ready := d.differences.Get(h, points, func(ctx context.Context) []difference { return compare(ctx, tree, points) })
	matches := d.filter.Matcher()
	d.shown = slices.DeleteFunc(slices.Clone(all), func(d difference) bool { return !ready || !matches(d.node.Path) })

	for side, letter := range []string{"A ", "B "} {
		line := canvas.Styled(letter, canvas.Accent).Add(pane.Caption(timeline.Describe(s, points[side]), phrase.Time(s.Now.Model, tree.Step(points[side]).Time)), canvas.Strong)
		if d.pinned[side] == nil {
			line = line.Add("  follows the run", canvas.Faint)
		}
		c.Line(1, side, line)
	}
	c = c.Below(2)
	switch {
	case !ready:
		pane.Empty(c, "comparing…")
	case len(all) == 0:
		pane.Empty(c, "The two states are the same.")
	}
	names := 0
	for _, row := range d.shown {
		names = min(max(names, canvas.Width(row.node.Path)), c.Width()*2/5)
	}
	d.DrawRows(c, len(d.shown), focused, func(i int, c canvas.Canvas) {
		row := d.shown[i]
		c.Text(0, 0, tail(row.node.Path, names), canvas.Plain)
		room := c.Width() - names - 7
		before := canvas.Clip(row.texts[0], max(room/2, room-canvas.Width(row.texts[1])))
		c.Line(names+2, 0, canvas.Styled(before, canvas.Plain).Add(" → ", canvas.Faint).Add(row.texts[1], canvas.Changed))
	})
}

func (d *diff) Caption(pane.Host) string {
	return pane.Caption(d.filter.Caption(), pane.Count(len(d.shown), "difference"))
}

func (d *diff) Subject(pane.Host) pane.Subject {
	if d.Cursor >= len(d.shown) {
		return pane.Subject{}
	}
	n := d.shown[d.Cursor].node
	return pane.Subject{Node: n, Pos: n.Pos}
}

func (d *diff) Widen() bool { return d.filter.Clear() }

func (d *diff) Keys() []pane.Command {
	read := func(h pane.Host) {
		row := d.shown[d.Cursor]
		h.Read(row.node.Path, []canvas.Line{
			canvas.Styled("A ", canvas.Accent).Add(row.texts[0], canvas.Plain),
			canvas.Styled("B ", canvas.Accent).Add(row.texts[1], canvas.Plain),
		})
	}
	return []pane.Command{
		{Keys: []string{"a"}, Name: "point A", Help: "choose the first point", Run: func(h pane.Host) { d.pick(h, 0) }},
		{Keys: []string{"b"}, Name: "point B", Help: "choose the second point", Run: func(h pane.Host) { d.pick(h, 1) }},
		{Keys: []string{"d"}, Name: "details", Help: "read the two values whole", Applies: func(pane.Host) bool { return d.Cursor < len(d.shown) }, Run: read},
		d.filter.Command("search", "list only the differences whose names have some words"),
	}
}

func (d *diff) Commands() []pane.Command {
	return []pane.Command{{
		Keys: []string{"c"}, Name: "compare", Help: "compare this point with wherever you go next", Group: drive.TimeGroup,
		Run: func(h pane.Host) {
			d.pinned = [2]*history.Point{new(h.Session().Now.Point), nil}
			h.Show(CompareView.Title)
			pane.Sayf(h, "now step, undo or switch branches (B); b pins the second point too")
		},
	}}
}

func (d *diff) pick(h pane.Host, side int) {
	s := h.Session()
	pin := func(p history.Point) { d.pinned[side] = &p }
	items := []pane.Item{
		{Label: "here", Detail: timeline.Describe(s, s.Now.Point), Run: func() { pin(s.Now.Point) }},
		{Label: "a step or a time…", Run: func() { h.Ask(timeline.PointPrompt(s, "Compare with", pin)) }},
		{Label: "follow the run", Run: func() { d.pinned[side] = nil }},
	}
	h.Pick(pane.Menu{Title: "Point " + "AB"[side:side+1], Items: append(items, timeline.Places(s, pin)...)})
}
