package ui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/charmbracelet/bubbles/progress"
	"github.com/muesli/termenv"
	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"
	"golang.org/x/term"

	"laris/sim"
	"laris/sim/efs"
)

// A testPick names tests of an EFS dictionary.
type testPick struct{ frame, subsequence string }

func (p *testPick) addFlags(command *cobra.Command, verb string) {
	command.Flags().StringVar(&p.frame, "frame", "", verb+" the EFS test frame of this `NAME`")
	command.Flags().StringVar(&p.subsequence, "subsequence", "", verb+" the EFS sub-sequence of this `NAME`")
}

// given returns the pick as values of --given.
func (p testPick) given() (settings []string) {
	if p.frame != "" {
		settings = append(settings, "frame="+strconv.Quote(p.frame))
	}
	if p.subsequence != "" {
		settings = append(settings, "subsequence="+strconv.Quote(p.subsequence))
	}
	return settings
}

// frameOptions are those of the test command that are about EFS dictionaries.
type frameOptions struct {
	testPick
	conflicts, coverage bool
}

func (o *frameOptions) addFlags(command *cobra.Command) {
	o.testPick.addFlags(command, "run only")
	command.Flags().BoolVar(&o.conflicts, "conflicts", false, "list the EFS rules that write different values to one variable in one phase")
	command.Flags().BoolVar(&o.coverage, "coverage", false, "report which EFS rules and requirements the tests reached")
}

// firstFlag returns one of the flags that are set, or "".
func (o frameOptions) firstFlag() string {
	switch {
	case o.frame != "":
		return "--frame"
	case o.subsequence != "":
		return "--subsequence"
	case o.conflicts:
		return "--conflicts"
	case o.coverage:
		return "--coverage"
	default:
		return ""
	}
}

// testFrames adds the results of the test frames of dictionaries to report.
func (a *app) testFrames(ctx context.Context, dictionaries []string, options frameOptions, report *testJSON) error {
	suite, err := a.loadSuite(dictionaries, options.testPick)
	if err != nil {
		return err
	}
	tests, err := suite.Tests()
	if err != nil {
		return usageError{err}
	}
	results := make([]testResult, len(tests))
	bar := a.newTestBar(len(tests))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, test := range tests {
		workers.Go(func() error {
			results[i] = testSubsequence(ctx, suite, test, options.conflicts)
			bar.count(results[i].Verdict)
			return nil
		})
	}
	_ = workers.Wait() // a failure is a result
	bar.erase()
	if ctx.Err() != nil {
		a.remark("laris: interrupted")
	}
	if report.Tests = append(report.Tests, results...); options.coverage {
		report.Coverage = frameCoverageOf(suite.Coverage())
	}
	return nil
}

func (a *app) loadSuite(dictionaries []string, pick testPick) (*efs.Suite, error) {
	a.given = append(a.given, pick.given()...)
	loader := a.loader()
	request := sim.Request{Reader: loader.Reader, Settings: loader.Settings}
	for _, name := range dictionaries {
		source, err := loader.Reader.Read(name)
		if err != nil {
			return nil, err
		}
		request.Sources = append(request.Sources, source)
	}
	suite, findings := efs.LoadSuite(request)
	if suite == nil {
		return nil, failure{findings, statusFault}
	}
	if len(findings) > 0 {
		a.remark("laris: the model has %s, which 'laris check' lists", counted(len(findings), "warning"))
	}
	return suite, nil
}

func testSubsequence(ctx context.Context, suite *efs.Suite, test efs.Test, conflicts bool) testResult {
	start := time.Now()
	run := suite.Run(ctx, test, conflicts)
	result := testResult{
		Frame: test.Frame, Subsequence: test.Name, Verdict: verdictPass, Cycles: &run.Cycles,
		Conflicts: conflictsJSON(run.Conflicts), findings: run.Findings, took: time.Since(start),
	}
	if run.Err != nil {
		result.Verdict, result.status = verdictError, statusOf(run.Err)
		if !errors.Is(run.Err, context.Canceled) {
			result.findings = slices.Concat(result.findings, findingsOf(run.Err))
		}
	}
	if run.Failed {
		result.Verdict, result.status = verdictFail, statusFault
	}
	return result
}

// A testBar shows on a terminal how far the tests have come. A nil one shows nothing.
type testBar struct {
	mutex               sync.Mutex
	terminal            *os.File
	bar                 progress.Model
	done, failed, total int
}

func (a *app) newTestBar(total int) *testBar {
	file, ok := a.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	const textWidth, widest = 32, 40
	columns, _, _ := term.GetSize(int(file.Fd()))
	options := []progress.Option{
		progress.WithWidth(max(min(columns-textWidth, widest), 0)), progress.WithoutPercentage(), progress.WithColorProfile(termenv.Ascii),
	}
	if lacksUnicode() {
		options = append(options, progress.WithFillCharacters('#', '.'))
	}
	b := &testBar{terminal: file, bar: progress.New(options...), total: total}
	b.draw()
	return b
}

const eraseLine = "\r\x1b[K"

func (b *testBar) draw() {
	fmt.Fprintf(b.terminal, "%s%s %d/%d, %d failed", eraseLine, b.bar.ViewAs(float64(b.done)/float64(b.total)), b.done, b.total, b.failed)
}

func (b *testBar) count(v verdict) {
	if b == nil {
		return
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.done++; v != verdictPass {
		b.failed++
	}
	b.draw()
}

func (b *testBar) erase() {
	if b != nil {
		fmt.Fprint(b.terminal, eraseLine)
	}
}
