package search

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func stepsOf(text string) string {
	return strings.Join(slices.DeleteFunc(strings.Split(strings.TrimSpace(text), "\n"), func(line string) bool {
		return slices.ContainsFunc([]string{"#", " ", "format", "model", "grain"}, func(start string) bool { return strings.HasPrefix(line, start) })
	}), "; ")
}

func TestShrink(t *testing.T) {
	const noise = "send L log COUNT()\ntick\nrun L\n"
	for _, c := range []struct{ name, lines, want string }{
		{"a property", "always not L.On\n" + noise + "send L log LIGHT()\n" + noise + "settle\n" + noise,
			"run L; always not L.On; send L log LIGHT(); run L"},
		{"a panic that no line speaks of", "tick\nsend L log LIGHT()\nsend L log SHARE()\nsettle\ntick",
			"verify no-panic; send L log SHARE(); run L; run L"},
		{"an expectation, keeping those that were met", noise + "expect L.Count > 0\nsend L log LIGHT()\n" + noise + "settle\nexpect not L.On\ntick",
			"run L; send L log COUNT(); run L; expect L.Count > 0; send L log LIGHT(); run L; expect not L.On"},
		{"a lasso", "ltl G F (L.Count = 0)\n" + noise + noise + "loop\ntick\ntick",
			"run L; ltl G F (L.Count = 0); send L log COUNT(); run L; loop"},
		{"a line stays where the property was true", "send L log LIGHT()\nsettle\ntick\nalways L.On\ntick\nrun L",
			"run L; send L log LIGHT(); run L; tick; always L.On; tick; run L"},
		{"a tick stays at an idle state", "offer tick when idle\nalways now < 1\n" + "send L log COUNT()\nrun L\ntick",
			"run L; offer tick when idle; always now < 1; tick"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := lampDesk(t)
			shrunk, err := Shrink(t.Context(), d.open("settle\n"+c.lines), "")
			if err != nil {
				t.Fatal(err)
			}
			text := d.text(shrunk.Run)
			if got := stepsOf(text); got != c.want || d.judge(d.openText(text)) == "" {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestShrinkRefusesARunThatPasses(t *testing.T) {
	if _, err := Shrink(t.Context(), lampDesk(t).open("always L.Count = 0\nsettle\ntick"), ""); !errors.Is(err, ErrNoFailure) {
		t.Errorf("got %v", err)
	}
}

func TestNoSingleStepCanBeDroppedFromAShrunkTrace(t *testing.T) {
	eachGenerated(t, func(d *desk, p *Problem) {
		for i := range p.offers {
			p.offers[i].WhenIdle = false
		}
		result, err := Random(d.Context(), p, RandomOptions{Runs: 3, Steps: 60})
		start, startErr := p.start(d.Context())
		if err != nil || startErr != nil {
			d.Fatal(err, startErr)
		}
		for _, v := range result.Verdicts {
			for i := 0; v.Trace != nil && v.Trace.Loop == NoLoop && i < len(v.Trace.Steps); i++ {
				shorter, other := Trace{Steps: slices.Concat(v.Trace.Steps[:i], v.Trace.Steps[i+1:]), Loop: NoLoop}, v
				if p.confirm(d.Context(), start, &other, shorter) == nil {
					d.Errorf("step %d can be dropped from %s", i, everything([]Verdict{v}))
				}
			}
		}
	})
}
