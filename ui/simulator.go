package ui

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/muesli/termenv"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/tui"
)

// simulatorCommand is the root command.
func (a *app) simulatorCommand() *cobra.Command {
	var record string
	var ascii bool
	var test testPick
	command := &cobra.Command{
		Use:   "laris [FILE...]",
		Short: "A terminal simulator for railway signalling specifications",
		Long: `Step through a railway specification by choosing each next move yourself.
With no file, laris offers the bundled models.

It reads .laris, .efs, .rsl, .uml, .aadl and .scn files. A scenario (.scn) can
stand in for its model in any command.

Exit status: 0 for success; 1 if a model, test, replay or property failed; 2 for
a bad command line or file; 3 if the work stopped at a limit.`,
		Example: `  laris                                  pick a bundled model
  laris crossing.laris --record run.scn  step through a model, recording the run
  laris run.scn                          step forward and back through a scenario`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completeFiles,
		RunE: func(command *cobra.Command, files []string) error {
			if err := checkSimulatorUse(command, files, record); err != nil {
				return err
			}
			a.given = append(a.given, test.given()...)
			theme := canvas.NewTheme(termenv.EnvColorProfile(), ascii || lacksUnicode())
			return a.simulate(tui.Options{Loader: a.loader(), Files: files, Record: record, Theme: theme, Watch: true})
		},
	}
	command.Flags().StringVar(&record, "record", "", "write the run to `OUT.scn` as it goes")
	test.addFlags(command, "open")
	command.Flags().BoolVar(&ascii, "ascii", false, "draw with ASCII characters only")
	return command
}

func checkSimulatorUse(command *cobra.Command, files []string, record string) error {
	if len(files) > 0 && !strings.ContainsAny(files[0], `./\`) {
		if _, err := os.Stat(files[0]); err != nil {
			hint := ""
			command.SuggestionsMinimumDistance = 2
			if near := command.SuggestionsFor(files[0]); len(near) > 0 {
				hint = fmt.Sprintf("; did you mean %q?", near[0])
			}
			return usagef("%q is neither a command nor a file%s", files[0], hint)
		}
	}
	if record != "" && !scenario.IsScenario(record) {
		return usagef("--record takes the name of a scenario, which ends in %s, not %q", scenario.Extension, record)
	}
	if !term.IsTerminal(int(os.Stdin.Fd())) || !term.IsTerminal(int(os.Stdout.Fd())) {
		return usagef("the simulator needs a terminal; without one, use 'laris run FILE.scn' to replay a scenario, " +
			"'laris check FILE' to check a model, or 'laris random FILE' and 'laris explore FILE' to run one")
	}
	return nil
}

// lacksUnicode tells whether the locale names a character set other than UTF-8.
func lacksUnicode() bool {
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if locale := os.Getenv(name); locale != "" {
			_, charset, named := strings.Cut(strings.ToLower(locale), ".")
			return named && !strings.HasPrefix(charset, "utf")
		}
	}
	return false
}

func (a *app) simulate(options tui.Options) error {
	rescued, err := tui.Run(options)
	if rescued != "" {
		a.remark("laris: the run was saved as %s", rescued)
	}
	if fault, ok := errors.AsType[*tui.Fault](err); ok {
		for line := range strings.Lines(fault.Stack) {
			a.remark("%s", strings.TrimRight(line, "\n"))
		}
		return failure{sim.Diagnostics{sim.Errorf(sim.Pos{}, "%v; this is a fault of laris, not of the model", err)}, statusFault}
	}
	return err
}
