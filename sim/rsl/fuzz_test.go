package rsl_test

import (
	"context"
	"strings"
	"testing"

	"laris/models"
	"laris/sim"
	"laris/sim/rsl"
)

const everything = `
	type T == a | b, V == none | one(only : T), R :: from : T to : T-set, Two = {| n : Int :- n >= 0 /\ n < 2 |}
	value m : T -m-> T-set = [a +> {b}], k[t : T] : array Two of T, f : V -> Bool f(v) is case v of one(t) -> t = a, _ -> false end pre true
	axiom all t : T :- k[.t.] = {. t, a .}
	test_case [c] let s = dom m in hd s = a end
	transition_system [TS] variable v : V := none, r : array Two of Two, g[t : T] : R, u : T -m-> Two := []
	init_constraint r[0] = 0, all t : T :- g[t] = mk_R(t, {})
	transition_rules A [>] else ==> v' = none
	where [A] = ([=] distinct p, q : T :- [l] ~f(v) /\ p isin m(q) \/ k[p][r[1]] = q ==> v' = one(p), r'[r[0]] = 1, u'(q) = card to(g[q])) end
	ltl_assertion [p] TS |- G(f(v) => X F (v = none) U exists! t : T :- from(g[t]) = a)`

// FuzzSpecification takes a text as far as it goes: through the checker, a few
// steps with their explanations, and both exports.
func FuzzSpecification(f *testing.F) {
	routes, err := models.Files.ReadFile("routes.rsl")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(routes), "Route=a|b;Section=0..1;legs=1;path={.0.};conflicts={a}")
	f.Add("scheme m = class "+line+" end", "trains=2;length=3")
	f.Add("scheme m = class "+everything+" end", "")
	f.Add("scheme m = class "+system+`transition_relation x' > x /\ (g'[a] \/ g'[b] = g[a]) end invariant [i] TS |- x < 2 end`, "")
	f.Fuzz(func(t *testing.T, text, settings string) {
		request := requestOfText(strings.ToValidUTF8(text, "?"))
		request.Settings = requestOf("", strings.FieldsFunc(settings, func(r rune) bool { return r == ';' })...).Settings
		findings := rsl.Language.Check(request)
		_ = findings.Render()
		if findings.HasErrors() {
			return
		}
		if m, _ := rsl.Language.Load(request); m != nil {
			wander(t, m)
		}
		if _, small := exportedIfSmall(t, rsl.WriteRTT, request); !small {
			return
		}
		if unfolded, small := exportedIfSmall(t, rsl.WriteUnfolded, request); small && unfolded != "" && findings == nil {
			if again := rsl.Language.Check(requestOfText(unfolded)); again.HasErrors() {
				t.Errorf("the unfolding does not check:\n%s\n%s", again.Render(), unfolded)
			}
		}
	})
}

// exportedIfSmall returns "" for what cannot be exported.
func exportedIfSmall(t *testing.T, write exporter, request sim.Request) (text string, small bool) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out := writerFunc(func(block []byte) (int, error) {
		if text += string(block); len(text) > 1<<16 {
			cancel()
		}
		return len(block), nil
	})
	if write(ctx, out, request, rsl.ExportOptions{}) != nil {
		text = ""
	}
	return text, ctx.Err() == nil
}

func wander(t *testing.T, m sim.Model) {
	var visit func(nodes sim.Nodes, depth int)
	visit = func(nodes sim.Nodes, depth int) {
		for i := 0; i < min(nodes.Len, 3) && depth > 0; i++ {
			node := nodes.At(i)
			_ = node.Value.String()
			visit(node.Children, depth-1)
		}
	}
	s := m.Initial()
	for n := range 5 {
		visit(m.Describe(s).Parts, 3)
		visit(m.Describe(s).Panels, 6)
		open := choices(t, m, s)
		if len(open) == 0 {
			return
		}
		c := open[n%len(open)]
		if again, err := m.Parse(c.String()); err != nil || again.String() != c.String() {
			t.Fatalf("%s parses to %v, %v", c, again, err)
		}
		next, err := m.Step(t.Context(), s, c, &sim.Trace{})
		if err != nil {
			return
		}
		s = next
	}
}

func FuzzChoice(f *testing.F) {
	m := load(f, everything)
	s := initialStates(f, m)[0]
	for _, c := range append(choices(f, m, m.Initial()), choices(f, m, s)...) {
		f.Add(c.String())
	}
	f.Fuzz(func(t *testing.T, line string) {
		if start := m.(sim.Completer).Complete(s, line).Start; start > len(line) {
			t.Errorf("a completion starts at %d", start)
		}
		if c, err := m.Parse(line); err == nil {
			_, _ = m.Step(t.Context(), s, c, &sim.Trace{})
		}
	})
}
