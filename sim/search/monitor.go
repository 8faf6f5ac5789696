package search

import (
	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/search/internal/ltl"
	"laris/sim/search/internal/property"
)

// describe tells what a predicate reads. Only an assertion says so itself.
func describe(predicate sim.Predicate) property.Atom {
	e, ok := predicate.(*assertion.Expression)
	if !ok {
		return property.Atom{Predicate: predicate}
	}
	needs := e.Needs()
	atom := property.Atom{Predicate: e, Paths: needs.Paths, Declared: true, Events: needs.Events}
	if !needs.Stateless() {
		atom.Monitor = monitorOf(e)
	}
	if needs.Memory {
		atom.Events |= sim.KindsOf(sim.Tick)
	}
	return atom
}

// A monitor is that of an assertion, as a search needs it.
type monitor struct{ assertion.Monitor }

func monitorOf(predicate sim.Predicate) property.Monitor {
	return monitor{predicate.(*assertion.Expression).Monitor()}
}

func (m monitor) Step(s sim.State, events []sim.Event, judged bool) property.Monitor {
	if judged {
		return monitor{m.Monitor.Step(s, events)}
	}
	return monitor{m.Observe(s, events)}
}

func (m monitor) StepAfter(ticks int, s sim.State, events []sim.Event) property.Monitor {
	return monitor{m.Monitor.StepAfter(ticks, s, events)}
}

func (m monitor) Cares(e *sim.Event) bool { return m.Expression().Cares(e) }

var tidingsOf = map[assertion.Verdict]property.Tidings{
	assertion.True: property.WasTrue, assertion.Pending: property.WasPending, assertion.Unknown: property.WasUnknown,
}

func (m monitor) Tidings() property.Tidings {
	tidings := tidingsOf[m.Verdict()]
	for _, outcome := range m.Settled() {
		tidings |= tidingsOf[outcome.Verdict]
	}
	return tidings
}

func (m monitor) Truth() (ltl.Truth, error) {
	switch {
	case m.Failed():
		return ltl.False, m.Err()
	case m.Verdict() == assertion.Pending:
		return ltl.Undecided, sim.Limitf(m.Expression().Pos(), "only an always line can look ahead to later slices")
	case m.Verdict() == assertion.True:
		return ltl.True, nil
	default:
		return ltl.Undecided, nil
	}
}
