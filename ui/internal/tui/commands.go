package tui

import (
	"slices"

	"laris/ui/internal/pane"
	"laris/ui/internal/panes/state"
)

const (
	screenGroup = "Screen"
	fileGroup   = "Files"
)

var overviewTab = pane.View{Title: "Overview", Key: "O", Help: "the parts, their state, the channels and the history"}

// applicable returns the commands that apply now; of two with one key, the first counts.
func (a *App) applicable() []pane.Command {
	var commands []pane.Command
	if a.session == nil {
		commands = a.pickerCommands()
	} else {
		commands = append(paneKeys(a.board.focus), a.globalCommands()...)
	}
	return slices.DeleteFunc(commands, func(c pane.Command) bool { return c.Applies != nil && !c.Applies(a) })
}

func paneKeys(s *slot) []pane.Command {
	keys := slices.Clone(s.keys())
	for i := range keys {
		keys[i].Group, keys[i].Footer = "In the pane "+s.Title, true
	}
	return keys
}

func (a *App) globalCommands() []pane.Command {
	var commands []pane.Command
	for _, s := range a.board.slots() {
		if commander, ok := s.pane.(pane.Commander); ok {
			commands = append(commands, commander.Commands()...)
		}
		if s == a.board.choices {
			commands = append(commands, a.board.commands...)
		}
	}
	return slices.Concat(commands, a.screenCommands(), a.viewCommands(), a.fileCommands())
}

func own(group, name, help string, run func(), keys ...string) pane.Command {
	return pane.Command{Keys: keys, Name: name, Help: help, Group: group, Anytime: true, Run: func(pane.Host) { run() }}
}

func inFooter(c pane.Command) pane.Command {
	c.Footer = true
	return c
}

func whenIdle(c pane.Command) pane.Command {
	c.Anytime = false
	return c
}

func when(applies bool, c pane.Command) pane.Command {
	c.Applies = func(pane.Host) bool { return applies }
	return c
}

func (a *App) screenCommands() []pane.Command {
	b := a.board
	return []pane.Command{
		inFooter(own(screenGroup, "pane", "focus the next pane", func() { b.moveFocus(1) }, "tab")),
		own(screenGroup, "previous pane", "focus the pane before", func() { b.moveFocus(-1) }, "shift+tab"),
		inFooter(own(screenGroup, "view", "bring up the next view", func() { b.moveTab(1) }, "]")),
		own(screenGroup, "previous view", "bring up the view before", func() { b.moveTab(-1) }, "["),
		inFooter(own(screenGroup, "commands", "search the commands, the parts and the variables", a.palette, ":", "ctrl+p")),
		inFooter(own(screenGroup, "zoom", "give the whole screen to the focused pane, or take it back", func() { b.zoomed = !b.zoomed }, "z")),
		own(screenGroup, "back", "cancel a job; else clear a search, end the zoom, or focus the choices", a.back, "esc"),
		own(screenGroup, "help", "list every key", a.help, "?"),
	}
}

func (a *App) viewCommands() []pane.Command {
	show := func(view pane.View, run func()) pane.Command {
		command := own("Views", view.Title, "show "+view.Help, run)
		if view.Key != "" {
			command.Keys = []string{view.Key}
		}
		return command
	}
	b := a.board
	commands := []pane.Command{show(overviewTab, func() { b.focusOn(b.find(state.ValuesView.Title)) })}
	for _, s := range append([]*slot{b.history}, b.views...) {
		commands = append(commands, show(s.View, func() { b.focusOn(s) }))
	}
	return commands
}

func (a *App) fileCommands() []pane.Command {
	return []pane.Command{
		whenIdle(own(fileGroup, "save", "save the run as a scenario", func() { a.askToSave(nil) }, "ctrl+s")),
		whenIdle(own(fileGroup, "open", "open a model or a scenario", func() { a.leave("Open another file", a.askToOpen) }, "o")),
		whenIdle(own(fileGroup, "examples", "open a bundled model or scenario", func() { a.leave("Open an example", a.pickExample) })),
		when(a.session.Recording() == "", whenIdle(own(fileGroup, "record", "write the run to a file as it goes", a.askToRecord))),
		when(a.session.Recording() != "", whenIdle(own(fileGroup, "stop recording", "end the recording", a.stopRecording))),
		whenIdle(own(fileGroup, "edit", "open $EDITOR at the current line", a.edit, "e")),
		whenIdle(own(fileGroup, "reload", "read the model again, and replay the run on it", func() { a.reload(false) }, "ctrl+r")),
		when(len(a.session.Run.Setup.Settings) > 0, whenIdle(own(fileGroup, "settings", "change what was given for a generic specification", a.changeSettings))),
		a.testCommand(),
		own(fileGroup, "problems", "show the errors and warnings of the model and the scenario", a.showProblems, "E"),
		own(fileGroup, "quit", "quit, asking first if steps are unsaved", a.quit, "q", "ctrl+c"),
	}
}

// back undoes the innermost thing that the user has started.
func (a *App) back() {
	b := a.board
	if j := a.jobs.shown(); j != nil {
		j.stop()
		return
	}
	if narrowed, ok := b.focus.pane.(pane.Narrower); ok && narrowed.Widen() {
		return
	}
	if b.zoomed {
		b.zoomed = false
	} else {
		b.focus = b.choices
	}
}
