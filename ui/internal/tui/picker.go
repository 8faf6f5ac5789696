package tui

import (
	"image"
	"path"
	"slices"
	"strings"

	"laris/sim/scenario"
	"laris/ui/internal/bundle"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
)

// A picker lists the bundled models, and then their scenarios.
type picker struct {
	pane.List
	examples []bundle.Example
	filter   pane.Filter
}

func (p *picker) shown() []bundle.Example {
	matches := p.filter.Matcher()
	return slices.DeleteFunc(slices.Clone(p.examples), func(e bundle.Example) bool { return !matches(path.Base(e.Name) + " " + e.Summary) })
}

const (
	pickerTop     = 3 // the rows above the list
	pickerSummary = 3 // and below it
)

func (p *picker) draw(c canvas.Canvas) {
	shown := p.shown()
	c.Line(1, 1, canvas.Styled("Pick a model to step through, or a scenario to replay.  ", canvas.Strong).Add(p.filter.Caption(), canvas.Accent))
	column := 0
	for _, e := range shown {
		column = max(column, len(path.Base(e.Name)))
	}
	list := c.Sub(0, pickerTop, c.Width(), c.Height()-pickerTop-pickerSummary)
	p.Draw(list, len(shown), true, func(i int) canvas.Line {
		style := canvas.Strong
		if scenario.IsScenario(shown[i].Name) {
			style = canvas.Plain
		}
		return canvas.Styled(canvas.Pad(path.Base(shown[i].Name), column+2), style).Add(shown[i].Summary, canvas.Faint)
	})
	if len(shown) == 0 {
		pane.Empty(list, "nothing matches")
		return
	}
	c.Sub(1, c.Height()-pickerSummary+1, c.Width()-2, pickerSummary).Paragraph(0, shown[p.Cursor].Summary, canvas.Plain)
}

func (p *picker) click(at image.Point) { p.Click(nil, at.X, at.Y-headerRows-pickerTop) }

func (a *App) pickerCommands() []pane.Command {
	const group = "Picker"
	quit := own(group, "quit", "quit", func() { a.end(nil) }, "q", "ctrl+c")
	p := a.picker
	if p == nil {
		return []pane.Command{quit}
	}
	open := func() {
		if shown := p.shown(); len(shown) > 0 {
			a.open(a.options.Loader, []string{shown[p.Cursor].Name})
		}
	}
	search := p.filter.Command("search", "search the names and descriptions")
	search.Group = group
	return []pane.Command{
		inFooter(own(group, "open", "open the selected example", open, "enter")),
		inFooter(search),
		inFooter(own(group, "open a file", "open a model or a scenario of your own", a.askToOpen, "o")),
		own(group, "clear", "clear the search", func() { p.filter = "" }, "esc"),
		own(group, "help", "list every key", a.help, "?"),
		quit,
	}
}

func (a *App) pickExample() {
	loader := a.options.Loader
	loader.Settings = nil
	var items []pane.Item
	for _, e := range a.runnableExamples() {
		items = append(items, pane.Item{Label: path.Base(e.Name), Detail: e.Summary, Run: func() { a.open(loader, []string{e.Name}) }})
	}
	a.Pick(pane.Menu{Title: "Examples", Items: items})
}

// runnableExamples leaves out what only goes with a model, such as libraries and hints.
func (a *App) runnableExamples() []bundle.Example {
	return slices.DeleteFunc(bundle.Examples(), func(e bundle.Example) bool {
		for _, language := range a.options.Loader.Languages {
			if strings.EqualFold(path.Ext(e.Name), language.Extension) {
				return false
			}
		}
		return !scenario.IsScenario(e.Name)
	})
}
