package scenario

import (
	"sort"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
)

// RecentSlices is the number of slices that a [Standing] has a verdict for.
const RecentSlices = 160

// A Standing is how a property has fared on the way to a point.
type Standing struct {
	Property
	At      history.Point
	Slice   int
	Failure *Failure // the first, or nil

	// Unknown counts the points at which the property was unknown; they lie in
	// the slices from UnknownFrom to UnknownTo.
	Unknown, UnknownFrom, UnknownTo int

	judged    bool
	applied   bool // it has said something of a step
	depth     int  // of At
	baseDepth int  // of the first state that the monitor saw, or -1
	worst     [RecentSlices]assertion.Verdict
}

// A Failure is a point at which a property is false or undefined.
type Failure struct {
	At      history.Point
	Slice   int
	Verdict assertion.Verdict

	// Seen is where it became known. That is later than At if it was pending.
	Seen history.Point

	monitor   assertion.Monitor
	baseDepth int
}

// Verdict sums the standing up: its failure, if any; otherwise Pending if a
// point still is; otherwise Unknown if the last one is. It is zero before any
// point has been judged.
func (s *Standing) Verdict() assertion.Verdict {
	switch {
	case s.Failure != nil:
		return s.Failure.Verdict
	case s.Monitor.Open() > 0:
		return assertion.Pending
	case s.Monitor.Verdict() == assertion.Unknown || s.IsExpectation() && s.Unknown > 0:
		return assertion.Unknown
	case s.judged:
		return assertion.True
	default:
		return 0
	}
}

// Recent returns the worst verdict in each of the last n slices, the present
// one last. There are at most [RecentSlices], and none before slice 0.
func (s *Standing) Recent(n int) []assertion.Verdict {
	verdicts := make([]assertion.Verdict, max(min(n, RecentSlices, s.Slice+1), 0))
	first := s.Slice + 1 - len(verdicts)
	for i := range verdicts {
		verdicts[i] = s.worst[(first+i)%RecentSlices]
	}
	for _, slice := range s.Monitor.OpenSlices() {
		if slice >= first {
			verdicts[slice-first] = max(verdicts[slice-first], assertion.Pending)
		}
	}
	return verdicts
}

// A visit is a state of the run, with the events that led to it.
type visit struct {
	point  history.Point
	depth  int
	state  sim.State
	events []sim.Event
}

// take follows the run by one state.
func (s *Standing) take(tree *history.Tree, v *visit, judge bool) {
	slice := v.state.Time()
	for next := max(s.Slice+1, slice-RecentSlices); next <= slice; next++ {
		s.worst[next%RecentSlices] = 0
	}
	if s.At, s.depth, s.Slice = v.point, v.depth, slice; s.baseDepth < 0 {
		s.baseDepth = v.depth
	}
	if judge {
		s.Monitor, s.judged = s.Monitor.Step(v.state, v.events), true
		s.applied = s.applied || s.Expression.Applies(v.events)
	} else {
		s.Monitor = s.Monitor.Observe(v.state, v.events)
	}
	for _, outcome := range s.Monitor.Settled() {
		s.record(tree, outcome)
	}
	if verdict := s.Monitor.Verdict(); verdict != assertion.Pending && verdict != 0 {
		s.record(tree, assertion.Outcome{Step: v.depth - s.baseDepth, Slice: slice, Verdict: verdict})
	}
}

func (s *Standing) record(tree *history.Tree, o assertion.Outcome) {
	if s.Slice-o.Slice < RecentSlices {
		worst := &s.worst[o.Slice%RecentSlices]
		*worst = max(*worst, o.Verdict)
	}
	switch {
	case o.Verdict == assertion.Unknown:
		if s.Unknown++; s.Unknown == 1 {
			s.UnknownFrom = o.Slice
		}
		s.UnknownFrom, s.UnknownTo = min(s.UnknownFrom, o.Slice), max(s.UnknownTo, o.Slice)
	case o.Verdict.Fails() && s.Failure == nil:
		s.Failure = &Failure{tree.Ancestor(s.At, s.baseDepth+o.Step), o.Slice, o.Verdict, s.At, s.Monitor, s.baseDepth}
	}
}

// Explain accounts for the property's value at the point of the standing.
func (s *Standing) Explain(tree *history.Tree) assertion.Explanation {
	return s.Monitor.ExplainIn(branch{tree, s.At, s.baseDepth})
}

// Explain accounts for the failure.
func (f *Failure) Explain(tree *history.Tree) assertion.Explanation {
	return f.monitor.ExplainFailure(branch{tree, f.Seen, f.baseDepth})
}

// A branch is the way to a point, as a monitor that joined it at some depth saw it.
type branch struct {
	tree      *history.Tree
	end       history.Point
	baseDepth int
}

func (b branch) Point(step int) (sim.State, []sim.Event) {
	p := b.tree.Ancestor(b.end, b.baseDepth+step)
	return b.tree.State(p), b.tree.Events(p)
}

func (b branch) EndOf(slice int) sim.State { return b.tree.State(endOfSlice(b.tree, b.end, slice)) }

// endOfSlice returns the last point on the way to p that is not in a later
// slice, or else the root.
func endOfSlice(tree *history.Tree, p history.Point, slice int) history.Point {
	after := sort.Search(tree.Step(p).Depth+1, func(depth int) bool {
		return tree.Step(tree.Ancestor(p, depth)).Time > slice
	})
	return tree.Ancestor(p, max(after-1, 0))
}
