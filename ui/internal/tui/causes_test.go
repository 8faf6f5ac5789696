package tui_test

import "testing"

func TestWhyLeadsBackToTheInput(t *testing.T) {
	d := send(settledYard(t), "OPEN(true)").Press("s", ":").Enter("Lamp.Lit").Press("y")
	d.Shows("Why is Lamp.Lit = true?", "Gate sends link STATE(true) to Lamp", "input: send Gate inf OPEN(true)")
	wantStep(t, d.Press("end", "enter"), 3)
}

func TestWhyTellsWaitingTelegramsApart(t *testing.T) {
	d := send(send(settledYard(t), "OPEN(true)"), "OPEN(false)")
	d.Click("1 inf OPEN(true)").Press("y").Shows("input: send Gate inf OPEN(true)")
	d.Press("O").Click("2 inf OPEN(false)").Press("y").Shows("input: send Gate inf OPEN(false)")
}

func TestBreakpointsAreHitInBothDirections(t *testing.T) {
	for text, hits := range map[string][]int{
		"change Lamp.Lit":       {6},
		"change Gate":           {4, 9},
		"line 17":               {4, 9},
		"telegram STATE":        {4, 5, 9, 10},
		"telegram SHOW Inf":     {6},
		"when Gate.Count = 1":   {4},
		"when Gate.Open^(-1)":   {7},
		"when buffer(Lamp) > 0": {5, 10},
		"when received(OPEN)":   {3, 8},
		"line yard.laris:27":    {6},
		"panic":                 {},
	} {
		t.Run(text, func(t *testing.T) {
			d := inYard(t, "yard-open.scn").Press("b").Enter(text)
			const failingExpectation = 11
			for _, depth := range append(hits, failingExpectation) {
				wantStep(t, d.Press("n"), depth)
			}
			for i := len(hits) - 1; i >= 0; i-- {
				wantStep(t, d.Press("N").Shows("● break"), hits[i])
			}
			wantStep(t, d.Press("N"), 0)
		})
	}
}

func TestBreakpointThatCannotBeHitIsRefused(t *testing.T) {
	d := settledYard(t)
	for _, text := range []string{"change Gate.Shut", "change Gate.Partner", "telegram NONE", "line 900", "panic Nobody", "when 3", "rule Nope", "soon"} {
		d.Press("b").Enter(text).Shows("✗").Press("esc")
	}
	if clauses := d.Session().Run.Clauses; len(clauses) > 0 {
		t.Errorf("the run has %v", clauses)
	}
}

func TestBreakpointStopsSettlingAndAnUnaidedRun(t *testing.T) {
	d := send(settledYard(t), "RALLY()").Press("b").Enter("telegram BALL Lamp")
	wantStep(t, d.Press("s"), 4)
	d.Press("W", "d", "esc", "<", "s", "b").Enter("when Gate.Count = 2")
	send(d, "ARM()").Press("n").Shows("slice 2", "● break when")
}

func TestWatchesStayInView(t *testing.T) {
	d := settledYard(t).Press(":").Enter("Gate.Open").Press("w", "esc", "w").Enter("Gate.Count + 10")
	d.Shows("Gate.Open = false   Gate.Count + 10 = 10")
	send(d, "OPEN(true)").Press("s").Shows("Gate.Open = true*   Gate.Count + 10 = 11*")
	d.Press("W", "d").Hides("Gate.Open =")
}

func TestTwoPointsAreCompared(t *testing.T) {
	d := inYard(t, "yard-open.scn").Press("g").Enter("lit").Press("c").Shows("The two states are the same")
	d.Press("g").Enter("9").Shows("3 differences", "true → false", "1 → 2", "(nothing) → link STATE(false)")
}

func TestStateIsSearchedAndNarrowedToWhatChanged(t *testing.T) {
	d := send(settledYard(t), "OPEN(true)").Press("s", "O", "*").Shows("Gate.Open", "Gate.Count", "Lamp.Lit").Hides("Seen")
	d.Press("esc", "/", "seen", "enter").Shows("Gate.Seen").Hides("Count")
}
