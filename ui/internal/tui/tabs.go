package tui

import (
	"image"
	"slices"
	"strings"

	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
)

// fittingLabels returns the labels of the tabs. Where they are too wide, they
// move closer, and then the longest titles are cut, down to three letters.
func (a *App) fittingLabels(tabs []*slot, current *slot, room int) []canvas.Line {
	const longest, shortest = 24, 3
	labels := make([]canvas.Line, len(tabs))
	fits := func(letters int, gap string) bool {
		width := 0
		for i, tab := range tabs {
			labels[i] = a.tabLabel(tab, tab == current, letters, gap)
			width += labels[i].Width()
		}
		return width <= room
	}
	for letters, fitted := longest, fits(longest, " "); !fitted && letters >= shortest; letters-- {
		fitted = fits(letters, "")
	}
	return labels
}

// drawTabs draws as many tabs as fit, the current one among them, and returns
// the column after the last.
func (a *App) drawTabs(row image.Rectangle, room int) int {
	c := a.area(row)
	tabs, current := a.board.tabs()
	labels := a.fittingLabels(tabs, current, room)
	first, width := slices.Index(tabs, current), 0
	for _, label := range labels[first:min(first+2, len(labels))] {
		width += label.Width()
	}
	for ; first > 0 && width+labels[first-1].Width()+min(first-1, 1) <= c.Width(); first-- {
		width += labels[first-1].Width()
	}
	x := 0
	if first > 0 {
		x = c.Text(0, 0, "…", canvas.Faint)
	}
	for i := first; i < len(tabs); i++ {
		end := c.Line(x, 0, labels[i])
		a.buttons = append(a.buttons, button{image.Rect(x, 0, end, 1).Add(row.Min), func() { a.board.showTab(tabs[i]) }})
		x = end
	}
	if tabs[len(tabs)-1] != current && c.At(x-1, 0) != ' ' && x < c.Width() {
		x = c.Text(x, 0, " ", canvas.Plain)
	}
	return x
}

func (a *App) tabLabel(tab *slot, current bool, letters int, gap string) canvas.Line {
	view := overviewTab
	if tab != nil {
		view = tab.View
	}
	style := canvas.Strong
	if a.board.wide && tab == a.board.focus {
		style |= canvas.Selected
	}
	title := view.Title
	if runes := []rune(title); len(runes) > letters+1 {
		title = string(runes[:letters]) + "."
	}
	label := canvas.Styled(" "+title, canvas.Plain)
	if rest, ok := strings.CutPrefix(title, view.Key); ok {
		label = canvas.Styled(" ", canvas.Plain).Add(view.Key, canvas.Hotkey).Add(rest, canvas.Plain)
	}
	if current {
		label = canvas.Styled(strings.TrimPrefix(" ", gap), canvas.Plain).Add("["+view.Title, style)
	}
	if tab != nil {
		if badged, ok := tab.pane.(pane.Badged); ok {
			if badge := badged.Badge(a); badge.Text != "" {
				label = label.Add(" "+badge.Text, badge.Style)
			}
		}
	}
	if current {
		return label.Add("]", style)
	}
	return label.Add(gap, canvas.Plain)
}
