package ui

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"laris/sim"
	"laris/sim/search"
)

// searchFlags are those of all commands that let the machine make the choices.
type searchFlags struct {
	grain   string
	workers int
	maxTime time.Duration

	only        []string
	out, outDir string
}

func (f *searchFlags) add(a *app, command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.grain, "grain", "", "the size of the steps after the scenario's own, such as flow or statement")
	flags.IntVar(&f.workers, "workers", 0, "use `N` cores (default: all)")
	flags.DurationVar(&f.maxTime, "max-time", 0, "stop after this `TIME`, such as 90s or 10m")
	a.addJSONFlag(command)
}

func (f *searchFlags) addOutputs(command *cobra.Command, otherwise string) {
	flags := command.Flags()
	flags.StringArrayVar(&f.only, "property", nil, "decide only the property with this `NAME`; may be repeated")
	flags.StringVar(&f.out, "out", "", "write the first counterexample, or else "+otherwise+", to `OUT.scn`")
	flags.StringVar(&f.outDir, "out-dir", "", "write every trace to a scenario in `DIR`")
}

// An openedProblem is a problem, with the expectations that fail on the way to it.
type openedProblem struct {
	*search.Problem
	unmet sim.Diagnostics
}

// openProblem replays a scenario, or opens a model, for a search to go on from.
func (a *app) openProblem(ctx context.Context, names []string, flags searchFlags) (*openedProblem, error) {
	if flags.workers < 0 || flags.maxTime < 0 {
		return nil, usagef("--workers and --max-time take a number above 0")
	}
	run, err := a.open(ctx, names, "")
	if err != nil {
		return nil, err
	}
	if err := a.spareInputs(flags.out); err != nil {
		return nil, err
	}
	if flags.grain != "" {
		if err := run.History.SetGrain(flags.grain); err != nil {
			return nil, usageError{err}
		}
	}
	problem, err := search.NewProblem(run, search.Question{Only: flags.only})
	if is[*search.UnknownPropertyError](err) {
		return nil, usageError{err}
	} else if err != nil {
		return nil, err
	}
	if len(sim.Signatures(run.Model())) > 0 && len(problem.Offers()) == 0 {
		a.remark("note: nothing is offered, so only the system's own moves are taken; a scenario offers more with lines such as: offer tick times 10")
	}
	unmet := search.Unmet(ctx, run)
	a.report(unmet)
	return &openedProblem{problem, unmet}, nil
}

// atGrain names the grain, since a verdict at one says nothing of another.
func (p *openedProblem) atGrain() string {
	if grain := sim.GrainOf(p.Model()); grain != "" {
		return ", at " + grain + " grain"
	}
	return ""
}

func (a *app) sayCut(cut error) {
	if cut != nil {
		a.say("cut short: %s", cutText(cut))
	}
}

func cutText(cut error) string {
	switch {
	case cut == nil:
		return ""
	case errors.Is(cut, context.Canceled):
		return "interrupted"
	default:
		return cut.Error()
	}
}
