package state

import (
	"cmp"
	"iter"
	"slices"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// ValuesView shows what the selected part holds.
var ValuesView = pane.View{Title: "State", New: func() pane.Pane { return &Values{} }}

// Values is the pane of [ValuesView].
type Values struct {
	browser
	followed *session.Moment
}

// Draw lists the selected part, or what the search finds in all parts.
func (v *Values) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	s := h.Session()
	part, _ := s.Part(s.Selected)
	if v.list(h, part.Path, s.Now.Tree.Parts, contents(part, s.Communicates())) && v.followed != s.Now {
		if v.followed = s.Now; !focused {
			v.followChange(s.Now)
		}
	}
	if part.Alarm && part.Detail != "" && v.narrowing == (narrowing{}) {
		cause := c.Sub(1, 0, c.Width()-1, c.Height()/2)
		c = c.Below(min(cause.Paragraph(0, "! "+part.Status+": "+part.Detail, canvas.Alarm), cause.Height()))
	}
	v.draw(h, c, focused)
}

// followChange brings the first change into view.
func (v *Values) followChange(now *session.Moment) {
	changed := func(row pane.Row[item]) bool { return row.Item.Node.Path != "" && now.Changed(row.Item.Node.Path) }
	if at := slices.IndexFunc(v.Rows, changed); at >= 0 {
		v.Cursor = at
	}
}

// contents lists a part with what changes most often first.
func contents(part sim.Node, withoutBuffer bool) iter.Seq[branch] {
	rank := func(b branch) int {
		switch b.Item.Node.Kind {
		case sim.LocalNode:
			return -1
		case sim.ParameterNode:
			return 1
		default:
			return 0
		}
	}
	return func(yield func(branch) bool) {
		branches := slices.Collect(branchesOf(part, part.Path))
		if part.Kind != 0 && !holds(part) {
			branches = []branch{branchOf(part, "")}
		}
		slices.SortStableFunc(branches, func(a, b branch) int { return cmp.Compare(rank(a), rank(b)) })
		for _, b := range branches {
			b.Open = b.Open || b.Item.Node.Kind == sim.GroupNode
			if (!withoutBuffer || b.Item.Node.Kind != sim.QueueNode) && !yield(b) {
				return
			}
		}
	}
}

// Caption names the part, or says how the list is narrowed.
func (v *Values) Caption(h pane.Host) string {
	part, _ := h.Session().Part(h.Session().Selected)
	return cmp.Or(v.narrowing.caption(), pane.Caption(cmp.Or(part.Path, part.Name), part.Class))
}

// Keys returns the keys that search and narrow.
func (v *Values) Keys() []pane.Command {
	changed := pane.Command{
		Keys: []string{"*"}, Name: "changed", Help: "list only what the last action changed, all over the model", Anytime: true,
		Run: func(pane.Host) { v.narrowing.changed = !v.narrowing.changed },
	}
	return slices.Insert(v.keys(func(now *session.Moment) sim.Nodes { return now.Tree.Parts }), 3, changed)
}

// Reveal selects the part that holds a path, and puts the cursor on it.
func (v *Values) Reveal(h pane.Host, path string) {
	s := h.Session()
	trail := s.Trail(path)
	if len(trail) == 0 {
		return
	}
	holder := 0
	for i, n := range trail {
		if n.Kind == sim.PartNode {
			holder = i
		}
	}
	var keys []string
	for _, n := range trail[holder+1:] {
		keys = append(keys, n.Name)
	}
	s.Selected, v.narrowing, v.followed = trail[holder].Path, narrowing{}, s.Now
	v.browser.Reveal(keys...)
}
