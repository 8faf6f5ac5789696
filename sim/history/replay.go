package history

import (
	"context"
	"fmt"
	"slices"

	"laris/sim"
)

// recent holds a value for the points that were used last. Steps of one branch
// mostly have consecutive numbers, so a point's number picks its slot.
type recent[T any] [1024]struct {
	point Point
	known bool
	value T
}

func (r *recent[T]) put(p Point, value T) {
	slot := &r[int(p)%len(r)]
	slot.point, slot.known, slot.value = p, true, value
}

func (r *recent[T]) get(p Point) (T, bool) {
	slot := &r[int(p)%len(r)]
	return slot.value, slot.known && slot.point == p
}

// State returns the state at p. It replays from the nearest checkpoint, which
// is some milliseconds at most.
func (t *Tree) State(p Point) sim.State {
	state, missing := t.nearestState(p)
	for _, q := range slices.Backward(missing) {
		state = t.repeat(state, q, nil)
	}
	return state
}

// nearestState returns the last state on the way to p that is at hand, and the
// points after it, p first.
func (t *Tree) nearestState(p Point) (state sim.State, missing []Point) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for ; ; p = t.nodes[p].parent {
		if state, ok := t.states.get(p); ok {
			return state, missing
		}
		if t.nodes[p].unsaved == 0 {
			return t.checkpoints[p], missing
		}
		missing = append(missing, p)
	}
}

// repeat takes the step that led to p again.
func (t *Tree) repeat(before sim.State, p Point, trace *sim.Trace) sim.State {
	t.mu.Lock()
	model, choice := t.models[t.nodes[p].grain], t.choices[t.nodes[p].choice]
	t.mu.Unlock()
	state, err := model.Step(context.Background(), before, choice, trace)
	if err != nil {
		panic(fmt.Sprintf("history: the model is not deterministic: %q was possible before, but now: %v", choice, err))
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.states.put(p, state)
	return state
}

// Events returns what the step that led to p did. The result is shared, and
// must not be changed. Asking for neighbouring points in turn, in either
// direction, costs a few steps of the model for each.
func (t *Tree) Events(p Point) []sim.Event {
	t.mu.Lock()
	events, known := t.events.get(p)
	parent := t.nodes[p].parent
	t.mu.Unlock()
	if p == Root {
		return nil
	}
	if known {
		return events
	}
	var trace sim.Trace
	t.repeat(t.State(parent), p, &trace)
	const worthKeeping = 2000
	if len(trace.Events) <= worthKeeping {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.events.put(p, trace.Events)
	}
	return trace.Events
}

// Walk repeats the steps after from, up to to, which from must lead to. It
// calls visit after each, with that step's events in trace, which may be nil.
// It stops at the first error of visit or of the context.
func (t *Tree) Walk(ctx context.Context, from, to Point, trace *sim.Trace, visit func(Point, sim.State) error) error {
	state := t.State(from)
	for _, p := range t.Path(from, to) {
		if err := ctx.Err(); err != nil {
			return err
		}
		trace.Reset()
		state = t.repeat(state, p, trace)
		if err := visit(p, state); err != nil {
			return err
		}
	}
	return nil
}
