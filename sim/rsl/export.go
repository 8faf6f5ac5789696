package rsl

import (
	"context"
	"errors"
	"io"
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/export"
	"laris/sim/rsl/internal/ground"
)

// ExportOptions adjusts [WriteUnfolded] and [WriteRTT].
type ExportOptions struct {
	// KeepDead also writes the rule instances whose guards are evidently false.
	KeepDead bool
}

// WriteUnfolded streams a specification without its generics, axioms,
// quantifiers and named rules. A specification that is at fault or past a limit
// is refused with [sim.Diagnostics], maybe after some text was written.
func WriteUnfolded(ctx context.Context, out io.Writer, request sim.Request, options ExportOptions) error {
	w, findings := read(request)
	if w == nil {
		return findings
	}
	// A sort can stay a sort, as long as nothing needs its values.
	open := openValues(w)
	isConstant := func(o ground.Open) bool { return !o.IsSort }
	if len(open) > 0 && (w.Spec.Systems != nil || slices.ContainsFunc(open, isConstant)) {
		demand(open, &findings)
		return findings
	}
	return exportError(export.Unfolded(ctx, out, w, options.KeepDead))
}

// WriteRTT streams a transition system as the input of RT-Tester. Its errors
// are those of [WriteUnfolded].
func WriteRTT(ctx context.Context, out io.Writer, request sim.Request, options ExportOptions) error {
	w, findings := runnable(request)
	if w == nil {
		return findings
	}
	return exportError(export.RTT(ctx, out, w, w.Spec.Chosen, options.KeepDead))
}

func exportError(err error) error {
	_, fault := errors.AsType[sim.Diagnostic](err)
	_, tooLarge := errors.AsType[*sim.LimitError](err)
	if fault || tooLarge {
		return sim.Diagnostics{ground.Finding(err)}
	}
	return err
}
