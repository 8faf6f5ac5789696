package scenario

import (
	"errors"
	"fmt"
	"strings"

	"laris/sim"
)

// An UnspecifiedError says that a generic specification needs settings to run.
type UnspecifiedError struct {
	Parameters []sim.Parameter
	Findings   sim.Diagnostics // what the front end said
}

// Error names the parameters.
func (e *UnspecifiedError) Error() string {
	var names []string
	for _, p := range e.Parameters {
		names = append(names, p.Name)
	}
	return fmt.Sprintf("the specification leaves open: %s", strings.Join(names, ", "))
}

// Unwrap returns the findings.
func (e *UnspecifiedError) Unwrap() error { return e.Findings }

// A LineError says why a line of a scenario could not be carried out.
type LineError struct {
	Finding sim.Diagnostic
	Cause   error // such as a [*sim.LimitError] or a [*sim.FileError]; may be nil
	Differs bool  // the step is possible, but does not do what was recorded
}

// Error returns the place and the cause.
func (e *LineError) Error() string { return e.Finding.Error() }

// Unwrap returns the cause.
func (e *LineError) Unwrap() error { return e.Cause }

// Diagnose returns the findings that any error of the kernel stands for.
func Diagnose(err error) sim.Diagnostics {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*LineError](err); ok {
		return sim.Diagnostics{e.Finding}
	}
	if list, ok := errors.AsType[sim.Diagnostics](err); ok {
		return list
	}
	if d, ok := errors.AsType[sim.Diagnostic](err); ok {
		return sim.Diagnostics{d}
	}
	if limit, ok := errors.AsType[*sim.LimitError](err); ok {
		return sim.Diagnostics{sim.Errorf(limit.Pos, "%s", limit.Message)}
	}
	return sim.Diagnostics{sim.Errorf(sim.Pos{}, "%v", err)}
}
