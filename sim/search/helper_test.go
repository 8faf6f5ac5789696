package search

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"laris/models"
	"laris/scenarios"
	"laris/sim"
	"laris/sim/laris"
	"laris/sim/scenario"
)

// A desk holds the files of a test.
type desk struct {
	testing.TB
	files fstest.MapFS
	model string
}

// newDesk returns a desk with a model, whose name tells its language.
func newDesk(tb testing.TB, name, text string) *desk {
	return &desk{tb, fstest.MapFS{name: {Data: []byte(text)}}, name}
}

func (d *desk) load(name string) (*scenario.Run, error) {
	reader := &sim.Reader{Bundled: map[string]fs.FS{"desk": d.files, "models": models.Files, "scenarios": scenarios.Files}}
	return scenario.Loader{Reader: reader, Languages: []sim.Language{laris.Language}}.Open(name)
}

// save puts a scenario on the desk, and returns its name.
func (d *desk) save(text string) string {
	d.files["test.scn"] = &fstest.MapFile{Data: []byte(text)}
	return "bundled:desk/test.scn"
}

func (d *desk) openFile(name string) *scenario.Run {
	d.Helper()
	run, err := d.load(name)
	if err == nil {
		err = run.Replay(d.Context(), scenario.ReplayOptions{})
	}
	if err != nil {
		d.Fatalf("%s", scenario.Diagnose(err).Render())
	}
	return run
}

func (d *desk) openText(text string) *scenario.Run {
	d.Helper()
	return d.openFile(d.save(text))
}

// open replays some lines on the desk's model.
func (d *desk) open(lines string) *scenario.Run {
	d.Helper()
	return d.openText("model " + d.model + "\n" + lines + "\n")
}

func (d *desk) problemOf(run *scenario.Run) *Problem {
	d.Helper()
	p, err := NewProblem(run, Question{})
	if err != nil {
		d.Fatal(err)
	}
	return p
}

func (d *desk) problem(lines string) *Problem {
	d.Helper()
	return d.problemOf(d.open(lines))
}

func (d *desk) explore(p *Problem, options Options) *Result {
	d.Helper()
	result, err := Explore(d.Context(), p, options)
	if err != nil {
		d.Fatal(err)
	}
	return result
}

func (d *desk) text(run *scenario.Run) string {
	d.Helper()
	var text strings.Builder
	if err := run.Write(d.Context(), &text, "test.scn"); err != nil {
		d.Fatal(err)
	}
	return text.String()
}

// judge returns the errors that "laris run" finds in a run.
func (d *desk) judge(run *scenario.Run) string {
	d.Helper()
	findings, err := run.Judge(d.Context())
	more, moreErr := Judge(d.Context(), run)
	if err != nil || moreErr != nil {
		d.Fatal(err, moreErr)
	}
	return slices.Concat(Check(run), findings, more).Error()
}

// replays writes the trace of a verdict as a scenario and reads it again. A
// counterexample must then fail for its property, and a way to a goal meet its
// expectation.
func (d *desk) replays(p *Problem, v Verdict) {
	d.Helper()
	run, err := p.Scenario(d.Context(), v)
	if err != nil {
		d.Fatal(err)
	}
	text := d.text(run)
	errs := d.judge(d.openText(text))
	if v.Goal && strings.Contains(errs, "expectation") || !v.Goal && !strings.Contains(errs, " "+v.Name+" ") || strings.Contains(errs, "this loop") {
		d.Fatalf("the trace for %s replays with the errors %q:\n%s", v.Name, errs, text)
	}
}

// answers returns "name=status" for each verdict, with the length of any trace.
func answers(verdicts []Verdict) string {
	var words []string
	for _, v := range verdicts {
		word := v.Name + "=" + v.Status.String()
		if t := v.Trace; t != nil && t.Loop == NoLoop {
			word += fmt.Sprintf("/%d", len(t.Steps))
		} else if t != nil {
			word += "/lasso"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

// everything returns all of some verdicts as text.
func everything(verdicts []Verdict) string {
	var b strings.Builder
	for _, v := range verdicts {
		fmt.Fprintln(&b, v.Name, v.Status, v.Cause, v.Seed, v.Trace)
	}
	return b.String()
}

func (r *Result) text() string {
	return fmt.Sprintln(r.States, r.Transitions, r.Depth, r.Reduced, r.Cut) + everything(r.Verdicts)
}
