package monitors

import (
	"fmt"
	"iter"
	"slices"
	"strconv"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
)

// An item is a property, or a line under one, or a fault in a clause.
type item struct {
	standing *scenario.Standing // nil for a fault
	line     canvas.Line        // nil for the row of the property itself
	piece    *assertion.Explanation
	pos      sim.Pos
}

type branch = pane.Branch[item]

func (s summary) branches(tree *history.Tree, atTip []*scenario.Standing) iter.Seq[branch] {
	var list []branch
	if s.follower != nil {
		for _, d := range s.follower.Findings() {
			if d.Severity == sim.Error {
				list = append(list, branch{Key: d.Error(), Item: item{line: canvas.Styled("✗ "+phrase.Problem(d), canvas.Alarm), pos: d.Pos}})
			}
		}
	}
	first := firstFailed(s.standings)
	for _, standing := range s.standings {
		list = append(list, branch{
			Key: keyOf(standing), Item: item{standing: standing, pos: standing.Clause.Pos},
			Children: accounts(standing, tree), Open: standing == first,
		})
	}
	for _, later := range atTip {
		if line := foretold(later, tree, s.now.Depth); line != nil {
			list = append(list, branch{Key: "later " + keyOf(later), Item: item{standing: later, line: line, pos: later.Clause.Pos}})
		}
	}
	return slices.Values(list)
}

// foretold tells of a property that starts or fails after the step at a depth.
func foretold(s *scenario.Standing, tree *history.Tree, depth int) canvas.Line {
	line := canvas.Styled("· "+s.Name, canvas.Faint)
	if s.Failure != nil && tree.Step(s.Failure.Seen).Depth > depth {
		return line.Add("  will fail at step "+pane.Number(tree.Step(s.Failure.At).Depth), canvas.Alarm)
	}
	if from := tree.Step(s.Clause.At).Depth; from > depth && !s.IsExpectation() {
		return line.Add("  starts after step "+pane.Number(from), canvas.Faint)
	}
	return nil
}

func keyOf(s *scenario.Standing) string { return fmt.Sprint(s.Clause.At, s.Clause) }

// accounts explains the first failure, if there is one, and the present value.
func accounts(s *scenario.Standing, tree *history.Tree) iter.Seq[branch] {
	return func(yield func(branch) bool) {
		f := s.Failure
		if f != nil {
			step := tree.Step(f.At)
			heading := "first at step " + pane.Number(step.Depth)
			if time := phrase.Time(tree.Model(), f.Slice); time != "" {
				heading += ", " + time
			}
			if !yield(account("failure", heading, s, f.Explain(tree), true)) {
				return
			}
		}
		if f == nil || f.At != s.At && !s.IsExpectation() {
			heading := "now"
			if s.IsExpectation() {
				heading = "expected"
			}
			yield(account("now", heading, s, s.Explain(tree), f == nil))
		}
	}
}

func account(key, heading string, s *scenario.Standing, x assertion.Explanation, open bool) branch {
	b := piece(key, s, &x, open)
	b.Item.line = append(canvas.Styled(heading+": ", canvas.Accent), b.Item.line...)
	return b
}

// piece unfolds a failure whole, and what holds by one level.
func piece(key string, s *scenario.Standing, x *assertion.Explanation, open bool) branch {
	b := branch{Key: key, Item: item{s, pieceLine(x), x, x.Pos}, Open: open}
	if len(x.Children) > 0 {
		b.Children = func(yield func(branch) bool) {
			for i := range x.Children {
				if !yield(piece(strconv.Itoa(i), s, &x.Children[i], s.Verdict() != assertion.True || len(x.Children) == 1)) {
					return
				}
			}
		}
	}
	return b
}

// pieceLine has the value first, where a long text cannot push it out of view.
func pieceLine(x *assertion.Explanation) canvas.Line {
	style := canvas.Literal
	if x.Verdict != 0 {
		style = looks[x.Verdict].style
	}
	line := canvas.Styled(canvas.Clip(x.Value, 40), style).Add("  ", canvas.Plain)
	if x.Note == "" {
		return line.Add(x.Text, canvas.Plain)
	}
	return line.Add(canvas.Clip(x.Text, 48), canvas.Plain).Add("  "+x.Note, canvas.Warning)
}
