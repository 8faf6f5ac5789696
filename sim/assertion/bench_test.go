package assertion_test

import (
	"fmt"
	"slices"
	"testing"

	"laris/sim"
	"laris/sim/laris"
	"laris/sim/scenario"
	"laris/sim/search"
)

const benchmarkSteps = 100_000

// BenchmarkRandomRun makes the same random run of the station without monitors
// and with ten that look back 20 slices. A tick concerns every monitor, so the
// run is made with time passing as often as one input, and as all twelve.
func BenchmarkRandomRun(b *testing.B) {
	for _, ticks := range []int{1, 12} {
		for _, name := range []string{"plain", "monitored"} {
			b.Run(fmt.Sprintf("ticks=%d/%s", ticks, name), func(b *testing.B) {
				randomRuns(b, stationProblem(b, ticks, name == "monitored"))
			})
		}
	}
}

func stationProblem(b *testing.B, ticks int, monitored bool) *search.Problem {
	run, err := scenario.Loader{Languages: []sim.Language{laris.Language}}.Open("testdata/look-back.scn")
	if err != nil {
		b.Fatal(err)
	}
	if err := run.Replay(b.Context(), scenario.ReplayOptions{}); err != nil {
		b.Fatal(err)
	}
	if !monitored {
		run.Clauses = slices.DeleteFunc(run.Clauses, scenario.Clause.IsProperty)
	}
	for range ticks - 1 {
		run.Clauses = append(run.Clauses, scenario.Clause{Keyword: "offer", Text: "tick when idle"})
	}
	problem, err := search.NewProblem(run, search.Question{})
	if err != nil {
		b.Fatal(err)
	}
	return problem
}

func randomRuns(b *testing.B, problem *search.Problem) {
	broken := func(v search.Verdict) bool { return v.Seed != 0 }
	for b.Loop() {
		result, err := search.Random(b.Context(), problem, search.RandomOptions{Seed: 1, Runs: 1, Steps: benchmarkSteps, Workers: 1})
		if err != nil || result.Steps != benchmarkSteps || slices.ContainsFunc(result.Verdicts, broken) {
			b.Fatalf("the run did not keep all its monitors to its end: %+v, %v", result, err)
		}
	}
	trace, err := problem.RandomTrace(b.Context(), 1, benchmarkSteps)
	if err != nil {
		b.Fatal(err)
	}
	ticks := slices.DeleteFunc(trace.Steps, func(c sim.Choice) bool { return c.Kind() != sim.Delay })
	b.ReportMetric(float64(len(ticks)), "slices")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*benchmarkSteps), "ns/step")
}
