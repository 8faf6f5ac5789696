package ui

import (
	"context"
	"io"

	"laris/sim"
	"laris/sim/rsl"
)

// exportRSL returns the export for a format that is made from an RSL* source.
func exportRSL(write func(context.Context, io.Writer, sim.Request, rsl.ExportOptions) error) func(context.Context, exportJob) error {
	return func(ctx context.Context, job exportJob) error {
		request, err := job.request(rsl.Language)
		if err != nil {
			return err
		}
		return job.write(func(w io.Writer) error { return write(ctx, w, request, rsl.ExportOptions{KeepDead: job.keepDead}) })
	}
}
