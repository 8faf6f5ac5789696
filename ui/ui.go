// Package ui is the command line of laris, and the way into its simulator.
package ui

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"laris/sim"
)

// Main runs the command in os.Args and returns its exit status.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	// A second Ctrl-C ends the process at once.
	context.AfterFunc(ctx, stop)

	a := &app{stdout: os.Stdout, stderr: os.Stderr}
	return int(a.execute(ctx, os.Args[1:]))
}

// An app is one invocation, with the flags that several commands share.
type app struct {
	stdout, stderr io.Writer

	json    bool     // --json
	given   []string // --given
	printed bool     // the JSON object has been written
	unsaid  error    // why standard output could not be written
	inputs  sync.Map // the names of the files that have been read
}

// commands is the table of subcommands.
func (a *app) commands() []*cobra.Command {
	return []*cobra.Command{
		a.checkCommand(),
		a.runCommand(),
		a.testCommand(),
		a.randomCommand(),
		a.exploreCommand(),
		a.shrinkCommand(),
		a.coverCommand(),
		a.exportCommand(),
		a.exampleCommand(),
	}
}

func (a *app) execute(ctx context.Context, args []string) status {
	root := a.simulatorCommand()
	root.Version = version()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentFlags().StringArrayVar(&a.given, "given", nil, "supply what a specification leaves open, as `NAME=VALUE`; may be repeated")
	root.AddCommand(a.commands()...)
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)

	// What fails before a command has started is wrong usage.
	started := false
	root.PersistentPreRunE = func(*cobra.Command, []string) error {
		_, err := a.settings()
		started = err == nil
		return err
	}
	command, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = usageError{err}
	}
	outcome := a.conclude(command, err)
	return worse(outcome, a.conclude(command, a.unsaid))
}

// release is set by the linker for a release archive.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "development build"
}

func (a *app) settings() ([]sim.Setting, error) {
	var settings []sim.Setting
	for _, text := range a.given {
		name, value, ok := strings.Cut(text, "=")
		if !ok || strings.TrimSpace(name) == "" {
			return nil, fmt.Errorf("--given takes NAME=VALUE, not %q", text)
		}
		settings = append(settings, sim.Setting{Name: strings.TrimSpace(name), Value: strings.TrimSpace(value)})
	}
	return settings, nil
}

// needs returns a check of the number of arguments; most is -1 for no limit.
func needs(what string, least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return fmt.Errorf("%s takes %s", command.Name(), what)
		}
		return nil
	}
}
