package timeline

import (
	"context"
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/history"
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
