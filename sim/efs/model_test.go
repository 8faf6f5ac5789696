package efs_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/internal/simtest"
)

// outline returns a line for each node, down to a depth.
func outline(nodes sim.Nodes, depth int) (lines []string) {
	for n := range nodes.All() {
		value := ""
		if n.Value.Kind() != sim.KindNone {
			value = "= " + n.Value.String()
		}
		lines = append(lines, strings.Join(strings.Fields(fmt.Sprint(n.Name, " ", value, " ", n.Status, " ", n.Detail)), " "))
		if depth > 1 {
			lines = append(lines, outline(n.Children, depth-1)...)
		}
	}
	return lines
}

func descend(t *testing.T, nodes sim.Nodes, names ...string) (n sim.Node) {
	t.Helper()
	for _, name := range names {
		all := slices.Collect(nodes.All())
		i := slices.IndexFunc(all, func(n sim.Node) bool { return n.Name == name })
		if i < 0 {
			t.Fatalf("no %q among %q", name, outline(nodes, 1))
		}
		n, nodes = all[i], all[i].Children
	}
	return n
}

func wantLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	for _, line := range want {
		if !slices.ContainsFunc(got, func(have string) bool { return strings.HasPrefix(have, line) }) {
			t.Errorf("%q is not among\n%s", line, strings.Join(got, "\n"))
		}
	}
}

var mission = []string{"do Driver.DeskOpen <- True", "do Trackside.Grant(800, 72)", "cycle"}

func TestARuleTellsWhyItDoesNotFire(t *testing.T) {
	m := simtest.Load(t, efs.Language, onboard(t))
	s, _ := play(t, m, m.Initial(), mission...)
	panels := m.Describe(s).Panels
	wantLines(t, outline(descend(t, panels, "rules", "Kernel", "Change mode").Children, 5),
		"Trip idle needs Overrun()", "if Mode == ModeEnum.FS true Mode = FS", "case Always taken gives False", "Train.Position = 0.0",
		"End of mission idle needs NOT Driver.DeskOpen: Driver.DeskOpen = True", "On-board 1.2 A train that passes the end")
	wantLines(t, outline(descend(t, panels, "rules").Children, 2), "Keep the time fires", "Release idle Supervision.Status is in Normal", "Send holds")
	wantLines(t, outline(descend(t, panels, "machines").Children, 2), "Supervision.Status = Normal", "Normal current")
}

func TestAProcedureIsJudgedForEachOfItsCalls(t *testing.T) {
	m := open(t, "2016", variables("x:Integer"),
		procedure("Inner", "n:Integer", rule("Large", "Processing", when("n > 3", "x <- n", "Outer(n)"))),
		procedure("Outer", "m:Integer", always("Twice", "Inner(m * 2)")),
		always("All", "APPLY Outer(X) ON L | X < 3"))
	rules := descend(t, m.Describe(m.Initial()).Panels, "rules").Children
	wantLines(t, outline(descend(t, rules, "N.Inner").Children, 3),
		"Large open it depends on the arguments (n: Integer)", "Twice gives (n => 2) idle needs n > 3: n = 2", "Twice gives (n => 4) holds")
	wantLines(t, outline(descend(t, rules, "N", "All").Children, 8),
		"Outer(m => 1)", "Outer(m => 2)", "Inner(n => 2)", "Large idle needs n > 3: n = 2", "Large holds")
}

func TestFieldsHaveTheirModes(t *testing.T) {
	m := open(t, "2016", variables("v:Outer"), structure("Outer", "inner:Inner"),
		structure("Inner", "", `<StructureElement Name="key" TypeName="Boolean" Mode="Incoming"/>`))
	key := descend(t, m.Describe(m.Initial()).Parts, "N", "v", "inner", "key")
	if key.Path != "N.v.inner.key" || !slices.Equal(key.Tags, []string{"Incoming"}) || key.Value.String() != "False" {
		t.Errorf("got %+v", key)
	}
}

func TestSoHaveThoseOfItemsEvenInsideThemselves(t *testing.T) {
	m := open(t, "2016", variables("v:Link"), collection("Links", "Link", 2),
		structure("Link", "next:Links", `<StructureElement Name="key" TypeName="Boolean" Mode="Incoming"/>`))
	s, _ := play(t, m, m.Initial(), "do N.v.next <- [N.Link{}, N.v]")
	parts := m.Describe(s).Parts
	if key := descend(t, parts, "N", "v", "next", "[0]", "key"); key.Path != "N.v.next[0].key" || !slices.Equal(key.Tags, []string{"Incoming"}) {
		t.Errorf("got %+v", key)
	}
	if again := descend(t, parts, "N", "v", "next", "[1]"); again.Children.Len != 0 {
		t.Error("a walk through the children would never end")
	}
}

func TestVariablesAndPlots(t *testing.T) {
	m := simtest.Load(t, efs.Language, onboard(t))
	s, _ := play(t, m, m.Initial(), append(mission, "phase")...)
	parts := m.Describe(s).Parts
	if tags := descend(t, parts, "Kernel", "Mode").Tags; !slices.Equal(tags, []string{"Outgoing", "shortcut"}) {
		t.Errorf("tags %v", tags)
	}
	plot, err := descend(t, parts, "Supervision", "BrakingCurve").Plot()
	if err != nil || plot.To < 800 || plot.At(100) != 72 || math.Abs(plot.At(750)-36) > 0.01 {
		t.Errorf("plot %+v, %v", plot, err)
	}
	if plot, err = descend(t, parts, "Default", "Rounded").Plot(); err != nil || plot.At(1.26) != 1.3 {
		t.Errorf("a function that is no graph is not sampled: %v", err)
	}
	if phases := m.(sim.Phased).Phases(s); phases.Next != 1 || phases.Clock != "1 s" {
		t.Errorf("phases %+v", phases)
	}
	c, _ := m.Parse(mission[0])
	if _, err := m.Step(t.Context(), s, c, nil); err == nil {
		t.Error("a statement runs inside a cycle")
	}
	if modes, _ := m.(sim.Quantifiable).Domain("ModeEnum"); len(modes) != 4 {
		t.Errorf("modes %v", modes)
	}
	wantValues(t, m, s, "ModeEnum.FS = FS", "Speed.MaxSpeed = MaxSpeed", "Kernel.Authority.End = 800.0", "Supervision.PermittedSpeed = 72.0")
}

func TestExpectationsHaveAPanel(t *testing.T) {
	r := request("2016", counter, test("", subStep("", expect("", "Kernel.n == 1"), expect("", "Kernel.n == 0 - 1"), expect(`DeadLine="9"`, "Kernel.n == 5")), subStep("")))
	r.Settings = append(r.Settings, sim.Setting{Name: "subsequence", Value: `"Test"`})
	m := simtest.Load(t, efs.Language, r)
	s, events := play(t, m, m.Initial(), "substep", "cycle", "cycle")
	wantLines(t, outline(m.Describe(s).Panels, 2), "expectations sub-step 1 of 2: 1 failed, 1 pending, 1 met",
		"Kernel.n == 0 - 1 failed was not met", "Kernel.n == 5 pending blocking, 7 s left: Kernel.n = 2", "Kernel.n == 1 met in cycle 1", "Case / Step next")
	wantLines(t, ofKind(events, sim.Violation), "expectation is broken")
}

func TestEventsTellWhatWasReadAndWritten(t *testing.T) {
	m := open(t, "2016", variables("l:Items=[Item{}]", "m:Items", "x:Integer"), function("F:Integer", "", "B.item.at"),
		procedure("P", "", always("Inner", "(FIRST X IN l).n <- Late")), rule("R", "Processing", when("F() > 0", "x <- Early", "P()")))
	s, _ := play(t, m, m.Initial(), "do N.l <- []", "do INSERT Item{} IN N.l", "do N.m <- N.l")
	_, events := play(t, m, s, "cycle")
	var got []string
	for _, e := range events {
		got = append(got, fmt.Sprint(e.String(), " ", e.Reads, " ", e.Unseen))
	}
	want := []string{
		"N runs N.R.If [Default.B.item.at] 0", "N runs N.P.Inner.If [Default.B.item.at] 1",
		"N.l[0].n := 4 [N.l Default.Late] 0", "N.m[0].n := 4 [N.l Default.Late] 1",
		"N runs N.R.If [Default.B.item.at] 4", "N.x := 5 [Default.Early] 5", "time passes [] 0",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAnEnterRuleIsCausedByTheRuleThatWroteTheState(t *testing.T) {
	m := simtest.Load(t, efs.Language, onboard(t))
	s, _ := play(t, m, m.Initial(), append(mission, "do Train.Speed <- 100")...)
	_, events := play(t, m, s, "cycle")
	var begun []string
	for _, e := range events {
		if e.Kind == sim.Begin {
			begun = append(begun, fmt.Sprint(e.Name, ": ", e.Detail, slices.Contains(e.Reads, "Supervision.Status")))
		}
	}
	const watcher = "Supervision.StatusSM.Normal.Watch the speed.Far too fast"
	wantLines(t, begun, watcher+": true", "Supervision.StatusSM.Intervention.Apply the brake.Always: called by "+watcher)
}

func TestConflictsAndTheirOrders(t *testing.T) {
	set := procedure("Set", "v:Integer", always("R", "x <- v"))
	for name, c := range map[string]struct {
		dialect, rules string
		conflicts      int
		values         []string // of x and B.item.n: by default, and then in each variant
	}{
		"three direct writes":     {"2016", always("A", "x <- 1") + always("B", "x <- 2") + always("C", "x <- 3"), 2, []string{"3 0", "1 0", "2 0"}},
		"equal writes":            {"2016", always("A", "x <- 1") + always("B", "x <- 1"), 0, []string{"1 0"}},
		"one rule":                {"2016", always("A", "x <- 1", "x <- 2"), 0, []string{"2 0"}},
		"one keeps the old value": {"2016", always("A", "x <- 1") + always("B", "x <- 0"), 1, []string{"0 0", "1 0"}},
		"a procedure":             {"2016", always("A", "x <- 1") + always("B", "Set(2)"), 1, []string{"1 0", "2 0"}},
		"two inserts": {"2016", always("A", "INSERT 5 IN Few") + always("B", "INSERT 6 IN Few") +
			rule("C", "CleanUp", when("", "x <- SUM Few USING X IN X", "B.item.n <- LAST X IN Few")), 1, []string{"12 6", "12 5"}},
		"a field and its whole": {"2016", always("A", "B <- Box{item => Item{n => 1}}") + always("B", "B.item.n <- 2"), 1, []string{"0 1", "0 2"}},
		"2013":                  {"2013", always("A", "x <- x + 1") + always("B", "x <- x * 5"), 1, []string{"5 0", "1 0"}},
		"two phases": {"2016", always("A", "x <- 1") + always("B", "x <- 2") + rule("C", "CleanUp", when("x == 1", "B.item.n <- 3")) +
			rule("D", "CleanUp", when("", "B.item.n <- 4")), 1, []string{"2 4", "1 4", "1 3"}},
	} {
		t.Run(name, func(t *testing.T) {
			m := open(t, c.dialect, variables("x:Integer"), set, c.rules)
			x, _ := m.Lookup("N.x")
			n, _ := m.Lookup("B.item.n")
			outcome := func(line string) string {
				s, _ := play(t, m, m.Initial(), line)
				return fmt.Sprint(x.Read(s), " ", n.Read(s))
			}
			if _, events := play(t, m, m.Initial(), "cycle"); len(ofKind(events, sim.Conflict)) != c.conflicts {
				t.Errorf("conflicts: %q", ofKind(events, sim.Conflict))
			}
			cycle, _ := m.Parse("cycle")
			got := []string{outcome("cycle")}
			for variant, err := range m.(sim.Varied).Variants(t.Context(), m.Initial(), cycle) {
				if err != nil {
					t.Fatal(err)
				}
				got = append(got, outcome(variant.String()))
			}
			if !slices.Equal(got, c.values) {
				t.Errorf("got %q, want %q", got, c.values)
			}
			drawn, rng := map[string]bool{}, rand.New(rand.NewPCG(1, 2))
			for range 40 {
				variant, _ := m.(sim.Varied).DrawVariant(t.Context(), m.Initial(), cycle, rng)
				drawn[outcome(variant.String())] = true
			}
			if len(drawn) != len(c.values) {
				t.Errorf("drawn %v, want %q", drawn, c.values)
			}
		})
	}
}

func TestCompletion(t *testing.T) {
	m := simtest.Load(t, efs.Language, onboard(t))
	for line, want := range map[string]string{
		"":                             "do ",
		"do ":                          "do Driver.DeskOpen <- ",
		"do lev":                       "do Driver.Lever <- ",
		"do Trackside.Gr":              "do Trackside.Grant(",
		"do Trackside.Grant(End => 1,": "do Trackside.Grant(End => 1,LineSpeed => ",
		"do Driver.Lever <- T":         "do Driver.Lever <- Traction",
		"do Kernel.Authority.L":        "do Kernel.Authority.LineSpeed",
		"do Kernel.Authority <- ":      "do Kernel.Authority <- Default.AuthorityStruct{",
		"do INS":                       "do INSERT ",
	} {
		done := m.(sim.Completer).Complete(m.Initial(), line)
		if len(done.Candidates) == 0 || line[:done.Start]+done.Candidates[0].Text != want {
			t.Errorf("%q: got %+v, want %q first", line, done, want)
		}
	}
}

// A random walk goes on from any earlier state, on a model whose caches are
// warm, by phases or cycles. A fresh model that replays each path by cycles
// alone must agree, and no earlier state may have changed.
func TestStatesAreImmutableAndCachesInvisible(t *testing.T) {
	inputs := []string{
		"do Driver.DeskOpen <- True", "do Driver.Lever <- Traction", "do Driver.Lever <- Brake", "do Trackside.Aspect <- Proceed",
		"do Trackside.Grant(Train.Position + 90, 60)", "do Trackside.Grant(2000, 100)", "do REMOVE IN Kernel.Restrictions",
		"do APPLY X.Limit <- X.Limit / 2 ON Kernel.Restrictions", "do Kernel.Restrictions <- [RestrictionStruct{From => 50, To => 900, Limit => 70}]",
	}
	m := simtest.Load(t, efs.Language, onboard(t))
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			type point struct {
				state sim.State
				key   []byte
				path  []string
			}
			rng, points := rand.New(rand.NewPCG(seed, 0)), []point{{m.Initial(), m.AppendKey(nil, m.Initial()), nil}}
			for range 400 {
				from, input := points[max(len(points)-1-rng.IntN(3), 0)], inputs[rng.IntN(len(inputs))]
				s, _ := play(t, m, from.state, append(append([]string{input}, slices.Repeat([]string{"phase"}, rng.IntN(5))...), "cycle")...)
				points = append(points, point{s, m.AppendKey(nil, s), append(slices.Clip(from.path), input, "cycle")})
			}
			for i, p := range points {
				if !bytes.Equal(m.AppendKey(nil, p.state), p.key) {
					t.Errorf("seed %d: state %d has changed", seed, i)
				}
				if i%100 == 0 {
					fresh := simtest.Load(t, efs.Language, onboard(t))
					if s, _ := play(t, fresh, fresh.Initial(), p.path...); !bytes.Equal(fresh.AppendKey(nil, s), p.key) {
						t.Errorf("seed %d: a fresh model differs after %q", seed, p.path)
					}
				}
			}
		})
	}
	group.Wait()
}
