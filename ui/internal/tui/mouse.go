package tui

import (
	"image"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"laris/ui/internal/pane"
)

// A button is a place in the header, the tabs or the footer that takes a click.
type button struct {
	area image.Rectangle
	do   func()
}

type click struct {
	at   image.Point
	when time.Time
}

const doubleClick = 400 * time.Millisecond

var wheel = map[tea.MouseButton]tea.KeyType{
	tea.MouseButtonWheelUp: tea.KeyUp, tea.MouseButtonWheelDown: tea.KeyDown,
	tea.MouseButtonWheelLeft: tea.KeyLeft, tea.MouseButtonWheelRight: tea.KeyRight,
}

func (a *App) mouse(msg tea.MouseMsg) {
	at := image.Pt(msg.X, msg.Y)
	if arrow, ok := wheel[msg.Button]; ok {
		a.scroll(at, tea.KeyMsg{Type: arrow})
	} else if msg.Button == tea.MouseButtonLeft && msg.Action == tea.MouseActionPress {
		a.click(at)
	}
}

func (a *App) scroll(at image.Point, arrow tea.KeyMsg) {
	if a.session == nil || a.topDialog() != nil {
		a.key(arrow)
		return
	}
	if t, ok := a.board.tileAt(at); ok {
		if mover, ok := t.slot.pane.(pane.Mover); ok {
			mover.Move(a, pane.MotionOf(arrow.String()))
		}
	}
}

func (a *App) click(at image.Point) {
	double := at == a.clicked.at && time.Since(a.clicked.when) < doubleClick
	if a.clicked, a.notice = (click{at, time.Now()}), nil; double {
		a.clicked = click{}
	}
	if top := a.topDialog(); top != nil {
		a.answer(top.Click(at.X, at.Y-headerRows))
		return
	}
	if i := slices.IndexFunc(a.buttons, func(b button) bool { return at.In(b.area) }); i >= 0 {
		a.buttons[i].do()
		return
	}
	switch {
	case a.session != nil:
		a.clickPane(at, double)
	case a.picker != nil:
		if a.picker.click(at); double {
			a.press("enter")
		}
	}
}

func (a *App) clickPane(at image.Point, double bool) {
	t, ok := a.board.tileAt(at)
	if !ok {
		return
	}
	a.board.focusOn(t.slot)
	at = at.Sub(t.area.Min)
	if clicker, ok := t.slot.pane.(pane.Clicker); ok && at.Y > 0 {
		clicker.Click(a, at.X, at.Y-1)
	}
	switch {
	case double && at.Y == 0:
		a.board.zoomed = !a.board.zoomed
	case double && slices.ContainsFunc(t.slot.keys(), func(c pane.Command) bool { return slices.Contains(c.Keys, "enter") }):
		a.press("enter")
	}
}
