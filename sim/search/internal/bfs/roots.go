package bfs

import (
	"context"
	"errors"
	"slices"

	"laris/sim"
	"laris/sim/search/internal/plain"
	"laris/sim/search/internal/property"
	"laris/sim/search/internal/store"
)

// A root is a state from which the search starts.
type root struct {
	picks []sim.Choice // what leads to it from the prelude
}

// ErrNoInitialState is the fault of a model whose prelude leads nowhere.
var ErrNoInitialState = errors.New("the model has no initial state")

// plantRoots stores the start, or the initial states if the start is a prelude.
func (s *Search) plantRoots(ctx context.Context) error {
	s.roots, s.states = nil, nil
	err := s.pick(ctx, s.task.Start, nil)
	switch {
	case ctx.Err() != nil:
		clear(s.findings)
		return ctx.Err()
	case err == nil && len(s.roots) == 0:
		err = s.failInPrelude(ErrNoInitialState, nil)
	}
	s.cut(err)
	s.States, s.graph.Roots = len(s.roots), len(s.roots)
	return nil
}

// pick plants every root that f can go on to. Its error is the model's, or a limit.
func (s *Search) pick(ctx context.Context, f *property.Follower, picks []sim.Choice) error {
	model := s.task.Model
	if !sim.InPrelude(model, f.State()) {
		return s.plant(f, picks)
	}
	choices, err := model.Choices(ctx, f.State(), nil)
	if err != nil {
		return s.failInPrelude(err, picks)
	}
	trace := sim.Trace{Skip: ^s.watched()}
	for _, first := range choices {
		for c, err := range plain.Ways(ctx, model, f.State(), first) {
			if err != nil {
				return err
			}
			trace.Reset()
			path := append(slices.Clip(picks), c)
			next, err := model.Step(ctx, f.State(), c, &trace)
			if err != nil {
				return s.failInPrelude(err, path)
			}
			g := f.Clone()
			g.Step(c, next, trace.Events)
			if err := s.pick(ctx, g, path); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Search) failInPrelude(err error, picks []sim.Choice) error {
	if mark := s.set.Index(property.NoError); mark >= 0 && !property.IsLimit(err) {
		s.failedPicks = picks
		s.record(finding{mark: mark, state: store.None})
	}
	return err
}

func (s *Search) plant(f *property.Follower, picks []sim.Choice) error {
	t := s.space.Pack(f.State())
	if s.states == nil {
		s.layOut(len(t))
	}
	t = slices.Clip(t)
	for _, slot := range s.counters {
		if slot >= 0 {
			t = append(t, 0)
		}
	}
	for _, m := range s.memories {
		monitor := f.Monitors[m.atom]
		t = append(t, m.number(monitor))
		if s.Reduced && m.counts(monitor, f.State()) {
			s.Reduced = false
		}
	}
	if s.states == nil {
		s.states = store.New(t)
		s.rootBatch = s.states.NewBatch()
		if _, numbered := s.space.(*plain.Space); numbered {
			s.states.Reserve(0, 32)
		}
	}
	batch := s.rootBatch
	for again := true; again; again = s.states.Widen(batch) {
		batch.Reset()
		batch.AddRoot(t)
	}
	if !s.states.Commit(batch, s.task.MaxStates) {
		return s.stateLimit()
	}
	if s.states.Len() > len(s.roots) {
		s.roots = append(s.roots, root{picks})
	}
	for i, decision := range f.Decisions {
		if decision != nil {
			s.record(finding{mark: i, state: batch.ID(0)})
		}
		if s.Limits[i] == nil {
			s.Limits[i] = f.Limits[i]
		}
	}
	return nil
}

// layOut places the slots that follow those of the space.
func (s *Search) layOut(width int) {
	if s.laidOut {
		return
	}
	s.laidOut, s.width = true, width
	for _, offer := range s.task.Offers {
		slot := -1
		if offer.Times > 0 {
			slot = width
			width++
		}
		s.counters = append(s.counters, slot)
	}
	s.memoryOf = make([]*memory, len(s.set.Atoms))
	for i, atom := range s.set.Atoms {
		if atom.Monitor != nil {
			s.memoryOf[i] = &memory{atom: i, index: len(s.memories), slot: width, owner: atom.Owner, kind: s.set.Properties[atom.Owner].Kind}
			s.memories = append(s.memories, s.memoryOf[i])
			width++
		}
	}
}
