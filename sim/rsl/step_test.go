package rsl_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"laris/sim"
	"laris/sim/rsl"
)

func shown(events []sim.Event) string {
	var lines []string
	for _, e := range events {
		lines = append(lines, e.String())
	}
	return strings.Join(lines, "; ")
}

func TestChoicesAreNamedAndParseBack(t *testing.T) {
	m := load(t, system+`transition_rules
		true ==> x' = 1 [=] One [=] Two [=] [back] true ==> x' = 1 [=] ([=] up : Bool :- One)
		where [One] = ([=] t : T :- t = b ==> g'[t] = true), Two = (true ==> x' = 1 [=] [named] true ==> x' = 2) end`)
	want := []string{"rule_1", "One_1(t = b)", "Two", "named", "rule back", "One_2(up = true, t = b)", "One_2(up = false, t = b)"}
	if diff := cmp.Diff(want, choiceNames(t, m, m.Initial())); diff != "" {
		t.Error(diff)
	}
	for _, name := range want {
		if c, err := m.Parse(name); err != nil || c.String() != name {
			t.Errorf("%s parses to %v, %v", name, c, err)
		}
	}
	for _, line := range []string{"One_2(t=b,up=true)", "One_2(1 < 2, b)", " rule One_2 (t = b, true) "} {
		if c, err := m.Parse(line); err != nil || c.String() != want[5] {
			t.Errorf("%s parses to %v, %v", line, c, err)
		}
	}
	for line, message := range map[string]string{
		"nmaed": "did you mean named?", "One_1": "needs a value for t", "One_1(u = a)": "takes t : T",
		"One_1(t = 1)": "must be of type T", "One_1(t = b": `expected ")"`, "tick": "has no time",
	} {
		_, err := m.Parse(line)
		wantError(t, err, message)
	}
}

func TestARefusedStepSaysWhy(t *testing.T) {
	m := load(t, line, "trains=2", "length=4")
	for name, message := range map[string]string{
		"forth(t = 0, from = 0, to = 1)": "~taken[1] is false, as taken[1] = true",
		"forth(t = 1, from = 2, to = 3)": "at[1] = 2 is false, as at[1] = 1",
		"forth(t = 1, from = 1, to = 3)": "3 = 1 + 1 is false",
	} {
		c, err := m.Parse(name)
		if err != nil {
			t.Fatal(err)
		}
		_, err = m.Step(t.Context(), m.Initial(), c, nil)
		wantError(t, err, message)
	}
	_, err := m.Parse("forth(t = 2, from = 0, to = 1)")
	wantError(t, err, "t = 2 is outside its type Train")
}

func TestUpdates(t *testing.T) {
	const variables = `type T == a | b, Two = {| n : Nat :- n < 2 |}
		transition_system [TS] variable x : Two := 0, y : Two := 1, g[n : Two] : Two := 0, r : array Two of Two := {. 0, 1 .},
		m : T -m-> Two := [a +> 0], long : array Int of Int := {. 7, 8 .} transition_rules [go] `
	for rule, want := range map[string]string{
		`true ==> x' = y, y' = x`:                    "x := 1; y := 0",
		`true ==> all n : Two :- g'[n] = 1 - n`:      "g[0] := 1; g[1] := 0",
		`true ==> g'[y] = 1, r'[x] = 1`:              "g[1] := 1; r[0] := 1",
		`true ==> r' = {. r[1], r[0] .}`:             "r[0] := 1; r[1] := 0",
		`true ==> m'(b) = 1, long'[1] = 9`:           "m := [a +> 0, b +> 1]; long := {. 7, 9 .}",
		`true ==> m'(b) = 1, m'(a) = 1`:              "m := [a +> 1, b +> 1]; m := [a +> 1, b +> 1]",
		`true ==> x' = 1, x' = y`:                    "x := 1; x := 1",
		`true ==> y' = y + 1`:                        "in-subtype is broken: y would become 2, which leaves its subtype Two",
		`true ==> m' = [b +> 5]`:                     "in-subtype is broken: m would become [b +> 5]",
		`true ==> g'[x] = 0, g'[1 - y] = 1`:          "no-conflict is broken: g[0] is given both 0 and 1",
		`true ==> m'(a) = 1, m' = [b +> 0]`:          "no-conflict is broken",
		`true ==> x' = m(b)`:                         "well-defined is broken: an update has no value: the map [a +> 0] has no key b",
		`true ==> g'[y + 1] = 0`:                     "well-defined is broken: an update has no value: g has no index 2",
		`true ==> long'[2] = 0`:                      "well-defined is broken: an update has no value: there is no such part",
		`true ==> r' = {. 1 .}`:                      "well-defined is broken: an update has no value: the new array does not have the 2 elements",
		`r[y + 1] = 0 ==> x' = 1`:                    "well-defined is broken: the guard has no value: r has no index 2",
		`y / x = 0 ==> x' = 1`:                       "well-defined is broken: the guard has no value: 1 is divided by zero",
		`true ==> x' = case y of 0 -> 1 end`:         "well-defined is broken: an update has no value: no pattern matches",
		`y / x = 0 \/ y = 1 ==> (x' = 1), (y' = 0) `: "x := 1; y := 0",
	} {
		m := load(t, variables+rule+" end")
		s, events := play(t, m, "go")
		if got := shown(events[1:]); !strings.HasPrefix(got, want) {
			t.Errorf("%s\n got %s\nwant %s", rule, got, want)
		}
		check, _, broken := strings.Cut(want, " is broken")
		if !broken {
			continue
		}
		if valuation(m, s) != valuation(m, m.Initial()) {
			t.Errorf("%s changed the state", rule)
		}
		if found := explore(t, m, 1); found.Verdicts[check] != "fails" || found.Steps[check] != 1 {
			t.Errorf("%s: a search finds %v", rule, found)
		}
	}
}

func TestVariablesOfDifferentRangesCompareByValue(t *testing.T) {
	m := load(t, `transition_system [TS] variable p : {| n : Int :- n >= -2 /\ n <= 1 |}, q : {| n : Int :- n >= 1 /\ n <= 3 |}
		end invariant [i] TS |- p ~= q /\ q ~= 3`)
	for state, holds := range truthTable(t, m) {
		if holds == (state == "p=1 q=1" || strings.HasSuffix(state, "q=3")) {
			t.Errorf("%v in %s", holds, state)
		}
	}
}

func TestEventsTellWhatWasRead(t *testing.T) {
	m := load(t, system+`transition_rules [go] x < 2 /\ ~g[if x = 0 then a else b end] ==> x' = x + 1, g'[a] = g[b] end`)
	_, events := play(t, m, "go")
	type read struct {
		Paths  []string
		Unseen int
	}
	var got []read
	for _, e := range events {
		got = append(got, read{e.Reads, e.Unseen})
	}
	if diff := cmp.Diff([]read{{[]string{"x", "g[a]"}, 0}, {[]string{"x"}, 1}, {[]string{"g[b]"}, 2}}, got); diff != "" {
		t.Error(diff)
	}
	if site := m.(sim.Coverable).Sites()[0]; site.Pos != events[0].Pos || site.Name != "go" {
		t.Errorf("the site %v is not covered by %v", site, events[0])
	}
}

func TestRecursionOverTheState(t *testing.T) {
	m := load(t, `value size : Int-set -> Int size(s) is if s = {} then 0 else 1 + size(s \ {hd s}) end,
		endless : Int -> Bool endless(n) is endless(n + 1)
		transition_system [TS] variable s : Int-set := {}
		transition_rules [add] size(s) < 3 ==> s' = s union {size(s)} [=] [hang] size(s) = 3 ==> s' = if endless(card s) then s else {} end end`)
	s, _ := play(t, m, "add", "add", "add")
	if got := valuation(m, s); got != "s={0, 1, 2}" {
		t.Errorf("got %s", got)
	}
	_, err := m.Step(t.Context(), s, choices(t, m, s)[0], nil)
	if _, is := errors.AsType[*sim.LimitError](err); !is {
		t.Errorf("got %v, want a limit", err)
	}
}

func TestSeveralInitialStates(t *testing.T) {
	m := load(t, `type T == a | b transition_system [TS] variable n : Int, t : T, k : Int
		init_constraint n >= 1 /\ n < 4 /\ (t = a => n = 2) /\ k = 5 transition_rules [go] true ==> k' = n end`)
	want := []string{"initially n = 1, t = b", "initially n = 2, t = a", "initially n = 2, t = b", "initially n = 3, t = b"}
	if diff := cmp.Diff(want, choiceNames(t, m, m.Initial())); diff != "" {
		t.Error(diff)
	}
	if got := valuation(m, m.Initial()); got != "k=5 n=? t=?" {
		t.Errorf("before the choice: %s", got)
	}
	if s, _ := play(t, m, "initially t = a", "go"); valuation(m, s) != "k=2 n=2 t=a" {
		t.Errorf("after it: %s", valuation(m, s))
	}
	for line, message := range map[string]string{"initially n = 2": "2 initial states have", "initially n = 9": "no initial state has"} {
		_, err := m.Parse(line)
		wantError(t, err, message)
	}
	c, _ := m.Parse("go")
	_, err := m.Step(t.Context(), m.Initial(), c, nil)
	wantError(t, err, "one must be chosen first")
}

func TestNoInitialStateIsAnError(t *testing.T) {
	for constraint, message := range map[string]string{
		`p ~= q /\ q ~= r /\ r ~= p /\ n = 0`: "there is no initial state",
		`n = 0 /\ 1 = 2`:                      "there is no initial state",
		`n > 0`:                               "n has no initial value",
	} {
		m, findings := rsl.Language.Load(requestOf(`transition_system [TS] variable p, q, r : Bool, n : Int init_constraint ` +
			constraint + ` end ltl_assertion [vacuous] TS |- false`))
		if wantError(t, findings, message); m != nil {
			t.Errorf("%s loads", constraint)
		}
	}
}

func TestTransitionRelation(t *testing.T) {
	m := load(t, `type T == a | b, Few = {| n : Nat :- n < 3 |} transition_system [TS] variable x : Few := 0, t : T := a
		transition_relation (x' = x + 1 /\ t' = t) \/ (exists u : T :- t' = u /\ u ~= t /\ x' > x) end`)
	want := []string{"step_1", "step_2(u = b, way = 2)", "step_2(u = b, way = 3)"}
	if diff := cmp.Diff(want, choiceNames(t, m, m.Initial())); diff != "" {
		t.Error(diff)
	}
	if s, _ := play(t, m, "step_2(way = 3, u = b)"); valuation(m, s) != "t=b x=2" {
		t.Errorf("got %s", valuation(m, s))
	}
}

func TestTheOlderFormWithInputs(t *testing.T) {
	m := load(t, `transition_system [TS] in request : Bool local busy : Bool := false
		in [serve] request ==> busy' = true [=] [idle] else ==> end`)
	s, _ := play(t, m, "initially ~request", "idle(request' = true)")
	if got := choiceNames(t, m, s); !slices.Equal(got, []string{"serve(request' = true)", "serve(request' = false)"}) {
		t.Errorf("got %q", got)
	}
}

func TestTemporalOperatorsOfBothDialects(t *testing.T) {
	got := explore(t, load(t, system+`transition_rules x < 2 ==> x' = x + 1 [=] x = 1 ==> x' = 0 end ltl_assertion
		[until] TS |- x = 0 U x = 1, [applied] TS |- U(x = 0, x = 2), [next] TS |- X X (x ~= 1),
		[stays] TS |- G(x = 2 => X(x = 2)), [arrives] TS |- F(x = 2), [each] TS |- all n : Few :- n < 2 => F (x = n),
		[some] TS |- exists n : Few :- G F (x = n), [choice] TS |- G(if x = 0 then X(x = 1) else true end)
		strengthening_invariants x < 2`), 1).Verdicts
	for name, want := range map[string]string{
		"until": "holds", "applied": "fails", "next": "holds", "stays": "holds", "arrives": "fails",
		"each": "holds", "some": "holds", "choice": "holds", "strengthening_1": "fails", "no-deadlock": "fails",
	} {
		if got[name] != want {
			t.Errorf("%s %s, want %s", name, got[name], want)
		}
	}
}

func TestAnAssertionWithoutAValueDoesNotHold(t *testing.T) {
	got := explore(t, load(t, system+`transition_rules x < 2 ==> x' = x + 1 end ltl_assertion [p] TS |- G(6 / (2 - x) > 0)`), 1)
	if got.Verdicts["p"] == "holds" {
		t.Errorf("got %v", got)
	}
}
