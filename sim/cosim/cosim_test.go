package cosim_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/cosim"
	"laris/sim/efs"
	"laris/sim/history"
	"laris/sim/internal/simtest"
	"laris/sim/laris"
)

const trackside = `
Showing = {Stop, Proceed}
Colour = {red, green}
LSC post () =
  vars Braking:Bool; Seen:Int
  initial skip
  mes log? SET(S:Showing; At:Int; Open:Bool) = Inf |> inf ! SHOW(S, At, Open)
  mes log? PAINT(C:Colour; Row:Bool[2]) = Inf |> inf ! PAINTED(C, Row)
  mes inf? BRAKE(On:Bool) = Braking:= On
  mes inf? AT(Metres:Int) = Seen:= Metres
  panic skip
System line = External components = {} External ports = {}
  P post()`

var wiring = []string{
	"cycles Cab 3",
	"wire P -> Inf inf SHOW($s, *, *) => Cab: do Trackside.Aspect <- $s",
	"wire * -> Inf inf SHOW(Stop, $at, *) => Cab: do Trackside.SignalAt <- $at",
	"wire P -> Inf inf SHOW(*, *, $open) => Cab: do Driver.DeskOpen <- $open",
	"wire Cab.TIU.EmergencyBrake => send P inf BRAKE($value)",
	"wire Cab.Train.Position >= 100 => send P inf AT($whole)",
}

// joiner returns what joins the trackside and the bundled train by some lines.
func joiner(tb testing.TB) func(lines ...string) (sim.Model, sim.Diagnostics) {
	lead := simtest.Load(tb, laris.Language, sim.Request{Sources: []*sim.Source{sim.NewSource("line.laris", trackside)}})
	train := simtest.Load(tb, efs.Language, simtest.Request(tb, "../../models/onboard.efs"))
	return func(lines ...string) (sim.Model, sim.Diagnostics) {
		var read []cosim.Line
		for _, line := range lines {
			keyword, text, _ := strings.Cut(line, " ")
			read = append(read, cosim.Line{Keyword: keyword, Text: text, Pos: sim.NewSource("s.scn", text).At(0)})
		}
		return cosim.Join(lead, []cosim.Partner{{Name: "Cab", Model: train}}, read)
	}
}

func drive(t *testing.T, lines ...string) *history.Tree {
	t.Helper()
	model, findings := joiner(t)(wiring...)
	if len(findings) > 0 {
		t.Fatal(findings.Render())
	}
	tree := history.New(model)
	for _, line := range lines {
		choice, err := model.Parse(line)
		if err == nil {
			_, err = tree.Take(t.Context(), choice, nil)
		}
		if err == nil {
			_, err = tree.Settle(t.Context())
		}
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
	}
	return tree
}

func approach(t *testing.T) *history.Tree {
	start := []string{"send P log SET(Stop,400,true)", "Cab: do Driver.Lever <- Traction"}
	return drive(t, append(start, slices.Repeat([]string{"tick"}, 7)...)...)
}

func TestWiresCarryValuesBothWaysOnOneClock(t *testing.T) {
	tree := approach(t)
	state := tree.State(tree.Here())
	read := func(path string) sim.Value {
		ref, ok := tree.Model().Lookup(path)
		if !ok {
			t.Fatalf("no %s", path)
		}
		return ref.Read(state)
	}
	if at, time := read("Cab.Trackside.SignalAt").Real(), read("Cab.Kernel.DateAndTime.CurrentTime").Real(); at != 400 || time != 21 || state.Time() != 7 {
		t.Errorf("the signal is at %v, after %v cycles in %d slices", at, time, state.Time())
	}
	// A threshold fires once, in the cycle that passes it.
	if seen := read("P.Seen").Int(); !read("P.Braking").Bool() || seen < 100 || seen > 120 {
		t.Errorf("braking is %s, and the train was seen at %d", read("P.Braking"), seen)
	}
	for n := range tree.Model().Describe(state).Values() {
		if n.Kind == sim.VariableNode && !read(n.Path).Equal(n.Value) {
			t.Errorf("the tree and Lookup disagree on %s", n.Path)
		}
	}
}

func TestCausesCrossTheWires(t *testing.T) {
	tree := approach(t)
	for path, want := range map[string]string{
		"Cab.Trackside.Aspect": "input: send P log SET(Stop,400,true)",
		"P.Braking":            "Cab.TIU.EmergencyBrake := True",
	} {
		chain, err := tree.Why(t.Context(), history.WhyValue(tree.Here(), path))
		if err != nil || !slices.ContainsFunc(chain, func(c history.Cause) bool { return c.Text == want }) {
			t.Errorf("%s does not lead back to %q (%v)", path, want, err)
		}
	}
}

func TestThePartnerIsPartOfTheState(t *testing.T) {
	a, b := drive(t, "Cab: do Trackside.SignalAt <- 1"), drive(t, "Cab: do Trackside.SignalAt <- 2")
	if bytes.Equal(a.Model().AppendKey(nil, a.State(a.Here())), b.Model().AppendKey(nil, b.State(b.Here()))) {
		t.Error("two states have one key")
	}
	if _, err := a.Model().Parse("Cab: cycle"); err == nil {
		t.Error("the partner can run ahead of the clock")
	}
}

func TestWiringIsCheckedWhenItIsLoaded(t *testing.T) {
	join := joiner(t)
	for line, want := range map[string]string{
		"cycles Cab 1": "stated twice",
		"cycles Cob 1": "did you mean Cab?",
		"wire P":       "expected: wire",
		"wire Q -> Inf inf SHOW(*,*,*) => Cab: do Driver.DeskOpen <- True":      "Q is no component",
		"wire P -> P inf SHOW(*,*,*) => Cab: do Driver.DeskOpen <- True":        "inside the model",
		"wire P -> Inf inf SHOWN(*,*,*) => Cab: do Driver.DeskOpen <- True":     "did you mean SHOW?",
		"wire P -> Inf inf SHOW(*) => Cab: do Driver.DeskOpen <- True":          "carries 3 values, not 1",
		"wire P -> Inf inf SHOW(red,*,*) => Cab: do Driver.DeskOpen <- True":    "red is not a value of type Showing",
		"wire P -> Inf inf SHOW(*,$n,*) => Cab: do Driver.DeskOpen <- $n":       `cannot carry "do Driver.DeskOpen <- 1"`,
		"wire P -> Inf inf SHOW(*,*,*) => Cab: do Driver.DeskOpen <- $n":        "nothing before the => is called $n",
		"wire P -> Inf inf PAINTED($c,*) => Cab: do Trackside.Aspect <- $c":     `cannot carry "do Trackside.Aspect <- red"`,
		"wire P -> Inf inf PAINTED(*,$row) => Cab: do Trackside.Aspect <- $row": "a wire carries truth values, numbers and literals",
		"wire P -> Inf inf SHOW(*,*,*) => Cab: cycle":                           "a wire ends in an input",
		"wire Cab.Train.Positon => send P inf AT($whole)":                       "did you mean Train.Position?",
		"wire Cab.Train.Position => send P inf AT($value)":                      `cannot carry "send P inf AT(1.5)"`,
		"wire Cab.Kernel.Mode = Flying => send P inf BRAKE(true)":               "never = Flying",
		"wire Cab.Driver.DeskOpen => send P inf BRAKE($value)":                  "not an outgoing variable",
	} {
		if _, findings := join("cycles Cab 1", line); !strings.Contains(findings.Render(), want) {
			t.Errorf("%s: want %q in\n%s", line, want, findings.Render())
		}
	}
	if model, findings := join(); model != nil || !strings.Contains(findings.Render(), "cycles Cab 1") {
		t.Errorf("the number of cycles is guessed: %s", findings.Render())
	}
}

func FuzzWire(f *testing.F) {
	for _, line := range wiring[1:] {
		f.Add(strings.TrimPrefix(line, "wire "))
	}
	join := joiner(f)
	f.Fuzz(func(t *testing.T, text string) {
		model, findings := join("cycles Cab 1", "wire "+text)
		if (model == nil) != findings.HasErrors() {
			t.Errorf("the model and the findings disagree:\n%s", findings.Render())
		}
	})
}
