package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"laris/sim"
	"laris/sim/scenario"
	"laris/sim/search/internal/bfs"
	"laris/sim/search/internal/property"
)

// A walk is one random run.
type walk struct {
	*Problem
	follower   *property.Follower
	startSteps int
	rng        *rand.Rand
	trace      *sim.Trace
	used       []int // by offer

	steps  int
	ended  bool
	faulty sim.Choice // the step that was at fault, if one was

	keep  bool
	taken []sim.Choice

	sites  map[sim.Pos][]int
	visits map[int]int // by site, the steps up to its first visit

	choices []sim.Choice
	options []option
	actors  map[string]int
}

// An option is a choice that a walk may take next.
type option struct {
	choice sim.Choice
	offer  int // or -1
	actor  int // from 0, without gaps
}

// randomStream is the second half of every run's seed.
const randomStream = 0x6c61726973

func (p *Problem) newWalk(start *property.Follower, seed uint64, sites map[sim.Pos][]int) *walk {
	w := &walk{
		Problem: p, follower: start.Clone(), startSteps: start.Steps(), rng: rand.New(rand.NewPCG(seed, randomStream)),
		trace: p.newTrace(), used: make([]int, len(p.offers)), sites: sites, visits: map[int]int{}, actors: map[string]int{},
	}
	if sites != nil {
		w.trace.Skip = 0
	}
	return w
}

// run takes up to the given number of steps. Its error is a limit or the context's.
func (w *walk) run(ctx context.Context, steps int) error {
	f := w.follower
	var err error
	for err == nil && !w.ended && w.steps < steps {
		err = w.step(ctx)
	}
	switch {
	case ctx.Err() != nil:
		return err
	case property.IsLimit(err):
		w.judgeFailure(f, w.faulty, err)
		return err
	case err != nil:
		f.Decide(w.set.Index(property.NoError), err)
	case w.ended && sim.InPrelude(w.model, f.State()):
		f.Decide(w.set.Index(property.NoError), bfs.ErrNoInitialState)
	case w.ended:
		f.Decide(w.set.Index(property.NoDeadlock), errDeadlock)
		return w.conclude(ctx, f, true, nil)
	}
	f.Conclude(0)
	return nil
}

// step picks a part that can move, each as likely as another, and one of its
// moves. The environment counts as one part.
func (w *walk) step(ctx context.Context) error {
	s := w.follower.State()
	if err := w.listOptions(ctx, s); err != nil {
		return err
	}
	for len(w.options) > 0 {
		i := w.pick()
		o := w.options[i]
		next, c, err := w.take(ctx, s, o.choice)
		switch {
		case err == nil:
			w.arrive(o, c, next)
			return nil
		case o.offer < 0 || property.IsFailure(err) || ctx.Err() != nil:
			w.faulty = c
			return err
		}
		w.options = slices.Delete(w.options, i, i+1) // an offer that is not open
	}
	w.ended = true
	return nil
}

func (w *walk) listOptions(ctx context.Context, s sim.State) error {
	var err error
	if w.choices, err = w.model.Choices(ctx, s, w.choices[:0]); err != nil {
		return err
	}
	prelude := sim.InPrelude(w.model, s)
	w.options = w.options[:0]
	clear(w.actors)
	for _, c := range w.choices {
		if c.Kind() != sim.Internal && !prelude {
			continue
		}
		actor, known := w.actors[c.Actor()]
		if !known {
			actor = len(w.actors)
			w.actors[c.Actor()] = actor
		}
		w.options = append(w.options, option{c, -1, actor})
	}
	if prelude || len(w.offers) == 0 {
		return ctx.Err()
	}
	_, busy := sim.Pending(w.model, s)
	for i, offer := range w.offers {
		if (offer.Times == scenario.Unlimited || w.used[i] < offer.Times) && (!offer.WhenIdle || !busy) {
			w.options = append(w.options, option{offer.Choice, i, len(w.actors)})
		}
	}
	return ctx.Err()
}

func (w *walk) pick() int {
	actors := len(w.actors)
	if w.options[len(w.options)-1].offer >= 0 {
		actors++
	}
	actor, count, picked := w.rng.IntN(actors), 0, 0
	for i := range w.options {
		if w.options[i].actor == actor {
			if count++; count == 1 || w.rng.IntN(count) == 0 {
				picked = i
			}
		}
	}
	return picked
}

func (w *walk) take(ctx context.Context, s sim.State, c sim.Choice) (sim.State, sim.Choice, error) {
	if varied, ok := w.model.(sim.Varied); ok {
		drawn, err := varied.DrawVariant(ctx, s, c, w.rng)
		if err != nil {
			return nil, c, err
		}
		c = drawn
	}
	w.trace.Reset()
	next, err := w.model.Step(ctx, s, c, w.trace)
	return next, c, err
}

func (w *walk) arrive(o option, c sim.Choice, next sim.State) {
	w.steps++
	if o.offer >= 0 {
		w.used[o.offer]++
	}
	if w.keep {
		w.taken = append(w.taken, c)
	}
	w.follower.Step(c, next, w.trace.Events)
	if w.sites == nil {
		return
	}
	for i := range w.trace.Events {
		for _, site := range w.sites[w.trace.Events[i].Pos] {
			if _, visited := w.visits[site]; !visited {
				w.visits[site] = w.steps
			}
		}
	}
}
