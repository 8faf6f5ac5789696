package find_test

import (
	"os"
	"path/filepath"
	"testing"

	"laris/sim/laris"
	"laris/ui/internal/tui/tuitest"
)

const lamp = `LSC lamp () =
  vars On:Bool; Count:Int; Out:Timeout
  initial skip
  mes log? LIGHT() = On:= true; >># Out 2 ! DARK()
  mes log? COUNT() = Count:= Count + 1
  mes ? DARK() = On:= false
  panic skip
System lamps =
  External components = {}
  External ports = {}
  L lamp()
`

func open(t *testing.T, lines string) *tuitest.Driver {
	folder := t.TempDir()
	for name, text := range map[string]string{"lamp.laris": lamp, "lamp.scn": "model lamp.laris\nsettle\n" + lines} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return tuitest.Open(t, filepath.Join(folder, "lamp.scn"), laris.Language).Resize(160, 48).Press(">")
}

const lightOnce = "offer send L log LIGHT() times 1\n"

func TestAWayIsAddedAsABranchAndUsesUpItsOffers(t *testing.T) {
	d := open(t, lightOnce+"offer tick\n")
	d.Press("f").Enter("L.On").Shows("found a way in 2 steps", "send L log LIGHT()")
	d.Press("f").Enter("L.On").Shows("that is true already")
	d.Press("f").Enter("not L.On").Shows("found a way in 3 steps")
	d.Press("f").Enter("L.On").Shows("there is no way from here under the offers")
}

func TestWithNoOffersOnlyTimePasses(t *testing.T) {
	d := open(t, "send L log LIGHT()\nrun L\n")
	d.Press("f").Enter("not L.On").Shows("found a way in 3 steps")
	d.Press("F").Shows("no violation from here with no input")
}

func TestASearchBeforeTheOffersSaysWhereTheyStart(t *testing.T) {
	d := open(t, lightOnce+"always [dark] not L.On\n").Press("<")
	d.Press("f").Enter("L.On").Shows("apply only from step 1 on")
	d.Press("F").Shows("apply only from step 1 on").Hides("no violation")
}

func TestAViolation(t *testing.T) {
	open(t, lightOnce+"reach L.Count = 0\nalways [dark] not L.On\n").Press("F").Shows("dark fails after 2 steps")
}

func TestALassoShowsItsLoop(t *testing.T) {
	open(t, lightOnce+"offer tick\nltl [lit] F L.On\n").Press("F").Shows("repeats its last 1 for ever", "↻")
}

func TestCoverageMarksTheSource(t *testing.T) {
	d := open(t, lightOnce+"offer tick\n")
	d.Press("%", "h").Shows("2 of 11 places reached", "✗")
	d.Press("%", "s").Shows("7 of 11 places reached", "✓")
	d.Press("%", "r").Shows("7 of 11 places reached")
	d.Press("%", "n").Hides("✓")
}
