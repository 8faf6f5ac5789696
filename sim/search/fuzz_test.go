package search

import (
	"context"
	"testing"
	"time"

	"laris/sim/scenario"
)

// FuzzLines reads the lines that only the search understands, and uses them in
// every way that a command can.
func FuzzLines(f *testing.F) {
	for _, lines := range []string{
		lightOnce + "offer tick\nreach [lit] L.On\nreach received(COUNT) and L.On^-1",
		lightOnce + "offer tick when idle\nfair\nfair send L log LIGHT()\nltl [ends] G (L.On implies F (not L.On))",
		"offer panic L times 2\nltl (not L.On) U X panic(L)\nalways [dark] not L.On'",
		"offer tick\nltl F L.On\nloop\ntick",
		"verify no-panic\nsend L log SHARE()\nrun L\nverify no-error\nloop",
		"ltl\nreach [\nverify\nfair run\nloop 2",
	} {
		f.Add(lines)
	}
	f.Fuzz(func(t *testing.T, lines string) {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		d := lampDesk(t)
		run, err := d.load(d.save("model lamp.laris\nsettle\n" + lines))
		if err != nil {
			return
		}
		Check(run).Render()
		if run.Replay(ctx, scenario.ReplayOptions{}) != nil {
			return
		}
		findings, _ := Judge(ctx, run)
		findings.Render()
		_, _ = Shrink(ctx, run, "")
		p, err := NewProblem(run, Question{})
		if err != nil {
			return
		}
		if _, err := Explore(ctx, p, Options{Workers: 1, Limits: Limits{States: 200}}); err != nil && ctx.Err() == nil {
			t.Error(err)
		}
		if _, err := Random(ctx, p, RandomOptions{Workers: 1, Runs: 2, Steps: 20}); err != nil && ctx.Err() == nil {
			t.Error(err)
		}
	})
}
