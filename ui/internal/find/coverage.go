package find

import (
	"context"
	"fmt"

	"laris/sim"
	"laris/sim/search"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// The random runs whose coverage is shown.
const (
	coverRuns  = 200
	coverSteps = 1000
)

func isCoverable(h pane.Host) bool {
	_, ok := h.Session().Now.Model.(sim.Coverable)
	return ok
}

// A measure adds to a coverage. cut says why that may not be all.
type measure func(ctx context.Context, p *search.Problem, c *search.Coverage, progress func(string)) (cut, err error)

func askCoverage(h pane.Host) {
	items := []pane.Item{
		{Key: "h", Label: "the history", Detail: "every branch so far", Run: func() { coverHistory(h) }},
		{Key: "r", Label: "random runs", Detail: fmt.Sprintf("%d from here, under the offers", coverRuns), Run: func() { coverFromHere(h, byChance) }},
		{Key: "s", Label: "a search", Detail: "all that can happen from here", Run: func() { coverFromHere(h, bySearch) }},
	}
	if s := h.Session(); s.Covered != nil {
		items = append(items, pane.Item{Key: "n", Label: "nothing", Detail: "take the marks away", Run: func() { s.Covered = nil }})
	}
	h.Pick(pane.Menu{Title: "Mark in the source what is reached by", Items: items})
}

func coverHistory(h pane.Host) {
	run, coverage := h.Session().Run, &search.Coverage{}
	h.Start(pane.Job{
		Name: "measuring coverage",
		Work: func(ctx context.Context, _ func(string)) error { return coverage.AddRun(ctx, run) },
		Done: func(err error) { showCoverage(h, coverage, nil, err) },
	})
}

func coverFromHere(h pane.Host, add measure) {
	problem, err := problemAt(h.Session(), search.Question{Only: []string{search.NoError}})
	if err != nil {
		h.Fail(err)
		return
	}
	coverage := &search.Coverage{}
	var cut error
	h.Start(pane.Job{
		Name: "measuring coverage", Aside: true,
		Work: func(ctx context.Context, progress func(string)) (err error) {
			cut, err = add(ctx, problem, coverage, progress)
			return err
		},
		Done: func(err error) { showCoverage(h, coverage, cut, err) },
	})
}

func byChance(ctx context.Context, p *search.Problem, c *search.Coverage, progress func(string)) (cut, err error) {
	result, err := search.Random(ctx, p, search.RandomOptions{
		Runs: coverRuns, Steps: coverSteps, KeepLength: true, Coverage: c,
		Progress: func(p search.Progress) { progress(pane.Count(int(p.States), "run")) },
	})
	if err != nil {
		return nil, err
	}
	return result.Cut, nil
}

func bySearch(ctx context.Context, p *search.Problem, c *search.Coverage, progress func(string)) (cut, err error) {
	result, err := search.Explore(ctx, p, search.Options{Coverage: c, Progress: searchProgress(progress)})
	if err != nil {
		return nil, err
	}
	return result.Cut, nil
}

func showCoverage(h pane.Host, coverage *search.Coverage, cut, err error) {
	if err != nil {
		h.Fail(err)
		return
	}
	type line struct {
		source *sim.Source
		number int
	}
	marks, reached := map[line]session.Coverage{}, 0
	for i, site := range coverage.Sites {
		mark := session.Uncovered
		if coverage.Reached[i] {
			mark = session.Covered
			reached++
		}
		at := line{site.Pos.Source, site.Pos.Line()}
		if old := marks[at]; old != session.NothingToCover && old != mark {
			mark = session.PartlyCovered
		}
		marks[at] = mark
	}
	h.Session().Covered = func(source *sim.Source, number int) session.Coverage { return marks[line{source, number}] }
	h.Show("Source")
	text := fmt.Sprintf("%s of %s reached", pane.Number(reached), pane.Count(len(coverage.Sites), "place"))
	if cut != nil {
		h.Say(canvas.Styled(text+", but not all was tried: "+phrase.Problem(cut), canvas.Warning))
		return
	}
	pane.Sayf(h, "%s", text)
}
