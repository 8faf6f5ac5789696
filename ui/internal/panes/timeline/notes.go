package timeline

import (
	"context"
	"slices"

	"laris/sim/assertion"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/stops"
)

// notes holds what the scenario says at each point: bookmarks, comments,
// expectations with their verdicts, and where a property fails.
type notes struct {
	at rowsByPoint

	marks    []history.Mark
	set      *stops.Set
	verdicts *verdicts
	judging  pane.Lazy[trial, *verdicts]
}

type trial struct {
	set *stops.Set // stands for the clauses
	tip history.Point
}

// verdicts are those of one branch.
type verdicts struct {
	expectations map[scenario.Clause]assertion.Verdict
	failures     []*scenario.Standing // of the other properties
}

func judge(ctx context.Context, run *scenario.Run, clauses []scenario.Clause, t trial) *verdicts {
	v := &verdicts{expectations: map[scenario.Clause]assertion.Verdict{}}
	for _, c := range clauses {
		if ctx.Err() == nil && c.ExpectsOutput() && run.History.Leads(c.At, t.tip) {
			if v.expectations[c] = assertion.True; run.JudgeOutput(c) != nil {
				v.expectations[c] = assertion.False
			}
		}
	}
	if t.set.Properties == nil {
		return v
	}
	standings, _ := t.set.Properties.At(ctx, t.tip) // once cancelled, nobody wants them
	for _, s := range standings {
		if s.IsExpectation() {
			v.expectations[s.Clause] = s.Verdict()
		} else if s.Failure != nil {
			v.failures = append(v.failures, s)
		}
	}
	return v
}

func (n *notes) refresh(h pane.Host) {
	s := h.Session()
	run, clauses, marks, t := s.Run, s.Run.Clauses, s.History().Marks(), trial{s.Stops(), s.Now.Tip}
	v, _ := n.judging.Get(h, t, func(ctx context.Context) *verdicts { return judge(ctx, run, clauses, t) })
	if n.set == t.set && n.verdicts == v && slices.Equal(n.marks, marks) {
		return
	}
	n.at, n.set, n.verdicts, n.marks = rowsByPoint{}, t.set, v, marks
	if v == nil {
		v = &verdicts{}
	}
	add := func(p history.Point, text string, style canvas.Style) {
		n.at[p] = append(n.at[p], canvas.Styled(text, style))
	}
	for _, failed := range v.failures {
		add(failed.Failure.At, "✗ fails: "+failed.Name, canvas.Alarm)
	}
	for _, m := range marks {
		add(m.Point, "◆ "+m.Name, canvas.Accent)
	}
	for _, c := range clauses {
		switch c.Keyword {
		case "#":
			add(c.At, c.String(), canvas.Faint)
		case "expect":
			mark := verdictMarks[v.expectations[c]]
			add(c.At, mark.Text+c.Text, mark.Style)
		case "loop":
			add(c.At, "↻ the steps from here to the end repeat for ever", canvas.Warning)
		}
	}
	for _, stall := range run.Stalls {
		add(stall.At, "✗ the replay stops: "+stall.Err.Finding.Message, canvas.Alarm)
	}
}

var verdictMarks = map[assertion.Verdict]canvas.Span{
	0:                   {Text: "? ", Style: canvas.Faint},
	assertion.True:      {Text: "✓ ", Style: canvas.Good},
	assertion.Unknown:   {Text: "? unknown: ", Style: canvas.Warning},
	assertion.Pending:   {Text: "? pending: ", Style: canvas.Warning},
	assertion.False:     {Text: "✗ ", Style: canvas.Alarm},
	assertion.Undefined: {Text: "✗ undefined: ", Style: canvas.Alarm},
}
