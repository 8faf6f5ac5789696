package scenario

import (
	"context"
	"strings"

	"laris/sim"
	"laris/sim/history"
)

// A Stall is a part of a script that could not be replayed. It is kept, so that
// saving the run loses nothing and a reload can try it again.
type Stall struct {
	At  history.Point // where its first line was to be carried out
	Err *LineError

	lines []line
	grain string
	final bool // the script ended in it
}

// Lines returns the number of lines that were not replayed.
func (s Stall) Lines() int { return len(s.lines) }

// skipBranch ends a stall at the first line that goes back to a point which was
// reached, moves the cursor there, and returns the lines after it.
func (p *player) skipBranch(stall *Stall) []line {
	depth, counted := 0, true
	for i, l := range stall.lines {
		switch {
		case l.keyword == "grain":
			_ = p.setGrain(l.rest) // a bad one is reported when its branch is replayed
		case l.keyword == "settle":
			counted = false
		case l.isStep():
			_, times, _ := l.repetitions()
			depth += times
		case l.keyword == "back" && i > 0:
			steps, mark, _ := l.target()
			depth -= steps
			left := mark != "" && p.back(l) == nil || steps > 0 && counted && depth <= 0 && p.retreat(-depth) == nil
			if left {
				rest := stall.lines[i+1:]
				stall.lines = stall.lines[:i]
				stall.final = len(rest) == 0 && p.tree.Leads(p.tree.Here(), stall.At)
				return rest
			}
			counted = counted && mark == ""
		}
	}
	stall.final = true
	return nil
}

// Reload reads the model's files again, and returns a new run with all the
// steps of r, its stalls included, that the model still allows. If the model
// does not load, the new run is nil; otherwise the error is that of
// [Run.Replay] with KeepGoing. The old run is left as it is.
func (r *Run) Reload(ctx context.Context, options ReplayOptions) (*Run, error) {
	const name = "run" + Extension
	var text strings.Builder
	w := newWriter(r, &text, name)
	w.retryStalls = true
	if err := w.writeRun(ctx); err != nil {
		return nil, err
	}
	script, findings := Parse(sim.NewSource(name, text.String()), r.loader.Reader)
	if script == nil {
		return nil, findings
	}
	script.Source, script.Setup = r.script.Source, r.Setup
	fresh, err := r.loader.Load(script)
	if err != nil {
		return nil, err
	}
	options.KeepGoing = true
	err = fresh.Replay(ctx, options)
	fresh.History.RemoveMark(stallMark)
	return fresh, err
}
