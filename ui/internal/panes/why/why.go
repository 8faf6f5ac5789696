// Package why has the pane that answers "why?" with a chain of causes.
package why

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/ui/internal/canvas"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/state"
	"laris/ui/internal/phrase"
)

// View shows the answer to the last question.
var View = pane.View{Title: "Why", Key: "Y", Help: "the last chain of causes", New: func() pane.Pane { return &chain{} }}

// An answer stays as it is while the user jumps along it.
type answer struct {
	pane.List
	question string
	at       history.Point
	causes   []history.Cause
}

type chain struct {
	answers []*answer // each after the first is about a link of the one before
}

func (c *chain) answer() *answer {
	if len(c.answers) == 0 {
		return nil
	}
	return c.answers[len(c.answers)-1]
}

func (c *chain) cause() (history.Cause, bool) {
	if a := c.answer(); a != nil && a.Cursor < len(a.causes) {
		return a.causes[a.Cursor], true
	}
	return history.Cause{}, false
}

func (c *chain) Draw(h pane.Host, on canvas.Canvas, focused bool) {
	a, s := c.answer(), h.Session()
	if a == nil {
		pane.Empty(on, "Press y on a variable, a clock, a waiting telegram or a component that has panicked. "+
			"The chain of its causes is shown here, back to an input or to the start.")
		return
	}
	asked := s.History().Step(a.at).Depth
	on.Line(1, 0, canvas.Styled(a.question, canvas.Strong).Add(" at step "+pane.Number(asked), canvas.Faint))
	on = on.Below(1)
	digits := len(fmt.Sprint(asked))
	if cause, ok := c.cause(); ok && on.Height() > 5 {
		on = drawLink(on, cause, digits)
	}
	a.DrawRows(on, len(a.causes), focused, func(i int, row canvas.Canvas) {
		cause := a.causes[i]
		mark, joint, style := " ", "← ", canvas.Plain
		if cause.Point == s.Now.Point {
			mark = "►"
		}
		switch {
		case cause.Aside:
			joint, style = "    ", canvas.Faint
		case i == 0:
			joint = "  "
		case cause.Event.Kind == 0:
			style = canvas.Accent
		}
		step := s.History().Step(cause.Point)
		line := canvas.Styled(mark, canvas.Changed).Add(fmt.Sprintf("%*d %s", digits, step.Depth, joint), canvas.Faint).Add(cause.Text, style)
		if cause.More {
			line = line.Add(" … y goes on", canvas.Accent)
		}
		if when := canvas.Styled(phrase.Time(s.Now.Model, step.Time), canvas.Faint); row.Line(0, 0, line)+when.Width() < row.Width() {
			row.Right(0, when)
		}
	})
}

// drawLink shows the selected link's source line at the bottom, or its text if
// that is cut off in the list. It returns the rest of the canvas.
func drawLink(c canvas.Canvas, cause history.Cause, digits int) canvas.Canvas {
	const rows = 2
	bottom := c.Sub(1, c.Height()-rows, c.Width()-2, rows)
	if pos := cause.Event.Pos; canvas.Width(cause.Text)+digits+10 > c.Width() {
		bottom.Paragraph(0, cause.Text, canvas.Faint)
	} else if pos.IsValid() {
		bottom.Line(0, 1, canvas.Styled(phrase.Place(pos)+"  ", canvas.Faint).Add(strings.TrimSpace(pos.Source.Line(pos.Line())), canvas.Plain))
	}
	return c.Sub(0, 0, c.Width(), c.Height()-rows)
}

// Move moves the cursor; right asks about a link, and left returns from there.
func (c *chain) Move(h pane.Host, m pane.Motion) {
	switch {
	case len(c.answers) == 0:
	case m == pane.Right:
		c.goOn(h)
	case m == pane.Left:
		c.answers = c.answers[:max(len(c.answers)-1, 1)]
	default:
		c.answer().Move(h, m)
	}
}

func (c *chain) Click(h pane.Host, x, y int) {
	if a := c.answer(); a != nil {
		a.Click(h, x, y-1)
	}
}

func (c *chain) Caption(pane.Host) string {
	if len(c.answers) > 1 {
		return "← returns to the question before"
	}
	return ""
}

func (c *chain) Subject(pane.Host) pane.Subject {
	cause, _ := c.cause()
	return pane.Subject{Part: cause.Event.Actor, Pos: cause.Event.Pos}
}

func (c *chain) Keys() []pane.Command {
	linked := func(pane.Host) bool {
		_, ok := c.cause()
		return ok
	}
	placed := func(h pane.Host) bool { return c.Subject(h).Pos.IsValid() }
	return []pane.Command{
		{Keys: []string{"enter"}, Name: "jump", Help: "go to the step of this link", Applies: linked, Run: c.jump},
		{Keys: []string{"y"}, Name: "why this", Help: "ask about this link itself; ← returns", Applies: linked, Run: c.goOn},
		{Keys: []string{"d"}, Name: "source", Help: "show this link in the source", Applies: placed, Anytime: true, Run: func(h pane.Host) { h.ShowSource(c.Subject(h).Pos) }},
		{Keys: []string{"a"}, Name: "ask", Help: "ask about something else", Run: c.pickSubject},
	}
}

func (c *chain) jump(h pane.Host) {
	cause, _ := c.cause()
	tree := h.Session().History()
	h.Start(pane.Job{
		Name: "going there",
		Work: func(context.Context, func(string)) error {
			tree.Goto(cause.Point)
			return nil
		},
		Done: func(error) { h.Session().Select(cause.Event.Actor) },
	})
}

func (c *chain) goOn(h pane.Host) {
	cause, _ := c.cause()
	if question, ok := cause.Question(); ok {
		c.ask(h, c.answers, "Why: "+strings.TrimPrefix(cause.Text, "given ")+"?", cause.Point, question)
	} else {
		pane.Sayf(h, "the chain ends here")
	}
}

func (c *chain) Commands() []pane.Command {
	return []pane.Command{{
		Keys: []string{"y"}, Name: "why", Group: drive.CauseGroup, Footer: true,
		Help: "ask why the variable, telegram or panic under the cursor is so",
		Run: func(h pane.Host) {
			if !c.askAbout(h, h.Subject()) {
				c.pickSubject(h)
			}
		},
	}}
}

// askAbout tells whether the subject is something that has causes.
func (c *chain) askAbout(h pane.Host, subject pane.Subject) bool {
	now, n := h.Session().Now, subject.Node
	switch {
	case n.Kind == sim.MessageNode && subject.Queue != "":
		length, ok := now.Model.Lookup(subject.Queue)
		if !ok {
			return false
		}
		behind := int(length.Read(now.State).Int()) - 1 - subject.Index
		c.ask(h, nil, fmt.Sprintf("Why is %s in %s?", n.Name, subject.Queue), now.Point, history.WhyMessage(now.Point, subject.Queue, behind))
	case n.Kind == sim.PartNode && n.Status == "panicked":
		c.ask(h, nil, "Why did "+n.Path+" panic?", now.Point, history.WhyPanic(now.Point, n.Path))
	case n.Path != "" && (n.Kind == sim.VariableNode || n.Kind == sim.FieldNode || n.Kind == sim.ClockNode):
		if ref, ok := now.Model.Lookup(n.Path); ok {
			n.Value = ref.Read(now.State)
		}
		c.ask(h, nil, fmt.Sprintf("Why is %s = %s?", n.Path, canvas.Clip(n.Value.String(), 40)), now.Point, history.WhyValue(now.Point, n.Path))
	default:
		return false
	}
	return true
}

// pickSubject offers the panics, then what has just changed, then the selected part's values, then all others.
func (c *chain) pickSubject(h pane.Host) {
	state.WithNames(h, func(names state.Names) {
		s := h.Session()
		var ranks [4][]pane.Item
		for _, n := range names {
			item := pane.Item{Label: n.Path, Run: func() { c.askAbout(h, pane.Subject{Node: n}) }}
			rank := 3
			switch {
			case n.Kind == sim.PartNode && n.Status == "panicked":
				rank, item.Detail = 0, "has panicked"
			case n.Kind != sim.VariableNode && n.Kind != sim.ClockNode:
				continue
			case s.Now.Changed(n.Path):
				rank, item.Detail = 1, "has just become "+canvas.Clip(n.Value.String(), 40)
			case sim.Within(n.Path, s.Selected):
				rank, item.Detail = 2, canvas.Clip(n.Value.String(), 40)
			}
			ranks[rank] = append(ranks[rank], item)
		}
		h.Pick(pane.Menu{Title: "Why?", Items: slices.Concat(ranks[:]...)})
	})
}

func (c *chain) ask(h pane.Host, earlier []*answer, text string, at history.Point, question history.Question) {
	tree := h.Session().History()
	a := &answer{question: text, at: at}
	work := func(ctx context.Context, _ func(string)) (err error) {
		a.causes, err = tree.Why(ctx, question)
		return err
	}
	h.Start(pane.Job{Name: "tracing the causes", Work: work, Done: func(err error) {
		if err != nil {
			h.Fail(err)
			return
		}
		c.answers = append(earlier, a)
		h.Show(View.Title)
	}})
}
