package canvas

import (
	"io"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// A Style is the role of a piece of text, and may have Selected added to it.
// Colour only ever repeats what a glyph or a word says.
type Style uint8

// The roles.
const (
	Plain   Style = iota
	Faint         // rules, hints and what is in the future
	Strong        // names and headings
	Accent        // keys, the cursor, messages on their way
	Changed       // what the last step did
	Good          // met, true, clear
	Warning       // pending, locked, unknown
	Alarm         // failed, panicked, occupied
	Literal       // numbers and other constants in source text
	Hotkey        // the letter of a word that is also its key
	roles

	// Selected is added to a role to show it in reverse.
	Selected Style = 16
)

// Colours are mid-tones of the 256-colour palette, which read on light and on
// dark backgrounds alike, so the terminal is never asked which it has.
var looks = [roles]struct {
	colour, basic string
	bold          bool
}{
	Faint:   {"244", "8", false},
	Strong:  {"", "", true},
	Accent:  {"32", "6", false},
	Changed: {"166", "3", true},
	Good:    {"28", "2", false},
	Warning: {"136", "3", false},
	Alarm:   {"160", "1", true},
	Literal: {"133", "5", false},
	Hotkey:  {"32", "6", false},
}

// A Theme turns a canvas into text for one terminal. The zero Theme writes
// plain text.
type Theme struct {
	// ASCII replaces every other character.
	ASCII bool

	starts [2 * Selected]string
}

// NewTheme returns the theme for a terminal with the given colours. One with
// none still gets bold and reverse.
func NewTheme(colours termenv.Profile, ascii bool) Theme {
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetColorProfile(min(colours, termenv.ANSI))
	theme := Theme{ASCII: ascii}
	for role, look := range looks {
		style := renderer.NewStyle().Bold(look.bold).Underline(Style(role) == Hotkey)
		if look.colour != "" && colours != termenv.Ascii {
			style = style.Foreground(lipgloss.CompleteColor{TrueColor: look.colour, ANSI256: look.colour, ANSI: look.basic})
		}
		theme.define(Style(role), style)
		theme.define(Style(role)|Selected, style.Reverse(true))
	}
	return theme
}

// define keeps the sequence that starts a style: rendering every run of cells
// through Lip Gloss would take most of a frame.
func (t *Theme) define(name Style, style lipgloss.Style) {
	t.starts[name], _, _ = strings.Cut(style.Render("#"), "#")
}

const reset = termenv.CSI + termenv.ResetSeq + "m"

// Render returns the rows of the grid that c is on.
func (t Theme) Render(c Canvas) []string {
	var rows []string
	var b []byte
	for cells := c.grid.cells; len(cells) > 0; cells = cells[c.grid.width:] {
		b = b[:0]
		start := ""
		for _, cell := range cells[:c.grid.width] {
			if wanted := t.starts[cell.style]; wanted != start {
				if start != "" {
					b = append(b, reset...)
				}
				b, start = append(b, wanted...), wanted
			}
			if t.ASCII {
				b = append(b, asciiFor(cell.text))
			} else {
				b = append(b, cell.text...)
			}
		}
		if start != "" {
			b = append(b, reset...)
		}
		rows = append(rows, string(b))
	}
	return rows
}
