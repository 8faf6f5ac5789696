package timeline

import (
	"context"
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
)

type rowsByPoint = map[history.Point][]canvas.Line

// outputs knows what the steps near the cursor put out, and what went wrong in
// them. It repeats steps in the background to find that.
type outputs struct {
	known   rowsByPoint
	missing pane.Lazy[[2]history.Point, rowsByPoint]
}

var noteworthy = sim.KindsOf(sim.Output, sim.Panic, sim.Violation, sim.Conflict, sim.Note)

func (o *outputs) fetch(h pane.Host, first, last int) {
	const mostKnown = 10_000
	if o.known == nil || len(o.known) > mostKnown {
		o.known = rowsByPoint{}
	}
	tree, tip := h.Session().History(), h.Session().Now.Tip
	points := slices.DeleteFunc(tree.Path(tree.Ancestor(tip, first-1), tree.Ancestor(tip, last)), func(p history.Point) bool {
		_, known := o.known[p]
		return known
	})
	if len(points) == 0 {
		return
	}
	from, to := tree.Step(points[0]).Parent, points[len(points)-1]
	rows, ready := o.missing.Get(h, [2]history.Point{from, to}, func(ctx context.Context) rowsByPoint { return repeat(ctx, tree, from, to) })
	if ready {
		maps.Copy(o.known, rows)
	}
}

func repeat(ctx context.Context, tree *history.Tree, from, to history.Point) rowsByPoint {
	const mostRows = 1000
	rows := rowsByPoint{}
	trace := sim.Trace{Skip: ^noteworthy}
	_ = tree.Walk(ctx, from, to, &trace, func(p history.Point, _ sim.State) error { // once cancelled, nobody wants the rows
		var lines []canvas.Line
		for i := range min(len(trace.Events), mostRows) {
			lines = append(lines, phrase.Event(&trace.Events[i]))
		}
		rows[p] = lines
		return nil
	})
	return rows
}

// notes holds what the scenario says at each point: bookmarks, expectations and comments.
type notes struct {
	at rowsByPoint

	edits int
	marks []history.Mark
}

func (n *notes) refresh(h pane.Host) {
	s := h.Session()
	marks := s.History().Marks()
	if n.at != nil && n.edits == s.ClauseEdits && slices.Equal(n.marks, marks) {
		return
	}
	n.at, n.edits, n.marks = rowsByPoint{}, s.ClauseEdits, marks
	for _, m := range marks {
		n.at[m.Point] = append(n.at[m.Point], canvas.Styled("◆ "+m.Name, canvas.Accent))
	}
	for _, c := range s.Run.Clauses {
		if line := clauseLine(c); line != nil {
			n.at[c.At] = append(n.at[c.At], line)
		}
	}
	for _, stall := range s.Run.Stalls {
		n.at[stall.At] = append(n.at[stall.At], canvas.Styled("✗ the replay stops: "+stall.Err.Finding.Message, canvas.Alarm))
	}
}

func clauseLine(c scenario.Clause) canvas.Line {
	switch c.Keyword {
	case "#":
		return canvas.Styled(c.String(), canvas.Faint)
	case "expect":
		return canvas.Styled("? "+c.Text, canvas.Plain)
	case "loop":
		return canvas.Styled("↻ from here on, the steps repeat for ever", canvas.Warning)
	default:
		return nil
	}
}
