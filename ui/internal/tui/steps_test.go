package tui_test

import (
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"laris/sim/laris"
	"laris/ui/internal/tui/tuitest"
)

func TestEnterTakesAndUndoKeepsTheStep(t *testing.T) {
	d := inYard(t, "yard.laris").Press("enter").Shows("step 1 ", "►1 run Gate")
	d.Press("u").Shows("step 0 of 1", "next").Press("r", "t").Shows("slice 1 · step 2")
}

func TestKeysThatArriveTogetherAllCount(t *testing.T) {
	wantStep(t, inYard(t, "yard.laris").Press("tttu"), 2)
}

func TestPastedTextIsNoCommand(t *testing.T) {
	wantStep(t, inYard(t, "yard.laris").Send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("t"), Paste: true}), 0)
}

func TestPreviewShowsWritesAndSendsBeforeTheyHappen(t *testing.T) {
	d := send(settledYard(t), "OPEN(true)").Shows("1 inf OPEN(true)", "Open: false → true", "→ Lamp link STATE(true)")
	d.Press("enter").Shows("* true was false", "Gate → Lamp link STATE(true)")
	d.Press("s").Shows("» Inf inf SHOW(true)")
}

func TestFilterNarrowsTheChoices(t *testing.T) {
	d := inYard(t, "yard.laris").Press("/", "lamp", "enter").Hides("run Gate").Press("enter").Shows("►1 run Lamp")
	d.Press("esc").Shows("run Gate")
}

func TestComposerCompletesChecksAndRemembers(t *testing.T) {
	d := settledYard(t).Press("i", "tab", "tab", "O", "tab").Shows("send Gate inf OPEN(", "Wide: Bool")
	d.Press("7)", "enter").Shows("✗")
	d.Press("backspace", "backspace", "t", "tab").Shows("Gate receives inf OPEN(true)").Press("enter")
	wantStep(t, d, 3)
	d.Press("i").Shows("again").Press("up", "enter").Shows("2 waiting")
}

func TestOffersHaveNumberKeys(t *testing.T) {
	d := inYard(t, "yard-open.scn").Press("2").Shows("►1 ‹2/2› send Gate inf OPEN(", "1 left")
	d.Press("3").Shows("there is no offer 3")
	d.Press("I").Enter("send Gate inf ARM()").Press("3").Shows("2 inf ARM()")
}

func TestClocksThatExpireTogetherCanBeOrdered(t *testing.T) {
	d := send(settledYard(t), "ARM()").Press("s").Shows("next clock in 2").Press("t").Shows("tick order Gate.Late Gate.Early")
	d.Press("v", "down", "enter").Shows("1 SECOND()", "2 FIRST()")
	d.Press("u", "u", "T").Shows("expired together", "slice 2", "1 FIRST()", "2 SECOND()")
}

func TestStatementGrainShowsTheStackAndWhatSticks(t *testing.T) {
	d := send(settledYard(t), "OPEN(true)").Press("G", "enter", "enter", "enter", "S").Shows("by statement", "18►", "stack proc tell:18 ← mes inf? OPEN:7")
	send(d.Press("s", "O", "esc"), "MARK(9)").Press("enter").Shows("! stuck")
}

func TestPanicIsInjectedAndExplained(t *testing.T) {
	d := settledYard(t).Press("!").Enter("Gate").Shows("! panicked", "» Log log FAILED(Gate)")
	d.Press("y", "enter").Shows("Why did Gate panic?", "injected fault")
}

func TestRandomStepsUseOnlyWhatIsOffered(t *testing.T) {
	settledYard(t).Press("x").Shows("nothing can happen by itself")
	d := tuitest.Open(t, "yard-open.scn", loader.Languages...).Press(strings.Repeat("x", 60))
	wantStep(t, d, 60)
	tree, closings := d.Session().History(), 0
	for _, p := range tree.Path(0, tree.Here()) {
		if tree.Step(p).Choice.String() == "send Gate inf OPEN(false)" {
			closings++
		}
	}
	if closings > 2 {
		t.Errorf("an offer for 2 times was taken %d times", closings)
	}
}

func TestPlayStopsWhereAnExpectationFails(t *testing.T) {
	d := inYard(t, "yard-open.scn").Press("++++p")
	for deadline := time.Now().Add(time.Minute); !strings.Contains(d.Screen(), "fails here") && time.Now().Before(deadline); {
		time.Sleep(5 * time.Millisecond)
		d.Await(time.Minute)
	}
	wantStep(t, d, 11)
}

func TestEndlessLoopStopsAtItsLimit(t *testing.T) {
	d := send(settledYard(t), "SPIN()").Shows("✗ yard.laris:10:")
	d.Press("enter").Shows("Stopped at a limit", "yard.laris:10:")
	wantStep(t, d, 3)
}

func TestSettlingCanBeCancelled(t *testing.T) {
	d := send(settledYard(t), "RALLY()")
	d.Update(tuitest.Key("s"))
	d.Shows("settling", "esc cancels").Press("esc").Shows("cancelled after", "deliver")
}

func TestScenarioIsSteppedThroughWithItsVerdicts(t *testing.T) {
	d := inYard(t, "yard-open.scn").Shows("step 0 of 11", "# The gate opens")
	d.Press("g").Enter("lit").Shows("step 6 of 11", "✓ Lamp.Lit", "✓ output Lamp", "◆ lit")
	d.Press("enter", "enter").Shows("step 8 of 11").Press(">").Shows("✗ Lamp.Lit")
	wantStep(t, d.Press("g").Enter("slice 1"), 7)
	wantStep(t, d.Press("<"), 0)
}

func TestTakingOverKeepsTheOldBranch(t *testing.T) {
	d := inYard(t, "yard-open.scn").Press("enter", "t").Shows("step 2 ", "‹2/2› tick")
	d.Press("H", "left").Shows("step 2 of 11", "‹1/2› run Lamp")
	d.Press("B").Shows("◆ lit", "parts at step 2: tick").Enter("branch 2").Shows("‹2/2› tick")
}

func TestMouseSelectsTakesAndScrolls(t *testing.T) {
	d := inYard(t, "yard.laris").Click("run Lamp").Shows("State  Lamp").Click("run Lamp  ").Shows("►1 run Lamp")
	d.Click("Source").Shows("yard.laris:25")
	d.Send(tea.MouseMsg{X: 20, Y: 5, Button: tea.MouseButtonWheelDown}).Shows("yard.laris:26")
	wantStep(t, d.Click("u undo"), 0)
}

func TestWholeLineIsTypedOrPastedAfterTheOpeningWord(t *testing.T) {
	d := settledYard(t)
	for _, c := range []struct {
		typed string
		depth int
	}{{"send Gate inf OPEN(true)", 3}, {"run Gate", 4}, {"settle", 6}, {"tick", 7}, {"tick 3", 10}, {"Gate inf ARM()", 11}} {
		wantStep(t, d.Press("i", c.typed, "enter"), c.depth)
	}
	d.Press("i").Send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("  send Gate inf ARM()\n"), Paste: true})
	wantStep(t, d.Press("enter"), 12)
}

func TestComponentMayBeNamedAsAVerb(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "m.laris", `LSC a () = initial skip mes log? GO() = skip panic skip
		System s = External components = {} External ports = {} run a() ticker a()`)
	d := tuitest.Open(t, "m.laris", laris.Language).Shows("initial").Hides("running")
	d.Press("i", "run log GO()").Shows("send run log GO()").Press("esc", "i", "ticker log GO()").Shows("send ticker log GO()")
}

func TestWrongOutputStopsARun(t *testing.T) {
	t.Chdir(yardFolder(t))
	write(t, "wrong.scn", "model yard.laris\nsettle\nsend Gate inf OPEN(true)\nsettle\nexpect output Lamp -> Inf inf SHOW(false)\ntick 3\n")
	d := tuitest.Open(t, "wrong.scn", laris.Language)
	wantStep(t, d.Press("n").Shows("✗ fails here: output Lamp -> Inf inf SHOW(false)"), 6)
	wantStep(t, d.Press(">", "N"), 6)
}
