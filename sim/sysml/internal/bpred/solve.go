package bpred

import (
	"context"
	"fmt"
	"slices"
)

// The solver's budgets, in terms judged.
const (
	maxWork  = 30_000_000 // to find a first solution, and from each to the next
	sideWork = 100_000    // for a look outside the values to try
)

var errTooHard = Limit(fmt.Sprintf("finding values that meet the constraints takes more than the limit of %d steps", maxWork))

// An Unknown is a variable that is to be given values.
type Unknown struct {
	Slot  int
	Tries []int64 // in the order of preference

	// Aim, if not nil, picks the value to look near when none of the tries will
	// do. Otherwise that is zero.
	Aim func(possible Span) int64

	// Bounds, if not nil, holds the tries and all other values that it may take,
	// unless there is no solution within the bounds at all.
	Bounds Set

	// Once is set if one value that leads to a solution is enough.
	Once bool
}

// Solve yields values that satisfy the system, with the variables that are not
// unknown as they are in values. It yields every solution that is made of
// tries, once. Where the earlier unknowns leave a later one none of its tries,
// it goes on with one other value. It yields nothing only if there is no
// solution at all. The slice that is yielded is valid until yield returns. The
// error is the context's, or a [Limit], after which solutions may be missing.
func (s *System) Solve(ctx context.Context, values []int64, unknowns []Unknown, yield func([]int64) bool) error {
	return s.solve(ctx, values, request{unknowns: unknowns, yield: yield, exhaustive: true})
}

// First returns one solution, or nil if there is none. Unlike [System.Solve], it
// passes over a choice of tries that is hard to complete.
func (s *System) First(ctx context.Context, values []int64, unknowns []Unknown) (solution []int64, err error) {
	err = s.solve(ctx, values, request{unknowns: unknowns, yield: func(found []int64) bool {
		solution = append([]int64{}, found...)
		return false
	}})
	return solution, err
}

type request struct {
	unknowns   []Unknown
	yield      func([]int64) bool
	exhaustive bool
}

func (s *System) solve(ctx context.Context, values []int64, r request) error {
	if slices.ContainsFunc(r.unknowns, func(u Unknown) bool { return u.Bounds != nil }) {
		v := s.newSolver(ctx, values, r)
		if v.keepToBounds(); v.findAll() {
			v.assign(0)
		}
		if err := v.outcome(); v.solutions > 0 || err != nil {
			return err
		}
	}
	v := s.newSolver(ctx, values, r)
	if !v.findAll() {
		return v.err
	}
	witness := slices.Clone(v.solution)
	if v.assign(0); v.solutions == 0 && v.err == nil {
		v.stopped = !r.yield(witness)
	}
	return v.outcome()
}

func (v *solver) outcome() error {
	if v.stopped {
		return v.err
	}
	return v.missed
}

func (s *System) newSolver(ctx context.Context, values []int64, r request) *solver {
	v := &solver{system: s, ctx: ctx, request: r, solution: slices.Clone(values), aimed: -1}
	v.spans, v.scratch.values = make([]Span, s.slots), make([]int64, s.slots)
	for slot, value := range values {
		v.spans[slot] = point(value)
	}
	for _, u := range r.unknowns {
		v.spans[u.Slot] = s.types[u.Slot].Span
		v.solution[u.Slot] = v.spans[u.Slot].Nearest(0)
	}
	return v
}

func (v *solver) keepToBounds() {
	v.bounded = true
	for _, u := range v.unknowns {
		if u.Bounds != nil {
			v.restrict(u.Slot, Span{u.Bounds[0].Lo, u.Bounds[len(u.Bounds)-1].Hi})
		}
	}
}

// findAll tells whether every group has a solution, and puts one together.
func (v *solver) findAll() bool {
	for _, g := range v.system.groups {
		if verdict := v.find(g, maxWork); verdict != found {
			if verdict == undecided {
				v.stop(v.doubt)
			}
			return false
		}
		for _, slot := range g.reads {
			v.solution[slot] = v.scratch.values[slot]
		}
	}
	v.work = 0
	return true
}

type verdict uint8

const (
	found verdict = iota + 1
	impossible
	undecided
)

type solver struct {
	box
	request
	system  *System
	ctx     context.Context
	bounded bool

	solution  []int64
	solutions int
	stopped   bool
	err       error
	missed    error // why a choice of tries was passed over, though it may have a solution

	// The search for one point.
	deadline int
	doubt    error // why it was last undecided
	aimed    int   // the slot that looks near aim, and not near zero
	aim      int64
}

// assign gives values to the unknowns from the i-th on.
func (v *solver) assign(i int) {
	if i == len(v.unknowns) {
		v.solutions++
		v.work = 0
		v.stopped = !v.yield(v.solution)
		return
	}
	u, before := v.unknowns[i], v.solutions
	for _, value := range u.Tries {
		if v.try(i, value); v.stopped || u.Once && v.solutions > before {
			return
		}
	}
	if v.solutions > before {
		return
	}
	if value, ok := v.another(u); ok && (!v.bounded || u.Bounds == nil || u.Bounds.Has(value)) {
		v.try(i, value)
	}
}

func (v *solver) try(i int, value int64) {
	slot, mark := v.unknowns[i].Slot, len(v.trail)
	defer v.undo(mark)
	if !v.restrict(slot, point(value)) {
		return
	}
	if g := v.system.groupOf[slot]; g != nil {
		verdict := v.find(g, sideWork)
		if v.work > maxWork {
			v.stop(errTooHard)
		} else if verdict == undecided && v.widest(g) < 0 {
			v.stop(v.doubt)
		}
		if verdict == impossible || v.stopped {
			return
		}
	}
	v.solution[slot] = value
	v.assign(i + 1)
}

func (v *solver) stop(err error) {
	if v.stopped = true; v.err == nil {
		v.err = err
	}
}

// another looks for a value of u outside its tries.
func (v *solver) another(u Unknown) (int64, bool) {
	aim := v.spans[u.Slot].Nearest(0)
	if u.Aim != nil {
		aim = u.Aim(v.spans[u.Slot])
	}
	g := v.system.groupOf[u.Slot]
	if g == nil {
		return aim, true
	}
	v.aimed, v.aim = u.Slot, aim
	verdict := v.find(g, sideWork)
	// Within bounds every value was a try, so nothing can be missed.
	if verdict == undecided && v.exhaustive && v.missed == nil && (!v.bounded || u.Bounds == nil) {
		work := v.work
		if verdict = v.find(g, maxWork); verdict == undecided {
			v.missed = v.doubt
		}
		v.work = work
	}
	v.aimed = -1
	return v.scratch.values[u.Slot], verdict == found
}
