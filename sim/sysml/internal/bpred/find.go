package bpred

import (
	"errors"
	"math"
	"slices"
)

// This file looks for one solution of one group.

// farRadius is how far from the targets the solver looks before it looks everywhere.
const farRadius = 4096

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
	for _, radius := range [...]int64{16, farRadius, math.MaxInt64} {
		mark := len(v.trail)
		v.deadline, result = v.work+budget/3, impossible
		if radius == math.MaxInt64 || v.closeIn(g, radius) {
			result = v.bisect(g, true)
		}
		if v.undo(mark); result == found || v.isWithin(g, radius) {
			break
		}
	}
	return result
}

// isWithin tells whether no variable of a group can be far from its target.
func (v *solver) isWithin(g *group, radius int64) bool {
	return !slices.ContainsFunc(g.reads, func(slot int) bool { return v.spans[slot].Width() > uint64(radius) })
}

// closeIn narrows the box to what is near the targets, the aim first.
func (v *solver) closeIn(g *group, radius int64) bool {
	if v.aimed >= 0 {
		if v.restrict(v.aimed, everything.Around(v.target(v.aimed), radius)); !v.propagate(g) {
			return false
		}
	}
	for _, slot := range g.reads {
		v.restrict(slot, everything.Around(v.target(slot), radius))
	}
	return true
}

// bisect looks for a solution by halving the box. NewCase is set unless the last
// thing that was halved is a number.
func (v *solver) bisect(g *group, newCase bool) verdict {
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
	span, splitsCase := v.spans[slot], v.system.types[slot].Kind == Enumeration
	if newCase && !splitsCase && !v.isWithin(g, 64) && v.refutes(g) {
		return impossible
	}
	middle := span.Lo + int64(span.Width()/2)
	halves := [2]Span{{span.Lo, middle}, {middle + 1, span.Hi}}
	if v.target(slot) > middle {
		halves[0], halves[1] = halves[1], halves[0]
	}
	result = impossible
	for _, half := range halves {
		mark, inHalf := len(v.trail), impossible
		if v.restrict(slot, half) && v.propagate(g) {
			inHalf = v.bisect(g, splitsCase)
		}
		if v.undo(mark); inHalf == found {
			return found
		}
		result = max(result, inHalf)
	}
	return result
}

// widest returns the variable to split next, or -1 if all are fixed. A literal
// comes before any number, since it mostly selects the case that applies. The
// aim comes next, so that the others give way to it.
func (v *solver) widest(g *group) int {
	best, bestWidth := -1, uint64(0)
	for _, slot := range g.reads {
		width := v.spans[slot].Width()
		if width > 0 && v.system.types[slot].Kind == Enumeration {
			return slot
		}
		if slot == v.aimed && 0 < width && width <= 2*farRadius {
			width = math.MaxUint64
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
