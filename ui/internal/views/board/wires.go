package board

import (
	"image"
	"slices"

	"laris/ui/internal/canvas"
)

// A Net is wires that belong together. Where its own wires meet they join;
// where they meet another net's, they pass over them.
type Net []Wire

// A Wire is a level or upright line, both ends included.
type Wire struct{ From, To image.Point }

// Through returns n with wires from each point to the next.
func (n Net) Through(points ...image.Point) Net {
	for i := range points[1:] {
		n = append(n, Wire{points[i], points[i+1]})
	}
	return n
}

const (
	up = 1 << iota
	down
	left
	right
)

// A Pen holds the glyph for each set of directions.
type Pen []rune

// The pens.
var (
	Solid  = Pen(" │││─╯╮┤─╰╭├─┴┬┼")
	Dashed = Pen(" ┆┆┆┄╯╮┤┄╰╭├┄┴┬┼")
)

// Draw draws the visible part of a net.
func (p Pen) Draw(c canvas.Canvas, net Net, style canvas.Style) {
	var cells map[image.Point]uint8
	visible := c.Visible()
	for _, w := range net {
		whole := image.Rectangle{Min: w.From, Max: w.To}.Canon()
		part := image.Rectangle{Min: whole.Min, Max: whole.Max.Add(image.Pt(1, 1))}.Intersect(visible)
		if cells == nil && !part.Empty() {
			cells = map[image.Point]uint8{}
		}
		for y := part.Min.Y; y < part.Max.Y; y++ {
			for x := part.Min.X; x < part.Max.X; x++ {
				cells[image.Pt(x, y)] |= directions(whole, x, y)
			}
		}
	}
	for at, set := range cells {
		if set != 0 {
			c.Fill(at.X, at.Y, 1, 1, p[set], style)
		}
	}
}

func directions(wire image.Rectangle, x, y int) (set uint8) {
	for i, goesOn := range [...]bool{y > wire.Min.Y, y < wire.Max.Y, x > wire.Min.X, x < wire.Max.X} {
		if goesOn {
			set |= [...]uint8{up, down, left, right}[i]
		}
	}
	return set
}

// Lanes shares out parallel lanes among stretches, so that none in a lane overlap.
type Lanes [][]stretch

type stretch struct{ from, to int }

// Take returns the first lane that is free from one place to another, both included.
func (l *Lanes) Take(from, to int) int {
	wanted := stretch{min(from, to), max(from, to)}
	for i, lane := range *l {
		at, _ := slices.BinarySearchFunc(lane, wanted.from, func(s stretch, from int) int { return s.to - from })
		if at == len(lane) || lane[at].from > wanted.to {
			(*l)[i] = slices.Insert(lane, at, wanted)
			return i
		}
	}
	*l = append(*l, []stretch{wanted})
	return len(*l) - 1
}

// A Frame holds the glyphs of a box: its corners, clockwise from the top left,
// and its level and upright sides.
type Frame []rune

// The frames.
var (
	Thin  = Frame("┌┐┘└─│")
	Heavy = Frame("┏┓┛┗━┃")
)

// Draw draws a blank box.
func (f Frame) Draw(c canvas.Canvas, box image.Rectangle, style canvas.Style) {
	x, y, width, height := box.Min.X, box.Min.Y, box.Dx(), box.Dy()
	c.Fill(x, y, width, height, f[5], style)
	c.Fill(x+1, y, width-2, height, f[4], style)
	c.Fill(x+1, y+1, width-2, height-2, ' ', canvas.Plain)
	for i, corner := range []image.Point{{0, 0}, {width - 1, 0}, {width - 1, height - 1}, {0, height - 1}} {
		c.Fill(x+corner.X, y+corner.Y, 1, 1, f[i], style)
	}
}
