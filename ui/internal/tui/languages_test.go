package tui_test

import (
	"path/filepath"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/laris"
	"laris/sim/rsl"
	"laris/sim/scenario"
	"laris/sim/sysml"
	"laris/ui/internal/bundle"
	"laris/ui/internal/tui"
	"laris/ui/internal/tui/tuitest"
)

func openBundled(t *testing.T, name string) *tuitest.Driver {
	t.Helper()
	return tuitest.Open(t, sim.BundledPrefix+name, laris.Language, efs.Language, rsl.Language, sysml.Language)
}

func TestRuleCycleIsSteppedByPhase(t *testing.T) {
	d := openBundled(t, "models/onboard.efs").Shows("[Verification]")
	d.Press("/", "phase", "enter", "enter").Shows("[UpdateINTERNAL]").Press("t").Shows("cycle 1", "[Verification]")
}

func TestIncomingVariableIsSetFromTheTree(t *testing.T) {
	d := openBundled(t, "models/onboard.efs").Press("O", "a").Enter("Incoming").Hides("Train.Speed")
	d.Press("i").Shows("do Driver.DeskOpen <- ").Press("T", "tab").Shows("False → True").Press("enter").Shows("* True")
}

func TestNarrowingToAModeFindsFields(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "d.efs", `<Dictionary><NameSpaces><NameSpace Name="N"><Structures><Structure Name="S">
		<StructureElement Name="Key" TypeName="Boolean" Mode="Incoming"/><StructureElement Name="Lamp" TypeName="Boolean" Mode="Outgoing"/>
		</Structure></Structures><Variables><Variable Name="Desk" Type="S"/></Variables></NameSpace></NameSpaces></Dictionary>`)
	d := tuitest.Open(t, "d.efs", efs.Language).Press("O", "a").Enter("Incoming").Shows("N.Desk.Key").Hides("Lamp")
	d.Press("i").Shows("do N.Desk.Key <- ")
}

func TestNarrowingToAModeFindsFieldsOfListItems(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "d.efs", `<Dictionary><NameSpaces><NameSpace Name="N"><Structures><Structure Name="S">
		<StructureElement Name="Key" TypeName="Boolean" Mode="Incoming"/><StructureElement Name="Lamp" TypeName="Boolean" Mode="Outgoing"/>
		</Structure></Structures><Collections><Collection Name="C" TypeName="S"/></Collections>
		<Variables><Variable Name="Desks" Type="C" DefaultValue="[S{}, S{}]"/></Variables></NameSpace></NameSpaces></Dictionary>`)
	tuitest.Open(t, "d.efs", efs.Language).Press("O", "a").Enter("Incoming").Shows("N.Desks[0].Key", "N.Desks[1].Key").Hides("Lamp")
}

func TestRuleTellsWhatKeepsItFromFiring(t *testing.T) {
	d := openBundled(t, "models/onboard.efs").Resize(160, 48).Press("R", "/", "report the brake", "enter").Shows("idle")
	d.Press("right", "down", "right").Shows("if TIU.EmergencyBrake  false")
}

func TestConflictIsShownAndItsOrderChosen(t *testing.T) {
	d := openBundled(t, "scenarios/onboard-conflict.scn").Press("g").Enter("conflict").Press("home", "down")
	d.Shows("! conflict on DMI.Message", "v picks another order").Golden("conflict")
	d.Press("v", "down", "enter", ":").Enter("DMI.Message").Shows("BrakeApplied")
}

func TestBreakpointOnARule(t *testing.T) {
	d := openBundled(t, "scenarios/onboard-conflict.scn").Press("R", "/", "report the brake", "enter", "b", "n")
	d.Shows("● break rule DMI.Report the brake")
}

const generic = `scheme lamps = class
  type Lamp
  value limit : Nat
  transition_system [Lamps]
    variable lit[l : Lamp] : Bool := false
    transition_rules ([=] l : Lamp :- [light] ~lit[l] /\ limit > 0 ==> lit'[l] = true)
  end
end
`

func TestGenericSpecificationAsksForWhatItLeavesOpen(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "lamps.rsl", generic)
	d := tuitest.Open(t, "lamps.rsl", rsl.Language).Shows("Lamp · a sort").Enter("red | green").Shows("limit")
	d.Enter("true").Shows("✗", "limit = true").Enter("limit").Enter("1").Shows("light(l = red)", "light(l = green)")
	d.Press("enter", "enter").Shows("deadlock").Press("ctrl+s", "enter").Shows("saved")
	tuitest.Open(t, "lamps.scn", rsl.Language).Shows("step 0 of 2").Press(":").Enter("settings").Enter("Lamp").Enter("a | b | c").Shows("light(l = c)")
	tuitest.Open(t, "lamps.scn", rsl.Language).Press(":").Enter("settings").Enter("limit").Enter("").Shows("give a value for limit")
}

func TestValuesThatBreakAConstraintAreKeptForMending(t *testing.T) {
	d := openBundled(t, "models/points.uml").Press("i").Enter("run Field with Current = 20")
	wantStep(t, d.Shows("│ run Field with Current = 20", "✗"), 0)
	d.Press("esc", "v").Shows("type it…", "… ")
}

func TestRandomKeysInEveryLanguage(t *testing.T) {
	for i, name := range []string{"scenarios/onboard-conflict.scn", "models/junction.rsl", "models/points.uml", "scenarios/station-onboard.scn"} {
		t.Run(filepath.Base(name), func(t *testing.T) { mash(t, openBundled(t, name), uint64(i), 200) })
	}
}

func TestLongChoicesShowWhereTheyDiffer(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "wide.rsl", `scheme wide = class
  type Side == a_rather_long_name | another_long_name
  transition_system [Wide]
    variable n : Int := 0
    transition_rules ([=] first : Side, second : Side, third : Side :- [move] true ==> n' = 1)
  end
end
`)
	tuitest.Open(t, "wide.rsl", rsl.Language).Shows("move(… third = another_long_name)")
}

func TestSubSequenceIsOpenedFromInside(t *testing.T) {
	t.Chdir(t.TempDir())
	d := openBundled(t, "models/onboard.efs").Shows("ctrl+t opens a sub-sequence").Hides("substep")
	d.Press("ctrl+t").Enter("Start and end of mission").Shows("substep").Press("enter", "ctrl+t").Shows("unsaved changes")
	d.Press("y").Enter("Start and end of mission").Press("enter", "ctrl+s", "enter")
	if text := read(t, "onboard.scn"); !strings.Contains(text, `given subsequence = "Start and end of mission"`) {
		t.Errorf("the saved run does not name its sub-sequence:\n%s", text)
	}
}

func TestEveryTabIsInViewAtEightyColumns(t *testing.T) {
	d := openBundled(t, "models/onboard.efs").Press("ctrl+t", "enter").Shows("[Overview]", "Comp.")
	d.Click("Comp.").Shows("Over.", "[Compare]")
}

func TestWholeStatementIsTypedAfterTheOpeningWord(t *testing.T) {
	d := openBundled(t, "models/onboard.efs").Press("i", "do Driver.DeskOpen <- True", "enter", "i", "tick", "enter")
	wantStep(t, d.Shows("cycle 1"), 2)
}

func TestSearchStatesItsBoundsAtEightyColumns(t *testing.T) {
	bounded := scenario.Loader{Reader: bundle.Reader, Languages: []sim.Language{sysml.Language}}
	bounded.Settings = []sim.Setting{{Name: "integers", Value: "0..1"}}
	d := tuitest.Start(t, tui.Options{Loader: bounded, Files: []string{sim.BundledPrefix + "models/points.uml"}})
	d.Press("f").Enter("1 = 2").Shows("there is no way from here", "within:", "Current in {0..1}")
}

func TestBrokenConstraintStopsARun(t *testing.T) {
	d := openBundled(t, "scenarios/points-flawed-under-train.scn").Press("F")
	broken := d.Session().Now.Depth
	wantStep(t, d.Press("t", "t", "<", "n").Shows("NoThrowUnderTrain is broken"), broken)
	wantStep(t, d.Press("r", "N").Shows("NoThrowUnderTrain is broken"), broken)
}
