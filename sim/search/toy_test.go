package search

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/scenario"
)

// A dial is a model with a prelude, deadlocks, a check and properties of its
// own. It starts at one of its starts and turns up to top. Past 2 it is "hot",
// and the turn from broken is a fault of the model.
type dial struct {
	starts      []int
	top, broken int
}

type position int

const unset position = -1

func (position) Time() int { return 0 }

// A turn sets the dial, or turns it up if it is unset.
type turn position

func (c turn) String() string     { return fmt.Sprint("turn ", int(c)) }
func (turn) Kind() sim.ChoiceKind { return sim.Internal }
func (turn) Actor() string        { return "" }

type above int

func (n above) String() string                  { return fmt.Sprint("above ", int(n)) }
func (n above) Holds(s sim.State) (bool, error) { return int(s.(position)) > int(n), nil }

func (dial) Info() sim.Info {
	return sim.Info{Name: `a "dial"`, Deadlocks: true, Checks: []string{"cool"}}
}
func (dial) Initial() sim.State                       { return unset }
func (dial) InPrelude(s sim.State) bool               { return s == unset }
func (dial) Lookup(string) (sim.Ref, bool)            { return sim.Ref{}, false }
func (dial) Parse(string) (sim.Choice, error)         { return nil, errors.New("no such choice") }
func (dial) AppendKey(dst []byte, s sim.State) []byte { return append(dst, byte(s.(position))) }

func (dial) Describe(s sim.State) sim.Tree {
	return sim.Tree{Parts: sim.NodesOf(sim.Node{Kind: sim.VariableNode, Path: "at\x1b", Value: sim.Int(int64(s.(position)))})}
}

func (d dial) Choices(_ context.Context, s sim.State, dst []sim.Choice) ([]sim.Choice, error) {
	if s == unset {
		for _, start := range d.starts {
			dst = append(dst, turn(start))
		}
	} else if int(s.(position)) < d.top {
		dst = append(dst, turn(s.(position)+1))
	}
	return dst, nil
}

func (d dial) Step(_ context.Context, s sim.State, c sim.Choice, trace *sim.Trace) (sim.State, error) {
	switch to := position(c.(turn)); {
	case s != unset && to != s.(position)+1:
		return nil, errors.New("not open")
	case d.broken > 0 && s == position(d.broken):
		return nil, sim.Errorf(sim.Pos{}, "it jams")
	case to > 2:
		trace.Add(sim.Event{Kind: sim.Violation, Name: "cool", Detail: "it is hot"})
	}
	return position(c.(turn)), nil
}

func (dial) Properties() []sim.Property {
	apply := func(op sim.Operator, n above) *sim.Formula {
		return &sim.Formula{Op: op, Left: &sim.Formula{Op: sim.OpAtom, Atom: n}}
	}
	return []sim.Property{
		{Name: "set", Formula: apply(sim.OpAlways, -1)},
		{Name: "up", Formula: apply(sim.OpAlways, 0)},
		{Name: "high", Formula: apply(sim.OpEventually, 2)},
	}
}

func TestPreludesDeadlocksChecksAndFaults(t *testing.T) {
	for _, c := range []struct {
		model  dial
		states int
		want   string
	}{
		{dial{starts: []int{1, 0, 1}, top: 4}, 5, "set=holds up=fails/1 high=holds cool=fails/3 no-deadlock=fails/4"},
		{dial{starts: []int{1}, top: 2}, 2, "set=holds up=holds high=fails/lasso cool=holds no-deadlock=fails/2"},
		{dial{starts: []int{1}, top: 4, broken: 2}, 2, "set=holds up=holds high=unknown cool=holds no-deadlock=holds no-error=fails/2"},
		{dial{}, 0, "set=unknown up=unknown high=unknown cool=unknown no-deadlock=unknown no-error=fails/0"},
	} {
		d := &desk{TB: t}
		p := d.problemOf(scenario.NewRun(c.model))
		result := d.explore(p, Options{})
		if got := answers(result.Verdicts); got != c.want || result.States != c.states {
			t.Errorf("%+v: %d states\ngot  %s\nwant %s", c.model, result.States, got, c.want)
		}
		drawn := d.random(p, RandomOptions{Runs: 10, Steps: 10}).Verdicts
		for i, v := range result.Verdicts {
			if (v.Status == Fails) != (drawn[i].Status == Fails) {
				t.Errorf("%+v: random runs give %s", c.model, answers(drawn))
			}
			if v.Trace == nil {
				continue
			}
			run, err := p.Scenario(t.Context(), v)
			if err != nil || !strings.Contains(d.judge(run), v.Name+" fails") {
				t.Errorf("%+v: the trace for %s does not fail: %v", c.model, v.Name, err)
			}
		}
	}
}

func TestDotKeepsTheModelsTextInert(t *testing.T) {
	var out strings.Builder
	p := (&desk{TB: t}).problemOf(scenario.NewRun(dial{starts: []int{1}, top: 2}))
	const want = `digraph "a \"dial\"" {
  node [shape=box, fontname="monospace"];
  s0 [label="state 0\lat\\x1b = 1\l", peripheries=2];
  s1 [label="state 1\lat\\x1b = 2\ldecides no-deadlock\l", color=red];
  s0 -> s1 [label="turn 2"];
}
`
	if err := WriteDot(t.Context(), &out, p); err != nil || out.String() != want {
		t.Errorf("got %v:\n%s", err, out.String())
	}
}
