package ui

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"laris/sim"
	"laris/sim/scenario"
	"laris/sim/search"
	"laris/ui/internal/atomicfile"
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
	if err := sparesRun(flags.out, run); err != nil {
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
	if _, open := run.Model().(sim.Communicating); open && len(problem.Offers()) == 0 {
		a.remark("note: nothing is offered, so only the system's own moves are taken; a scenario offers more with lines such as: offer tick times 10")
	}
	unmet := search.Unmet(ctx, run)
	a.report(unmet)
	return &openedProblem{problem, unmet}, nil
}

// sparesRun refuses an output file that a run was read from.
func sparesRun(output string, run *scenario.Run) error {
	var inputs []string
	for _, source := range append([]*sim.Source{run.Source()}, run.Model().Info().Sources...) {
		if source != nil {
			inputs = append(inputs, source.Name)
		}
	}
	for _, library := range run.ClausesOf("library") {
		inputs = append(inputs, library.Text)
	}
	return spares(output, inputs...)
}

func writeRun(ctx context.Context, run *scenario.Run, name string) error {
	return atomicfile.Write(name, func(out io.Writer) error { return run.Write(ctx, out, name) })
}

func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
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

// A meter shows on standard error how far some long work has come: in one line
// that changes on a terminal, and in a line now and then elsewhere.
type meter struct {
	out      io.Writer
	terminal bool
	next     time.Duration
	shown    bool
}

const (
	meterInterval = 250 * time.Millisecond
	logInterval   = 10 * time.Second
)

func (a *app) newMeter() *meter {
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &meter{out: a.stderr, terminal: true, next: 2 * meterInterval}
	}
	return &meter{out: a.stderr, next: logInterval}
}

func (m *meter) show(elapsed time.Duration, text string) {
	switch {
	case elapsed < m.next:
	case m.terminal:
		fmt.Fprintf(m.out, "\r\x1b[K%.0f s: %s", elapsed.Seconds(), text)
		m.next, m.shown = elapsed+meterInterval, true
	default:
		fmt.Fprintf(m.out, "%.0f s: %s\n", elapsed.Seconds(), text)
		m.next = elapsed + logInterval
	}
}

func (m *meter) clear() {
	if m.shown {
		fmt.Fprint(m.out, "\r\x1b[K")
	}
}
