package search

import (
	"context"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/zeebo/xxh3"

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
	lines  int // of the scenario, before it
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

// findKinds gives equal numbers to the steps that can stand for each other.
func (s *shrinker) findKinds() []uint64 {
	type kind struct {
		name, grain string
		lines       int
	}
	kinds, numbers := make([]uint64, len(s.steps)), map[kind]uint64{}
	for i, step := range s.steps {
		k := kind{step.choice.String(), sim.GrainOf(step.model), step.lines}
		if numbers[k] == 0 {
			numbers[k] = uint64(len(numbers) + 1)
		}
		kinds[i] = numbers[k]
	}
	return kinds
}

// An attempt is a shrinker at work.
type attempt struct {
	*shrinker
	ctx   context.Context
	kept  []int // the shortest failing run so far
	kinds []uint64
	tried map[xxh3.Uint128]bool
	spelt []byte
}

// minimise returns a run that fails, and from which no single step can be
// dropped. If the context ends, it is the shortest so far.
func (s *shrinker) minimise(ctx context.Context) []int {
	a := &attempt{shrinker: s, ctx: ctx, kept: s.all(), kinds: s.findKinds(), tried: map[xxh3.Uint128]bool{}}
	if length, ok := s.fails(a.kept); ok {
		a.kept = a.kept[:length]
	}
	for before := len(a.kept) + 1; len(a.kept) < before && ctx.Err() == nil; {
		before = len(a.kept)
		a.dropKinds()
		for size := len(a.kept) / 2; size > longestRow; size = min(size, len(a.kept)) / 2 {
			a.dropRows(size, size)
		}
		for size := longestRow; size > 0; size-- {
			a.dropRows(size, 1)
		}
		a.dropPairs()
	}
	return a.kept
}

// untried tells whether a candidate is new. In a run that repeats itself, many
// are the same.
func (a *attempt) untried(candidate []int) bool {
	a.spelt = a.spelt[:0]
	for _, i := range candidate {
		a.spelt = binary.AppendUvarint(a.spelt, a.kinds[i])
	}
	digest := xxh3.Hash128(a.spelt)
	known := a.tried[digest]
	a.tried[digest] = true
	return !known
}

// try keeps a candidate if it still fails, and tells whether it does.
func (a *attempt) try(candidate []int) bool {
	if !a.untried(candidate) {
		return false
	}
	proposed := len(candidate)
	candidate, ok := a.possible(a.ctx, candidate)
	if !ok || a.ctx.Err() != nil || len(candidate) < proposed && !a.untried(candidate) {
		return false
	}
	length, ok := a.fails(candidate)
	if ok {
		a.kept = candidate[:length]
	}
	return ok
}

// dropKinds drops all steps of a kind at once, which rids a long run of what
// has nothing to do with its failure.
func (a *attempt) dropKinds() {
	times := map[uint64]int{}
	for _, i := range a.kept {
		times[a.kinds[i]]++
	}
	for _, kind := range slices.Sorted(maps.Keys(times)) {
		rest := slices.DeleteFunc(slices.Clone(a.kept), func(i int) bool { return a.kinds[i] == kind })
		if len(rest)+1 < len(a.kept) && a.ctx.Err() == nil {
			a.try(rest)
		}
	}
}

func (a *attempt) dropRows(size, stride int) {
	for at := 0; at < len(a.kept) && a.ctx.Err() == nil; {
		if !a.try(slices.Concat(a.kept[:at], a.kept[min(at+size, len(a.kept)):])) {
			at += stride
		}
	}
}

// dropPairs finds two steps that undo each other, so that neither can go alone.
func (a *attempt) dropPairs() {
	for i := 0; i < len(a.kept) && len(a.kept) <= thoroughUpTo; i++ {
		for k := i + 2; k < len(a.kept) && a.ctx.Err() == nil; k++ {
			a.try(slices.Concat(a.kept[:i], a.kept[i+1:k], a.kept[k+1:]))
		}
	}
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
