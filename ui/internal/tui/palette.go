package tui

import (
	"strings"

	"laris/sim"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/state"
)

// palette offers the commands, the parts and the variables in one menu.
func (a *App) palette() {
	var items []pane.Item
	for _, c := range a.applicable() {
		if c.Help != "" {
			items = append(items, pane.Item{Label: c.Name, Detail: pane.Caption(strings.Join(c.Keys, " "), c.Help), Run: func() { a.run(c) }})
		}
	}
	if a.jobs.moving != nil {
		a.Pick(pane.Menu{Title: "Commands", Items: items})
		return
	}
	state.WithNames(a, func(names state.Names) {
		for _, node := range names {
			items = append(items, pane.Item{Label: node.Path, Detail: node.Class, Run: func() { a.reveal(node) }})
		}
		a.Pick(pane.Menu{Title: "Commands, components and variables", Items: items})
	})
}

func (a *App) reveal(node sim.Node) {
	if values, ok := a.Show(state.ValuesView.Title).(*state.Values); ok {
		values.Reveal(a, node.Path)
	}
}
