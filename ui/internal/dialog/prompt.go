package dialog

import (
	"errors"
	"image"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
)

// A proposal is a way to go on with the line.
type proposal struct {
	sim.Candidate
	start int  // the byte offset from which it replaces the text before the cursor
	whole bool // it is a line that was entered before
}

type prompt struct {
	pane.Prompt
	field     field
	proposals []proposal
	list      pane.List
	rows      image.Rectangle // where the list was drawn
	expected  string
	problem   error
	browsed   bool // the user has moved among the proposals
	refused   bool // the user has tried to enter the line as it is
}

// Prompt returns a dialog that asks for a line.
func Prompt(p pane.Prompt) Dialog {
	d := &prompt{Prompt: p, field: newField(p.Text)}
	d.review()
	return d
}

func (p *prompt) line() string { return strings.TrimSpace(p.field.Value()) }

// review checks and completes the line after it has changed.
func (p *prompt) review() {
	before, _ := p.field.split()
	p.proposals, p.list.Cursor, p.browsed, p.refused = nil, 0, false, false
	switch {
	case p.Required && p.line() == "":
		p.problem = errors.New("the line is empty")
	case p.Check != nil:
		p.problem = p.Check(p.line())
	default:
		p.problem = nil
	}
	if p.Complete != nil {
		completion := p.Complete(before)
		p.expected = completion.Expected
		start := min(completion.Start, len(before))
		for _, candidate := range completion.Candidates {
			if candidate.Text != before[start:] {
				p.proposals = append(p.proposals, proposal{Candidate: candidate, start: start})
			}
		}
	}
	var recent []proposal
	for _, line := range p.Recent {
		if line != p.line() && strings.HasPrefix(line, before) {
			recent = append(recent, proposal{Candidate: sim.Candidate{Text: line, Detail: "again"}, whole: true})
		}
	}
	// Up from the first proposal leads to the last line entered, as in a shell.
	for _, r := range recent[:min(len(recent), mostRecent)] {
		p.proposals = append([]proposal{r}, p.proposals...)
		p.list.Cursor++
	}
	p.list.Cursor = max(min(p.list.Cursor, len(p.proposals)-1), 0)
	if p.Changed != nil {
		p.Changed(p.line())
	}
}

const mostRecent = 20

func (p *prompt) accept() {
	chosen := p.proposals[p.list.Cursor]
	before, after := p.field.split()
	if before = before[:chosen.start] + chosen.Text; chosen.whole {
		after = ""
	}
	p.field.SetValue(before + after)
	p.field.SetCursor(utf8.RuneCountInString(before))
	p.review()
}

func (p *prompt) Key(msg tea.KeyMsg) func() {
	switch {
	case key.Matches(msg, cancelKey):
		if p.Changed != nil {
			p.Changed(p.Text)
		}
		return nothing
	case key.Matches(msg, acceptKey):
		return p.enter()
	case key.Matches(msg, completeKey):
		if len(p.proposals) > 0 {
			p.accept()
		}
	case key.Matches(msg, selectKeys):
		p.list.Move(nil, pane.MotionOf(msg.String()))
		p.browsed = len(p.proposals) > 0
	default:
		if p.field.edit(msg) {
			p.tidy()
			p.review()
		}
	}
	return nil
}

func (p *prompt) tidy() {
	if before, after := p.field.split(); p.Tidy != nil && after == "" {
		p.field.SetValue(p.Tidy(before))
		p.field.CursorEnd()
	}
}

func (p *prompt) enter() func() {
	if len(p.proposals) > 0 && (p.browsed || p.problem != nil) {
		again := p.browsed && p.proposals[p.list.Cursor].whole
		if p.accept(); !again {
			return nil
		}
	}
	if p.problem != nil {
		p.refused = true
		return nil
	}
	line := p.line()
	return func() { p.Done(line) }
}

func (p *prompt) Click(x, y int) func() {
	if row := p.list.Top() + y - p.rows.Min.Y; image.Pt(x, y).In(p.rows) && row < len(p.proposals) {
		p.list.Cursor = row
		p.accept()
	}
	return nil
}

func (p *prompt) Draw(c canvas.Canvas) {
	if p.Changed != nil {
		row := c.Row(c.Height() - 1)
		row.Clear()
		x := row.Text(1, 0, p.Title+": ", canvas.Strong)
		p.field.draw(row.Sub(x, 0, row.Width()-x, 1), p.Hint)
		return
	}
	const widest = 120
	width, rows := min(c.Width(), widest), 0
	if p.Complete != nil || p.Preview != nil || len(p.Recent) > 0 {
		rows = max(c.Height()/4, 6)
	}
	x := (c.Width() - width) / 2
	area := image.Rect(x, max(c.Height()-rows-5, 0), x+width, c.Height())
	inside := box(c, area, p.Title)
	p.field.draw(inside.Sub(1, 0, width-4, 1), p.Hint)
	remark, style := p.remark()
	remarkRows := inside.Sub(1, 1, width-4, 2)
	remarkRows.Paragraph(0, remark, style)

	lower := inside.Below(3)
	p.rows = image.Rect(1, 4, width-1, 4+lower.Height()).Add(area.Min)
	switch line, ok := p.previewed(); {
	case ok && p.browsed:
		half := lower.Width() / 2
		p.drawProposals(lower.Sub(0, 0, half, lower.Height()))
		lower.Fill(half, 0, 1, lower.Height(), '│', canvas.Faint)
		p.Preview(line, lower.Sub(half+1, 0, half, lower.Height()))
	case ok:
		p.Preview(line, lower)
	default:
		p.drawProposals(lower)
	}
}

// previewed returns the line that enter would enter, if its effect can be shown.
func (p *prompt) previewed() (string, bool) {
	switch {
	case p.Preview == nil:
		return "", false
	case p.browsed:
		chosen := p.proposals[p.list.Cursor]
		return chosen.Text, chosen.whole
	default:
		return p.line(), p.problem == nil
	}
}

// remark tells what is wrong with the line, or what belongs at the cursor. A
// line that is only unfinished is not yet wrong.
func (p *prompt) remark() (string, canvas.Style) {
	switch {
	case p.problem == nil && p.Check != nil && p.line() != "":
		return "✓", canvas.Good
	case p.problem == nil, !p.refused && (len(p.proposals) > 0 || p.line() == ""):
		return p.expected, canvas.Faint
	case p.refused:
		return "✗ " + phrase.Problem(p.problem), canvas.Alarm
	default:
		return phrase.Problem(p.problem), canvas.Warning
	}
}

func (p *prompt) drawProposals(c canvas.Canvas) {
	p.list.Draw(c, len(p.proposals), p.browsed, func(i int) canvas.Line {
		const column = 22
		return canvas.Styled(canvas.Pad(p.proposals[i].Text, column), canvas.Plain).Add("  "+p.proposals[i].Detail, canvas.Faint)
	})
}

func (p *prompt) Hints() []key.Binding {
	if len(p.proposals) == 0 {
		return []key.Binding{acceptKey, cancelKey}
	}
	return []key.Binding{completeKey, selectKeys, acceptKey, cancelKey}
}
