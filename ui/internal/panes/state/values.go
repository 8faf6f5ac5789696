package state

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"unicode"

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
	return slices.Insert(v.keys(func(now *session.Moment) sim.Nodes { return now.Tree.Parts }), 2, changed)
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

// PanelView shows one of the panels that a model has of its own.
func PanelView(name string) pane.View {
	title := []rune(name + " ")
	title[0] = unicode.ToUpper(title[0])
	return pane.View{
		Title: strings.TrimSpace(string(title)),
		Help:  "the model's " + strings.ToLower(name),
		New:   func() pane.Pane { return &panel{name: name} },
	}
}

type panel struct {
	browser
	name string
}

func (p *panel) node(now *session.Moment) sim.Node {
	for n := range now.Tree.Panels.All() {
		if n.Name == p.name {
			return n
		}
	}
	return sim.Node{}
}

func (p *panel) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	node := p.node(h.Session().Now)
	if p.list(h, p.name, node.Children, branchesOf(node, "")); node.Children.Len == 0 {
		pane.Empty(c, cmp.Or(node.Detail, "there is nothing here in this state"))
		return
	}
	p.draw(h, c, focused)
}

func (p *panel) Caption(h pane.Host) string {
	node := p.node(h.Session().Now)
	return pane.Caption(p.narrowing.caption(), node.Status, node.Detail)
}

func (p *panel) Badge(h pane.Host) canvas.Span {
	if p.node(h.Session().Now).Alarm {
		return canvas.Span{Text: "!", Style: canvas.Alarm}
	}
	return canvas.Span{}
}

func (p *panel) Keys() []pane.Command {
	return p.keys(func(now *session.Moment) sim.Nodes { return p.node(now).Children })
}
