package phrase

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"testing"

	"laris/sim"
)

// A record has names and values by turns.
type record []sim.Value

func (r record) String() string { return fmt.Sprint([]sim.Value(r)) }

func (r record) At(key ...sim.Value) (sim.Value, error) {
	for name, value := range r.Entries() {
		if name[0].Equal(key[0]) {
			return value, nil
		}
	}
	return sim.Value{}, errors.New("no such field")
}

func (r record) Entries() iter.Seq2[[]sim.Value, sim.Value] {
	return func(yield func([]sim.Value, sim.Value) bool) {
		for i := 0; i < len(r) && yield(r[i:i+1], r[i+1]); {
			i += 2
		}
	}
}

func TestAssignmentShowsOnlyTheFieldsThatChange(t *testing.T) {
	of := func(fields ...sim.Value) sim.Value { return sim.Composed(sim.KindRecord, record(fields)) }
	a, b, one, two := sim.Symbol("a"), sim.Symbol("b"), sim.Int(1), sim.Int(2)
	for want, values := range map[string][2]sim.Value{
		"X: 1 → 2":                {one, two},
		"X stays 1":               {one, one},
		"X: .b 1 → 2":             {of(a, one, b, one), of(a, one, b, two)},
		"X: .a.b 1 → 2, .b 2 → 1": {of(a, of(a, one, b, one), b, two), of(a, of(a, one, b, two), b, one)},
		"X: [a 1 b 1] → [a 2]":    {of(a, one, b, one), of(a, two)},
	} {
		e := sim.Event{Kind: sim.Assign, Actor: "C", Path: "C.X", Old: values[0], New: values[1]}
		if got := Event(&e).String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestBriefStepListsIdleRulesLast(t *testing.T) {
	var events []sim.Event
	for i := range 9 {
		events = append(events, sim.Event{Kind: sim.Begin, Actor: "N", Name: fmt.Sprint("N.Rule.Case", i)})
	}
	events = append(events, sim.Event{Kind: sim.Assign, Actor: "N", Path: "N.X", Old: sim.Int(0), New: sim.Int(1)})
	var got []string
	for _, line := range BriefStep(events, 0)[:4] {
		got = append(got, line.String())
	}
	if want := []string{"Rule.Case8", "  X: 0 → 1", "8 run and change nothing:", "Rule.Case0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
