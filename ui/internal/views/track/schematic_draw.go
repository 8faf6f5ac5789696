package track

import (
	"slices"

	"laris/sim/trackplan"
	"laris/ui/internal/canvas"
)

// A rail is how a stretch of track looks.
type rail struct {
	glyph rune
	style canvas.Style
}

var (
	clearRail    = rail{'─', canvas.Plain}
	lockedRail   = rail{'═', canvas.Warning}
	occupiedRail = rail{'█', canvas.Alarm}
	unknownRail  = rail{'┄', canvas.Faint}
)

func (r rail) lay(c canvas.Canvas, from, to, y int) {
	c.Fill(min(from, to), y, max(to-from, from-to), 1, r.glyph, r.style)
}

func (s *schematic) legend() canvas.Line {
	var line canvas.Line
	for _, entry := range []struct {
		rail
		meaning string
	}{
		{clearRail, "clear"}, {lockedRail, "locked"}, {occupiedRail, "occupied"},
		{rail{'●', canvas.Alarm}, "danger"}, {rail{'►', canvas.Good}, "proceed"},
		{rail{'▸', canvas.Accent}, "in flight"}, {rail{'•', canvas.Accent}, "waiting"},
	} {
		line = line.Add(string(entry.glyph), entry.style).Add(" "+entry.meaning+"  ", canvas.Faint)
	}
	return line
}

func (s *schematic) draw(c canvas.Canvas, now *scene) {
	visible := c.Visible()
	var shown []piece
	for _, track := range s.pieces {
		for _, p := range track {
			reach := branchRoom(p.Figure, p.Rows[len(p.Rows)-1]) + p.label().Dx() + 2
			top, bottom := railOf(slices.Min(p.Rows))-1, railOf(slices.Max(p.Rows))+1
			if p.from-reach < visible.Max.X && p.to+reach > visible.Min.X && top < visible.Max.Y && bottom >= visible.Min.Y {
				shown = append(shown, p)
			}
		}
	}
	for _, p := range shown {
		p.drawRails(c, now)
	}
	trains := s.trains(now)
	for _, p := range shown {
		p.drawName(c, now)
		p.drawTrains(c, trains[p.Name], now)
	}
	for _, track := range s.pieces {
		for i := 1; i < len(track); i++ {
			drawJoint(c, track[i-1], track[i], now)
		}
	}
	for _, spot := range s.others {
		if spot.Area.Overlaps(visible) {
			c.Line(spot.Area.Min.X, spot.Area.Min.Y, append(canvas.Styled("["+spot.Name+"]", now.style(spot.Name)), now.marks(spot.Name)...))
		}
	}
}

// trains returns the names of the trains whose heads are on each component.
func (s *schematic) trains(now *scene) map[string][]string {
	trains := map[string][]string{}
	for _, f := range s.plan.Figures {
		if at := f.At(now.state); len(at) > 0 {
			trains[at[0]] = append(trains[at[0]], f.Name)
		}
	}
	return trains
}

func (p piece) rail(now *scene) rail {
	switch {
	case p.Shows(trackplan.Occupied, now.state):
		return occupiedRail
	case p.Shows(trackplan.Locked, now.state):
		return lockedRail
	case p.Tells(trackplan.Occupied):
		return clearRail
	default:
		return unknownRail
	}
}

func (p piece) drawRails(c canvas.Canvas, now *scene) {
	y := railOf(p.row)
	switch p.Shape {
	case trackplan.Boundary:
	case trackplan.Signal:
		rail{'─', canvas.Faint}.lay(c, p.from, p.to, y)
		c.Set(p.post(), y, '┼', canvas.Faint)
	case trackplan.Point:
		if p.row == p.Rows[0] {
			p.drawPoint(c, now)
		} else {
			p.drawBranch(c, now)
		}
	case trackplan.Crossing:
		p.rail(now).lay(c, p.from, p.to, y)
		p.drawRoad(c, now)
	default:
		p.rail(now).lay(c, p.from, p.to, y)
	}
}

// lie tells which legs of a point are joined to its tip: one, or else none.
func (p piece) lie(now *scene) (normal, reverse bool) {
	normal, reverse = p.Shows(trackplan.Normal, now.state), p.Shows(trackplan.Reverse, now.state)
	return normal && !reverse, reverse && !normal
}

// fork returns the column at which a point divides, and the way that its legs run.
func (p piece) fork() (x, way int) {
	if p.Leftward {
		return p.from + p.width - 1 - forkOffset, -1
	}
	return p.from + forkOffset, 1
}

// drawPoint draws the through track. As on a signaller's panel, a leg that is
// not set starts with a gap, and shows neither locking nor trains.
func (p piece) drawPoint(c canvas.Canvas, now *scene) {
	y := railOf(p.row)
	p.rail(now).lay(c, p.from, p.to, y)
	if normal, _ := p.lie(now); normal {
		return
	}
	x, way := p.fork()
	if way > 0 {
		clearRail.lay(c, x+1, p.to, y)
	} else {
		clearRail.lay(c, p.from, x, y)
	}
	c.Fill(min(x+way, x+2*way), y, 2, 1, ' ', canvas.Plain)
}

func (p piece) drawBranch(c canvas.Canvas, now *scene) {
	_, reverse := p.lie(now)
	look := clearRail
	if reverse {
		look = p.rail(now)
	}
	x, way := p.fork()
	y, end := railOf(p.Rows[0]), railOf(p.row)
	descent := (end - y) / max(end-y, y-end)
	glyph := '╲'
	if way != descent {
		glyph = '╱'
	}
	for step := 1; y+step*descent != end; step++ {
		if reverse || step > 1 {
			c.Set(x+step*way, y+step*descent, glyph, look.style)
		}
	}
	x += way * max(end-y, y-end)
	if way > 0 {
		look.lay(c, x, p.to, end)
	} else {
		look.lay(c, p.from-branchRoom(p.Figure, p.row), x+1, end)
	}
}

// drawRoad draws a road with its lights on both sides, and its barriers across it.
func (p piece) drawRoad(c canvas.Canvas, now *scene) {
	lamp, arm := canvas.Span{Text: "○", Style: canvas.Faint}, canvas.Span{Text: "│   │", Style: canvas.Plain}
	if p.Shows(trackplan.Warning, now.state) {
		lamp = canvas.Span{Text: "●", Style: canvas.Alarm}
	}
	if p.Shows(trackplan.Closed, now.state) {
		arm = canvas.Span{Text: "╞═══╡", Style: canvas.Alarm}
	}
	x, y := p.from+p.width/2-3, railOf(p.row)
	c.Line(x, y-1, canvas.Line{lamp, arm, lamp})
	c.Line(x, y+1, canvas.Line{lamp, arm, lamp})
}

func (p piece) drawName(c canvas.Canvas, now *scene) {
	y := railOf(p.row)
	name, marks := canvas.Styled(p.Name, now.style(p.Name)), now.marks(p.Name)
	if p.Shows(trackplan.Failed, now.state) {
		marks = append(canvas.Styled("✗", canvas.Alarm), marks...)
	}
	switch {
	case p.row != p.Rows[0]:
	case p.Shape == trackplan.Boundary:
		p.centre(c, y, canvas.Styled(p.Name, canvas.Faint), nil)
	case p.Shape == trackplan.Signal:
		p.drawSignal(c, name, marks, now)
	case p.Shape == trackplan.Point:
		if p.Rows[1] < p.Rows[0] {
			y += 2
		}
		p.centre(c, y-1, append(name, p.position(now)), marks)
	case p.Shape == trackplan.Crossing:
		p.centre(c, y, name, marks)
	default:
		p.centre(c, y+1, name, marks)
	}
}

func (p piece) centre(c canvas.Canvas, y int, name, marks canvas.Line) {
	width := p.to - p.from
	if len(p.Rows) > 1 {
		width = p.width
	}
	put(c, p.from+(width-name.Width())/2, y, append(name, marks...))
}

// put draws a line with no ellipsis at the edge, where the picture goes on.
func put(c canvas.Canvas, x, y int, line canvas.Line) {
	for _, span := range line {
		x = c.Text(x, y, span.Text, span.Style)
	}
}

func (p piece) position(now *scene) canvas.Span {
	switch normal, reverse := p.lie(now); {
	case normal:
		return canvas.Span{Text: " N", Style: canvas.Faint}
	case reverse:
		return canvas.Span{Text: " R", Style: canvas.Faint}
	default:
		return canvas.Span{Text: " ?", Style: canvas.Alarm}
	}
}

func (p piece) drawSignal(c canvas.Canvas, name, marks canvas.Line, now *scene) {
	x, y := p.post(), p.label().Min.Y
	lamp := canvas.Span{Text: "●", Style: canvas.Alarm}
	if p.Shows(trackplan.Proceed, now.state) {
		lamp = canvas.Span{Text: "►", Style: canvas.Good}
		if p.Leftward {
			lamp.Text = "◄"
		}
	}
	if p.Leftward {
		put(c, x-1, y, slices.Concat(canvas.Line{lamp}.Add("┘", canvas.Faint), name, marks))
		return
	}
	line := slices.Concat(marks, name)
	put(c, x-line.Width(), y, append(line.Add("┌", canvas.Faint), lamp))
}

// drawTrains writes the trains' names on the rail, or above a place outside the system.
func (p piece) drawTrains(c canvas.Canvas, trains []string, now *scene) {
	if len(trains) == 0 || p.row != p.Rows[0] {
		return
	}
	var line canvas.Line
	for i, name := range trains {
		if i > 0 {
			line = line.Add("+", canvas.Alarm)
		}
		line = line.Add(name, now.style(name))
	}
	y := railOf(p.row)
	switch {
	case p.Shape == trackplan.Boundary:
		p.centre(c, y-1, line, nil)
	case p.Shape == trackplan.Point && p.Leftward:
		put(c, p.from+p.width-line.Width(), y, line)
	case p.Shape == trackplan.Point, p.Shape == trackplan.Crossing:
		put(c, p.from, y, line)
	default:
		p.centre(c, y, line, nil)
	}
}

// drawJoint parts two neighbours, and shows the telegrams between them on the
// rail of the one that has room.
func drawJoint(c canvas.Canvas, left, right piece, now *scene) {
	x, y := left.to, railOf(left.row)
	if visible := c.Visible(); x < visible.Min.X-4 || x > visible.Max.X+4 {
		return
	}
	parted := func(p piece) bool { return p.Shape == trackplan.Signal || p.Shape == trackplan.Boundary }
	if !parted(left) && !parted(right) {
		c.Set(x, y, '┼', canvas.Faint)
		x++
	} else if right.Shape == trackplan.Signal {
		x -= 2
	}
	if now.flights[[2]string{left.Name, right.Name}].Len > 0 {
		c.Set(x, y, '▸', canvas.Accent)
	}
	if now.flights[[2]string{right.Name, left.Name}].Len > 0 {
		c.Set(x+1, y, '◂', canvas.Accent)
	}
}
