// Package specimen writes LARIS specifications for tests and benchmarks.
package specimen

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Chain returns a line of sections S1 to Sn. A PASS() on port a of one marks
// it, starts its clocks and goes on to the next.
func Chain(n int) string {
	var b strings.Builder
	b.WriteString(`LSC section(Next:Component) =
  vars Marked:Bool; Since:Timer; Lapse:Timeout
  initial skip
  mes a? PASS() = Marked:= true; start Since; >># Lapse 2 ! LAPSED(); Next |> a ! PASS()
  mes ? LAPSED() = Marked:= false
  panic skip
System chain = External components = {End} External ports = {}
`)
	for i := 1; i < n; i++ {
		fmt.Fprintf(&b, "  S%d section(S%d)\n", i, i+1)
	}
	fmt.Fprintf(&b, "  S%d section(End)\n", n)
	return b.String()
}

// Inputs holds what the environment can do to any model of [Random].
var Inputs = []string{
	"send A a T0(1)", "send B a T0(2)", "send A b T1(true,{(0,1)})", "send C a T0(0)", "tick", "panic B",
}

// Random returns a correct specification with the components A, B and C that
// uses every kind of statement and expression. Its flows may stick, but they all
// end, and its variables stay within a few values.
func Random(seed uint64) string {
	g := &generator{rng: rand.New(rand.NewPCG(seed, 0))}
	return "Colour = {red, green, blue}\n" + g.lsc("one", "b") + g.lsc("two", g.pick("a", "b", "b")) + `
System random = External components = {Far} External ports = {a,b}
  A one(B, {(1,2), (*,1)}:Int[Int])
  B two(C, {}:Int[Int])
  C two(A, {(-1,1)}:Int[Int])
`
}

type generator struct {
	rng   *rand.Rand
	procs int // those numbered below this may be called, so there is no recursion
}

func (g *generator) pick(options ...string) string { return options[g.rng.IntN(len(options))] }

// fill replaces each $i, $b, $c and $s in a pattern with a number, a truth
// value, a component or a statement.
func (g *generator) fill(depth int, patterns ...string) string {
	parts := strings.Split(g.pick(patterns...), "$")
	for i, part := range parts[1:] {
		build := map[byte]func(int) string{'i': g.number, 'b': g.truth, 'c': g.component, 's': g.stmt}[part[0]]
		parts[i+1] = build(depth-1) + part[1:]
	}
	return strings.Join(parts, "")
}

func (g *generator) lsc(name, port string) string {
	g.procs = 0
	text := "LSC " + name + "(Peer:Component; Table:Int[Int]) =\n" +
		"  vars X:Int; F:Bool; Hue:Colour; Last:Component; Row:Int[2]; Grid:Bool[Colour,Bool]; Watch:Timer; Once:Timeout; Beat:Cycler\n"
	var procs string
	for ; g.procs < 2; g.procs++ {
		procs += fmt.Sprintf("  proc p%d(N:Int) = vars I:Int %s\n", g.procs, g.fill(2, "$s; $s"))
	}
	return text + g.fill(3, "  initial vars N, I:Int $s\n") + procs +
		g.fill(3, "  mes a? T0(N:Int) = vars I:Int $s; $s\n") +
		g.fill(3, "  mes "+port+"? T1(G:Bool; R:Int[2]) = vars N, I:Int if G then Row:= R; $s\n") +
		g.fill(2, "  mes ? RING(N:Int) = vars I:Int $s\n") +
		"  panic " + g.pick("skip", "F:= ~F; Log |> log ! P(self)", "! RING(0)", "X:= 1 - X; X:= 1 div X") + "\n"
}

func (g *generator) stmt(depth int) string {
	if depth > 0 && g.rng.IntN(2) == 0 {
		return g.fill(depth, "{if $b then $s}", "{if $b then $s; $s else $s}", "{$s; $s}",
			"{while I < 2 ^ $b do {I:= I + 1; $s}}", "case Hue in {red: $s green: $s; $s otherwise: $s}")
	}
	if g.procs > 0 && g.rng.IntN(6) == 0 {
		return g.fill(2, fmt.Sprintf("p%d($i)", g.rng.IntN(g.procs)))
	}
	return g.fill(2, "skip", "X:= $i mod 3", "N:= $i", "F:= $b", "Hue:= "+g.pick("red", "green", "blue"), "Last:= $c",
		"Row[$i]:= $i mod 2", "Row[*]:= Row[1] mod 2", "Row:= {(X,1), (*,Row[0])}:Int[2]", "Grid[Hue,*]:= $b", "Grid[*,$b]:= F",
		"$c |> a ! T0($i mod 3)", "Peer |> b ! T1($b, Row)", "Inf |> inf ! SHOW($i)", "{if F then {F:= false; ! RING(X)}}",
		"start Watch", "stop Watch", ">># Once $i ! RING(X)", ">># Once 1 ! RING(1)", "@ Beat 1 ! RING(2)", "stop Beat")
}

func (g *generator) number(depth int) string {
	if depth > 0 && g.rng.IntN(2) == 0 {
		return g.fill(depth, "($i + $i)", "($i - $i)", "($i * $i)", "($i div $i)", "($i div (-2))", "($i mod 2)", "(-$i)", "Row[$i]", "Table[$i]")
	}
	return g.pick("0", "1", "1", "2", "X", "N", "value Once", "(value Watch mod 2)")
}

func (g *generator) truth(depth int) string {
	if depth > 0 && g.rng.IntN(3) > 0 {
		return g.fill(depth, "($b ^ $b)", "($b | $b)", "(~$b)", "($i < $i)", "($i >= $i)", "($i == $i)", "($c /= $c)", "Grid[Hue,$b]")
	}
	return g.pick("true", "F", "(~F)", "active Beat", "(Hue == red)")
}

func (g *generator) component(int) string { return g.pick("Peer", "Peer", "Last", "Far", "A") }
