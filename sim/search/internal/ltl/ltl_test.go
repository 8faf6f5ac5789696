package ltl

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"laris/sim"
)

// A toy state is a set of bits, and a bit is an atom.
type bit uint

type toyState uint

func (toyState) Time() int { return 0 }

func (b bit) String() string                  { return fmt.Sprint("p", uint(b)) }
func (b bit) Holds(s sim.State) (bool, error) { return s.(toyState)>>b&1 == 1, nil }

func randomFormula(rng *rand.Rand, depth int) *sim.Formula {
	if depth == 0 {
		return &sim.Formula{Op: sim.OpAtom, Atom: bit(rng.IntN(2))}
	}
	f := &sim.Formula{Op: sim.OpNot + sim.Operator(rng.IntN(8)), Left: randomFormula(rng, depth-1)}
	if f.Op == sim.OpAnd || f.Op == sim.OpOr || f.Op == sim.OpImplies || f.Op == sim.OpUntil {
		f.Right = randomFormula(rng, rng.IntN(depth))
	}
	return f
}

// naive evaluates f on a lasso straight from the definitions.
func naive(f *sim.Formula, run []toyState, loop, at int) bool {
	next := func(at int) int {
		if at+1 == len(run) {
			return loop
		}
		return at + 1
	}
	left := func(at int) bool { return naive(f.Left, run, loop, at) }
	right := func(at int) bool { return naive(f.Right, run, loop, at) }
	until := func(meanwhile, goal func(int) bool) bool {
		for i, here := 0, at; i < len(run); i, here = i+1, next(here) {
			if goal(here) {
				return true
			}
			if !meanwhile(here) {
				break
			}
		}
		return false
	}
	anything := func(int) bool { return true }
	switch f.Op {
	case sim.OpAtom:
		holds, _ := f.Atom.Holds(run[at])
		return holds
	case sim.OpNot:
		return !left(at)
	case sim.OpAnd:
		return left(at) && right(at)
	case sim.OpOr:
		return left(at) || right(at)
	case sim.OpImplies:
		return !left(at) || right(at)
	case sim.OpNext:
		return left(next(at))
	case sim.OpAlways:
		return !until(anything, func(at int) bool { return !left(at) })
	case sim.OpEventually:
		return until(anything, left)
	default:
		return until(left, right)
	}
}

func valuationOf(c *Formula, s toyState) Valuation {
	var v []byte
	for _, letter := range c.Letters {
		v = append(v, byte(TruthOf(naive(letter, []toyState{s}, 0, 0))))
	}
	return Valuation(v)
}

type toy struct {
	Graph
	states, past []toyState
}

func randomToy(rng *rand.Rand) *toy {
	g := &toy{Graph: Graph{Roots: 1, First: []int{0}}}
	count := 1 + rng.IntN(4)
	for range count {
		g.states = append(g.states, toyState(rng.IntN(4)))
		for range 1 + rng.IntN(2) {
			g.Edges = append(g.Edges, Edge{To: uint32(rng.IntN(count)), Class: uint32(rng.IntN(3))})
		}
		g.First = append(g.First, len(g.Edges))
	}
	for range rng.IntN(2) {
		g.past = append(g.past, toyState(rng.IntN(4)))
	}
	return g
}

func (g *toy) target(s Step) uint32 { return g.edges(s.State)[s.Edge].To }

// refutes tells whether l is a fair run of g on which f fails.
func (g *toy) refutes(f *sim.Formula, l Lasso) bool {
	run, at := slices.Clone(g.past), uint32(0)
	for _, s := range l.Steps {
		if s.State != at {
			return false
		}
		run, at = append(run, g.states[at]), g.target(s)
	}
	for class := uint32(1); class < 3; class++ {
		if !slices.ContainsFunc(l.Steps[l.Loop:], func(s Step) bool {
			edges := g.edges(s.State)
			return edges[s.Edge].Class == class || !slices.ContainsFunc(edges, func(e Edge) bool { return e.Class == class })
		}) {
			return false
		}
	}
	return at == l.Steps[l.Loop].State && !naive(f, run, len(g.past)+l.Loop, 0)
}

func (g *toy) hasShortCounterexample(f *sim.Formula, steps []Step, at uint32) bool {
	for loop, s := range steps {
		if s.State == at && g.refutes(f, Lasso{steps, loop}) {
			return true
		}
	}
	for edge := 0; len(steps) < 6 && edge < len(g.edges(at)); edge++ {
		if s := (Step{at, edge}); g.hasShortCounterexample(f, append(steps, s), g.target(s)) {
			return true
		}
	}
	return false
}

func TestFindAgreesWithANaiveCheckOfLassos(t *testing.T) {
	failing := 0
	const cases = 4000
	for seed := range uint64(cases) {
		rng := rand.New(rand.NewPCG(seed, 1))
		g, f := randomToy(rng), randomFormula(rng, 1+rng.IntN(4))
		var found *Lasso
		for _, part := range Conjuncts(f) {
			if p, ok := Invariant(part); ok {
				part = &sim.Formula{Op: sim.OpAlways, Left: p}
			}
			c := Negation(part)
			g.Valuation = func(state uint32, dst []byte) { copy(dst, valuationOf(c, g.states[state])) }
			g.Past = nil
			for _, s := range g.past {
				g.Past = append(g.Past, valuationOf(c, s))
			}
			l, err := c.Find(t.Context(), &g.Graph)
			if err != nil {
				t.Fatal(err)
			}
			if l != nil {
				found = l
			}
		}
		switch {
		case found == nil && g.hasShortCounterexample(f, nil, 0):
			t.Fatalf("seed %d: a counterexample was missed", seed)
		case found != nil && !g.refutes(f, *found):
			t.Fatalf("seed %d: %v is no fair counterexample", seed, *found)
		case found != nil:
			failing++
		}
	}
	if failing < cases/4 || failing > cases*3/4 {
		t.Errorf("%d of %d formulas fail, which tests one verdict too little", failing, cases)
	}
}

func TestOnAgreesWithTheDefinitions(t *testing.T) {
	for seed := range uint64(4000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		f := randomFormula(rng, 1+rng.IntN(4))
		c := Negation(f)
		var run []toyState
		var word []Valuation
		for range 1 + rng.IntN(5) {
			run = append(run, toyState(rng.IntN(4)))
			word = append(word, valuationOf(c, run[len(run)-1]))
		}
		loop := rng.IntN(len(run))
		want := TruthOf(!naive(f, run, loop, 0))
		if got := c.On(word, loop); got != want {
			t.Fatalf("seed %d: got %d on the lasso, want %d", seed, got, want)
		}
		if got := c.On(word, NoLoop); got == want.Not() {
			t.Fatalf("seed %d: the beginning of the lasso has the opposite verdict", seed)
		}
	}
}
