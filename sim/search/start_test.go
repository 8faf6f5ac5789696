package search

import (
	"strings"
	"testing"

	"laris/sim/search/internal/bfs"
)

func TestAVerdictTellsWhatWasSoBeforeTheSearch(t *testing.T) {
	for _, c := range []struct{ lines, want, cause string }{
		{"always [p] L.On", "p=holds", "it is not true where the search starts"},
		{"always [p] not L.On\nsend L log LIGHT()\nrun L\ntick", "p=fails/0", "that is at step 3 of the scenario itself"},
		{"reach [p] not L.On\nsend L log LIGHT()\nrun L", "p=holds/0", "that is at step 1 of the scenario itself"},
	} {
		d := lampDesk(t)
		p := d.problem("settle\n" + c.lines)
		verdicts := d.explore(p, Options{}).Verdicts[:1]
		if got := answers(verdicts); got != c.want || !strings.HasPrefix(verdicts[0].Cause, c.cause) {
			t.Errorf("%q gives %s (%s), want %s (%s)", c.lines, got, verdicts[0].Cause, c.want, c.cause)
		}
		if verdicts[0].Trace != nil {
			d.replays(p, verdicts[0])
		}
	}
}

func TestOnlyExpectationsAreUnmet(t *testing.T) {
	run := lampDesk(t).open("always false\nsettle\nexpect not L.On\nexpect L.On\nexpect L.On^1\nexpect output L -> Log log X()")
	if unmet := Unmet(t.Context(), run); len(unmet) != 2 || strings.Contains(unmet.Error(), "property") {
		t.Errorf("got %s, want the expectations on lines 5 and 7", unmet.Render())
	}
}

func TestALoopBelongsToTheBranchThatClosesIt(t *testing.T) {
	const lasso = "settle\noffer tick\nltl [lit] F L.On\nloop\ntick\n"
	for lines, want := range map[string]string{
		lasso:                                "lit fails",
		lasso + "back 1":                     "",
		lasso + "back 1\nsend L log LIGHT()": "",
		lasso + "send L log LIGHT()":         "do not lead back",
	} {
		d := lampDesk(t)
		if got := d.judge(d.open(lines)); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q gives %q, want %q", lines, got, want)
		}
	}
}

func TestAFullSearchGoesOnWhileItCanBeComplete(t *testing.T) {
	p := lampDesk(t).problem("always false")
	decided, long := []bool{true, false, false}, &bfs.Search{States: patience}
	if p.task(Options{}).Enough(decided, long) == nil {
		t.Error("a long reduced search goes on when its one property has failed")
	}
	full := p.task(Options{Full: true})
	if err := full.Enough(decided, long); err != nil {
		t.Errorf("a full search stops: %v", err)
	}
	if long.Cut = errFirst; full.Enough(decided, long) == nil {
		t.Error("a full search goes on though it has left states out")
	}
}
