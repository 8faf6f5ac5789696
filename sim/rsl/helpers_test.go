package rsl_test

import (
	"context"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/rsl"
	"laris/sim/scenario"
	"laris/sim/search"
)

// requestOf returns a request for the declarations of a scheme, with settings
// written as "NAME=VALUE".
func requestOf(declarations string, settings ...string) sim.Request {
	request := sim.Request{Sources: []*sim.Source{sim.NewSource("m.rsl", "scheme m = class "+declarations+"\nend")}}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		request.Settings = append(request.Settings, sim.Setting{Name: name, Value: value})
	}
	return request
}

func requestOfText(text string) sim.Request {
	return sim.Request{Sources: []*sim.Source{sim.NewSource("m.rsl", text)}}
}

func load(tb testing.TB, declarations string, settings ...string) sim.Model {
	tb.Helper()
	return simtest.Load(tb, rsl.Language, requestOf(declarations, settings...))
}

type exporter func(context.Context, io.Writer, sim.Request, rsl.ExportOptions) error

func exported(tb testing.TB, write exporter, request sim.Request, keepDead bool) string {
	tb.Helper()
	var text strings.Builder
	if err := write(tb.Context(), &text, request, rsl.ExportOptions{KeepDead: keepDead}); err != nil {
		tb.Fatal(err)
	}
	return text.String()
}

func choices(tb testing.TB, m sim.Model, s sim.State) []sim.Choice {
	tb.Helper()
	open, err := m.Choices(tb.Context(), s, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return open
}

func choiceNames(tb testing.TB, m sim.Model, s sim.State) []string {
	tb.Helper()
	var names []string
	for _, c := range choices(tb, m, s) {
		names = append(names, c.String())
	}
	return names
}

func step(tb testing.TB, m sim.Model, s sim.State, c sim.Choice, trace *sim.Trace) sim.State {
	tb.Helper()
	next, err := m.Step(tb.Context(), s, c, trace)
	if err != nil {
		tb.Fatal(err)
	}
	return next
}

// play takes the named choices from the start, and returns the events of the last.
func play(tb testing.TB, m sim.Model, lines ...string) (sim.State, []sim.Event) {
	tb.Helper()
	s, trace := m.Initial(), &sim.Trace{}
	for _, line := range lines {
		c, err := m.Parse(line)
		if err != nil {
			tb.Fatal(err)
		}
		trace.Reset()
		s = step(tb, m, s, c, trace)
	}
	return s, trace.Events
}

// valuation shows the variables of a state by name, whatever their order and
// whether or not they are unfolded.
func valuation(m sim.Model, s sim.State) string {
	flat := strings.NewReplacer("[", "_", ",", "_", "]", "")
	var values []string
	for node := range m.Describe(s).Values() {
		if node.Kind == sim.VariableNode {
			values = append(values, flat.Replace(node.Path)+"="+node.Value.String())
		}
	}
	slices.Sort(values)
	return strings.Join(values, " ")
}

func initialStates(tb testing.TB, m sim.Model) []sim.State {
	tb.Helper()
	if !sim.InPrelude(m, m.Initial()) {
		return []sim.State{m.Initial()}
	}
	var states []sim.State
	for _, c := range choices(tb, m, m.Initial()) {
		states = append(states, step(tb, m, m.Initial(), c, nil))
	}
	return states
}

// A graph lists the successors of each state, by valuation.
type graph map[string][]string

// graphOf follows Step from the initial states, for at most depth steps if
// that is not 0.
func graphOf(tb testing.TB, m sim.Model, depth int) graph {
	tb.Helper()
	g := graph{}
	for layer, level := initialStates(tb, m), 1; len(layer) > 0; level++ {
		var next []sim.State
		for _, s := range layer {
			from := valuation(m, s)
			if _, seen := g[from]; seen {
				continue
			}
			successors := map[string]bool{}
			for _, c := range choices(tb, m, s) {
				next = append(next, step(tb, m, s, c, nil))
				successors[valuation(m, next[len(next)-1])] = true
			}
			g[from] = slices.Sorted(maps.Keys(successors))
		}
		if layer = next; level == depth {
			break
		}
	}
	return g
}

// An outcome is what a full search finds.
type outcome struct {
	States   int
	Verdicts map[string]string
	Steps    map[string]int // of each counterexample
}

func explore(tb testing.TB, m sim.Model, workers int) outcome {
	tb.Helper()
	problem, err := search.NewProblem(scenario.NewRun(m), search.Question{})
	if err != nil {
		tb.Fatal(err)
	}
	result, err := search.Explore(tb.Context(), problem, search.Options{Full: true, Workers: workers})
	if err != nil {
		tb.Fatal(err)
	}
	if !result.Complete() {
		tb.Fatal(result.Cut)
	}
	o := outcome{result.States, map[string]string{}, map[string]int{}}
	for _, v := range result.Verdicts {
		if o.Verdicts[v.Name] = v.Status.String(); v.Trace != nil {
			o.Steps[v.Name] = len(v.Trace.Steps)
		}
	}
	return o
}

func wantError(tb testing.TB, err error, text string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		tb.Errorf("got the error %v, want one with %q", err, text)
	}
}
