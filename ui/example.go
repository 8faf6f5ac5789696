package ui

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"laris/sim"
	"laris/ui/internal/atomicfile"
	"laris/ui/internal/bundle"
)

func (a *app) exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "example [NAME [FOLDER]]",
		Short: "List the bundled examples, or copy one out for editing",
		Long: `Example copies a bundled model, with its scenarios and all that they need, into
FOLDER/models and FOLDER/scenarios. FOLDER is NAME unless it is given. No file
is overwritten. With no name it lists the bundled models.

Any command also reads an example where it is, as in bundled:models/crossing.laris.`,
		Example: `  laris example
  laris example crossing
  laris example station my-station`,
		Args: needs("a name and a folder, at most", 0, 2),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveFilterDirs
			}
			var names []cobra.Completion
			for _, model := range a.bundledModels() {
				names = append(names, cobra.CompletionWithDesc(model.Stem(), model.Summary))
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return a.copyExample(args[0], args[len(args)-1])
			}
			for _, model := range a.bundledModels() {
				a.say("%-18s %-6s %s", model.Stem(), filepath.Ext(model.Name), model.Summary)
			}
			return nil
		},
	}
}

func (a *app) bundledModels() []bundle.Example {
	var models []bundle.Example
	for _, example := range bundle.Examples() {
		if _, err := a.loader().Language(example.Name); err == nil {
			models = append(models, example)
		}
	}
	return models
}

func (a *app) copyExample(name, folder string) error {
	var files, known []string
	for _, model := range a.bundledModels() {
		known = append(known, model.Stem())
		if name == model.Stem() || name == filepath.Base(model.Name) {
			files = append(files, bundle.Family(model, languages)...)
		}
	}
	if len(files) == 0 {
		return usagef("no example %q: there are %s", name, strings.Join(known, ", "))
	}
	target := func(file string) string {
		return filepath.Join(folder, filepath.FromSlash(strings.TrimPrefix(file, sim.BundledPrefix)))
	}
	for _, file := range files {
		if _, err := os.Lstat(target(file)); err == nil {
			return &sim.FileError{Name: target(file), Err: errors.New("is in the way, so nothing was copied; name another folder")}
		}
	}
	for _, file := range files {
		if err := copyBundled(file, target(file)); err != nil {
			return err
		}
		a.say("%s", target(file))
	}
	return nil
}

func copyBundled(file, target string) error {
	source, err := bundle.Reader.Read(file)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(target, func(w io.Writer) error {
		_, err := io.WriteString(w, source.Text)
		return err
	})
}
