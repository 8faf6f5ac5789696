// Package bundle gives access to the models and scenarios that are built in.
package bundle

import (
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"laris/models"
	"laris/scenarios"
	"laris/sim"
	"laris/sim/scenario"
)

// Reader reads from the disk, and bundled files by names such as
// "bundled:models/crossing.laris".
var Reader = &sim.Reader{Bundled: map[string]fs.FS{"models": models.Files, "scenarios": scenarios.Files}}

// An Example is one bundled file.
type Example struct {
	Name    string // as Reader takes it
	Summary string // its first comment
}

// Stem returns the name of the file without folder and extension.
func (e Example) Stem() string { return stem(e.Name) }

func stem(name string) string { return strings.TrimSuffix(path.Base(name), path.Ext(name)) }

var firstComment = regexp.MustCompile(`(?m)^\s*(?:%|#|--|/\*|<!--)[ \t]*(\S.*?)[ \t]*(?:-->|\*/)?$`)

// Examples returns the files of the models, and then those of the scenarios.
func Examples() []Example {
	var examples []Example
	for _, folder := range []string{"models", "scenarios"} {
		entries, _ := fs.ReadDir(Reader.Bundled[folder], ".") // built in, so always there
		for _, entry := range entries {
			if entry.IsDir() || path.Ext(entry.Name()) == ".go" {
				continue
			}
			example := Example{Name: sim.BundledPrefix + folder + "/" + entry.Name()}
			if match := firstComment.FindStringSubmatch(text(example.Name)); match != nil {
				example.Summary = match[1]
			}
			examples = append(examples, example)
		}
	}
	return examples
}

func text(name string) string {
	source, err := Reader.Read(name)
	if err != nil {
		return ""
	}
	return source.Text
}

// Family returns a model, its scenarios, and every file that those need.
func Family(model Example, languages []sim.Language) []string {
	examples := Examples()
	family := needs(model.Name, languages)
	for _, example := range examples {
		if slices.Contains(modelsOf(example.Name), model.Name) {
			family = append(family, needs(example.Name, languages)...)
		}
	}
	// A file beside a model with the same stem, such as drawing hints, belongs to it.
	for _, example := range examples {
		sameStem := func(name string) bool {
			return path.Dir(name) == path.Dir(example.Name) && stem(name) == example.Stem()
		}
		if slices.ContainsFunc(family, sameStem) {
			family = append(family, example.Name)
		}
	}
	slices.Sort(family)
	return slices.Compact(family)
}

// modelsOf returns the models that a file names, if it is a scenario.
func modelsOf(name string) (names []string) {
	if !scenario.IsScenario(name) {
		return nil
	}
	if script, _ := scenario.Parse(sim.NewSource(name, text(name)), Reader); script != nil {
		for _, file := range script.Setup.Files {
			names = append(names, file.Name)
		}
	}
	return names
}

// needs returns the files that are read when one is opened, itself included.
// Only its front end knows which others a model refers to.
func needs(name string, languages []sim.Language) (names []string) {
	var mu sync.Mutex
	reader := *Reader
	reader.OnRead = func(name string) {
		mu.Lock()
		defer mu.Unlock()
		names = append(names, name)
	}
	// A generic model does not open, but has been read by then.
	if run, err := (scenario.Loader{Reader: &reader, Languages: languages}).Open(name); err == nil {
		_, _ = run.Scope() // reads the libraries
	}
	return names
}
