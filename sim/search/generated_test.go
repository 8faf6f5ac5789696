package search

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
)

var seeds = flag.Uint64("seeds", 150, "the number of generated systems that each test tries")

// small keeps a generated system's search quick.
var small = Limits{States: 4000, Queue: 6}

func eachGenerated(t *testing.T, check func(d *desk, p *Problem)) {
	t.Parallel()
	for seed := range *seeds {
		g := newGenerator(seed)
		model, lines := g.model(), g.scenario()
		passed := t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := newDesk(t, "generated.laris", model)
			check(d, d.problem(lines))
		})
		if !passed {
			t.Fatalf("%s\n%s", model, lines)
		}
	}
}

func TestReductionChangesNoVerdict(t *testing.T) {
	var fewer, compared uint64
	eachGenerated(t, func(d *desk, p *Problem) {
		full := d.explore(p, Options{Full: true, Limits: small})
		if !full.Complete() {
			return
		}
		reduced := d.explore(p, Options{Limits: small})
		if got, want := answers(reduced.Verdicts), answers(full.Verdicts); got != want || !reduced.Complete() {
			d.Errorf("reduced: %s\nfull:    %s", got, want)
		}
		if compared++; reduced.States < full.States {
			fewer++
		}
	})
	if compared < *seeds/2 || fewer < compared/3 {
		t.Errorf("%d systems were compared and %d reduced, which tests too little", compared, fewer)
	}
}

func TestPackedSpaceAgreesWithTheModelForAnyNumberOfWorkers(t *testing.T) {
	eachGenerated(t, func(d *desk, p *Problem) {
		limits := Limits{States: 700, Queue: 3}
		want := d.explore(p, Options{Full: true, Limits: limits, Workers: 1, plain: true}).text()
		if got := d.explore(p, Options{Full: true, Limits: limits, Workers: 3}).text(); got != want {
			d.Errorf("packed:\n%s\nthrough Step:\n%s", got, want)
		}
		if one, many := d.explore(p, Options{Limits: limits, Workers: 1}).text(), d.explore(p, Options{Limits: limits, Workers: 5}).text(); one != many {
			d.Errorf("one worker:\n%s\nfive:\n%s", one, many)
		}
	})
}

func TestEveryTraceReplays(t *testing.T) {
	var lassos, traces uint64
	eachGenerated(t, func(d *desk, p *Problem) {
		for _, v := range d.explore(p, Options{Limits: small}).Verdicts {
			if v.Trace == nil {
				continue
			}
			d.replays(p, v)
			if traces++; v.Trace.Loop != NoLoop {
				lassos++
			}
		}
	})
	if traces < *seeds/2 || lassos < *seeds/10 {
		t.Errorf("%d traces with %d lassos test too little", traces, lassos)
	}
}

// Random runs judge in the model itself, with no memo and no packed monitor.
func TestRandomRunsNeverContradictTheSearch(t *testing.T) {
	eachGenerated(t, func(d *desk, p *Problem) {
		searched := d.explore(p, Options{Limits: small}).Verdicts
		result, err := Random(d.Context(), p, RandomOptions{Runs: 10, Steps: 40})
		if err != nil {
			d.Fatal(err)
		}
		for _, v := range result.Verdicts {
			if v.Status == Unknown {
				continue
			}
			d.replays(p, v)
			known := searched[slices.IndexFunc(searched, func(s Verdict) bool { return s.Name == v.Name })]
			if known.Status != Unknown && known.Status != v.Status || known.Trace != nil && known.Trace.Shortest && v.Trace.Loop == NoLoop &&
				len(v.Trace.Steps) < len(known.Trace.Steps) && !strings.Contains("early live", v.Name) {
				d.Errorf("random runs give %s, the search %s", everything([]Verdict{v}), everything([]Verdict{known}))
			}
		}
	})
}

func TestReductionChangesNoCoverage(t *testing.T) {
	eachGenerated(t, func(d *desk, p *Problem) {
		var full, reduced Coverage
		if !d.explore(p, Options{Full: true, Limits: Limits{States: 700}, Coverage: &full}).Complete() {
			return
		}
		d.explore(p, Options{Coverage: &reduced})
		runs, err := reduced.Scenarios(d.Context())
		if err != nil {
			d.Fatal(err)
		}
		var replayed Coverage
		for _, run := range runs {
			if err := replayed.AddRun(d.Context(), d.openText(d.text(run))); err != nil {
				d.Fatal(err)
			}
		}
		if !slices.Equal(full.Reached, reduced.Reached) || !slices.Equal(full.Reached, replayed.Reached) {
			d.Errorf("full:     %v\nreduced:  %v\nreplayed: %v", full.Reached, reduced.Reached, replayed.Reached)
		}
	})
}
