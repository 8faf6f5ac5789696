package sysml_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/sysml"
)

// ways returns the open choice with its variants.
func ways(t *testing.T, m sim.Model, s sim.State) []sim.Choice {
	t.Helper()
	all, err := m.Choices(t.Context(), s, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range all {
		for variant, err := range m.(sim.Varied).Variants(t.Context(), s, c) {
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, variant)
		}
	}
	return all
}

// behaviours searches a model. It returns the number of states, and in order the
// violations and the values that some paths can have at the end of a cycle.
func behaviours(t *testing.T, m sim.Model, paths ...string) (states int, found []string) {
	t.Helper()
	seen, outcomes := map[string]bool{string(m.AppendKey(nil, m.Initial())): true}, map[string]bool{}
	trace := &sim.Trace{Skip: ^sim.KindsOf(sim.Violation)}
	for queue := []sim.State{m.Initial()}; len(queue) > 0; queue = queue[1:] {
		for _, c := range ways(t, m, queue[0]) {
			trace.Reset()
			next := step(t, m, queue[0], c, trace)
			for _, e := range trace.Events {
				outcomes[e.Name] = true
			}
			if next.Time() > queue[0].Time() {
				outcomes[values(m, next, paths...)] = true
			}
			if key := string(m.AppendKey(nil, next)); !seen[key] {
				seen[key], queue = true, append(queue, next)
			}
		}
	}
	return len(seen), slices.Sorted(maps.Keys(outcomes))
}

func focused(m sim.Model, focus sim.Focus) sim.Model { return m.(sim.Focusable).Focused(focus) }

func TestEveryGrainAndFocusReachesEveryBehaviour(t *testing.T) {
	paths := []string{"Source_1.o_speed", "Box_1.high", "Sink_1.y"}
	for description, want := range map[string]string{
		plant: "[0 FALSE 0 1 FALSE 1 1 FALSE 2 2 FALSE 2 2 TRUE 4 Box_1.capped]",
		strings.Replace(plant, "rule iff", "rule assumed y /= 1; rule iff", 1): "[0 FALSE 0 1 FALSE 2 2 FALSE 2 2 TRUE 4 Box_1.capped feasible]",
	} {
		for _, grain := range []string{"operation", "part", "cycle"} {
			m := atGrain(t, load(t, description), grain)
			for _, searched := range []sim.Model{m, focused(m, sim.Focus{Everything: true}), focused(m, sim.Focus{Paths: paths})} {
				_, found := behaviours(t, searched, paths...)
				same(t, fmt.Sprint(found), want)
			}
		}
	}
}

// randomChain describes two leaves in a row, inside a composite with a promise.
func randomChain(rng *rand.Rand) string {
	pick := func(options ...string) string { return options[rng.IntN(len(options))] }
	rule := func() string {
		return pick("y <= a", "y = a + k", "b = TRUE => y > k", "y /= a", "k < y", "b = bool(a > 0)", "y : {0, 7}", "k = 1 => b = FALSE", "a /= 2")
	}
	leaf := func(name string) string {
		return fmt.Sprintf("block %s: in a NAT = 0; out y NAT = 0; out b Boolean = FALSE; var k NAT = 0; rule c1 %s; rule c2 %s\ninstance %[1]s1 %[1]s\n", name, rule(), rule())
	}
	return leaf("P") + leaf("Q") + "block T: in a NAT = 1; out y NAT = 0; out b Boolean = FALSE; part p P; part q Q; " +
		"link a p.a; link p.y q.a; link q.y y; link p.b b; rule c " + pick("y < 2", "b = TRUE => y >= a", "a = 1") + "\ninstance T1 T: p P1; q Q1"
}

func TestFocusChangesNothingThatItLooksAt(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 40 {
		description := randomChain(rng)
		m := load(t, description, "integers=0..1")
		paths := []string{[]string{"T1.y", "P1.k", "Q1.b", "Q1.a"}[rng.IntN(4)]}
		_, want := behaviours(t, focused(m, sim.Focus{Everything: true}), paths...)
		for _, grain := range []string{"operation", "part", "cycle"} {
			if _, got := behaviours(t, focused(atGrain(t, m, grain), sim.Focus{Paths: paths}), paths...); !slices.Equal(got, want) {
				t.Fatalf("%s at %s grain: got %q, want %q in\n%s", paths, grain, got, want, description)
			}
		}
	}
}

func TestCoffeeMachineKeepsItsPromise(t *testing.T) {
	states, found := behaviours(t, focused(simtest.Load(t, sysml.Language, coffeeMachine(t)), sim.Focus{}))
	if states > 1000 || !slices.Equal(found, []string{""}) {
		t.Errorf("got %q in %d states", found, states)
	}
}

func TestEnumerationKeepsToTheStatedBounds(t *testing.T) {
	for _, c := range []struct{ members, setting, values, bounds string }{
		{"out a Integer = 5", "", "[-1 0 1 2 5]", "[X.a in {-1..2, 5}]"},
		{"out a NAT = 0; rule c a <= 20", "", "[0 1 19 2 20]", "[X.a in {0..2, 19..20}]"},
		{"out a NAT = 9", "integers=-1..1", "[0 1]", "[X.a in {0..1}]"},
		{"out a NAT = 9; rule c a /= 5", "X.a={3, 5..6}", "[3 6]", "[X.a in {3, 5..6}]"},
		{"out a NAT = 0; rule c a > 99", "integers=0..1", "[100]", "[X.a in {0..1}]"},
		{"out a Boolean = TRUE", "", "[FALSE TRUE]", "[]"},
		{"out a Boolean = TRUE; out b Boolean = TRUE; rule c a = b", "X.b=FALSE", "[FALSE]", "[X.b in {FALSE}]"},
		{"out a NAT = 0; out b Boolean = TRUE; rule c b = TRUE => a * a = 49 * 49 * 4; rule d b = FALSE => a = 0", "", "[0 98]", "[X.a in {0..2, 9603..9605}]"},
		{"out a NAT = 0; rule c a <= 2**8 - 1", "", "[0 1 2 254 255]", "[X.a in {0..2, 254..255}]"},
		{"out a NAT = 0; rule c a : 3..8", "", "[3 4 5 6 7 8]", "[]"},
		{"out a NAT = 0; rule c a : 3..8", "X.a=0..7", "[3 4 5 6 7]", "[X.a in {0..7}]"},
		{"out a NAT = 0; rule c a : 3..5", "integers=0..7", "[3 4 5]", "[]"},
		{"out a NAT = 0; rule c a + 100 <= 150", "", "[0 1 2 50]", "[X.a in {0..2, 50}]"},
		{"out a NAT = 0; rule c a >= MAXINT - 1", "", "[2147483646 2147483647]", "[]"},
	} {
		m := load(t, lone(c.members), slices.DeleteFunc([]string{c.setting}, func(s string) bool { return s == "" })...)
		_, found := behaviours(t, m, "X.a")
		same(t, fmt.Sprint(found, m.Info().Bounds), c.values+" "+c.bounds)
	}
}

// wander takes random steps, checking that each is the same step when it is read back.
func wander(t *testing.T, m sim.Model, steps int, visit func(sim.State)) {
	t.Helper()
	rng, s := rand.New(rand.NewPCG(1, 1)), m.Initial()
	for range steps {
		drawn, err := m.(sim.Varied).DrawVariant(t.Context(), s, proposal(t, m, s), rng)
		if err != nil {
			t.Fatal(err)
		}
		parsed, err := m.Parse(drawn.String())
		if err != nil {
			t.Fatal(err)
		}
		replayed := step(t, m, s, parsed, nil)
		if s = step(t, m, s, drawn, nil); string(m.AppendKey(nil, s)) != string(m.AppendKey(nil, replayed)) {
			t.Fatalf("%s does not replay", drawn)
		}
		visit(s)
	}
}

func TestDrawsAreValidAndVariedUnderTightConstraints(t *testing.T) {
	m := load(t, lone("out a NAT = 0; out b NAT = 0; out c Integer = 0; rule r a : 5000..6000 & b = 3 * a + 7 & a + b + c = 0 & a mod 2 = 1"))
	seen := map[string]bool{}
	wander(t, m, 300, func(s sim.State) { seen[values(m, s, "X.a")] = true })
	if len(seen) < 100 {
		t.Errorf("only %d different values in 300 draws", len(seen))
	}
}

func TestDrawsKeepToTheSettings(t *testing.T) {
	m, seen := load(t, lone("out a NAT = 0; out b NAT = 0; rule r b > a"), "integers={10, 20, 30}"), map[string]bool{}
	wander(t, m, 100, func(s sim.State) { seen[values(m, s, "X.a", "X.b")] = true })
	same(t, strings.Join(slices.Sorted(maps.Keys(seen)), ", "), "10 20, 10 30, 20 30")
}

func TestCoffeeMachineRunsAtRandom(t *testing.T) {
	for _, grain := range []string{"operation", "part", "cycle"} {
		m, brewed := atGrain(t, simtest.Load(t, sysml.Language, coffeeMachine(t)), grain), false
		wander(t, m, 2000, func(s sim.State) { brewed = brewed || values(m, s, "CoffeeMaker_1.StartNewCoffee") == "TRUE" })
		if !brewed {
			t.Errorf("no coffee at %s grain", grain)
		}
	}
}
