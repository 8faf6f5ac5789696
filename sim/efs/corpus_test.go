package efs_test

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/internal/simtest"
)

func subset026(tb testing.TB, more ...string) sim.Request {
	tb.Helper()
	folder := simtest.Corpus(tb, "efs", "2016")
	names := []string{filepath.Join(folder, "subset-026.efs")}
	for _, name := range more {
		names = append(names, filepath.Join(folder, name))
	}
	return simtest.Request(tb, names...)
}

// runAll returns "verdict\tcycles" for each "frame\tsub-sequence".
func runAll(tb testing.TB, request sim.Request) map[string]string {
	tb.Helper()
	suite, tests := loadSuite(tb, request)
	results := make([]efs.Result, len(tests))
	var group sync.WaitGroup
	const workers = 2
	for first := range workers {
		group.Go(func() {
			for i := first; i < len(tests); i += workers {
				results[i] = suite.Run(context.Background(), tests[i], false)
			}
		})
	}
	group.Wait()
	rows := map[string]string{}
	for i, r := range results {
		rows[tests[i].Frame+"\t"+tests[i].Name] = fmt.Sprintf("%s\t%d", verdict(r), r.Cycles)
	}
	return rows
}

func TestCorpusVerdictsAndCycles(t *testing.T) {
	got := map[string]map[string]string{
		"subset-026.efs":                  runAll(t, subset026(t)),
		"braking curves verification.efs": runAll(t, subset026(t, "braking curves verification.efs")),
		"EFS-UnitTests.efs":               runAll(t, simtest.Request(t, simtest.Corpus(t, "efs", "2013", "EFS-UnitTests.efs"))),
	}
	for _, year := range []string{"2013", "2016"} {
		table, err := os.ReadFile(simtest.Corpus(t, "efs", year, "expected.tsv"))
		if err != nil {
			t.Fatal(err)
		}
		for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
			row := strings.Split(line, "\t")
			test, want := row[1]+"\t"+row[2], row[3]+"\t"+row[4]
			if have := got[row[0]][test]; have != want {
				t.Errorf("%s: got %q, want %q", test, have, want)
			}
			delete(got[row[0]], test)
		}
	}
	for dictionary, rest := range got {
		if len(rest) > 0 {
			t.Errorf("%s has tests that the table lacks: %v", dictionary, rest)
		}
	}
}

// A spoiltFolder reads as its FS does, but with some text of one file replaced.
type spoiltFolder struct {
	fs.FS
	file, sound, spoilt string
}

func (f spoiltFolder) Open(name string) (fs.File, error) {
	if name != "subset-026/"+f.file {
		return f.FS.Open(name)
	}
	data, err := fs.ReadFile(f.FS, name)
	if err != nil {
		return nil, err
	}
	return fstest.MapFS{name: {Data: bytes.ReplaceAll(data, []byte(f.sound), []byte(f.spoilt))}}.Open(name)
}

func TestSpoiltCopiesOfTheCorpusFail(t *testing.T) {
	corpus := os.DirFS(simtest.Corpus(t, "efs", "2016"))
	for _, c := range []struct{ what, file, sound, spoilt, frame, test, want string }{
		{"an action", "Kernel/TrainData/BrakingParameters/ConversionModel.efs_ns", "16.85 *", "17.85 *",
			"Conversion model", "Brake percentage conversion model", "fail"},
		{"a function that is drawn", "Kernel/TSR.efs_ns", ">aTSR.Speed<", ">aTSR.Speed + 5.0<", "TSR", "Handle single TSR", "fail"},
		{"a list statement", "Kernel/TSR.efs_ns", "REPLACE X.Id ==", "REPLACE X.Id !=", "TSR", "New TSR shall replaced old TSR except if non revocable", "fail"},
		{"an evaluation error", "Kernel.efs_ns", "+ Kernel.CycleDuration", "+ Kernel.CycleDuration / 0.0", "TSR", "Handle single TSR", "fail"},
		{"an expectation", "TestFrames/Date and time.efs_tst", "Minute =&gt; 52", "Minute =&gt; 53", "Date and time", "AddToDate", "fail"},
		{"a name in a test", "TestFrames/Date and time.efs_tst", "Now() ==", "Then() ==", "Date and time", "AddToDate", "error"},
	} {
		t.Run(c.what, func(t *testing.T) {
			reader := &sim.Reader{Bundled: map[string]fs.FS{"corpus": spoiltFolder{corpus, c.file, c.sound, c.spoilt}}}
			root, err := reader.Read(sim.BundledPrefix + "corpus/subset-026.efs")
			if err != nil {
				t.Fatal(err)
			}
			settings := []sim.Setting{{Name: "frame", Value: c.frame}, {Name: "subsequence", Value: c.test}}
			if got := verdict(runOne(t, sim.Request{Reader: reader, Sources: []*sim.Source{root}, Settings: settings})); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestCorpusChecksWithoutErrors(t *testing.T) {
	if findings := efs.Language.Check(subset026(t, "braking curves verification.efs")); findings.HasErrors() {
		t.Error(findings.Render())
	}
}

// These files were written for a model that is not in the corpus.
func TestCorpusOf2013LacksOnlyNames(t *testing.T) {
	for _, name := range []string{"braking curves verification.efs", "subset-076.efs", "disable shunting.efs"} {
		findings := efs.Language.Check(simtest.Request(t, simtest.Corpus(t, "efs", "2013", name)))
		if !findings.HasErrors() {
			t.Errorf("%s has no errors without its model", name)
		}
		for _, d := range findings {
			if d.Severity == sim.Error && !strings.Contains(d.Message, "unknown name") {
				t.Fatalf("%s: %s", name, d.Render())
			}
		}
	}
}

// With events, conflicts and a phase at a time, a test takes the same course.
func TestCorpusInTheSimulator(t *testing.T) {
	request := subset026(t)
	request.Settings = []sim.Setting{{Name: "frame", Value: "Supervision limits"}}
	m := simtest.Load(t, efs.Language, request)
	s, plots := m.Initial(), 0
	for _, more := sim.Pending(m, s); more; _, more = sim.Pending(m, s) {
		var events []sim.Event
		if s, events = play(t, m, s, "phase"); ofKind(events, sim.Violation) != nil {
			t.Fatal(ofKind(events, sim.Violation))
		}
	}
	tree := m.Describe(s)
	wantLines(t, outline(tree.Panels, 4), "expectations passed", "Update mode holds FS")
	for n := range descend(t, tree.Parts, "Testing", "Display").Children.All() {
		if plot, err := n.Plot(); err == nil && plot.At(0) > 0 {
			plots++
		}
	}
	if s.Time() != 50 || plots < 4 {
		t.Errorf("%d cycles and %d plots", s.Time(), plots)
	}
}

func BenchmarkLoadSubset026(b *testing.B) {
	request := subset026(b)
	for b.Loop() {
		simtest.Load(b, efs.Language, request)
	}
}

func BenchmarkSuiteOfSubset026(b *testing.B) {
	request := subset026(b)
	for b.Loop() {
		runAll(b, request)
	}
}

// BenchmarkKeyPressOnSubset026 does what the simulator does for one key in a
// test that builds braking curves: it takes a step, previews all next ones with
// their events, and lists the variables.
func BenchmarkKeyPressOnSubset026(b *testing.B) {
	request := subset026(b)
	request.Settings = []sim.Setting{{Name: "frame", Value: "Supervision limits"}}
	m := simtest.Load(b, efs.Language, request)
	s := m.Initial()
	for b.Loop() {
		c, more := sim.Pending(m, s)
		if !more {
			s = m.Initial()
			continue
		}
		s, _ = m.Step(b.Context(), s, c, &sim.Trace{})
		choices, _ := m.Choices(b.Context(), s, nil)
		for _, c := range choices {
			if _, err := m.Step(b.Context(), s, c, &sim.Trace{}); err != nil {
				b.Fatal(err)
			}
		}
		for range m.Describe(s).Values() {
		}
	}
}
