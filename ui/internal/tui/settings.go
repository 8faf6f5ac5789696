package tui

import (
	"context"
	"errors"
	"slices"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
)

// A form asks for what a generic specification leaves open.
type form struct {
	app        *App
	loader     scenario.Loader
	files      []string
	parameters []sim.Parameter
	values     map[string]string
	problem    error // why the last values were refused
}

func (a *App) askForSettings(loader scenario.Loader, files []string, open []sim.Parameter) {
	f := &form{app: a, loader: loader, files: files, parameters: open, values: map[string]string{}}
	f.askNext()
}

// changeSettings starts a new run of the open model with other settings.
func (a *App) changeSettings() {
	f := &form{app: a, loader: a.options.Loader, files: a.modelFiles(), values: map[string]string{}}
	f.loader.Settings = nil
	for _, s := range a.session.Run.Setup.Settings {
		f.parameters, f.values[s.Name] = append(f.parameters, sim.Parameter{Name: s.Name}), s.Value
	}
	a.leave("Start again with other settings", f.review)
}

func (a *App) modelFiles() (names []string) {
	for _, file := range a.session.Run.Setup.Files {
		names = append(names, file.Name)
	}
	return names
}

// testCommand starts a new run that one of the model's own tests drives.
func (a *App) testCommand() pane.Command {
	kind, tests := a.board.testKind, a.board.tests
	pick := func() {
		menu := pane.Menu{Title: "Open a " + kind}
		for _, test := range tests {
			menu.Items = append(menu.Items, pane.Item{Label: test.Name, Detail: test.Group, Run: func() { a.openTest(test) }})
		}
		a.Pick(menu)
	}
	command := own(fileGroup, kind, "", func() { a.leave("Open a "+kind, pick) }, testKey)
	if len(tests) > 0 {
		command.Help = "start again, driven by a " + kind + " of the model"
	}
	return when(len(tests) > 0, whenIdle(command))
}

const testKey = "ctrl+t"

func (a *App) openTest(test sim.Test) {
	loader := a.options.Loader
	loader.Settings = slices.Clone(test.Settings)
	for _, kept := range a.session.Run.Setup.Settings {
		if !slices.ContainsFunc(test.Settings, func(s sim.Setting) bool { return s.Name == kept.Name }) {
			loader.Settings = append(loader.Settings, kept)
		}
	}
	a.open(loader, a.modelFiles())
}

// askNext asks for the first value that is missing, or else tries them all.
func (f *form) askNext() {
	if i := slices.IndexFunc(f.parameters, func(p sim.Parameter) bool { return f.values[p.Name] == "" }); i >= 0 {
		f.review()
		f.ask(f.parameters[i])
	} else {
		f.try()
	}
}

func (f *form) ask(p sim.Parameter) {
	_, given := f.values[p.Name]
	underneath := len(f.app.dialogs)
	f.app.Ask(pane.Prompt{
		Title: pane.Caption(p.Name, p.What, phrase.Place(p.Pos)),
		Text:  f.values[p.Name],
		Complete: func(line string) sim.Completion {
			completion := sim.Completion{Expected: "the specification is generic: give a value for " + p.Name}
			if given {
				completion.Expected = "an empty line takes this value back"
			}
			if line == "" && p.Example != "" {
				completion.Candidates = []sim.Candidate{{Text: p.Example, Detail: "for example"}}
			}
			return completion
		},
		Required: !given,
		Done: func(value string) {
			f.app.dialogs = f.app.dialogs[:underneath-1] // the review
			if f.values[p.Name] = value; value == "" {
				delete(f.values, p.Name)
				f.parameters = slices.DeleteFunc(f.parameters, func(other sim.Parameter) bool { return other.Name == p.Name })
			}
			f.askNext()
		},
	})
}

// review lists the values, so that any can be changed.
func (f *form) review() {
	menu := pane.Menu{Title: "What the specification leaves open", Text: "Choose a name to give its value."}
	if f.problem != nil {
		menu.Text = "✗ " + phrase.Problem(f.problem)
	}
	for _, p := range f.parameters {
		menu.Items = append(menu.Items, pane.Item{Label: p.Name + " = " + f.values[p.Name], Detail: p.What, Run: func() {
			f.review()
			f.ask(p)
		}})
	}
	if f.app.session == nil && f.app.picker == nil {
		menu.Cancel = func() { f.app.end(nil) }
	}
	f.app.Pick(menu)
}

func (f *form) try() {
	loader := f.loader
	loader.Settings = slices.Clone(loader.Settings)
	for _, p := range f.parameters {
		loader.Settings = append(loader.Settings, sim.Setting{Name: p.Name, Value: f.values[p.Name]})
	}
	work := func(context.Context, func(string)) error {
		_, err := loader.Open(f.files...)
		return err
	}
	done := func(err error) {
		if f.problem = err; err == nil {
			f.app.open(loader, f.files)
			return
		}
		known := len(f.parameters)
		if more, ok := errors.AsType[*scenario.UnspecifiedError](err); ok {
			for _, p := range more.Parameters {
				if _, asked := f.values[p.Name]; !asked {
					f.parameters = append(f.parameters, p)
				}
			}
		}
		if len(f.parameters) > known {
			f.problem = nil
			f.askNext()
		} else {
			f.review()
		}
	}
	f.app.start(&job{Job: pane.Job{Name: "checking the values", Work: work, Done: done}, replaces: true})
}
