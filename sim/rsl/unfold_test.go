package rsl_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"laris/sim/internal/simtest"
	"laris/sim/rsl"
)

func TestUnfoldingCapturesNoName(t *testing.T) {
	request := requestOf(`type T == t1 | t2
		transition_system [TS] variable at[t : T] : T := t
		transition_rules ([=] t : T :- let t1 = at[t2], at_t1 = at[t] in t1 ~= t /\ at_t1 ~= at[t2] end ==> at'[t] = t2) end
		ltl_assertion [apart] TS |- G(all t1 : T, t2 : T :- t1 ~= t2 => at[t1] ~= at[t2])`)
	text := exported(t, rsl.WriteUnfolded, request, false)
	if want := "(t2 ~= t1 => at_t2 ~= at_t1)"; !strings.Contains(text, want) {
		t.Errorf("no %s in\n%s", want, text)
	}
	want := graphOf(t, simtest.Load(t, rsl.Language, request), 0)
	if diff := cmp.Diff(want, graphOf(t, simtest.Load(t, rsl.Language, requestOfText(text)), 0)); diff != "" || len(want) != 2 {
		t.Errorf("%s\n%s", diff, text)
	}
}

func TestRulesOverCollectionsUnfold(t *testing.T) {
	request := requestOf(`type T == a | b transition_system [TS] variable x : T := a, s : T-set := {}
		transition_rules ([=] m : T -m-> T-set, r : array T of T :- b isin m(x) ==> x' = r[x], s' = let d = dom m in d end) end`)
	want := graphOf(t, simtest.Load(t, rsl.Language, request), 0)
	got := graphOf(t, simtest.Load(t, rsl.Language, requestOfText(exported(t, rsl.WriteUnfolded, request, true))), 0)
	if diff := cmp.Diff(want, got); diff != "" || len(want) != 7 {
		t.Errorf("%d states\n%s", len(want), diff)
	}
}

func TestUpdatesWhoseIndexDependsOnTheStateUnfold(t *testing.T) {
	const start = `type T == a | b, Few = {| n : Nat :- n < 3 |} transition_system [TS]
		variable x : Few, at[t : T] : Few := 0, on[n : Few] : Bool := false, row[t : T, n : Few] : array T of Bool := {. false, false .}
		transition_rules ([=] t : T :- at[t] < 1 ==> at'[t] = at[t] + 1) [=] `
	for rules, broken := range map[string]string{
		`[set] ~on[x] ==> on'[x] = true [=] else ==>`:                           "",
		`([set] ~on[x] ==> on'[x] = true [>] true ==> x' = 0)`:                  "",
		`true ==> all t : T :- on'[at[t]] = true`:                               "",
		`true ==> row'[if x = 0 then a else b end, at[a]][b] = true`:            "",
		`true ==> on'[x] = true, on'[at[a]] = false`:                            "no-conflict",
		`(true ==> on'[x + 1] = true, on'[x + 1] = true [>] true ==> x' = 0)`:   "well-defined",
		`([=] n : Few :- n = x ==> on'[x] = ~on[n], row'[a, x - n][a] = on[x])`: "",
	} {
		request := requestOf(start + rules + " end")
		m := simtest.Load(t, rsl.Language, request)
		want := explore(t, m, 1)
		for name, verdict := range want.Verdicts {
			if (verdict == "fails") != (name == broken) {
				t.Errorf("%s: %s %s", rules, name, verdict)
			}
		}
		for _, keepDead := range []bool{false, true} {
			text := exported(t, rsl.WriteUnfolded, request, keepDead)
			unfolded := simtest.Load(t, rsl.Language, requestOfText(text))
			if diff := cmp.Diff(graphOf(t, m, 0), graphOf(t, unfolded, 0)) + cmp.Diff(want, explore(t, unfolded, 1)); diff != "" {
				t.Errorf("%s\n%s", diff, text)
			}
		}
	}
}

func TestAGenericVariableHidesAGenericConstantWhenUnfolded(t *testing.T) {
	request := requestOf(`type T == a value x[t : T] : Int = 1, y : Int = x[a]
		transition_system [TS] variable x[t : T] : Bool := true end ltl_assertion [p] TS |- x[a] /\ y = 1`)
	text := exported(t, rsl.WriteUnfolded, request, false)
	if got := explore(t, simtest.Load(t, rsl.Language, requestOfText(text)), 1); got.Verdicts["p"] != "holds" {
		t.Errorf("got %v for\n%s", got, text)
	}
}

func TestDeadInstancesAreKeptOnlyOnRequest(t *testing.T) {
	request := requestOf(line, "trains=2", "length=5")
	for keepDead, want := range map[bool]int{false: 16, true: 100} {
		if got := strings.Count(exported(t, rsl.WriteUnfolded, request, keepDead), "==>"); got != want {
			t.Errorf("keeping the dead %v: %d rules, want %d", keepDead, got, want)
		}
		if got := strings.Count(rttSection(exported(t, rsl.WriteRTT, request, keepDead), "TRANS_REL"), "\n") + 1; got != want {
			t.Errorf("keeping the dead %v: %d lines of RTT, want %d", keepDead, got, want)
		}
	}
}

func TestMembersPastTheEndAreNeverNamed(t *testing.T) {
	request := requestOf(`type P = {| p : Int :- p >= -1 /\ p < 2 |}
		transition_system [TS] variable on[p : P] : Bool := p < 0, at : P := -1
		transition_rules ([=] p : P :- at = p /\ at < 1 /\ ~on[p + 1] ==> on'[p + 1] = true, at' = p + 1) end
		ltl_assertion [filled] TS |- G(all p : P :- p < 1 => (on[p + 1] => on[p]))`)
	for _, keepDead := range []bool{false, true} {
		text := exported(t, rsl.WriteUnfolded, request, keepDead)
		got := explore(t, simtest.Load(t, rsl.Language, requestOfText(text)), 1)
		if got.States != 3 || got.Verdicts["filled"] != "holds" || !strings.Contains(text, "on_minus1") {
			t.Errorf("got %v for\n%s", got, text)
		}
	}
}

func TestWhatCannotBeUnfolded(t *testing.T) {
	for declarations, message := range map[string]string{
		`type T == a value x[t : T] : Int = 1, x_a : Int = 2`:                                 "would unfold to the name x_a, which is taken",
		`type T == a_b | a, U == b_c | c value x[t : T, u : U] : Int = 1`:                     "which is taken",
		`type T == constraint value init[t : T] : Int = 1`:                                    "reserved word init_constraint",
		system + `transition_rules else ==> g'[if x = 0 then a else b end] = true end`:        "must not depend on the state",
		`value x[n : {| k : Nat :- k < 2 |}] : Int = n, y : Int = x[2]`:                       "x has no member [2]",
		`type T value all_same : Bool = all p, q : T :- p = q`:                                "the sort T is unspecified",
		`transition_system [TS] variable x : Nat transition_rules true ==> x' = x + 1 end   `: "x has no initial value",
	} {
		wantError(t, rsl.WriteUnfolded(t.Context(), io.Discard, requestOf(declarations), rsl.ExportOptions{}), message)
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(text []byte) (int, error) { return f(text) }

func TestExportsAreStreamedAndCanBeCancelled(t *testing.T) {
	for _, write := range []exporter{rsl.WriteUnfolded, rsl.WriteRTT} {
		ctx, cancel := context.WithCancel(t.Context())
		out := writerFunc(func(text []byte) (int, error) {
			if cancel(); len(text) > 1<<20 {
				t.Errorf("%d bytes were held back", len(text))
			}
			return len(text), nil
		})
		if err := write(ctx, out, requestOf(line, "trains=100", "length=500"), rsl.ExportOptions{KeepDead: true}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
