package assertion_test

import (
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/internal/simtest"
	"laris/sim/laris"
)

func relays(t *testing.T) sim.Model {
	return simtest.Load(t, laris.Language, simtest.Request(t, "testdata/relay.laris"))
}

// compileLine reads a predicate, or what follows a keyword such as "invariant".
func compileLine(scope *assertion.Scope, line string) (*assertion.Expression, error) {
	compilers := map[string]func(sim.Pos, string) (*assertion.Expression, error){
		"expect": scope.Expectation, "invariant": scope.Invariant, "assume": scope.Assumption, "guarantee": scope.Guarantee,
	}
	if keyword, rest, _ := strings.Cut(line, " "); compilers[keyword] != nil {
		return compilers[keyword](sim.Pos{}, rest)
	}
	return scope.Predicate(sim.Pos{}, line)
}

// The verdicts are those after each of these steps, by their first letters.
var relaySteps = []string{
	"run A", "run B", "send A line PASS(1,Far)", "run A", "deliver A B", "run B",
	"tick", "send A inf PING()", "tick", "panic B",
}

func TestEventsPortsAndQueues(t *testing.T) {
	model := relays(t)
	for _, row := range []struct{ line, want string }{
		{"sent(PASS)", "ffftftffff"},
		{"sent(PASS(2, A), from: A, to: B, port: line)", "ffftffffff"},
		{"sent(PASS(_, B), to: Far)", "ffffftffff"},
		{"sent(PASS(A.Count + 1, _))", "ffftffffff"},
		{"exists c:relay that sent(_, from: c, to: c.Next)", "ffftftffff"},
		{"received(PASS, to: B, from: A)", "fffftfffff"},
		{"received(FORGET, to: A)", "fffffffftf"},
		{"expect sent(PASS, from: A)", "ffftttffff"},
		{"sent(PASS)^-1", "uuuuuuttff"},
		{"never(sent(PASS, from: B))", "tttttfffff"},
		{"panic(B) and panic() and not panic(A)", "ffffffffft"},
		{"stop", "ffffffffft"},
		{"timeout", "fffffffftf"},
		{"<A.line>", "fftfffffff"},
		{"A.inf? or B.line", "fffftfftff"},
		{"B.line? = 2", "fffftttttt"},
		{"line'count = 2", "ffffttffff"},
		{"A.line'fresh and not A.line'updated", "ffftttffff"},
		{"A.Count'updated", "ffftffffff"},
		{"(buffer(A) + channel(A, B)) = 1", "ffttffftff"},
		{"A.Hold.active and (value A.Hold = 2)", "ffftttffff"},
		{"B.Seen[A] and B.Grid[1][0] = B.Grid[1, 0] and A#Next = B", "fffffttttt"},
		{"all c:relay which c.Next <> Far are c.Next.Count = 0", "tttttfffff"},
		{"invariant relay: Count < 2", "tttttfffff"},
		{"invariant B: self = A.Next and not timeout and not stop", "ttttttttff"},
		{"invariant A: tops = now", "ttttttffff"},
		{"assume relay line PASS: N < 2", "ttttfttttt"},
		{"guarantee relay * PASS(n, who): n = Count + 1 and who = self and n < 3", "tttttftttt"},
	} {
		e, err := compileLine(assertion.NewScope(model), row.line)
		if err != nil {
			t.Errorf("%s: %v", row.line, err)
			continue
		}
		state := model.Initial()
		m, got := e.Monitor().Observe(state, nil), ""
		for _, step := range relaySteps {
			choice, err := model.Parse(step)
			if err != nil {
				t.Fatal(err)
			}
			// A monitor is given only the events that it asks for.
			trace := sim.Trace{Skip: ^e.Needs().Events}
			if state, err = model.Step(t.Context(), state, choice, &trace); err != nil {
				t.Fatal(err)
			}
			m = m.Step(state, trace.Events)
			got += m.Verdict().String()[:1]
		}
		if got != row.want {
			t.Errorf("%s\n got %s\nwant %s", row.line, got, row.want)
		}
	}
}

func TestEventsThatCouldNeverHappenAreRefused(t *testing.T) {
	scope := assertion.NewScope(relays(t))
	for line, want := range map[string]string{
		"sent(PAS)":                         "the model has no telegram PAS; did you mean PASS?",
		"sent(PASS(1))":                     "PASS carries 2 values, not 1",
		"sent(PASS(true, _))":               "true is a truth value, but an integer is needed here",
		"sent(PASS, from: line)":            "line is not a component",
		"sent(PASS, port: A)":               "A is not a port",
		"sent(PASS, by: A)":                 "expected sent(TELEGRAM, from: SENDER",
		"buffer(Far) = 0":                   "the model has no buffer of Far",
		"A.Next.Cont = 0":                   "nothing that A.Next can be has a Cont",
		"A.Grid[1] = 0":                     "has 2 indices, but is given 1",
		"invariant rely: true":              "no component or class rely; did you mean relay?",
		"invariant A: Cont = 0":             "the model has no Cont; did you mean Count?",
		"assume A line PASS(n): true":       "PASS carries 2 values, not 1",
		"assume A line PASS(n, m) (n = 1)":  "expected : between the telegram and the predicate",
		"guarantee Component * PASS: false": "is not a class of components",
	} {
		if _, err := compileLine(scope, line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got: %v\nwant: %s", line, err, want)
		}
	}
}

func TestALinkToAPartWithoutTheVariableIsUndefined(t *testing.T) {
	model := relays(t)
	e, err := assertion.NewScope(model).Predicate(sim.Pos{}, "all c:relay are c.Next.Count = 0")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := e.Holds(model.Initial()); err == nil || !strings.Contains(err.Error(), "B.Next is Far, which has no Count") {
		t.Errorf("error: %v", err)
	}
}
