package assertion

import (
	"laris/sim"
	"laris/sim/assertion/internal/eval"
	"laris/sim/assertion/internal/value"
)

// A Verdict is what a predicate is at one point of a run.
type Verdict uint8

// The verdicts, from the best to the worst. The zero Verdict means that the
// point was not judged, or that the expression is not a predicate.
const (
	True    Verdict = iota + 1
	Unknown         // it needs a slice before slice 0
	Pending         // it needs a slice that has not ended
	False
	Undefined // it cannot be evaluated, as after a division by 0
)

// String returns the verdict as a word in lower case.
func (v Verdict) String() string {
	return [...]string{"", "true", "unknown", "pending", "false", "undefined"}[v]
}

// Fails tells whether v is False or Undefined.
func (v Verdict) Fails() bool { return v >= False }

func verdictOf(v value.Value) Verdict {
	switch v.Kind() {
	case value.Boolean:
		if v.IsTrue() {
			return True
		}
		return False
	case value.Pending:
		return Pending
	case value.Unknown:
		return Unknown
	case value.Undefined:
		return Undefined
	default:
		return 0
	}
}

// A Monitor follows an expression along a run. It is an immutable value that
// shares most of its memory with the one before, so undoing a step is keeping
// the old monitor.
type Monitor struct {
	expression *Expression
	memory     eval.Memory
	verdict    Verdict
}

// Monitor returns a monitor that has seen no state yet.
func (e *Expression) Monitor() Monitor { return Monitor{expression: e} }

// Expression returns what m follows.
func (m Monitor) Expression() *Expression { return m.expression }

// Step returns the monitor after the next state of the run, which it judges.
// The events are those of the step to s; the first state has none.
func (m Monitor) Step(s sim.State, events []sim.Event) Monitor {
	m.advance(s.Time(), s, events, true)
	return m
}

// Observe is as [Monitor.Step], but only remembers s and settles earlier points.
func (m Monitor) Observe(s sim.State, events []sim.Event) Monitor {
	m.advance(s.Time(), s, events, false)
	return m
}

// StepAfter is as [Monitor.Step] for a state that does not know its time, and
// lies so many slices after the last one.
func (m Monitor) StepAfter(ticks int, s sim.State, events []sim.Event) Monitor {
	m.advance(m.memory.Slice+ticks, s, events, true)
	return m
}

func (m *Monitor) advance(slice int, s sim.State, events []sim.Event, judge bool) {
	m.verdict = 0
	if v := m.expression.program.Advance(&m.memory, slice, s, events, judge); judge {
		m.verdict = verdictOf(v)
	}
}

// AtRest tells whether m need not be shown further states, even of later slices,
// until something that it reads has changed.
func (m Monitor) AtRest() bool { return m.expression.program.AtRest(&m.memory) }

// Verdict returns the verdict on the last state.
func (m Monitor) Verdict() Verdict { return m.verdict }

// An Outcome is the verdict on a point that was pending.
type Outcome struct {
	Step    int // the number of states before it
	Slice   int
	Verdict Verdict
}

// Settled returns the earlier points that the last step decided, the oldest first.
func (m Monitor) Settled() []Outcome {
	var outcomes []Outcome
	for _, point := range m.memory.Settled() {
		outcomes = append(outcomes, Outcome{point.Step, point.Slice, verdictOf(point.Value)})
	}
	return outcomes
}

// Failed tells whether the last step showed a failure, of its own state or of
// an earlier one that was pending.
func (m Monitor) Failed() bool { return m.verdict.Fails() || m.lateFailure() != nil }

func (m *Monitor) lateFailure() *eval.Point {
	settled := m.memory.Settled()
	for i := range settled {
		if verdictOf(settled[i].Value).Fails() {
			return &settled[i]
		}
	}
	return nil
}

// Err returns why the last step's failure is Undefined, or nil. It is a
// [sim.Diagnostic] or a [*sim.LimitError].
func (m Monitor) Err() error {
	v := m.memory.Value()
	if point := m.lateFailure(); point != nil {
		v = point.Value
	}
	if v.Kind() != value.Undefined {
		return nil
	}
	return m.expression.undefined(v)
}

// Open returns the number of points that are still pending.
func (m Monitor) Open() int {
	count, _ := m.memory.Waiting()
	return count
}

// OpenSlices returns the slices that have a pending point, the oldest first.
func (m Monitor) OpenSlices() []int { return m.memory.WaitingSlices() }

// AppendKey appends bytes that are equal for two monitors of one expression
// only if every further run gets the same verdicts from both. Unless the
// expression's needs are unbounded, they leave out the number of the slice.
func (m Monitor) AppendKey(dst []byte) []byte {
	return m.expression.program.AppendKey(dst, &m.memory)
}

// Value returns the value in the last state, which is given again, as text.
func (m Monitor) Value(s sim.State, events []sim.Event) string {
	if m.memory.Judged() {
		return m.memory.Value().String()
	}
	return m.Explain(s, events).Value
}
