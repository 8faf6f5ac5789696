package ui

import (
	"context"
	"io"
	"os"
	"path/filepath"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/atomicfile"
	"laris/ui/internal/bundle"
)

// reader returns a reader that notes each file among the command's inputs.
func (a *app) reader() *sim.Reader {
	reader := *bundle.Reader
	reader.OnRead = func(name string) { a.inputs.Store(name, true) }
	return &reader
}

// spareInputs refuses an output file that the command has read.
func (a *app) spareInputs(output string) error {
	target, err := os.Stat(output)
	if err != nil || !target.Mode().IsRegular() {
		return nil
	}
	for name := range a.inputs.Range {
		if input, err := os.Stat(name.(string)); err == nil && os.SameFile(input, target) {
			return usagef("%s is being read, so it cannot be the output", output)
		}
	}
	return nil
}

// writeFile replaces a file whole, unless it is one of the inputs.
func (a *app) writeFile(name string, fill func(io.Writer) error) error {
	if err := a.spareInputs(name); err != nil {
		return err
	}
	return atomicfile.Write(name, fill)
}

func (a *app) writeRun(ctx context.Context, run *scenario.Run, name string) error {
	if extension := filepath.Ext(name); extension != "" && !scenario.IsScenario(name) {
		a.remark("note: %s will open as a scenario only under a name that ends in %s", name, scenario.Extension)
	}
	return a.writeFile(name, func(out io.Writer) error { return run.Write(ctx, out, name) })
}
