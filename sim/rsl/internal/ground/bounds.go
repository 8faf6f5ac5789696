package ground

import (
	"math"
	"slices"

	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// bounds encloses the numbers that satisfy a condition.
type bounds struct {
	low, high int64
	exact     bool // every number between them satisfies it
}

var (
	everything = bounds{-math.MaxInt64, math.MaxInt64, true}
	nothing    = bounds{1, 0, true}
	unbounded  = bounds{everything.low, everything.high, false}
)

func (b bounds) finite() bool {
	return b.low > b.high || b.low != everything.low && b.high != everything.high
}

func (b bounds) count() uint64 {
	if b.low > b.high {
		return 0
	}
	return uint64(b.high-b.low) + 1
}

// isSmallInterval tells whether the numbers have no gaps and fit a slot's codes.
func (b bounds) isSmallInterval() bool { return b.exact && b.finite() && b.count() < math.MaxInt32 }

func (b bounds) within(other bounds) bounds {
	return bounds{max(b.low, other.low), min(b.high, other.high), b.exact && other.exact}
}

func (b bounds) hull(other bounds) bounds {
	if b.count() == 0 {
		return other
	}
	return bounds{min(b.low, other.low), max(b.high, other.high), false}
}

func (w *World) boundsOfType(t *spec.Type, env *Env) bounds {
	switch r := t.Restriction; {
	case r != nil:
		inner := env.WithHoles(r.Binder)
		return w.boundsOfType(r.Binder.Type, env).within(w.boundsOf(inner.Term, w.Reduce(r.Predicate, inner)))
	case t.Natural:
		return bounds{0, everything.high, true}
	default:
		return everything
	}
}

// boundsOf returns the evident bounds that a condition puts on a leaf.
func (w *World) boundsOf(leaf, condition term.Term) bounds {
	switch condition.Op() {
	case term.Const:
		if condition == term.False {
			return nothing
		}
		return everything
	case term.And:
		b := everything
		for _, conjunct := range condition.Node.Args {
			b = b.within(w.boundsOf(leaf, conjunct))
		}
		return b
	case term.Or:
		b := nothing
		for _, disjunct := range condition.Node.Args {
			b = b.hull(w.boundsOf(leaf, disjunct))
		}
		return b
	case term.Equal, term.Less, term.AtMost:
		return w.boundsOfComparison(leaf, condition.Op(), condition.Arg(0), condition.Arg(1))
	case term.Not:
		if inner := condition.Arg(0); inner.Op() == term.Less || inner.Op() == term.AtMost {
			return w.boundsOfComparison(leaf, term.Less+term.AtMost-inner.Op(), inner.Arg(1), inner.Arg(0))
		}
	case term.In:
		if set := condition.Arg(1); condition.Arg(0) == leaf && set.IsConst() && set != term.Of(0) {
			return bounds{slices.Min(w.Row(set.Value)), slices.Max(w.Row(set.Value)), false}
		}
	}
	return unbounded
}

// boundsOfComparison solves a comparison of a value with the leaf, to which
// values may have been added.
func (w *World) boundsOfComparison(leaf term.Term, op term.Op, left, right term.Term) bounds {
	side, limit, upper := left, right, true
	if left.IsConst() {
		side, limit, upper = right, left, false
	}
	if !limit.IsConst() {
		return unbounded
	}
	value := limit.Value
	for side != leaf {
		switch {
		case side.Op() == term.Add && side.Arg(1).IsConst():
			side, value = side.Arg(0), w.Apply(term.Subtract, value, side.Arg(1).Value)
		case side.Op() == term.Add && side.Arg(0).IsConst():
			side, value = side.Arg(1), w.Apply(term.Subtract, value, side.Arg(0).Value)
		case side.Op() == term.Subtract && side.Arg(1).IsConst():
			side, value = side.Arg(0), w.Apply(term.Add, value, side.Arg(1).Value)
		case side.Op() == term.Subtract && side.Arg(0).IsConst():
			side, value, upper = side.Arg(1), w.Apply(term.Subtract, side.Arg(0).Value, value), !upper
		default:
			return unbounded
		}
	}
	var gap int64
	if op == term.Less {
		gap = 1
	}
	switch {
	case value <= everything.low || value == everything.high:
		return unbounded
	case op == term.Equal:
		return bounds{value, value, true}
	case upper:
		return bounds{everything.low, value - gap, true}
	default:
		return bounds{value + gap, everything.high, true}
	}
}
