package search

import (
	"context"
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
)

// A shrinker drops steps from a failing run. A run is told by the indices of
// the steps that it keeps.
type shrinker struct {
	start sim.State
	steps []shrinkStep

	// idleAfter holds, in order, numbers of steps after which the run must
	// still be idle.
	idleAfter []int

	// allowances keeps a step that is offered "when idle" from coming at
	// another time. See busyAllowances.
	allowances map[string]int

	// fails returns the length of the shortest beginning of a run that fails.
	fails func(kept []int) (length int, ok bool)
}

type shrinkStep struct {
	model  sim.Model // at its grain
	choice sim.Choice
}

// Past these lengths, trying every row or every pair of steps costs too much.
const (
	longestRow   = 4
	thoroughUpTo = 80
)

func (s *shrinker) all() []int {
	kept := make([]int, len(s.steps))
	for i := range kept {
		kept[i] = i
	}
	return kept
}

// minimise returns a run that fails, and from which no single step can be
// dropped. If the context ends, it is the shortest so far.
func (s *shrinker) minimise(ctx context.Context) []int {
	kept := s.all()
	if length, ok := s.fails(kept); ok {
		kept = kept[:length]
	}
	try := func(candidate []int) bool {
		candidate, ok := s.possible(ctx, candidate)
		if !ok || ctx.Err() != nil {
			return false
		}
		length, ok := s.fails(candidate)
		if ok {
			kept = candidate[:length]
		}
		return ok
	}
	dropRows := func(size, stride int) {
		for at := 0; at < len(kept) && ctx.Err() == nil; {
			if !try(slices.Concat(kept[:at], kept[min(at+size, len(kept)):])) {
				at += stride
			}
		}
	}
	for before := len(kept) + 1; len(kept) < before && ctx.Err() == nil; {
		before = len(kept)
		for size := len(kept) / 2; size > longestRow; size = min(size, len(kept)) / 2 {
			dropRows(size, size)
		}
		for size := longestRow; size > 0; size-- {
			dropRows(size, 1)
		}
		// Two steps may undo each other, so that neither can go alone.
		for i := 0; i < len(kept) && len(kept) <= thoroughUpTo; i++ {
			for k := i + 2; k < len(kept) && ctx.Err() == nil; k++ {
				try(slices.Concat(kept[:i], kept[i+1:k], kept[k+1:]))
			}
		}
	}
	return kept
}

// possible leaves out the steps that have lost their cause. It is false if the
// run is then busy where it must be idle.
func (s *shrinker) possible(ctx context.Context, candidate []int) ([]int, bool) {
	state, idleAfter, taken := s.start, s.idleAfter, candidate[:0]
	allowances := maps.Clone(s.allowances)
	for _, i := range candidate {
		step := s.steps[i]
		if len(idleAfter) > 0 && idleAfter[0] <= i {
			if !idle(step.model, state) {
				return nil, false
			}
			first, _ := slices.BinarySearch(idleAfter, i+1)
			idleAfter = idleAfter[first:]
		}
		if step.choice.Kind() != sim.Internal && !idle(step.model, state) {
			class := className(step.choice)
			if left, offered := allowances[class]; offered && left <= 0 {
				continue
			} else if offered {
				allowances[class]--
			}
		}
		if next, err := step.model.Step(ctx, state, step.choice, nil); err == nil {
			state, taken = next, append(taken, i)
		}
	}
	return taken, len(idleAfter) == 0 || idle(s.steps[0].model, state)
}

func idle(m sim.Model, s sim.State) bool {
	_, busy := sim.Pending(m, s)
	return !busy
}

// busyAllowances returns, for each offered choice by its class, how often it may
// be taken while something is pending.
func busyAllowances(offers []scenario.Offer) map[string]int {
	allowances := map[string]int{}
	for _, offer := range offers {
		times := offer.Times
		if offer.WhenIdle {
			times = 0
		} else if times == scenario.Unlimited {
			times = history.MaxSteps
		}
		if offer.Choice.Kind() != sim.Internal {
			allowances[className(offer.Choice)] += times
		}
	}
	return allowances
}
