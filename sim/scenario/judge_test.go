package scenario_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
	"laris/sim/scenario"
)

const counterModel = `
LSC counter () =
  vars N:Int
  initial skip
  mes inf? SET(To:Int) = N:= To
  panic skip
System counting = External components = {} External ports = {}
  K counter()`

// counting replays lines on a counter, where "set N" stands for two steps.
func counting(tb testing.TB, lines string) *scenario.Run {
	d := desk{tb, fstest.MapFS{
		"counter.laris": {Data: []byte(counterModel)},
		"rules.aadl":    {Data: []byte("annex Assertion {** <<SMALL: : LEVEL < 3>> **};")},
	}}
	text := "model counter.laris\nsettle\n"
	for line := range strings.SplitSeq(lines, "; ") {
		if n, ok := strings.CutPrefix(line, "set "); ok {
			line = "send K inf SET(" + n + ")\nrun K"
		}
		text += line + "\n"
	}
	return d.replay(text)
}

func TestJudge(t *testing.T) {
	for _, row := range []struct{ lines, want string }{
		{"set -6; expect K.N = -6; expect K.N + 1 < 0; expect <<now = 0>>", ""},
		{"set 5; expect K.N = 6", "error: this expectation is false after step 3 (run K), in slice 0 / K.N = 6 is false /   K.N is 5"},
		{"set 5; always K.N < 3", ""},
		{"set 5; expect(K.N = 5); expect<<K.N = 5>>; always(K.N > 0); tick", ""},
		{"set 1; expect [1|2] - K.N = -0.5; expect [1.0:2.0] <> K.N; expect [half] [1|2] < K.N", ""},
		{"set 5; expect K.N = 5--1; expect K.N = 5 -- 1 more", "warning: -- starts a comment, so the rest of this line is not read; to subtract a negative number, write - -"},
		{"always [small] K.N < 3; set 5; set 6; set 0", "error: the property small is false after step 3 (run K), in slice 0 / K.N < 3 is false /   K.N is 5"},
		{"expect (1 / K.N) = 1", "error: this expectation cannot be evaluated after step 1 (run K), in slice 0 / (1 / K.N) = 1 is undefined /   1 / K.N is undefined (division by 0) /     K.N is 0"},
		{"expect K.N' = 1; tick; set 1; tick", ""},
		{"expect K.N' = 1; tick; set 1", "warning: this expectation is still pending at the end of the run: from slice 0 on, it waits for later ones to end"},
		{"expect (K.N + 1)' = 2; tick 2", "error: this expectation is false after step 1 (run K), in slice 0 / it was pending there, and was decided after step 3 (tick), in slice 2 / (K.N + 1)' = 2 is false /   (K.N + 1)' is 1 (in slice 1) /     K.N is 0"},
		{"always K.N^-3 = 0; tick 5", "warning: this property is unknown in slice 1 to slice 2, where it looks at the time before the run"},
		{"set 1; tick; set 2; tick 4; set 3; tick; set 4; tick 2; expect K.N^-3 = 3 and K.N^-4 = 2 and K.N@0 = 1; expect K.N^-3 = 3 and K.N^-4 = 2; expect received(SET(3))^-3", ""},
		{"set 1; tick; set 2; tick 9; expect K.inf? = 2; expect not always(K.N = 2); expect exists t:time in t < now that K.N@t = 1", ""},
		{"tick 9; set 1; tick; set 2; expect K.N^-1 = 2", "error: this expectation is false after step 15 (run K), in slice 10 / K.N^-1 = 2 is false /   K.N^-1 is 1 (in slice 9)"},
		{"set 1; tick; set 2; always K.N^-1 = 1; set 3", ""},
		{"always K.N < 3; set 4; back 2; set 1", "error: this property is false after step 3 (run K), in slice 0 / K.N < 3 is false /   K.N is 4"},
		{"tick; always K.N < 3; set 1; back 3; set 4", ""},
		{"always SMALL(); set 2; library rules.aadl; bind LEVEL = K.N", ""},
		{"bind A = 1; bind A = 2", "error: A is bound twice / it was first bound here"},
		{"assume K inf SET: To >= N; set 2; set 1", "error: this assumption is false after step 4 (send K inf SET(1)), in slice 0 / K inf SET: To >= N is false (witness SET(1)) /   the case SET(1) is false /     To >= N is false /       To is 1 /       N is 2"},
	} {
		findings, err := counting(t, row.lines).Judge(t.Context())
		var got []string
		for _, d := range findings {
			got = append(got, d.Severity.String()+": "+d.Message)
			for _, remark := range d.Related {
				got = append(got, remark.Message)
			}
		}
		if got := strings.Join(got, " / "); got != row.want || err != nil {
			t.Errorf("%s\n got: %s, %v\nwant: %s", row.lines, got, err, row.want)
		}
	}
}

func TestALimitIsNoFailure(t *testing.T) {
	findings, err := counting(t, "set 2000; expect all i, j:integer in 0..K.N are i >= 0").Judge(t.Context())
	if _, limited := err.(*sim.LimitError); !limited || len(findings) > 0 { //nolint:errorlint // it is not wrapped
		t.Errorf("findings %v, error %v", findings, err)
	}
}

func summarise(s *scenario.Standing) string {
	text := fmt.Sprintf("%s %v %v %d %x", s.Name, s.Verdict(), s.Recent(40), s.Unknown, s.Monitor.AppendKey(nil))
	if s.Failure != nil {
		text += fmt.Sprint(s.Failure.At, s.Failure.Seen)
	}
	return text
}

const lookingBothWays = "always K.N < 9; always K.N^-2 <= K.N + 7; always K.N' < K.N + 8; expect K.N^3 = 0; " +
	"always (numberof t:time in 0..now that (K.N = 1)@t) < 30"

// grow adds steps at random, and now and then goes back to branch off.
func grow(tb testing.TB, tree *history.Tree, steps, branchEvery int, rng *rand.Rand) {
	for range steps {
		choice, busy := sim.Pending(tree.Model(), tree.State(tree.Here()))
		var err error
		if !busy {
			choice, err = tree.Model().Parse([]string{"tick", fmt.Sprintf("send K inf SET(%d)", rng.IntN(9))}[rng.IntN(2)])
		}
		if err == nil {
			_, err = tree.Take(tb.Context(), choice, nil)
		}
		if err != nil {
			tb.Fatal(err)
		}
		if rng.IntN(branchEvery) == 0 {
			tree.Goto(history.Point(1 + rng.IntN(tree.Len()-1)))
		}
	}
}

func TestAFollowerThatJumpsAboutAgreesWithAFreshOne(t *testing.T) {
	rng, run := rand.New(rand.NewPCG(1, 2)), counting(t, lookingBothWays)
	grow(t, run.History, 5000, 1200, rng)
	clauses, follower := slices.Clone(run.Clauses), run.Follow()
	at := history.Root
	for i := range 120 {
		if at = run.History.Step(at).Parent; i%3 == 0 {
			at = history.Point(rng.IntN(run.History.Len()))
		}
		if i == 60 {
			clauses = append(clauses, scenario.Clause{Keyword: "always", Text: "K.N^-5 <> 3"})
			run.Clauses = clauses
			follower = run.Follow()
		}
		fresh := run.Fresh()
		fresh.History, fresh.Clauses = run.History, clauses
		got, err := follower.At(t.Context(), at)
		want, _ := fresh.Follow().At(t.Context(), at)
		if err != nil || !slices.EqualFunc(got, want, func(a, b *scenario.Standing) bool { return summarise(a) == summarise(b) }) {
			t.Fatalf("jump %d, to point %d: the standings differ, or %v", i, at, err)
		}
	}
}

func TestRecentSlices(t *testing.T) {
	run := counting(t, "tick; always K.N^-3 < K.N' + 5; tick; set 7; tick; set 0; tick 5")
	standings, err := run.Follow().At(t.Context(), run.History.Here())
	want := []assertion.Verdict{0, 0, assertion.Unknown, assertion.True, assertion.True, assertion.False, assertion.True, assertion.Pending, assertion.Pending}
	if err != nil || !slices.Equal(standings[0].Recent(20), want) {
		t.Errorf("got %v, %v\nwant %v", standings[0].Recent(20), err, want)
	}
}

// BenchmarkFollow asks for five properties in a history of a million steps: at
// random points, and one step back at a time.
func BenchmarkFollow(b *testing.B) {
	rng, run := rand.New(rand.NewPCG(1, 2)), counting(b, lookingBothWays)
	grow(b, run.History, 1_000_000, 1<<40, rng)
	follower, at := run.Follow(), run.History.Here()
	ask := func(b *testing.B) {
		if _, err := follower.At(b.Context(), at); err != nil {
			b.Fatal(err)
		}
	}
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			fresh := run.Fresh()
			fresh.History, fresh.Clauses = run.History, run.Clauses
			follower = fresh.Follow()
			ask(b)
		}
	})
	b.Run("undo", func(b *testing.B) {
		for b.Loop() {
			if at = run.History.Step(at).Parent; at == history.Root {
				at = run.History.Here()
			}
			ask(b)
		}
	})
	b.Run("jump", func(b *testing.B) {
		for b.Loop() {
			at = history.Point(rng.IntN(run.History.Len()))
			ask(b)
		}
	})
}
