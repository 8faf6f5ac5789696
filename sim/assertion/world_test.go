package assertion_test

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/assertion"
)

// A world is a model whose states a test writes down by hand.
type world struct {
	sim.Model
	types map[string]*sim.Type
}

type values map[string]sim.Value

type moment struct {
	slice  int
	values values
}

func (m moment) Time() int { return m.slice }

var (
	boolType   = &sim.Type{Name: "Bool", Kind: sim.KindBool}
	intType    = &sim.Type{Name: "Int", Kind: sim.KindInt}
	realType   = &sim.Type{Name: "Real", Kind: sim.KindReal}
	aspectType = &sim.Type{Name: "Aspect", Kind: sim.KindSymbol, Members: symbols("red", "yellow", "green", "stop")}
	modeType   = &sim.Type{Name: "Mode", Kind: sim.KindSymbol, Members: symbols("Modes.Idle", "Modes.On")}
	trainType  = &sim.Type{Name: "Train", Kind: sim.KindRecord, Fields: []sim.Field{{Name: "speed", Type: intType}, {Name: "mode", Type: modeType}}}
)

func symbols(names ...string) (list []sim.Value) {
	for _, name := range names {
		list = append(list, sim.Symbol(name))
	}
	return list
}

var start = values{
	"a": sim.Bool(true), "b": sim.Bool(false), "x": sim.Int(7), "y": sim.Int(-2), "speed": sim.Real(0.1),
	"S.aspect": sim.Symbol("red"), "mode": sim.Symbol("Modes.Idle"), "name": sim.Text(`say "hi"`), "unset": {},
	"Odd name.n": sim.Int(1), "sum": sim.Int(3),
	"row":   list(sim.KindList, sim.Int(10), sim.Int(20), sim.Int(30), sim.Int(20), sim.Int(30)),
	"train": sim.Composed(sim.KindRecord, compound{symbols("speed", "mode"), []sim.Value{sim.Int(40), sim.Symbol("Modes.On")}}),
}

var theWorld = world{types: map[string]*sim.Type{
	"a": boolType, "b": boolType, "x": intType, "y": intType, "speed": realType, "S.aspect": aspectType, "mode": modeType,
	"name": {Name: "Text", Kind: sim.KindText}, "unset": intType, "Odd name.n": intType, "sum": intType, "train": trainType,
	"row": {Name: "Row", Kind: sim.KindList, Item: intType},
}}

func (w world) Info() sim.Info     { return sim.Info{Language: "Toy", TimeUnit: "slice"} }
func (w world) Initial() sim.State { return moment{0, start} }

func (w world) Describe(s sim.State) sim.Tree {
	var nodes []sim.Node
	for _, path := range slices.Sorted(maps.Keys(w.types)) {
		nodes = append(nodes, sim.Node{Kind: sim.VariableNode, Path: path, Value: s.(moment).values[path]})
	}
	return sim.Tree{Parts: sim.NodesOf(nodes...)}
}

func (w world) Lookup(path string) (sim.Ref, bool) {
	if literal := sim.Symbol(path); slices.ContainsFunc(aspectType.Members, literal.Equal) {
		return sim.Ref{Path: path, Type: aspectType, Constant: true, Read: func(sim.State) sim.Value { return literal }}, true
	}
	t, ok := w.types[path]
	return sim.Ref{Path: path, Type: t, Read: func(s sim.State) sim.Value { return s.(moment).values[path] }}, ok
}

func (w world) Domains() []string { return []string{"Aspect"} }

func (w world) Domain(name string) ([]sim.Value, bool) { return aspectType.Members, name == "Aspect" }

type compound struct{ keys, items []sim.Value }

func list(kind sim.Kind, items ...sim.Value) sim.Value {
	c := compound{items: items}
	for i := range items {
		c.keys = append(c.keys, sim.Int(int64(i)))
	}
	return sim.Composed(kind, c)
}

func (c compound) String() string { return fmt.Sprint(c.items) }

func (c compound) At(key ...sim.Value) (sim.Value, error) {
	if i := slices.IndexFunc(c.keys, key[0].Equal); i >= 0 {
		return c.items[i], nil
	}
	return sim.Value{}, errors.New("index out of range")
}

func (c compound) Entries() iter.Seq2[[]sim.Value, sim.Value] {
	return func(yield func([]sim.Value, sim.Value) bool) {
		for i := range c.keys {
			if !yield(c.keys[i:i+1], c.items[i]) {
				return
			}
		}
	}
}

// run reads states such as "x=1 | x=2 a=false, x=3": a comma is a step within a
// slice, and a bar starts the next slice. Values stay until they are changed.
func run(script string) (states []moment) {
	current := start
	for slice, steps := range strings.Split(script, "|") {
		for step := range strings.SplitSeq(steps, ",") {
			current = maps.Clone(current)
			for change := range strings.FieldsSeq(step) {
				name, text, _ := strings.Cut(change, "=")
				current[name] = parseValue(text)
			}
			states = append(states, moment{slice, current})
		}
	}
	return states
}

func parseValue(text string) sim.Value {
	var n int64
	if _, err := fmt.Sscan(text, &n); err == nil {
		return sim.Int(n)
	}
	if text == "true" || text == "false" {
		return sim.Bool(text == "true")
	}
	return sim.Symbol(text)
}

// scopeWith returns the world's scope with an AADL file and bind lines.
func scopeWith(tb testing.TB, file string, binds ...string) *assertion.Scope {
	tb.Helper()
	scope := assertion.NewScope(theWorld)
	if file != "" {
		if findings := scope.Load(nil, sim.NewSource("library.aadl", file)); findings.HasErrors() {
			tb.Fatal(findings.Render())
		}
	}
	for _, bind := range binds {
		if err := scope.Bind(sim.Pos{}, bind); err != nil {
			tb.Fatal(err)
		}
	}
	return scope
}

func compile(tb testing.TB, scope *assertion.Scope, text string) *assertion.Expression {
	tb.Helper()
	e, err := scope.Expression(sim.NewSource("line", text).At(0), text)
	if err != nil {
		tb.Fatal(err)
	}
	return e
}

func follow(e *assertion.Expression, states []moment) assertion.Monitor {
	m := e.Monitor()
	for _, s := range states {
		m = m.Step(s, nil)
	}
	return m
}
