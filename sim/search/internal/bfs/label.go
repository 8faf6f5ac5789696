package bfs

import (
	"context"
	"fmt"
	"slices"

	"laris/sim"
)

// A label is what the search has learnt about the moves with one [sim.Label].
type label struct {
	number  sim.Label
	choice  sim.Choice
	ticks   int         // the time that it takes
	class   uint32      // for fairness, or 0
	marks   []int       // the properties that it breaks and the sites that it visits
	events  []sim.Event // those that some monitor cares about
	cared   []bool      // by memory, whether there is one for it
	noticed bool        // whether there is one for any
}

// label returns the label of one of the present moves.
func (w *worker) label(ctx context.Context, move int) (*label, error) {
	if l := w.knownLabel(move); l != nil {
		return l, nil
	}
	return w.fetchLabel(ctx, move)
}

func (w *worker) knownLabel(move int) *label {
	if number := w.moves.List[move].Label; int(number) < len(w.known) {
		return w.known[number]
	}
	return nil
}

func (w *worker) fetchLabel(ctx context.Context, move int) (*label, error) {
	number := w.moves.List[move].Label
	shared, known := w.labels.Load(number)
	if !known {
		l, err := w.learnLabel(ctx, move)
		if err != nil {
			return nil, err
		}
		shared, _ = w.labels.LoadOrStore(number, l)
	}
	if missing := int(number) + 1 - len(w.known); missing > 0 {
		w.known = append(w.known, make([]*label, missing)...)
	}
	w.known[number] = shared.(*label)
	return w.known[number], nil
}

// learnLabel takes a move in the model itself, and holds the space to the result.
func (w *worker) learnLabel(ctx context.Context, move int) (*label, error) {
	number := w.moves.List[move].Label
	l := &label{number: number, choice: w.space.Choice(number), cared: make([]bool, len(w.memories))}
	trace := sim.Trace{Skip: ^w.watched()}
	state, err := w.task.Model.Step(ctx, w.here.unpack(), l.choice, &trace)
	if err != nil {
		return nil, fmt.Errorf("internal fault: the search has the step %q, and the model refuses it: %w", l.choice, err)
	}
	if w.moveNext(w.ownWrites(move)); !slices.Equal(w.space.Pack(state), w.next.tuple[:w.width]) {
		return nil, fmt.Errorf("internal fault: the search and the model disagree on where the step %q leads", l.choice)
	}
	l.class, l.ticks = w.classOf(l.choice), state.Time()-w.here.unpack().Time()
	for i := range l.cared {
		l.cared[i] = l.ticks > 0
	}
	for i, p := range w.set.Properties {
		if p.BrokenBy(l.choice, trace.Events) != nil {
			l.marks = append(l.marks, i)
		}
	}
	for i := range trace.Events {
		e, cared := &trace.Events[i], false
		l.marks = append(l.marks, w.siteAt[e.Pos]...)
		for _, m := range w.memories {
			if w.set.Atoms[m.atom].Monitor.Cares(e) {
				l.cared[m.index], l.noticed, cared = true, true, true
			}
		}
		if cared {
			l.events = append(l.events, *e)
		}
	}
	slices.Sort(l.marks)
	l.marks = slices.Compact(l.marks)
	return l, nil
}

func (s *Search) classOf(c sim.Choice) uint32 {
	if s.task.Fairness == nil {
		return 0
	}
	name := s.task.Fairness(c)
	if name == "" {
		return 0
	}
	return 1 + s.classes.Number([]byte(name), func() struct{} { return struct{}{} })
}
