package trackplan_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/laris"
	"laris/sim/trackplan"
)

const yard = `Lamp = {red, green}
LSC unit(Next:Component) = vars On, Off:Bool; Shows:Lamp; N:Int; Where:Component
  initial skip panic skip
System yard = External components = {Out} External ports = {}
  A unit(B) B unit(C) C unit(Out) P unit(A) Q unit(A)
`

func read(tb testing.TB, hints string) (*trackplan.Plan, sim.Model, sim.Diagnostics) {
	text := yard + "%@" + strings.ReplaceAll(hints, "\n", "\n%@") + "\n"
	model, _ := laris.Language.Load(sim.Request{Sources: []*sim.Source{sim.NewSource(sim.BundledPrefix+"yard.laris", text)}})
	if model == nil {
		tb.Skip("the hints have broken the model")
	}
	plan, findings := trackplan.Read(model, nil)
	return plan, model, findings
}

const point = "\ndraw P as point: normal if On, reverse if Off"

var faults = []struct{ hints, want string }{
	{"trak A", `1:1: expected "track" or "draw", found "trak"`},
	{"track", "1:6: expected a component, found the end of the line"},
	{"track A Outt", "1:9: the system has no component Outt"},
	{"track A B A", "1:11: A already has its place"},
	{"track A> B", "1:7: only a signal has a direction"},
	{"track A → B", "1:9: "},
	{"track A\ndraw A as signal: proceed if On", "1:7: a signal needs the direction"},
	{"track A\ndraw A as train: at Where", "1:7: A is a train"},
	{"track B\ndraw A as train: at N", "2:21: N is of type Int, but a train is at a Component"},
	{"track A P B" + point, "1:9: the point P needs a second track"},
	{"track A P B\ntrack C P Q" + point, "1:9: one of the two tracks of the point P must start or end with it"},
	{"track A P Q B\ntrack Q C P" + point + "\ndraw Q as point: normal if On, reverse if Off", "1:9: the tracks disagree"},
	{"draw A as section: occupied if On", "1:1: there is no track line"},
	{"track A\ndraw unti as section: occupied if On", "2:6: the system binds no component or LSC unti"},
	{"track A\ndraw Out as section: occupied if On", "2:6: the system binds no component or LSC Out"},
	{"track A\ndraw A as bridge: x", `2:11: expected section, point, signal, crossing or train, found "bridge"`},
	{"track A\ndraw A as section: locked if On", `2:11: A also needs "occupied if ..."`},
	{"track A\ndraw A as section: proceed if On", "2:20: expected one of occupied, locked, failed"},
	{"track A\ndraw A as section: occupied if Onn", "2:32: A has no variable Onn"},
	{"track A\ndraw A as section: occupied if red", "2:32: A has no variable red"},
	{"track A\ndraw A as section: occupied if Shows", "2:32: Shows is of type Lamp: compare it"},
	{"track A\ndraw A as section: occupied if Shows = gren", "2:40: gren is not a value of type Lamp"},
	{"track A\ndraw A as section: occupied if On = 1", "2:37: 1 is not a value of type Bool"},
	{"track A\ndraw A as section: occupied if On and Off or On", `2:43: one condition cannot have both`},
	{"track A\ndraw A as section: occupied if On Off", `2:35: expected ",", found "Off"`},
	{"track A\ndraw unit as section: occupied if On\ndraw A as signal: proceed if On", "3:11: A already has another shape"},
}

func TestFaultsAreWarningsWithTheirPlace(t *testing.T) {
	for _, c := range faults {
		plan, _, findings := read(t, c.hints)
		if plan != nil || len(findings) != 1 || findings.HasErrors() {
			t.Errorf("%q: want one warning and no plan, got:\n%s", c.hints, findings.Render())
			continue
		}
		d := findings[0]
		got := fmt.Sprintf("%d:%d: %s", d.Pos.Line()-strings.Count(yard, "\n"), d.Pos.Column()-2, strings.TrimPrefix(d.Message, "drawing hint: "))
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%q:\n got %s\nwant %s", c.hints, got, c.want)
		}
	}
}

func TestConditions(t *testing.T) {
	for condition, want := range map[string]bool{
		"On": false, "not On": true, "On = false": true, "Shows == red": true, "Shows /= red": false, "N = 0": true, "N /= -1": true,
		"not On and not B.Off": true, "not On and B.Off": false, "On or Off or N = 0": true, "On or Off": false, "Next = B % a remark": true,
	} {
		plan, model, findings := read(t, "track A\ndraw A as section: occupied if "+condition)
		if plan == nil {
			t.Errorf("%s:\n%s", condition, findings.Render())
		} else if got := plan.Tracks[0][0].Shows(trackplan.Occupied, model.Initial()); got != want {
			t.Errorf("%s is %t", condition, got)
		}
	}
}

func TestAPointsThroughTrackComesFirst(t *testing.T) {
	plan, _, findings := read(t, "track C P\ntrack A P B"+point)
	if plan == nil {
		t.Fatal(findings.Render())
	}
	if p := plan.Tracks[0][1]; fmt.Sprint(p.Rows) != "[1 0]" || !p.Leftward {
		t.Errorf("rows %v, leftward %t", p.Rows, p.Leftward)
	}
}

func TestHintsBesideTheModel(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{"Yard.LARIS": yard, "yard.track": "\ufeff% a remark\r\ntrack\u00a0A B\r\n\r\n\ttrack D"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	findings := trackplan.Check(laris.Language, simtest.Request(t, filepath.Join(folder, "Yard.LARIS")))
	if len(findings) != 1 || !strings.HasSuffix(findings[0].Pos.String(), "yard.track:4:8") {
		t.Errorf("want one finding, about D:\n%s", findings.Render())
	}
}

func FuzzHints(f *testing.F) {
	for _, c := range faults {
		f.Add(c.hints)
	}
	f.Add("track Out A> P <B\ntrack P C" + point + "\ndraw A as signal: proceed if Shows = green\ndraw B as signal: proceed if On")
	f.Fuzz(func(t *testing.T, hints string) {
		plan, model, findings := read(t, strings.ToValidUTF8(hints, "?"))
		if findings.Render(); plan == nil {
			return
		}
		for _, figure := range plan.Figures {
			figure.Shows(trackplan.Occupied, model.Initial())
			if figure.Shape == trackplan.Point && len(figure.Rows)%2 != 0 {
				t.Errorf("the point %s is on the tracks %v", figure.Name, figure.Rows)
			}
		}
	})
}
