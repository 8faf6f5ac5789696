package ltl

import (
	"math/bits"
	"slices"

	"laris/sim"
)

// Limits of one conjunct of a formula.
const (
	maxObligations = 64
	maxWays        = 1024
)

// obligations is a set of the parts of a formula that must hold from some
// state on. It is a state of the formula's automaton.
type obligations uint64

// A way meets some obligations in one state. It leaves those in next for the
// state after it, and has put off the untils in postponed. A run is accepted
// if no until is put off for ever.
type way struct {
	next, postponed obligations
}

// An automaton is a generalised Büchi automaton. Its transitions are made for
// the valuations that occur, so most of its states are never built.
type automaton struct {
	formula *Formula
	bit     []obligations // by node
	nodes   []int         // by bit
	tooWide bool
}

func newAutomaton(f *Formula) (*automaton, error) {
	a := &automaton{formula: f, bit: make([]obligations, len(f.nodes))}
	oblige := func(i int) {
		if !slices.Contains(a.nodes, i) {
			a.bit[i] = 1 << len(a.nodes)
			a.nodes = append(a.nodes, i)
		}
	}
	oblige(len(f.nodes) - 1)
	for i, n := range f.nodes {
		switch n.op {
		case opNext:
			oblige(n.left)
		case opUntil, opRelease:
			oblige(i)
		}
		if len(a.nodes) > maxObligations {
			return nil, sim.Limitf(sim.Pos{}, "one conjunct of the formula has more than %d temporal operators", maxObligations-1)
		}
	}
	return a, nil
}

// whole is the obligation to meet the whole formula.
const whole obligations = 1

func (a *automaton) ways(state obligations, v Valuation) []way {
	ways := []way{{}}
	for rest := uint64(state); rest != 0; rest &= rest - 1 {
		ways = a.both(ways, a.waysOf(a.nodes[bits.TrailingZeros64(rest)], v))
	}
	return ways
}

func (a *automaton) waysOf(i int, v Valuation) []way {
	n, self := a.formula.nodes[i], a.bit[i]
	switch n.op {
	case opAnd:
		return a.both(a.waysOf(n.left, v), a.waysOf(n.right, v))
	case opOr:
		return a.either(a.waysOf(n.left, v), a.waysOf(n.right, v)...)
	case opNext:
		return []way{{next: a.bit[n.left]}}
	case opUntil:
		return a.either(a.waysOf(n.right, v), a.both(a.waysOf(n.left, v), []way{{self, self}})...)
	case opRelease:
		return a.both(a.waysOf(n.right, v), a.either(a.waysOf(n.left, v), way{next: self}))
	}
	if n.leaf(v) == True {
		return []way{{}}
	}
	return nil
}

func (a *automaton) both(left, right []way) []way {
	var ways []way
	for _, l := range left {
		for _, r := range right {
			ways = a.either(ways, way{l.next | r.next, l.postponed | r.postponed})
		}
	}
	return ways
}

// either adds ways, and keeps only those that no other is easier than.
func (a *automaton) either(ways []way, more ...way) []way {
	for _, w := range more {
		if a.tooWide || slices.ContainsFunc(ways, func(old way) bool { return old.within(w) }) {
			continue
		}
		ways = append(slices.DeleteFunc(ways, w.within), w)
		a.tooWide = len(ways) > maxWays
	}
	return ways
}

func (w way) within(other way) bool {
	return w.next&^other.next == 0 && w.postponed&^other.postponed == 0
}
