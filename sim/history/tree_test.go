package history_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/internal/simtest"
	"laris/sim/laris"
)

func crossing(tb testing.TB) sim.Model {
	return simtest.Load(tb, laris.Language, simtest.Request(tb, "../../models/crossing.laris"))
}

func modelOf(tb testing.TB, text string) sim.Model {
	return simtest.Load(tb, laris.Language, sim.Request{Sources: []*sim.Source{sim.NewSource("m.laris", text)}})
}

// step takes a random step from the cursor.
func step(tb testing.TB, tree *history.Tree, rng *rand.Rand) sim.State {
	choices, err := tree.Model().Choices(tb.Context(), tree.State(tree.Here()), nil)
	if err != nil {
		tb.Fatal(err)
	}
	state, err := tree.Take(tb.Context(), choices[rng.IntN(len(choices))], nil)
	if err != nil {
		tb.Fatal(err)
	}
	return state
}

func TestEveryPointKeepsItsStateAndItsPlace(t *testing.T) {
	model := modelOf(t, ring(5))
	for seed := range uint64(4) {
		rng, tree := rand.New(rand.NewPCG(seed, 0)), history.New(model)
		keys := map[history.Point][]byte{history.Root: model.AppendKey(nil, model.Initial())}
		// Long enough to pass checkpoints, and to fall out of the cache of recent states.
		for range 12_000 {
			switch roll := rng.IntN(1000); {
			case roll == 0:
				tree.Goto(history.Point(rng.IntN(tree.Len())))
			case roll < 10:
				_ = tree.SetGrain([]string{"flow", "statement"}[rng.IntN(2)])
			case roll < 100:
				tree.Undo()
			default:
				state := step(t, tree, rng)
				keys[tree.Here()] = model.AppendKey(nil, state)
			}
		}
		for range 40 {
			p := history.Point(rng.IntN(tree.Len()))
			if state := tree.State(p); !bytes.Equal(model.AppendKey(nil, state), keys[p]) || state.Time() != tree.Step(p).Time {
				t.Fatalf("seed %d: the state at %d has changed", seed, p)
			}
			checkFork(t, tree, p, history.Point(rng.IntN(tree.Len())))
		}
	}
}

// checkFork holds the jump pointers against plain walks.
func checkFork(t *testing.T, tree *history.Tree, p, q history.Point) {
	t.Helper()
	a, b, want := tree.Path(history.Root, p), tree.Path(history.Root, q), history.Root
	for i := 0; i < min(len(a), len(b)) && a[i] == b[i]; i++ {
		want = a[i]
	}
	if got := tree.Fork(p, q); got != want || tree.Leads(p, q) != (want == p) {
		t.Fatalf("Fork(%d, %d) = %d, want %d", p, q, got, want)
	}
}

func TestUndoRestoresTheVerySameState(t *testing.T) {
	model := crossing(t)
	simtest.Seeded(t)
	rapid.Check(t, func(rt *rapid.T) {
		rng, tree := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0)), history.New(model)
		states := []sim.State{tree.State(history.Root)}
		for range rapid.IntRange(1, 60).Draw(rt, "steps") {
			states = append(states, step(t, tree, rng))
		}
		end := tree.Here()
		for _, want := range slices.Backward(states) {
			if got := tree.State(tree.Here()); got != want {
				rt.Fatalf("undo to %d gives another state", tree.Here())
			}
			tree.Undo()
		}
		for tree.Redo() {
		}
		if tree.Here() != end {
			rt.Fatalf("redo ends at %d, not %d", tree.Here(), end)
		}
	})
}

func TestChoosingOtherwiseKeepsTheOldBranch(t *testing.T) {
	tree := history.New(modelOf(t, ring(3)))
	take := func(lines ...string) history.Point {
		for _, line := range lines {
			choice, err := tree.Model().Parse(line)
			if err == nil {
				_, err = tree.Take(t.Context(), choice, nil)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		return tree.Here()
	}
	fork, first := take("run S1"), take("run S2", "tick")
	tree.Goto(fork)
	second := take("run S3")
	if !slices.Equal(tree.Leaves(), []history.Point{first, second}) || tree.Tip() != second {
		t.Errorf("leaves %v, tip %d", tree.Leaves(), tree.Tip())
	}
	tree.Undo()
	if take("run S2"); tree.Len() != 5 || tree.Tip() != first {
		t.Errorf("taking an old step again gives %d points and tip %d", tree.Len(), tree.Tip())
	}
}

func TestSettlingEndsAtItsLimitOrWhenCancelled(t *testing.T) {
	tree := history.New(modelOf(t, ring(2)))
	_, err := tree.Settle(t.Context())
	if limit, ok := errors.AsType[*sim.LimitError](err); !ok || !limit.Pos.IsValid() || !strings.Contains(limit.Message, "not settled") {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := tree.Settle(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
