package assertion_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/assertion"
)

func TestExplanations(t *testing.T) {
	scope := scopeWith(t, library)
	for _, row := range []struct{ run, text, want string }{
		{"", "ABOVE(7, 9) or b", `
ABOVE(7, 9) or b is false
  ABOVE(7, 9) is false
    (x > low) and (x < high) is false
      x > low is false
        x is 7
        low is 7
      x < high is true
        x is 7
        high is 9
  b is false`},
		{"| a=false | a=true |", "all k:integer in 0..3 are a^(-k)", `
all k:integer in 0..3 are a^(-k) is false (witness k = 2)
  the case k = 2 is false
    a^(-k) is false (in slice 1)`},
		{"", "exists c:Aspect that c = S.aspect", `
exists c:Aspect that c = S.aspect is true (witness c = red)
  the case c = red is true
    c = S.aspect is true
      S.aspect is red`},
		{"| b=true | b=false |", "exists t:time in t <= now that b@t", `
exists t:time in t <= now that b@t is true (decided in slice 1)`},
		{"", "a^-1 and a'", `
a^-1 and a' is pending
  a^-1 is unknown (slice -1 is before the run)
  a' is pending (slice 1 has not ended)`},
		{"", "(x / (y + 2)) > 1", `
(x / (y + 2)) > 1 is undefined
  x / (y + 2) is undefined (division by 0)
    x is 7
    y + 2 is 0
      y is -2`},
	} {
		states := run(row.run)
		got := follow(compile(t, scope, row.text), states).Explain(states[len(states)-1], nil).String()
		if want := row.want[1:]; got != want {
			t.Errorf("got:\n%s\nwant:\n%s", got, want)
		}
	}
}

func TestNeeds(t *testing.T) {
	scope := scopeWith(t, "")
	for text, want := range map[string]string{
		"a and x < 3":     "[a x] stateless",
		"S.aspect = red":  "[S.aspect] stateless",
		"a^-20 implies a": "[a] bounded",
		"now >= 15 implies (all t:time in (now - 15)..now are a@t)": "[a] bounded",
		"exists t:time in t < now that a@t":                         "[a] bounded",
		"a@x":                                                       "[a x] a@x looks back without a bound",
		"b or (now mod 2 = 0)":                                      "[b] now mod 2 depends on the number of the slice",
	} {
		needs := compile(t, scope, text).Needs()
		got := fmt.Sprint(needs.Paths, " ", needs.Unbounded)
		if needs.Stateless() {
			got += "stateless"
		} else if needs.Unbounded == "" {
			got += "bounded"
		}
		if got != want {
			t.Errorf("%s needs %q, want %q", text, got, want)
		}
	}
}

func TestABoundedLookBackHasFewKeys(t *testing.T) {
	e := compile(t, scopeWith(t, ""), "now > 5 implies (exists t:time in (now - 3)..now that a@t)")
	m, keys := e.Monitor(), map[string]bool{}
	for _, s := range run(strings.Repeat("a=false | a=true |", 500)) {
		m = m.Step(s, nil)
		keys[string(m.AppendKey(nil))] = true
	}
	if len(keys) > 12 {
		t.Errorf("%d keys in a run that repeats every two slices", len(keys))
	}
}

func TestABoundedLookBackTakesBoundedMemory(t *testing.T) {
	inUse := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	m := compile(t, scopeWith(t, ""), "(sum k:integer in 1..20 of x^(-k)) < x'").Monitor()
	before := inUse()
	for slice := range 50_000 {
		m = m.Step(moment{slice, values{"x": sim.Int(int64(slice))}}, nil)
	}
	// Keeping every slice would take some megabytes.
	if grown := inUse() - before; grown > 500_000 || m.Open() != 2 {
		t.Errorf("the heap grew by %d bytes, with %d points pending", grown, m.Open())
	}
}

func TestAnOldMonitorIsUntouchedByLaterSteps(t *testing.T) {
	fork := follow(compile(t, scopeWith(t, ""), "x' > x^-1"), run("x=1 | x=2"))
	var verdicts []assertion.Verdict
	for _, next := range []string{"x=5", "x=0", "x=5"} {
		m := fork
		for _, s := range run("x=1 | x=2 |" + next + "|")[2:] {
			m = m.Step(s, nil)
		}
		verdicts = append(verdicts, m.Settled()[0].Verdict)
	}
	if want := []assertion.Verdict{assertion.True, assertion.False, assertion.True}; !slices.Equal(verdicts, want) {
		t.Errorf("the branches got %v, want %v", verdicts, want)
	}
}

func showFormula(f *sim.Formula) string {
	if f.Op == sim.OpAtom {
		return "{" + f.Atom.String() + "}"
	}
	text := [...]string{sim.OpNot: "not", sim.OpAnd: "and", sim.OpOr: "or", sim.OpImplies: "implies", sim.OpNext: "X", sim.OpAlways: "G", sim.OpEventually: "F", sim.OpUntil: "U"}[f.Op]
	if text += "(" + showFormula(f.Left); f.Right != nil {
		text += " " + showFormula(f.Right)
	}
	return text + ")"
}

func TestFormulas(t *testing.T) {
	scope := scopeWith(t, "", "F = x")
	for text, want := range map[string]string{
		"G (a implies F (x + 1 < 3 and b))": "G(implies({a} F({x + 1 < 3 and b})))",
		"GF not a":                          "G(F({not a}))",
		"not X a U x = 1":                   "U(not(X({a})) {x = 1})",
		"G F > 1":                           "G({F > 1})",
		"G a U b and a":                     `brackets are needed between "U" and "and"`,
		"(G a ?? 1 : 2) = 1":                "the temporal operator G cannot stand inside a predicate",
	} {
		f, err := scope.Formula(sim.Pos{}, text)
		if err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		} else if err == nil && showFormula(f) != want {
			t.Errorf("%s is %s, want %s", text, showFormula(f), want)
		}
	}
}

func showTerm(term *sim.Term) string {
	switch term.Op {
	case sim.TermConstant:
		return term.Value.String()
	case sim.TermRef:
		return term.Ref.Path
	}
	var args []string
	for _, arg := range term.Args {
		args = append(args, showTerm(arg))
	}
	names := map[sim.TermOp]string{sim.TermAnd: "and", sim.TermLess: "<", sim.TermIndex: "at", sim.TermAdd: "+", sim.TermIf: "if", sim.TermGreater: ">"}
	return names[term.Op] + "(" + strings.Join(args, " ") + ")"
}

func TestPlainTerms(t *testing.T) {
	scope := scopeWith(t, library)
	for text, want := range map[string]string{
		"all i:integer in 0..1 are row[i] < Line::Limit": "and(<(at(row 0) 5) <(at(row 1) 5))",
		"ABOVE(1, x + y + 2)":                            "and(>(x 1) <(x +(+(x y) 2)))",
		"numberof i:integer in 1..1 that a":              "+(if(a 1 0) 0)",
		"a and (x / 2 = 1)":                              "line:1:8: x / 2 cannot be translated",
		"a^-1":                                           "line:1:1: a^-1 uses time or events",
	} {
		term, err := compile(t, scope, text).Term()
		if err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		} else if err == nil && showTerm(term) != want {
			t.Errorf("%s is %s, want %s", text, showTerm(term), want)
		}
	}
}

type timeless struct{ world }

func (timeless) Info() sim.Info { return sim.Info{Language: "Toy"} }

func TestTimeIsRefusedInAModelThatHasNone(t *testing.T) {
	for _, text := range []string{"now < 5", "tops < 5", "a^-1", "a'", "x += 1", "never(<x>)"} {
		_, err := assertion.NewScope(timeless{theWorld}).Predicate(sim.Pos{}, text)
		if err == nil || !strings.Contains(err.Error(), "Toy models have no time") {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestANameWithNoValueIsNotTrue(t *testing.T) {
	empty := moment{0, values{}}
	for _, text := range []string{"a", "a^0", "(true ?? a : b)", "not a", "a or false"} {
		e, err := scopeWith(t, "").Predicate(sim.Pos{}, text)
		if err != nil {
			t.Fatal(err)
		}
		m := e.Monitor().Step(empty, nil)
		if why := m.Explain(empty, nil).String(); m.Verdict() != assertion.Undefined || !strings.Contains(why, "null is neither true nor false") {
			t.Errorf("%s is %v:\n%s", text, m.Verdict(), why)
		}
	}
}
