package scenario

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
)

// A Loader opens models and scenarios.
type Loader struct {
	Reader    *sim.Reader
	Languages []sim.Language
	Settings  []sim.Setting // they override a scenario's own
	Strict    bool
}

// A Run is a model with the steps taken in it, and what is said about them.
// Its History is safe for concurrent use; its other fields are not.
type Run struct {
	Setup    Setup
	History  *history.Tree
	Clauses  []Clause
	Stalls   []Stall // the parts of the script that could not be replayed
	Warnings sim.Diagnostics

	// Settlings holds, by their ends, the starts of rows of steps that are written
	// as one settle line. Nothing may branch off or be said inside one.
	Settlings map[history.Point]history.Point

	loader   Loader
	script   *Script
	compiler compiler
}

// Model returns the model, at the present grain.
func (r *Run) Model() sim.Model { return r.History.Model() }

// Reader returns the reader for files that the run refers to.
func (r *Run) Reader() *sim.Reader { return r.loader.Reader }

// Source returns the scenario that was opened, or nil if a model was.
func (r *Run) Source() *sim.Source { return r.script.Source }

// NewRun returns a run with no steps, of a model that is already loaded.
func NewRun(m sim.Model) *Run {
	script := &Script{}
	if sources := m.Info().Sources; len(sources) > 0 {
		script.Setup.Files = []ModelFile{{Name: sources[0].Name}}
	}
	return &Run{Setup: script.Setup, History: history.New(m), script: script}
}

// Fresh returns a run of the same model and grain, with no steps or clauses.
func (r *Run) Fresh() *Run {
	return &Run{Setup: r.Setup, History: history.New(r.Model()), loader: r.loader, script: &Script{Setup: r.Setup}}
}

// IsScenario tells whether a file is a scenario, by its extension.
func IsScenario(name string) bool { return strings.EqualFold(filepath.Ext(name), Extension) }

// Language returns the front end for a file, by its extension. Its error is a
// [*sim.FileError].
func (l Loader) Language(name string) (sim.Language, error) {
	var known []string
	for _, language := range l.Languages {
		if strings.EqualFold(filepath.Ext(name), language.Extension) {
			return language, nil
		}
		known = append(known, language.Extension)
	}
	if _, err := l.Reader.Read(name); err != nil {
		return sim.Language{}, err
	}
	if strings.EqualFold(filepath.Ext(name), assertion.Extension) {
		return sim.Language{}, &sim.FileError{Name: name, Err: errors.New("is not a model: laris check reads its assertions, and a scenario loads them with a library line")}
	}
	err := fmt.Errorf("is not a model: the name of a model ends in %s, and that of a scenario in %s", strings.Join(known, ", "), Extension)
	return sim.Language{}, &sim.FileError{Name: name, Err: err}
}

// Open opens one scenario, or the files of one model. The run has no steps
// until it is replayed. [Diagnose] renders the error; it may be, or wrap, a
// [*sim.FileError] or an [*UnspecifiedError].
func (l Loader) Open(names ...string) (*Run, error) {
	script, err := l.Read(names...)
	if err != nil {
		return nil, err
	}
	return l.Load(script)
}

// Read reads one scenario, or makes an empty one for the files of a model.
func (l Loader) Read(names ...string) (*Script, error) {
	at := slices.IndexFunc(names, IsScenario)
	switch {
	case len(names) == 0:
		return nil, errors.New("no file to open")
	case at < 0:
		script := &Script{}
		for _, name := range names {
			script.Setup.Files = append(script.Setup.Files, ModelFile{Name: name})
		}
		return script, nil
	case len(names) > 1:
		return nil, &sim.FileError{Name: names[at], Err: errors.New("a scenario names its own model, so it is opened alone")}
	}
	source, err := l.Reader.Read(names[0])
	if err != nil {
		return nil, err
	}
	script, findings := Parse(source, l.Reader)
	if script == nil {
		return nil, findings
	}
	return script, nil
}

// Overridden returns setup with the loader's settings in place of its own.
func (l Loader) Overridden(setup Setup) Setup {
	setup.Settings = slices.DeleteFunc(slices.Clone(setup.Settings), func(own sim.Setting) bool {
		return slices.ContainsFunc(l.Settings, func(s sim.Setting) bool { return s.Name == own.Name })
	})
	setup.Settings = append(setup.Settings, l.Settings...)
	return setup
}

// Load loads the model of a script.
func (l Loader) Load(script *Script) (*Run, error) {
	setup := l.Overridden(script.Setup)
	model, warnings, err := l.loadSystem(setup)
	if err != nil {
		return nil, err
	}
	return &Run{Setup: setup, History: history.New(model), Warnings: warnings, loader: l, script: script}, nil
}

// Request reads the files of one model, and returns their front end.
func (l Loader) Request(files []ModelFile, settings []sim.Setting) (sim.Language, sim.Request, error) {
	request := sim.Request{Reader: l.Reader, Settings: settings, Strict: l.Strict}
	var first sim.Language
	for i, file := range files {
		language, err := l.Language(file.Name)
		if err != nil {
			return first, request, file.unreadable(err)
		}
		if i == 0 {
			first = language
		} else if language.Name != first.Name {
			err := fmt.Errorf("is %s, but %s is %s: only a scenario with wire lines joins two languages", language.Name, files[0].Name, first.Name)
			return first, request, file.unreadable(&sim.FileError{Name: file.Name, Err: err})
		} else if !language.Together {
			err := fmt.Errorf("is a second model: a %s model is one file", language.Name)
			return first, request, file.unreadable(&sim.FileError{Name: file.Name, Err: err})
		}
		source, err := l.Reader.Read(file.Name)
		if err != nil {
			return first, request, file.unreadable(err)
		}
		request.Sources = append(request.Sources, source)
	}
	return first, request, nil
}

func (f ModelFile) unreadable(err error) error {
	if !f.Pos.IsValid() {
		return err
	}
	return &LineError{Finding: sim.Errorf(f.Pos, "%v", err), Cause: err}
}

func (l Loader) loadModel(files []ModelFile, settings []sim.Setting) (sim.Model, sim.Diagnostics, error) {
	language, request, err := l.Request(files, settings)
	if err != nil {
		return nil, nil, err
	}
	model, findings := language.Load(request)
	if model != nil {
		return model, findings, nil
	}
	if language.Unspecified != nil {
		if open := language.Unspecified(request); len(open) > 0 {
			return nil, nil, &UnspecifiedError{Parameters: open, Findings: findings}
		}
	}
	return nil, nil, findings
}
