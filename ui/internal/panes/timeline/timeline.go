// Package timeline has the pane of the history, with its branches and bookmarks.
package timeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"laris/sim/history"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// View shows the present branch, from the start to its end.
var View = pane.View{Title: "History", Key: "H", Help: "the history", New: func() pane.Pane { return &timeline{} }}

// A timeline draws a block of rows for each step near its cursor, and never
// looks at the others. A step is told by its depth.
type timeline struct {
	cursor, top int
	followed    *session.Moment
	shown       []int // the step of each row, as last drawn
	outputs     outputs
	notes       notes
}

func (t *timeline) follow(now *session.Moment) {
	if t.followed == nil || t.followed.Point != now.Point {
		t.cursor = now.Depth
	}
	t.followed, t.cursor = now, min(t.cursor, now.Length)
}

func (t *timeline) point(s *session.Session, depth int) history.Point {
	return s.History().Ancestor(s.Now.Tip, depth)
}

func (t *timeline) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	s := h.Session()
	t.follow(s.Now)
	height := c.Height()
	t.outputs.fetch(h, max(t.cursor-height, 0), min(t.cursor+height, s.Now.Length))
	t.notes.refresh(h)
	blocks := map[int][]canvas.Line{}
	block := func(depth int) []canvas.Line {
		if blocks[depth] == nil {
			blocks[depth] = t.block(s, depth, c.Width()-2, height)
		}
		return blocks[depth]
	}
	t.scroll(height, s.Now.Length, func(depth int) int { return len(block(depth)) })

	t.shown = t.shown[:0]
	for depth := t.top; depth <= s.Now.Length && len(t.shown) < height; depth++ {
		y := len(t.shown)
		for _, line := range block(depth) {
			c.Sub(1, len(t.shown), c.Width()-2, 1).Line(0, 0, line)
			t.shown = append(t.shown, depth)
		}
		if depth == t.cursor && focused {
			c.Set(0, y, '›', canvas.Accent)
			c.Sub(0, y, c.Width()-1, 1).Highlight()
		}
	}
	if t.top > 0 || len(t.shown) > 0 && t.shown[len(t.shown)-1] < s.Now.Length {
		pane.ScrollBar(c, t.cursor, s.Now.Length+height)
	}
}

// scroll keeps the cursor in view with a step on either side, and the pane full.
func (t *timeline) scroll(height, last int, rows func(depth int) int) {
	earliest := func(end int) int {
		top, used := end, rows(end)
		for top > 0 && used+rows(top-1) <= height {
			top--
			used += rows(top)
		}
		return top
	}
	t.top = min(t.top, max(t.cursor-1, 0))
	t.top = max(t.top, min(earliest(min(t.cursor+1, last)), t.cursor))
	if last-t.top < height {
		t.top = min(t.top, earliest(last))
	}
}

// block returns the row of a step, and under it what it put out and what the
// scenario says there, as far as a pane of the given size has room for that.
func (t *timeline) block(s *session.Session, depth, width, height int) []canvas.Line {
	step := s.History().Step(t.point(s, depth))
	digits := len(fmt.Sprint(s.Now.Length))
	lines := []canvas.Line{stepLine(s, step, digits, width)}
	indent := canvas.Styled(canvas.Pad("", min(digits+2, 4)), canvas.Plain)
	outputs := atMost(t.outputs.known[step.Point], max(height/3, 3))
	for _, line := range slices.Concat(outputs, atMost(t.notes.at[step.Point], max(height-len(outputs)-2, 2))) {
		lines = append(lines, slices.Concat(indent, line))
	}
	return lines
}

func atMost(lines []canvas.Line, most int) []canvas.Line {
	if len(lines) <= most {
		return lines
	}
	return append(slices.Clip(lines[:most-1]), canvas.Styled(fmt.Sprintf("… %d more; d lists them", len(lines)-most+1), canvas.Faint))
}

func stepLine(s *session.Session, step history.Step, digits, width int) canvas.Line {
	mark, style := " ", canvas.Plain
	switch {
	case step.Depth == s.Now.Depth:
		mark, style = "►", canvas.Strong
	case step.Depth > s.Now.Depth:
		style = canvas.Faint
	}
	line := canvas.Styled(mark, canvas.Changed).Add(fmt.Sprintf("%*d ", digits, step.Depth), canvas.Faint)
	if step.Forks {
		siblings := s.History().Children(step.Parent)
		line = line.Add(fmt.Sprintf("‹%d/%d› ", slices.Index(siblings, step.Point)+1, len(siblings)), canvas.Accent)
	}
	if step.Choice == nil {
		line = line.Add("start", style)
	} else {
		line = line.Add(step.Choice.String(), style)
	}
	time := phrase.Time(s.Now.Model, step.Time)
	if time == "" || step.Choice != nil && s.History().Step(step.Parent).Time == step.Time {
		return line
	}
	rule := strings.Repeat("─", max(width-line.Width()-canvas.Width(time)-2, 1))
	return line.Add(" "+rule+" ", canvas.Faint).Add(time, canvas.Accent)
}

func (t *timeline) Caption(h pane.Host) string {
	if h.Session().Now.Branched {
		return "B branches"
	}
	return ""
}

// Move moves the cursor, or at a fork switches to the branch on that side.
func (t *timeline) Move(h pane.Host, m pane.Motion) {
	s := h.Session()
	if m != pane.Left && m != pane.Right {
		t.cursor = pane.Moved(t.cursor, m, len(t.shown), s.Now.Length)
		return
	}
	step := s.History().Step(t.point(s, t.cursor))
	if !step.Forks {
		return
	}
	siblings := s.History().Children(step.Parent)
	at := slices.Index(siblings, step.Point) + 1
	if m == pane.Left {
		at += len(siblings) - 2
	}
	h.Goto(siblings[at%len(siblings)])
}

func (t *timeline) Click(_ pane.Host, _, y int) {
	if y >= 0 && y < len(t.shown) {
		t.cursor = t.shown[y]
	}
}

func (t *timeline) Keys() []pane.Command {
	return []pane.Command{
		{Keys: []string{"enter"}, Name: "jump", Help: "go to this step; at a fork, ← and → switch branches", Run: func(h pane.Host) { h.Goto(t.point(h.Session(), t.cursor)) }},
		{Keys: []string{"d"}, Name: "details", Help: "list all that this step did", Run: t.details},
	}
}

func (t *timeline) details(h pane.Host) {
	tree := h.Session().History()
	step := tree.Step(t.point(h.Session(), t.cursor))
	var lines []canvas.Line
	work := func(context.Context, func(string)) error {
		lines = phrase.Step(tree.Events(step.Point), 0)
		return nil
	}
	h.Start(pane.Job{Name: "repeating the step", Work: work, Done: func(error) {
		h.Read(Describe(h.Session(), step.Point), append(lines, t.notes.at[step.Point]...))
	}})
}
