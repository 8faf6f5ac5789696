package laris

import (
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
)

// A driver takes steps in a model, and keeps all their events.
type driver struct {
	tb    testing.TB
	model *model
	state sim.State
	trace sim.Trace
}

func drive(tb testing.TB, text string) *driver {
	tb.Helper()
	m := simtest.Load(tb, Language, sim.Request{Sources: []*sim.Source{sim.NewSource("test.laris", text)}})
	return &driver{tb: tb, model: m.(*model), state: m.Initial(), trace: sim.Trace{Actions: map[string]int{}}}
}

// driveTwo drives the components C and D of an LSC with the given clauses.
func driveTwo(tb testing.TB, clauses string) *driver {
	tb.Helper()
	if !strings.Contains(clauses, "panic ") {
		clauses += "\npanic Log |> log ! PANIC()"
	}
	return drive(tb, "Colour = {red, green} LSC c(Peer:Component) = "+clauses+
		"\nSystem s = External components = {Far} External ports = {a,b} C c(D) D c(C)")
}

// try takes steps that semicolons separate, up to the first that fails. It also
// knows "settle" and "grain NAME".
func (d *driver) try(lines string) error {
	for line := range strings.SplitSeq(lines, "; ") {
		if err := d.tryLine(line); err != nil {
			return err
		}
	}
	return nil
}

func (d *driver) tryLine(line string) error {
	if grain, ok := strings.CutPrefix(line, "grain "); ok {
		m, _ := d.model.AtGrain(grain)
		d.model = m.(*model)
		return nil
	}
	if line == "settle" {
		for c, ok := d.model.Pending(d.state); ok; c, ok = d.model.Pending(d.state) {
			if err := d.step(c); err != nil {
				return err
			}
		}
		return nil
	}
	c, err := d.model.Parse(line)
	if err != nil {
		return err
	}
	return d.step(c)
}

func (d *driver) step(c sim.Choice) error {
	next, err := d.model.Step(d.tb.Context(), d.state, c, &d.trace)
	if err == nil {
		d.state = next
	}
	return err
}

func (d *driver) do(lines string) *driver {
	d.tb.Helper()
	if err := d.try(lines); err != nil {
		d.tb.Fatalf("%s: %v", lines, err)
	}
	return d
}

// has checks pairs of a path and its value.
func (d *driver) has(pairs ...string) *driver {
	d.tb.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		ref, ok := d.model.Lookup(pair[0])
		if !ok {
			d.tb.Fatalf("there is no %s", pair[0])
		}
		if got := ref.Read(d.state).String(); got != pair[1] {
			d.tb.Errorf("%s is %s, want %s", pair[0], got, pair[1])
		}
	}
	return d
}

func (d *driver) events(kind sim.EventKind) (events []sim.Event) {
	for _, e := range d.trace.Events {
		if e.Kind == kind {
			events = append(events, e)
		}
	}
	return events
}

// said returns the telegrams that C has output.
func (d *driver) said() string {
	var names []string
	for _, e := range d.events(sim.Output) {
		if e.Actor == "C" {
			names = append(names, strings.TrimPrefix(e.Message.String(), "log "))
		}
	}
	return strings.Join(names, " ")
}

func (d *driver) key() string { return string(d.model.AppendKey(nil, d.state)) }

func (d *driver) firstPart() sim.Node { return d.model.Describe(d.state).Parts.At(0) }

func wantText(tb testing.TB, what, got, want string) {
	tb.Helper()
	if got != want {
		tb.Errorf("%s:\n got %s\nwant %s", what, got, want)
	}
}

func wantError(tb testing.TB, err error, want string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		tb.Errorf("got the error %v, want one with %q", err, want)
	}
}
