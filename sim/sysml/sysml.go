// Package sysml is the front end for SysML block models, as Papyrus saves them.
// It applies the modelling rules of the openETCS translation from SysML to B,
// writes that translation, and runs the schedule that it describes.
package sysml

import (
	"iter"

	"laris/sim"
	"laris/sim/sysml/internal/bgen"
	"laris/sim/sysml/internal/blocks"
	"laris/sim/sysml/internal/machine"
)

// Language reads ".uml" files.
var Language = sim.Language{Name: machine.LanguageName, Extension: ".uml", Check: check, Load: load, Unspecified: unspecified}

func read(request sim.Request) (*blocks.System, sim.Diagnostics) {
	if len(request.Sources) > 1 {
		return nil, sim.Diagnostics{sim.Errorf(request.Sources[1].At(0), "a SysML model is opened by its main file alone")}
	}
	return blocks.Read(request.Sources[0], request.Reader)
}

func check(request sim.Request) sim.Diagnostics {
	system, findings := read(request)
	if system == nil || len(request.Settings) == 0 {
		return findings
	}
	_, more := machine.New(system, request.Settings)
	return append(findings, more...)
}

func load(request sim.Request) (sim.Model, sim.Diagnostics) {
	system, findings := read(request)
	if system == nil {
		return nil, findings
	}
	model, more := machine.New(system, request.Settings)
	return model, append(findings, more...)
}

func unspecified(request sim.Request) []sim.Parameter {
	if system, _ := read(request); system != nil {
		return machine.Unspecified(system, request.Settings)
	}
	return nil
}

// A BFile is one component of a B project.
type BFile struct {
	Name string // with no folder, and made only of letters, digits, _ and a dot
	Text []byte

	// Starter marks the implementation of a leaf, which a person is to finish.
	// It must never replace a file.
	Starter bool
}

// BOptions say what a translation holds. The zero value leaves out the starters.
type BOptions struct {
	Starters bool
}

// TranslateToB returns the B project of a model with any warnings, or nil with
// errors. Each file is made when it is asked for.
func TranslateToB(request sim.Request, options BOptions) (iter.Seq[BFile], sim.Diagnostics) {
	system, findings := read(request)
	if system == nil {
		return nil, findings
	}
	return func(yield func(BFile) bool) {
		for file := range bgen.Files(system, options.Starters) {
			if !yield(BFile(file)) {
				return
			}
		}
	}, findings
}

// IsHandWrittenB tells whether the text of an instance's implementation is a
// person's work, which a translation must not replace.
func IsHandWrittenB(implementation []byte) bool { return bgen.IsHandWritten(implementation) }
