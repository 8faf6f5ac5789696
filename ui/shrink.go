package ui

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"laris/sim"
	"laris/sim/scenario"
	"laris/sim/search"
)

func (a *app) shrinkCommand() *cobra.Command {
	var out, property string
	command := &cobra.Command{
		Use:   "shrink FILE.scn",
		Short: "Drop steps from a failing run while it still fails",
		Long: `Shrink takes a scenario or a recording that breaks a property or an expectation,
or in which something panics, and drops steps until no single one can go.`,
		Example: `  laris shrink recorded.scn --out short.scn
  laris shrink recorded.scn --property no-panic`,
		Args:              needs("one scenario", 1, 1),
		ValidArgsFunction: completeFiles,
		RunE: func(command *cobra.Command, names []string) error {
			return a.shrink(command.Context(), names, property, out)
		},
	}
	command.Flags().StringVar(&out, "out", "", "write the short run to `OUT.scn` and not to standard output")
	command.Flags().StringVar(&property, "property", "", "keep the property with this `NAME` failing (default: the first that fails)")
	return command
}

func (a *app) shrink(ctx context.Context, names []string, property, out string) error {
	run, err := a.open(ctx, names, "")
	if err != nil {
		return err
	}
	if err := a.spareInputs(out); err != nil {
		return err
	}
	shrunk, interruption := search.Shrink(ctx, run, property)
	if is[*search.UnknownPropertyError](interruption) {
		return usageError{interruption}
	}
	if shrunk == nil {
		return interruption
	}
	calm := context.WithoutCancel(ctx)
	if out == "" {
		err = a.printRun(calm, shrunk.Run)
	} else {
		err = a.writeRun(calm, shrunk.Run, out)
	}
	if err == nil {
		a.remark("%s still fails after %d of %s", shrunk.Failure, shrunk.After, counted(shrunk.Before, "step"))
	}
	return cmp.Or(err, interruption)
}

// printRun prints a run with the paths that a file in the present folder needs.
func (a *app) printRun(ctx context.Context, run *scenario.Run) error {
	var text strings.Builder
	if err := run.Write(ctx, &text, "shrunk"+scenario.Extension); err != nil {
		return err
	}
	escaped := false
	for line := range strings.Lines(text.String()) {
		line = strings.TrimSuffix(line, "\n")
		escaped = escaped || sim.Printable(line) != strings.ReplaceAll(line, "\t", " ")
		a.say("%s", line)
	}
	if escaped {
		a.remark("note: control characters are shown as escapes; --out writes them as they are")
	}
	return nil
}
