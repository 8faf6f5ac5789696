package bfs

import (
	"context"
	"errors"
	"slices"

	"laris/sim"
	"laris/sim/search/internal/ltl"
	"laris/sim/search/internal/property"
	"laris/sim/search/internal/store"
)

// A Trace is the steps of a run from where the search started.
type Trace struct {
	Steps []sim.Choice

	// Loop, unless it is [ltl.NoLoop], makes the run repeat Steps[Loop:] for
	// ever. If there are none, the run has ended and stays where it is.
	Loop int
}

// Trace returns a shortest trace, among those that were searched, that decides
// a property or, past the properties, visits a site. It is nil if there is none.
func (s *Search) Trace(ctx context.Context, mark int) (*Trace, error) {
	f := s.findings[mark]
	if f == nil {
		return nil, nil
	}
	if f.state == store.None {
		return &Trace{s.failedPicks, ltl.NoLoop}, nil
	}
	var steps []ltl.Step
	id := f.state
	for ; s.states.Parent(id) != store.None; id = s.states.Parent(id) {
		edge, err := s.edgeTo(ctx, id)
		if err != nil {
			return nil, err
		}
		steps = append(steps, ltl.Step{State: s.states.Parent(id), Edge: edge})
	}
	slices.Reverse(steps)
	trace, err := s.traceOf(ctx, id, steps, ltl.NoLoop)
	if err == nil && f.choice != nil {
		trace.Steps = append(trace.Steps, f.choice)
	}
	return trace, err
}

// revisit lists the moves of a state again. They are in the same order as before.
func (s *Search) revisit(ctx context.Context, id store.ID) (*worker, error) {
	if s.reader == nil {
		s.reader = s.newWorker()
		s.reader.block = &block{batch: s.states.NewBatch(), noted: make([]bool, len(s.findings))}
	}
	w := s.reader
	w.block.reset()
	w.visit(id)
	fault, err := w.list(ctx)
	if fault != nil {
		w.moves.Reset()
	}
	return w, err
}

// edgeTo returns the first move to a state from its parent.
func (s *Search) edgeTo(ctx context.Context, id store.ID) (int, error) {
	want := slices.Clone(s.rootBatch.From(id))
	w, err := s.revisit(ctx, s.states.Parent(id))
	if err != nil || len(w.moves.List) == 0 {
		return 0, err
	}
	for i := range w.moves.List {
		l, err := w.label(ctx, i)
		if err != nil {
			return 0, err
		}
		if w.moveNext(w.writesOf(i, l)); slices.Equal(w.next.tuple, want) {
			return i, nil
		}
	}
	return 0, errors.New("internal fault: the search cannot find a step again")
}

// traceOf names some steps from a root. Resting is no step of the model.
func (s *Search) traceOf(ctx context.Context, root store.ID, steps []ltl.Step, loop int) (*Trace, error) {
	trace := &Trace{slices.Clone(s.roots[root].picks), ltl.NoLoop}
	for i, step := range steps {
		w, err := s.revisit(ctx, step.State)
		if err != nil {
			return nil, err
		}
		ended := len(w.moves.List) == 0
		if i == loop || ended {
			trace.Loop = len(trace.Steps)
		}
		if ended {
			break
		}
		trace.Steps = append(trace.Steps, s.space.Choice(w.moves.List[step.Edge].Label))
	}
	return trace, nil
}

// Lasso returns a fair run, among the states that were searched, that refutes a
// temporal part of a property. It is nil if there is none.
func (s *Search) Lasso(ctx context.Context, index int) (*Trace, error) {
	column := 0
	for _, p := range s.set.Properties[:index] {
		for _, t := range p.Temporal {
			column += len(t.Letters)
		}
	}
	var limit error
	for part, t := range s.set.Properties[index].Temporal {
		graph := s.graph
		graph.Valuation = func(state uint32, dst []byte) { copy(dst, s.valuations[int(state)*s.letters+column:]) }
		if past := s.task.Start.Word(index, part); len(past) > 0 {
			graph.Past = past[:len(past)-1]
		}
		lasso, err := t.Negation.Find(ctx, &graph)
		switch {
		case lasso != nil:
			return s.traceOf(ctx, lasso.Steps[0].State, lasso.Steps, lasso.Loop)
		case property.IsLimit(err):
			limit = err
		case err != nil:
			return nil, err
		}
		column += len(t.Letters)
	}
	return nil, limit
}

// Roots returns the number of initial states, which come first.
func (s *Search) Roots() int { return len(s.roots) }

// An Edge is a step from a state.
type Edge struct {
	Choice sim.Choice
	To     int // -1 if the state was left out
}

// Visit returns a state and its edges, for a task with KeepGraph.
func (s *Search) Visit(ctx context.Context, id int) (sim.State, []Edge, error) {
	w, err := s.revisit(ctx, store.ID(id))
	if err != nil {
		return nil, nil, err
	}
	var edges []Edge
	for i, move := range w.moves.List {
		edge := Edge{s.space.Choice(move.Label), -1}
		if first := s.graph.First; id+1 < len(first) && first[id]+i < first[id+1] && s.graph.Edges[first[id]+i].To != store.None {
			edge.To = int(s.graph.Edges[first[id]+i].To)
		}
		edges = append(edges, edge)
	}
	return w.here.unpack(), edges, nil
}

// DecidedAt returns the state at which a property was first decided, or -1.
func (s *Search) DecidedAt(index int) int {
	if f := s.findings[index]; f != nil && f.state != store.None {
		return int(f.state)
	}
	return -1
}
