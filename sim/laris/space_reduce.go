package laris

import (
	"laris/sim"
)

// The partial-order reduction lets one "run C" go before all other moves.
//
// Such a run takes the head of C's buffer, changes C's local state and adds to
// the tails of C's channels. Every other move but a tick or a panic of C
// touches those only by adding to the tail of the buffer, or by taking the head
// of a channel. It therefore leaves the run open, with the same effect, and the
// two commute. That fails in four cases, which are left out:
//
//   - the run panics, which empties the buffer, or sends C a telegram: either
//     way its order with an arrival matters;
//   - a tick can still come, and the run uses a clock of C while one is active;
//   - a panic of C can still be injected;
//   - a telegram can come that C has no flow for, which is a panic too.
//
// The last is not known beforehand, so it is assumed not to happen. A run of
// the model up to its first such delivery keeps the assumption, so the reduced
// search reaches that delivery as well. It then starts again, and no longer
// reduces the runs of that component.
//
// No move is put off for ever, since these runs cannot form a cycle: none adds
// to a buffer, and each takes a telegram from one or gets nearer to the end of
// a flow. At statement grain, the test of a loop and a call are left out for
// that reason.

func (x *expander) Independent(_ sim.Tuple, live []bool, dst []int) []int {
	for _, r := range x.ran {
		if r.effect.contained && !x.stores[r.component].mayRefuse && !x.disturbed(r, live) {
			dst = append(dst, r.move)
		}
	}
	return dst
}

// disturbed tells whether an input can still come that does not commute with a run.
func (x *expander) disturbed(r ran, live []bool) bool {
	for i, choice := range x.options.Inputs {
		if !live[i] {
			continue
		}
		switch choice := choice.(type) {
		case *tickChoice:
			if !r.effect.timeless {
				return true
			}
		case panicChoice:
			if choice.component.Index == r.component {
				return true
			}
		}
	}
	return false
}

func (s *space) Revise() bool {
	revised := false
	for i := range s.stores {
		if store := &s.stores[i]; store.seenRefusing.Load() && !store.mayRefuse {
			store.mayRefuse, revised = true, true
		}
	}
	return revised
}
