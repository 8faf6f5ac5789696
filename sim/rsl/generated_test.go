package rsl_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/rsl"
)

// The generated systems have the variables x[0], x[1] and y, each from 0 to 2,
// and rules over the bound names i and j. Every piece is made twice: as text,
// and as Go code that tries every binding.
type (
	variables [3]int
	scope     struct {
		v    variables
		i, j int
	}
	piece[T any] struct {
		text string
		eval func(scope) T
	}
	// moves lists the successors by a rule; those by else come apart.
	moves struct{ ordinary, elses []variables }
)

const generatedStart = `type Two = {| n : Int :- n >= 0 /\ n < 2 |}, Three = {| n : Nat :- n <= 2 |}
	value minus : Int >< Int -> Int minus(a, b) is a - b
	transition_system [TS] variable x[k : Two] : Three, y : Three `

type generator struct{ *rand.Rand }

func (g generator) number(depth int) piece[int] {
	switch n := g.IntN(3); g.IntN(5 + 4*min(depth, 1)) {
	case 0:
		return piece[int]{fmt.Sprint(n), func(scope) int { return n }}
	case 1:
		return piece[int]{"i", func(s scope) int { return s.i }}
	case 2:
		return piece[int]{"j", func(s scope) int { return s.j }}
	case 3:
		return piece[int]{"y", func(s scope) int { return s.v[2] }}
	case 4:
		return piece[int]{"x[i]", func(s scope) int { return s.v[s.i] }}
	case 5:
		a, b := g.number(depth-1), g.number(depth-1)
		return piece[int]{"(" + a.text + " + " + b.text + ")", func(s scope) int { return a.eval(s) + b.eval(s) }}
	case 6:
		a, b := g.number(depth-1), g.number(depth-1)
		return piece[int]{"minus(" + a.text + ", " + b.text + ")", func(s scope) int { return a.eval(s) - b.eval(s) }}
	case 7:
		return piece[int]{`x[y \ 2]`, func(s scope) int { return s.v[s.v[2]%2] }}
	default:
		c, a, b := g.test(depth-1), g.number(depth-1), g.number(depth-1)
		return piece[int]{"if " + c.text + " then " + a.text + " else " + b.text + " end", func(s scope) int {
			return map[bool]int{true: a.eval(s), false: b.eval(s)}[c.eval(s)]
		}}
	}
}

func (g generator) test(depth int) piece[bool] {
	if depth > 0 && g.IntN(3) > 0 {
		p, q := g.test(depth-1), g.test(depth-1)
		op := []string{`/\`, `/\`, `/\`, `\/`, `=>`, `/\ ~`}[g.IntN(6)]
		return piece[bool]{"((" + p.text + ") " + op + " (" + q.text + "))", func(s scope) bool {
			a, b := p.eval(s), q.eval(s)
			return map[string]bool{`/\`: a && b, `\/`: a || b, `=>`: !a || b, `/\ ~`: a && !b}[op]
		}}
	}
	p, q := g.number(depth), g.number(min(depth, 1))
	op := []string{"=", "=", "=", "~=", "<", ">="}[g.IntN(6)]
	return piece[bool]{p.text + " " + op + " " + q.text, func(s scope) bool {
		a, b := p.eval(s), q.eval(s)
		return map[string]bool{"=": a == b, "~=": a != b, "<": a < b, ">=": a >= b}[op]
	}}
}

func (g generator) command() piece[moves] {
	guard, first, second, isElse := g.test(2), g.number(1), g.number(1), g.IntN(12) == 0
	if isElse {
		guard = piece[bool]{"else", func(scope) bool { return true }}
	}
	text := fmt.Sprintf(`%s ==> x'[i] = abs(%s) \ 3, y' = abs(%s) \ 3`, guard.text, first.text, second.text)
	return piece[moves]{text, func(s scope) moves {
		next := s.v
		next[s.i], next[2] = max(first.eval(s), -first.eval(s))%3, max(second.eval(s), -second.eval(s))%3
		switch {
		case isElse:
			return moves{elses: []variables{next}}
		case guard.eval(s):
			return moves{ordinary: []variables{next}}
		default:
			return moves{}
		}
	}}
}

func (m moves) then(later moves, ordered bool) moves {
	if !ordered || m.ordinary == nil {
		m.ordinary = append(m.ordinary, later.ordinary...)
	}
	if !ordered || m.elses == nil {
		m.elses = append(m.elses, later.elses...)
	}
	return m
}

func (g generator) rule(depth int, bound bool) piece[moves] {
	ordered := g.IntN(3) == 0
	sign := map[bool]string{false: "[=]", true: "[>]"}[ordered]
	switch {
	case depth > 0 && g.IntN(3) > 0:
		a, b := g.rule(depth-1, bound), g.rule(depth-1, bound)
		return piece[moves]{"(" + a.text + "\n" + sign + " " + b.text + ")", func(s scope) moves { return a.eval(s).then(b.eval(s), ordered) }}
	case bound:
		return g.command()
	}
	body := g.rule(depth-1, true)
	return piece[moves]{"(" + sign + " i : Two, j : Three :- " + body.text + ")", func(s scope) (all moves) {
		for s.i = range 2 {
			for s.j = range 3 {
				all = all.then(body.eval(s), ordered)
			}
		}
		return all
	}}
}

func (v variables) String() string { return fmt.Sprintf("x_0=%d x_1=%d y=%d", v[0], v[1], v[2]) }

func naiveGraph(rule piece[moves]) graph {
	g := graph{}
	for n := range 27 {
		from := variables{n % 3, n / 3 % 3, n / 9}
		all := rule.eval(scope{v: from})
		if all.ordinary == nil {
			all.ordinary = all.elses
		}
		successors := map[string]bool{}
		for _, to := range all.ordinary {
			successors[to.String()] = true
		}
		g[from.String()] = slices.Sorted(maps.Keys(successors))
	}
	return g
}

func TestInvariantsAgreeWithTryingEveryBinding(t *testing.T) {
	for seed := range uint64(200) {
		g := generator{rand.New(rand.NewPCG(seed, 8))}
		premise, claim := g.test(g.IntN(2)), g.test(g.IntN(3))
		text := "all i : Two, j : Three :- (" + premise.text + ") => (" + claim.text + ")"
		got := truthTable(t, load(t, generatedStart+"end invariant [p] TS |- "+text))
		for n := range 27 {
			s, want := scope{v: variables{n % 3, n / 3 % 3, n / 9}}, true
			for k := range 6 {
				s.i, s.j = k/3, k%3
				want = want && (!premise.eval(s) || claim.eval(s))
			}
			if got[s.v.String()] != want {
				t.Fatalf("seed %d: %s should be %v in %s", seed, text, want, s.v)
			}
		}
	}
}

func TestSolvingIndexingAndExportsAgreeWithTryingEveryBinding(t *testing.T) {
	for seed := range uint64(120) {
		rule := generator{rand.New(rand.NewPCG(seed, 7))}.rule(3, false)
		request := requestOf(generatedStart + "transition_rules " + rule.text + " end")
		want, keepDead := naiveGraph(rule), seed%2 == 0
		for what, m := range map[string]sim.Model{
			"the model":     simtest.Load(t, rsl.Language, request),
			"its unfolding": simtest.Load(t, rsl.Language, requestOfText(exported(t, rsl.WriteUnfolded, request, keepDead))),
			"its RTT":       fromRTT(t, exported(t, rsl.WriteRTT, request, keepDead), nil),
		} {
			if diff := cmp.Diff(want, graphOf(t, m, 0)); diff != "" {
				t.Fatalf("seed %d: %s differs:\n%s\n%s", seed, what, diff, strings.TrimSpace(rule.text))
			}
		}
	}
}
