// Package dialog has what is drawn over the panes and takes every key: prompts,
// menus and pages of text.
package dialog

import (
	"image"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"laris/ui/internal/canvas"
)

// A Dialog is a question or a page on top of the panes.
type Dialog interface {
	// Draw draws the dialog over what is on the canvas.
	Draw(c canvas.Canvas)

	// Key and Click return nil while the dialog stays open, and otherwise what
	// is to be done once it has closed.
	Key(msg tea.KeyMsg) (then func())
	Click(x, y int) (then func())

	// Hints lists the keys that apply.
	Hints() []key.Binding
}

func binding(shown, does string, keys ...string) key.Binding {
	return key.NewBinding(key.WithKeys(keys...), key.WithHelp(shown, does))
}

var (
	cancelKey   = binding("esc", "cancel", "esc")
	selectKeys  = binding("↑↓", "select", "up", "down", "pgup", "pgdown")
	acceptKey   = binding("enter", "accept", "enter")
	completeKey = binding("tab", "complete", "tab")
	chooseKey   = binding("enter", "choose", "enter")
	nextKeys    = binding("tab", "next", "tab", "ctrl+n")
	backKeys    = binding("shift+tab", "previous", "shift+tab", "ctrl+p")
	scrollKeys  = binding("↑↓", "scroll", "up", "down")
	pageKey     = binding("space", "next page", " ")
	closeKeys   = binding("esc", "close", "esc", "enter", "q", "?")
)

func nothing() {}

// box draws a titled frame, and returns its blank inside.
func box(c canvas.Canvas, area image.Rectangle, title string) canvas.Canvas {
	c = c.Sub(area.Min.X, area.Min.Y, area.Dx(), area.Dy())
	c.Clear()
	width, height := c.Size()
	for _, y := range []int{0, height - 1} {
		c.Fill(0, y, width, 1, '─', canvas.Accent)
	}
	for _, x := range []int{0, width - 1} {
		c.Fill(x, 0, 1, height, '│', canvas.Accent)
	}
	c.Set(0, 0, '╭', canvas.Accent)
	c.Set(width-1, 0, '╮', canvas.Accent)
	c.Set(0, height-1, '╰', canvas.Accent)
	c.Set(width-1, height-1, '╯', canvas.Accent)
	c.Text(2, 0, " "+canvas.Clip(title, width-6)+" ", canvas.Strong)
	return c.Sub(1, 1, width-2, height-2)
}

// centred returns a rectangle of at most the given size, a little above the middle of c.
func centred(c canvas.Canvas, width, height int) image.Rectangle {
	width, height = min(width, c.Width()), min(height, c.Height())
	x, y := (c.Width()-width)/2, (c.Height()-height)/3
	return image.Rect(x, y, x+width, y+height)
}

// A field is a line that is being typed. Bubbles edits it, and the canvas draws it.
type field struct{ textinput.Model }

func newField(text string) field {
	f := field{textinput.New()}
	f.KeyMap.Paste.SetEnabled(false) // it would start a clipboard program; the terminal's own paste works
	f.Cursor.SetMode(cursor.CursorStatic)
	f.Focus()
	f.SetValue(text)
	return f
}

// edit applies a key, and tells whether the text or the cursor changed.
func (f *field) edit(msg tea.KeyMsg) bool {
	text, at := f.Value(), f.Position()
	f.Model, _ = f.Update(msg)
	return text != f.Value() || at != f.Position()
}

// split returns the text before and after the cursor.
func (f *field) split() (before, after string) {
	runes := []rune(f.Value())
	return string(runes[:f.Position()]), string(runes[f.Position():])
}

func (f *field) draw(c canvas.Canvas, hint string) {
	before, after := f.split()
	c = c.Scrolled(max(canvas.Width(before)+2-c.Width(), 0), 0)
	x := c.Text(0, 0, before, canvas.Plain)
	c.Text(x, 0, after, canvas.Plain)
	if f.Value() == "" {
		c.Text(2, 0, hint, canvas.Faint)
	}
	c.Set(x, 0, []rune(after + "_")[0], canvas.Plain|canvas.Selected)
}
