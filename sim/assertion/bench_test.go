package assertion_test

import (
	"slices"
	"testing"

	"laris/sim"
	"laris/sim/laris"
	"laris/sim/scenario"
	"laris/sim/search"
)

// BenchmarkRandomRun makes the same random runs of the station without monitors
// and with ten that look back 20 slices.
func BenchmarkRandomRun(b *testing.B) {
	for _, name := range []string{"plain", "monitored"} {
		b.Run(name, func(b *testing.B) {
			run, err := scenario.Loader{Languages: []sim.Language{laris.Language}}.Open("testdata/look-back.scn")
			if err != nil {
				b.Fatal(err)
			}
			if err := run.Replay(b.Context(), scenario.ReplayOptions{}); err != nil {
				b.Fatal(err)
			}
			if name == "plain" {
				run.Clauses = slices.DeleteFunc(run.Clauses, scenario.Clause.IsProperty)
			}
			problem, err := search.NewProblem(run, search.Question{})
			if err != nil {
				b.Fatal(err)
			}
			const steps = 100_000
			for b.Loop() {
				result, err := search.Random(b.Context(), problem, search.RandomOptions{Seed: 1, Runs: 1, Steps: steps, Workers: 1})
				if err != nil || result.Steps != steps || slices.ContainsFunc(result.Verdicts, func(v search.Verdict) bool { return v.Seed != 0 }) {
					b.Fatalf("the run did not keep all its monitors to its end: %+v, %v", result, err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*steps), "ns/step")
		})
	}
}
