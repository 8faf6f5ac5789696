package assertion_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"laris/sim/assertion"
)

// The naive evaluator shares nothing with the monitors. A formula is its text
// and a function that looks at the whole history.

type naiveValue struct {
	n       int // 0 or 1 for a truth value
	missing assertion.Verdict
}

// A view is the run up to seen, from the point with the index origin.
type view struct {
	seen   []moment
	origin int
}

func (v view) read(name string, slice int) naiveValue {
	at := v.origin
	switch last := len(v.seen) - 1; {
	case slice == v.seen[at].slice:
	case slice < 0:
		return naiveValue{missing: assertion.Unknown}
	case slice >= v.seen[last].slice:
		return naiveValue{missing: assertion.Pending}
	default:
		for at = last; v.seen[at].slice > slice; {
			at--
		}
	}
	return naiveValue{n: int(v.seen[at].values[name].Int())}
}

type formula struct {
	text  string
	value func(v view, now int, variables []int) naiveValue
}

func known(b bool) naiveValue {
	if b {
		return naiveValue{n: 1}
	}
	return naiveValue{}
}

func strict(a, b, result naiveValue) naiveValue {
	switch {
	case a.missing == assertion.Unknown || b.missing == assertion.Unknown:
		return naiveValue{missing: assertion.Unknown}
	case a.missing != 0 || b.missing != 0:
		return naiveValue{missing: assertion.Pending}
	default:
		return result
	}
}

func not(a naiveValue) naiveValue { return strict(a, a, known(a.n == 0)) }

func and(a, b naiveValue) naiveValue {
	if a == known(false) || b == known(false) {
		return known(false)
	}
	if missing := max(a.missing, b.missing); missing != 0 {
		return naiveValue{missing: missing}
	}
	return known(true)
}

func or(a, b naiveValue) naiveValue   { return not(and(not(a), not(b))) }
func plus(a, b naiveValue) naiveValue { return strict(a, b, naiveValue{n: a.n + b.n}) }

type generator struct {
	*rand.Rand
	variables []string // their names start with t for a time and k for a distance
}

func join(op string, x, y formula, f func(a, b naiveValue) naiveValue) formula {
	return formula{"(" + x.text + " " + op + " " + y.text + ")", func(v view, now int, vs []int) naiveValue {
		return f(x.value(v, now, vs), y.value(v, now, vs))
	}}
}

func (g generator) name(names ...string) formula {
	name := names[g.IntN(len(names))]
	return formula{name, func(v view, now int, _ []int) naiveValue { return v.read(name, now) }}
}

func (g generator) predicate(depth int) formula {
	if depth == 0 {
		return g.name("a", "b")
	}
	switch g.IntN(9) {
	case 0:
		return join("and", g.predicate(depth-1), g.predicate(depth-1), and)
	case 1:
		return join("or", g.predicate(depth-1), g.predicate(depth-1), or)
	case 2:
		return join("implies", g.predicate(depth-1), g.predicate(depth-1), func(a, b naiveValue) naiveValue { return or(not(a), b) })
	case 3:
		return join("xor", g.predicate(depth-1), g.predicate(depth-1), func(a, b naiveValue) naiveValue { return strict(a, b, known(a.n != b.n)) })
	case 4:
		return join("<", g.number(depth-1), g.number(depth-1), func(a, b naiveValue) naiveValue { return strict(a, b, known(a.n < b.n)) })
	case 5:
		return g.quantifier("all", "are", known(true), and, generator.predicate, depth)
	case 6:
		return g.quantifier("exists", "that", known(false), or, generator.predicate, depth)
	default:
		return g.timed(g.predicate(depth - 1))
	}
}

func (g generator) number(depth int) formula {
	switch kind := g.IntN(3 + 5*min(depth, 1)); kind {
	case 0:
		n := g.IntN(6)
		return formula{fmt.Sprint(n), func(view, int, []int) naiveValue { return naiveValue{n: n} }}
	case 1:
		return g.name("x")
	case 2:
		if i := g.IntN(len(g.variables) + 1); i < len(g.variables) {
			return formula{g.variables[i], func(_ view, _ int, vs []int) naiveValue { return naiveValue{n: vs[i]} }}
		}
		return formula{"now", func(_ view, now int, _ []int) naiveValue { return naiveValue{n: now} }}
	case 3:
		return join("+", g.number(depth-1), g.number(depth-1), plus)
	case 4:
		return g.quantifier("sum", "of", naiveValue{}, plus, generator.number, depth)
	case 5:
		return g.quantifier("numberof", "that", naiveValue{}, plus, generator.predicate, depth)
	default:
		return g.timed(g.number(depth - 1))
	}
}

func (g generator) timed(x formula) formula {
	offset := g.IntN(6) - 3
	suffix, when := fmt.Sprintf("^(%d)", offset), func(now int, _ []int) int { return now + offset }
	if len(g.variables) > 0 && g.IntN(5) > 0 {
		i := g.IntN(len(g.variables))
		switch name := g.variables[i]; {
		case name[0] == 't' && g.IntN(3) > 0:
			suffix, when = "@"+name, func(_ int, vs []int) int { return vs[i] }
		case name[0] == 't':
			suffix, when = fmt.Sprintf("@(%s + %d)", name, offset), func(_ int, vs []int) int { return vs[i] + offset }
		case g.IntN(3) > 0:
			suffix, when = "^(-"+name+")", func(now int, vs []int) int { return now - vs[i] }
		default:
			suffix, when = "^"+name, func(now int, vs []int) int { return now + vs[i] }
		}
	} else if g.IntN(12) == 0 {
		suffix, when = "@2", func(int, []int) int { return 2 }
	}
	return formula{"((" + x.text + ")" + suffix + ")", func(v view, now int, vs []int) naiveValue { return x.value(v, when(now, vs), vs) }}
}

func (g generator) quantifier(word, link string, identity naiveValue, fold func(a, b naiveValue) naiveValue, body func(generator, int) formula, depth int) formula {
	low, high := g.IntN(4)-1, g.IntN(6)
	name, domain := fmt.Sprint("k", len(g.variables)), fmt.Sprintf("integer in %d..%d", low, high)
	bounds := func(int) (int, int) { return low, high }
	switch g.IntN(5) {
	case 0, 1:
		name, domain = "t"+name, fmt.Sprintf("time in (now - %d),.(now + %d)", high, low)
		bounds = func(now int) (int, int) { return now - high + 1, now + low }
	case 2:
		name, domain = "t"+name, fmt.Sprintf("time in 0..(now - %d)", high%3)
		bounds = func(now int) (int, int) { return 0, now - high%3 }
	}
	inner := generator{g.Rand, append(g.variables[:len(g.variables):len(g.variables)], name)}
	x := body(inner, depth-1)
	if g.IntN(4) > 0 {
		x = inner.timed(x)
	}
	return formula{fmt.Sprintf("(%s %s:%s %s (%s))", word, name, domain, link, x.text), func(v view, now int, vs []int) naiveValue {
		result := identity
		for i, last := bounds(now); i <= last; i++ {
			result = fold(result, x.value(v, now, append(vs[:len(vs):len(vs)], i)))
		}
		return result
	}}
}

func (g generator) history(steps int) []moment {
	script := "a=false x=0"
	calm := 1 + g.IntN(5)
	for range steps {
		script += []string{",", "|", "|"}[g.IntN(3)]
		if g.IntN(calm) == 0 {
			script += []string{"a=true", "a=false", "b=true", "b=false", "x=0", "x=1", "x=4"}[g.IntN(7)]
		}
	}
	return run(script)
}

func naiveVerdict(f formula, seen []moment, origin int) assertion.Verdict {
	switch v := f.value(view{seen, origin}, seen[origin].slice, nil); {
	case v.missing != 0:
		return v.missing
	case v.n != 0:
		return assertion.True
	default:
		return assertion.False
	}
}

func TestMonitorsAgreeWithNaiveEvaluation(t *testing.T) {
	scope := scopeWith(t, "")
	for seed := range uint64(2500) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 5))}
		f, states := g.predicate(1+g.IntN(3)), g.history(45)
		m := compile(t, scope, f.text).Monitor()
		pending := map[int]bool{}
		for i, s := range states {
			m = m.Step(s, nil)
			if want := naiveVerdict(f, states[:i+1], i); m.Verdict() != want {
				t.Fatalf("seed %d, step %d: %s is %v, want %v", seed, i, f.text, m.Verdict(), want)
			}
			// Points that are alike are settled as one, so they are compared by slice.
			got, want := map[[2]int]bool{}, map[[2]int]bool{}
			for _, o := range m.Settled() {
				got[[2]int{o.Slice, int(o.Verdict)}] = true
				if naive := naiveVerdict(f, states[:i+1], o.Step); naive != o.Verdict {
					t.Fatalf("seed %d, step %d: %s settles step %d as %v, want %v", seed, i, f.text, o.Step, o.Verdict, naive)
				}
			}
			for origin := range pending {
				if v := naiveVerdict(f, states[:i+1], origin); v != assertion.Pending {
					want[[2]int{states[origin].slice, int(v)}] = true
					delete(pending, origin)
				}
			}
			if m.Verdict() == assertion.Pending {
				pending[i] = true
			}
			if fmt.Sprint(got) != fmt.Sprint(want) || (m.Open() > 0) != (len(pending) > 0) {
				t.Fatalf("seed %d, step %d: %s settles %v and leaves %d, want %v and %d", seed, i, f.text, got, m.Open(), want, len(pending))
			}
			if i%15 == 0 && m.Explain(s, nil).Verdict != m.Verdict() {
				t.Fatalf("seed %d, step %d: %s is %v, but is explained so:\n%s", seed, i, f.text, m.Verdict(), m.Explain(s, nil))
			}
		}
	}
}

// future returns all that a monitor says about a continuation of its run.
func future(m assertion.Monitor, states []moment) string {
	var said strings.Builder
	for i := 1; i < len(states); i++ {
		m = m.StepAfter(states[i].slice-states[i-1].slice, moment{-1, states[i].values}, nil)
		fmt.Fprint(&said, m.Verdict(), m.Failed(), m.Open() > 0, ";")
	}
	return said.String()
}

func TestMonitorsWithEqualKeysHaveEqualFutures(t *testing.T) {
	scope, merged := scopeWith(t, ""), 0
	for seed := range uint64(600) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 6))}
		e, rest := compile(t, scope, g.predicate(1+g.IntN(3)).text), g.history(14)
		m, first := e.Monitor(), map[string]assertion.Monitor{}
		for i, s := range g.history(60) {
			m = m.Step(s, nil)
			key := string(m.AppendKey(nil))
			if other, seen := first[key]; !seen {
				first[key] = m
			} else if merged++; future(m, rest) != future(other, rest) {
				t.Fatalf("seed %d, step %d: two memories of %s have one key but different futures", seed, i, e)
			}
		}
	}
	if merged < 5000 {
		t.Errorf("only %d memories had a key that was seen before", merged)
	}
}

func TestAMonitorAtRestCanSkipStatesThatChangeNothing(t *testing.T) {
	scope, skipped := scopeWith(t, ""), 0
	for seed := range uint64(1500) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 7))}
		e, states := compile(t, scope, g.predicate(1+g.IntN(3)).text), g.history(60)
		eager, lazy := e.Monitor(), e.Monitor()
		for i, s := range states {
			eager = eager.Step(s, nil)
			if lazy.AtRest() && fmt.Sprint(s.values) == fmt.Sprint(states[i-1].values) {
				skipped++
			} else {
				lazy = lazy.Step(s, nil)
			}
			if lazy.Verdict() != eager.Verdict() || !slices.Equal(lazy.AppendKey(nil), eager.AppendKey(nil)) {
				t.Fatalf("seed %d, step %d: %s is %v after skipping, want %v, with the same key", seed, i, e, lazy.Verdict(), eager.Verdict())
			}
		}
	}
	if skipped < 5000 {
		t.Errorf("only %d states were skipped", skipped)
	}
}
