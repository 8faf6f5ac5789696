package ui

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/bundle"
)

type testOptions struct {
	frameOptions
	junit string
}

func (a *app) testCommand() *cobra.Command {
	var options testOptions
	command := &cobra.Command{
		Use:   "test FILE...",
		Short: "Give a verdict for each scenario, or each test of an EFS dictionary",
		Long: `Test replays each scenario, also those in folders, and judges its expectations.
EFS dictionaries are loaded together, and their test frames are run.`,
		Example: `  laris test scenarios
  laris test approach.scn release.scn --junit report.xml
  laris test onboard.efs --frame Overspeed --json`,
		Args:              needs("one or more scenarios, folders or dictionaries", 1, -1),
		ValidArgsFunction: completeFiles,
		RunE: func(command *cobra.Command, names []string) error {
			return a.test(command.Context(), names, options)
		},
	}
	options.addFlags(command)
	command.Flags().StringVar(&options.junit, "junit", "", "also write the results as JUnit XML to `FILE`")
	a.addJSONFlag(command)
	return command
}

// A verdict is the outcome of one test.
type verdict string

const (
	verdictPass  verdict = "pass"
	verdictFail  verdict = "fail"
	verdictError verdict = "error" // it could not be run to a verdict
)

// A testResult is that of a scenario, which has a File, or of a sub-sequence.
type testResult struct {
	File        string           `json:"file,omitempty"`
	Frame       string           `json:"frame,omitempty"`
	Subsequence string           `json:"subsequence,omitempty"`
	Verdict     verdict          `json:"verdict"`
	Cycles      *int             `json:"cycles,omitempty"`
	Diagnostics []diagnosticJSON `json:"diagnostics,omitempty"` // filled in from findings
	Conflicts   []conflictJSON   `json:"conflicts,omitempty"`

	findings sim.Diagnostics
	status   status
	took     time.Duration
}

func (r testResult) name() string {
	if r.File != "" {
		return r.File
	}
	return r.Frame + " / " + r.Subsequence
}

type testJSON struct {
	OK       bool               `json:"ok"`
	Tests    []testResult       `json:"tests"`
	Coverage *frameCoverageJSON `json:"coverage,omitempty"`
}

func (a *app) test(ctx context.Context, names []string, options testOptions) error {
	scenarios, dictionaries, err := a.findTests(names)
	if err != nil {
		return err
	}
	if flag := options.firstFlag(); flag != "" && len(dictionaries) == 0 {
		return usagef("%s is for the test frames of an EFS dictionary, and none is given", flag)
	}
	report := testJSON{Tests: a.testScenarios(ctx, scenarios)}
	if len(dictionaries) > 0 {
		if err := a.testFrames(ctx, dictionaries, options.frameOptions, &report); err != nil {
			return err
		}
	}
	return a.concludeTests(report, options)
}

// findTests sorts the arguments, and opens the folders among them.
func (a *app) findTests(names []string) (scenarios, dictionaries []string, err error) {
	for _, name := range names {
		found, isFolder, err := scenariosIn(name)
		switch {
		case err != nil:
			return nil, nil, err
		case isFolder && len(found) == 0:
			return nil, nil, &sim.FileError{Name: name, Err: errors.New("this folder holds no scenario")}
		case isFolder:
			scenarios = append(scenarios, found...)
		case scenario.IsScenario(name):
			scenarios = append(scenarios, name)
		default:
			language, err := a.loader().Language(name)
			if err != nil {
				return nil, nil, err
			}
			if !language.Together {
				return nil, nil, usagef("%s: a %s model has no tests of its own; give a scenario for it", name, language.Name)
			}
			dictionaries = append(dictionaries, name)
		}
	}
	return scenarios, dictionaries, nil
}

func scenariosIn(name string) (found []string, isFolder bool, err error) {
	if strings.TrimSuffix(name, "/") == sim.BundledPrefix+"scenarios" {
		for _, example := range bundle.Examples() {
			if scenario.IsScenario(example.Name) {
				found = append(found, example.Name)
			}
		}
		return found, true, nil
	}
	if info, err := os.Stat(name); err != nil || !info.IsDir() {
		return nil, false, nil
	}
	err = fs.WalkDir(os.DirFS(name), ".", func(path string, entry fs.DirEntry, err error) error {
		hidden := path != "." && strings.HasPrefix(filepath.Base(path), ".")
		switch {
		case err != nil:
			return err
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && scenario.IsScenario(path):
			found = append(found, filepath.Join(name, path))
		}
		return nil
	})
	return found, true, err
}

func (a *app) testScenarios(ctx context.Context, names []string) []testResult {
	results := make([]testResult, len(names))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, name := range names {
		workers.Go(func() error {
			results[i] = testScenario(ctx, a.loader(), name)
			return nil
		})
	}
	_ = workers.Wait() // a failure is a result
	return results
}

func testScenario(ctx context.Context, loader scenario.Loader, name string) testResult {
	start := time.Now()
	p := replay(ctx, loader, []string{name}, "")
	p.judge(ctx)
	result := testResult{File: name, Verdict: verdictError, findings: p.findings, status: p.status, took: time.Since(start)}
	switch {
	case p.status == statusOK:
		result.Verdict = verdictPass
	case p.status == statusFault && p.run != nil:
		result.Verdict = verdictFail
	}
	return result
}

func (a *app) concludeTests(report testJSON, options testOptions) error {
	overall, count := statusOK, map[verdict]int{}
	for i, r := range report.Tests {
		overall = worse(overall, r.status)
		count[r.Verdict]++
		report.Tests[i].Diagnostics = diagnosticsJSON(r.findings)
		if !a.json {
			a.say("%-5s  %s", r.Verdict, r.name())
		}
		a.report(r.findings)
	}
	if !a.json {
		if options.conflicts {
			a.sayConflicts(report.Tests)
		}
		a.sayFrameCoverage(report.Coverage)
	}
	report.OK = overall == statusOK
	switch {
	case a.json:
		if err := a.printJSON(report); err != nil {
			return err
		}
	case count[verdictError] > 0:
		a.say("%d passed, %d failed, %d could not be run", count[verdictPass], count[verdictFail], count[verdictError])
	default:
		a.say("%d passed, %d failed", count[verdictPass], count[verdictFail])
	}
	if options.junit != "" {
		if err := a.writeJUnit(options.junit, report.Tests); err != nil {
			return err
		}
	}
	return overall.asError()
}
