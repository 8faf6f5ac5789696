package history_test

import (
	"slices"
	"testing"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/history"
	"laris/sim/rsl"
	"laris/sim/scenario"
	"laris/sim/sysml"
)

func TestWhyFollowsRulesToWhatEnabledThem(t *testing.T) {
	for _, c := range []struct {
		scenario, grain, path string
		want                  []string // in this order, among others
	}{
		{"onboard-red-signal", "cycle", "Kernel.Authority.End", []string{
			"Kernel runs Update the authority.Signal at proceed", "given Kernel.Mode := FS",
			"Trackside.Aspect := Proceed", "input: do Trackside.Aspect <- Proceed",
		}},
		{"junction_flawed-collision", "", "leg[to_branch]", []string{
			"leg[to_branch] := 1", "phase[to_branch] := in_use", "phase[to_branch] := cleared",
			"Interlocking runs lock(r = to_branch)", "all that it read is as it was at the start",
		}},
		{"points-throw", "", "Machine.Motor", []string{
			"Machine runs Write_Motor", "Drive.Motor := off", "Detector.Lie := reverse", "Field.Contacts_Reverse := TRUE",
		}},
	} {
		run, err := scenario.Loader{Languages: []sim.Language{efs.Language, rsl.Language, sysml.Language}}.Open("../../scenarios/" + c.scenario + ".scn")
		if err == nil {
			err = run.Replay(t.Context(), scenario.ReplayOptions{Grain: c.grain})
		}
		if err != nil {
			t.Fatal(err)
		}
		chain := why(t, run.History, history.WhyValue(run.History.Here(), c.path))
		rest := chain
		for _, link := range c.want {
			at := slices.Index(rest, link)
			if at < 0 {
				t.Fatalf("%s: %q is not in its place in %q", c.scenario, link, chain)
			}
			rest = rest[at+1:]
		}
	}
}
