package scenario

import (
	"context"
	"io"
	"slices"

	"laris/sim/history"
)

// A Recorder appends a run to a file as it goes, so that what was written
// replays whenever the process ends. It cannot take back a clause or a mark;
// [Run.Write] gives the tidy form.
type Recorder struct {
	writer  *writer
	points  int
	marks   []history.Mark
	clauses map[Clause]bool
}

// Record writes the run so far to out, which stands for the file name, and
// returns a recorder for the rest. No step may be added while it does so.
func (r *Run) Record(ctx context.Context, out io.Writer, name string) (*Recorder, error) {
	recorder := &Recorder{
		writer:  newWriter(r, out, name),
		points:  r.History.Len(),
		marks:   r.History.Marks(),
		clauses: map[Clause]bool{},
	}
	for _, c := range r.Clauses {
		recorder.clauses[c] = true
	}
	if err := recorder.writer.writeRun(ctx); err != nil {
		return nil, err
	}
	return recorder, nil
}

// Sync appends the steps, marks and clauses that are new. After an error of
// the output, every later call fails too.
func (rec *Recorder) Sync(ctx context.Context) error {
	w := rec.writer
	for ; rec.points < w.tree.Len(); rec.points++ {
		if err := w.writeStep(ctx, history.Point(rec.points)); err != nil {
			return err
		}
	}
	end := w.at
	marks := w.tree.Marks()
	for _, m := range marks {
		if !slices.Contains(rec.marks, m) && int(m.Point) < rec.points {
			w.moveTo(m.Point)
			w.line("mark", m.Name)
			rec.marks = append(slices.DeleteFunc(rec.marks, func(old history.Mark) bool { return old.Name == m.Name }), m)
		}
	}
	for _, c := range w.run.Clauses {
		if !rec.clauses[c] && int(c.At) < rec.points {
			w.moveTo(c.At)
			w.writeClause(c)
			rec.clauses[c] = true
		}
	}
	w.moveTo(end)
	return w.out.Flush()
}

// Finish is Sync, and also ends the file at the cursor.
func (rec *Recorder) Finish(ctx context.Context) error {
	if err := rec.Sync(ctx); err != nil {
		return err
	}
	rec.writer.moveTo(rec.writer.tree.Here())
	return rec.writer.out.Flush()
}
