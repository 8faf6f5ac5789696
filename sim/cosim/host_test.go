package cosim_test

import (
	"io/fs"
	"strings"
	"testing"

	"laris/models"
	"laris/sim"
	"laris/sim/cosim"
	"laris/sim/efs"
	"laris/sim/sysml"
)

const driveWiring = `Drive.Move => Logic: do Supply.Move <- Supply.OrderEnum.$value
Drive.Current => Logic: do Supply.Current <- $value
Logic.Supply.Motor => Drive.Motor`

const throwOrder = "cycle with Field.Order = toReverse, Field.TrackClear = TRUE, Guard.Move = toReverse"

// hostedDrive joins the bundled points and drive, after replacing pairs of texts
// in both models and the wiring.
func hostedDrive(t *testing.T, edits ...string) (sim.Model, sim.Diagnostics) {
	t.Helper()
	edit := strings.NewReplacer(edits...)
	load := func(language sim.Language, name string) sim.Model {
		text, err := fs.ReadFile(models.Files, name)
		if err != nil {
			t.Fatal(err)
		}
		m, findings := language.Load(sim.Request{Sources: []*sim.Source{sim.NewSource(name, edit.Replace(string(text)))}})
		if m == nil {
			t.Fatal(findings.Render())
		}
		return m
	}
	var wiring []cosim.Line
	for text := range strings.SplitSeq(edit.Replace(driveWiring), "\n") {
		line := cosim.Line{Keyword: "wire", Text: text, Pos: sim.NewSource("s.scn", text).At(0)}
		if rest, ok := strings.CutPrefix(text, "cycles "); ok {
			line.Keyword, line.Text = "cycles", rest
		}
		if text != "" {
			wiring = append(wiring, line)
		}
	}
	return cosim.Join(load(sysml.Language, "points.uml"), []cosim.Partner{{Name: "Logic", Model: load(efs.Language, "drive.efs")}}, wiring)
}

// driveAfter takes steps, and returns the violations and then the values at some paths.
func driveAfter(t *testing.T, m sim.Model, steps string, paths ...string) string {
	t.Helper()
	s, trace := m.Initial(), &sim.Trace{Skip: ^sim.KindsOf(sim.Violation)}
	for line := range strings.SplitSeq(steps, "; ") {
		c, err := m.Parse(line)
		if err == nil {
			s, err = m.Step(t.Context(), s, c, trace)
		}
		if err != nil {
			return err.Error()
		}
	}
	var shown []string
	for _, e := range trace.Events {
		shown = append(shown, e.String())
	}
	for _, path := range paths {
		ref, _ := m.Lookup(path)
		shown = append(shown, ref.Read(s).String())
	}
	return strings.Join(shown, " ")
}

func TestAGuestIsTheBehaviourOfItsLeaf(t *testing.T) {
	for _, c := range []struct {
		edits       []string
		steps, want string
	}{
		{nil, throwOrder, "driveReverse 1"},
		{nil, throwOrder + "; tick; tick; tick", "off 3"},
		{nil, throwOrder + "; run Field with Current = 9; run Detector; run Guard; run Drive; tick", "off 1"},
		{nil, throwOrder + "; Logic: do Supply.Running <- 3; tick", "off 3"},
		{nil, "cycle with Drive.Motor = off", "Drive takes its values from the model that is wired to it"},
		{[]string{"=> Drive.Motor", "=> Drive.Motor\ncycles Logic 2"}, throwOrder, "driveReverse 2"},
		{[]string{"Drive.Move => Logic: do Supply.Move <- Supply.OrderEnum.$value", "Drive.Move = toNormal => Logic: do Supply.Move <- Supply.OrderEnum.toNormal"}, throwOrder, "off 0"},
		{
			[]string{`MaxValue="12"`, `MaxValue="5"`}, throwOrder + ", Field.Current = 6",
			"feasible is broken: the model wired to Drive cannot go on: 6 is outside Supply.Amperes, which goes from 0 to 5 off 0",
		},
		{
			[]string{"Current > 8 OR", "Current > 9 OR"}, throwOrder + ", Field.Current = 9",
			"Drive.Overload is broken: Current > 8 => Motor = off is false with Current = 9, Motor = driveReverse driveReverse 1",
		},
	} {
		m, findings := hostedDrive(t, c.edits...)
		if len(findings) > 0 {
			t.Fatal(findings.Render())
		}
		if got := driveAfter(t, m, c.steps, "Machine.Motor", "Logic.Supply.Running"); got != c.want {
			t.Errorf("%s\ngot  %s\nwant %s", c.steps, got, c.want)
		}
	}
}

func TestAGuestsStateIsPartOfTheKey(t *testing.T) {
	m, _ := hostedDrive(t)
	s, keys := m.Initial(), map[string]bool{}
	for range 3 {
		c, _ := m.Parse(throwOrder)
		s, _ = m.Step(t.Context(), s, c, nil)
		keys[string(m.AppendKey(nil, s))] = true
	}
	if len(keys) != 3 {
		t.Errorf("three values of the counter give %d keys", len(keys))
	}
}

func TestTheWiringOfALeafIsChecked(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"Logic.Supply.Motor =>", "Logic.Supply.Tripped =>", "error: Logic.Supply.Tripped cannot be wired to Drive.Motor: the one is of type Boolean, and the other of type E_Motor"},
		{"Logic.Supply.Motor =>", "Logic.Supply.Move =>", "E_Motor has no literal noOrder"},
		{"Logic.Supply.Motor =>", "Logic.Supply.Moter =>", "did you mean Supply.Motor?"},
		{"Logic.Supply.Motor => Drive.Motor", "", "error: Logic must set every output of Drive"},
		{"Drive.Current => Logic: do Supply.Current <- $value", "", "warning: no wire gives Drive.Current to Logic"},
		{"=> Drive.Motor", "=> Drive.Move", "Drive.Move is an input"},
		{"=> Drive.Motor", "=> Drive.Motor\nLogic.Supply.Motor => Drive.Motor", "has a wire to it already"},
		{"=> Drive.Motor", "=> Guard.Move", "Logic is the behaviour of Drive already"},
		{"Drive.Move =>", "Control.Order =>", "Control has parts"},
		{"Drive.Move =>", "Drive.Motor =>", "Drive.Motor is an output"},
		{"Drive.Move =>", "Drive.Move = sideways =>", "so it is never = sideways"},
		{"Drive.Current =>", "Drive.Curent =>", "did you mean Drive.Current?"},
		{"Supply.Current <- $value", "Supply.Tripped <- $value", "this wire cannot carry"},
		{"Supply.OrderEnum.$value", "Supply.MotorEnum.$value", "this wire cannot carry"},
		{driveWiring, "", "no wire makes Logic the behaviour of a leaf"},
	} {
		m, findings := hostedDrive(t, c.old, c.new)
		if got := findings.Render(); !strings.Contains(got, c.want) || (m != nil) != strings.HasPrefix(c.want, "warning") {
			t.Errorf("for %s\ngot  %swant %s", c.new, got, c.want)
		}
	}
}
