package rsl_test

import (
	"slices"
	"testing"

	"laris/sim/rsl"
)

const generic = `
	type Train, Place = {| p : Nat :- p < length |}
	value length : Nat, home[t : Train] : Place
	axiom length > 1
	transition_system [TS] variable at[t : Train] : Place := home[t], lit : Bool end`

func TestWhatIsUnspecified(t *testing.T) {
	for _, c := range []struct{ settings, want []string }{
		{nil, []string{"Train", "length"}},
		{[]string{"Train=t1 | t2"}, []string{"length", "home[t1]", "home[t2]"}},
		{[]string{"Train=t1 | t2", "length=3", "home[t2]=1"}, []string{"home[t1]"}},
		{[]string{"Train=t1 | t2", "length=3", "home=0"}, nil},
	} {
		request := requestOf(generic, c.settings...)
		var got []string
		for _, p := range rsl.Language.Unspecified(request) {
			got = append(got, p.Name)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("with %q: got %q, want %q", c.settings, got, c.want)
		}
		if findings := rsl.Language.Check(request); findings != nil {
			t.Error(findings.Render())
		}
	}
	_, findings := rsl.Language.Load(requestOf(generic))
	for _, name := range []string{"Train (a sort)", "length (a constant of type Nat)", "home (a constant of type Place for each t : Train)"} {
		wantError(t, findings, name+" is unspecified")
	}
}

func TestWaysToGiveASort(t *testing.T) {
	for sort, want := range map[string]string{
		"p | q":                      "at_p=0 at_q=0",
		"{p, q}":                     "at_p=0 at_q=0",
		"p, q":                       "at_p=0 at_q=0",
		"only":                       "at_only=0",
		"1..2":                       "at_1=0 at_2=0",
		"Place":                      "at_0=0 at_1=0",
		"{| n : Nat :- n + 1 = 5 |}": "at_4=0",
	} {
		m := load(t, generic, "Train="+sort, "length=2", "home=0", "init_constraint=lit")
		if got := valuation(m, m.Initial()); got != want+" lit=true" {
			t.Errorf("%s gives %s", sort, got)
		}
	}
}

func TestWrongSettings(t *testing.T) {
	for setting, message := range map[string]string{
		"lenght=3":             "no sort or constant lenght; did you mean length?",
		"Place=Int":            "Place is defined already",
		"length=true":          "must be of type Nat, not Bool",
		"length=1":             "this axiom does not hold",
		"length=-1":            "outside its type Nat",
		"length=2 +":           "expected an expression",
		"transition_system=No": "no transition system No",
	} {
		_, findings := rsl.Language.Load(requestOf(generic, "Train=t", "home=0", setting))
		wantError(t, findings, message)
	}
}

func TestOneOfSeveralSystemsMustBeNamed(t *testing.T) {
	const two = `transition_system [A] variable x : Int := 1 end transition_system [B] variable x : Bool := true end
		ltl_assertion [of_a] A |- G(x = 1), [of_b] B |- G(~x)`
	_, findings := rsl.Language.Load(requestOf(two))
	wantError(t, findings, "the one to run, of A, B")
	if got := explore(t, load(t, two, "transition_system=B"), 1).Verdicts; got["of_b"] != "fails" || got["of_a"] != "" {
		t.Errorf("got %v", got)
	}
}
