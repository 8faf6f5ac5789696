package monitors

import (
	"slices"
	"strings"

	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/state"
)

func (b *board) selected() *scenario.Standing {
	current, _ := b.Current()
	return current.standing
}

func (b *board) Keys() []pane.Command {
	listed := func(pane.Host) bool { return b.selected() != nil }
	failed := func(pane.Host) bool { return b.selected() != nil && b.selected().Failure != nil }
	return []pane.Command{
		{
			Keys: []string{"enter"}, Name: "first failure", Help: "go to the step at which this property first failed",
			Applies: failed, Run: func(h pane.Host) { b.goToFailure(h, b.selected()) },
		},
		{Keys: []string{"space"}, Name: "unfold", Help: "unfold or fold this row", Anytime: true, Applies: listed, Run: func(pane.Host) { b.Toggle() }},
		{
			Keys: []string{"a"}, Name: "add", Help: "add a monitor, from the next step on",
			Run: func(h pane.Host) { ask(h, "Monitor from the next step on", h.Session().Now.Point) },
		},
		{
			Keys: []string{"+"}, Name: "add from start", Help: "add a monitor, and judge the whole run so far",
			Run: func(h pane.Host) { ask(h, "Monitor from the start of the run", history.Root) },
		},
		{Keys: []string{"d", "delete"}, Name: "delete", Help: "take this property out of the run", Applies: listed, Run: b.remove},
	}
}

func (b *board) Commands() []pane.Command {
	first := func(h pane.Host) *scenario.Standing {
		if s, ready := b.read(h); ready && firstFailed(s.standings) != nil {
			return firstFailed(s.standings)
		}
		return firstFailed(b.atTip(h))
	}
	return []pane.Command{{
		Keys: []string{"J"}, Name: "violation", Help: "go to the first step at which a property failed, and show why", Group: drive.CauseGroup,
		Applies: func(h pane.Host) bool { return first(h) != nil },
		Run:     func(h pane.Host) { b.goToFailure(h, first(h)) },
	}}
}

// goToFailure goes to where a failure became known: at a point that was
// pending then, there would be nothing to see.
func (b *board) goToFailure(h pane.Host, s *scenario.Standing) {
	h.Show(title)
	b.Reveal(keyOf(s), "failure")
	b.visiting = s
	h.Goto(s.Failure.Seen)
}

// raise puts the failure that was gone to at the top, so that its reasons are in view.
func (b *board) raise(at history.Point) {
	if b.visiting == nil || b.visiting.Failure.Seen != at {
		return
	}
	key := keyOf(b.visiting)
	if i := slices.IndexFunc(b.Rows, func(row pane.Row[item]) bool { return row.Key == key }); i >= 0 {
		b.Centre(i, 0)
		b.Cursor++
	}
	b.visiting = nil
}

func (b *board) remove(h pane.Host) {
	clause := b.selected().Clause
	h.Session().RemoveClause(clause)
	h.Start(pane.Job{Name: "removing it"})
	pane.Sayf(h, "removed: %s", clause)
}

// clauseOf reads a line with no keyword as an "always".
func clauseOf(line string) scenario.Clause {
	line = strings.TrimSpace(line)
	keyword, rest, _ := strings.Cut(line, " ")
	if clause := (scenario.Clause{Keyword: keyword, Text: strings.TrimSpace(rest)}); clause.IsProperty() {
		return clause
	}
	return scenario.Clause{Keyword: "always", Text: line}
}

func ask(h pane.Host, heading string, from history.Point) {
	state.WithNames(h, func(names state.Names) {
		h.Ask(pane.Prompt{
			Title: heading, Hint: "[NAME] PREDICATE, or a line that starts with expect, invariant, assume or guarantee",
			Complete: names.Complete,
			Check: func(line string) error {
				_, err := h.Session().Run.Compile(clauseOf(line))
				return err
			},
			Done: func(line string) {
				clause := clauseOf(line)
				h.Session().AddClause(clause.Keyword, clause.Text, from)
				h.Start(pane.Job{Name: "adding it"})
			},
		})
	})
}
