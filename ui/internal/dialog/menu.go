package dialog

import (
	"cmp"
	"image"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/sahilm/fuzzy"

	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
)

type menu struct {
	pane.Menu
	keyed    bool // the items have keys, so typing does not search
	previews bool
	query    field
	shown    []int // indices of items
	list     pane.List
	rows     image.Rectangle // where the list was drawn

	labelWidth, detailWidth int
}

// Menu returns a dialog that asks for one of several items.
func Menu(m pane.Menu) Dialog {
	d := &menu{Menu: m, query: newField("")}
	const measured = 500
	for _, item := range m.Items[:min(len(m.Items), measured)] {
		d.keyed, d.previews = d.keyed || item.Key != "", d.previews || item.Preview != nil
		d.labelWidth = max(d.labelWidth, canvas.Width(item.Label))
		d.detailWidth = max(d.detailWidth, canvas.Width(item.Detail))
	}
	d.search()
	return d
}

func (m *menu) Len() int            { return len(m.Items) }
func (m *menu) String(i int) string { return m.Items[i].Label }

// search lists the labels that have the query's words, the shortest first, then
// the items whose details help to supply them, and then what matches loosely.
func (m *menu) search() {
	query := strings.TrimSpace(m.query.Value())
	matches := pane.Filter(query).Matcher()
	listed := make([]bool, len(m.Items))
	m.shown, m.list.Cursor = nil, 0
	add := func(i int, wanted bool) {
		if wanted && !listed[i] {
			m.shown, listed[i] = append(m.shown, i), true
		}
	}
	for i, item := range m.Items {
		add(i, matches(item.Label))
	}
	if query == "" {
		return
	}
	slices.SortStableFunc(m.shown, func(a, b int) int { return cmp.Compare(len(m.String(a)), len(m.String(b))) })
	const plenty = 100
	if len(m.shown) > plenty {
		return
	}
	for i, item := range m.Items {
		add(i, matches(item.Label+" "+item.Detail))
	}
	for _, match := range fuzzy.FindFrom(strings.ReplaceAll(query, " ", ""), m) {
		add(match.Index, true)
	}
}

const (
	menuWidth   = 110
	menuRows    = 20
	previewRows = 8
)

func (m *menu) Draw(c canvas.Canvas) {
	width := max(m.labelWidth+m.detailWidth+10, canvas.Width(m.Title)+8, min(canvas.Width(m.Text)+4, 72), 44)
	if m.previews {
		width = max(width, 76)
	}
	width = min(width, menuWidth, c.Width())
	var text []string
	if m.Text != "" {
		text = append(canvas.Wrap(m.Text, width-4), "")
	}
	top, bottom := len(text), 0
	if !m.keyed {
		top++
	}
	if m.previews {
		bottom = min(previewRows+1, c.Height()/2)
	}
	area := centred(c, width, top+max(min(len(m.Items), menuRows), 1)+bottom+2)
	inside := box(c, area, m.Title)
	for y, line := range text {
		inside.Text(1, y, line, canvas.Plain)
	}
	if !m.keyed {
		m.query.draw(inside.Sub(1, top-1, width-4, 1), "type to search")
	}
	height := inside.Height() - top - bottom
	m.rows = image.Rect(1, top+1, width-1, top+1+height).Add(area.Min)
	m.list.DrawRows(inside.Sub(0, top, inside.Width(), height), len(m.shown), true, m.drawItem)
	if len(m.shown) == 0 {
		pane.Empty(inside.Below(top), "nothing matches")
	} else if preview := m.Items[m.shown[m.list.Cursor]].Preview; preview != nil {
		inside.Fill(0, top+height, width, 1, '─', canvas.Faint)
		preview(inside.Below(top + height + 1))
	}
}

func (m *menu) drawItem(i int, c canvas.Canvas) {
	item := m.Items[m.shown[i]]
	var line canvas.Line
	if m.keyed {
		line = line.Add(canvas.Pad(item.Key, 3), canvas.Accent)
	}
	line = line.Add(canvas.Pad(item.Label, min(m.labelWidth, c.Width()*2/5)), canvas.Plain)
	if item.Detail != "" {
		line = line.Add("  "+item.Detail, canvas.Faint)
	}
	c.Line(0, 0, line)
}

func (m *menu) Key(msg tea.KeyMsg) func() {
	name := msg.String()
	if i := slices.IndexFunc(m.Items, func(item pane.Item) bool { return item.Key == name }); i >= 0 {
		return m.run(i)
	}
	switch {
	case key.Matches(msg, cancelKey):
		return orNothing(m.Cancel)
	case key.Matches(msg, chooseKey):
		if len(m.shown) > 0 {
			return m.run(m.shown[m.list.Cursor])
		}
	case key.Matches(msg, nextKeys):
		m.list.Move(nil, pane.Down)
	case key.Matches(msg, backKeys):
		m.list.Move(nil, pane.Up)
	case key.Matches(msg, selectKeys):
		m.list.Move(nil, pane.MotionOf(name))
	default:
		if m.keyed {
			m.list.Move(nil, pane.MotionOf(name))
		} else if m.query.edit(msg) {
			m.search()
		}
	}
	return nil
}

func (m *menu) run(i int) func() { return orNothing(m.Items[i].Run) }

func orNothing(do func()) func() {
	if do == nil {
		return nothing
	}
	return do
}

func (m *menu) Click(x, y int) func() {
	if row := m.list.Top() + y - m.rows.Min.Y; image.Pt(x, y).In(m.rows) && row < len(m.shown) {
		return m.run(m.shown[row])
	}
	return nil
}

func (m *menu) Hints() []key.Binding {
	return []key.Binding{selectKeys, chooseKey, cancelKey}
}
