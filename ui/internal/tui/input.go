package tui

import (
	"image"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"laris/ui/internal/canvas"
	"laris/ui/internal/dialog"
	"laris/ui/internal/pane"
)

var escape = tea.KeyMsg{Type: tea.KeyEscape}

// splitKeys parts keys that arrived together, as they do over ssh. An escape
// just before a key arrives as that key with alt.
func splitKeys(msg tea.KeyMsg) []tea.KeyMsg {
	var keys []tea.KeyMsg
	editsWord := slices.Contains([]string{"alt+backspace", "alt+left", "alt+right"}, msg.String())
	if msg.Alt && !editsWord {
		keys, msg.Alt = append(keys, escape), false
	}
	if msg.Type == tea.KeyCtrlJ {
		msg.Type = tea.KeyEnter // as typed before the terminal was in raw mode
	}
	if msg.Type != tea.KeyRunes || msg.Paste {
		return append(keys, msg)
	}
	for _, r := range msg.Runes {
		keys = append(keys, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
	}
	return keys
}

func keyName(key tea.KeyMsg) string {
	if key.Type == tea.KeySpace {
		return "space"
	}
	return key.String()
}

// accept queues input behind the job that is moving the run, unless it is
// meant for that job.
func (a *App) accept(msg tea.Msg) {
	if key, ok := msg.(tea.KeyMsg); ok && a.jobs.moving != nil {
		name, first := key.String(), len(a.held) == 0 && len(a.dialogs) == 0
		switch {
		case a.session == nil && (name == "ctrl+c" || first && name == "q"):
			a.end(nil)
			return
		case name == "ctrl+c", name == "esc" && (first || time.Since(a.jobs.moving.started) > typeAhead/4 && len(a.dialogs) == 0):
			a.held = nil
			a.jobs.moving.stop()
			return
		}
	}
	a.held = append(a.held, msg)
}

func (a *App) handle(msg tea.Msg) {
	switch msg := msg.(type) {
	case tea.KeyMsg:
		a.key(msg)
	case tea.MouseMsg:
		a.mouse(msg)
	}
}

func (a *App) topDialog() dialog.Dialog {
	if len(a.dialogs) == 0 {
		return nil
	}
	return a.dialogs[len(a.dialogs)-1]
}

// answer closes the top dialog if it has an answer.
func (a *App) answer(then func()) {
	if then != nil {
		a.dialogs = a.dialogs[:len(a.dialogs)-1]
		then()
	}
}

func (a *App) key(key tea.KeyMsg) {
	a.notice = nil
	switch name, top := keyName(key), a.topDialog(); {
	case name == "ctrl+z":
		a.cmds = append(a.cmds, tea.Suspend)
	case name == "ctrl+c" && top != nil:
		a.interrupt(top)
	case top != nil:
		a.answer(top.Key(key))
	case key.Paste:
		// Pasted text would be a burst of commands.
	default:
		a.press(name)
	}
}

// press does what a key stands for where no dialog is open.
func (a *App) press(key string) {
	for _, command := range a.applicable() {
		if slices.Contains(command.Keys, key) {
			a.run(command)
			return
		}
	}
	motion := pane.MotionOf(key)
	if a.session == nil {
		if a.picker != nil {
			a.picker.Move(a, motion)
		}
	} else if mover, ok := a.board.focus.pane.(pane.Mover); ok && motion != 0 {
		mover.Move(a, motion)
	}
}

func (a *App) run(command pane.Command) {
	if moving := a.jobs.moving; moving != nil && !command.Anytime {
		a.Say(canvas.Styled("busy, so "+command.Name+" was not done", canvas.Warning))
		return
	}
	command.Run(a)
}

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
