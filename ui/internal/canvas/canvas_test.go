package canvas

import (
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"
)

func TestDrawing(t *testing.T) {
	for name, test := range map[string]struct {
		draw func(Canvas)
		want string
	}{
		"clipped on both sides":    {func(c Canvas) { c.Sub(2, 0, 3, 1).Text(-1, 0, "abcdef", Plain) }, "  bcd"},
		"a line that does not fit": {func(c Canvas) { c.Line(0, 0, Styled("abcde", Plain).Add("fghij", Faint)) }, "abcdefg…"},
		"a line that just fits":    {func(c Canvas) { c.Line(0, 0, Styled("abcdefgh", Plain)) }, "abcdefgh"},
		"scrolled":                 {func(c Canvas) { c.Scrolled(100, 7).Text(98, 7, "abcd", Plain) }, "cd"},
		"control characters":       {func(c Canvas) { c.Text(0, 0, "\x1b[m\t", Plain) }, `\x1b[m`},
		"wide at the edge":         {func(c Canvas) { c.Text(5, 0, "信号", Plain) }, "     信"},
		"wide and overdrawn":       {func(c Canvas) { c.Text(0, 0, "信号", Plain); c.Text(1, 0, "ab", Plain) }, " ab"},
		"combining accent":         {func(c Canvas) { c.Right(0, Styled("e\u0301", Plain)) }, "       e\u0301"},
	} {
		c := New(8, 1)
		if test.draw(c); c.String() != test.want {
			t.Errorf("%s: got %q, want %q", name, c.String(), test.want)
		}
	}
}

func TestWrapping(t *testing.T) {
	if got, want := Wrap("one two three\n\nKernel.Mode.Next", 8), []string{"one two", "three", "", "Kernel.", "Mode.", "Next"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := Wrap("is now 12.75", 10), []string{"is now", "12.75"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	rows := Styled("alpha ", Faint).Add("beta gamma", Alarm).Wrapped(11)
	if want := (Line{{"  ", Plain}, {"gamma", Alarm}}); len(rows) != 2 || rows[0].String() != "alpha beta" || !slices.Equal(rows[1], want) {
		t.Errorf("got %q", rows)
	}
}

func TestASCIIStandIns(t *testing.T) {
	c := New(12, 1)
	c.Text(0, 0, "┌─→ é信 ✓✗", Plain)
	if got, want := (Theme{ASCII: true}).Render(c)[0], "+-> e?  +x  "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Any text leaves a row of the right width, in which only the theme's own sequences act.
func FuzzText(f *testing.F) {
	for _, seed := range []string{"plain", "\x1b]0;x\a", "信号\u200d👨‍👩‍👧", "\u0301a\u202e", "\xff\x9b"} {
		f.Add(seed, 3)
	}
	theme := NewTheme(termenv.ANSI256, false)
	f.Fuzz(func(t *testing.T, text string, x int) {
		c := New(12, 2)
		c.Line(x%20, 0, Styled(text, Alarm))
		c.Paragraph(1, text, Plain)
		for _, row := range theme.Render(c) {
			row = strings.NewReplacer(theme.starts[Alarm], "", theme.starts[Faint], "", reset, "").Replace(row)
			if strings.ContainsFunc(row, unicode.IsControl) || ansi.StringWidth(row) > 12 {
				t.Errorf("the row is %q", row)
			}
		}
		Styled(text, Plain).Wrapped(x % 20)
	})
}
