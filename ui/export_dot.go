package ui

import (
	"context"
	"io"

	"laris/sim/search"
)

func exportDot(ctx context.Context, job exportJob) error {
	run, err := job.replayed(ctx)
	if err != nil {
		return err
	}
	problem, err := search.NewProblem(run, search.Question{})
	if err != nil {
		return err
	}
	return job.write(func(out io.Writer) error { return search.WriteDot(ctx, out, problem) })
}
