package stops

import (
	"context"
	"sync"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
	"laris/sim/scenario"
)

// A Watch is a "watch" clause: a path of the model, or any expression.
type Watch struct {
	Clause scenario.Clause
	Err    error // why it has no value

	tree       *history.Tree
	ref        sim.Ref
	expression *tracker // instead of ref
}

// ParseWatch reads a clause, on the goroutine that owns the run.
func ParseWatch(run *scenario.Run, clause scenario.Clause) *Watch {
	w := &Watch{Clause: clause, tree: run.History}
	var isPath bool
	if w.ref, isPath = run.Model().Lookup(clause.Text); isPath {
		return w
	}
	scope, err := run.Scope()
	if w.Err = err; err != nil {
		return w
	}
	expression, err := scope.Expression(sim.Pos{}, clause.Text)
	if w.Err = err; err == nil {
		w.expression = newTracker(run.History, expression)
	}
	return w
}

// Value returns the watch's value at a point, or "?" if it has none.
func (w *Watch) Value(ctx context.Context, p history.Point) string {
	switch {
	case w.Err != nil:
		return "?"
	case w.expression == nil:
		return w.ref.Read(w.tree.State(p)).String()
	}
	monitor, err := w.expression.at(ctx, p)
	if err != nil {
		return "?"
	}
	return monitor.Value(w.tree.State(p), w.tree.Events(p))
}

// A tracker follows an expression to any point. For one that looks back, it
// keeps monitors along the way. It is safe for concurrent use.
type tracker struct {
	tree       *history.Tree
	expression *assertion.Expression
	needs      assertion.Needs

	mu   sync.Mutex
	kept map[history.Point]assertion.Monitor // at every depth that is a multiple of stride
}

const stride = 512

func newTracker(tree *history.Tree, e *assertion.Expression) *tracker {
	return &tracker{tree: tree, expression: e, needs: e.Needs(), kept: map[history.Point]assertion.Monitor{}}
}

func (t *tracker) at(ctx context.Context, p history.Point) (assertion.Monitor, error) {
	if !t.needs.Memory {
		return t.expression.Monitor().Step(t.tree.State(p), t.tree.Events(p)), nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.kept[history.Root] = t.expression.Monitor().Step(t.tree.State(history.Root), nil)
	depth := t.tree.Step(p).Depth / stride * stride
	monitor, known := t.kept[t.tree.Ancestor(p, depth)]
	for !known {
		depth -= stride
		monitor, known = t.kept[t.tree.Ancestor(p, depth)]
	}
	trace := sim.Trace{Skip: ^t.needs.Events}
	err := t.tree.Walk(ctx, t.tree.Ancestor(p, depth), p, &trace, func(q history.Point, state sim.State) error {
		monitor = monitor.Step(state, trace.Events)
		if depth++; depth%stride == 0 {
			t.kept[q] = monitor
		}
		return nil
	})
	return monitor, err
}
