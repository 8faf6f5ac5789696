package session

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"laris/sim/scenario"
	"laris/ui/internal/atomicfile"
)

// A recording is a file that follows the run.
type recording struct {
	name     string
	file     *os.File
	recorder *scenario.Recorder
}

// A RecordingError says that the recording has stopped. The run goes on.
type RecordingError struct{ Err error }

func (e *RecordingError) Error() string {
	return fmt.Sprintf("the recording has stopped: %v", e.Err)
}

func (e *RecordingError) Unwrap() error { return e.Err }

// Recording returns the name of the file that follows the run, or "".
func (s *Session) Recording() string {
	if r := s.recording.Load(); r != nil {
		return r.name
	}
	return ""
}

// redirect lets a recorder start in memory and go on in a file.
type redirect struct{ io.Writer }

// Record replaces a file with the run so far, and from then on appends each
// step to it. An earlier recording ends.
func (s *Session) Record(ctx context.Context, name string) error {
	var start bytes.Buffer
	out := &redirect{&start}
	recorder, err := s.Run.Record(ctx, out, name)
	if err != nil {
		return err
	}
	if old := s.recording.Swap(nil); old != nil {
		old.file.Close()
	}
	err = atomicfile.Write(name, func(file io.Writer) error {
		_, err := start.WriteTo(file)
		return err
	})
	if err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return cannotWrite(name, err)
	}
	out.Writer = file
	s.recording.Store(&recording{name, file, recorder})
	return nil
}

// Sync appends what is new to the recording, if there is one. Its error is a
// [*RecordingError].
func (s *Session) Sync() error {
	r := s.recording.Load()
	if r == nil {
		return nil
	}
	if err := r.recorder.Sync(context.Background()); err != nil {
		s.recording.Store(nil)
		r.file.Close()
		return &RecordingError{cannotWrite(r.name, err)}
	}
	return nil
}

// EndRecording ends the file at the cursor and closes it. A run whose marks or
// clauses were edited is written anew, as appending cannot take one back.
func (s *Session) EndRecording() error {
	r := s.recording.Swap(nil)
	if r == nil {
		return nil
	}
	err := errors.Join(r.recorder.Finish(context.Background()), r.file.Close())
	if err == nil && (s.ClauseEdits > 0 || s.marksRemoved) {
		err = s.write(context.Background(), r.name)
	}
	if err != nil {
		return &RecordingError{cannotWrite(r.name, err)}
	}
	s.saved = s.contents()
	return nil
}

// RemoveMark forgets the name of a point.
func (s *Session) RemoveMark(name string) {
	s.History().RemoveMark(name)
	s.marksRemoved = true
}
