package ui

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"laris/sim/sysml"
	"laris/ui/internal/atomicfile"
)

// exportB writes the B project of a SysML model into a folder.
func exportB(ctx context.Context, job exportJob) error {
	if job.output == "" || job.output == "-" {
		return usagef("a B project is several files: name their folder with -o DIR")
	}
	request, err := job.request(sysml.Language)
	if err != nil {
		return err
	}
	files, findings := sysml.TranslateToB(request, sysml.BOptions{Starters: job.leaves})
	if files == nil {
		return findings
	}
	job.report(findings)
	// Nothing is written unless all can be.
	if _, err := os.Stat(job.output); err == nil {
		for file := range files {
			if err := sparesHandWork(filepath.Join(job.output, file.Name), file); err != nil {
				return err
			}
		}
	}
	if err := os.MkdirAll(job.output, 0o777); err != nil {
		return err
	}
	written, kept := 0, 0
	for file := range files {
		name := filepath.Join(job.output, file.Name)
		if _, err := os.Lstat(name); file.Starter && !errors.Is(err, fs.ErrNotExist) {
			kept++
			continue
		}
		if err := errors.Join(ctx.Err(), writeIfChanged(name, file.Text)); err != nil {
			return err
		}
		written++
	}
	job.say("wrote %s to %s", counted(written, "file"), job.output)
	if kept > 0 {
		job.say("kept %s that already existed", counted(kept, "leaf implementation"))
	}
	return nil
}

// sparesHandWork refuses to replace the implementation of what was once a leaf.
func sparesHandWork(name string, file sysml.BFile) error {
	if file.Starter || file.Name == "Main_i.imp" || !strings.HasSuffix(file.Name, ".imp") {
		return nil
	}
	if old, err := os.ReadFile(name); err == nil && sysml.IsHandWrittenB(old) {
		return &fs.PathError{Op: "will not replace", Path: name, Err: errors.New("it looks hand-written, but its instance now has parts; move it away first")}
	}
	return nil
}

// writeIfChanged leaves the time of an unchanged file alone, so that B tools
// need not prove it again.
func writeIfChanged(name string, text []byte) error {
	if old, err := os.ReadFile(name); err == nil && bytes.Equal(old, text) {
		return nil
	}
	return atomicfile.WriteUnsynced(name, func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}
