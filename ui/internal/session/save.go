package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/atomicfile"
)

// contents is enough of a run to tell whether it has changed.
type contents struct {
	points, clauseEdits int
	marks               []history.Mark
}

func (s *Session) contents() contents {
	return contents{s.History().Len(), s.ClauseEdits, s.History().Marks()}
}

// Unsaved tells whether the run has steps, marks or clauses that are in no file.
func (s *Session) Unsaved() bool {
	now := s.contents()
	same := now.points == s.saved.points && now.clauseEdits == s.saved.clauseEdits && slices.Equal(now.marks, s.saved.marks)
	return !same && s.Recording() == ""
}

// Save writes the whole run to a file, which is either replaced whole or left
// as it was. Once the job is over, Saved must be told.
func (s *Session) Save(ctx context.Context, name string) error {
	if SameFile(name, s.Recording()) {
		return s.Record(ctx, name)
	}
	return s.write(ctx, name)
}

func (s *Session) write(ctx context.Context, name string) error {
	return atomicfile.Write(name, func(out io.Writer) error { return s.Run.Write(ctx, out, name) })
}

// Saved notes that the run, as it is, is in the named file.
func (s *Session) Saved(name string) { s.File, s.saved = name, s.contents() }

// SameFile tells whether two names lead to one file that exists.
func SameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// FreeName returns stem with the extension of a scenario, and with a number if
// a file of that name exists.
func FreeName(stem string) string {
	name := stem + scenario.Extension
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprintf("%s-%d%s", stem, n, scenario.Extension)
	}
}

// Rescue saves the run under a new name, in the first of the working, home and
// temporary folders that takes it, and returns that name.
func (s *Session) Rescue() (string, error) {
	folders := []string{"."}
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, home)
	}
	var failures []error
	for _, folder := range append(folders, os.TempDir()) {
		name := FreeName(filepath.Join(folder, s.Stem()+"-rescued"))
		err := s.write(context.Background(), name)
		if err == nil {
			return name, nil
		}
		failures = append(failures, err)
	}
	return "", errors.Join(failures...)
}

// cannotWrite words an error of the disk as atomicfile does.
func cannotWrite(name string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: "cannot write", Path: name, Err: e.Err}
	}
	return err
}
