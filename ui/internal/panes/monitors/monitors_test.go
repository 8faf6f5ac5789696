package monitors_test

import (
	"testing"

	"laris/sim/laris"
	"laris/ui/internal/tui/tuitest"
)

func crossing(t *testing.T) *tuitest.Driver {
	return tuitest.Open(t, "bundled:scenarios/crossing-requirements.scn", laris.Language).Press("M")
}

const unbracketed = "[seven] SIGNAL_CLEAR implies (all k:integer in 0..7 are now < k or LIGHTS_ON^(-k) and true)"

func TestAMonitorIsAddedFailsAndIsExplained(t *testing.T) {
	d := crossing(t).Shows("protected  starts after step 6").Press(">").Shows("7 true, 4 expectations met")
	d.Press("+").Enter(unbracketed).Shows("brackets are needed")
	d.Enter("[dark] SIGNAL_CLEAR implies (all k:integer in 1..3 are North.Position^(-k) = down)")
	d.Shows("Monitors ✗1").Press("J").Shows("slice 5 · step 28", "witness k = 1", "falling").Golden("failure")

	d.Press("u", "end").Hides("✗1").Shows("dark  will fail at step 28")
	d.Press("r").Shows("✗1")
}

func TestEnterGoesToTheFirstFailureAndDRemoves(t *testing.T) {
	d := crossing(t).Press(">", "+").Enter("[up] North.Position = up").Press("end", "enter").Shows("slice 3 · step")
	d.Press("d").Shows("removed: always [up] North.Position = up").Hides("✗1")
}

func TestPendingAndUnknownAreShown(t *testing.T) {
	d := tuitest.Open(t, "bundled:models/crossing.laris", laris.Language).Press("M").Shows("No property is in force here")
	d.Press("a").Enter("[still] Crossing.Lights^-2 = Crossing.Lights'").Shows("judged from the next step on")
	d.Press("s").Shows("unknown").Press("t", "t", "t", "t").Shows("pending", "??─○○")
}
