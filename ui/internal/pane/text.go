package pane

import "laris/ui/internal/canvas"

// A Text is lines that wrap and scroll, with no cursor. A pane that embeds it is
// a [Mover]. The zero Text is empty.
type Text struct {
	lines, wrapped     []canvas.Line
	top, width, height int
}

// Set replaces the lines, and scrolls to the top unless they are the same.
func (t *Text) Set(lines []canvas.Line) {
	if len(lines) != len(t.lines) || len(lines) > 0 && &lines[0] != &t.lines[0] {
		t.lines, t.wrapped, t.top = lines, nil, 0
	}
}

// Rows returns the number of rows that the text takes on a canvas of a width.
func (t *Text) Rows(width int) int {
	if t.wrapped == nil || t.width != width {
		t.wrapped, t.width = nil, width
		for _, line := range t.lines {
			t.wrapped = append(t.wrapped, line.Wrapped(width-2)...)
		}
	}
	return len(t.wrapped)
}

// Draw draws the visible rows, with a margin on either side.
func (t *Text) Draw(c canvas.Canvas) {
	rows := t.Rows(c.Width())
	t.height = c.Height()
	t.top = max(min(t.top, rows-t.height), 0)
	for y := range min(t.height, rows-t.top) {
		c.Line(1, y, t.wrapped[t.top+y])
	}
	ScrollBar(c, t.top, rows)
}

// Move scrolls.
func (t *Text) Move(_ Host, m Motion) { t.top = Moved(t.top, m, t.height, len(t.wrapped)-t.height) }

// MotionOf returns the motion that a key stands for, or 0.
func MotionOf(key string) Motion { return motions[key] }

var motions = map[string]Motion{
	"up": Up, "k": Up, "down": Down, "j": Down, "left": Left, "h": Left, "right": Right, "l": Right,
	"pgup": PageUp, "ctrl+u": PageUp, "pgdown": PageDown, "ctrl+d": PageDown, "home": Home, "end": End,
}
