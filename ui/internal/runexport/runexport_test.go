package runexport_test

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/laris"
	"laris/sim/rsl"
	"laris/sim/scenario"
	"laris/sim/sysml"
	"laris/ui/internal/bundle"
	"laris/ui/internal/runexport"
)

type format func(context.Context, io.Writer, *scenario.Run) error

var formats = map[string]format{"mmd": runexport.Mermaid, "vcd": runexport.VCD, "json": runexport.ITF}

func replayed(t *testing.T, name string) *scenario.Run {
	t.Helper()
	run, err := scenario.Loader{Reader: bundle.Reader, Languages: []sim.Language{laris.Language, efs.Language, rsl.Language, sysml.Language}}.Open(name)
	if err == nil {
		err = run.Replay(t.Context(), scenario.ReplayOptions{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func export(t *testing.T, write format, run *scenario.Run) string {
	t.Helper()
	var b strings.Builder
	if err := write(t.Context(), &b, run); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// The names of this model are keywords of the formats.
func TestExportsOfAnOvertaking(t *testing.T) {
	run := replayed(t, "testdata/keywords.scn")
	for extension, write := range formats {
		want, err := os.ReadFile("testdata/keywords." + extension)
		if diff := cmp.Diff(string(want), export(t, write, run)); err != nil || diff != "" {
			t.Errorf("%s (-want +got): %v\n%s", extension, err, diff)
		}
	}
}

// A hostile model is another one with all its names and symbols made dangerous.
type hostile struct{ sim.Model }

const venom = "#bigint $end\n\x1b[2J\u009b;%%{init}%% <br>\"\\ é end: "

func (m hostile) Lookup(path string) (sim.Ref, bool) {
	ref, ok := m.Model.Lookup(strings.TrimPrefix(path, venom))
	if read := ref.Read; ok {
		ref.Read = func(s sim.State) sim.Value { return poisoned(read(s)) }
	}
	return ref, ok
}

func poisoned(v sim.Value) sim.Value {
	if v.Kind() == sim.KindSymbol {
		return sim.Text(venom + v.String())
	}
	return v
}

func poisonedNodes(nodes sim.Nodes) sim.Nodes {
	return sim.Nodes{Len: nodes.Len, At: func(i int) sim.Node {
		n := nodes.At(i)
		n.Name, n.Path, n.Value, n.Children = venom+n.Name, venom+n.Path, poisoned(n.Value), poisonedNodes(n.Children)
		return n
	}}
}

func (m hostile) Describe(s sim.State) sim.Tree {
	return sim.Tree{Parts: poisonedNodes(m.Model.Describe(s).Parts)}
}

func (m hostile) Step(ctx context.Context, s sim.State, c sim.Choice, trace *sim.Trace) (sim.State, error) {
	next, err := m.Model.Step(ctx, s, c, trace)
	for i := 0; trace != nil && i < len(trace.Events); i++ {
		e := &trace.Events[i]
		e.Actor, e.Peer, e.Name, e.New = venom+e.Actor, venom+e.Peer, venom+e.Name, poisoned(e.New)
	}
	return next, err
}

func hostileRun(t *testing.T) *scenario.Run {
	plain := replayed(t, "testdata/keywords.scn").History
	run := scenario.NewRun(hostile{plain.Model()})
	for _, p := range plain.Path(0, plain.Here()) {
		if _, err := run.History.Take(t.Context(), plain.Step(p).Choice, nil); err != nil {
			t.Fatal(err)
		}
	}
	return run
}

var lineForms = map[string]*regexp.Regexp{
	"mmd": regexp.MustCompile(`^sequenceDiagram$|^    (participant p\d+ as|p\d+--?([x)]|>>)p\d+:|Note over p\d+(,p\d+)?:) ([\w .,()\[\]=+*-]|#\d+;| := )+$`),
	"vcd": regexp.MustCompile(`^\$(version|comment|timescale|scope module|var|upscope|enddefinitions) [^$]*\$end$|^\$(dumpvars|end)$|^#\d+$|^([01x]|[brs][^\s$]+ )\w+$`),
}

func checkForm(t *testing.T, extension, text string) {
	t.Helper()
	if strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && (r > unicode.MaxASCII || unicode.IsControl(r)) }) {
		t.Errorf("%s has characters that are not printable ASCII", extension)
	}
	if form := lineForms[extension]; form != nil {
		for line := range strings.Lines(text) {
			if !form.MatchString(strings.TrimSuffix(line, "\n")) {
				t.Fatalf("%s has the line %q", extension, line)
			}
		}
		return
	}
	var trace struct {
		Vars   []string
		States []map[string]json.RawMessage
	}
	if err := json.Unmarshal([]byte(text), &trace); err != nil || len(trace.Vars) == 0 || len(trace.States) == 0 {
		t.Fatalf("ITF with %d variables and %d states: %v", len(trace.Vars), len(trace.States), err)
	}
	for i, state := range trace.States {
		for _, name := range trace.Vars {
			if state[name] == nil || strings.HasPrefix(name, "#") || len(state) != len(trace.Vars)+1 {
				t.Fatalf("state %d has %d keys, and %q is %s", i, len(state), name, state[name])
			}
		}
	}
}

// With LARIS_KEEP_EXPORTS set to a folder, the files stay there for other readers.
func TestEveryLanguageAndAnyNameKeepTheForm(t *testing.T) {
	runs := map[string]*scenario.Run{"hostile": hostileRun(t), "no-steps": replayed(t, "testdata/keywords.laris")}
	for _, name := range []string{"station-through", "crossing-panic", "points-throw", "onboard-red-signal", "junction-crossing"} {
		runs[name] = replayed(t, "bundled:scenarios/"+name+".scn")
	}
	for name, run := range runs {
		for extension, write := range formats {
			t.Run(name+"."+extension, func(t *testing.T) {
				text := export(t, write, run)
				checkForm(t, extension, text)
				if folder := os.Getenv("LARIS_KEEP_EXPORTS"); folder != "" {
					if err := os.WriteFile(filepath.Join(folder, name+"."+extension), []byte(text), 0o600); err != nil {
						t.Fatal(err)
					}
				}
			})
		}
	}
}
