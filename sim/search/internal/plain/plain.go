// Package plain is the space of a model that packs no states of its own. It has
// one slot, which numbers the keys of the states, and it takes every move with
// [sim.Model.Step].
package plain

import (
	"context"
	"iter"

	"laris/sim"
	"laris/sim/internal/intern"
	"laris/sim/search/internal/property"
)

// A Space is a [sim.Space] for any model.
type Space struct {
	model   sim.Model
	options sim.SpaceOptions
	states  intern.Table[sim.State]
	labels  intern.Labels
}

// New returns the space of m.
func New(m sim.Model, options sim.SpaceOptions) *Space {
	return &Space{model: m, options: options}
}

// Pack returns the tuple of a state.
func (s *Space) Pack(state sim.State) sim.Tuple {
	return sim.Tuple{s.states.Number(s.model.AppendKey(nil, state), func() sim.State { return state })}
}

// Unpack returns the first state that had the tuple t.
func (s *Space) Unpack(t sim.Tuple) sim.State { return s.states.Value(t[0]) }

// Choice returns the choice of a label.
func (s *Space) Choice(label sim.Label) sim.Choice { return s.labels.Choice(label) }

// SlotsOf knows nothing about any path.
func (s *Space) SlotsOf(string) ([]int, bool) { return nil, false }

// NewExpander returns an expander for one goroutine.
func (s *Space) NewExpander() sim.Expander {
	traced := s.options.Watched
	if s.options.MaxQueue > 0 {
		traced |= sim.KindsOf(sim.Send, sim.Arrive)
	}
	return &expander{Space: s, trace: sim.Trace{Skip: ^traced}, queues: map[string]sim.Ref{}}
}

type expander struct {
	*Space
	trace   sim.Trace
	choices []sim.Choice
	key     []byte
	watched []sim.Event
	queues  map[string]sim.Ref
}

func (x *expander) Expand(ctx context.Context, t sim.Tuple, out *sim.Moves) error {
	state := x.Unpack(t)
	_, pending := sim.Pending(x.model, state)
	out.Idle = !pending
	var err error
	if x.choices, err = x.model.Choices(ctx, state, x.choices[:0]); err != nil {
		return err
	}
	for _, c := range x.choices {
		if c.Kind() == sim.Internal {
			x.addVariants(ctx, state, c, out)
		}
	}
	return ctx.Err()
}

func (x *expander) Offer(ctx context.Context, t sim.Tuple, input int, out *sim.Moves) error {
	x.addVariants(ctx, x.Unpack(t), x.options.Inputs[input], out)
	return ctx.Err()
}

func (x *expander) addVariants(ctx context.Context, state sim.State, first sim.Choice, out *sim.Moves) {
	open := false
	for c, err := range Ways(ctx, x.model, state, first) {
		if err != nil {
			out.Fail(first, err)
			return
		}
		if open = x.add(ctx, state, c, out) || open; !open || ctx.Err() != nil {
			return
		}
	}
}

// Ways yields c and then its variants. Its error is a limit, and comes last.
func Ways(ctx context.Context, m sim.Model, s sim.State, c sim.Choice) iter.Seq2[sim.Choice, error] {
	return func(yield func(sim.Choice, error) bool) {
		varied, ok := m.(sim.Varied)
		if !yield(c, nil) || !ok {
			return
		}
		for variant, err := range varied.Variants(ctx, s, c) {
			if err != nil && !property.IsLimit(err) {
				err = sim.Limitf(sim.Pos{}, "some ways to take %q were left out: %v", c, err)
			}
			if !yield(variant, err) || err != nil {
				return
			}
		}
	}
}

// add adds the move of a choice, and tells whether the choice is open.
func (x *expander) add(ctx context.Context, state sim.State, c sim.Choice, out *sim.Moves) bool {
	x.trace.Reset()
	next, err := x.model.Step(ctx, state, c, &x.trace)
	if err == nil {
		err = x.checkQueues(next)
	}
	if err != nil {
		failed := property.IsFailure(err)
		if failed {
			out.Fail(c, err)
		}
		return failed
	}
	x.watched = x.watched[:0]
	for _, e := range x.trace.Events {
		if x.options.Watched.Has(e.Kind) {
			x.watched = append(x.watched, e)
		}
	}
	x.key = x.model.AppendKey(x.key[:0], next)
	out.Write(0, x.states.Number(x.key, func() sim.State { return next }))
	out.Add(x.labels.Of(c, x.watched))
	return true
}

func (x *expander) checkQueues(state sim.State) error {
	for i := range x.trace.Events {
		path := x.trace.Events[i].Into
		if path == "" || x.options.MaxQueue == 0 {
			continue
		}
		queue, known := x.queues[path]
		if !known {
			queue, _ = x.model.Lookup(path)
			x.queues[path] = queue
		}
		if queue.Read != nil && queue.Read(state).Int() > int64(x.options.MaxQueue) {
			return sim.QueueLimit(path, x.options.MaxQueue)
		}
	}
	return nil
}
