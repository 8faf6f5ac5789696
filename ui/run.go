package ui

import (
	"context"

	"github.com/spf13/cobra"

	"laris/sim"
	"laris/sim/history"
)

type runOptions struct {
	grain     string
	steps     bool
	variables bool
}

func (a *app) runCommand() *cobra.Command {
	var options runOptions
	command := &cobra.Command{
		Use:   "run FILE.scn",
		Short: "Replay a scenario without a terminal",
		Long: `Run replays a scenario or a recording, prints what the model puts out, and
judges the scenario's expectations and properties.`,
		Example: `  laris run approach.scn
  laris run approach.scn --steps --variables
  laris run approach.scn --grain statement --json`,
		Args:              needs("one scenario", 1, -1),
		ValidArgsFunction: completeFiles,
		RunE: func(command *cobra.Command, names []string) error {
			return a.run(command.Context(), names, options)
		},
	}
	command.Flags().StringVar(&options.grain, "grain", "", "the size of a step, such as flow or statement; overrides the file's")
	command.Flags().BoolVar(&options.steps, "steps", false, "print every step with what it does")
	command.Flags().BoolVar(&options.variables, "variables", false, "print the variables at the end")
	a.addJSONFlag(command)
	return command
}

type runJSON struct {
	OK          bool              `json:"ok"`
	Time        int               `json:"time"`
	Steps       int               `json:"steps"`
	Outputs     []string          `json:"outputs"`
	Actions     map[string]int    `json:"actions"`
	Variables   map[string]string `json:"variables"`
	Diagnostics []diagnosticJSON  `json:"diagnostics"`
}

func (a *app) run(ctx context.Context, names []string, options runOptions) error {
	p := replay(ctx, a.loader(), names, options.grain)
	if p.run == nil {
		return failure{p.findings, p.status}
	}
	p.judge(ctx)
	result := runJSON{Outputs: []string{}, Actions: map[string]int{}, Variables: map[string]string{}}
	if err := a.retell(ctx, p.run.History, options, &result); err != nil {
		return err
	}
	a.report(p.findings)
	if p.modelWarnings > 0 {
		a.remark("note: the model has %s, which laris check shows", counted(p.modelWarnings, "warning"))
	}

	result.OK, result.Diagnostics = p.status == statusOK, diagnosticsJSON(p.findings)
	if a.json {
		if err := a.printJSON(result); err != nil {
			return err
		}
		return p.status.asError()
	}
	verdict := map[status]string{statusOK: "ok", statusFault: "failed", statusUsage: "failed", statusCutShort: "cut short"}[p.status]
	if unit := p.run.Model().Info().TimeUnit; unit != "" {
		a.say("%s: %s in %s", verdict, counted(result.Steps, "step"), counted(result.Time, unit))
	} else {
		a.say("%s: %s", verdict, counted(result.Steps, "step"))
	}
	return p.status.asError()
}

// retell goes through the steps that lead to the cursor, and prints them or
// gathers them in result.
func (a *app) retell(ctx context.Context, tree *history.Tree, options runOptions, result *runJSON) error {
	end := tree.Step(tree.Here())
	result.Steps, result.Time = end.Depth, end.Time
	trace := sim.Trace{Skip: ^sim.KindsOf(sim.Output, sim.Panic), Actions: result.Actions}
	if options.steps {
		trace.Skip = sim.KindsOf(sim.Silent, sim.End, sim.Tick)
	}
	err := tree.Walk(ctx, history.Root, end.Point, &trace, func(p history.Point, s sim.State) error {
		if options.steps && !a.json {
			a.say("%4d  %s", s.Time(), tree.Step(p).Choice)
		}
		for i := range trace.Events {
			switch e := &trace.Events[i]; {
			case a.json && e.Kind == sim.Output:
				result.Outputs = append(result.Outputs, e.String())
			case a.json:
			case options.steps:
				a.say("        %s", e)
			default:
				a.say("%4d  %s", s.Time(), e)
			}
		}
		return nil
	})
	if err != nil || !a.json && !options.variables {
		return err
	}
	for n := range tree.Model().Describe(tree.State(end.Point)).Values() {
		switch {
		case n.Kind != sim.VariableNode:
		case a.json:
			result.Variables[n.Path] = n.Value.String()
		default:
			a.say("%s = %s", n.Path, n.Value)
		}
	}
	return nil
}
