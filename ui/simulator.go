package ui

import "github.com/spf13/cobra"

// simulatorCommand is the root command.
func (a *app) simulatorCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "laris [FILE...]",
		Short: "A terminal simulator for railway signalling specifications",
		Long: `laris opens a railway specification, shows everything that can happen next,
and lets you pick. With no file it offers the bundled models.

A file's kind comes from its extension: .laris, .efs, .rsl, .uml, .aadl or .scn.
Wherever a model is accepted, so is a scenario, which names its model.

Exit status: 0 all is well; 1 the model, a test, a replay or a property is at
fault; 2 wrong usage or an unreadable file; 3 a limit cut the work short.`,
		Example: `  laris                                  pick a bundled model
  laris crossing.laris --record run.scn  step through a model, recording the run
  laris run.scn                          step forward and back through a scenario`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completeFiles,
		RunE:              func(command *cobra.Command, _ []string) error { return command.Help() },
	}
}
