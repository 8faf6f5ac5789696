package views_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/laris"
	"laris/sim/rsl"
	"laris/sim/sysml"
	"laris/ui/internal/canvas"
	"laris/ui/internal/tui/tuitest"
)

var languages = []sim.Language{laris.Language, efs.Language, rsl.Language, sysml.Language}

func bundled(t testing.TB, name string) *tuitest.Driver {
	return tuitest.Open(t, "bundled:scenarios/"+name+".scn", languages...)
}

// written opens the last of some files, given as names and texts.
func written(t testing.TB, files ...string) *tuitest.Driver {
	folder := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(folder, files[i]), []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return tuitest.Open(t, filepath.Join(folder, files[len(files)-2]), languages...)
}

func goTo(d *tuitest.Driver, step int) *tuitest.Driver { return d.Press("g").Enter(fmt.Sprint(step)) }

// line returns sections that each tell the next when a slice has begun.
func line(count int) string {
	var b strings.Builder
	b.WriteString(`LSC section(Back, Next:Component) = vars Occupied:Bool; Count:Int; Clock:Cycler
  initial @ Clock 1 ! SLICE()
  mes ? SLICE() = Next |> a ! PASS(Count)
  mes a? PASS(N:Int) = Occupied:= ~Occupied; Count:= Count + 1
  panic skip
System line = External components = {S0, End} External ports = {}
`)
	for i := 1; i <= count; i++ {
		next := fmt.Sprint("S", i+1)
		if i == count {
			next = "End"
		}
		fmt.Fprintf(&b, "  S%d section(S%d, %s)\n", i, i-1, next)
	}
	return b.String()
}

func TestTrackDiagram(t *testing.T) {
	d := goTo(bundled(t, "station-meet"), 138).Press("D").Golden("track-station")
	d.Click("T2").Shows("T2: section").Press("up").Shows("T1: section").Press("right").Shows("E1: signal, danger")
	d.Press("O").Shows("E1 · signal")

	goTo(bundled(t, "station-flawed-race"), 28).Press("D").Shows("┼▸◂", "A▸P1 RELEASE()", "P1▸A GRANT()")
	goTo(bundled(t, "crossing-train"), 40).Press("D").Golden("track-crossing")
	tuitest.Open(t, "testdata/junction.scn", languages...).Press(">", "D", "z").Golden("track-junction")
	tuitest.Open(t, "testdata/ladder.scn", languages...).Press(">", "D", "z").Golden("track-ladder")
}

func TestTrackDiagramWithoutHints(t *testing.T) {
	d := written(t, "line.laris", line(100), "line.scn", "model line.laris\nsettle\ntick\nrun S2\nrun S6\nrun S8\n")
	d.Press(">", "D").Golden("track-line").Hides("[S100]")
	d.Press("end").Shows("[S100]", "S100: section").Click("[S99]").Shows("S99: section")
	goTo(bundled(t, "crossing-train"), 22).Press("D", "a").Golden("track-links")
}

func TestDriebergenHasARowForEachTrack(t *testing.T) {
	corpus := os.Getenv("LARIS_CORPUS")
	if corpus == "" {
		t.Skip("LARIS_CORPUS is not set")
	}
	d := tuitest.Open(t, filepath.Join(corpus, "laris", "driebergen.laris"), languages...).Press("D")
	screen := strings.NewReplacer("─", "", "┆", "").Replace(d.Screen())
	for _, row := range []string{"(T102B)[Am46300Ea][T102A][Am46300Wa](S102)", "(S100)[Am46300Ec][T104A][Am46300Wc](S104)", " [Wd46300]\n"} {
		if !strings.Contains(screen, row) {
			t.Errorf("no row %q:\n%s", row, d.Screen())
		}
	}
}

func TestFaultyHintsAreShownAndTheLinksDrawn(t *testing.T) {
	d := written(t, "m.track", "track S1 S2\ndraw section as section: occupied if Ocupied\n", "m.laris", line(2))
	d.Resize(200, 40).Press("D").Shows("1 fault in the drawing hints", "(S0)").Press("d").Shows("m.track:2:38")
}

func TestSequenceChart(t *testing.T) {
	d := goTo(bundled(t, "station-flawed-race"), 33).Press("C").Golden("sequence")
	d.Press("up", "up", "enter").Shows("step 31 of")
	d.Press("c").Enter("A").Shows("only A", "RELEASE to P1", "GRANT from P1").Hides("W1")
	d.Press("d").Shows("takes CANCEL", "Route := idle")
	bundled(t, "station-cancel").Press(">", "C", "z").Shows("╌ slice 3 ╌", "Hold expires: ELAPSED")
}

func TestSequenceChartShowsOvertaking(t *testing.T) {
	const model = `LSC post(Relay, Target:Component) = vars initial skip
  mes log? GO() = Target |> a ! SLOW(); Relay |> a ! PASS()
  mes a? PASS() = Target |> a ! FAST()
  mes a? FAST() = skip
  panic skip
System s = External components = {} External ports = {}
  First post(Second, Third) Second post(First, Third) Third post(Second, Second)
`
	const steps = "settle\nsend First log GO()\nrun First\ndeliver First Second\nrun Second\ndeliver Second Third\nsettle\n"
	d := written(t, "post.laris", model, "post.scn", "model post.laris\n"+steps)
	d.Press(">", "C").Shows("FAST overtakes First's", "no flow for a SLOW()").Golden("sequence-overtaking")
}

func TestSequenceChartScrollsThroughALongRun(t *testing.T) {
	d := written(t, "line.laris", line(3), "line.scn", "model line.laris\nsettle\n"+strings.Repeat("tick\nsettle\n", 150))
	d.Press(">", "C").Shows("slice 150")
	for range 140 {
		d.Press("pgup")
	}
	d.Shows("slice 1 ").Press("end").Shows("slice 150").Press("home").Shows("slice 1 ")
}

func TestTimingDiagram(t *testing.T) {
	d := bundled(t, "station-meet").Press(">", "X")
	for _, path := range []string{"B.Aspect", "P2.Position", "P2.Motor", "P2.Occupied", "Up.Head"} {
		d.Press("c").Enter(path)
	}
	d.Golden("timing").Press("home", "right").Shows("at the end of slice 1", "P2.Position moving")
	d.Press("enter").Shows("slice 1 · step").Press("space").Hides("B.Aspect")

	// A value that changes and changes back within a slice must not look steady.
	d = goTo(bundled(t, "station-cancel"), 39).Press("X", "c").Enter("A.Aspect").Shows("◆danger")
	d.Press("d", "-", "-").Shows("╳p╳danger")
}

func TestTimingDiagramFollowsUndoInALongSlice(t *testing.T) {
	const model = `LSC counter() = vars N:Int; Late:Bool
  initial ! COUNT()
  mes ? COUNT() = N:= N + 1; Late:= N > 2498; if N < 2500 then ! COUNT()
  panic skip
System s = External components = {} External ports = {} C counter()
`
	d := written(t, "c.laris", model, "c.scn", "model c.laris\nsettle\n").Press(">", "X").Shows("◆2500", "╱▔")
	d.Press("u", "u").Shows("◆2498").Hides("╱▔")
	goTo(d, 2).Shows("╳1─")
}

func TestBlockDiagram(t *testing.T) {
	d := bundled(t, "points-throw").Press(">", "D").Golden("blocks")
	d.Click("Control").Press("enter").Shows("inside Control").Golden("blocks-inside")
	d.Press("a").Shows("inside Points")
	d.Press("C", "z").Shows("Indication = reverse", "▸│").Hides("Write_")
}

func TestPlotFollowsTheState(t *testing.T) {
	d := bundled(t, "onboard-red-signal").Press(">", "L", "c").Enter("BrakingCurve").Golden("plot")
	d.Shows("80 at 0").Press("end").Shows("0 at 4")
	goTo(d, 20).Press("a", "end").Hides("0 at 4")
}

func TestModelsWithoutTelegramsOrTime(t *testing.T) {
	d := bundled(t, "junction_flawed-collision").Press(">", "C").Shows("■ advance(r = to_branch, to = 1)", "occupied[d2] := true")
	d.Press("X").Shows("after step 8", "╳in_use")
	bundled(t, "onboard-red-signal").Press(">", "C", "z").Shows("■ Move.Moving", "Speed := 64.8").Hides("Show the supervision")
}

func TestEveryGlyphOfTheViewsHasAnASCIIForm(t *testing.T) {
	sources, _ := filepath.Glob("*/*.go")
	for _, name := range sources {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range string(text) {
			c := canvas.New(1, 1)
			if c.Set(0, 0, r, canvas.Plain); r > unicode.MaxASCII && (canvas.Theme{ASCII: true}).Render(c)[0] == "?" {
				t.Errorf("%s: %q has none", name, r)
			}
		}
	}
}

// The driver fails the test if a pane panics.
func TestAnyKeysAtAnySize(t *testing.T) {
	keys := strings.Fields("up down left right pgup pgdown home end enter space a d + - u r t s x z < > D C X L =")
	for seed, name := range []string{"station-through", "crossing-panic", "points-throw", "onboard-overspeed", "junction-crossing"} {
		d, rng := bundled(t, name), rand.New(rand.NewPCG(uint64(seed), 0))
		for range 250 {
			if d.Press(keys[rng.IntN(len(keys))], "esc"); rng.IntN(10) == 0 {
				d.Resize(20+rng.IntN(150), 6+rng.IntN(44))
			}
			if d.Screen() == "" {
				t.Fatal("the screen is empty")
			}
		}
	}
}

// BenchmarkFrame draws each view at 160x48, with 1,000 components, a million
// steps of history and 999 telegrams in flight: when nothing has changed, after
// a motion, and after a step back or forth, with all that the view reads for it.
func BenchmarkFrame(b *testing.B) {
	const count = 1000
	script, hints := "model line.laris\nsettle\n"+strings.Repeat("tick\nsettle\n", 334)+"tick\n", "track"
	for i := 1; i <= count; i++ {
		script, hints = script+fmt.Sprintf("run S%d\n", i), hints+fmt.Sprint(" S", i)
	}
	d := written(b, "line.laris", line(count), "line.track", hints+"\ndraw section as section: occupied if Occupied", "line.scn", script)
	d.Resize(160, 48).Press(">").Shows("step 1,003,")
	for _, view := range [][]string{{"track", "D"}, {"links", "a"}, {"sequence", "C"}, {"timing", "X"}} {
		d.Press(view[1])
		for _, action := range [][]string{{"still"}, {"move", "up", "down"}, {"step", "u", "r"}} {
			b.Run(view[0]+"/"+action[0], func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					if keys := action[1:]; len(keys) > 0 {
						d.Press(keys[i%2])
					} else {
						d.Resize(160, 48)
					}
					d.View()
				}
			})
		}
	}
}
