package ui

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"laris/sim/search"
)

type exploreOptions struct {
	searchFlags
	limitFlags
	first bool
}

// limitFlags are those of the commands that search exhaustively.
type limitFlags struct {
	full      bool
	limits    search.Limits
	mebibytes int64
}

func (f *limitFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&f.full, "full", false, "turn every reduction off")
	flags.IntVar(&f.limits.States, "max-states", 0, "keep at most `N` states")
	flags.IntVar(&f.limits.Depth, "max-depth", 0, "follow runs for at most `N` steps")
	flags.IntVar(&f.limits.Queue, "max-queue", search.DefaultQueueLimit, "follow no step that makes a buffer or channel longer than `N`")
	flags.Int64Var(&f.mebibytes, "max-memory", search.DefaultMemoryLimit>>20, "stop at this many `MiB` of memory")
}

func (f limitFlags) options(shared searchFlags) (search.Options, error) {
	const mostMebibytes = 1 << 40
	if f.limits.States < 0 || f.limits.Depth < 0 || f.limits.Queue < 1 || f.mebibytes < 1 || f.mebibytes > mostMebibytes {
		return search.Options{}, usagef("a limit is a number above 0")
	}
	f.limits.Memory, f.limits.Time = f.mebibytes<<20, shared.maxTime
	return search.Options{Workers: shared.workers, Full: f.full, Limits: f.limits}, nil
}

func (a *app) exploreCommand() *cobra.Command {
	var options exploreOptions
	command := &cobra.Command{
		Use:   "explore FILE",
		Short: "Search every run for one that breaks a property",
		Long: `Explore searches, breadth first, all that can happen after a scenario's steps
under its offers. Every property gets its own verdict, and one that fails a
shortest trace. A search that is cut short says "unknown", never "holds".`,
		Example: `  laris explore safety.scn
  laris explore safety.scn --out race.scn
  laris explore railway.rsl --full --json`,
		Args:              needs("a scenario or a model", 1, -1),
		ValidArgsFunction: completeFiles,
		RunE: func(command *cobra.Command, names []string) error {
			return a.explore(command.Context(), names, options)
		},
	}
	options.searchFlags.add(a, command)
	options.addOutputs(command, "the way to a goal")
	options.limitFlags.add(command)
	command.Flags().BoolVar(&options.first, "first", false, "stop as soon as a property fails or a goal is reached")
	return command
}

type exploreJSON struct {
	States      int   `json:"states"`
	Transitions int64 `json:"transitions"`
	Depth       int   `json:"depth"`
	Complete    bool  `json:"complete"`
	Reduced     bool  `json:"reduced"`
	verdictsJSON
}

func (a *app) explore(ctx context.Context, names []string, flags exploreOptions) error {
	options, err := flags.options(flags.searchFlags)
	if err != nil {
		return err
	}
	problem, err := a.openProblem(ctx, names, flags.searchFlags)
	if err != nil {
		return err
	}
	options.First = flags.first
	started := time.Now()
	result, err := a.exploreWithProgress(ctx, problem, options)
	if err != nil {
		return err
	}
	took := time.Since(started)
	report := verdictReport{app: a, problem: problem, verdicts: result.Verdicts, bounds: result.Bounds, cut: result.Cut}
	return report.conclude(ctx, flags.searchFlags,
		func() { a.sayExplored(problem, result, took) },
		func(verdicts verdictsJSON) any {
			return exploreJSON{result.States, result.Transitions, result.Depth, result.Complete(), result.Reduced, verdicts}
		})
}

func (a *app) exploreWithProgress(ctx context.Context, problem *openedProblem, options search.Options) (*search.Result, error) {
	a.report(problem.Endless())
	meter := a.newMeter()
	defer meter.clear()
	options.Progress = func(p search.Progress) {
		meter.show(p.Elapsed, fmt.Sprintf("%d states, depth %d, %d MiB, %d decided", p.States, p.Depth, p.Memory>>20, p.Decided))
	}
	return search.Explore(ctx, problem.Problem, options)
}

func (a *app) sayExplored(problem *openedProblem, result *search.Result, took time.Duration) {
	how := problem.atGrain()
	if result.Reduced {
		how += ", reduced"
	}
	a.say("%s, %s, depth %d%s", counted(result.States, "state"), counted(int(result.Transitions), "transition"), result.Depth, how)
	a.sayCut(result.Cut)
	for _, bound := range result.Bounds {
		a.say("within: %s", bound)
	}
	if took >= time.Second {
		a.remark("the search took %.1f s", took.Seconds())
	}
}
