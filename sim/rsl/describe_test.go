package rsl_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"laris/sim"
)

func outline(nodes sim.Nodes, indent string) string {
	var text strings.Builder
	for node := range nodes.All() {
		text.WriteString(strings.TrimRight(indent+node.Name+" | "+node.Status+" | "+node.Detail, " |") + "\n")
		text.WriteString(outline(node.Children, indent+"  "))
	}
	return text.String()
}

func TestTheRulesPanelShowsTheConjunctThatFails(t *testing.T) {
	m := load(t, `value fits : Int >< Bool -> Bool fits(n, wide) is n < 1 /\ wide `+system+`transition_rules
		([=] t : T :- [enter] x = 0 /\ fits(x, g[t]) ==> x' = 1)
		[=] ([first] true ==> x' = 1 [>] [second] x < 2 ==> x' = 2)
		[=] [each] (all t : T :- g[t]) ==> x' = 0
		[=] [never] 1 > 2 ==> x' = 0 end`)
	const want = `Rules
  enter | disabled | nearest (t = a): fits(x, g[a]) is false, as x = 0, g[a] = false
    enter(t = a) | disabled | fits(x, g[a]) is false, as x = 0, g[a] = false
      x = 0 | true | x = 0
      fits(x, g[a]) | false | x = 0, g[a] = false
        n < 1 | true | n = 0
        wide | false | wide = false
    enter(t = b) | disabled | fits(x, g[b]) is false, as x = 0, g[b] = false
      x = 0 | true | x = 0
      fits(x, g[b]) | false | x = 0, g[b] = false
        n < 1 | true | n = 0
        wide | false | wide = false
  first | enabled
    true | true
  second | disabled | first is enabled and takes precedence
    x < 2 | true | x = 0
  each | disabled | (all t : T :- g[t]) is false, as g[a] = false
    (all t : T :- g[t]) | false | g[a] = false
      g[a] | false | g[a] = false
  never | dead | its guard is false in every state
`
	if diff := cmp.Diff(want, outline(m.Describe(m.Initial()).Panels, "")); diff != "" {
		t.Error(diff)
	}
}

func TestLookup(t *testing.T) {
	m := load(t, `type T == a | b, V == none | pair(left : T, right : T) value limit : Int = 4
		transition_system [TS] variable w[p, q : T] : array T of Bool := {. p = q, true .}, v : V := pair(b, a), s : T-set := {b} end`)
	for _, c := range []struct {
		path string
		key  []sim.Value
		want string
	}{
		{"limit", nil, "4"}, {"b", nil, "b"}, {"none", nil, "none"}, {"v", nil, "pair(b, a)"},
		{"w[a, b]", nil, "{. false, true .}"},
		{"w", []sim.Value{sim.Symbol("b"), sim.Symbol("b"), sim.Symbol("a")}, "true"},
		{"v", []sim.Value{sim.Symbol("left")}, "b"},
		{"s", []sim.Value{sim.Symbol("a")}, "false"},
	} {
		ref, found := m.Lookup(c.path)
		if !found {
			t.Fatalf("no %s", c.path)
		}
		value := ref.Read(m.Initial())
		if c.key != nil {
			value, _ = value.Compound().At(c.key...)
		}
		if value.String() != c.want {
			t.Errorf("%s%v is %s, want %s", c.path, c.key, value, c.want)
		}
	}
	if values, _ := m.(sim.Quantifiable).Domain("V"); len(values) != 5 || values[1].String() != "pair(a, a)" {
		t.Errorf("V is %v", values)
	}
}

func TestCompletion(t *testing.T) {
	m := load(t, line, "trains=2", "length=4")
	for typed, want := range map[string][]string{
		"":                          {"forth(", "reverse("},
		"r":                         {"reverse("},
		"forth(":                    {"forth(t = 1, ", "forth(t = 0, "},
		"forth(t=1,from = 2":        {"forth(t=1,from = 2, "},
		"forth(t = 1, from = 1, ":   {"forth(t = 1, from = 1, to = 2)"},
		"forth(t = 1, from = 3, to": nil,
	} {
		completion := m.(sim.Completer).Complete(m.Initial(), typed)
		var got []string
		for _, candidate := range completion.Candidates {
			got = append(got, typed[:completion.Start]+candidate.Text)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}
