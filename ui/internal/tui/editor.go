package tui

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"laris/sim"
	"laris/ui/internal/panes/source"
)

type editedMsg struct{ err error }

// edit opens the editor at an error, or at what the cursor is on, or at the source pane's line.
func (a *App) edit() {
	shown := a.board.find(source.View.Title).pane.(*source.Pane).Subject(a).Pos
	var pos sim.Pos
	for _, pos = range []sim.Pos{a.alert.place(), a.Subject().Pos, shown} {
		// After a reload, a scenario's lines have their places in a text that is no file.
		if _, err := os.Stat(pos.File()); err == nil {
			break
		}
	}
	switch {
	case pos.File() == "":
		a.Fail(errors.New("there is no file to edit"))
	case strings.HasPrefix(pos.File(), sim.BundledPrefix):
		a.Fail(errors.New("this file is built in: 'laris example' copies it out for editing"))
	default:
		words := editorCommand(cmp.Or(os.Getenv("VISUAL"), os.Getenv("EDITOR")), pos.File(), pos.Line())
		editor := exec.Command(words[0], words[1:]...)
		editor.Stdin = os.Stdin // the terminal itself, not the program's reader of it
		a.cmds = append(a.cmds, tea.ExecProcess(editor, func(err error) tea.Msg { return editedMsg{err} }))
	}
}

// editorCommand returns the words that open a file at a line. No shell sees them.
func editorCommand(editor, file string, line int) []string {
	words := strings.Fields(editor)
	if _, err := os.Stat(editor); err == nil {
		words = []string{editor} // a path with blanks in it
	}
	if len(words) == 0 {
		if words = []string{"vi"}; runtime.GOOS == "windows" {
			words = []string{"notepad"}
		}
	}
	if absolute, err := filepath.Abs(file); err == nil {
		file = absolute // a name that starts with - or + would be an option
	}
	switch strings.TrimSuffix(filepath.Base(words[0]), ".exe") {
	case "code", "codium":
		return append(words, "--goto", fmt.Sprintf("%s:%d", file, line))
	case "subl", "zed", "hx":
		return append(words, fmt.Sprintf("%s:%d", file, line))
	case "notepad":
		return append(words, file)
	default:
		return append(words, fmt.Sprintf("+%d", line), file)
	}
}

func (a *App) edited(err error) {
	a.cmds = append(a.cmds, tea.EnableMouseCellMotion) // Bubble Tea does not turn it on again
	if err != nil {
		a.Fail(fmt.Errorf("the editor failed (set $EDITOR to choose one): %w", err))
	}
	a.waiting = append(a.waiting, a.noticeChanges)
}
