package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/dialog"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// askForFile asks for the name of a scenario to write.
func (a *App) askForFile(title, name string, use func(name string)) {
	a.Ask(pane.Prompt{
		Title: title, Text: name, Hint: "the name of a scenario file",
		Complete: fileCompleter(scenario.Extension),
		Check: func(name string) error {
			if name == "" || isFolder(expandHome(name)) {
				return errors.New("expected the name of a file")
			}
			return nil
		},
		Done: func(name string) {
			if !scenario.IsScenario(name) {
				name += scenario.Extension
			}
			use(expandHome(name))
		},
	})
}

// consent calls write at once if no file would be lost, and otherwise asks.
func (a *App) consent(name string, write, rename, decline func()) {
	s := a.session
	ours := session.SameFile(name, s.Recording()) || name == s.File && stampOf(name) == a.written
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() || ours {
		write()
		return
	}
	a.Pick(pane.Menu{Title: "Overwrite?", Text: name + " exists already.", Cancel: decline, Items: []pane.Item{
		{Key: "n", Label: "Keep it, and choose another name", Run: rename},
		{Key: "y", Label: "Overwrite it", Run: write},
	}})
}

func (a *App) freeName() string { return session.FreeName(a.session.Stem()) }

// askToSave saves the run, and then calls then, which may be nil.
func (a *App) askToSave(then func()) {
	name := a.session.File
	if name == "" || strings.HasPrefix(name, sim.BundledPrefix) {
		name = a.freeName()
	}
	a.askToSaveAs(name, then)
}

func (a *App) askToSaveAs(proposed string, then func()) {
	a.askForFile("Save the run as", proposed, func(name string) {
		a.consent(name, func() { a.save(name, then) }, func() { a.askToSaveAs(a.freeName(), then) }, nil)
	})
}

func (a *App) save(name string, then func()) {
	s := a.session
	a.Start(pane.Job{
		Name: "saving",
		Work: func(ctx context.Context, _ func(string)) error { return s.Save(ctx, name) },
		Done: func(err error) {
			if err != nil {
				a.Fail(err)
				return
			}
			s.Saved(name)
			a.written = stampOf(name)
			delete(a.watcher.stamps, name)
			a.watchFiles()
			if a.Say(canvas.Styled("✓ saved "+name, canvas.Good)); then != nil {
				then()
			}
		},
	})
}

func (a *App) askToRecord() { a.askForFile("Record the run to", a.freeName(), a.record) }

func (a *App) record(name string) {
	decline := func() { a.Say(canvas.Styled("! not recording", canvas.Warning)) }
	a.consent(name, func() { a.startRecording(name) }, a.askToRecord, decline)
}

func (a *App) startRecording(name string) {
	s := a.session
	a.Start(pane.Job{
		Name: "starting the recording",
		Work: func(ctx context.Context, _ func(string)) error { return s.Record(ctx, name) },
		Done: func(err error) {
			if err != nil {
				a.recordingStopped(err)
			}
		},
	})
}

func (a *App) recordingStopped(err error) {
	a.Pick(pane.Menu{
		Title: "Not recording",
		Text:  phrase.Problem(err) + "\nThe run itself is unharmed.",
		Items: []pane.Item{
			{Key: "r", Label: "Record it to another file", Run: a.askToRecord},
			{Key: "n", Label: "Go on without recording"},
		},
	})
}

func (a *App) stopRecording() {
	name := a.session.Recording()
	if err := a.session.EndRecording(); err != nil {
		a.recordingStopped(err)
		return
	}
	a.Say(canvas.Styled("✓ the recording is in "+name, canvas.Good))
}

// leave goes on with something that ends the run, once that is saved or given up.
func (a *App) leave(what string, goOn func()) {
	if !a.session.Unsaved() {
		goOn()
		return
	}
	a.Pick(pane.Menu{
		Title: what + "?",
		Text:  fmt.Sprintf("The run of %s, with %s, has unsaved changes.", filepath.Base(a.session.Name()), pane.Count(a.session.History().Len()-1, "step")),
		Items: []pane.Item{
			{Key: "s", Label: "Save it first", Run: func() { a.askToSave(goOn) }},
			{Key: "y", Label: what + " without saving", Run: goOn},
			{Key: "n", Label: "Stay here"},
		},
	})
}

func (a *App) quit() {
	if moving := a.jobs.moving; moving != nil {
		moving.stop()
		a.waiting = append(a.waiting, a.quit)
		return
	}
	a.leave("Quit", func() { a.end(nil) })
	a.quitting = a.topDialog()
}

// interrupt closes a dialog. In the question about quitting, it insists: the run
// is then rescued as if the terminal had gone.
func (a *App) interrupt(top dialog.Dialog) {
	if top == a.quitting {
		a.ended = true
		return
	}
	a.answer(top.Key(escape))
}
