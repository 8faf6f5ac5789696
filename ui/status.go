package ui

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"laris/sim"
	"laris/sim/scenario"
)

// A status is an exit status. As an error, it has been reported already.
type status int

const (
	statusOK       status = 0
	statusFault    status = 1 // a model, test, replay or property failed
	statusUsage    status = 2 // wrong usage, or a file that cannot be read or written
	statusCutShort status = 3 // stopped at a limit before any failure
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// asError returns nil for statusOK.
func (s status) asError() error {
	if s == statusOK {
		return nil
	}
	return s
}

// worse returns the status for two pieces of work together.
func worse(a, b status) status {
	rank := [...]int{statusOK: 0, statusCutShort: 1, statusFault: 2, statusUsage: 3}
	if rank[b] > rank[a] {
		return b
	}
	return a
}

// A usageError is a fault in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// A failure is findings, with the exit status that they call for.
type failure struct {
	findings sim.Diagnostics
	status   status
}

func (f failure) Error() string { return f.findings.Error() }
func (f failure) Unwrap() error { return f.findings }

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func statusOf(err error) status {
	if s, ok := errors.AsType[status](err); ok || err == nil {
		return s
	}
	if f, ok := errors.AsType[failure](err); ok {
		return f.status
	}
	switch {
	case is[usageError](err), is[*sim.FileError](err), is[*fs.PathError](err), is[*os.LinkError](err):
		return statusUsage
	case is[*sim.LimitError](err), errors.Is(err, context.Canceled):
		return statusCutShort
	default:
		return statusFault
	}
}

// conclude reports the error of a command, and returns the exit status.
func (a *app) conclude(command *cobra.Command, err error) status {
	if err == nil || is[status](err) {
		return statusOf(err)
	}
	findings := findingsOf(err)
	a.report(findings)
	if is[usageError](err) {
		fmt.Fprintf(a.stderr, "Try '%s --help'.\n", command.CommandPath())
	}
	if a.json && !a.printed {
		// The error that is being reported matters more than one in printing it.
		_ = a.printJSON(checkJSON{Diagnostics: diagnosticsJSON(findings)})
	}
	return statusOf(err)
}

func findingsOf(err error) sim.Diagnostics {
	if errors.Is(err, context.Canceled) {
		return sim.Diagnostics{sim.Errorf(sim.Pos{}, "interrupted")}
	}
	return scenario.Diagnose(err)
}
