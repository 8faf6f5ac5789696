package stops_test

import (
	"context"
	"testing"

	"laris/sim"
	"laris/sim/laris"
	"laris/sim/scenario"
	"laris/ui/internal/bundle"
	"laris/ui/internal/stops"
)

// Whatever a clause says, it is refused or can be followed along a run.
func FuzzClause(f *testing.F) {
	run, err := scenario.Loader{Reader: bundle.Reader, Languages: []sim.Language{laris.Language}}.Open("bundled:scenarios/race-overtaken.scn")
	if err == nil {
		err = run.Replay(context.Background(), scenario.ReplayOptions{})
	}
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range []string{"change Signal.Aspect", "when Desk.Wanted^(-1)", "telegram CLEAR Block", "line race.laris:20", "line :", "rule CLEAR", "panic Desk", "Desk.Wanted"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		run.Clauses = []scenario.Clause{{Keyword: "break", Text: text}, {Keyword: "watch", Text: text}}
		set, end := stops.NewSet(run), run.History.Tip()
		hit, err := set.Before(t.Context(), end)
		if err != nil || hit != nil && (set.Breakpoints[0].Err != nil || hit.Point == end) {
			t.Errorf("hit %+v, error %v", hit, err)
		}
		if watch := set.Watches[0]; watch.Value(t.Context(), end) != "?" && watch.Err != nil {
			t.Errorf("a watch with the error %v has a value", watch.Err)
		}
	})
}
