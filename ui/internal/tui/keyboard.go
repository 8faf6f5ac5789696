package tui

import (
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
