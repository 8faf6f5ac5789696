package track

import (
	"image"
	"strconv"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/views/board"
)

func (g *graph) extent() (image.Point, []board.Spot) { return g.size, g.spots }

func (g *graph) legend() canvas.Line {
	return canvas.Styled("(external)  ", canvas.Faint).
		Add("▸", canvas.Accent).Add(" in flight  ", canvas.Faint).
		Add("•", canvas.Accent).Add(" waiting  ", canvas.Faint).
		Add("!", canvas.Alarm).Add(" stuck or panicked  ", canvas.Faint).
		Add("┄ other links", canvas.Faint)
}

func (g *graph) draw(c canvas.Canvas, now *scene) {
	for _, b := range g.buses {
		board.Dashed.Draw(c, b.net, canvas.Faint)
	}
	for _, net := range g.turns {
		board.Solid.Draw(c, net, canvas.Plain)
	}
	visible := c.Visible()
	for _, row := range g.rows {
		if box := g.nodes[row[0]].box; box.Max.Y <= visible.Min.Y || box.Min.Y >= visible.Max.Y {
			continue
		}
		for _, i := range row {
			g.drawLink(c, i, now)
			if g.nodes[i].box.Inset(-waitingMarkLen).Overlaps(visible) {
				g.drawNode(c, i, now)
			}
		}
	}
	for _, channel := range now.channels {
		g.drawMarker(c, channel.from, channel.to, now)
	}
}

// drawLink draws the link to the right of a node, with its telegrams at the
// ends from which they left.
func (g *graph) drawLink(c canvas.Canvas, i int, now *scene) {
	j := g.nodes[i].right
	if j < 0 {
		return
	}
	from, to, y := g.nodes[i].box.Max.X, g.nodes[j].box.Min.X, g.middle(i).Y
	for x := from; x < to; x++ {
		if c.At(x, y) == ' ' {
			c.Fill(x, y, 1, 1, '─', canvas.Plain)
		}
	}
	left, right := g.elements[i].Name, g.elements[j].Name
	out, back := now.flights[[2]string{left, right}], now.flights[[2]string{right, left}]
	room := to - from - waitingMarkLen - 1
	if out.Len > 0 && back.Len > 0 {
		room /= 2
	}
	if out.Len > 0 {
		c.Text(from+waitingMarkLen, y, label(out, room-1)+"▸", canvas.Accent)
	}
	if back.Len > 0 {
		text := "◂" + label(back, room-1)
		c.Text(to-1-canvas.Width(text), y, text, canvas.Accent)
	}
}

// label names a lone telegram, or counts several, if there is room.
func label(telegrams sim.Nodes, room int) string {
	text := strconv.Itoa(telegrams.Len)
	if telegrams.Len == 1 {
		text, _, _ = strings.Cut(withoutPort(telegrams.At(0).Name), "(")
	}
	if canvas.Width(text) > room {
		return ""
	}
	return text
}

// drawMarker shows telegrams on a bus or a turn as an arrow beside the member.
func (g *graph) drawMarker(c canvas.Canvas, from, to string, now *scene) {
	a, okA := g.index[from]
	b, okB := g.index[to]
	at, towards := g.markers[[2]int{a, b}]
	member := b
	if !towards {
		var linked bool
		if at, linked = g.markers[[2]int{b, a}]; !linked {
			return
		}
		member = a
	}
	glyph := '▴'
	switch {
	case !okA || !okB:
		return
	case now.flights[[2]string{to, from}].Len > 0:
		glyph = '◆'
	case towards == (at.Y < g.middle(member).Y):
		glyph = '▾'
	}
	c.Set(at.X, at.Y, glyph, canvas.Accent)
}

func (g *graph) drawNode(c canvas.Canvas, i int, now *scene) {
	e, box, y := g.elements[i], g.nodes[i].box, g.middle(i).Y
	inner := box.Dx() - 2
	name := canvas.Pad(canvas.Pad("", (inner-canvas.Width(e.Name))/2)+e.Name, inner)
	if e.External {
		c.Text(box.Min.X, y, "("+name+")", canvas.Faint)
		return
	}
	style := now.style(e.Name)
	switch {
	case !g.tall:
		c.Text(box.Min.X, y, "["+name+"]", style)
	case e.Name == now.selected:
		board.Heavy.Draw(c, box, canvas.Strong)
	default:
		board.Thin.Draw(c, box, canvas.Plain)
	}
	if g.tall {
		c.Text(box.Min.X+1, y, name, style)
		c.Text(box.Min.X+(box.Dx()-canvas.Width(e.Class))/2, box.Min.Y, e.Class, canvas.Faint)
	}
	c.Line(box.Max.X, y, now.marks(e.Name))
}
