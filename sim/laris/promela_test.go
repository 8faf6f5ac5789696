package laris

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/laris/internal/specimen"
	"laris/sim/scenario"
	"laris/sim/search"
)

var spinSeeds = flag.Uint64("spin-seeds", 3, "compare this many generated models with Spin")

// openScenario replays a scenario, which is saved beside the given model.
func openScenario(t *testing.T, model, text string) *scenario.Run {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{"m.laris": model, "m.scn": "model m.laris\n" + text} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run, err := scenario.Loader{Languages: []sim.Language{Language}}.Open(filepath.Join(folder, "m.scn"))
	if err == nil {
		err = run.Replay(t.Context(), scenario.ReplayOptions{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return run
}

// translate exports a run whose properties all stand after its steps.
func translate(t *testing.T, run *scenario.Run) (string, error) {
	t.Helper()
	v := Verification{Model: run.Model(), Start: run.History.State(run.History.Here())}
	offers, _ := run.Offers()
	for _, offer := range offers {
		v.Offers = append(v.Offers, Offer(offer))
	}
	scope, _ := run.Scope()
	for _, c := range run.ClausesOf("always", "reach", "ltl") {
		name, rest, err := c.Named()
		p := Property{Name: name, Pos: rest.Pos}
		switch {
		case err != nil:
		case c.Keyword == "always":
			p.Always, err = scope.Predicate(rest.Pos, rest.Text)
		case c.Keyword == "reach":
			p.Reach, err = scope.Predicate(rest.Pos, rest.Text)
		default:
			p.Formula, err = scope.Formula(rest.Pos, rest.Text)
		}
		if err != nil {
			t.Fatal(err)
		}
		v.Properties = append(v.Properties, p)
	}
	text, omissions, err := Promela(v)
	if omissions != nil {
		return "", omissions
	}
	return text, err
}

// A verifier is Spin's compiled search of one export.
type verifier struct {
	t      *testing.T
	folder string
}

func newVerifier(t *testing.T, text string, spinFlags ...string) verifier {
	t.Helper()
	for _, tool := range []string{"spin", "gcc"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed", tool)
		}
	}
	v := verifier{t, t.TempDir()}
	// This claim only counts the states, and spares a second compilation.
	text += "never count { do :: true od }\n"
	if err := os.WriteFile(filepath.Join(v.folder, "m.pml"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	v.run("spin", append(spinFlags, "-a", "m.pml")...)
	v.run("gcc", "-w", regexp.MustCompile(`-DVECTORSZ=\d+`).FindString(text), "-o", "pan", "pan.c")
	return v
}

func (v verifier) run(name string, args ...string) string {
	v.t.Helper()
	command := exec.CommandContext(v.t.Context(), name, args...)
	command.Dir = v.folder
	output, err := command.CombinedOutput()
	if err != nil || bytes.Contains(output, []byte("rror:")) || bytes.Contains(output, []byte("too small")) {
		v.t.Fatalf("%s: %v\n%s", name, err, output)
	}
	return string(output)
}

// search returns Spin's report on a claim, and whether it has found an error.
func (v verifier) search(claim string, flags ...string) (report string, found bool) {
	v.t.Helper()
	report = v.run("./pan", append(flags, "-n", "-w18", "-a", "-N", claim)...)
	return report, !strings.Contains(report, "errors: 0")
}

var (
	storedStates = regexp.MustCompile(`(\d+) states, stored`)
	claimLine    = regexp.MustCompile(`(?m)^/\* (.*) \*/\n(?:never|ltl) ((always|reach|ltl)\w*)`)
)

// compareWithSpin checks the number of states and every verdict. It tells
// whether the run is small enough for that.
func compareWithSpin(t *testing.T, run *scenario.Run) bool {
	t.Helper()
	problem, err := search.NewProblem(run, search.Question{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := search.Explore(t.Context(), problem, search.Options{Full: true, Workers: 1, Limits: search.Limits{States: 60_000, Queue: 8}})
	if err != nil || !result.Complete() {
		return false
	}
	holds := map[string]bool{}
	for _, verdict := range result.Verdicts {
		holds[verdict.Name] = verdict.Status == search.Holds
	}
	text, err := translate(t, run)
	if err != nil {
		t.Fatal(err)
	}
	var flags []string
	if holds[search.NoPanic] {
		flags = []string{"-DNO_PANIC"}
	} else if report, _ := newVerifier(t, text, "-DNO_PANIC").search("count"); !strings.Contains(report, "violated no_panic") {
		t.Errorf("Spin finds no panic:\n%s", report)
	}
	v := newVerifier(t, text, flags...)
	if report, found := v.search("count"); found || storedStates.FindStringSubmatch(report)[1] != strconv.Itoa(result.States+1) {
		t.Errorf("want %d states and the one before the set-up, got:\n%s", result.States, report)
	}
	for _, claim := range claimLine.FindAllStringSubmatch(text, -1) {
		if report, found := v.search(claim[2]); holds[claim[1]] != (found == (claim[3] == "reach")) {
			t.Errorf("%s holds: %v, but Spin says:\n%s", claim[1], holds[claim[1]], report)
		}
	}
	return true
}

const stationProblem = `settle
always [route locked] all s:signal are (s.Aspect = proceed) implies (s.Ahead.Lock = locked and s.Ahead.Entry = s)
always [target locked] all s:signal are (s.Aspect = proceed) implies (s.Ahead.Exit.Rear.Lock <> free)
reach [cleared] A.Aspect = proceed
offer send A log SET(T1) times 1
offer send A log CANCEL() times 1
offer send A log SET(T2) times 1
offer tick times 2 when idle
`

func TestSpinAgreesOnTheBundledModels(t *testing.T) {
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join("..", "..", name))
		if err != nil {
			t.Fatal(err)
		}
		return regexp.MustCompile(`(?m)^model .*`).ReplaceAllString(string(text), "")
	}
	for model, problem := range map[string]string{
		"crossing": read("scenarios/crossing-explore.scn"),
		"race": read("scenarios/race-explore.scn") + `
			ltl [answered] G ((buffer(Desk) > 0) implies F (buffer(Desk) = 0))
			ltl [ends safe] F G (Signal.Aspect = danger)
			ltl [asked first] (Signal.Aspect = danger) U (Desk.Wanted or (buffer(Desk) * 2 > 1))`,
		"station":        stationProblem,
		"station-flawed": stationProblem,
	} {
		t.Run(model, func(t *testing.T) {
			if !compareWithSpin(t, openScenario(t, read("models/"+model+".laris"), problem)) {
				t.Error("the search is too large")
			}
		})
	}
}

func TestSpinAgreesOnGeneratedModels(t *testing.T) {
	const properties = `always [one] (A.X + B.Row[1]) mod 2 = 0
		always [two] (C.Grid[C.Hue, true] implies C.F) or (A.Table[B.X] > 1)
		reach [three] (B.Last = A) or (C.Once.active and (C.Watch.value > 0))
		offer tick times 2
		`
	for seed, compared := uint64(0), uint64(0); compared < *spinSeeds; seed++ {
		// Some start with telegrams in flight and clocks running, and some before it all.
		text := []string{"", "run A\nrun B\nrun C\nsend A a T0(1)\nrun A\nsend C a T0(2)\n"}[seed%2] + properties
		for i, input := range specimen.Inputs {
			if (seed+uint64(i))%3 == 0 && input != "tick" {
				text += "offer " + input + " times 1\n"
			}
		}
		compared++
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if drive(t, specimen.Random(seed)).try("run A; run B; run C; send A a T0(1); run A") != nil ||
				!compareWithSpin(t, openScenario(t, specimen.Random(seed), text)) {
				compared--
			}
		})
	}
}

const oneComponent = "\npanic skip\nSystem s = External components = {} External ports = {} C c()"

// Spin misreads an argument of an inline that starts with a bracket, and refuses
// an array that is written at an index that reads it.
func TestSpinAgreesOnWhatItIsTouchyAbout(t *testing.T) {
	compareWithSpin(t, openScenario(t, `LSC c() = vars A:Int[2]; B:Bool; I:Int[Int]
		initial A[A[0]]:= 1; A[A[0]]:= 7; I[-1]:= 2; I[I[-1]]:= 3; ! T(~B | (A[0] == 1))
		mes ? T(Given:Bool) = B:= Given`+oneComponent, "ltl [ends] F (C.B and C.A[1] = 7 and C.I[2] = 3 and C.I[99] = 0)"))
}

func TestSpinAgreesOnWhatIsJudgedAtTheStart(t *testing.T) {
	for _, steps := range []string{"", "settle\n"} {
		compareWithSpin(t, openScenario(t, "LSC c() = vars N:Int initial N:= 1"+oneComponent,
			steps+"always [one] C.N = 1\nalways [zero] C.N = 0\nreach [at once] C.N = 0\nltl [from the start] G (C.N = 1)"))
	}
}

func TestSpinAgreesOnWhatMayBeUndefined(t *testing.T) {
	compareWithSpin(t, openScenario(t, `LSC c() = vars N:Int; A:Int[2]; Next:Component initial skip
		mes a? STEP() = N:= N + 1; A[1]:= 5; if N == 1 then Next:= self else Next:= Inf`+oneComponent, `settle
		always [guarded] (C.N < 2) implies (C.A[C.N] < 6)
		always [guarded late] (C.A[C.N] < 6) or (C.N >= 2)
		always [out of range] not (C.A[C.N] = 9)
		always [divided] (C.N = 2) or ((6 div (2 - C.N)) + 1 >= 4)
		always [by zero] ((6 mod (2 - C.N)) = 0) iff (C.N >= 0)
		always [followed] (C.N = 1) implies (C.Next.Next.N = 1)
		always [nobody] C.Next.N >= 0
		always [chosen] ((C.N = 1) ?? C.Next.N : 1) = 1
		reach [somebody] C.Next.N = 1
		reach [not by default] not (C.Next.N = 1)
		offer send C a STEP() times 2`))
}

func TestSpinNamesTheBoundThatIsPassed(t *testing.T) {
	text, err := translate(t, openScenario(t, `LSC c() = vars X:Int; A:Bool[Int]
		initial skip
		mes ? AGAIN() = ! AGAIN(); ! AGAIN()
		mes a? GO(N:Int) = case N in {
			1: ! AGAIN()
			2: X:= 40000; X:= X * X
			3: A[N + 5]:= true
			otherwise: while true do skip}`+oneComponent,
		"settle\noffer send C a GO(1) times 1\noffer send C a GO(2) times 1\noffer send C a GO(3) times 1\noffer send C a GO(4) times 1\n"))
	if err != nil {
		t.Fatal(err)
	}
	report, _ := newVerifier(t, text, "-DQUEUE=4").search("count", "-c0")
	for _, bound := range []string{"queue", "int", "index", "loop"} {
		if !strings.Contains(report, "within_"+bound+"_bound") {
			t.Errorf("the %s bound is passed silently:\n%s", bound, report)
		}
	}
}

func TestABoundIsNoVerdict(t *testing.T) {
	const model = `LSC c() = vars X, Y:Int; Lost:Bool initial skip
		mes a? WIDE() = X:= 65536
		mes a? WRAP() = Y:= 65536; Y:= Y * Y; Lost:= Y == 0; Y:= 1 div Y` + oneComponent
	for _, problem := range []string{
		"always [p] (C.X = 0) or (C.X * C.X > 0)\noffer send C a WIDE() times 1",
		"always [p] not C.Lost\noffer send C a WRAP() times 1",
	} {
		text, err := translate(t, openScenario(t, model, "settle\n"+problem))
		if err != nil {
			t.Fatal(err)
		}
		// With -c0, Spin goes on after an error.
		report, _ := newVerifier(t, text, "-DNO_PANIC").search("always_p", "-c0")
		if !strings.Contains(report, "violated within_int_bound") || !strings.Contains(report, "errors: 1\n") {
			t.Errorf("%s: want the bound as the only error, got:\n%s", problem, report)
		}
	}
}

func TestWhatPromelaCannotHoldIsRefused(t *testing.T) {
	for _, test := range []struct{ clauses, scenario, want string }{
		{"vars initial q() proc q() = r() proc r() = q()", "", "m.laris:1:54: cannot translate to Promela: proc q is recursive"},
		{"vars A:Int[2000000000,2000000000] initial skip", "", "needs more than 4096 cells"},
		{"vars A:Int[Int] initial A[5000]:= 1", "settle", "at index 5000"},
		{"vars " + strings.Repeat("X", 61) + ":Int initial skip", "", "more than 60 characters"},
		{"vars X:Int initial X:= 3000000000", "", "the number 3000000000 is outside the range"},
		{"vars initial skip mes a? T(A:Bool[100]) = skip", "", "telegram T carries 100 values"},
		{"vars X:Int initial X:= " + strings.Repeat("(", 12) + "X" + strings.Repeat(" div 2)", 12), "", "too long for Spin"},
		{"vars X:Int initial X:= 0" + strings.Repeat("; X:= X + 1", 2000), "", "statements that Spin takes at once"},
		{"vars initial skip; skip", "grain statement\nrun C", "only the flow grain"},
		{"vars initial skip; skip", "grain statement\nrun C\ngrain flow", "C is in the middle of a flow"},
		{"vars K:Timeout initial skip", "offer tick order C.K", "a plain tick"},
		{"vars X:Int initial skip", "always C.X^(-1) = 0", "uses time or events"},
		{"vars X:Int initial skip", "ltl G ((1 mod C.X) = 0)", "what may be undefined"},
		{"vars X:Int initial skip", "ltl X (C.X = 0)", "no operator X"},
		{"vars N:Int; A:Int[Int] initial skip", "ltl F (C.A[C.N] = C.A[1])", "an Int index that is not a constant"},
	} {
		_, err := translate(t, openScenario(t, "LSC c() = "+test.clauses+oneComponent, test.scenario))
		wantError(t, err, test.want)
	}
}
