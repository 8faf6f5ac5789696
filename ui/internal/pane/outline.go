package pane

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"laris/ui/internal/canvas"
)

// A Branch is an item of an [Outline].
type Branch[T any] struct {
	Item T

	// Key tells the branch from its siblings, and stays the same from step to
	// step. Folds and the cursor are remembered by it.
	Key string

	Children iter.Seq[Branch[T]] // nil for a leaf
	Open     bool                // until the user folds or unfolds it
}

// A Row is a branch in its place.
type Row[T any] struct {
	Branch[T]
	Depth int
	More  bool // stands for the siblings that were left out; it has no item

	id string
}

// Folds holds what the user has done to an outline.
type Folds struct {
	open  map[string]bool
	pages map[string]int // how often more children were asked for
}

// pageOfRows is the number of children that are listed before more must be asked for.
const pageOfRows = 20_000

// Flatten lists the rows that are not folded away. It may run in the background.
func Flatten[T any](roots iter.Seq[Branch[T]], folds Folds) []Row[T] {
	return appendRows(nil, roots, folds, "", 0)
}

func appendRows[T any](rows []Row[T], branches iter.Seq[Branch[T]], folds Folds, parent string, depth int) []Row[T] {
	left := (folds.pages[parent] + 1) * pageOfRows
	for branch := range branches {
		if left--; left < 0 {
			return append(rows, Row[T]{Depth: depth, More: true, id: parent})
		}
		row := Row[T]{Branch: branch, Depth: depth, id: parent + "\x00" + branch.Key}
		if open, set := folds.open[row.id]; set {
			row.Open = open
		}
		row.Open = row.Open && row.Children != nil
		rows = append(rows, row)
		if row.Open {
			rows = appendRows(rows, row.Children, folds, row.id, depth+1)
		}
	}
	return rows
}

// An Outline is a list whose rows fold: right unfolds, and left folds or goes
// to the parent. A pane that embeds it is a [Mover] and a [Clicker]. The zero
// Outline is ready for use.
type Outline[T any] struct {
	List
	Rows []Row[T]

	// Edits counts the changes of the folds.
	Edits int

	folds  Folds
	wanted string // the row for the cursor, once it is listed
}

// Set lists the rows anew, and keeps the cursor on its branch. Call it before each Draw.
func (o *Outline[T]) Set(roots iter.Seq[Branch[T]]) { o.SetRows(Flatten(roots, o.folds)) }

// Folds returns the folds as they are now. They never change.
func (o *Outline[T]) Folds() Folds { return o.folds }

// SetRows is Set for rows that are already flattened.
func (o *Outline[T]) SetRows(rows []Row[T]) {
	if len(rows) > 0 && len(o.Rows) == len(rows) && &o.Rows[0] == &rows[0] {
		return
	}
	id := o.wanted
	if id == "" && o.Cursor < len(o.Rows) {
		id = o.Rows[o.Cursor].id
	}
	if at := slices.IndexFunc(rows, func(r Row[T]) bool { return r.id == id && !r.More }); at >= 0 {
		o.Cursor = at
	}
	o.Rows, o.wanted, o.length = rows, "", len(rows)
	o.Cursor = max(min(o.Cursor, len(rows)-1), 0)
}

// Reveal unfolds the branches with the given keys, from a root on, and puts the
// cursor on the last when the rows are next set.
func (o *Outline[T]) Reveal(keys ...string) {
	id := ""
	for i, key := range keys {
		if id += "\x00" + key; i < len(keys)-1 {
			o.setOpen(id, true)
		}
	}
	o.wanted = id
	o.Edits++
}

// Current returns the item under the cursor.
func (o *Outline[T]) Current() (item T, ok bool) {
	if o.Cursor >= len(o.Rows) || o.Rows[o.Cursor].More {
		return item, false
	}
	return o.Rows[o.Cursor].Item, true
}

// Draw draws the visible rows, indented and with their fold marks.
func (o *Outline[T]) Draw(c canvas.Canvas, focused bool, line func(item T) canvas.Line) {
	o.DrawRows(c, focused, func(row Row[T], c canvas.Canvas) { c.Line(0, 0, line(row.Item)) })
}

// DrawRows is Draw for rows that draw themselves.
func (o *Outline[T]) DrawRows(c canvas.Canvas, focused bool, draw func(row Row[T], c canvas.Canvas)) {
	folding := slices.ContainsFunc(o.Rows, func(r Row[T]) bool { return r.Children != nil })
	o.List.DrawRows(c, len(o.Rows), focused, func(i int, c canvas.Canvas) {
		row := o.Rows[i]
		x := min(row.Depth, c.Width()/3)
		switch {
		case row.More:
			c.Text(x, 0, fmt.Sprintf("… → lists the next %s", Number(pageOfRows)), canvas.Faint)
			return
		case row.Open:
			c.Set(x, 0, '▾', canvas.Faint)
		case row.Children != nil:
			c.Set(x, 0, '▸', canvas.Faint)
		}
		if folding {
			x += 2
		}
		draw(row, c.Sub(x, 0, c.Width()-x, 1))
	})
}

// Move moves the cursor, folds or unfolds.
func (o *Outline[T]) Move(h Host, m Motion) {
	if o.Cursor >= len(o.Rows) {
		return
	}
	row := o.Rows[o.Cursor]
	switch {
	case m == Right && !row.Open, m == Left && row.Open:
		o.Toggle()
	case m == Right:
		o.List.Move(h, Down)
	case m == Left:
		for i := o.Cursor; i >= 0 && row.Depth > 0; i-- {
			if o.Rows[i].Depth < row.Depth {
				o.Cursor = i
				return
			}
		}
	default:
		o.List.Move(h, m)
	}
}

// Click puts the cursor on a row, and folds or unfolds it if its mark was hit.
func (o *Outline[T]) Click(h Host, x, y int) {
	o.List.Click(h, x, y)
	if o.Cursor == o.top+y && o.Cursor < len(o.Rows) && x == o.Rows[o.Cursor].Depth+1 {
		o.Toggle()
	}
}

// Toggle folds or unfolds the row under the cursor.
func (o *Outline[T]) Toggle() {
	if o.Cursor >= len(o.Rows) {
		return
	}
	switch row := o.Rows[o.Cursor]; {
	case row.More:
		o.folds.pages = with(o.folds.pages, row.id, o.folds.pages[row.id]+1)
	case row.Children != nil:
		o.setOpen(row.id, !row.Open)
	}
	o.Edits++
}

func (o *Outline[T]) setOpen(id string, open bool) { o.folds.open = with(o.folds.open, id, open) }

// with copies the map, which a computation in the background may be reading.
func with[V any](m map[string]V, key string, value V) map[string]V {
	fresh := make(map[string]V, len(m)+1)
	maps.Copy(fresh, m)
	fresh[key] = value
	return fresh
}
