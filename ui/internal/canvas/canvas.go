// Package canvas is the grid of cells on which the simulator draws.
//
// It is the only way to the screen. It clips what is drawn, measures in cells,
// and makes control characters harmless, so a pane may draw any text of a
// model as it is. Panes draw with box characters and the glyphs that
// ascii.go lists; a [Theme] replaces them where the terminal has only ASCII.
package canvas

import (
	"image"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"laris/sim"
)

type cell struct {
	text  string // "" for the second half of a wide character
	style Style
}

var blank = cell{text: " "}

type grid struct {
	cells []cell
	width int
}

// A Canvas is a window on a grid. What is drawn outside it is dropped.
type Canvas struct {
	grid   *grid
	origin image.Point     // where 0,0 is, in the grid
	size   image.Point     // as Size reports it
	clip   image.Rectangle // in the grid
}

// New returns a blank canvas.
func New(width, height int) Canvas {
	width, height = max(width, 0), max(height, 0)
	c := Canvas{grid: &grid{make([]cell, width*height), width}, size: image.Pt(width, height), clip: image.Rect(0, 0, width, height)}
	c.Clear()
	return c
}

// Size returns the width and the height.
func (c Canvas) Size() (width, height int) { return c.size.X, c.size.Y }

// Width returns the number of columns.
func (c Canvas) Width() int { return c.size.X }

// Height returns the number of rows.
func (c Canvas) Height() int { return c.size.Y }

// Sub returns the part of c whose top left corner is at x,y.
func (c Canvas) Sub(x, y, width, height int) Canvas {
	c.origin = c.origin.Add(image.Pt(x, y))
	c.size = image.Pt(max(width, 0), max(height, 0))
	c.clip = c.clip.Intersect(image.Rectangle{Min: c.origin, Max: c.origin.Add(c.size)})
	return c
}

// Below returns c without its first rows.
func (c Canvas) Below(rows int) Canvas { return c.Sub(0, rows, c.size.X, c.size.Y-rows) }

// Row returns one row of c.
func (c Canvas) Row(y int) Canvas { return c.Sub(0, y, c.size.X, 1) }

// Scrolled returns c as a window on a larger picture, whose cell x,y is in the
// top left corner.
func (c Canvas) Scrolled(x, y int) Canvas {
	c.origin = c.origin.Sub(image.Pt(x, y))
	return c
}

// Visible returns the cells of c on which drawing has an effect.
func (c Canvas) Visible() image.Rectangle { return c.clip.Sub(c.origin) }

// Clear blanks the canvas.
func (c Canvas) Clear() {
	v := c.Visible()
	for y := v.Min.Y; y < v.Max.Y; y++ {
		// Only at the edges can a wide character be cut in half.
		c.put(v.Min.X, y, blank)
		c.put(v.Max.X-1, y, blank)
		first, _ := c.index(v.Min.X, y)
		for i := range v.Dx() {
			c.grid.cells[first+i] = blank
		}
	}
}

func (c Canvas) index(x, y int) (int, bool) {
	p := c.origin.Add(image.Pt(x, y))
	return p.Y*c.grid.width + p.X, p.In(c.clip)
}

// put sets a cell, and blanks the other half of a wide character that it cuts.
func (c Canvas) put(x, y int, content cell) {
	i, visible := c.index(x, y)
	if !visible {
		return
	}
	cells := c.grid.cells
	if cells[i].text == "" && i%c.grid.width > 0 {
		cells[i-1].text = " "
	}
	if (i+1)%c.grid.width > 0 && cells[i+1].text == "" {
		cells[i+1].text = " "
	}
	cells[i] = content
}

// At returns the character in a cell, or 0 if the cell is not visible.
func (c Canvas) At(x, y int) rune {
	i, visible := c.index(x, y)
	if !visible {
		return 0
	}
	r, _ := utf8.DecodeRuneInString(c.grid.cells[i].text)
	return r
}

// Set draws one character.
func (c Canvas) Set(x, y int, r rune, style Style) { c.Text(x, y, string(r), style) }

// Fill draws a rectangle of one narrow character: a rule, if it is one cell thick.
func (c Canvas) Fill(x, y, width, height int, r rune, style Style) {
	content := cell{sim.Printable(string(r)), style}
	area := c.Visible().Intersect(image.Rectangle{Min: image.Pt(x, y), Max: image.Pt(x+width, y+height)})
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			c.put(x, y, content)
		}
	}
}

// Text draws text from x,y on, and returns the column after it. For text that
// runs off the right edge, that is some column beyond the edge.
func (c Canvas) Text(x, y int, text string, style Style) int {
	visible := c.Visible()
	const mostBytesPerCell = 32
	if enough := max(visible.Max.X-x+2, 1) * mostBytesPerCell; len(text) > enough {
		text = strings.ToValidUTF8(text[:enough], "")
	}
	for text = sim.Printable(text); text != "" && x <= visible.Max.X; {
		glyph, width, size := next(text)
		switch {
		case width == 1:
			c.put(x, y, cell{glyph, style})
		case x >= visible.Min.X && x+1 < visible.Max.X:
			c.put(x+1, y, blank)
			c.put(x, y, cell{glyph, style})
			if i, ok := c.index(x+1, y); ok {
				c.grid.cells[i] = cell{"", style}
			}
		}
		x, text = x+width, text[size:]
	}
	return x
}

// next returns the first glyph of printable text, its width, and its size in text.
func next(text string) (glyph string, width, size int) {
	if text[0] < utf8.RuneSelf && (len(text) == 1 || text[1] < utf8.RuneSelf) {
		return text[:1], 1, 1
	}
	glyph, width = ansi.FirstGraphemeCluster(text, ansi.GraphemeWidth)
	// Terminals disagree on the width of joined emoji, which would break the rules between panes.
	if width == 0 || width > 1 && utf8.RuneCountInString(glyph) > 1 {
		return "\uFFFD", 1, len(glyph)
	}
	return glyph, min(width, 2), len(glyph)
}

// Line draws a line from x,y on, and returns the column after it. One that does
// not fit ends in an ellipsis.
func (c Canvas) Line(x, y int, line Line) int {
	for _, span := range line {
		x = c.Text(x, y, span.Text, span.Style)
	}
	if edge := c.Visible().Max.X; x > edge {
		c.Set(edge-1, y, '…', Faint)
	}
	return x
}

// Right draws a line so that it ends at the right edge, and returns its first column.
func (c Canvas) Right(y int, line Line) int {
	x := max(c.size.X-line.Width(), 0)
	c.Line(x, y, line)
	return x
}

// Paragraph draws text from row y on, wrapped at the canvas's width, and
// returns the row after it.
func (c Canvas) Paragraph(y int, text string, style Style) int {
	for _, line := range Wrap(text, c.size.X) {
		c.Text(0, y, line, style)
		y++
	}
	return y
}

// Highlight shows everything on the canvas as selected.
func (c Canvas) Highlight() {
	for y := c.clip.Min.Y; y < c.clip.Max.Y; y++ {
		for x := c.clip.Min.X; x < c.clip.Max.X; x++ {
			c.grid.cells[y*c.grid.width+x].style = Plain | Selected
		}
	}
}

// String returns the text of the whole grid, without styles or trailing blanks.
func (c Canvas) String() string {
	lines := Theme{}.Render(c)
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return strings.Join(lines, "\n")
}
