package scenario_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"pgregory.net/rapid"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/internal/simtest"
	"laris/sim/laris"
	"laris/sim/scenario"
)

const sampleFolder = "../../testdata/formats/1"

// A desk is a folder in memory, with the model yard.laris in it.
type desk struct {
	testing.TB
	files fstest.MapFS
}

func newDesk(tb testing.TB) desk {
	model, err := os.ReadFile(filepath.Join(sampleFolder, "yard.laris"))
	if err != nil {
		tb.Fatal(err)
	}
	return desk{tb, fstest.MapFS{"yard.laris": {Data: model}}}
}

const scriptName = sim.BundledPrefix + "desk/run.scn"

func (d desk) open(text string) (*scenario.Run, error) {
	d.files["run.scn"] = &fstest.MapFile{Data: []byte(text)}
	reader := &sim.Reader{Bundled: map[string]fs.FS{"desk": d.files}}
	return scenario.Loader{Reader: reader, Languages: []sim.Language{laris.Language}}.Open(scriptName)
}

func (d desk) replay(text string) *scenario.Run {
	d.Helper()
	run, err := d.open(text)
	if err == nil {
		err = run.Replay(d.Context(), scenario.ReplayOptions{})
	}
	if err != nil {
		d.Fatalf("%v in\n%s", err, text)
	}
	return run
}

func (d desk) written(run *scenario.Run) string {
	d.Helper()
	var text strings.Builder
	if err := run.Write(d.Context(), &text, scriptName); err != nil {
		d.Fatal(err)
	}
	return text.String()
}

func (d desk) edit(old, replacement string) {
	d.files["yard.laris"].Data = bytes.Replace(d.files["yard.laris"].Data, []byte(old), []byte(replacement), 1)
}

func keyAtCursor(run *scenario.Run) string {
	state := run.History.State(run.History.Here())
	return fmt.Sprintf("%d %x", state.Time(), run.Model().AppendKey(nil, state))
}

// wander does one random thing that a person can do to a run.
func (d desk) wander(run *scenario.Run, rng *rand.Rand) {
	tree := run.History
	switch roll := rng.IntN(30); roll {
	case 0:
		tree.Goto(history.Point(rng.IntN(tree.Len())))
	case 1, 2:
		tree.Undo()
	case 3:
		_ = tree.SetGrain([]string{"flow", "statement"}[rng.IntN(2)])
	case 4:
		tree.SetMark(fmt.Sprint("mark ", rng.IntN(3)), tree.Here())
	case 5:
		run.Clauses = append(run.Clauses, scenario.Clause{Keyword: "#", Text: fmt.Sprint(len(run.Clauses)), At: tree.Here()})
	default:
		choices, _ := run.Model().Choices(d.Context(), tree.State(tree.Here()), nil)
		input, _ := run.Model().Parse([]string{"send G inf TRAIN(north,-3)", "send H inf TRAIN(south,1)", "panic H"}[roll%3])
		choices = append(choices, input)
		if _, err := tree.Take(d.Context(), choices[rng.IntN(len(choices))], nil); err != nil {
			d.Fatal(err)
		}
	}
}

func TestARecordingOfAnyRunReplaysToTheSameState(t *testing.T) {
	simtest.Seeded(t)
	rapid.Check(t, func(rt *rapid.T) {
		d, rng := newDesk(t), rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))
		run := d.replay("model yard.laris\n")
		var appended strings.Builder
		recorder, err := run.Record(t.Context(), &appended, scriptName)
		for range rapid.IntRange(0, 150).Draw(rt, "moves") {
			d.wander(run, rng)
			err = errors.Join(err, recorder.Sync(t.Context()))
		}
		if err = errors.Join(err, recorder.Finish(t.Context())); err != nil {
			rt.Fatal(err)
		}
		saved := d.written(run)
		for _, text := range []string{saved, appended.String()} {
			again := d.replay(text)
			if keyAtCursor(again) != keyAtCursor(run) || again.History.Len() != run.History.Len() ||
				len(again.Clauses) != len(run.Clauses) || len(again.History.Marks()) != len(run.History.Marks()) {
				rt.Fatalf("this does not replay to the same run:\n%s", text)
			}
		}
		if again := d.written(d.replay(saved)); again != saved {
			rt.Fatalf("saving again turns\n%s\ninto\n%s", saved, again)
		}
	})
}

func TestARecordingCutAnywhereReplaysItsWholeSteps(t *testing.T) {
	d := newDesk(t)
	text := d.written(d.replay("model yard.laris\nsettle\nsend G inf TRAIN(north,4)\nsettle\nback 2\ntick\nsettle\n"))
	for cut := strings.Index(text, "grain"); cut < len(text); cut++ {
		kept := text[:cut]
		run := d.replay(kept)
		if whole := strings.Count(kept, "\n  > "); run.History.Len()-1 < whole {
			t.Fatalf("%d of %d steps replay from\n%s", run.History.Len()-1, whole, kept)
		}
		lastLine := strings.TrimSpace(kept[strings.LastIndexByte(kept, '\n')+1:])
		if lastLine != "" && text[cut] != '\n' && len(run.Warnings) == 0 {
			t.Fatalf("no warning for a recording that ends in %q", lastLine)
		}
	}
}

func TestAHandWrittenLastLineIsNeverTakenForCutShort(t *testing.T) {
	for _, text := range []string{"model yard.laris\nrun X", "format 1\nmodel yard.laris\nsettle\nrun G", "format 1\nmodel yard.laris\ndeliver G H"} {
		d := newDesk(t)
		if run, err := d.open(text); err != nil || run.Replay(t.Context(), scenario.ReplayOptions{}) == nil {
			t.Errorf("%q replays (%v)", text, err)
		}
	}
}

func TestReloadStopsAtTheFirstDifferenceAndLosesNothing(t *testing.T) {
	d := newDesk(t)
	run := d.replay(`model yard.laris
settle
mark started
send H inf TRAIN(north,1)
settle
mark other
back to started
tick
back 1
send G inf TRAIN(north,4)
settle
expect G.Open
`)
	original := d.written(run)

	d.edit("Open:= true", "Open:= false")
	edited, err := run.Reload(t.Context(), scenario.ReplayOptions{})
	failure, ok := errors.AsType[*scenario.LineError](err)
	if !ok || !failure.Differs || !strings.Contains(failure.Finding.Render(), "recorded: G.Open := true; but now: G.Open := false") {
		t.Fatalf("got %v", err)
	}
	if here := edited.History.Step(edited.History.Here()); here.Choice.String() != "send G inf TRAIN(north,4)" || len(edited.Stalls) != 2 {
		t.Errorf("stopped after %s with %d stalls", here.Choice, len(edited.Stalls))
	}
	if saved := d.written(edited); !strings.Contains(saved, "# expect G.Open") || d.replay(saved).History.Len() != edited.History.Len() {
		t.Errorf("saved as\n%s", saved)
	}

	d.edit("Open:= false", "Open:= 1")
	if broken, err := edited.Reload(t.Context(), scenario.ReplayOptions{}); broken != nil || err == nil {
		t.Fatalf("a broken model reloads: %v", err)
	}

	d.edit("Open:= 1", "Open:= true")
	restored, err := edited.Reload(t.Context(), scenario.ReplayOptions{})
	if err != nil || d.written(restored) != original {
		t.Errorf("got %v and\n%s\nwant\n%s", err, d.written(restored), original)
	}
}

func TestBadLinesAreNamed(t *testing.T) {
	for line, want := range map[string]string{
		"format 2":                            "3:8: this scenario is in format 2",
		"model other.laris":                   "3:1: a model line must come before the first step",
		"> nothing":                           "settle stands alone",
		"setle":                               "did you mean settle?",
		"tick -1":                             "3:6: expected a whole number of ticks",
		"tick 99999999999999999999":           "more than the limit",
		"grain fine":                          `no grain "fine"`,
		"back 9":                              "steps that lead here is 2",
		"back to nowhere":                     "no earlier line marks",
		"offer run G":                         "the system's own move",
		"offer tick times many":               "3:18: expected a number",
		"send G inf TRAIN(east,1)":            "east",
		"expect no output G -> Lgo":           "no external component Lgo",
		"expect no output G -> G":             "G is inside the model",
		"expect no output Log -> *":           "Log is no component inside the model",
		"expect no output G -> Log G":         "no port G",
		"expect no output G -> Log log *(1)":  "only a telegram with a name",
		"expect no output * -> * * TOLD(G,)":  "is not a value of type",
		"expect output TOLD(G,1)":             "3:15: expected FROM -> TO",
		"expect [told] output G -> Log":       "there was none",
		"expect true # always":                "needs a line of its own",
		"expect no output * -> * * TOLD(G)":   "TOLD carries 2 values, not 1",
		"expect no output * -> * * FAILED(J)": "J is not a value of type Component",
		"expect output G -> Log":              "there was none",
	} {
		d := newDesk(t)
		run, err := d.open("model yard.laris\nsettle\n" + line + "\n")
		if err == nil {
			err = run.Replay(t.Context(), scenario.ReplayOptions{})
			judged, _ := run.Judge(t.Context())
			err = errors.Join(err, run.Check(), judged)
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}

// TestEveryFormatStillOpens replays the samples of all released formats, whole.
func TestEveryFormatStillOpens(t *testing.T) {
	loader := scenario.Loader{Languages: []sim.Language{laris.Language}}
	for version := 1; version <= scenario.Format; version++ {
		name := fmt.Sprintf("../../testdata/formats/%d/yard.scn", version)
		run, err := loader.Open(name)
		if err == nil {
			err = run.Replay(t.Context(), scenario.ReplayOptions{})
		}
		if err != nil {
			t.Fatal(err)
		}
		findings, err := run.Judge(t.Context())
		if err != nil || len(findings) > 0 || len(run.History.Leaves()) != 3 || len(run.History.Marks()) != 1 {
			t.Errorf("%s: %v %v, %d branches", name, err, findings, len(run.History.Leaves()))
		}
	}
}

func FuzzScenario(f *testing.F) {
	sample, err := os.ReadFile(filepath.Join(sampleFolder, "yard.scn"))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(sample))
	f.Add("model yard.laris\nsettle\nmark m\ntick 2\nback to m\nexpect no output G -> * * TOLD(*,1)\noffer panic G times 1 when idle")
	f.Fuzz(func(t *testing.T, text string) {
		d := newDesk(t)
		run, err := d.open(text)
		if err != nil {
			scenario.Diagnose(err).Render()
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		run.Check().Render()
		scenario.Diagnose(run.Replay(ctx, scenario.ReplayOptions{KeepGoing: true})).Render()
		if findings, _ := run.Judge(ctx); ctx.Err() == nil {
			findings.Render()
			if again := d.replay(d.written(run)); keyAtCursor(again) != keyAtCursor(run) {
				t.Errorf("the saved run ends elsewhere")
			}
		}
	})
}

// BenchmarkReplay reads and replays recordings of growing length.
func BenchmarkReplay(b *testing.B) {
	for _, rounds := range []int{1000, 10_000} {
		d := newDesk(b)
		text := d.written(d.replay("model yard.laris\n" + strings.Repeat("send G inf TRAIN(north,4)\nsettle\ntick\nsettle\n", rounds)))
		b.Run(fmt.Sprint(rounds), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				d.replay(text)
			}
		})
	}
}
