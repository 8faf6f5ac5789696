package plot

import (
	"context"
	"math"
	"strconv"

	"laris/sim"
	"laris/ui/internal/canvas"
)

// A Braille character has this many dots across and down.
const (
	dotsAcross = 2
	dotsDown   = 4
)

// An axis is a stretch of numbers.
type axis struct{ from, to float64 }

func (a axis) span() float64 { return a.to - a.from }

// at returns the number at one of so many evenly spread places.
func (a axis) at(i, count int) float64 { return a.from + a.span()*float64(i)/float64(max(count-1, 1)) }

// place returns which of so many evenly spread places is nearest to x.
func (a axis) place(x float64, count int) int {
	return int(math.Round((x - a.from) / a.span() * float64(count-1)))
}

// step returns a round distance that divides the axis into at most so many parts.
func (a axis) step(parts int) float64 {
	least := a.span() / float64(max(parts, 1))
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*unit >= least {
			return factor * unit
		}
	}
	return 10 * unit
}

// ticks returns the round numbers on the axis, at most so many and one more.
func (a axis) ticks(parts int) []float64 {
	step := a.step(parts)
	var ticks []float64
	for i := range parts + 1 {
		if tick := (math.Ceil(a.from/step) + float64(i)) * step; tick <= a.to+step/1e6 {
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// finite leaves room for the sum or difference of two such numbers.
func finite(x float64) bool { return math.Abs(x) < math.MaxFloat64/4 }

func number(x float64) string {
	switch {
	case math.IsNaN(x):
		return "undefined"
	case !finite(x) && x > 0:
		return "unlimited"
	case x == 0:
		return "0"
	}
	return strconv.FormatFloat(x, 'g', 7, 64)
}

// A curve is a function, sampled at every column of dots.
type curve struct {
	sim.Plot
	x, y   axis
	values []float64
	err    error
}

// sample reads a function over a stretch, or over its own if that is empty.
func sample(ctx context.Context, source func() (sim.Plot, error), x axis, count int) *curve {
	plot, err := source()
	if err != nil {
		return &curve{err: err}
	}
	if x.span() <= 0 {
		x = axis{plot.From, plot.To}
	}
	if !finite(x.from) {
		x.from = 0
	}
	if !finite(x.to) || x.span() <= 0 {
		x.to = x.from + max(math.Abs(x.from), 1)
	}
	c := &curve{Plot: plot, x: x}
	for i := 0; i < count && ctx.Err() == nil; i++ {
		value := plot.At(x.at(i, count))
		if c.values = append(c.values, value); finite(value) {
			c.y = axis{min(c.y.from, value), max(c.y.to, value)}
		}
	}
	if c.y.span() == 0 {
		c.y.to = 1
	}
	step := c.y.step(10)
	c.y = axis{math.Floor(c.y.from/step) * step, math.Ceil(c.y.to/step) * step}
	return c
}

// draw joins the samples with dots. Where the function has no bound an arrow
// stands at the edge, and where it has no value there is a gap.
func (c *curve) draw(area canvas.Canvas) {
	width, height := area.Size()
	cells := make([]rune, width*height)
	bits := [dotsAcross][dotsDown]rune{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}}
	// The ends of the axis are in the middle of their cells, as its labels are.
	rowOf := func(value float64) int { return height*dotsDown - 2 - c.y.place(value, (height-1)*dotsDown+1) }
	for x, value := range c.values[:min(len(c.values), width*dotsAcross)] {
		switch {
		case finite(value):
			row, before := rowOf(value), rowOf(value)
			if x > 0 && finite(c.values[x-1]) {
				before = rowOf(c.values[x-1])
			}
			for y := max(min(row, before+1), 0); y <= min(max(row, before-1), height*dotsDown-1); y++ {
				cells[y/dotsDown*width+x/dotsAcross] |= bits[x%dotsAcross][y%dotsDown]
			}
		case value > 0:
			area.Set(x/dotsAcross, 0, '↑', canvas.Warning)
		case value < 0:
			area.Set(x/dotsAcross, height-1, '↓', canvas.Warning)
		}
	}
	for i, dots := range cells {
		if dots != 0 {
			area.Set(i%width, i/width, '\u2800'+dots, canvas.Accent)
		}
	}
}

// drawAxes draws the axes left of and below an area of c that starts at left, 1.
func (c *curve) drawAxes(on canvas.Canvas, left, width, height int) {
	on.Text(1, 0, c.YLabel+" over "+c.XLabel, canvas.Faint)
	on.Fill(left-1, 1, 1, height, '│', canvas.Faint)
	for _, tick := range c.y.ticks(max(height/3, min(height-1, 2))) {
		y, label := height-c.y.place(tick, height), number(tick)
		on.Text(left-1-len(label), y, label+"┤", canvas.Faint)
	}
	on.Set(left-1, height+1, '└', canvas.Faint)
	on.Fill(left, height+1, width, 1, '─', canvas.Faint)
	for _, tick := range c.x.ticks(width / 12) {
		x, label := left+c.x.place(tick, width*dotsAcross)/dotsAcross, number(tick)
		on.Set(x, height+1, '┬', canvas.Faint)
		on.Text(min(x-len(label)/2, on.Width()-len(label)), height+2, label, canvas.Faint)
	}
}
