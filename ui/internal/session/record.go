package session

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/atomicfile"
)

// A recording is a file that follows the run.
type recording struct {
	name     string
	file     *os.File
	recorder *scenario.Recorder
	points   int           // of the history, when it was last written
	at       history.Point // where a replay of the file ends
	untidy   bool          // it has moves of the cursor that a saved run would not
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
	s.recording.Store(&recording{name: name, file: file, recorder: recorder, points: s.History().Len(), at: s.History().Here()})
	return nil
}

// Sync appends what is new to the recording, if there is one. Its error is a
// [*RecordingError].
func (s *Session) Sync() error {
	r := s.recording.Load()
	if r == nil {
		return nil
	}
	if err := r.follow(s.History()); err != nil {
		s.recording.Store(nil)
		r.file.Close()
		return &RecordingError{cannotWrite(r.name, err)}
	}
	return nil
}

// follow appends what is new, and then the way to the cursor if that is short.
func (r *recording) follow(tree *history.Tree) error {
	const longestWay = 1000
	if points := tree.Len(); points > r.points {
		r.points, r.at = points, history.Point(points-1)
	}
	here := tree.Here()
	if here == r.at || tree.Step(here).Depth-tree.Step(tree.Fork(r.at, here)).Depth > longestWay {
		return r.recorder.Sync(context.Background())
	}
	r.at, r.untidy = here, true
	return r.recorder.Finish(context.Background())
}

// EndRecording ends the file at the cursor and closes it. It is written anew
// where appending has left detours in it, or marks or clauses that are gone.
func (s *Session) EndRecording() error {
	r := s.recording.Swap(nil)
	if r == nil {
		return nil
	}
	err := errors.Join(r.recorder.Finish(context.Background()), r.file.Close())
	if err == nil && (r.untidy || s.ClauseEdits > 0 || s.marksRemoved) {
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
