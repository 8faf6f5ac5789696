package ui

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"laris/sim/search"
)

type randomOptions struct {
	searchFlags
	runFlags
	keepLength bool
}

// runFlags are those of the commands that make random runs.
type runFlags struct {
	seed        uint64
	steps, runs int
}

func (f *runFlags) add(command *cobra.Command, runs int) {
	flags := command.Flags()
	flags.Uint64Var(&f.seed, "seed", 0, "the seed `N` of the first run; the others follow on (default: a new one)")
	flags.IntVar(&f.steps, "steps", 1000, "take at most `N` steps in each run")
	flags.IntVar(&f.runs, "runs", runs, "make `N` random runs")
}

// drawSeed draws a seed that is short enough to type, unless one was given.
func (f *runFlags) drawSeed(command *cobra.Command) {
	if !command.Flags().Changed("seed") {
		f.seed = rand.Uint64N(1_000_000_000)
	}
}

func (f runFlags) options(shared searchFlags) (search.RandomOptions, error) {
	if f.steps < 0 || f.runs < 1 {
		return search.RandomOptions{}, usagef("--runs takes a number from 1, and --steps one from 0")
	}
	return search.RandomOptions{Seed: f.seed, Runs: f.runs, Steps: f.steps, Workers: shared.workers, Time: shared.maxTime}, nil
}

func (f runFlags) seeds() string {
	if f.runs == 1 {
		return fmt.Sprintf("seed %d", f.seed)
	}
	return fmt.Sprintf("seeds %d to %d", f.seed, f.seed+uint64(f.runs-1))
}

func (a *app) randomCommand() *cobra.Command {
	var options randomOptions
	command := &cobra.Command{
		Use:   "random FILE",
		Short: "Make seeded random runs, and look for one that breaks a property",
		Long: `Random goes on from a scenario's steps under its offers, making every choice by
chance. A run depends on its seed alone, so a range of seeds can be split across
machines. A run that fails is shrunk. If none fails, --out records the first.`,
		Example: `  laris random safety.scn --runs 1000
  laris random safety.scn --seed 5000 --runs 5000 --out found.scn`,
		Args:              needs("a scenario or a model", 1, -1),
		ValidArgsFunction: completeFiles,
		RunE: func(command *cobra.Command, names []string) error {
			options.drawSeed(command)
			return a.random(command.Context(), names, options)
		},
	}
	options.searchFlags.add(a, command)
	options.addOutputs(command, "the first run")
	options.runFlags.add(command, 1)
	command.Flags().BoolVar(&options.keepLength, "no-shrink", false, "leave a failing run as long as it was found")
	return command
}

type randomJSON struct {
	Seed  uint64 `json:"seed"`
	Runs  int    `json:"runs"`
	Steps int64  `json:"steps"`
	verdictsJSON
}

func (a *app) random(ctx context.Context, names []string, flags randomOptions) error {
	options, err := flags.options(flags.searchFlags)
	if err != nil {
		return err
	}
	problem, err := a.openProblem(ctx, names, flags.searchFlags)
	if err != nil {
		return err
	}
	if !a.json {
		a.say("%s", flags.seeds())
	}
	options.KeepLength = flags.keepLength
	result, err := a.randomWithProgress(ctx, problem, options)
	if err != nil {
		return err
	}
	report := verdictReport{app: a, problem: problem, verdicts: result.Verdicts, bounds: problem.Model().Info().Bounds, cut: result.Cut, random: true}
	var saveErr error
	if flags.out != "" && !report.has(search.Fails) && ctx.Err() == nil {
		saveErr = report.saveFirstRun(ctx, flags)
		flags.out = ""
	}
	return cmp.Or(saveErr, report.conclude(ctx, flags.searchFlags,
		func() { a.sayRandom(problem, result) },
		func(verdicts verdictsJSON) any { return randomJSON{flags.seed, result.Runs, result.Steps, verdicts} }))
}

func (a *app) randomWithProgress(ctx context.Context, problem *openedProblem, options search.RandomOptions) (*search.RandomResult, error) {
	meter := a.newMeter()
	defer meter.clear()
	options.Progress = func(p search.Progress) {
		meter.show(p.Elapsed, fmt.Sprintf("%d of %d runs, %d steps, %d decided", p.States, options.Runs, p.Transitions, p.Decided))
	}
	return search.Random(ctx, problem.Problem, options)
}

func (a *app) sayRandom(problem *openedProblem, result *search.RandomResult) {
	text := counted(result.Runs, "run") + ", " + counted(int(result.Steps), "step") + problem.atGrain()
	if result.Ended > 0 {
		text += fmt.Sprintf("; in %d nothing more could happen", result.Ended)
	}
	a.say("%s", text)
	a.sayCut(result.Cut)
}

func (r *verdictReport) saveFirstRun(ctx context.Context, flags randomOptions) error {
	trace, err := r.problem.RandomTrace(ctx, flags.seed, flags.steps)
	if err != nil {
		return err
	}
	run, err := r.problem.Recording(ctx, fmt.Sprintf("The random run with seed %d.", flags.seed), trace)
	if err != nil {
		return err
	}
	return r.write(ctx, run, flags.out)
}
