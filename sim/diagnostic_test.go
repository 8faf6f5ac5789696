package sim_test

import (
	"strings"
	"testing"

	"laris/sim"
)

func TestRenderPointsAtThePlace(t *testing.T) {
	source := sim.NewSource("m.laris", "vars A:Int\n\té := \x1b[2J B\n")
	d := sim.Errorf(source.At(strings.Index(source.Text, "B")), "no B").Citing(source.At(5), "but A")
	const want = `m.laris:2:12: error: no B
     é := \x1b[2J B
                  ^
m.laris:1:6: note: but A
    vars A:Int
         ^
`
	if got := d.Render(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestRenderShowsOnlyPartOfALongLine(t *testing.T) {
	source := sim.NewSource("m", strings.Repeat("(", 1_000_000))
	if got := sim.Errorf(source.At(500_000), "deep").Render(); len(got) > 400 {
		t.Errorf("rendered %d bytes", len(got))
	}
}

func TestColumnsCountCharactersInALongLine(t *testing.T) {
	source := sim.NewSource("m", "first\n"+strings.Repeat("€", 10_000))
	for _, n := range []int{0, 1, 1365, 1366, 9999, 10_000} {
		if got := source.At(len("first\n") + n*len("€")).Column(); got != n+1 {
			t.Errorf("column %d, want %d", got, n+1)
		}
	}
}

func TestAFullListStillShowsAnError(t *testing.T) {
	var list sim.Diagnostics
	for range 2 * sim.MaxDiagnostics {
		list.Warningf(sim.Pos{}, "odd")
	}
	list.Errorf(sim.Pos{}, "wrong")
	if !list.HasErrors() || len(list) != sim.MaxDiagnostics+1 {
		t.Errorf("%d findings, errors: %v", len(list), list.HasErrors())
	}
}

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		"plain é":        "plain é",
		"a\tb\nc":        `a b\x0ac`,
		"\x1b]0;x\a":     `\x1b]0;x\x07`,
		"\u009b2J\u202e": `\x9b2J\u202e`,
		"\x9b":           "\ufffd",
	} {
		if got := sim.Printable(text); got != want {
			t.Errorf("Printable(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestEqualIgnoresSpelling(t *testing.T) {
	if !sim.Bool(true).Spelt("True").Equal(sim.Bool(true)) || sim.Int(1).Equal(sim.Bool(true)) || sim.Symbol("a").Equal(sim.Text("a")) {
		t.Error("values are equal by kind and content alone")
	}
}
