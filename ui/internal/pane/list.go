package pane

import "laris/ui/internal/canvas"

// A List is a cursor in rows of which only the visible ones are drawn. A pane
// that embeds it is a [Mover] and a [Clicker]. The zero List is ready for use.
type List struct {
	Cursor int

	top, length, height int
}

// Draw draws the rows around the cursor, with a mark before the cursor's and a
// scroll bar if some do not fit.
func (l *List) Draw(c canvas.Canvas, length int, focused bool, row func(i int) canvas.Line) {
	l.DrawRows(c, length, focused, func(i int, c canvas.Canvas) { c.Line(0, 0, row(i)) })
}

// DrawRows is Draw for rows that draw themselves, each on a canvas one cell high.
func (l *List) DrawRows(c canvas.Canvas, length int, focused bool, row func(i int, c canvas.Canvas)) {
	l.length, l.height = length, c.Height()
	l.Cursor = max(min(l.Cursor, length-1), 0)
	margin := min(2, (l.height-1)/3)
	l.top = min(max(l.top, l.Cursor+margin+1-l.height), l.Cursor-margin)
	l.top = max(min(l.top, length-l.height), 0)

	width := c.Width()
	if length > l.height {
		width--
		ScrollBar(c, l.top, length)
	}
	for y := range min(l.height, length-l.top) {
		row(l.top+y, c.Sub(1, y, width-1, 1))
	}
	if y := l.Cursor - l.top; length > 0 {
		c.Set(0, y, '›', canvas.Accent)
		if focused {
			c.Sub(0, y, width, 1).Highlight()
		}
	}
}

// ScrollBar draws, in the last column, which of length rows are shown from top on.
func ScrollBar(c canvas.Canvas, top, length int) {
	height := c.Height()
	if length <= height {
		return
	}
	size := max(height*height/length, 1)
	start := (top*(height-size) + (length-height)/2) / (length - height)
	c.Fill(c.Width()-1, start, 1, size, '▐', canvas.Faint)
}

// Top returns the first row that was drawn.
func (l *List) Top() int { return l.top }

// Centre puts the cursor on a row, and that in the middle unless it is in view.
func (l *List) Centre(row, height int) {
	if row < l.top || row >= l.top+height {
		l.top = row - height/2
	}
	l.Cursor = row
}

// Move moves the cursor.
func (l *List) Move(_ Host, m Motion) {
	l.Cursor = Moved(l.Cursor, m, l.height, l.length-1)
}

// Moved returns where a vertical motion leads among the places 0 to last.
func Moved(at int, m Motion, page, last int) int {
	switch m {
	case Up:
		at--
	case Down:
		at++
	case PageUp:
		at -= max(page-1, 1)
	case PageDown:
		at += max(page-1, 1)
	case Home:
		at = 0
	case End:
		at = last
	}
	return max(min(at, last), 0)
}

// Click puts the cursor on the row that was clicked.
func (l *List) Click(_ Host, _, y int) {
	if y >= 0 && l.top+y < l.length {
		l.Cursor = l.top + y
	}
}

// Empty says why a pane has nothing to show.
func Empty(c canvas.Canvas, text string) {
	c.Sub(1, 0, c.Width()-2, c.Height()).Paragraph(0, text, canvas.Faint)
}
