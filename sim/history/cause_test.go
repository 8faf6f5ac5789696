package history_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"laris/sim"
	"laris/sim/history"
)

const relay = `LSC node(Peer:Component) =
  vars X, D:Int; Open:Bool; A:Int[3]; T:Timeout
  initial skip
  mes log? OPEN() = Open:= true
  mes log? PASS(N:Int) = Peer |> a ! PUT(N)
  mes log? LATER() = >># T 2 ! DUE()
  mes log? ODD() = Peer |> a ! UNKNOWN()
  mes log? DIVIDE() = X:= 1 div D
  mes log? STORE(I, N:Int) = A[I]:= N
  mes log? FILL(N:Int) = A:= {(0,N), (*,7)}:Int[3]
  mes a? PUT(N:Int) = if Open then X:= N
  mes ? DUE() = X:= 9
  panic D:= 1
System s = External components = {} External ports = {}
  L node(R)
  R node(L)
`

// play takes steps that are parted by semicolons, after the start-up.
func play(t *testing.T, grain, steps string) *history.Tree {
	t.Helper()
	tree := history.New(modelOf(t, relay))
	err := tree.SetGrain(grain)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.SplitSeq("settle; "+steps, "; ") {
		var choice sim.Choice
		if line == "settle" {
			_, err = tree.Settle(t.Context())
		} else if choice, err = tree.Model().Parse(line); err == nil {
			_, err = tree.Take(t.Context(), choice, nil)
		}
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
	}
	return tree
}

func why(t *testing.T, tree *history.Tree, q history.Question) []string {
	t.Helper()
	causes, err := tree.Why(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for _, c := range causes {
		texts = append(texts, c.Text)
	}
	return texts
}

func input(telegram string) []string {
	return []string{"L takes log " + telegram, "L receives log " + telegram, "input: send L log " + telegram}
}

func TestWhyIsTheSameAtBothGrains(t *testing.T) {
	value := func(path string) func(history.Point) history.Question {
		return func(p history.Point) history.Question { return history.WhyValue(p, path) }
	}
	queued := func(queue string, behind int) func(history.Point) history.Question {
		return func(p history.Point) history.Question { return history.WhyMessage(p, queue, behind) }
	}
	panicOf := func(part string) func(history.Point) history.Question {
		return func(p history.Point) history.Question { return history.WhyPanic(p, part) }
	}
	for _, c := range []struct {
		name, steps string
		question    func(history.Point) history.Question
		want, end   []string
	}{
		{"a variable, past later writes of the same value", "send R log OPEN(); send L log PASS(4); settle; send R a PUT(4); settle", value("R.X"),
			[]string{"R.X := 4", "given R.Open := true", "R takes a PUT(4)", "R receives a PUT(4) from L", "L sends a PUT(4) to R"}, input("PASS(4)")},
		{"a variable that was never written", "tick", value("R.X"), []string{"R.X has not been written since the start"}, nil},
		{"a variable that was never changed", "send L log STORE(1,0); settle", value("L.A"), []string{"L.A[1] := 0, as it was before"}, input("STORE(1,0)")},
		{"one item of an array", "send L log STORE(1,5); send L log STORE(2,6); settle", value("L.A[1]"), []string{"L.A[1] := 5"}, input("STORE(1,5)")},
		{"an item that a write of the whole left alone", "send L log STORE(1,7); send L log FILL(3); settle", value("L.A[1]"), []string{"L.A[1] := 7"}, input("STORE(1,7)")},
		{"through a clock", "send L log LATER(); settle; tick; tick; settle", value("L.X"),
			[]string{"L.X := 9", "L takes DUE()", "L.T expires with DUE()", "L.T := DUE() in 2"}, input("LATER()")},
		{"a running clock", "send L log LATER(); settle; tick", value("L.T.value"), []string{"L.T := DUE() in 2"}, input("LATER()")},
		{"the middle of a buffer", "send L log PASS(1); send L log PASS(2); send L log PASS(3)", queued("buffer(L)", 1), input("PASS(2)")[1:], nil},
		{"a buffer that a panic emptied", "send L log PASS(1); panic L; send L log PASS(2)", queued("buffer(L)", 0), input("PASS(2)")[1:], nil},
		{"an unexpected telegram", "send L log ODD(); settle", panicOf("R"),
			[]string{"", "R has no flow for a UNKNOWN()", "L sends a UNKNOWN() to R"}, input("ODD()")},
		{"a stuck statement", "send L log DIVIDE(); settle", panicOf("L"), []string{""}, input("DIVIDE()")},
		{"what a panic clause wrote", "panic L; settle", value("L.D"), []string{"L.D := 1", "L runs panic", "", "injected fault: panic L"}, nil},
		{"no panic", "tick", panicOf("L"), []string{"L has not panicked in this run"}, nil},
	} {
		for _, grain := range []string{"flow", "statement"} {
			t.Run(c.name+"/"+grain, func(t *testing.T) {
				tree := play(t, grain, c.steps)
				got := why(t, tree, c.question(tree.Here()))
				for i, text := range got {
					if strings.Contains(text, " panics: ") {
						got[i] = "" // the words are the front end's
					}
				}
				if diff := cmp.Diff(append(c.want, c.end...), got); diff != "" {
					t.Errorf("(-want +got):\n%s", diff)
				}
			})
		}
	}
}

func TestWhyTellsEqualTelegramsApart(t *testing.T) {
	tree := play(t, "flow", "send L log PASS(1); run L; send L log PASS(1); run L; send L log PASS(1); run L; deliver L R")
	for behind, step := range []int{7, 5} {
		causes, _ := tree.Why(t.Context(), history.WhyMessage(tree.Here(), sim.ChannelPath("L", "R"), behind))
		if got := tree.Step(causes[len(causes)-1].Point).Depth; got != step {
			t.Errorf("with %d behind it, the telegram goes back to step %d, want %d", behind, got, step)
		}
	}
}

func TestEveryChainEndsInAnInputOrTheStart(t *testing.T) {
	for seed := range uint64(6) {
		tree, rng := history.New(crossing(t)), rand.New(rand.NewPCG(seed, 1))
		if err := tree.SetGrain([]string{"flow", "statement"}[seed%2]); err != nil {
			t.Fatal(err)
		}
		for range 400 {
			step(t, tree, rng)
		}
		for _, p := range tree.Path(history.Root, tree.Here()) {
			for i := range tree.Events(p) {
				causes, _ := tree.Why(t.Context(), history.WhyEvent(p, i))
				last, at := causes[len(causes)-1], p
				if !last.More && (last.Event.Kind != 0 || strings.HasPrefix(last.Text, "no step")) {
					t.Fatalf("seed %d, point %d, event %d: the chain ends in %q", seed, p, i, last.Text)
				}
				for _, c := range causes {
					if c.Point > at {
						t.Fatalf("seed %d, point %d: the cause %q comes after its effect", seed, p, c.Text)
					} else if !c.Aside {
						at = c.Point
					}
				}
			}
		}
	}
}

func TestALongChainIsCutAndGoesOn(t *testing.T) {
	tree := history.New(modelOf(t, ring(2)))
	for range 300 {
		choice, _ := sim.Pending(tree.Model(), tree.State(tree.Here()))
		if _, err := tree.Take(t.Context(), choice, nil); err != nil {
			t.Fatal(err)
		}
	}
	question, ends := history.WhyValue(tree.Here(), "S1.Passed"), ""
	for more := true; more; {
		causes, _ := tree.Why(t.Context(), question)
		last := causes[len(causes)-1]
		question, more = last.Question()
		ends += fmt.Sprint(last.More, " ")
	}
	if !strings.HasPrefix(ends, "true ") || !strings.HasSuffix(ends, " false ") {
		t.Errorf("More at the end of each part: %s", ends)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := tree.Why(ctx, history.WhyValue(tree.Here(), "S1.Passed")); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled inquiry returns %v", err)
	}
}
