package timing

import (
	"strconv"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
)

// drawWave draws one signal, with so many cells for each column.
func (s *stretch) drawWave(c canvas.Canvas, signal, cells int) {
	for from := 0; from < len(s.columns); {
		value, to := s.columns[from].values[signal], from+1
		for to < len(s.columns) && s.columns[to].changes[signal] == 0 {
			to++
		}
		glyph, style := level(value)
		c.Fill(from*cells, 0, (to-from)*cells, 1, glyph, style)
		if kind := value.Kind(); kind != sim.KindBool && kind != sim.KindNone {
			c.Text(from*cells+1, 0, abbreviated(value, (to-from)*cells-1), canvas.Plain)
		}
		switch changes := s.columns[from].changes[signal]; {
		case changes > 1:
			c.Set(from*cells, 0, '◆', canvas.Warning)
		case changes == 1:
			c.Set(from*cells, 0, edge(value), canvas.Accent)
		}
		from = to
	}
}

// abbreviated returns a value in so many cells. A number is never cut, as the
// rest would read as another number.
func abbreviated(v sim.Value, width int) string {
	text := v.String()
	switch {
	case canvas.Width(text) <= width:
		return text
	case v.Kind() == sim.KindInt || v.Kind() == sim.KindReal:
		return canvas.Clip("…", width)
	case width == 1:
		return strings.TrimSuffix(canvas.Clip(text, 2), "…")
	default:
		return canvas.Clip(text, width)
	}
}

func level(v sim.Value) (rune, canvas.Style) {
	switch {
	case v.Bool():
		return '▔', canvas.Accent
	case v.Kind() == sim.KindBool:
		return '▁', canvas.Plain
	case v.Kind() == sim.KindNone:
		return '·', canvas.Faint
	default:
		return '─', canvas.Faint
	}
}

func edge(to sim.Value) rune {
	switch {
	case to.Bool():
		return '╱'
	case to.Kind() == sim.KindBool:
		return '╲'
	default:
		return '╳'
	}
}

// drawRuler numbers as many columns as there is room for, and the cursor's.
func (s *stretch) drawRuler(c canvas.Canvas, cells, cursor int) {
	every := 1
	for i := 0; every*cells < len(strconv.Itoa(s.to))+2; i++ {
		every = every * []int{4, 5, 4}[i%3] / 2
	}
	marked := strconv.Itoa(cursor)
	for at := s.from; at < s.to; at++ {
		label, x := strconv.Itoa(at), (at-s.from)*cells
		apart := (at-cursor)*cells > len(marked) || (cursor-at)*cells > len(label)
		if at%every == 0 && apart && x+len(label) <= c.Width() {
			c.Text(x, 0, label, canvas.Faint)
		}
	}
	c.Text((cursor-s.from)*cells, 0, marked, canvas.Strong|canvas.Selected)
}
