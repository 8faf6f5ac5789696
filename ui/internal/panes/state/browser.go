package state

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"
	"sync"
	"time"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
	"laris/ui/internal/views/plot"
)

// A narrowing says which nodes are listed, from all over the model.
type narrowing struct {
	words   pane.Filter
	tag     string
	changed bool
}

func (n narrowing) caption() string {
	changed := ""
	if n.changed {
		changed = "changed"
	}
	return pane.Caption(changed, n.tag, n.words.Caption())
}

// among lists what passes, each under its path.
func (n narrowing) among(now *session.Moment, leaves []item) iter.Seq[branch] {
	matches := n.words.Matcher()
	return func(yield func(branch) bool) {
		for _, leaf := range leaves {
			for _, it := range tagged(nil, leaf, n.tag) {
				if n.changed && !now.Changed(it.Node.Path) || !matches(it.label) {
					continue
				}
				b := branchOf(it.Node, it.Part)
				if b.Key, b.Item.label = it.Part+" "+it.label, it.label; !yield(b) {
					return
				}
			}
		}
	}
}

// tagged appends an item if it has a tag or status, or none is asked for, and
// else the outermost of its fields that have the tag.
func tagged(found []item, it item, tag string) []item {
	if tag == "" || it.Node.Status == tag || slices.Contains(it.Node.Tags, tag) {
		return append(found, it)
	}
	for field := range fieldsOf(it.Node) {
		found = tagged(found, item{pane.Subject{Node: field, Part: it.Part}, field.Path}, tag)
	}
	return found
}

// fieldsOf yields the fields and items of a value that have tags, or parts that may have.
func fieldsOf(n sim.Node) iter.Seq[sim.Node] {
	return func(yield func(sim.Node) bool) {
		if n.Value.Compound() == nil {
			return
		}
		for child := range n.Children.All() {
			if child.Kind == sim.FieldNode && (child.Tags != nil || child.Children.Len > 0) && !yield(child) {
				return
			}
		}
	}
}

// countTags counts the rows that narrowing to each tag or status would list.
func countTags(counts map[string]int, n sim.Node, outer []string) {
	for _, tag := range append(slices.Clip(n.Tags), n.Status) {
		if tag != "" && !slices.Contains(outer, tag) {
			counts[tag]++
			outer = append(slices.Clip(outer), tag)
		}
	}
	for field := range fieldsOf(n) {
		countTags(counts, field, outer)
	}
}

// leavesOf returns everything in parts and groups, but for queues.
func leavesOf(ctx context.Context, nodes sim.Nodes) (leaves []item) {
	walk(ctx, nodes, "", func(n sim.Node, part string) bool {
		if !holds(n) && n.Kind != sim.QueueNode {
			leaves = append(leaves, item{pane.Subject{Node: n, Part: part}, cmp.Or(n.Path, n.Name)})
		}
		return true
	})
	return leaves
}

type listing struct {
	now       *session.Moment
	of        string
	narrowing narrowing
	edits     int
}

// A browser is an outline of nodes that can be searched and narrowed. Its rows
// are listed in the background, since a front end may evaluate rules for them.
type browser struct {
	pane.Outline[item]
	narrowing narrowing
	rows      pane.Lazy[listing, []pane.Row[item]]
	listed    listing // what the rows are of
	stale     bool    // the rows are not those of the present moment

	// The leaves are kept for a moment, so that typing a search does not build them again.
	leaves     func() []item
	leavesAt   *session.Moment
	dropLeaves context.CancelFunc
}

// patience is how long a key waits for the rows, before those of the moment before are drawn.
const patience = 10 * time.Millisecond

// list brings the rows up to date, and tells whether they are new. Unless it is
// narrowed, it lists roots, which are those of the thing named of.
func (b *browser) list(h pane.Host, of string, all sim.Nodes, roots iter.Seq[branch]) bool {
	key, folds := listing{h.Session().Now, of, b.narrowing, b.Edits}, b.Folds()
	if b.leavesAt != key.now {
		if b.dropLeaves != nil {
			b.dropLeaves()
		}
		ctx, cancel := context.WithCancel(context.Background())
		b.leavesAt, b.leaves, b.dropLeaves = key.now, sync.OnceValue(func() []item { return leavesOf(ctx, all) }), cancel
	}
	leaves := b.leaves
	b.rows.Patience = patience
	rows, ready := b.rows.Get(h, key, func(context.Context) []pane.Row[item] {
		if key.narrowing != (narrowing{}) {
			roots = key.narrowing.among(key.now, leaves())
		}
		return pane.Flatten(roots, folds)
	})
	if b.stale = !ready; b.stale || key == b.listed {
		return false
	}
	if key.of != b.listed.of || key.narrowing != b.listed.narrowing {
		b.Cursor = 0
	}
	b.SetRows(rows)
	b.listed = key
	return true
}

func (b *browser) draw(h pane.Host, c canvas.Canvas, focused bool) {
	if len(b.Rows) == 0 && !b.stale && b.narrowing != (narrowing{}) {
		pane.Empty(c, "nothing matches; esc shows everything")
	}
	column := 0
	for _, row := range b.Rows[max(b.Cursor-c.Height()*2, 0):min(b.Cursor+c.Height()*2, len(b.Rows))] {
		if hasValue(row.Item.Node) {
			column = max(column, row.Depth+canvas.Width(row.Item.label))
		}
	}
	column = min(column, c.Width()/2)
	b.DrawRows(c, focused, func(row pane.Row[item], c canvas.Canvas) {
		drawNode(c, h.Session().Now, row.Item, column-row.Depth)
	})
	if b.stale {
		c.Right(0, canvas.Styled(" updating… ", canvas.Warning))
	}
}

func (b *browser) Subject(pane.Host) pane.Subject {
	it, _ := b.Current()
	return it.Subject
}

func (b *browser) Widen() bool {
	narrowed := b.narrowing != narrowing{}
	b.narrowing = narrowing{}
	return narrowed
}

func (b *browser) Reloaded(pane.Host) {}

func (b *browser) keys(all func(*session.Moment) sim.Nodes) []pane.Command {
	return []pane.Command{
		{Keys: []string{"enter"}, Name: "open", Help: "unfold a group or a rule, plot a function, or read a value whole", Anytime: true, Run: b.open},
		{Keys: []string{"d"}, Name: "details", Help: "read all about this row, with the paragraphs that it cites", Anytime: true, Run: b.read},
		b.narrowing.words.Command("search", "search by name, all over the model"),
		{Keys: []string{"a"}, Name: "narrow", Help: "list only what has a tag or status, such as a mode or the shortcuts", Run: func(h pane.Host) {
			b.pickTag(h, all(h.Session().Now))
		}},
	}
}

func (b *browser) open(h pane.Host) {
	it, ok := b.Current()
	switch n := it.Node; {
	case !ok, holds(n), (n.Kind == sim.RuleNode || n.Kind == sim.TextNode) && n.Children.Len > 0:
		b.Toggle()
	case n.Plot != nil:
		plot.Open(h, n)
	default:
		b.read(h)
	}
}

func (b *browser) read(h pane.Host) {
	if it, ok := b.Current(); ok {
		h.Read(cmp.Or(it.Node.Path, "Details"), details(h.Session().Now, it.Node))
	}
}

func (b *browser) pickTag(h pane.Host, nodes sim.Nodes) {
	counts := map[string]int{}
	count := func(ctx context.Context, _ func(string)) error {
		walk(ctx, nodes, "", func(n sim.Node, _ string) bool {
			if !holds(n) {
				countTags(counts, n, nil)
			}
			return true
		})
		return ctx.Err()
	}
	h.Start(pane.Job{Name: "listing the tags", Work: count, Done: func(err error) {
		if err != nil {
			h.Fail(err)
			return
		}
		items := []pane.Item{
			{Label: "everything", Run: func() { b.Widen() }},
			{Label: "changed", Detail: "by the last action", Run: func() { b.narrowing = narrowing{changed: true} }},
		}
		for _, tag := range slices.Sorted(maps.Keys(counts)) {
			items = append(items, pane.Item{Label: tag, Detail: pane.Number(counts[tag]), Run: func() { b.narrowing.tag = tag }})
		}
		h.Pick(pane.Menu{Title: "Narrow to", Items: items})
	}})
}
