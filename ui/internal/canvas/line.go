package canvas

import (
	"strings"

	"laris/sim"
)

// A Span is text in one style.
type Span struct {
	Text  string
	Style Style
}

// A Line is text in several styles. The zero Line is empty.
type Line []Span

// Styled returns a line of one span.
func Styled(text string, style Style) Line { return Line{{text, style}} }

// Add returns the line with a span after it, as append does.
func (l Line) Add(text string, style Style) Line { return append(l, Span{text, style}) }

// Width returns the number of cells that the line takes.
func (l Line) Width() int {
	width := 0
	for _, span := range l {
		width += Width(span.Text)
	}
	return width
}

// String returns the text of the line.
func (l Line) String() string {
	var b strings.Builder
	for _, span := range l {
		b.WriteString(span.Text)
	}
	return b.String()
}

// Width returns the number of cells that text takes.
func Width(text string) int {
	total := 0
	for text = sim.Printable(text); text != ""; {
		_, width, size := next(text)
		total, text = total+width, text[size:]
	}
	return total
}

// fitting returns the size of the longest start of printable text that fits.
func fitting(text string, cells int) int {
	end := 0
	for end < len(text) {
		_, width, size := next(text[end:])
		if cells -= width; cells < 0 {
			break
		}
		end += size
	}
	return end
}

// Clip returns text, cut short with an ellipsis if it is wider than width.
func Clip(text string, width int) string {
	text = sim.Printable(text)
	switch {
	case fitting(text, width) == len(text):
		return text
	case width < 1:
		return ""
	}
	return text[:fitting(text, width-1)] + "…"
}

// Pad returns text, with blanks after it if it is narrower than width.
func Pad(text string, width int) string {
	return text + strings.Repeat(" ", max(width-Width(text), 0))
}

// Wrap breaks text into lines of at most width cells: at its line ends, then
// at blanks or after commas and dots, and within a word only if it must.
func Wrap(text string, width int) []string {
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		for rest, first := sim.Printable(paragraph), true; first || rest != ""; first = false {
			end := breakAt(rest, width)
			lines, rest = append(lines, strings.TrimRight(rest[:end], " ")), rest[end:]
		}
	}
	return lines
}

// Wrapped breaks the line as [Wrap] does, keeping its styles. The later rows are
// indented by two cells more than the first.
func (l Line) Wrapped(width int) []Line {
	rest := make(Line, len(l))
	for i, span := range l {
		rest[i] = Span{sim.Printable(span.Text), span.Style}
	}
	text := rest.String()
	indent := strings.Repeat(" ", min(len(text)-len(strings.TrimLeft(text, " "))+2, max(width/2, 0)))
	var rows []Line
	for row := (Line{}); ; row = Styled(indent, Plain) {
		end := breakAt(text, width-row.Width())
		for left := end; left > 0; {
			size := min(left, len(rest[0].Text))
			row = row.Add(rest[0].Text[:size], rest[0].Style)
			if rest[0].Text, left = rest[0].Text[size:], left-size; rest[0].Text == "" {
				rest = rest[1:]
			}
		}
		if last := len(row) - 1; last >= 0 {
			row[last].Text = strings.TrimRight(row[last].Text, " ")
		}
		if rows, text = append(rows, row), text[end:]; text == "" {
			return rows
		}
	}
}

// breakAt returns where printable text is best broken to fit, the blanks at the
// break included.
func breakAt(text string, width int) int {
	end := fitting(text, max(width, 2))
	if end == len(text) {
		return end
	}
	for at := end; at > end/3+1; at-- {
		// A dot is a place to break in a name, but not in a number.
		inName := text[at-1] == '.' && text[at-2] != ' ' && text[at] > '9'
		if text[at] == ' ' || text[at-1] == ' ' || text[at-1] == ',' || inName {
			end = at
			break
		}
	}
	return len(text) - len(strings.TrimLeft(text[end:], " "))
}
