package bpred

import (
	"context"
	"errors"
	"fmt"
	"math"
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
// error is a [Limit] or the context's.
func (s *System) Solve(ctx context.Context, values []int64, unknowns []Unknown, yield func([]int64) bool) error {
	if slices.ContainsFunc(unknowns, func(u Unknown) bool { return u.Bounds != nil }) {
		v := s.newSolver(ctx, values, unknowns, yield)
		if v.keepToBounds(); v.findAll() {
			v.assign(0)
		}
		if v.solutions > 0 || v.err != nil {
			return v.err
		}
	}
	v := s.newSolver(ctx, values, unknowns, yield)
	if !v.findAll() {
		return v.err
	}
	witness := slices.Clone(v.solution)
	if v.assign(0); v.solutions == 0 && v.err == nil {
		yield(witness)
	}
	return v.err
}

func (s *System) newSolver(ctx context.Context, values []int64, unknowns []Unknown, yield func([]int64) bool) *solver {
	v := &solver{system: s, ctx: ctx, unknowns: unknowns, yield: yield, solution: slices.Clone(values), aimed: -1}
	v.spans, v.scratch.values = make([]Span, s.slots), make([]int64, s.slots)
	for slot, value := range values {
		v.spans[slot] = point(value)
	}
	for _, u := range unknowns {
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
	system   *System
	ctx      context.Context
	unknowns []Unknown
	yield    func([]int64) bool
	bounded  bool

	solution  []int64
	solutions int
	stopped   bool
	err       error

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
	v.aimed = -1
	return v.scratch.values[u.Slot], verdict == found
}

// target returns the value that a variable would rather have.
func (v *solver) target(slot int) int64 {
	if slot == v.aimed {
		return v.spans[slot].Nearest(v.aim)
	}
	return v.spans[slot].Nearest(0)
}

// find narrows the box by a group, and looks in it for a point that satisfies
// the group, which it leaves in the scratch values. It looks near the targets
// first, since a wide box that has no solution can take long to rule out.
func (v *solver) find(g *group, budget int) verdict {
	if v.widest(g) < 0 {
		return v.probe(g)
	}
	if !v.propagate(g) {
		return impossible
	}
	result := undecided
	for _, radius := range [...]int64{16, 4096, math.MaxInt64} {
		mark := len(v.trail)
		for _, slot := range g.reads {
			if radius < math.MaxInt64 {
				v.restrict(slot, everything.Around(v.target(slot), radius))
			}
		}
		whole := len(v.trail) == mark
		v.deadline = v.work + budget/3
		result = v.bisect(g)
		if v.undo(mark); result == found || whole {
			break
		}
	}
	return result
}

func (v *solver) bisect(g *group) verdict {
	if err := v.ctx.Err(); err != nil {
		v.stop(err)
	}
	if v.work > v.deadline || v.stopped {
		v.doubt = errTooHard
		return undecided
	}
	result, slot := v.probe(g), v.widest(g)
	if result == found || slot < 0 {
		return result
	}
	span := v.spans[slot]
	middle := span.Lo + int64(span.Width()/2)
	halves := [2]Span{{span.Lo, middle}, {middle + 1, span.Hi}}
	if v.target(slot) > middle {
		halves[0], halves[1] = halves[1], halves[0]
	}
	result = impossible
	for _, half := range halves {
		mark, inHalf := len(v.trail), impossible
		if v.restrict(slot, half) && v.propagate(g) {
			inHalf = v.bisect(g)
		}
		if v.undo(mark); inHalf == found {
			return found
		}
		result = max(result, inHalf)
	}
	return result
}

// widest returns the variable to split next, or -1 if all are fixed. A literal
// comes before any number, since it mostly selects the case that applies.
func (v *solver) widest(g *group) int {
	best, bestWidth := -1, uint64(0)
	for _, slot := range g.reads {
		width := v.spans[slot].Width()
		if width > 0 && v.system.types[slot].Kind == Enumeration {
			return slot
		}
		if width > bestWidth {
			best, bestWidth = slot, width
		}
	}
	return best
}

// probe evaluates the group at the targets.
func (v *solver) probe(g *group) verdict {
	for _, slot := range g.reads {
		v.scratch.values[slot] = v.target(slot)
	}
	for _, t := range g.conjuncts {
		value, err := v.evaluate(t)
		if limit, ok := errors.AsType[Limit](err); ok {
			v.doubt = limit
			return undecided
		}
		if value == 0 || err != nil {
			return impossible
		}
	}
	return found
}

// propagate narrows the box for a few rounds, and tells whether anything is
// left. Rounds are few since x < y & y < x takes off one value in each.
func (v *solver) propagate(g *group) bool {
	start := v.work
	for range 2 + len(g.conjuncts) {
		mark := len(v.trail)
		for _, t := range g.conjuncts {
			if !v.narrow(t, point(1)) {
				return false
			}
		}
		if len(v.trail) == mark || v.work-start > sideWork {
			break
		}
	}
	return true
}
