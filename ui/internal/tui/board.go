package tui

import (
	"image"
	"slices"
	"strings"

	"laris/sim"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/choices"
	"laris/ui/internal/panes/state"
	"laris/ui/internal/panes/timeline"
	"laris/ui/internal/session"
)

// A slot is a pane with its name.
type slot struct {
	pane.View
	pane pane.Pane
}

func newSlot(view pane.View) *slot { return &slot{view, view.New()} }

func (s *slot) keys() []pane.Command {
	if keyed, ok := s.pane.(pane.Keyed); ok {
		return keyed.Keys()
	}
	return nil
}

// A board is the panes of one run, and which of them are shown.
type board struct {
	choices, preview, values, history *slot
	parts, buffer, channels           *slot // nil if the model has no use for them

	views    []*slot
	panels   int   // how many of them, after the first, are the model's own
	view     *slot // the one whose tab is up
	overview bool  // on a small screen, the state is shown instead of that view
	focus    *slot
	zoomed   bool

	commands []pane.Command // those that belong to no pane

	tests    []sim.Test // the model's own
	testKind string

	partsWidth, choicesWidth int // what those lists need

	tiles []tile // as last drawn
	wide  bool
}

func newBoard(s *session.Session) *board {
	menu := choices.New()
	b := &board{
		choices:    &slot{pane.View{Title: "Choices"}, menu},
		preview:    &slot{pane.View{Title: "Preview"}, menu.Preview()},
		values:     newSlot(state.ValuesView),
		history:    newSlot(timeline.View),
		overview:   true,
		partsWidth: state.PartsWidth(s),
	}
	optional := func(view pane.View) *slot {
		if view.Applies != nil && !view.Applies(s) {
			return nil
		}
		return newSlot(view)
	}
	b.parts, b.buffer, b.channels = optional(state.PartsView), optional(state.BufferView), optional(state.ChannelsView)
	for _, view := range views {
		b.views = append(b.views, present(optional(view))...)
	}
	for _, set := range commandSets {
		b.commands = append(b.commands, set()...)
	}
	if prepared, ok := s.Now.Model.(sim.Prepared); ok {
		b.testKind, b.tests = prepared.Tests()
	}
	b.addPanels(s)
	b.view, b.focus = b.views[0], b.choices
	return b
}

// addPanels gives a tab to each of the model's own panels that has none yet.
func (b *board) addPanels(s *session.Session) {
	for panel := range s.Now.Tree.Panels.All() {
		if view := state.PanelView(panel.Name); b.find(view.Title) == nil {
			view.Key = b.freeKey(view.Title)
			b.panels++
			b.views = slices.Insert(b.views, b.panels, newSlot(view))
		}
	}
}

// panelKeys are the capitals that no command or view has.
const panelKeys = "AKQRVZ"

// freeKey returns a letter of a title that can be its key, or "".
func (b *board) freeKey(title string) string {
	for letter := range strings.SplitSeq(strings.ToUpper(title), "") {
		if strings.Contains(panelKeys, letter) && !slices.ContainsFunc(b.views, func(s *slot) bool { return s.Key == letter }) {
			return letter
		}
	}
	return ""
}

// reloaded returns the board for the same run on a model that was read again.
func (b *board) reloaded(h pane.Host) *board {
	fresh := newBoard(h.Session())
	fresh.overview, fresh.zoomed = b.overview, b.zoomed
	for _, old := range b.slots() {
		s := fresh.find(old.Title)
		if s == nil {
			continue
		}
		if kept, ok := old.pane.(pane.Reloader); ok {
			s.pane = old.pane
			defer kept.Reloaded(h)
		}
		if old == b.view {
			fresh.view = s
		}
		if old == b.focus {
			fresh.focus = s
		}
	}
	return fresh
}

func (b *board) overviewSlots() []*slot {
	return present(b.parts, b.values, b.history, b.buffer, b.channels)
}

func (b *board) slots() []*slot {
	return slices.Concat([]*slot{b.choices, b.preview}, b.overviewSlots(), b.views)
}

func present(slots ...*slot) []*slot {
	return slices.DeleteFunc(slots, func(s *slot) bool { return s == nil })
}

func (b *board) find(title string) *slot {
	for _, s := range b.slots() {
		if s.Title == title {
			return s
		}
	}
	return nil
}

func (b *board) focusOn(s *slot) {
	b.focus = s
	switch {
	case slices.Contains(b.views, s):
		b.view, b.overview = s, false
	case slices.Contains(b.overviewSlots(), s):
		b.overview = true
	}
}

// order lists the panes that are shown when none is zoomed, as tab visits them.
func (b *board) order() []*slot {
	shown := []*slot{b.choices}
	if b.wide || b.overview {
		shown = append(shown, b.overviewSlots()...)
	}
	if b.wide || !b.overview {
		shown = append(shown, b.view)
	}
	return append(shown, b.preview)
}

func around[T comparable](ring []T, from T, by int) T {
	return ring[(slices.Index(ring, from)+by+len(ring))%len(ring)]
}

func (b *board) moveFocus(by int) { b.focusOn(around(b.order(), b.focus, by)) }

// tabs lists the views; nil stands for the overview, which a wide screen always shows.
func (b *board) tabs() (tabs []*slot, current *slot) {
	if b.wide {
		return b.views, b.view
	}
	if !b.overview {
		current = b.view
	}
	return append([]*slot{nil}, b.views...), current
}

// showTab brings up a tab. It takes the focus only from a pane that it hides.
func (b *board) showTab(tab *slot) {
	if b.overview = tab == nil; tab != nil {
		b.view = tab
	}
	switch hidden := !slices.Contains(b.order(), b.focus); {
	case tab != nil && (hidden || b.zoomed):
		b.focus = tab
	case hidden:
		b.focus, b.zoomed = b.choices, false
	}
}

func (b *board) moveTab(by int) {
	tabs, current := b.tabs()
	b.showTab(around(tabs, current, by))
}

func (b *board) tileAt(p image.Point) (tile, bool) {
	for _, t := range b.tiles {
		if p.In(t.area) {
			return t, true
		}
	}
	return tile{}, false
}
