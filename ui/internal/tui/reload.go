package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// An alert is something wrong that stays in view until it is mended.
type alert struct {
	summary  string
	findings sim.Diagnostics
}

func (a *alert) line() canvas.Line {
	if a == nil {
		return nil
	}
	return canvas.Styled("✗ "+a.summary, canvas.Alarm).Add(" · E shows why, e edits", canvas.Faint)
}

// place returns where the first error is.
func (a *alert) place() sim.Pos {
	if a == nil {
		return sim.Pos{}
	}
	for _, d := range a.findings {
		if d.Severity == sim.Error {
			return d.Pos
		}
	}
	return sim.Pos{}
}

// reload reads the model again and replays the run on it, up to the first step
// that differs. With accept, a step may do other than it did.
func (a *App) reload(accept bool) {
	s := a.session
	var fresh *scenario.Run
	var now *session.Moment
	work := func(ctx context.Context, _ func(string)) (err error) {
		fresh, err = s.Run.Reload(ctx, scenario.ReplayOptions{IgnoreEffects: accept})
		if ctx.Err() != nil {
			fresh = nil
			return ctx.Err()
		}
		if fresh != nil {
			now = session.Look(ctx, fresh, fresh.History.Here())
		}
		return err
	}
	done := func(err error) {
		switch {
		case errors.Is(err, context.Canceled):
			a.Fail(err)
		case fresh == nil:
			a.alert = &alert{"the model on disk has errors; this is the one before", scenario.Diagnose(err)}
			a.showProblems()
		default:
			a.reloaded(fresh, now, err)
		}
	}
	a.watcher.seen()
	a.start(&job{Job: pane.Job{Name: "reloading", Work: work, Done: done}, replaces: true})
}

func (a *App) reloaded(run *scenario.Run, now *session.Moment, stalled error) {
	a.jobs.stopAside()
	recording := a.session.Replace(run, now)
	a.board, a.alert = a.board.reloaded(a), nil
	a.watchFiles()
	if recording != "" {
		a.startRecording(recording)
	}
	switch {
	case stalled != nil:
		a.reportStall(stalled)
	case len(run.Stalls) > 0:
		a.reportStall(run.Stalls[0].Err)
	default:
		a.Say(canvas.Styled("✓ reloaded, and replayed "+pane.Count(run.History.Len()-1, "step"), canvas.Good))
	}
}

// reportStall tells why a replay stopped, and offers the ways on.
func (a *App) reportStall(err error) {
	s := a.session
	i := slices.IndexFunc(s.Run.Stalls, func(stall scenario.Stall) bool { return errors.Is(err, stall.Err) })
	if i < 0 {
		a.Fail(err)
		return
	}
	stall := s.Run.Stalls[i]
	finding := stall.Err.Finding
	if finding.Pos.Source != s.Run.Source() && scenario.IsScenario(finding.Pos.File()) {
		finding.Pos = sim.Pos{} // the text that a reload replays is in no file
	}
	if errors.Is(err, context.Canceled) {
		finding.Message = "the replay was cancelled"
	}
	depth := s.History().Step(stall.At).Depth
	a.alert = &alert{fmt.Sprintf("the replay stops after step %s", pane.Number(depth)), sim.Diagnostics{finding}}

	text := []string{phrase.Problem(finding)}
	for _, remark := range finding.Related {
		text = append(text, remark.Message)
	}
	text = append(text, "The lines from there on are kept, and are tried again at each reload.")
	menu := pane.Menu{Title: "The replay stops after step " + pane.Number(depth), Text: strings.Join(text, "\n"), Items: []pane.Item{
		{Key: "s", Label: "Stop there, and look", Run: func() { a.Goto(stall.At) }},
	}}
	if stall.Err.Differs {
		menu.Items = append(menu.Items, pane.Item{Key: "a", Label: "Accept what the steps do now, and replay the rest", Run: func() { a.reload(true) }})
	}
	a.Pick(menu)
}

func (a *App) showProblems() {
	run := a.session.Run
	switch {
	case a.alert != nil && len(run.Stalls) > 0 && a.alert.findings[0].Message == run.Stalls[0].Err.Finding.Message:
		a.reportStall(run.Stalls[0].Err)
	case a.alert != nil:
		a.Read("Errors", phrase.Findings(a.alert.findings))
	case len(run.Warnings) > 0:
		a.Read("Warnings", phrase.Findings(run.Warnings))
	default:
		pane.Sayf(a, "there are no errors or warnings")
	}
}
