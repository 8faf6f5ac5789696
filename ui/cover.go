package ui

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"laris/sim/scenario"
	"laris/sim/search"
)

type coverOptions struct {
	searchFlags
	runFlags
	limitFlags
	explore bool
}

func (a *app) coverCommand() *cobra.Command {
	var options coverOptions
	command := &cobra.Command{
		Use:   "cover FILE...",
		Short: "Tell which flows, statements and rules some runs reach",
		Long: `Cover replays scenarios, or folders of them, and lists the places of their models
that no step reaches. With --runs or --explore it also goes on from each under
its offers. It can write a few scenarios that reach all that was reached.`,
		Example: `  laris cover scenarios
  laris cover safety.scn --runs 200 --seed 1
  laris cover safety.scn --explore --out-dir covering`,
		Args:              needs("scenarios, or folders of them", 1, -1),
		ValidArgsFunction: completeFiles,
		RunE: func(command *cobra.Command, names []string) error {
			options.drawSeed(command)
			return a.cover(command.Context(), names, options)
		},
	}
	options.searchFlags.add(a, command)
	options.runFlags.add(command, 0)
	options.limitFlags.add(command)
	command.Flags().BoolVar(&options.explore, "explore", false, "search all that can happen after each scenario")
	command.Flags().StringVar(&options.outDir, "out-dir", "", "write a small set of scenarios with the same coverage to `DIR`")
	return command
}

type coverJSON struct {
	Complete  bool       `json:"complete"`
	Seed      *uint64    `json:"seed,omitempty"`
	Kinds     []kindJSON `json:"kinds"`
	Unreached []siteJSON `json:"unreached"`
	Written   []string   `json:"written,omitempty"`
}

type kindJSON struct {
	Kind    string `json:"kind"`
	Reached int    `json:"reached"`
	Total   int    `json:"total"`
}

type siteJSON struct {
	placeJSON
	Kind string `json:"kind"`
	Name string `json:"name"`
}

func (a *app) cover(ctx context.Context, names []string, options coverOptions) error {
	files, err := withFoldersOpened(names)
	if err != nil {
		return err
	}
	report, coverage := coverJSON{Complete: true, Kinds: []kindJSON{}, Unreached: []siteJSON{}}, &search.Coverage{}
	if options.runs != 0 {
		report.Seed = &options.seed
	}
	for _, name := range files {
		cut, err := a.coverFile(ctx, name, options, coverage)
		if err != nil {
			return err
		}
		if cut != nil {
			report.Complete = false
			a.remark("%s: cut short: %s", name, cutText(cut))
		}
		if ctx.Err() != nil {
			break
		}
	}
	report.count(coverage)
	if options.outDir != "" {
		if report.Written, err = a.writeCovering(context.WithoutCancel(ctx), coverage, options.outDir); err != nil {
			return err
		}
	}
	if a.json {
		err = a.printJSON(report)
	} else {
		a.sayCoverage(report, options)
	}
	if err == nil && !report.Complete {
		return statusCutShort
	}
	return err
}

func withFoldersOpened(names []string) (files []string, err error) {
	for _, name := range names {
		found, isFolder, err := scenariosIn(name)
		switch {
		case err != nil:
			return nil, err
		case !isFolder:
			found = []string{name}
		case len(found) == 0:
			return nil, usagef("there is no scenario in %s", name)
		}
		files = append(files, found...)
	}
	return files, nil
}

// coverFile adds what one scenario reaches. cut says why that may not be all.
func (a *app) coverFile(ctx context.Context, name string, flags coverOptions, coverage *search.Coverage) (cut, err error) {
	if flags.runs == 0 && !flags.explore {
		run, err := a.open(ctx, []string{name}, flags.grain)
		if err != nil {
			return nil, err
		}
		return nil, coverage.AddRun(ctx, run)
	}
	flags.only = []string{search.NoError}
	problem, err := a.openProblem(ctx, []string{name}, flags.searchFlags)
	if err != nil {
		return nil, err
	}
	if flags.runs != 0 {
		options, err := flags.runFlags.options(flags.searchFlags)
		if err != nil {
			return nil, err
		}
		options.Coverage, options.KeepLength = coverage, true
		result, err := a.randomWithProgress(ctx, problem, options)
		if err != nil {
			return nil, err
		}
		cut = result.Cut
	}
	if flags.explore {
		options, err := flags.limitFlags.options(flags.searchFlags)
		if err != nil {
			return nil, err
		}
		options.Coverage = coverage
		result, err := a.exploreWithProgress(ctx, problem, options)
		if err != nil {
			return nil, err
		}
		cut = result.Cut
	}
	return cut, nil
}

func (report *coverJSON) count(coverage *search.Coverage) {
	for i, site := range coverage.Sites {
		at := slices.IndexFunc(report.Kinds, func(k kindJSON) bool { return k.Kind == site.Kind })
		if at < 0 {
			at, report.Kinds = len(report.Kinds), append(report.Kinds, kindJSON{Kind: site.Kind})
		}
		report.Kinds[at].Total++
		if coverage.Reached[i] {
			report.Kinds[at].Reached++
		} else {
			report.Unreached = append(report.Unreached, siteJSON{placeOf(site.Pos), site.Kind, site.Name})
		}
	}
}

func (a *app) writeCovering(ctx context.Context, coverage *search.Coverage, folder string) (written []string, err error) {
	runs, err := coverage.Scenarios(ctx)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	for i, run := range runs {
		name := filepath.Join(folder, fmt.Sprintf("cover-%d%s", i+1, scenario.Extension))
		if err := a.writeRun(ctx, run, name); err != nil {
			return nil, err
		}
		written = append(written, name)
	}
	return written, nil
}

func (a *app) sayCoverage(report coverJSON, options coverOptions) {
	if report.Seed != nil {
		a.say("%s", options.seeds())
	}
	for _, site := range report.Unreached {
		a.say("%s:%d:%d: not reached: %s %s", site.File, site.Line, site.Column, site.Kind, site.Name)
	}
	for _, k := range report.Kinds {
		a.say("%d of %s reached (%d%%)", k.Reached, counted(k.Total, k.Kind), 100*k.Reached/k.Total)
	}
	if len(report.Kinds) == 0 {
		a.say("the model has no flows, statements or rules to reach")
	}
	for _, name := range report.Written {
		a.say("wrote %s", name)
	}
}
