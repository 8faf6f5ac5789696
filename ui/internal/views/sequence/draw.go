package sequence

import (
	"strconv"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
)

const onItsWay = '┆'

// A sheet draws rows between lifelines.
type sheet struct {
	canvas.Canvas
	columns map[string]int
	order   ordering
	unit    string // of time
	present int    // the depth of the history's cursor; later rows are faint
}

func (s sheet) laneOf(f *flight) int {
	return s.columns[f.to] - s.order.way(f.from, f.to)*(2+f.lane)
}

// drawFlight draws the upright part of a flight, given the first visible row.
func (s sheet) drawFlight(f *flight, top int) {
	if _, shown := s.columns[f.to]; shown {
		from := max(f.sent+1-top, 0)
		s.Fill(s.laneOf(f), from, 1, max(min(f.arrived-top, s.Height())-from, 0), onItsWay, canvas.Accent)
	}
}

func (s sheet) drawRow(y int, r *row) {
	style := func(role canvas.Style) canvas.Style {
		if r.depth > s.present {
			return canvas.Faint
		}
		return role
	}
	switch e := &r.event; {
	case e.Kind == sim.Tick:
		visible := s.Visible()
		s.Fill(visible.Min.X, y, visible.Dx(), 1, '╌', canvas.Faint)
		s.Text(visible.Min.X+1, y, " "+s.unit+" "+strconv.Itoa(r.time)+" ", style(canvas.Strong))
	case r.flight != nil && e.Kind == sim.Send:
		s.drawSend(y, r.flight, s.laneOf(r.flight), "╮╭", telegram(e), style(canvas.Accent))
	case r.flight != nil && e.Kind == sim.Assign:
		text := strings.TrimPrefix(e.Target(), e.Actor+".") + " = " + e.New.String()
		s.drawSend(y, r.flight, s.columns[e.Actor]-s.order.way(e.Peer, e.Actor), "▸◂", text, style(canvas.Accent))
	case r.flight != nil:
		s.drawArrival(y, r, style)
	default:
		glyph, text, role := remark(e)
		x := s.columns[e.Actor]
		s.Set(x, y, glyph, style(role))
		s.beside(x, x, y, 1, text, style(role))
	}
}

// remark tells how to show an event that stays at one lifeline.
func remark(e *sim.Event) (glyph rune, text string, role canvas.Style) {
	own := func(path string) string { return strings.TrimPrefix(path, e.Actor+".") }
	switch {
	case e.Kind == sim.Send && e.Into == sim.BufferPath(e.Actor):
		return '↻', telegram(e), canvas.Accent
	case e.Kind == sim.Send, e.Kind == sim.Output:
		return '»', telegram(e) + " to " + e.Peer, canvas.Plain
	case e.Kind == sim.Arrive && e.Into == "":
		return '✗', "no flow for " + e.Message.String(), canvas.Alarm
	case e.Kind == sim.Arrive && e.Path != "":
		return '↻', own(e.Path) + " expires: " + telegram(e), canvas.Warning
	case e.Kind == sim.Arrive && e.Peer != "":
		return '«', telegram(e) + " from " + e.Peer, canvas.Plain
	case e.Kind == sim.Arrive:
		return '◆', e.Message.String(), canvas.Strong
	case e.Kind == sim.Begin && e.Message != nil:
		return '■', "takes " + telegram(e), canvas.Plain
	case e.Kind == sim.Begin:
		return '■', own(e.Name), canvas.Plain
	case e.Kind == sim.Assign, e.Kind == sim.Clock:
		return '┃', own(e.Target()) + " := " + e.New.String(), canvas.Changed
	case e.Kind == sim.Note:
		return '•', e.Detail, canvas.Plain
	default:
		return '✗', strings.TrimPrefix(e.String(), e.Actor+" "), canvas.Alarm
	}
}

// telegram returns a message as briefly as its data allow.
func telegram(e *sim.Event) string {
	if len(e.Message.Args) == 0 {
		return e.Message.Name
	}
	return (&sim.Message{Name: e.Message.Name, Args: e.Message.Args}).String()
}

// drawSend draws a line from the sender to a column, where it has one of two tips.
func (s sheet) drawSend(y int, f *flight, end int, tips, text string, style canvas.Style) {
	from, way := s.columns[f.from], s.order.way(f.from, f.to)
	left, right := min(from, end), max(from, end)
	s.Fill(left, y, right-left, 1, '─', style)
	s.Set(from, y, pick(way, "├┤"), style)
	s.Set(end, y, pick(way, tips), style)
	visible := s.Visible()
	first, last := max(left, visible.Min.X), min(right, visible.Max.X-1)
	switch width := canvas.Width(text); {
	case width > last-first-1:
		s.beside(min(from, s.columns[f.to]), max(from, s.columns[f.to]), y, way, text, style)
	case way > 0:
		s.Text(min(first+2, last-width), y, text, style)
	default:
		s.Text(max(last-1-width, first+1), y, text, style)
	}
}

func (s sheet) drawArrival(y int, r *row, style func(canvas.Style) canvas.Style) {
	f := r.flight
	to, lane, way := s.columns[f.to], s.laneOf(f), s.order.way(f.from, f.to)
	s.Fill(min(to, lane)+1, y, 1+f.lane, 1, '─', style(canvas.Accent))
	s.Set(lane, y, pick(way, "╰╯"), style(canvas.Accent))
	s.Set(to-way, y, pick(way, "▸◂"), style(canvas.Accent))
	text, role := r.event.Message.Name, canvas.Faint
	if f.overtakes != "" {
		text, role = text+" overtakes "+f.overtakes+"'s", canvas.Warning
	}
	if r.event.Into == "" {
		s.Set(to, y, '✗', style(canvas.Alarm))
		text, role = "no flow for "+r.event.Message.String(), canvas.Alarm
	}
	s.beside(min(to, lane), max(to, lane), y, way, text, style(role))
}

// pick returns the first of two glyphs for the way to the right, or else the second.
func pick(way int, glyphs string) rune { return []rune(glyphs)[(1-way)/2] }

// beside writes text next to the columns from left to right. It takes the side
// where the text is nearer, the preferred one if they are alike, and keeps clear
// of telegrams on their way as long as there is room.
func (s sheet) beside(left, right, y, preferred int, text string, style canvas.Style) {
	visible := s.Visible()
	left, right = min(left, visible.Max.X), max(right, visible.Min.X-1)
	text = canvas.Clip(text, max(left-visible.Min.X, visible.Max.X-right-1)-1)
	width := canvas.Width(text) + 1
	write := func(way, distance int, overLanes bool) bool {
		x, padded := right+1+distance, " "+text
		if way < 0 {
			x, padded = left-width-distance, text+" "
		}
		if x < visible.Min.X || x+width > visible.Max.X || !overLanes && s.hasLane(x, x+width, y) {
			return false
		}
		s.Text(x, y, padded, style)
		return true
	}
	for distance := range 2 * closest {
		if write(preferred, distance, false) || write(-preferred, distance, false) {
			return
		}
	}
	_ = write(preferred, 0, true) || write(-preferred, 0, true)
}

func (s sheet) hasLane(from, to, y int) bool {
	for x := from; x < to; x++ {
		if s.At(x, y) == onItsWay {
			return true
		}
	}
	return false
}
