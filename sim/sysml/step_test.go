package sysml_test

import (
	"fmt"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/sysml"
	"laris/sim/sysml/internal/umltest"
)

func violations(trace *sim.Trace) string {
	var lines []string
	for _, e := range trace.Events {
		if e.Kind == sim.Violation {
			lines = append(lines, e.String())
		}
	}
	return strings.Join(lines, "; ")
}

func TestEveryGrainLeadsToTheSameState(t *testing.T) {
	m := load(t, plant)
	want := mustPlay(t, m, nil, "cycle with Source_1.o_speed = 2, Gain_1.k = 2")
	same(t, values(m, want, "Gain_1.y", "Box_1.high", "Sink_1.y", "Box_1.limit", "Box_1.Phase"), "4 TRUE 4 3 out")
	for _, lines := range [][]string{
		{"run Source_1 with o_speed = 2", "run Gain_1 with k = 2", "run Flag_1", "run Sink_1"},
		{"run Source_1 with o_speed=2", "run Box_1 with Gain_1.k = 2", "tick"},
		{"call Top_1.Top_1_schedule", "call Source_1.Phase_In", "call Source_1.Phase_ScheduleReq", "call Source_1.schedule with o_speed = 2", "run Source_1", "cycle with Gain_1.k = 2"},
	} {
		if got := mustPlay(t, m, nil, lines...); string(m.AppendKey(nil, got)) != string(m.AppendKey(nil, want)) || got.Time() != 1 {
			t.Errorf("%q leads elsewhere", lines)
		}
	}
	same(t, values(m, m.Initial(), "Gain_1.y", "Box_1.Phase"), "0 in")
}

func TestValuesThatAreNotNamedStayIfTheyCan(t *testing.T) {
	m := load(t, lone("out a NAT = 7; out b NAT = 50; var k NAT = 5; rule c a >= k"))
	same(t, values(m, mustPlay(t, m, nil, "tick"), "X.a", "X.b", "X.k"), "7 50 5")
	same(t, values(m, mustPlay(t, m, nil, "run X with k = 30"), "X.a", "X.b", "X.k"), "30 50 30")
	same(t, values(m, mustPlay(t, m, nil, "run X with a = 2"), "X.a", "X.b", "X.k"), "2 50 2")
	same(t, proposal(t, m, m.Initial()).String(), "run X with a = 7, b = 50, k = 5")
}

func TestRefusalsSayWhy(t *testing.T) {
	m := load(t, plant)
	for lines, want := range map[string]string{
		"run Source_1 with o_speed = 3, o_mode = fast": "they break the constraint range (o_speed : 0..2) with o_speed = 3",
		"run Source_1; run Gain_1 with y = 5":          "the constraints small (k : 1..2) and product (y = k * i_speed) with i_speed = 1, y = 5",
		"run Source_1; run Gain_1 with y = 5, k = 1":   "the constraint product (y = k * i_speed) with i_speed = 1, y = 5, k = 1",
		"run Source_1 with o_speed = -1":               "-1 is not a value of NAT",
		"run Source_1 with o_mode = fsat":              "did you mean fast?",
		"run Source_1 with o_sped = 1":                 "did you mean o_speed?",
		"run Source_1 with o_speed = 1, o_speed = 1":   "o_speed is given twice",
		"run Source_1 o_speed = 1":                     "values follow as in: with NAME = VALUE",
		"run Gain_1":                                   "it is the turn of Source_1, not of Gain_1",
		"run gain":                                     "name its instance, such as Gain_1",
		"run Gain_1 with i_speed = 1":                  "Gain_1.i_speed is an input",
		"run Box_1 with y = 1":                         "Box_1 has parts",
		"run Box_1 with Source_1.o_speed = 1":          "the schedule of Source_1 is not in this step",
		"cycle with k = 1":                             "name the instance too, as in Gain_1.k",
		"run Source_1; cycle with Source_1.o_speed=1":  "Source_1 has had its schedule in this cycle",
		"call Gain_1.Read_y":                           `the next operation is "call Top_1.schedule"`,
		"call Sink_1.Phase_In":                         `no operation "Phase_In" of Sink_1 is ever called`,
		"return Sink_1":                                "Sink_1 has no parts",
		"input o_speed = 1":                            "this step sets no variable o_speed",
		"deliver A B":                                  "starts with run, call, return, cycle, tick or input",
	} {
		_, err := play(t, m, nil, strings.Split(lines, "; ")...)
		mentions(t, err, want)
	}
}

func TestACompositesConstraintIsCheckedWhenItsPhaseIsOut(t *testing.T) {
	m, trace := load(t, plant), &sim.Trace{}
	same(t, fmt.Sprint(m.Info().Checks), "[Box_1.capped feasible]")
	s := mustPlay(t, m, trace, "run Source_1 with o_speed = 2", "run Gain_1 with k = 2")
	same(t, violations(trace)+values(m, s, "Box_1.Phase"), "scheduleReq")
	s = step(t, m, s, proposal(t, m, s), trace)
	same(t, violations(trace), "Box_1.capped is broken: y <= limit is false with y = 4, limit = 3")
	if box := m.Describe(s).Parts.At(2); box.Status != "failed" || !box.Alarm {
		t.Errorf("%s is shown as %s", box.Name, box.Status)
	}
}

func TestAnUndefinedConstraintIsNotMet(t *testing.T) {
	m, trace := load(t, strings.Replace(plant, "y <= limit", "limit / y > 0", 1)), &sim.Trace{}
	mustPlay(t, m, trace, "cycle with Source_1.o_speed = 0")
	same(t, violations(trace), "Box_1.capped is broken: limit / y > 0 is undefined with y = 0, limit = 3: it divides by zero")
}

func TestALeafWithNoValidValuesEndsTheRun(t *testing.T) {
	m, trace := load(t, lone("in a NAT = 0; out b NAT = 0; rule spare b /= 7; rule below b < a")), &sim.Trace{}
	s := step(t, m, m.Initial(), proposal(t, m, m.Initial()), trace)
	same(t, violations(trace), "feasible is broken: no values of X meet the constraint below (b < a) with a = 0")
	if choices, _ := m.Choices(t.Context(), s, nil); len(choices) > 0 || m.Describe(s).Parts.At(0).Status != "stuck" {
		t.Errorf("the run goes on with %v", choices)
	}
	same(t, values(m, mustPlay(t, m, nil, "input a = 1", "tick"), "X.a", "X.b"), "1 0")
}

func TestAnAssignmentTellsWhereItsValueCameFrom(t *testing.T) {
	m, trace := load(t, plant), &sim.Trace{}
	mustPlay(t, m, trace, "tick")
	reads := map[string]string{}
	for _, e := range trace.Events {
		reads[e.Path] = strings.Join(e.Reads, " ")
	}
	var chain []string
	for path := "Sink_1.y"; path != ""; path = reads[path] {
		chain = append(chain, path)
	}
	same(t, strings.Join(chain, " < "), "Sink_1.y < Box_1.y < Gain_1.y < Gain_1.i_speed < Box_1.i_speed < Source_1.o_speed")
}

func TestACycleCoversEverySite(t *testing.T) {
	m, trace := load(t, plant), &sim.Trace{}
	mustPlay(t, m, trace, "tick")
	reached := map[sim.Pos]bool{}
	for _, e := range trace.Events {
		reached[e.Pos] = true
	}
	sites := m.(sim.Coverable).Sites()
	for _, site := range sites {
		if !reached[site.Pos] {
			t.Errorf("%s %s is not reached", site.Kind, site.Name)
		}
	}
	same(t, fmt.Sprint(len(sites)), fmt.Sprint(6+5+6))
}

func TestLayoutAndDomainsNameWhatLookupKnows(t *testing.T) {
	m := load(t, plant)
	layout := m.(sim.Mapped).Layout()
	gain := layout.Elements[3]
	same(t, fmt.Sprint(gain.Name, " ", gain.Parent, " ", values(m, m.Initial(), gain.Indicators["phase"])), "Gain_1 Box_1 in")
	same(t, fmt.Sprint(len(layout.Links), layout.Links[2]), "8 {Box_1 i_mode Gain_1 i_mode Box_1.i_mode}")
	for name, want := range map[string]string{"Mode": "[slow fast]", "Gain": "[Gain_1]"} {
		members, _ := m.(sim.Quantifiable).Domain(name)
		same(t, fmt.Sprint(members), want)
	}
	same(t, values(m, m.Initial(), "fast", "TRUE", "scheduleReq", "Gain_1"), "fast TRUE scheduleReq Gain_1")
}

func TestCompletionFollowsTheLine(t *testing.T) {
	m := load(t, plant)
	for line, want := range map[string]string{
		"r":                                 "run |return ",
		"run ":                              "Source_1 |Top_1 ",
		"call T":                            "Top_1.schedule ",
		"run Source_1 ":                     "with ",
		"run Source_1 with ":                "o_mode = |o_speed = ",
		"run Source_1 with o_mode = ":       "slow|fast",
		"run Source_1 with o_mode=f":        "fast",
		"run Source_1 with o_mode = fast, ": "o_speed = ",
		"cycle with G":                      "Gain_1.y = |Gain_1.k = ",
		"run Nobody with ":                  "",
	} {
		var got []string
		for _, c := range m.(sim.Completer).Complete(m.Initial(), line).Candidates {
			got = append(got, c.Text)
		}
		same(t, line+" > "+strings.Join(got, "|"), line+" > "+want)
	}
	same(t, m.(sim.Completer).Complete(m.Initial(), "run Source_1 with o_speed = ").Expected, "o_speed: NAT; o_speed : 0..2")
}

func TestStringsAreValuesToo(t *testing.T) {
	m := load(t, lone(`out s String = "a"; out u String = ""; rule c u = s`))
	s := mustPlay(t, m, nil, `run X with s = "b, c = d"`)
	same(t, proposal(t, m, s).String(), `run X with s = "b, c = d", u = "b, c = d"`)
}

func TestAnOpenTypeRunsOnceItIsGiven(t *testing.T) {
	description := "primitive Speed\n" + lone("out v Speed = 10")
	same(t, sysml.Language.Unspecified(request(umltest.XML(description)))[0].Name, "Speed")
	_, err := play(t, load(t, description, "Speed=0..40"), nil, "run X with v = 41")
	mentions(t, err, "41 is not a value of Speed")
	for setting, want := range map[string]string{
		"Speed=0..5": "X.v starts at 10, which is not in Speed = 0..5",
		"Speed=fast": "needs an interval of integers",
		"X.v=1":      "the type Speed needs values to run",
	} {
		_, findings := sysml.Language.Load(request(umltest.XML(description), setting))
		mentions(t, findings, want)
	}
}

func TestFaultySettingsAreRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"intgers=0..1":           "did you mean integers?",
		"integers=0..9999999999": "more values than the limit",
		"Box_1.y=1":              "is not an output or a local of a leaf",
		"Gain_1.k=-5..-1":        "has no value of NAT",
		"Source_1.o_mode=1":      "1 is not a value of Mode",
	} {
		mentions(t, sysml.Language.Check(request(umltest.XML(plant), setting)), want)
	}
}

func FuzzChoice(f *testing.F) {
	m, _ := sysml.Language.Load(request(umltest.XML(plant)))
	for _, line := range []string{"run Source_1 with o_speed = 2, o_mode = fast", "cycle with Gain_1.k = 2", "call Box_1.Read_y", "return Top_1", "tick"} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if start := m.(sim.Completer).Complete(m.Initial(), line).Start; start > len(line) {
			t.Errorf("a completion starts at %d", start)
		}
		if c, err := m.Parse(line); err == nil {
			again, err := m.Parse(c.String())
			same(t, fmt.Sprint(again, err), fmt.Sprint(c, nil))
			_, _ = m.Step(t.Context(), m.Initial(), c, &sim.Trace{})
		}
	})
}
