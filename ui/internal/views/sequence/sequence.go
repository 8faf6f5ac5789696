// Package sequence is the message sequence chart. A telegram leaves its sender
// in one row, runs down beside its receiver, and arrives in a later row, so
// that telegrams which overtake or cross can be seen to.
package sequence

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
	"laris/ui/internal/views/track"
)

// View is the message sequence chart.
var View = pane.View{
	Title: "Sequence",
	Key:   "C",
	Help:  "the message sequence chart",
	New:   func() pane.Pane { return &chart{} },
}

// The distances between lifelines.
const (
	closest  = 2*lanes + 4
	furthest = 30
)

type chart struct {
	// What the user has asked for.
	chosen  []string
	details bool
	all     bool // also the lifelines that are idle in the visible rows

	started bool
	parts   []string
	order   ordering

	pages  pane.Lazy[request, *page]
	page   *page
	around int

	moment    *session.Moment // that the cursor last followed
	cursor    place
	cursorY   int // its row on the screen
	top       int
	height    int
	lifelines []string
	scroll    int
	followed  place // the row that scroll was last fitted to
}

func (ch *chart) start(s *session.Session) {
	if ch.order != nil {
		return
	}
	ch.order = ordering{}
	for _, name := range track.Order(s) {
		if _, ok := s.Part(name); ok {
			ch.parts = append(ch.parts, name)
		}
	}
	if ch.parts == nil {
		for part := range s.Now.Tree.Parts.All() {
			ch.parts = append(ch.parts, part.Path)
		}
	}
	for i, name := range ch.parts {
		ch.order[name] = i
	}
	if !ch.started {
		ch.started, ch.details = true, !hasArrows(s.Model())
	}
}

// hasArrows tells whether a model's parts exchange telegrams or values.
func hasArrows(model sim.Model) bool {
	if len(sim.Signatures(model)) > 0 {
		return true
	}
	m, ok := model.(sim.Mapped)
	return ok && len(m.Layout().Links) > 0
}

// Reloaded keeps only what the user has asked for.
func (ch *chart) Reloaded(pane.Host) {
	ch.pages.Stop()
	*ch = chart{chosen: ch.chosen, details: ch.details, all: ch.all, started: ch.started}
}

// refresh follows the run, and tells whether the page is up to date.
func (ch *chart) refresh(h pane.Host) (fresh bool) {
	s := h.Session()
	ch.start(s)
	if ch.moment == nil || ch.moment.Point != s.Now.Point {
		if ch.moment == nil || ch.moment.Depth < s.Now.Depth {
			ch.cursorY = math.MaxInt / 2
		}
		ch.moment, ch.cursor, ch.around = s.Now, place{s.Now.Depth, math.MaxInt}, s.Now.Depth
	}
	wanted := request{s.Now.Tip, min(ch.around, s.Now.Length), strings.Join(ch.chosen, "\n"), ch.details}
	tree, order := s.History(), ch.order
	ch.page, fresh = ch.pages.Get(h, wanted, func(ctx context.Context) *page { return readPage(ctx, tree, wanted, order) })
	return fresh
}

func (ch *chart) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	if ch.refresh(h); ch.page == nil {
		pane.Empty(c, "Reading the run…")
		return
	}
	s, rows := h.Session(), ch.page.rows
	ch.height = c.Height() - 1
	at := ch.page.find(ch.cursor)
	ch.top = max(min(at-min(ch.cursorY, ch.height-1), len(rows)-ch.height), 0)
	visible := rows[min(ch.top, len(rows)):max(min(ch.top+ch.height, len(rows)), min(ch.top, len(rows)))]

	gutter := len(strconv.Itoa(s.Now.Length)) + 2
	area := c.Sub(gutter, 0, c.Width()-gutter, c.Height())
	ch.chooseLifelines(visible, area.Width())
	columns, spacing := ch.spread(area.Width())
	if len(rows) > 0 {
		ch.bringIntoView(&rows[at], columns, spacing, area.Width())
	}
	area = area.Scrolled(ch.scroll, 0)
	body := sheet{area.Sub(ch.scroll, 1, area.Width(), ch.height).Scrolled(ch.scroll, 0), columns, ch.order, s.Model().Info().TimeUnit, s.Now.Depth}
	for name, x := range columns {
		drawHeading(area, x, spacing, name, s)
		body.Fill(x, 0, 1, ch.height, '│', canvas.Faint)
	}
	for _, f := range ch.page.flights {
		body.drawFlight(f, ch.top)
	}
	for y := range visible {
		body.drawRow(y, &visible[y])
		if y == 0 || visible[y].depth != visible[y-1].depth {
			c.Text(1, y+1, fmt.Sprintf("%*d", gutter-2, visible[y].depth), canvas.Faint)
		}
	}
	if len(rows) == 0 {
		pane.Empty(c.Below(2), "Nothing has happened here yet.")
		return
	}
	c.Set(0, at-ch.top+1, '›', canvas.Accent)
	if focused {
		c.Sub(0, at-ch.top+1, gutter-1, 1).Highlight()
	}
}

func drawHeading(c canvas.Canvas, x, spacing int, name string, s *session.Session) {
	style := canvas.Strong
	if name == s.Selected {
		style |= canvas.Selected
	}
	if name == "" {
		name = s.Model().Info().Name
	}
	if canvas.Width(name) >= spacing {
		name = name[strings.LastIndexByte(name, '.')+1:]
	}
	name = canvas.Clip(name, spacing-1)
	c.Text(x-(canvas.Width(name)-1)/2, 0, name, style)
}

// chooseLifelines shows every part if all fit, and otherwise those that the
// visible rows need. It keeps what it has while that will do, so that the
// lifelines do not jump about.
func (ch *chart) chooseLifelines(visible []row, width int) {
	needed := map[string]bool{}
	for i := range visible {
		if r := &visible[i]; r.flight != nil {
			needed[r.flight.from], needed[r.flight.to] = true, true
		} else if r.event.Kind != sim.Tick {
			needed[r.event.Actor] = true
		}
	}
	wanted := ch.parts
	if len(ch.chosen) > 0 {
		wanted = ch.chosen
	}
	for _, more := range [][]string{wanted, ch.lifelines} {
		set := maps.Clone(needed)
		for _, name := range more {
			set[name] = true
		}
		if len(set)*closest <= width || ch.all || len(ch.chosen) > 0 {
			needed = set
			break
		}
	}
	ch.lifelines = slices.SortedFunc(maps.Keys(needed), ch.order.compare)
}

func (ch *chart) spread(width int) (columns map[string]int, spacing int) {
	spacing = min(max(width/max(len(ch.lifelines), 1), closest), furthest)
	columns = make(map[string]int, len(ch.lifelines))
	for i, name := range ch.lifelines {
		columns[name] = i*spacing + spacing/2
	}
	return columns, spacing
}

func (ch *chart) bringIntoView(r *row, columns map[string]int, spacing, width int) {
	if r.place != ch.followed && r.event.Kind != sim.Tick {
		ch.followed = r.place
		for _, name := range []string{r.event.Peer, r.event.Actor} {
			if x, ok := columns[name]; ok {
				ch.scroll = min(max(ch.scroll, x+spacing-width), x-spacing)
			}
		}
	}
	ch.scroll = max(min(ch.scroll, len(columns)*spacing-width), 0)
}

func (ch *chart) Caption(h pane.Host) string {
	var facts []string
	if !ch.refresh(h) {
		facts = append(facts, "reading…")
	}
	if len(ch.chosen) > 0 {
		facts = append(facts, "only "+strings.Join(ch.chosen, " "))
	}
	if ch.details {
		facts = append(facts, "with flows and changes")
	}
	return strings.Join(facts, ", ")
}

func (ch *chart) Move(h pane.Host, m pane.Motion) {
	switch {
	case m == pane.Left:
		ch.scroll -= closest
	case m == pane.Right:
		ch.scroll += closest
	case m == pane.Home:
		ch.cursor, ch.around, ch.cursorY = place{}, 0, 0
	case m == pane.End:
		length := h.Session().Now.Length
		ch.cursor, ch.around, ch.cursorY = place{length, math.MaxInt}, length, ch.height
	case ch.page != nil && len(ch.page.rows) > 0:
		ch.moveTo(h, pane.Moved(ch.page.find(ch.cursor), m, ch.height, len(ch.page.rows)-1))
	}
}

func (ch *chart) moveTo(h pane.Host, at int) {
	r := &ch.page.rows[at]
	ch.cursor, ch.cursorY = r.place, max(at-ch.top, 0)
	if at < reach/2 && !ch.page.atStart || at > len(ch.page.rows)-reach/2 && !ch.page.atEnd {
		ch.around = r.depth
	}
	h.Session().Select(r.event.Actor)
}

func (ch *chart) Click(h pane.Host, _, y int) {
	if at := ch.top + y - 1; y > 0 && ch.page != nil && at < len(ch.page.rows) {
		ch.moveTo(h, at)
	}
}

func (ch *chart) current() (*row, bool) {
	if ch.page == nil || len(ch.page.rows) == 0 {
		return nil, false
	}
	return &ch.page.rows[ch.page.find(ch.cursor)], true
}

func (ch *chart) Subject(pane.Host) pane.Subject {
	r, ok := ch.current()
	if !ok {
		return pane.Subject{}
	}
	return pane.Subject{Part: r.event.Actor, Pos: r.event.Pos}
}
