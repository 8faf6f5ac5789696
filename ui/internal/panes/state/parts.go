package state

import (
	"fmt"
	"slices"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// PartsView lists the parts, where there are several. Its cursor is the selection.
var PartsView = pane.View{
	Title:   "Components",
	Applies: func(s *session.Session) bool { return s.Now.Tree.Parts.Len > 1 },
	New:     func() pane.Pane { return &parts{} },
}

// PartsWidth returns the number of columns in which every part can be read.
func PartsWidth(s *session.Session) int {
	const leastWidth, forMarks, forStatus = 14, 3, 12
	width := leastWidth
	for n := range s.Now.Tree.Parts.All() {
		if width = max(width, canvas.Width(n.Name)+forMarks); n.Status != "" {
			width = max(width, canvas.Width(n.Name)+forMarks+forStatus)
		}
	}
	return width
}

// parts builds only the nodes that it draws, as there may be many thousands.
type parts struct {
	list   pane.List
	filter pane.Filter

	paths    []string // of all parts, which are the same in every state
	shown    []int
	filtered pane.Filter
}

func (p *parts) refresh(s *session.Session) {
	nodes := s.Now.Tree.Parts
	if len(p.paths) != nodes.Len || p.filtered != p.filter {
		matches := p.filter.Matcher()
		p.paths, p.shown, p.filtered, p.list.Cursor = nil, nil, p.filter, 0
		for n := range nodes.All() {
			if matches(n.Name + " " + n.Class) {
				p.shown = append(p.shown, len(p.paths))
			}
			p.paths = append(p.paths, n.Path)
		}
		if p.filter != "" && !slices.ContainsFunc(p.shown, func(i int) bool { return p.paths[i] == s.Selected }) {
			p.selectCursor(s)
		}
	}
	if at := slices.IndexFunc(p.shown, func(i int) bool { return sim.Within(s.Selected, p.paths[i]) }); at >= 0 {
		p.list.Cursor = at
	}
}

func (p *parts) selectCursor(s *session.Session) {
	if p.list.Cursor < len(p.shown) {
		s.Selected = p.paths[p.shown[p.list.Cursor]]
	}
}

func (p *parts) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	now := h.Session().Now
	if p.refresh(h.Session()); len(p.shown) == 0 {
		pane.Empty(c, "nothing matches")
	}
	p.list.DrawRows(c, len(p.shown), focused, func(i int, c canvas.Canvas) {
		n := now.Tree.Parts.At(p.shown[i])
		var status canvas.Line
		if n.Waiting > 0 {
			status = status.Add(fmt.Sprintf("[%d] ", n.Waiting), canvas.Accent)
		}
		status = append(status, phrase.Status(n))
		name := canvas.Styled(n.Name, canvas.Plain)
		if now.Changed(n.Path) {
			name = name.Add("*", canvas.Changed)
		}
		const leastStatus = 7 // names often differ only at their ends
		x := max(c.Width()-status.Width(), min(name.Width()+1, c.Width()-leastStatus))
		c.Sub(0, 0, x-1, 1).Line(0, 0, name)
		c.Line(x, 0, status)
	})
}

func (p *parts) Caption(pane.Host) string { return p.filter.Caption() }

func (p *parts) Move(h pane.Host, m pane.Motion) {
	p.list.Move(h, m)
	p.selectCursor(h.Session())
}

func (p *parts) Click(h pane.Host, x, y int) {
	p.list.Click(h, x, y)
	p.selectCursor(h.Session())
}

func (p *parts) Subject(h pane.Host) pane.Subject {
	n, _ := h.Session().Part(h.Session().Selected)
	return pane.Subject{Node: n, Part: n.Path, Pos: n.Pos}
}

func (p *parts) Widen() bool { return p.filter.Clear() }

func (p *parts) Keys() []pane.Command {
	return []pane.Command{p.filter.Command("search", "search the components by name and class")}
}
