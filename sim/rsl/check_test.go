package rsl_test

import (
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/rsl"
)

// system starts a transition system with a few variables.
const system = `type T == a | b, Few = {| n : Nat :- n < 3 |}
	transition_system [TS] variable x : Few := 0, g[t : T] : Bool := false `

// In each case, @ marks the place of the first finding.
func TestFindings(t *testing.T) {
	for _, c := range []struct{ text, finding string }{
		{`value x : Bool = true @∧ true`, `error: unexpected character ∧ (U+2227 logical and); type /\ instead`},
		{`value x : Int = @1.5`, "error: real numbers are not supported"},
		{`value x : Int = @99999999999999999999`, "error: this number is too large"},
		{`@/* open`, "error: this comment is never closed"},
		{`value x : Bool = 1 < 2 @= true`, `error: "=" cannot be chained with "<"`},
		{`value x : Int = (1 @value y : Int`, `error: expected ")" to close the bracket, found "value"`},
		{`type A @B`, `error: expected a comma, a section or "end"`},
		{`type P = Int @>< Int`, "error: products are supported only"},
		{`type L = Int@-list`, "error: -list types are not supported"},
		{`value s : Int-set = {1 @.. 3}`, "error: comprehensions and ranges are not supported"},
		{`type Colour, A = @Color`, "error: the type Color is not declared; did you mean Colour?"},
		{`type A = array Int of @A`, "error: the type A is circular"},
		{`type A == p | q, B == @q`, "error: the name q is declared twice"},
		{`type A == p, B == q value x : Bool = @p = q`, "error: = cannot be applied to values of types A and B"},
		{`value x : Int = case 1 of @other -> 1 end`, "error: other is not declared"},
		{`type A == p, V == v(A) value x : Int = case v(p) of v(@p) -> 1 end`, "warning: inside a pattern p is a new name"},
		{`value x : Nat = @0 - 1`, "error: x is -1, which is outside its type Nat"},
		{`value x : Int axiom x = 1, @x = 2`, "warning: x is given a second value, 2"},
		{`value x : Int axiom x = 1, @x > 1`, "warning: this axiom does not hold"},
		{`axiom [a] true, [@a] true`, "error: the axiom a is declared twice"},
		{`value f : Int -> Int f(x) is x, y : Int = {. @f .}[0](1)`, "error: an array, a set or a map cannot hold functions"},
		{`test_case [sum] @1 + 1 = 3`, "warning: the test case sum is false"},
		{`value r : @array {| i : Int :- i >= 1 /\ i <= 2 |} of Int = {. 5, 6 .}`, "warning: the indices of an array must run from 0"},
		{system + `init_constraint @x' = 1 end`, "error: x' is a next value"},
		{system + `init_constraint all n : {| k : Few :- k < @x |} :- n = 0 end`, "error: a subtype cannot depend on the variable x"},
		{system + `init_constraint @x = 3 end`, "error: the initial value 3 of x is outside its type Few"},
		{system + `init_constraint @x = 1 end`, "warning: there is no initial state: x must be both 0 and 1"},
		{system + `transition_rules true ==> x' = 1, @x = 2 end`, "error: expected an update of a primed variable"},
		{system + `transition_rules true ==> g'[a] = @g'[b] end`, "error: g' is a next value"},
		{system + `transition_rules true ==> @g' = true end`, "error: g is generic and takes 1 index, not 0"},
		{system + `transition_rules @G(true) ==> x' = 1 end`, "error: the temporal operator G is allowed only"},
		{system + `transition_rules @Mvoe where [Move] = true ==> x' = 1 end`, "did you mean Move?"},
		{system + `transition_rules R where [R] = true ==> x' = 1 [=] @R end`, "error: the rule R refers to itself"},
		{system + `transition_rules ([=] @n : Nat :- true ==> x' = n) end`, "warning: the values of Nat cannot be listed"},
		{system + `transition_rules x = 0 ==> x' = 1 [=] x = 1 ==> x' = 2 @[>] true ==> x' = 0 end`, "warning: [>] is read as binding tighter"},
		{`value f[c : Bool] : Int -> Int = -\ n : Int :- n ` + system + `transition_rules true ==> x' = @f[g[a]](x) end`, "warning: the index of a generic function must not"},
		{system + `end invariant [i] TS |- @F(x = 1)`, "error: the temporal operator F is allowed only"},
		{system + `end ltl_assertion [p] @Other |- true`, "error: the transition system Other is not declared"},
	} {
		request := requestOf(strings.Replace(c.text, "@", "", 1))
		findings := rsl.Language.Check(request)
		offset := len("scheme m = class ") + strings.Index(c.text, "@")
		if len(findings) != 1 || findings[0].Pos.Offset != offset || !strings.Contains(findings[0].Render(), c.finding) {
			t.Errorf("%s\nwant %s, got:\n%s", c.text, c.finding, findings.Render())
		}
		if request.Strict = true; !rsl.Language.Check(request).HasErrors() {
			t.Errorf("%s\npasses a strict check", c.text)
		}
	}
}

func TestValues(t *testing.T) {
	const declarations = `
		type T == a | b | c, V == none | one(only : T) | two(left : T, right : T), R :: from : T to : Int,
			List == nil | cons(first : Int, rest : List), Odd = {| n : Int :- 0 < n /\ 7 >= n /\ n \ 2 = 1 |}
		value m : T -m-> T-set = [b +> {c, a}, a +> {}], square[n : Odd] : Int = n * n, even[t : T] : Bool,
			sum : List -> Int sum(l) is case l of nil -> 0, cons(n, more) -> n + sum(more) end,
			less : (Int >< Int) -> Int less(p, q) is p - q,
			twice : Int -> Int = -\ n : Int :- 2 * n
		axiom all t : T :- t ~= b => even[t], ~even[b]
		/* comments /* nest */ here */ transition_system [TS] end `
	for _, c := range []struct{ of, text, want string }{
		{"Int", `1 + 2 * 3 - 4 - 5`, "-2"},
		{"Int", `-7 / 2`, "-3"},
		{"Int", `-7 \ 2`, "-1"},
		{"Int", `1 + 8 \ 5`, "4"},
		{"Int", `2 * 3 ** 2 + abs -1`, "19"},
		{"Bool", `false => false => false`, "true"},
		{"Bool", `true \/ true /\ false`, "true"},
		{"Bool", `{} = {} : T-set /\ 1 : Int + 1 = 2`, "true"},
		{"Bool", `~true = false`, "true"},
		{"Bool", `false /\ 1 / 0 = 1`, "false"},
		{"Bool", `exists! n : Odd :- n > 5`, "true"},
		{"Bool", `all distinct p, q : T :- p ~= q`, "true"},
		{"Bool", `exists s : T-set :- card s = 3`, "true"},
		{"Bool", `all p : Odd, q : {| n : Odd :- n > p |} :- q - p >= 2`, "true"},
		{"Bool", `a isin m(c)`, "false"},
		{"Bool", `a ~isin m(c)`, "true"},
		{"Bool", `{a} << {a, b} /\ {a} <<= {a} /\ ~({a} >> {a})`, "true"},
		{"Bool", `even[a] /\ ~even[.b.]`, "true"},
		{"Int", `square[3] + twice(square[1])`, "11"},
		{"Int", `(let k = 5 in if k > 1 then -\ n : Int :- less(k, n) else twice end end)(1)`, "4"},
		{"Int", `let f = twice in let n = f(1) in square[f(n) - 1] end end`, "9"},
		{"Int", `sum(cons(1, cons(2, nil)))`, "3"},
		{"Int", `let p = 1, q = p + 1 in if q = 1 then 10 elsif q = 2 then 20 else 30 end end`, "20"},
		{"Int", `{ . 4, 5 . }[1] + to(mk_R(a, 1))`, "6"},
		{"T", `let only = one(c) in only(only) end`, "c"},
		{"V", `hd {two(a, b), one(c), one(b)}`, "one(b)"},
		{"T-set", `(dom m union {c}) \ {a} inter {a, b}`, "{b, c}"},
		{"T -m-> T-set", `m !! [a +> {b}, c +> {}] \ {c}`, "[a +> {b}, b +> {a, c}]"},
		{"T-set-set", `rng (m / {b})`, "{{a, c}}"},
		{"Text", `"a\"b"`, `a"b`},
	} {
		request := requestOf(declarations + "value result : " + c.of + " = " + c.text)
		for _, request := range []sim.Request{request, requestOfText(exported(t, rsl.WriteUnfolded, request, false))} {
			m := simtest.Load(t, rsl.Language, request)
			if ref, _ := m.Lookup("result"); ref.Read(m.Initial()).String() != c.want {
				t.Errorf("%s is %s, want %s", c.text, ref.Read(m.Initial()), c.want)
			}
		}
	}
}

func TestTemporalFormulasCanBeEqual(t *testing.T) {
	request := requestOf(system + `transition_rules x = 0 ==> x' = 1 [=] x = 0 ==> x' = 2, g'[a] = true end
		ltl_assertion [same] TS |- F(x = 2) = F(g[a]), [other] TS |- F(x = 1) ~= (F(g[a]) : Bool), [wrong] TS |- F(x = 1) = F(g[b])`)
	for _, request := range []sim.Request{request, requestOfText(exported(t, rsl.WriteUnfolded, request, false))} {
		got := explore(t, simtest.Load(t, rsl.Language, request), 1).Verdicts
		if got["same"] != "holds" || got["other"] != "holds" || got["wrong"] != "fails" {
			t.Errorf("got %v", got)
		}
	}
}

func TestTheStateCanChooseAFunction(t *testing.T) {
	m := load(t, system+`transition_rules true ==> x' = (if x < 2 then -\ n : Int :- n + 1 else -\ n : Int :- 0 end)(x) end`)
	if got := explore(t, m, 1); got.States != 3 || got.Verdicts["well-defined"] != "holds" {
		t.Errorf("got %v", got)
	}
}

func TestCommentsNeedNotNest(t *testing.T) {
	if findings := rsl.Language.Check(requestOf("/* a /* b */ type T /* c */")); findings != nil {
		t.Error(findings.Render())
	}
}

func TestExtend(t *testing.T) {
	reader := &sim.Reader{Bundled: map[string]fs.FS{"t": fstest.MapFS{
		"Base.rsl":   {Data: []byte("scheme Base = class type T value first : T transition_system [TS] variable x : T := first end end")},
		"Middle.rsl": {Data: []byte("Base scheme Middle = extend Base with class type T == a | b end")},
		"Top.rsl":    {Data: []byte("Base, Middle scheme Top = extend Middle with extend Base with class axiom first = b end")},
		"Loop.rsl":   {Data: []byte("scheme Loop = extend Loop with class end")},
		"Orphan.rsl": {Data: []byte("scheme Orphan = extend Gone with class end")},
	}}}
	request := func(name string) sim.Request {
		source, err := reader.Read(sim.BundledPrefix + "t/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return sim.Request{Sources: []*sim.Source{source}, Reader: reader}
	}
	m := simtest.Load(t, rsl.Language, request("Top.rsl"))
	if got := valuation(m, m.Initial()); got != "x=b" || len(m.Info().Sources) != 3 {
		t.Errorf("got %s from %d files", got, len(m.Info().Sources))
	}
	wantError(t, rsl.Language.Check(request("Loop.rsl")), "extends itself")
	wantError(t, rsl.Language.Check(request("Orphan.rsl")), "the scheme Gone cannot be read")
}

func TestLimits(t *testing.T) {
	doubling := "value f0 : Int -> Int f0(n) is n + n"
	for i := range 40 {
		this, next := "f"+strings.Repeat("0", i+1), "f"+strings.Repeat("0", i+2)
		doubling += ", " + next + " : Int -> Int " + next + "(n) is let d = " + this + "(n) in d + d end"
	}
	for _, c := range []struct{ text, message string }{
		{"value x : Int = " + strings.Repeat("(", 1_000_000), "limit of 10000 levels"},
		{"value x : Int = 1" + strings.Repeat("+1", 20_000), "limit of 10000 levels"},
		{"value x : Bool = " + strings.Repeat("~ ", 20_000), "limit of 10000 levels"},
		{"type T = " + strings.Repeat("array Int of ", 20_000), "limit of 10000 levels"},
		{"value f : Int -> Int f(n) is f(n + 1), x : Int = f(0) transition_system [TS] end", "call each other more deeply"},
		{"type N = {| n : Nat :- n < 2000000000 |} transition_system [TS] variable x : array N of array N of Int end", "limit of 262144"},
		{doubling + " transition_system [TS] variable x : Int := 0 transition_rules true ==> x' = f" + strings.Repeat("0", 41) + "(x) end", "limit of 4000000 operations"},
		{"value x : Int = 2 ** 64 transition_system [TS] end", "limit of 64 bits"},
	} {
		_, findings := rsl.Language.Load(requestOf(c.text))
		wantError(t, findings, c.message)
	}
	wantError(t, rsl.Language.Check(requestOfText(" -- nothing\n")), "holds no specification")
}
