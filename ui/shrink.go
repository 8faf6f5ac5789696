package ui

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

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
		// The paths in it are then right for a file in the present folder.
		err = shrunk.Run.Write(calm, a.stdout, "shrunk.scn")
	} else {
		err = a.writeRun(calm, shrunk.Run, out)
	}
	if err == nil {
		a.remark("%s still fails after %d of %s", shrunk.Failure, shrunk.After, counted(shrunk.Before, "step"))
	}
	return cmp.Or(err, interruption)
}
