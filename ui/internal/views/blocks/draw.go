package blocks

import (
	"image"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/session"
	"laris/ui/internal/views/board"
)

const (
	widestValue = 16
	phaseWidth  = 5
)

func valueAt(now *session.Moment, path string) string {
	ref, ok := now.Model.Lookup(path)
	if !ok {
		return ""
	}
	return ref.Read(now.State).String()
}

// shortName leaves out the name of the whole, with which a part's may start.
func shortName(e sim.Element) string {
	if rest, ok := strings.CutPrefix(e.Name, e.Parent); ok && e.Parent != "" && len(rest) > 1 && strings.Contains("._", rest[:1]) {
		return rest[1:]
	}
	return e.Name
}

func (b *box) width(values int) int {
	width := 0
	for _, p := range b.ports {
		width = max(width, canvas.Width(p.name)+1+values+2)
	}
	if b.bare {
		return width
	}
	return max(width+2, canvas.Width(shortName(b.Element))+phaseWidth+5, canvas.Width(b.Class)+6)
}

type painter struct {
	canvas.Canvas
	session *session.Session
	diagram *diagram
}

func (p painter) draw(in *inside, frame image.Rectangle) {
	if in.whole.Name != "" {
		p.drawFrame(in.whole, frame)
	}
	for _, c := range in.connectors {
		style := canvas.Plain
		for _, to := range c.to {
			if p.session.Now.Changed(to.path) {
				style = canvas.Changed
			}
		}
		board.Solid.Draw(p.Canvas, c.net, style)
	}
	for _, column := range in.columns {
		for _, b := range column {
			if !b.area.Overlaps(p.Visible()) {
				continue
			}
			if !b.bare {
				p.drawFrame(b.Element, b.area)
			}
			for _, port := range b.ports {
				p.drawPort(port)
			}
		}
	}
}

// drawFrame draws a block with its name and phase above, and its class below.
func (p painter) drawFrame(e sim.Element, area image.Rectangle) {
	frame, style, name := board.Thin, canvas.Faint, canvas.Strong
	if e.Name == p.session.Selected {
		frame, style, name = board.Heavy, canvas.Plain, name|canvas.Selected
	}
	frame.Draw(p.Canvas, area, style)
	x := p.Text(area.Min.X+1, area.Min.Y, shortName(e), name)
	if part, _ := p.session.Part(e.Name); part.Alarm {
		x = p.Text(x, area.Min.Y, "✗", canvas.Alarm)
	}
	if path := e.Indicators["phase"]; path != "" {
		p.Text(x+1, area.Min.Y, "["+valueAt(p.session.Now, path)+"]", p.styleOf(path, canvas.Accent))
	}
	class := e.Class
	if len(p.diagram.parts[e.Name]) > 0 && e.Name != p.diagram.inside.whole.Name {
		class += " +"
	}
	p.Text(area.Min.X+1, area.Max.Y-1, ":"+class, canvas.Faint)
}

func (p painter) styleOf(path string, usual canvas.Style) canvas.Style {
	if p.session.Now.Changed(path) {
		return canvas.Changed
	}
	return usual
}

// drawPort shows a port's own value. That at the end of a connector differs
// from that at its start until the schedule has copied it.
func (p painter) drawPort(port *port) {
	left, right, y := port.box.area.Min.X+2, port.box.area.Max.X-2, port.at.Y
	switch {
	case port.box.bare && port.input:
		right += 2
	case port.box.bare:
		left -= 2
	}
	p.Set(port.at.X, y, '▸', canvas.Accent)
	value := canvas.Clip(valueAt(p.session.Now, port.path), widestValue)
	p.Text(left, y, port.name, canvas.Plain)
	p.Text(right-canvas.Width(value), y, value, p.styleOf(port.path, canvas.Strong))
}
