package laris

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"laris/sim"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/specimen"
)

// draw returns an open choice, or now and then one of the inputs.
func (d *driver) draw(rng *rand.Rand, inputs []string) sim.Choice {
	choices, _ := d.model.Choices(d.tb.Context(), d.state, nil)
	c := choices[rng.IntN(len(choices))]
	if len(inputs) > 0 && (len(choices) == 1 || rng.IntN(5) == 0) {
		var err error
		if c, err = d.model.Parse(inputs[rng.IntN(len(inputs))]); err != nil {
			d.tb.Fatal(err)
		}
	}
	c, _ = d.model.DrawVariant(d.tb.Context(), d.state, c, rng)
	return c
}

func eventLines(events []sim.Event) (lines []string) {
	for _, e := range events {
		lines = append(lines, e.Pos.String()+" "+e.String()+" "+strings.Join(e.Reads, " "))
	}
	return lines
}

func TestAFlowStepEqualsItsStatementSteps(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		flow, fine := drive(t, specimen.Random(seed)), drive(t, specimen.Random(seed)).do("grain statement")
		for range 100 {
			c := flow.draw(rng, specimen.Inputs)
			flow.trace.Reset()
			fine.trace.Reset()
			if flow.step(c) != nil {
				break // a panic clause that is stuck for ever
			}
			fine.do(c.String())
			for actor := fine.model.component(c.Actor()); actor != nil && fine.state.(*state).part(actor).stored.Stack != nil; {
				fine.do("run " + actor.Name)
			}
			if flow.key() != fine.key() || !maps.Equal(flow.trace.Actions, fine.trace.Actions) ||
				!slices.Equal(eventLines(flow.trace.Events), eventLines(fine.trace.Events)) {
				t.Fatalf("seed %d, %s:\n%q\n%q", seed, c, eventLines(flow.trace.Events), eventLines(fine.trace.Events))
			}
		}
	}
}

func TestStepsLeaveOldStatesAloneAndNeedNoTrace(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 2))
		d := drive(t, specimen.Random(seed))
		keys := map[sim.State]string{}
		for range 100 {
			before := d.do("grain " + d.model.Grains()[rng.IntN(2)]).state
			keys[before] = d.key()
			c := d.draw(rng, specimen.Inputs)
			if d.step(c) != nil {
				break
			}
			quiet, err := d.model.Step(t.Context(), before, c, nil)
			if err != nil || string(d.model.AppendKey(nil, quiet)) != d.key() {
				t.Fatalf("seed %d: %s does something else without a trace (%v)", seed, c, err)
			}
		}
		for old, key := range keys {
			if d.state = old; d.key() != key {
				t.Fatalf("seed %d: a later step has changed a state", seed)
			}
		}
	}
}

func TestAStateKnowsWhoCanRunAndWhoIsDue(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	d := drive(t, specimen.Chain(300))
	inputs := []string{"send S1 a PASS()", "send S17 a PASS()", "send S256 a PASS()", "send S300 a PASS()", "tick"}
	for range 3000 {
		d.trace.Reset()
		if err := d.step(d.draw(rng, inputs)); err != nil {
			t.Fatal(err)
		}
		s := d.state.(*state)
		var runnable []int
		soonest := 0
		for i, c := range d.model.Components {
			if s.part(c).stored.Busy() || s.buffer(c).Len() > 0 {
				runnable = append(runnable, i)
			}
			if slices, ok := s.parts.at(i).local(s.time).NextExpiry(); ok && (soonest == 0 || int(slices) < soonest) {
				soonest = int(slices)
			}
		}
		var listed []int
		for index := range s.ready.All() {
			listed = append(listed, int(index))
		}
		if ticks, _ := d.model.NextExpiry(s); ticks != soonest || !slices.Equal(listed, runnable) {
			t.Fatalf("%v can run and a clock expires in %d; want %v and %d", listed, ticks, runnable, soonest)
		}
	}
}

func TestAStepAllocatesLittleMoreInALongerLine(t *testing.T) {
	allocations := func(sections int) float64 {
		d := drive(t, specimen.Chain(sections)).do("settle; send S1 a PASS(); run S1")
		return testing.AllocsPerRun(10, func() {
			s := d.state
			for range 100 {
				c, _ := d.model.Pending(s)
				s, _ = d.model.Step(t.Context(), s, c, nil)
			}
			_, _ = d.model.Step(t.Context(), s, plainTick, nil)
		})
	}
	if short, long := allocations(1000), allocations(10_000); long > 1.5*short {
		t.Errorf("%v allocations with 1,000 sections, but %v with 10,000", short, long)
	}
}

// FuzzRun steps whatever loads, at both grains, and describes each state.
func FuzzRun(f *testing.F) {
	f.Add(specimen.Chain(2))
	f.Add(specimen.Random(1))
	f.Fuzz(func(t *testing.T, text string) {
		m, _ := Language.Load(sim.Request{Sources: []*sim.Source{sim.NewSource("fuzz.laris", strings.ToValidUTF8(text, "?"))}})
		if m == nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		d, rng := &driver{tb: t, model: m.(*model), state: m.Initial()}, rand.New(rand.NewPCG(4, 4))
		d.model.Layout()
		for i := range 40 {
			next, err := d.model.grains[machine.Grain(i/3%2)].Step(ctx, d.state, d.draw(rng, nil), &sim.Trace{})
			if err != nil {
				return
			}
			d.state = next
			for node := range m.Describe(next).Values() {
				if node.Path != "" {
					d.has(node.Path, node.Value.String())
				}
			}
		}
	})
}
