package dialog

import (
	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
)

type page struct {
	title   string
	text    pane.Text
	widest  int
	scrolls bool
}

// Page returns a dialog that shows text.
func Page(title string, lines []canvas.Line) Dialog {
	p := &page{title: title, widest: canvas.Width(title) + 4}
	p.text.Set(lines)
	for _, line := range lines {
		p.widest = max(p.widest, line.Width())
	}
	return p
}

func (p *page) Draw(c canvas.Canvas) {
	const widestPage = 120
	width := min(p.widest+4, widestPage, c.Width())
	rows := p.text.Rows(width - 2)
	p.scrolls = rows+2 > c.Height()
	p.text.Draw(box(c, centred(c, width, rows+2), p.title))
}

func (p *page) Key(msg tea.KeyMsg) func() {
	switch {
	case key.Matches(msg, closeKeys):
		return nothing
	case key.Matches(msg, pageKey):
		p.text.Move(nil, pane.PageDown)
	default:
		p.text.Move(nil, pane.MotionOf(msg.String()))
	}
	return nil
}

func (p *page) Click(int, int) func() { return nothing }

func (p *page) Hints() []key.Binding {
	if p.scrolls {
		return []key.Binding{scrollKeys, pageKey, closeKeys}
	}
	return []key.Binding{closeKeys}
}
