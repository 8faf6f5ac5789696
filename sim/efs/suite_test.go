package efs_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/internal/simtest"
)

// counter counts its cycles, each of which takes 1 s in 2016.
var counter = namespace("Kernel", types, variables("n:Integer", "a:Integer", "b:Integer", "flash:Boolean", "zero:Integer=1"),
	namespace("DateAndTime", variables("CurrentTime:Real=0.0"), rule("Time", "CleanUp", when("", "CurrentTime <- CurrentTime + 1.0"))),
	always("Count", "n <- n + zero / zero", "flash <- True"), rule("Clear", "UpdateOUT", when("", "flash <- False")))

const continuous = `Kind="Continuous" `

var testCases = []struct {
	name, dialect, want string
	steps               []string
}{
	{"no sub-step still has the last cycle", "2016", "pass 1", nil},
	{"2013 has no last cycle", "2013", "pass 2", []string{subStep(""), subStep("")}},
	{"true after one phase is enough", "2016", "pass 2", []string{subStep("", expect("", "Kernel.flash"))}},
	{"but not in another CyclePhase", "2016", "fail 3", []string{subStep("", expect(`CyclePhase="CleanUp"`, "Kernel.flash"))}},
	{"a deadline is met at its limit", "2016", "pass 4", []string{subStep("", expect(`DeadLine="2"`, "Kernel.n == 3"))}},
	{"and missed after it", "2016", "fail 5", []string{subStep("", expect(`DeadLine="2"`, "Kernel.n == 4"))}},
	{"a negative deadline is none", "2016", "pass 51", []string{subStep("", expect(`DeadLine="-1"`, "Kernel.n == 50"))}},
	{"one that does not block times out too", "2016", "fail 2", []string{subStep("", expect(`Blocking="FALSE"`, "False"))}},
	{"pending at the end is no failure", "2016", "pass 2", []string{subStep("", expect(`Blocking="FALSE" DeadLine="9"`, "False"))}},
	{"continuous holds up to its limit", "2016", "pass 5", []string{subStep("", expect(continuous+`DeadLine="2"`, "Kernel.n < 4"))}},
	{"continuous fails at once", "2016", "fail 3", []string{subStep("", expect(continuous+`DeadLine="9"`, "Kernel.n < 2"))}},
	{"a false Condition ends a continuous one", "2016", "pass 3",
		[]string{subStep("", expect(continuous+`DeadLine="9"`, "Kernel.n < 2", texts("Condition", "Kernel.n < 2")))}},
	{"and drops an instantaneous one", "2016", "pass 2", []string{subStep("", actions("Kernel.a <- 1"), expect("", "False", texts("Condition", "Kernel.a == 0")))}},
	{"SkipEngine runs no cycle", "2016", "pass 1", []string{subStep(`SkipEngine="TRUE"`, actions("Kernel.a <- 1"), expect("", "Kernel.a == 1 AND Kernel.n == 0"))}},
	{"the clock follows the model's time", "2016", "fail 3", []string{
		subStep("", expect(`Blocking="FALSE" DeadLine="50"`, "False")), subStep("", actions("Kernel.DateAndTime.CurrentTime <- 60.0"))}},
	{"actions are simultaneous", "2016", "pass 2", []string{subStep("", actions("Kernel.a <- 1", "Kernel.b <- Kernel.a"), expect("", "Kernel.b == 0"))}},
	{"in 2013 they are not", "2013", "pass 1", []string{subStep("", actions("Kernel.a <- 1", "Kernel.b <- Kernel.a"), expect(`Blocking="TRUE"`, "Kernel.b == 1"))}},
	{"an error in a cycle fails", "2016", "fail 2", []string{subStep("", actions("Kernel.zero <- 0"))}},
	{"in 2013 it does not", "2013", "pass 1", []string{subStep("", actions("Kernel.zero <- 0"))}},
	{"an error in an action is forgotten", "2016", "pass 2", []string{subStep("", actions("Kernel.a <- 1 / Kernel.b"))}},
	{"also one to a field of a type", "2016", "pass 2", []string{subStep("", actions("Kernel.Placed.at <- 1"))}},
	{"2013 deadlines are milliseconds", "2013", "pass 4", []string{subStep("", expect(`Blocking="TRUE" DeadLine="300"`, "Kernel.n == 4"))}},
	{"and can be missed", "2013", "fail 5", []string{subStep("", expect(`Blocking="TRUE" DeadLine="300"`, "Kernel.n == 5"))}},
	{"only blocking ones time out in 2013", "2013", "pass 2", []string{subStep("", expect("", "False")), subStep("")}},
	{"faulty code is not run", "2016", "error 0", []string{subStep("", expect("", "Kernel.m == 1"))}},
	{"a test that never ends is cut short", "2016", "error 100000", []string{subStep("", expect(`DeadLine="-1"`, "Kernel.n < 0"))}},
}

func runOne(t *testing.T, r sim.Request) efs.Result {
	t.Helper()
	suite, tests := loadSuite(t, r)
	return suite.Run(t.Context(), tests[0], true)
}

func TestSubSequences(t *testing.T) {
	for _, c := range testCases {
		t.Run(c.name, func(t *testing.T) {
			model := strings.Replace(counter, `MaxValue="99999"`, `MaxValue="999999"`, 1)
			r := runOne(t, request(c.dialect, model, test("", c.steps...)))
			if got := fmt.Sprint(verdict(r), " ", r.Cycles); got != c.want {
				t.Errorf("got %s, want %s\n%s", got, c.want, r.Findings.Render())
			}
		})
	}
}

func TestWithoutATimeACycleTakesATenth(t *testing.T) {
	r := runOne(t, request("2016", test("", subStep("", expect(`DeadLine="0.25"`, "False")))))
	if !r.Failed || r.Cycles != 5 {
		t.Errorf("got %s after %d cycles", verdict(r), r.Cycles)
	}
}

func TestATestThatBlocksForEverFails(t *testing.T) {
	still := namespace("Kernel", types, namespace("DateAndTime", variables("CurrentTime:Real=0.0")))
	if r := runOne(t, request("2016", still, test("", subStep("", expect("", "False"))))); !r.Failed || !strings.Contains(r.Findings.Error(), "blocks for ever") {
		t.Errorf("got %s: %v", verdict(r), r.Findings)
	}
}

func TestAFailureShowsTheValuesThatItSaw(t *testing.T) {
	r := runOne(t, request("2016", counter, test("", subStep("", expect("", "Kernel.n + Kernel.a == 7")))))
	for _, want := range []string{"Frame / Test / Case / Step: the expectation Kernel.n + Kernel.a == 7 was not met", "Kernel.n = 1", "Kernel.a = 0"} {
		if !strings.Contains(r.Findings.Render(), want) {
			t.Errorf("%q is not in\n%s", want, r.Findings.Render())
		}
	}
}

func TestAFailureTellsOfWhatCameTrueTooLate(t *testing.T) {
	early := namespace("N", variables("n:Integer"), rule("Count", "Verification", when("", "n <- n + 1")))
	r := runOne(t, request("2016", early, test("", subStep("", expect("", "N.n == 2")))))
	if !r.Failed || !strings.Contains(r.Findings.Render(), "it was True by then") {
		t.Errorf("got %s: %s", verdict(r), r.Findings.Render())
	}
}

func TestIncompleteSubSequencesAreNotRun(t *testing.T) {
	suite, _ := efs.LoadSuite(request("2016", test(`Completed="FALSE"`)))
	if tests, err := suite.Tests(); err == nil {
		t.Errorf("got %v", tests)
	}
}

func onboard(tb testing.TB, oldNew ...string) sim.Request {
	tb.Helper()
	r := simtest.Request(tb, "../../models/onboard.efs")
	if len(oldNew) > 0 && !strings.Contains(r.Sources[0].Text, oldNew[0]) {
		tb.Fatalf("the model has no %q", oldNew[0])
	}
	r.Sources[0] = sim.NewSource(r.Sources[0].Name, strings.NewReplacer(oldNew...).Replace(r.Sources[0].Text))
	return r
}

func failing(rows map[string]string) (names []string) {
	for name, row := range rows {
		if !strings.HasPrefix(row, "pass") {
			names = append(names, strings.ReplaceAll(name, "\t", "/"))
		}
	}
	slices.Sort(names)
	return names
}

func TestSpoiltRulesAndExpectationsFail(t *testing.T) {
	if names := failing(runAll(t, onboard(t))); names != nil {
		t.Fatalf("the sound model fails %v", names)
	}
	for _, c := range [][3]string{
		{"Mode &lt;- ModeEnum.PT", "Mode &lt;- ModeEnum.SB", "Modes/Trip"},
		{"<Expression>0.8</Expression>", "<Expression>0.0</Expression>", "Overspeed/Braking curve"},
		{"REMOVE ALL X.To &lt;=", "REMOVE ALL X.To >", "Overspeed/Temporary restriction"},
		{"Kernel.Authority.End == 100.0", "Kernel.Authority.End == 101.0", "Authority/Signal"},
	} {
		if names := failing(runAll(t, onboard(t, c[0], c[1]))); !slices.Equal(names, c[2:]) {
			t.Errorf("with %s: %v fail, want %s", c[1], names, c[2])
		}
	}
}

func TestCoverageOfRulesAndRequirements(t *testing.T) {
	r := onboard(t)
	r.Settings = []sim.Setting{{Name: "subsequence", Value: "Start and end of mission"}}
	suite, tests := loadSuite(t, r)
	suite.Run(t.Context(), tests[0], false)
	got := map[string]string{}
	for _, rule := range suite.Coverage().Rules {
		got[rule.Name] = fmt.Sprint(rule.Fired)
	}
	for _, p := range suite.Coverage().Requirements {
		got[p.Name] = fmt.Sprint(p.Modelled, p.Exercised, p.Tested)
	}
	for name, want := range map[string]string{
		"Kernel.Change mode.End of mission": "true", "Kernel.Change mode.Trip": "false", "Trackside.Grant.Send.Always": "true",
		"On-board 1.1": "true true true", "On-board 1.2": "true false false", "On-board 3.1": "true true false", "On-board 1": "",
	} {
		if got[name] != want {
			t.Errorf("%s: got %q, want %q", name, got[name], want)
		}
	}
}
