package tui

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// open loads files, replays them if they are a scenario, and then makes that the open run.
func (a *App) open(loader scenario.Loader, files []string) {
	var run *scenario.Run
	var now *session.Moment
	var stalled error
	var faults sim.Diagnostics
	opening := &job{replaces: true}
	work := func(ctx context.Context, _ func(string)) (err error) {
		if run, err = loader.Open(files...); err != nil {
			return err
		}
		faults = run.Check()
		// A scenario is stepped through from its start, unless there is a fault to see.
		if stalled = run.Replay(ctx, scenario.ReplayOptions{KeepGoing: true}); stalled == nil {
			run.History.Goto(history.Root)
		}
		now = session.Look(opening.phase(), run, run.History.Here())
		return nil
	}
	done := func(err error) {
		if unspecified, ok := errors.AsType[*scenario.UnspecifiedError](err); ok {
			a.askForSettings(loader, files, unspecified.Parameters)
		} else if err != nil {
			a.cannotOpen(err)
		} else {
			a.begin(run, now)
			a.greet(faults, stalled)
		}
	}
	opening.Job = pane.Job{Name: "opening " + filepath.Base(files[0]), Work: work, Done: done}
	a.watcher.seen()
	a.start(opening)
}

// cannotOpen shows an error, or ends with it if the command line named the files.
func (a *App) cannotOpen(err error) {
	if a.session == nil && a.picker == nil {
		a.end(err)
	} else {
		a.Fail(err)
	}
}

func (a *App) begin(run *scenario.Run, now *session.Moment) {
	if a.session != nil {
		a.jobs.stopAside()
		if err := a.session.EndRecording(); err != nil {
			a.Fail(err)
		}
	}
	a.session, a.picker, a.alert, a.written = session.New(run), nil, nil, stamp{}
	a.session.Adopt(now)
	a.board = newBoard(a.session)
	a.watchFiles()
	if name := a.options.Record; name != "" {
		a.options.Record = ""
		a.record(name)
	}
}

func (a *App) greet(faults sim.Diagnostics, stalled error) {
	s := a.session
	switch {
	case stalled != nil:
		a.reportStall(stalled)
	case faults.HasErrors():
		a.alert = &alert{"the scenario has errors", faults}
	case len(s.Run.Stalls) > 0:
		a.reportStall(s.Run.Stalls[0].Err)
	case s.Now.Length > 0:
		a.Say(canvas.Styled(pane.Count(s.Now.Length, "step")+": enter takes the next, p plays, > goes to the end", canvas.Plain))
	case len(a.board.tests) > 0 && len(s.Run.Setup.Settings) == 0:
		a.Say(canvas.Styled(testKey+" opens a "+a.board.testKind+"; there are "+pane.Number(len(a.board.tests)), canvas.Plain))
	}
	own := slices.IndexFunc(s.Run.Warnings, func(d sim.Diagnostic) bool { return s.Run.Source() != nil && d.Pos.Source == s.Run.Source() })
	switch {
	case own >= 0:
		a.Say(canvas.Styled("! "+s.Run.Warnings[own].Message, canvas.Warning))
	case len(s.Run.Warnings) > 0 && a.notice == nil:
		a.Say(canvas.Styled(pane.Count(len(s.Run.Warnings), "warning")+" in the model: E shows them", canvas.Faint))
	}
}

func (a *App) askToOpen() {
	extensions := []string{scenario.Extension}
	for _, language := range a.options.Loader.Languages {
		extensions = append(extensions, language.Extension)
	}
	a.Ask(pane.Prompt{
		Title:    "Open",
		Hint:     "a model or a scenario; enter alone lists the examples",
		Complete: fileCompleter(extensions...),
		Check: func(name string) error {
			if name == "" || strings.HasPrefix(name, sim.BundledPrefix) {
				return nil
			}
			if info, err := os.Stat(expandHome(name)); err != nil || info.IsDir() {
				return errors.New("there is no such file")
			}
			return nil
		},
		Done: func(name string) {
			// What the command line gave was for the files that it named.
			loader := a.options.Loader
			if loader.Settings = nil; name == "" {
				a.pickExample()
			} else {
				a.open(loader, []string{expandHome(name)})
			}
		},
	})
}

// fileCompleter proposes the files with one of the extensions, and the folders.
func fileCompleter(extensions ...string) func(string) sim.Completion {
	return func(line string) sim.Completion {
		folder, start := filepath.Split(line)
		entries, _ := os.ReadDir(filepath.Clean(expandHome(folder)))
		var files, folders []sim.Candidate
		for _, entry := range entries {
			name := entry.Name()
			switch {
			case !strings.HasPrefix(name, start), start == "" && name[0] == '.':
			case slices.Contains(extensions, strings.ToLower(filepath.Ext(name))):
				files = append(files, sim.Candidate{Text: name})
			case isFolder(filepath.Join(expandHome(folder), name)):
				folders = append(folders, sim.Candidate{Text: name + string(filepath.Separator)})
			}
		}
		return sim.Completion{Start: len(folder), Candidates: append(files, folders...)}
	}
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

func expandHome(name string) string {
	rest, ok := strings.CutPrefix(name, "~/")
	if home, err := os.UserHomeDir(); ok && err == nil {
		return home + string(filepath.Separator) + rest
	}
	return name
}
