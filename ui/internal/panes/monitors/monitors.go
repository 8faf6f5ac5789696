// Package monitors has the pane that lists a run's properties with their history
// over slices, and unfolds each into the values that account for it.
package monitors

import (
	"context"
	"fmt"
	"strings"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

const title = "Monitors"

// View lists the monitors.
var View = pane.View{
	Title: title, Key: "M", Help: "the properties, with their history and why they fail",
	New: func() pane.Pane { return &board{} },
}

type board struct {
	pane.Outline[item]

	visiting *scenario.Standing // its failure is being gone to

	summary pane.Lazy[occasion, summary]
	ahead   pane.Lazy[outlook, []*scenario.Standing]
	rows    pane.Lazy[folding, []pane.Row[item]]
}

// An occasion is the properties of a run at one moment.
type occasion struct {
	follower *scenario.Follower
	now      *session.Moment
}

// An outlook is the properties of a run at the end of the present branch.
type outlook struct {
	follower *scenario.Follower
	tip      history.Point
}

type folding struct {
	occasion
	edits      int
	aheadKnown bool
}

// A summary is the standings that are worth listing.
type summary struct {
	occasion
	standings []*scenario.Standing
	met       int // the expectations that are left out
}

func (o occasion) summarise(ctx context.Context) summary {
	s := summary{occasion: o}
	if o.follower == nil {
		return s
	}
	standings, _ := o.follower.At(ctx, o.now.Point) // a cancelled result is dropped
	for _, standing := range standings {
		if standing.IsExpectation() && standing.Verdict() == assertion.True {
			s.met++
		} else {
			s.standings = append(s.standings, standing)
		}
	}
	return s
}

// read returns the summary, which is an older one until it is ready.
func (b *board) read(h pane.Host) (summary, bool) {
	o := occasion{h.Session().Stops().Properties, h.Session().Now}
	if o.follower == nil {
		return summary{occasion: o}, true
	}
	return b.summary.Get(h, o, o.summarise)
}

// atTip returns the standings at the end of the branch, or nil until they are known.
func (b *board) atTip(h pane.Host) []*scenario.Standing {
	o := outlook{h.Session().Stops().Properties, h.Session().Now.Tip}
	if o.follower == nil || o.tip == h.Session().Now.Point {
		return nil
	}
	standings, ready := b.ahead.Get(h, o, func(ctx context.Context) []*scenario.Standing {
		standings, _ := o.follower.At(ctx, o.tip)
		return standings
	})
	if !ready {
		return nil
	}
	return standings
}

func (s summary) count(wanted func(assertion.Verdict) bool) int {
	n := 0
	for _, standing := range s.standings {
		if wanted(standing.Verdict()) {
			n++
		}
	}
	return n
}

// firstFailed returns the standing whose failure is the earliest, or nil.
func firstFailed(standings []*scenario.Standing) *scenario.Standing {
	var first *scenario.Standing
	for _, standing := range standings {
		// On one branch, the later of two points was made later.
		if standing.Failure != nil && (first == nil || standing.Failure.At < first.Failure.At) {
			first = standing
		}
	}
	return first
}

func (b *board) Badge(h pane.Host) canvas.Span {
	s, _ := b.read(h)
	if failed := s.count(assertion.Verdict.Fails); failed > 0 {
		return canvas.Span{Text: "✗" + pane.Number(failed), Style: canvas.Alarm}
	}
	if s.follower != nil && s.follower.Findings().HasErrors() {
		return canvas.Span{Text: "!", Style: canvas.Alarm}
	}
	return canvas.Span{}
}

func (b *board) Caption(h pane.Host) string {
	s, ready := b.read(h)
	if !ready {
		return "judging…"
	}
	var parts []string
	for _, verdict := range []assertion.Verdict{assertion.False, assertion.Undefined, assertion.Pending, assertion.Unknown, assertion.True} {
		if n := s.count(func(v assertion.Verdict) bool { return v == verdict }); n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, verdict))
		}
	}
	if s.met > 0 {
		parts = append(parts, pane.Count(s.met, "expectation")+" met")
	}
	return strings.Join(parts, ", ")
}

func (b *board) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	s, ready := b.read(h)
	if ready {
		tree, folds, ahead := h.Session().History(), b.Folds(), b.atTip(h)
		rows, listed := b.rows.Get(h, folding{s.occasion, b.Edits, ahead != nil}, func(context.Context) []pane.Row[item] {
			return pane.Flatten(s.branches(tree, ahead), folds)
		})
		if b.SetRows(rows); listed {
			b.raise(s.now.Point)
		}
	}
	if len(b.Rows) == 0 {
		if ready {
			pane.Empty(c, "No property is in force here.\n"+
				"a adds a monitor from the next step on, and + adds one for the whole run so far.")
		}
		return
	}
	columns := layOut(c.Width(), b.Rows)
	columns.drawHeading(c.Row(0), h.Session().Now)
	b.DrawRows(c.Below(1), focused, columns.drawRow)
}

// Click allows for the heading.
func (b *board) Click(h pane.Host, x, y int) {
	if y > 0 {
		b.Outline.Click(h, x, y-1)
	}
}

// Subject is the piece of the assertion, so that it can be edited, and the
// variable that it names, so that one can ask why it is so.
func (b *board) Subject(h pane.Host) pane.Subject {
	current, _ := b.Current()
	subject := pane.Subject{Pos: current.pos}
	if x := current.piece; x != nil {
		if ref, ok := h.Session().Now.Model.Lookup(x.Text); ok && !ref.Constant {
			subject.Node, subject.Part = sim.Node{Kind: sim.VariableNode, Name: ref.Path, Path: ref.Path}, ref.Owner
		}
	}
	return subject
}
