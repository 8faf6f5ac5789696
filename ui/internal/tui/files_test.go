package tui_test

import (
	"os"
	"strings"
	"testing"

	"laris/sim/laris"
	"laris/ui/internal/tui"
	"laris/ui/internal/tui/tuitest"
)

func wantEnded(t *testing.T, d *tuitest.Driver, want bool) {
	t.Helper()
	if ended, _ := d.Ended(); ended != want {
		t.Fatalf("ended is %v:\n%s", ended, d.Screen())
	}
}

func TestQuittingAsksOnlyIfStepsAreUnsaved(t *testing.T) {
	d := inYard(t, "yard-open.scn").Press("enter", "enter", "q")
	wantEnded(t, d, true)

	d = tuitest.Open(t, "yard.laris", laris.Language).Press("t", "q").Shows("unsaved changes").Press("n")
	wantEnded(t, d, false)
	wantEnded(t, d.Press("q", "s", "enter"), true)
	if steps := replayed(t, "yard.scn"); steps != 1 {
		t.Errorf("%d steps were saved, want 1", steps)
	}
}

func TestSavingOverwritesOnlyWithConsent(t *testing.T) {
	d := settledYard(t)
	before := read(t, "yard-open.scn")
	d.Press("ctrl+s").Enter("yard-open").Shows("Overwrite?").Press("esc").Shows("unsaved")
	if read(t, "yard-open.scn") != before {
		t.Fatal("the file was overwritten")
	}
	d.Press("ctrl+s").Enter("yard-open.scn").Press("y").Hides("unsaved")
	if steps := replayed(t, "yard-open.scn"); steps != 2 {
		t.Errorf("%d steps were saved, want 2", steps)
	}
}

func TestBranchesMarksAndStopsAreReopened(t *testing.T) {
	d := settledYard(t).Press("t", "m").Enter("later").Press("u")
	send(d, "ARM()").Press("w").Enter("Gate.Count").Press("b").Enter("panic").Press("ctrl+s").Enter("all")
	d.Press("o").Enter("all.scn").Shows("step 0 of 3", "Gate.Count = 0", "Watches ●1").Press("g").Enter("later").Shows("slice 1")
}

func recording(t *testing.T, name string) *tuitest.Driver {
	t.Helper()
	return tuitest.Start(t, tui.Options{Loader: loader, Files: []string{"yard.laris"}, Record: name})
}

func TestRecordingFollowsEveryStep(t *testing.T) {
	t.Chdir(yardFolder(t))
	d := recording(t, "out.scn").Shows("● recording out.scn")
	for want := 1; want <= 3; want++ {
		if d.Press("enter"); replayed(t, "out.scn") != want {
			t.Fatalf("after step %d the file holds:\n%s", want, read(t, "out.scn"))
		}
	}
	if d.Press("u", "u"); !strings.HasSuffix(read(t, "out.scn"), "back 1\nback 1\n") {
		t.Fatalf("after two undos the file holds:\n%s", read(t, "out.scn"))
	}
	wantEnded(t, d.Press("w").Enter("Gate.Count").Press("W", "d", "q"), true)
	if _, err := d.Close(); err != nil || strings.Contains(read(t, "out.scn"), "watch") {
		t.Errorf("error %v, and the file holds:\n%s", err, read(t, "out.scn"))
	}
}

func TestRecordingOverwritesOnlyWithConsent(t *testing.T) {
	t.Chdir(yardFolder(t))
	write(t, "out.scn", "precious")
	recording(t, "out.scn").Shows("Overwrite?").Press("esc", "t").Hides("recording").Shows("unsaved")
	if read(t, "out.scn") != "precious" {
		t.Error("the file was overwritten")
	}
}

func TestFailedSaveLosesNothing(t *testing.T) {
	locked := t.TempDir()
	if err := os.Chmod(locked, 0o555); err != nil {
		t.Fatal(err)
	}
	if os.Geteuid() == 0 {
		locked = "/sys" // which refuses root too
	}
	d := settledYard(t)
	names := []string{locked + "/run.scn", "no/such/folder/run.scn"}
	if _, err := os.Stat("/dev/full"); err == nil && os.Symlink("/dev/full", "full.scn") == nil {
		names = append(names, "full.scn")
	}
	for _, name := range names {
		wantEnded(t, d.Press("q", "s").Enter(name).Shows("cannot write", "unsaved").Press("esc"), false)
		recording(t, name).Shows("Not recording", "cannot write").Press("n", "t").Shows("unsaved")
	}
}

func TestReloadStopsAtTheFirstStepThatDiffers(t *testing.T) {
	d := send(settledYard(t), "OPEN(true)").Press("s")
	replace(t, "yard.laris", "Count + 1", "Count + 2")
	d.Press("ctrl+r").Shows("stops after step 3", "Gate.Count := 1", "Gate.Count := 2").Press("s")
	wantStep(t, d, 3)

	replace(t, "yard.laris", "Count + 2", "Count + 1")
	wantStep(t, d.Press("ctrl+r").Hides("stops after"), 6)

	replace(t, "yard.laris", "Count + 1", "Count + 2")
	wantStep(t, d.Press("ctrl+r", "a").Shows("unsaved"), 6)
}

func TestReloadOfABrokenModelKeepsTheRun(t *testing.T) {
	d := settledYard(t)
	replace(t, "yard.laris", "Lit:= On", "Lid:= On")
	d.Press("ctrl+r").Shows("yard.laris:27:", "Lid").Press("esc", "t").Shows("the model on disk has errors", "step 3")
	replace(t, "yard.laris", "Lid:= On", "Lit:= On")
	d.Press("ctrl+r").Shows("step 3").Hides("has errors")
}

func TestBreakpointFollowsItsLineThroughAReload(t *testing.T) {
	d := settledYard(t).Press("S", "/").Enter("17").Press("b")
	replace(t, "yard.laris", "LSC gate", "% two more\n% lines\nLSC gate")
	d.Press("ctrl+r", "W").Shows("break line yard.laris:19")
}

func TestScenarioThatCannotGoOnOpensWhereItStops(t *testing.T) {
	t.Chdir(yardFolder(t))
	write(t, "bad.scn", "model yard.laris\nrun Gate\ndeliver Gate Lamp\ntick\n")
	d := tuitest.Open(t, "bad.scn", laris.Language).Shows("bad.scn:3", "possible here: run Lamp").Press("enter")
	wantStep(t, d, 1)
}

func TestPickerOpensAnExample(t *testing.T) {
	d := tuitest.Start(t, tui.Options{Loader: loader}).Shows("crossing.laris").Hides(".aadl", ".track")
	d.Press("/", "race.laris", "enter", "enter").Shows("laris  race.laris", "run Desk")
	d.Press("e").Shows("laris example")
}
