package tui

import (
	"context"
	"errors"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/dialog"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/source"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

var _ pane.Host = (*App)(nil)

// Session returns the open run, or nil.
func (a *App) Session() *session.Session { return a.session }

// Subject returns what the cursor of the focused pane is on.
func (a *App) Subject() pane.Subject {
	if pointer, ok := a.board.focus.pane.(pane.Pointer); ok {
		return pointer.Subject(a)
	}
	return pane.Subject{}
}

// Say shows a line until the next key.
func (a *App) Say(line canvas.Line) { a.notice = line }

// Fail shows an error: in the status line if it fits there, else on a page.
func (a *App) Fail(err error) {
	if errors.Is(err, context.Canceled) {
		pane.Sayf(a, "cancelled")
		return
	}
	findings, brief := scenario.Diagnose(err), "✗ "+phrase.Problem(err)
	if len(findings) == 1 && len(findings[0].Related) == 0 && findings[0].Pos.File() == "" && canvas.Width(brief) < a.screen.Width()-4 {
		a.Say(canvas.Styled(brief, canvas.Alarm))
		return
	}
	title := "Error"
	if _, limited := errors.AsType[*sim.LimitError](err); limited {
		title = "Stopped at a limit"
	}
	a.Read(title, phrase.Findings(findings))
}

// Ask opens a prompt.
func (a *App) Ask(p pane.Prompt) { a.dialogs = append(a.dialogs, dialog.Prompt(p)) }

// Pick opens a menu.
func (a *App) Pick(m pane.Menu) { a.dialogs = append(a.dialogs, dialog.Menu(m)) }

// Read opens a page of text.
func (a *App) Read(title string, text []canvas.Line) {
	a.dialogs = append(a.dialogs, dialog.Page(title, text))
}

// Goto moves the cursor of the history.
func (a *App) Goto(p history.Point) {
	tree := a.session.History()
	a.Start(pane.Job{Name: "going there", Work: func(context.Context, func(string)) error {
		tree.Goto(p)
		return nil
	}})
}

// Show brings up a pane and focuses it.
func (a *App) Show(title string) pane.Pane {
	s := a.board.find(title)
	if s == nil {
		return nil
	}
	a.board.focusOn(s)
	return s.pane
}

// ShowSource brings up the source at a place.
func (a *App) ShowSource(pos sim.Pos) {
	if p, ok := a.Show(source.View.Title).(*source.Pane); ok {
		p.Visit(a, pos)
	}
}
