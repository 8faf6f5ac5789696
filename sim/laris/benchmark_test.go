package laris

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/laris/internal/specimen"
)

func driebergen(tb testing.TB) string {
	return simtest.Request(tb, simtest.Corpus(tb, "laris", "driebergen.laris")).Sources[0].Text
}

// BenchmarkDriebergen lists the choices, draws one and takes it. Whenever the
// crossing is idle the environment acts, and only the flow steps are counted.
func BenchmarkDriebergen(b *testing.B) {
	d := drive(b, driebergen(b))
	var inputs []sim.Choice
	for _, line := range []string{
		"send T102A inf X04(true)", "send T104A inf X04(true)", "send T94B inf X04(true)", "send Am46300Wa a A06(1,0)", "tick",
		"send Am46300Wa a E02(Wd46300,occupied,1,0)", "send Am46300Wb a A06(1,0)", "send T94B inf X04(false)", "tick",
		"send Am46300Wa a E02(Wd46300,complete_unoccupied,1,0)", "send T102A inf X04(false)", "send T94B a A07(40,40)",
	} {
		input, err := d.model.Parse(line)
		if err != nil {
			b.Fatal(err)
		}
		inputs = append(inputs, input)
	}
	var m sim.Model = d.model
	var choices []sim.Choice
	ctx, s, rng, flows := b.Context(), m.Initial(), rand.New(rand.NewPCG(1, 1)), 0
	b.ReportAllocs()
	for b.Loop() {
		choices, _ = m.Choices(ctx, s, choices[:0])
		c := inputs[rng.IntN(len(inputs))]
		if internal := len(choices) - 1; internal > 0 {
			c = choices[rng.IntN(internal)]
		}
		if _, ok := c.(runChoice); ok {
			flows++
		}
		var err error
		if s, err = m.Step(ctx, s, c, nil); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "steps/s")
	b.ReportMetric(float64(flows)/b.Elapsed().Seconds(), "flows/s")
}

// BenchmarkLine takes the steps of a telegram that settles down a whole line,
// and of the ticks and time-outs after it. An operation is one step.
func BenchmarkLine(b *testing.B) {
	for _, sections := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(sections), func(b *testing.B) {
			d := drive(b, specimen.Chain(sections)).do("settle")
			pass, _ := d.model.Parse("send S1 a PASS()")
			inputs, next := []sim.Choice{pass, plainTick, plainTick}, 0
			ctx, s := b.Context(), d.state
			d.trace = sim.Trace{}
			b.ReportAllocs()
			for b.Loop() {
				c, ok := d.model.Pending(s)
				if !ok {
					c, next = inputs[next], (next+1)%len(inputs)
				}
				var err error
				if s, err = d.model.Step(ctx, s, c, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkLoad reads Driebergen with its LSCs written once, ten times and a hundred times.
func BenchmarkLoad(b *testing.B) {
	text := driebergen(b)
	first, system := strings.Index(text, "LSC "), strings.Index(text, "System ")
	for _, copies := range []int{1, 10, 100} {
		larger := text[:system]
		for i := 1; i < copies; i++ {
			larger += strings.ReplaceAll(text[first:system], "LSC ", fmt.Sprintf("LSC copy%d", i))
		}
		larger += text[system:]
		b.Run(fmt.Sprint(copies), func(b *testing.B) {
			b.SetBytes(int64(len(larger)))
			for b.Loop() {
				drive(b, larger)
			}
		})
	}
}
