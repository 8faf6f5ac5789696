package search

import (
	"fmt"
	"strings"
	"testing"
)

func (d *desk) random(p *Problem, options RandomOptions) *RandomResult {
	d.Helper()
	result, err := Random(d.Context(), p, options)
	if err != nil {
		d.Fatal(err)
	}
	return result
}

func TestARangeOfSeedsCanBeSplit(t *testing.T) {
	d := lampDesk(t)
	p := d.problem("settle\nalways [rare] L.On or L.Count < 4\noffer send L log COUNT() times 4\noffer tick times 3\n" + lightOnce)
	whole := d.random(p, RandomOptions{Seed: 100, Runs: 60, Steps: 12, Workers: 1})
	if many := d.random(p, RandomOptions{Seed: 100, Runs: 60, Steps: 12, Workers: 4}); everything(many.Verdicts) != everything(whole.Verdicts) {
		t.Errorf("one worker:\n%s\nfour:\n%s", everything(whole.Verdicts), everything(many.Verdicts))
	}
	found := whole.Verdicts[0]
	if found.Status != Fails {
		t.Fatal("no run breaks the property")
	}
	before := d.random(p, RandomOptions{Seed: 100, Runs: int(found.Seed - 100), Steps: 12})
	after := d.random(p, RandomOptions{Seed: found.Seed, Runs: 60 - before.Runs, Steps: 12})
	if before.Steps+after.Steps != whole.Steps || before.Verdicts[0].Status != Unknown || everything(after.Verdicts) != everything(whole.Verdicts) {
		t.Errorf("the parts give %d + %d steps and\n%s", before.Steps, after.Steps, everything(after.Verdicts))
	}
}

func TestRandomRunsAreFairAmongParts(t *testing.T) {
	// The environment has ten choices and the lamp one, but each moves as often.
	d := lampDesk(t)
	p := d.problem("settle\n" + strings.Repeat("send L log COUNT()\n", 2000) + strings.Repeat("offer tick\n", 10))
	trace, err := p.RandomTrace(t.Context(), 1, 2000)
	if runs := strings.Count(fmt.Sprint(trace.Steps), "run L"); err != nil || runs < 900 || runs > 1100 {
		t.Errorf("the lamp takes %d of 2000 steps (%v)", runs, err)
	}
}

func TestRandomRunsKeepToTheOffers(t *testing.T) {
	d := lampDesk(t)
	p := d.problem("settle\nalways [few] L.Count <= 2\nalways [calm] buffer(L) <= 1\noffer send L log COUNT() times 2 when idle")
	result := d.random(p, RandomOptions{Runs: 20, Steps: 50})
	if got := answers(result.Verdicts); got != "few=unknown calm=unknown no-panic=unknown" || result.Steps != 80 || result.Ended != 20 {
		t.Errorf("%d steps, %d runs ended: %s", result.Steps, result.Ended, got)
	}
}
