package search

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A generator writes small LARIS systems that have all that the reduction must
// be careful about: clocks, telegrams to oneself, loops, receivers that are
// chosen at run time, stuck statements and unexpected telegrams.
type generator struct {
	*rand.Rand
	components int
}

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 6))}
	g.components = 2 + g.IntN(2)
	return g
}

func (g *generator) oneOf(texts ...string) string { return texts[g.IntN(len(texts))] }

func (g *generator) component() string { return fmt.Sprint("C", g.IntN(g.components)) }

func (g *generator) other(self int) string {
	return fmt.Sprint("C", (self+1+g.IntN(g.components-1))%g.components)
}

// statement may send only where Hops is above 0, which keeps most systems finite.
func (g *generator) statement(self int) string {
	switch n := g.IntN(40); {
	case n < 14:
		return fmt.Sprintf("{if Hops > 0 then %s |> a ! %s(Hops - 1)}", g.oneOf(g.other(self), "Peer"), g.oneOf("M", "N"))
	case n < 16:
		return "{if Hops > 0 then ! SELF(Hops - 1)}"
	case n < 20:
		return fmt.Sprintf("{if Hops > 0 then >># %s %d ! SELF(Hops - 1)}", g.oneOf("T", "U"), 1+g.IntN(2))
	case n < 24:
		return g.oneOf("stop T", "B:= active T", "K:= value U", "{if active U then K:= 2}")
	case n < 26:
		return g.oneOf("K:= 1 div K", "{if B then "+g.other(self)+" |> inf ! M(0)}")
	case n < 28:
		return g.oneOf("{while K < 2 do K:= K + 1}", "Peer:= "+g.other(self), "Log |> log ! OUT(K)")
	default:
		return g.oneOf("B:= ~B", "B:= true", "B:= false", "K:= (K + 1) mod 3", "K:= Hops", "{if B then K:= 0 else K:= 1}", "B:= K == 1", "skip")
	}
}

func (g *generator) body(self int) string {
	statements := []string{g.statement(self)}
	for range g.IntN(3) {
		statements = append(statements, g.statement(self))
	}
	return strings.Join(statements, "; ")
}

func (g *generator) model() string {
	var classes, bindings strings.Builder
	for i := range g.components {
		fmt.Fprintf(&classes, `LSC kind%d () =
  vars B:Bool; K:Int; Peer:Component; T, U:Timeout
  initial Peer:= %s
  mes a? M(Hops:Int) = %s
  mes a? N(Hops:Int) = %s
  mes ? SELF(Hops:Int) = %s
  panic Peer:= %s; K:= %d
`, i, g.other(i), g.body(i), g.body(i), g.body(i), g.other(i), g.IntN(3))
		fmt.Fprintf(&bindings, "  C%d kind%d()\n", i, i)
	}
	return classes.String() + "System generated =\n  External components = {}\n  External ports = {}\n" + bindings.String()
}

func (g *generator) test() string {
	c := g.oneOf("C0", "C0", g.component())
	if g.IntN(12) == 0 {
		return g.oneOf("(buffer("+c+") > 1)", "(channel(C1,C0) > 0)", c+".T.active")
	}
	return g.oneOf(c+".B", "(not "+c+".B)", fmt.Sprintf("(%s.K %s %d)", c, g.oneOf("=", "<>", "<>"), g.IntN(3)))
}

func (g *generator) event() string {
	return g.oneOf("sent(M)", "sent(N, from:C1)", "received(M, to:C0)", "received(N(0))", "panic(C0)")
}

func (g *generator) predicate() string {
	switch g.IntN(8) {
	case 0:
		return fmt.Sprintf("(%s implies %s)", g.event(), g.test())
	case 1:
		return fmt.Sprintf("(%s^-1 implies %s)", g.test(), g.test())
	case 2:
		return fmt.Sprintf("(%s or %s)", g.oneOf(g.event(), g.test()+"^-2"), g.test())
	default:
		return fmt.Sprintf("(%s or %s)", g.test(), g.test())
	}
}

func (g *generator) formula() string {
	form := g.oneOf("F #", "G F #", "F G #", "G (# implies F #)", "# U #", "G (# implies G #)", "(G F #) implies (F #)", "G (# implies X #)", "G #")
	for strings.Contains(form, "#") {
		atom := g.test()
		if g.IntN(6) == 0 {
			atom = g.predicate()
		}
		form = strings.Replace(form, "#", atom, 1)
	}
	return form
}

// scenario returns properties and offers.
func (g *generator) scenario() string {
	var lines []string
	maybe := func(oneIn int, format string, args ...any) {
		if g.IntN(oneIn) == 0 {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	maybe(4, "ltl [early] %s", g.formula())
	maybe(4, "grain statement")
	lines = append(lines, g.oneOf("settle", "settle", "run C0"))
	maybe(2, "always [first] %s", g.predicate())
	maybe(3, "always [second] %s", g.predicate())
	maybe(3, "reach [goal] %s and not %s", g.test(), g.predicate())
	maybe(2, "ltl [live] %s", g.formula())
	maybe(5, "fair")
	for _, oneIn := range []int{1, 1, 4} {
		maybe(oneIn, "offer send %s a %s(%d) %s", g.component(), g.oneOf("M", "N"), 1+g.IntN(2), g.oneOf("times 1", "times 1", "times 1", "when idle"))
	}
	maybe(1, "offer tick %s", g.oneOf("times 1", "times 2", "when idle", "", "times 0"))
	maybe(6, "offer panic %s times 1", g.component())
	return strings.Join(lines, "\n")
}
