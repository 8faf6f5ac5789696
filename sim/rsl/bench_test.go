package rsl_test

import (
	"io"
	"strconv"
	"testing"

	"laris/sim/internal/simtest"
	"laris/sim/rsl"
)

// line is trains on one track; "trains" and "length" are to be given.
const line = `
	type Train = {| t : Nat :- t < trains |}, Place = {| p : Nat :- p < length |}
	value trains, length : Nat
	transition_system [TS]
	variable at[t : Train] : Place := t, taken[p : Place] : Bool := p < trains
	transition_rules
		([=] t : Train, from, to : Place :- [forth]
			at[t] = from /\ to = from + 1 /\ ~taken[to] ==> at'[t] = to, taken'[from] = false, taken'[to] = true)
		[=]
		([=] t : Train, from, to : Place :- [reverse]
			at[t] = from /\ to = from - 1 /\ ~taken[to] ==> at'[t] = to, taken'[from] = false, taken'[to] = true)
	end`

// Trying every binding would take 2 × 2 × 10⁸ tries, far past the limit on steps.
func TestEqualitiesAmongBoundNamesAreSolved(t *testing.T) {
	m := load(t, line, "trains=2", "length=10000")
	if got := choiceNames(t, m, m.Initial()); len(got) != 1 || got[0] != "forth(t = 1, from = 1, to = 2)" {
		t.Errorf("got %q", got)
	}
}

// A table of all members for each instance would take gigabytes.
func TestInstancesShareTheMembersThatTheStatePicksFrom(t *testing.T) {
	m := load(t, `type R = {| i : Nat :- i < 20000 |} transition_system [TS] variable p : R := 1, on[i : R] : Bool := i = 1 \/ i = 7
		transition_rules ([=] i : R :- [go] on[p] /\ on[i] /\ i ~= p ==> p' = i) end`)
	if got := choiceNames(t, m, m.Initial()); len(got) != 1 || got[0] != "go(i = 7)" {
		t.Errorf("got %q", got)
	}
}

func BenchmarkExploreLine(b *testing.B) {
	for _, workers := range []int{1, 2} {
		b.Run("workers="+strconv.Itoa(workers), func(b *testing.B) {
			for b.Loop() {
				if got := explore(b, load(b, line, "trains=8", "length=28"), workers); got.States != 3_108_105 {
					b.Fatalf("%d states", got.States)
				}
			}
		})
	}
}

func BenchmarkUnfoldWithDeadInstances(b *testing.B) {
	request := simtest.Request(b, simtest.Corpus(b, "rsl/rslts/bench/SimpleRailBig.rsl"))
	for b.Loop() {
		if err := rsl.WriteUnfolded(b.Context(), io.Discard, request, rsl.ExportOptions{KeepDead: true}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkExplorePublished(b *testing.B) {
	request := simtest.Request(b, simtest.Corpus(b, "rsl/rslstar/faoc/station-opposite-dir/M2/M2.rsl"))
	for b.Loop() {
		explore(b, simtest.Load(b, rsl.Language, request), 1)
	}
}

// BenchmarkCheck reads unfolded specifications the size of the largest real one, and ten times that.
func BenchmarkCheck(b *testing.B) {
	for _, length := range []int{1000, 10_000} {
		unfolded := exported(b, rsl.WriteUnfolded, requestOf(line, "trains=2", "length="+strconv.Itoa(length)), false)
		request := requestOfText(unfolded)
		b.Run(strconv.Itoa(len(unfolded)/1000)+"kB", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if findings := rsl.Language.Check(request); findings.HasErrors() {
					b.Fatal(findings)
				}
			}
		})
	}
}
