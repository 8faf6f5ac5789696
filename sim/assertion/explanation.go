package assertion

import (
	"fmt"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/eval"
	"laris/sim/internal/wording"
)

// An Explanation is a piece of an assertion with its value, and the pieces
// that account for that value.
type Explanation struct {
	Text     string
	Pos      sim.Pos
	Value    string
	Verdict  Verdict // zero if the value is no truth value
	Note     string  // such as the slice that was read, or the witness of a quantifier
	Children []Explanation
}

// A Record is the run that a monitor has followed. It returns nil for states
// that it does not have.
type Record interface {
	// Point returns a state, counted from 0, and the events that led to it.
	Point(step int) (sim.State, []sim.Event)

	// EndOf returns the last state of a slice that has ended.
	EndOf(slice int) sim.State
}

// lastPoint is the record of one state.
type lastPoint struct {
	step   int
	state  sim.State
	events []sim.Event
}

func (p lastPoint) EndOf(int) sim.State { return nil }

func (p lastPoint) Point(step int) (sim.State, []sim.Event) {
	if step != p.step {
		return nil, nil
	}
	return p.state, p.events
}

// Explain accounts for the value in the last state, which is given again. What
// it reads in other slices has its value, but does not unfold.
func (m Monitor) Explain(s sim.State, events []sim.Event) Explanation {
	return m.ExplainIn(lastPoint{m.memory.Steps - 1, s, events})
}

// ExplainIn accounts for the value in the last state of a run, in every slice.
func (m Monitor) ExplainIn(run Record) Explanation { return m.explain(nil, run) }

// ExplainFailure is as [Monitor.ExplainIn], but if the last step showed an
// earlier point to fail, it accounts for that one.
func (m Monitor) ExplainFailure(run Record) Explanation { return m.explain(m.lateFailure(), run) }

func (m Monitor) explain(point *eval.Point, run Record) Explanation {
	x := explanationOf(m.expression.program.Explain(&m.memory, point, run))
	if x.Text == "" {
		x.Text, x.Pos = m.expression.String(), m.expression.Pos()
	}
	return x
}

func explanationOf(a eval.Account) Explanation {
	x := Explanation{Text: a.Text, Pos: a.Pos, Value: a.Value.String(), Verdict: verdictOf(a.Value), Note: a.Note}
	for _, part := range a.Parts {
		x.Children = append(x.Children, explanationOf(part))
	}
	return x
}

// Line returns the piece with its value and its note. Long texts are cut.
func (x Explanation) Line() string {
	line := fmt.Sprintf("%s is %s", shortened(x.Text), shortened(x.Value))
	if x.Note != "" {
		line += " (" + shortened(x.Note) + ")"
	}
	return line
}

func shortened(text string) string {
	const most = 160
	return wording.Abridged(text, most)
}

// Lines returns a line for each piece, indented under the one that it explains.
func (x Explanation) Lines() []string {
	lines := []string{x.Line()}
	for _, child := range x.Children {
		for _, line := range child.Lines() {
			lines = append(lines, "  "+line)
		}
	}
	return lines
}

// String returns the lines as one text.
func (x Explanation) String() string { return strings.Join(x.Lines(), "\n") }
