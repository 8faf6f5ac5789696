// Package watch has the pane of watches and breakpoints, and the commands that
// set them.
package watch

import (
	"context"
	"strings"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
	"laris/ui/internal/stops"
)

// View lists the watches and the breakpoints.
var View = pane.View{Title: "Watches", Key: "W", Help: "the watches and the breakpoints", New: func() pane.Pane { return &list{} }}

type list struct {
	pane.List
	set      *stops.Set // as last drawn
	readings pane.Lazy[occasion, map[*stops.Watch]reading]
}

type occasion struct {
	set *stops.Set
	now *session.Moment
}

type reading struct{ value, before string }

func (l *list) read(h pane.Host) map[*stops.Watch]reading {
	l.set = h.Session().Stops()
	if len(l.set.Watches) == 0 {
		return nil
	}
	at := occasion{l.set, h.Session().Now}
	readings, ready := l.readings.Get(h, at, func(ctx context.Context) map[*stops.Watch]reading {
		readings := map[*stops.Watch]reading{}
		for _, w := range at.set.Watches {
			readings[w] = reading{w.Value(ctx, at.now.Point), w.Value(ctx, at.now.Since)}
		}
		return readings
	})
	if !ready {
		return nil // the values before would be wrong
	}
	return readings
}

func watchLine(w *stops.Watch, readings map[*stops.Watch]reading) canvas.Line {
	line := canvas.Styled(w.Clause.Text+" = ", canvas.Faint)
	switch r, ok := readings[w]; {
	case !ok:
		return line.Add("…", canvas.Faint)
	case r.value != r.before:
		return line.Add(r.value+"*", canvas.Changed)
	default:
		return line.Add(r.value, canvas.Plain)
	}
}

// Banner keeps the watches in view.
func (l *list) Banner(h pane.Host) canvas.Line {
	readings := l.read(h)
	var line canvas.Line
	for _, w := range l.set.Watches {
		line = append(line, watchLine(w, readings)...).Add("   ", canvas.Plain)
	}
	return line[:max(len(line)-1, 0)]
}

func (l *list) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	readings := l.read(h)
	watches, breakpoints := l.set.Watches, l.set.Breakpoints
	if len(watches)+len(breakpoints) == 0 {
		pane.Empty(c, "w watches the variable under the cursor, or any expression.\n"+
			"b sets a breakpoint on the line, variable, telegram or component under the cursor, or on a predicate.\n"+
			"n and N run forward and backward to the next hit.")
	}
	l.List.Draw(c, len(watches)+len(breakpoints), focused, func(i int) canvas.Line {
		if i >= len(watches) {
			return breakLine(breakpoints[i-len(watches)])
		}
		line := append(canvas.Styled("watch ", canvas.Accent), watchLine(watches[i], readings)...)
		if r := readings[watches[i]]; r.value != r.before {
			line = line.Add(" was "+r.before, canvas.Faint)
		}
		return withProblem(line, watches[i].Err)
	})
}

func breakLine(b *stops.Breakpoint) canvas.Line {
	line := canvas.Styled("break ", canvas.Alarm).Add(b.Clause.Text, canvas.Plain)
	if b.Line.IsValid() {
		line = line.Add("  "+strings.TrimSpace(b.Line.Source.Line(b.Line.Line())), canvas.Faint)
	}
	return withProblem(line, b.Err)
}

func withProblem(line canvas.Line, err error) canvas.Line {
	if err == nil {
		return line
	}
	return line.Add("  ✗ "+phrase.Problem(err), canvas.Alarm)
}

func (l *list) Badge(h pane.Host) canvas.Span {
	breakpoints := h.Session().Stops().Breakpoints
	for _, b := range breakpoints {
		if b.Err != nil {
			return canvas.Span{Text: "✗", Style: canvas.Alarm}
		}
	}
	if len(breakpoints) == 0 {
		return canvas.Span{}
	}
	return canvas.Span{Text: "●" + pane.Number(len(breakpoints)), Style: canvas.Alarm}
}

func (l *list) current(h pane.Host) (clause scenario.Clause, subject pane.Subject, ok bool) {
	set := h.Session().Stops()
	if l.Cursor < len(set.Watches) {
		clause = set.Watches[l.Cursor].Clause
		if _, isPath := h.Session().Now.Model.Lookup(clause.Text); isPath {
			subject.Node = sim.Node{Kind: sim.VariableNode, Name: clause.Text, Path: clause.Text}
		}
		return clause, subject, true
	}
	if i := l.Cursor - len(set.Watches); i < len(set.Breakpoints) {
		return set.Breakpoints[i].Clause, pane.Subject{Pos: set.Breakpoints[i].Line}, true
	}
	return clause, subject, false
}

func (l *list) Subject(h pane.Host) pane.Subject {
	_, subject, _ := l.current(h)
	return subject
}

func (l *list) Keys() []pane.Command {
	listed := func(h pane.Host) bool {
		_, _, ok := l.current(h)
		return ok
	}
	remove := func(h pane.Host) {
		clause, _, _ := l.current(h)
		toggle(h, clause.Keyword, clause.Text)
	}
	return []pane.Command{
		{Keys: []string{"w"}, Name: "add watch", Help: "type an expression to watch", Run: askToWatch},
		{Keys: []string{"b"}, Name: "add breakpoint", Help: "type a breakpoint", Run: askToBreak},
		{Keys: []string{"d", "delete"}, Name: "delete", Help: "delete this watch or breakpoint", Applies: listed, Run: remove},
	}
}

// Reloaded moves each breakpoint on a line to where the text of that line is now.
func (l *list) Reloaded(h pane.Host) {
	if l.set == nil {
		return
	}
	s := h.Session()
	for _, old := range l.set.Breakpoints {
		if text := followed(old, s.Now.Model); text != old.Clause.Text {
			if clause, ok := find(s, "break", old.Clause.Text); ok {
				s.RemoveClause(clause)
				s.AddClause("break", text, clause.At)
			}
		}
	}
}

// followed returns the text of a breakpoint in a model that was read again.
func followed(b *stops.Breakpoint, m sim.Model) string {
	if !b.Line.IsValid() {
		return b.Clause.Text
	}
	line := b.Line.Line()
	wanted := strings.TrimSpace(b.Line.Source.Line(line))
	for _, source := range m.Info().Sources {
		for away := 0; source.Name == b.Line.File() && away < source.Lines(); away++ {
			for _, near := range []int{line + away, line - away} {
				switch {
				case strings.TrimSpace(source.Line(near)) != wanted:
				case away == 0:
					return b.Clause.Text
				default:
					return stops.LineText(source.LineStart(near))
				}
			}
		}
	}
	return b.Clause.Text
}
