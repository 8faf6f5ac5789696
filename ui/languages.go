package ui

import (
	"strings"

	"github.com/spf13/cobra"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/efs"
	"laris/sim/laris"
	"laris/sim/rsl"
	"laris/sim/scenario"
	"laris/sim/sysml"
)

// languages is the table of front ends.
var languages = []sim.Language{
	laris.Language,
	rsl.Language,
	efs.Language,
	sysml.Language,
}

// libraryExtension is that of AADL files, which hold assertions and no model.
const libraryExtension = assertion.Extension

func (a *app) loader() scenario.Loader {
	settings, _ := a.settings() // checked before any command starts
	return scenario.Loader{Reader: a.reader(), Languages: languages, Settings: settings}
}

func completeFiles(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	extensions := []string{scenario.Extension, libraryExtension}
	for _, language := range languages {
		extensions = append(extensions, language.Extension)
	}
	for i := range extensions {
		extensions[i] = strings.TrimPrefix(extensions[i], ".")
	}
	return extensions, cobra.ShellCompDirectiveFilterFileExt
}
