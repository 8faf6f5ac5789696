package search

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"laris/sim/internal/simtest"
)

// lamp is small enough to count by hand. It lights on request, and goes out two
// slices later.
const lamp = `LSC lamp () =
  vars On:Bool; Count:Int; Out:Timeout
  initial skip
  mes log? LIGHT() = On:= true; >># Out 2 ! DARK()
  mes log? COUNT() = Count:= Count + 1
  mes log? SHARE() = Count:= 6 div Count
  mes log? FLOOD() = ! TWICE()
  mes log? SPIN() = while true do skip
  mes ? TWICE() = ! TWICE(); ! TWICE()
  mes ? DARK() = On:= false
  panic skip
System lamps =
  External components = {}
  External ports = {}
  L lamp()
`

func lampDesk(t *testing.T) *desk { return newDesk(t, "lamp.laris", lamp) }

const lightOnce = "offer send L log LIGHT() times 1\n"

func TestVerdicts(t *testing.T) {
	for _, c := range []struct{ name, lines, want string }{
		{"each property has its own shortest trace",
			lightOnce + "offer tick\nalways [dark] not L.On\nalways [empty] buffer(L) = 0\nalways [sane] L.Count = 0",
			"dark=fails/2 empty=fails/1 sane=holds no-panic=holds"},
		{"goals", lightOnce + "reach [lit] L.On\nreach [counted] L.Count = 1\nreach [now] not L.On",
			"lit=holds/2 counted=fails now=holds/0 no-panic=holds"},
		{"always is judged after each step, and so where a step leads back", "always [on] L.On\noffer tick", "on=fails/1 no-panic=holds"},
		{"always is not judged at its line", "send L log LIGHT()\nalways [on] L.On", "on=holds no-panic=holds"},
		{"what is only ever unknown or pending does not hold",
			"offer tick times 3\nalways [past] L.On^-9\nalways [future] L.On^9\nalways [near] not L.On^-2 and not L.On'",
			"past=unknown future=unknown near=unknown no-panic=holds"},
		{"what is decided somewhere, and never false, holds", "offer tick times 4\nalways [near] not L.On^-2 and not L.On'", "near=holds no-panic=holds"},
		{"with no time, the past stays unknown", lightOnce + "always [past] L.Count^-1 = 7", "past=unknown no-panic=holds"},
		{"an undefined property fails", "offer send L log COUNT() times 1\nalways [odd] (1 div (1 - L.Count)) = 1", "odd=fails/2 no-panic=holds"},
		{"a stuck statement panics", "offer send L log SHARE() times 1", "no-panic=fails/2"},
		{"an injected panic is no failure", "offer panic L", "no-panic=holds"},
		{"looking back", lightOnce + "offer tick when idle\nalways [brief] not (L.On^-1 and L.On^-3)\nalways [briefer] not (L.On^-1 and L.On^-2)",
			"brief=holds briefer=fails/4 no-panic=holds"},
		{"looking ahead", lightOnce + "offer tick when idle\nalways [ends] L.On implies not L.On^2\nalways [soon] L.On implies not L.On^1",
			"ends=holds soon=fails/4 no-panic=holds"},
		{"events", "offer send L log COUNT() times 1\nalways [none] not received(COUNT)\nreach [one] received(LIGHT)", "none=fails/1 one=fails no-panic=holds"},
		{"ticks alone can put a run off", lightOnce + "offer tick\nltl [ends] G (L.On implies F (not L.On))", "ends=fails/lasso no-panic=holds"},
		{"unless runs are fair", lightOnce + "offer tick\nfair\nltl [ends] G (L.On implies F (not L.On))", "ends=holds no-panic=holds"},
		{"an input need not come", lightOnce + "offer tick\nfair\nltl [lit] F L.On", "lit=fails/lasso no-panic=holds"},
		{"unless it is named", lightOnce + "offer tick\nfair\nfair send L log LIGHT()\nltl [lit] F L.On", "lit=holds no-panic=holds"},
		{"a run that ends stays where it is", lightOnce + "ltl [stays] F G L.On\nltl [ends] G F (not L.On)", "stays=holds ends=fails/lasso no-panic=holds"},
		{"an event does not last when the run ends", "offer panic L times 1\nltl [again] G F panic(L)", "again=fails/lasso no-panic=holds"},
		{"a formula counts from its line", "ltl [was] F (buffer(L) = 1)\nsend L log COUNT()\nrun L\nltl [will] F (buffer(L) = 1)",
			"was=holds will=fails/lasso no-panic=holds"},
		{"a formula cannot look ahead", "offer tick\nltl [next] F L.On^1", "next=unknown no-panic=holds"},
		{"equal names are told apart", "always [p] true\nalways [p] false\noffer tick", "p=holds p (2)=fails/1 no-panic=holds"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := lampDesk(t)
			p := d.problem("settle\n" + c.lines)
			for _, options := range []Options{{}, {Full: true}, {plain: true}} {
				result := d.explore(p, options)
				if got := answers(result.Verdicts); got != c.want {
					t.Fatalf("%+v:\ngot  %s\nwant %s", options, got, c.want)
				}
				for _, v := range result.Verdicts {
					if v.Trace != nil && !strings.Contains(v.Name, "(") {
						d.replays(p, v)
					}
				}
			}
		})
	}
}

func TestALimitLeavesOpenPropertiesUnknown(t *testing.T) {
	const counting = "offer send L log COUNT() when idle\n"
	for _, c := range []struct {
		lines  string
		limits Limits
		cut    string
		states int
	}{
		{counting, Limits{States: 10}, "limit of 10 states", 10},
		{counting, Limits{Depth: 5}, "limit of 5 steps", 6},
		{counting, Limits{Time: time.Millisecond}, "time limit", 0},
		{counting, Limits{Memory: 1}, "of memory", 0},
		{"offer send L log COUNT() times 1\noffer send L log FLOOD() times 1\n", Limits{Queue: 4}, "buffer(L) grows past the limit of 4", 0},
		{"offer send L log COUNT() times 1\noffer send L log SPIN() times 1\n", Limits{}, "endless loop", 0},
	} {
		d := lampDesk(t)
		p := d.problem("settle\nalways [zero] L.Count = 0\nalways [dark] not L.On\nreach [lit] L.On\nltl [calm] G F (not L.On)\n" + c.lines)
		result := d.explore(p, Options{Limits: c.limits, Full: true})
		if result.Complete() || !strings.Contains(result.Cut.Error(), c.cut) || c.states > 0 && result.States != c.states {
			t.Errorf("%+v: %d states, cut by %v", c.limits, result.States, result.Cut)
		}
		if got, want := answers(result.Verdicts), "zero=fails/2 dark=unknown lit=unknown calm=unknown no-panic=unknown"; got != want {
			t.Errorf("%+v: got %s", c.limits, got)
		}
	}
}

func TestAnInterruptedSearchKeepsWhatItFound(t *testing.T) {
	p := lampDesk(t).problem("settle\nalways [zero] L.Count = 0\noffer send L log COUNT() when idle")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	result, err := Explore(ctx, p, Options{Progress: func(now Progress) {
		if now.Decided > 0 {
			interrupt()
		}
	}})
	if err != nil || !errors.Is(result.Cut, context.Canceled) || answers(result.Verdicts) != "zero=fails/2 no-panic=unknown" {
		t.Fatalf("got %v, %v", result, err)
	}
}

func TestALimitThatIsJustEnoughCutsNothing(t *testing.T) {
	d := lampDesk(t)
	result := d.explore(d.problem("settle\n"+lightOnce), Options{Limits: Limits{States: 3, Depth: 2, Queue: 1}})
	if !result.Complete() || result.States != 3 || result.Transitions != 2 || result.Depth != 2 {
		t.Errorf("got %s", result.text())
	}
}

func TestJudgeRefusesLoopsThatAreNoRun(t *testing.T) {
	for lines, want := range map[string]string{
		"ltl F L.On\nloop\ntick":                           "F L.On fails on this run",
		"ltl G (not L.On)\nloop\ntick":                     "",
		"ltl F L.On\ntick":                                 "",
		"ltl X (not L.On)\nsend L log LIGHT()\nrun L":      "",
		"ltl X X (not L.On)\nsend L log LIGHT()\nrun L":    "fails after step 3",
		"loop\nsend L log COUNT()\nrun L":                  "do not lead back",
		"send L log COUNT()\nloop":                         "has not ended",
		"fair\nsend L log COUNT()\nloop\ntick":             `not fair: "run L"`,
		"verify no-panic\nsend L log SHARE()\nrun L":       "no-panic fails after step 3",
		"send L log SHARE()\nrun L\nverify no-panic\ntick": "",
		"verify no-pannic":                                 "did you mean no-panic",
		"fair running":                                     "names one choice",
	} {
		d := lampDesk(t)
		if got := d.judge(d.open("settle\n" + lines)); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q: got %q, want %q", lines, got, want)
		}
	}
}

func TestCorpusStateCounts(t *testing.T) {
	want := map[string]int{simtest.Corpus(t, "..", "bench", "line4.scn"): 35108}
	files, _ := filepath.Glob(simtest.Corpus(t, "laris", "*-explore.json"))
	for _, name := range files {
		var expected struct{ States int }
		data, err := os.ReadFile(name)
		if err = errors.Join(err, json.Unmarshal(data, &expected)); err != nil {
			t.Fatal(err)
		}
		want[strings.TrimSuffix(name, ".json")+".scn"] = expected.States
	}
	d := &desk{TB: t}
	for name, states := range want {
		if result := d.explore(d.problemOf(d.openFile(name)), Options{Full: true}); result.States != states || !result.Complete() || len(want) < 4 {
			t.Errorf("%s: %d states, want %d", name, result.States, states)
		}
	}
}

func TestTheSoundStationHolds(t *testing.T) {
	t.Parallel()
	d := &desk{TB: t}
	result := d.explore(d.problemOf(d.openFile("bundled:scenarios/station-safety.scn")), Options{})
	if got := answers(result.Verdicts); strings.Count(got, "=holds") != len(result.Verdicts) || len(result.Verdicts) < 5 {
		t.Errorf("got %s", got)
	}
}

func TestTheRaceOfTheFlawedStationIsFound(t *testing.T) {
	t.Parallel()
	d := &desk{TB: t, files: newDesk(t, "", "").files}
	p := d.problemOf(d.openFile("bundled:scenarios/station-flawed-safety.scn"))
	race := d.explore(p, Options{First: true}).Verdicts[0]
	if race.Status != Fails || !race.Trace.Shortest {
		t.Fatalf("got %s", everything([]Verdict{race}))
	}
	d.replays(p, race)
}
