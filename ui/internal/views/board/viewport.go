// Package board holds what the diagrams share: a viewport on a picture that is
// larger than its pane, and wires that join and cross.
package board

import (
	"image"
	"slices"

	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
)

// A Spot is the place of something that can be selected.
type Spot struct {
	Name string
	Area image.Rectangle
}

func (s Spot) centre() image.Point { return s.Area.Min.Add(s.Area.Max).Div(2) }

// A Viewport shows a part of a picture, and follows the selection. The zero
// Viewport is ready for use.
type Viewport struct {
	corner, window, picture image.Point

	spots    []Spot
	followed Spot
}

// Open returns c as a window on a picture of the given size. It scrolls to the
// selected spot when that, or the window, has changed. A small picture is centred.
func (v *Viewport) Open(c canvas.Canvas, size image.Point, spots []Spot, selected string) canvas.Canvas {
	window := image.Pt(c.Size())
	if spot, ok := find(spots, selected); ok && (spot != v.followed || window != v.window) {
		v.followed = spot
		area := spot.Area.Inset(-1)
		v.corner.X = min(max(v.corner.X, area.Max.X+2-window.X), area.Min.X-2)
		v.corner.Y = min(max(v.corner.Y, area.Max.Y-window.Y), max(area.Min.Y, spot.Area.Max.Y-window.Y), spot.Area.Min.Y)
	}
	v.window, v.picture, v.spots = window, size, spots
	v.corner.X = max(min(v.corner.X, size.X-window.X), 0)
	v.corner.Y = max(min(v.corner.Y, size.Y-window.Y), 0)
	if size.X < window.X {
		v.corner.X = (size.X - window.X) / 2
	}
	return c.Scrolled(v.corner.X, v.corner.Y)
}

// MarkEdges shows on which sides the picture goes on.
func (v *Viewport) MarkEdges(c canvas.Canvas) {
	if v.corner.X > 0 {
		c.Fill(0, 0, 1, v.picture.Y, '«', canvas.Faint)
	}
	if v.corner.X+v.window.X < v.picture.X {
		x := c.Width() - 1
		if v.picture.Y > v.window.Y {
			c.Fill(x, 0, 1, c.Height(), ' ', canvas.Plain) // the scroll bar's column
			x--
		}
		c.Fill(x, 0, 1, v.picture.Y, '»', canvas.Faint)
	}
	pane.ScrollBar(c, v.corner.Y, v.picture.Y)
}

func find(spots []Spot, name string) (Spot, bool) {
	if i := slices.IndexFunc(spots, func(s Spot) bool { return s.Name == name }); i >= 0 {
		return spots[i], true
	}
	return Spot{}, false
}

// Move returns the spot to which a motion leads. Paging, and a motion with no
// spot in its direction, scroll instead.
func (v *Viewport) Move(m pane.Motion, selected string) string {
	direction := map[pane.Motion]image.Point{pane.Up: {0, -1}, pane.Down: {0, 1}, pane.Left: {-1, 0}, pane.Right: {1, 0}}[m]
	from, known := find(v.spots, selected)
	switch {
	case m == pane.PageUp:
		v.page(-1)
	case m == pane.PageDown:
		v.page(1)
	case len(v.spots) == 0:
	case m == pane.End:
		return v.spots[len(v.spots)-1].Name
	case m == pane.Home || !known:
		return v.spots[0].Name
	default:
		if to, ok := v.neighbour(from, direction); ok {
			return to.Name
		}
		v.corner = v.corner.Add(image.Pt(4*direction.X, direction.Y))
	}
	return selected
}

// page scrolls up or down, or sideways if the picture is only too wide.
func (v *Viewport) page(sign int) {
	if v.picture.Y > v.window.Y {
		v.corner.Y += sign * max(v.window.Y-1, 1)
	} else {
		v.corner.X += sign * max(v.window.X-4, 1)
	}
}

// neighbour returns the nearest spot in a direction, preferring those in line.
func (v *Viewport) neighbour(from Spot, direction image.Point) (best Spot, ok bool) {
	least := 0
	for _, spot := range v.spots {
		d := spot.centre().Sub(from.centre())
		along, aside := d.X*direction.X, 8*max(d.Y, -d.Y)
		if direction.Y != 0 {
			along, aside = 3*d.Y*direction.Y, max(d.X, -d.X)
		}
		if along > 0 && (!ok || along+aside < least) {
			best, least, ok = spot, along+aside, true
		}
	}
	return best, ok
}

// Hit returns the smallest spot at a cell of the window.
func (v *Viewport) Hit(x, y int) (name string, ok bool) {
	least := 0
	for _, spot := range v.spots {
		size := spot.Area.Dx() * spot.Area.Dy()
		if image.Pt(x, y).Add(v.corner).In(spot.Area) && (!ok || size < least) {
			name, least, ok = spot.Name, size, true
		}
	}
	return name, ok
}
