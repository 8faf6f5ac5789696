// Package source has the pane that shows the text of a model, with where the
// selected part stands in it.
package source

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// View shows the source.
var View = pane.View{
	Title: "Source", Key: "S", Help: "the source, with the current line and the call stack",
	New: func() pane.Pane { return &Pane{} },
}

// Pane is the pane of [View]. It follows the run until the user moves its
// cursor, and again from the next step on.
type Pane struct {
	list   pane.List
	file   *sim.Source
	syntax syntax
	shift  int // the columns that are scrolled out on the left
	search string

	now      *session.Moment // what it last followed
	selected string
	stack    []sim.Frame
	executed map[int]bool // the lines of file that the last step ran
	jumped   bool         // the cursor is to be centred
}

// follow goes to where the selected part stands, or else to what it did last.
func (p *Pane) follow(s *session.Session) {
	if p.now != nil && p.now.Point == s.Now.Point && p.selected == s.Selected {
		return
	}
	p.now, p.selected, p.stack = s.Now, s.Selected, nil
	part, _ := s.Part(s.Selected)
	pos := part.Pos
	for i := len(s.Now.Events) - 1; i >= 0; i-- {
		if e := &s.Now.Events[i]; e.Pos.IsValid() && (e.Actor == "" || sim.Within(e.Actor, s.Selected)) {
			if pos = e.Pos; e.Kind == sim.Panic {
				break
			}
		}
	}
	if part.Stack != nil {
		if p.stack = part.Stack(); len(p.stack) > 0 && p.stack[0].Pos.IsValid() {
			pos = p.stack[0].Pos
		}
	}
	if sources := s.Now.Model.Info().Sources; pos.File() == "" && len(sources) > 0 {
		pos = sources[0].At(0)
	}
	p.show(pos)
}

// Visit puts the cursor on a place.
func (p *Pane) Visit(h pane.Host, pos sim.Pos) {
	p.follow(h.Session())
	p.show(pos)
}

func (p *Pane) show(pos sim.Pos) {
	if !pos.IsValid() {
		return
	}
	if pos.Source != p.file {
		p.syntax = syntaxOf(pos.Source)
	}
	p.file, p.list.Cursor, p.jumped, p.shift = pos.Source, pos.Line()-1, true, 0
	p.executed = map[int]bool{}
	for i := range p.now.Events {
		if at := p.now.Events[i].Pos; at.Source == p.file {
			p.executed[at.Line()] = true
		}
	}
}

// Draw draws the lines around the cursor, and the call stack under them.
func (p *Pane) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	s := h.Session()
	if p.follow(s); p.file == nil {
		pane.Empty(c, "this model has no source")
		return
	}
	if len(p.stack) > 0 {
		c.Line(1, c.Height()-1, stackLine(p.stack))
		c = c.Sub(0, 0, c.Width(), c.Height()-1)
	}
	if p.jumped {
		p.list.Centre(p.list.Cursor, c.Height())
		p.jumped = false
	}
	digits := len(fmt.Sprint(p.file.Lines()))
	breaks := breakLines(s, p.file)
	shift := p.shift + p.commonIndent(c.Height())
	p.list.DrawRows(c, p.file.Lines(), focused, func(i int, c canvas.Canvas) {
		gutter := append(canvas.Line{breakMark(breaks[i+1]), coverageMark(s, p.file, i+1)}, canvas.Span{Text: fmt.Sprintf("%*d", digits, i+1), Style: canvas.Faint}, p.runMark(i+1))
		x := c.Line(0, 0, gutter)
		c.Sub(x, 0, c.Width()-x, 1).Scrolled(shift, 0).Line(0, 0, p.syntax.line(p.text(i+1)))
	})
}

// mostColumns is how much of one line is shown.
const mostColumns = 4000

func (p *Pane) text(line int) string {
	text := p.file.Line(line)
	return strings.ReplaceAll(strings.ToValidUTF8(text[:min(len(text), mostColumns)], ""), "\t", "    ")
}

// commonIndent returns the deep indentation, as XML has it, that all lines near the cursor share.
func (p *Pane) commonIndent(height int) int {
	const kept = 8
	least := mostColumns
	for line := max(p.list.Cursor-height, 0) + 1; line <= min(p.list.Cursor+height, p.file.Lines()); line++ {
		if text := p.text(line); strings.TrimSpace(text) != "" {
			least = min(least, len(text)-len(strings.TrimLeft(text, " ")))
		}
	}
	return least % mostColumns / kept * kept
}

func (p *Pane) runMark(line int) canvas.Span {
	for depth, frame := range p.stack[:min(len(p.stack), mostFrames)] {
		switch {
		case frame.Pos.Source != p.file || frame.Pos.Line() != line:
		case depth == 0:
			return canvas.Span{Text: "► ", Style: canvas.Changed}
		default:
			return canvas.Span{Text: "▸ ", Style: canvas.Accent}
		}
	}
	if p.executed[line] {
		return canvas.Span{Text: "* ", Style: canvas.Changed}
	}
	return canvas.Span{Text: "  "}
}

func breakMark(set bool) canvas.Span {
	if set {
		return canvas.Span{Text: "●", Style: canvas.Alarm}
	}
	return canvas.Span{Text: " "}
}

func breakLines(s *session.Session, file *sim.Source) map[int]bool {
	lines := map[int]bool{}
	for _, b := range s.Stops().Breakpoints {
		if b.Line.Source == file {
			lines[b.Line.Line()] = true
		}
	}
	return lines
}

var coverageMarks = map[session.Coverage]canvas.Span{
	session.NothingToCover: {Text: " "},
	session.Covered:        {Text: "✓", Style: canvas.Good},
	session.PartlyCovered:  {Text: "~", Style: canvas.Warning},
	session.Uncovered:      {Text: "✗", Style: canvas.Alarm},
}

func coverageMark(s *session.Session, file *sim.Source, line int) canvas.Span {
	if s.Covered == nil {
		return canvas.Span{}
	}
	return coverageMarks[s.Covered(file, line)]
}

const mostFrames = 50

func stackLine(stack []sim.Frame) canvas.Line {
	line := canvas.Styled("stack ", canvas.Faint)
	if len(stack) > 3 {
		line = line.Add(fmt.Sprintf("(%d deep) ", len(stack)), canvas.Faint)
	}
	for i, frame := range stack[:min(len(stack), mostFrames)] {
		if i > 0 {
			line = line.Add(" ← ", canvas.Faint)
		}
		line = line.Add(frame.Name, canvas.Strong).Add(fmt.Sprint(":", frame.Pos.Line()), canvas.Plain)
	}
	return line
}

// Caption names the place of the cursor.
func (p *Pane) Caption(h pane.Host) string { return phrase.Place(p.Subject(h).Pos) }

// Subject returns the start of the cursor's line.
func (p *Pane) Subject(h pane.Host) pane.Subject {
	if p.follow(h.Session()); p.file == nil {
		return pane.Subject{}
	}
	return pane.Subject{Pos: p.file.LineStart(p.list.Cursor + 1)}
}

// Move moves the cursor, or scrolls sideways.
func (p *Pane) Move(h pane.Host, m pane.Motion) {
	const columns = 8
	switch m {
	case pane.Left:
		p.shift = max(p.shift-columns, 0)
	case pane.Right:
		p.shift = min(p.shift+columns, mostColumns)
	default:
		p.list.Move(h, m)
	}
}

// Click puts the cursor on a line.
func (p *Pane) Click(h pane.Host, x, y int) { p.list.Click(h, x, y) }

// Keys returns the keys that find a place.
func (p *Pane) Keys() []pane.Command {
	several := func(h pane.Host) bool { return len(h.Session().Now.Model.Info().Sources) > 1 }
	called := func(pane.Host) bool { return len(p.stack) > 0 }
	return []pane.Command{
		{Keys: []string{"/"}, Name: "find", Help: "find text, or go to a line by its number; enter alone finds it again", Anytime: true, Run: p.askToFind},
		{Keys: []string{"d"}, Name: "calls", Help: "go to a call on the stack", Anytime: true, Applies: called, Run: p.pickFrame},
		{Keys: []string{"a"}, Name: "files", Help: "show another file of the model", Anytime: true, Applies: several, Run: p.pickFile},
	}
}

func (p *Pane) askToFind(h pane.Host) {
	h.Ask(pane.Prompt{Title: "Find in the source", Hint: cmp.Or(p.search, "text, or the number of a line"), Done: func(text string) {
		if line, err := strconv.Atoi(text); err == nil && p.file != nil {
			p.show(p.file.LineStart(min(max(line, 1), p.file.Lines())))
		} else if p.search = cmp.Or(text, p.search); !p.find() {
			pane.Sayf(h, "%q is not in this file", p.search)
		}
	}})
}

// find goes to the next line that has the text searched for, round the end of the file.
func (p *Pane) find() bool {
	wanted := strings.ToLower(p.search)
	for i := 0; p.file != nil && i < p.file.Lines(); i++ {
		if line := (p.list.Cursor+1+i)%p.file.Lines() + 1; strings.Contains(strings.ToLower(p.file.Line(line)), wanted) {
			p.show(p.file.LineStart(line))
			return true
		}
	}
	return false
}

func (p *Pane) pickFrame(h pane.Host) {
	var items []pane.Item
	for _, frame := range p.stack {
		items = append(items, pane.Item{Label: frame.Name, Detail: phrase.Place(frame.Pos), Run: func() { p.show(frame.Pos) }})
	}
	h.Pick(pane.Menu{Title: "Calls of " + p.selected + ", the innermost first", Items: items})
}

func (p *Pane) pickFile(h pane.Host) {
	var items []pane.Item
	for _, file := range h.Session().Now.Model.Info().Sources {
		items = append(items, pane.Item{Label: filepath.Base(file.Name), Detail: filepath.Dir(file.Name), Run: func() { p.show(file.At(0)) }})
	}
	h.Pick(pane.Menu{Title: "Files of the model", Items: items})
}
