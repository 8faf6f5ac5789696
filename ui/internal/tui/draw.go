package tui

import (
	"image"
	"slices"
	"strings"

	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/choices"
)

const (
	headerRows = 1
	footerRows = 2 // the status line and the keys

	leastColumns, leastRows = 40, 12
)

func (a *App) area(r image.Rectangle) canvas.Canvas {
	return a.screen.Sub(r.Min.X, r.Min.Y, r.Dx(), r.Dy())
}

func (a *App) draw() {
	a.screen.Clear()
	a.buttons = a.buttons[:0]
	width, height := a.screen.Size()
	if width < leastColumns || height < leastRows {
		a.screen.Paragraph(0, "laris needs a window of 40 by 12 or more. q quits.", canvas.Plain)
		return
	}
	body := image.Rect(0, headerRows, width, height-footerRows)
	a.drawHeader(a.screen.Row(0))
	a.screen.Fill(0, body.Max.Y, width, 1, '─', canvas.Faint)
	switch {
	case a.session != nil:
		a.drawBoard(a.drawBanners(body))
	case a.picker != nil:
		a.picker.draw(a.area(body))
	}
	a.drawStatus(a.screen.Sub(0, 0, width, body.Max.Y+1))
	for _, d := range a.dialogs {
		d.Draw(a.screen.Sub(0, headerRows, width, body.Dy()+1))
	}
	a.drawFooter(height - 1)
}

// drawBanners draws the lines that stay under the header, and returns the rest of the body.
func (a *App) drawBanners(body image.Rectangle) image.Rectangle {
	lines := []canvas.Line{a.alert.line(), phaseStrip(a.session.Now)}
	for _, s := range a.board.slots() {
		if banner, ok := s.pane.(pane.Banner); ok {
			lines = append(lines, banner.Banner(a))
		}
	}
	for _, line := range lines {
		if line != nil && body.Dy() > leastRows-4 {
			a.screen.Line(1, body.Min.Y, line)
			body.Min.Y++
		}
	}
	return body
}

func (a *App) drawBoard(body image.Rectangle) {
	b := a.board
	b.choicesWidth = b.choices.pane.(*choices.Pane).Width(a.session.Now)
	tabs := b.layOut(body, image.Pt(a.screen.Size()))
	// The choices come first, as the preview shows what their cursor is on.
	if !slices.ContainsFunc(b.tiles, func(t tile) bool { return t.slot == b.choices }) {
		b.choices.pane.Draw(a, canvas.New(0, 0), false)
	}
	for _, t := range b.tiles {
		t.slot.pane.Draw(a, a.area(t.area).Below(1), t.slot == b.focus && len(a.dialogs) == 0)
		a.drawTitle(t, tabs.Empty() && t.slot == b.view)
	}
	for _, t := range b.tiles {
		if x := t.area.Min.X - 1; x >= 0 {
			a.screen.Fill(x, t.area.Min.Y, 1, t.area.Dy(), '│', canvas.Faint)
		}
	}
	a.joinRules(body)
	if !tabs.Empty() {
		hint := canvas.Styled("[ ]", canvas.Accent).Add(" switch ", canvas.Faint)
		if a.drawTabs(tabs, tabs.Dx())+hint.Width() < tabs.Dx() {
			a.area(tabs).Right(0, hint)
		}
	}
}

// joinRules puts the right piece wherever rules between tiles meet.
func (a *App) joinRules(body image.Rectangle) {
	tiles := a.board.tiles
	leadsRight := func(x, y int) bool {
		return y == body.Max.Y || slices.ContainsFunc(tiles, func(t tile) bool { return y == t.area.Min.Y && x >= t.area.Min.X-1 && x < t.area.Max.X })
	}
	leadsDown := func(x, y int) bool {
		return slices.ContainsFunc(tiles, func(t tile) bool { return x == t.area.Min.X-1 && y >= t.area.Min.Y && y < t.area.Max.Y })
	}
	join := func(x, y int) {
		piece := '┼'
		switch {
		case !leadsDown(x, y-1):
			piece = '┬'
		case !leadsDown(x, y):
			piece = '┴'
		case !leadsRight(x-1, y):
			piece = '├'
		case !leadsRight(x, y):
			piece = '┤'
		}
		if strings.ContainsRune("─│━", a.screen.At(x, y)) {
			a.screen.Set(x, y, piece, canvas.Faint)
		}
	}
	for _, t := range tiles {
		join(t.area.Min.X-1, t.area.Min.Y)
		join(t.area.Min.X-1, t.area.Max.Y)
		join(t.area.Max.X, t.area.Min.Y)
	}
}

// drawTitle draws the rule above a pane: a heavy one above the pane with the focus.
func (a *App) drawTitle(t tile, asTabs bool) {
	row, _ := splitRows(t.area, 1)
	c := a.area(row)
	rule, ruleStyle, titleStyle := '─', canvas.Faint, canvas.Strong
	if t.slot == a.board.focus {
		rule, ruleStyle, titleStyle = '━', canvas.Accent, canvas.Strong|canvas.Selected
	}
	c.Fill(0, 0, c.Width(), 1, rule, ruleStyle)
	caption := ""
	if captioned, ok := t.slot.pane.(pane.Captioned); ok {
		caption = captioned.Caption(a)
	}
	if a.board.zoomed {
		caption = pane.Caption(caption, "z ends the zoom")
	}
	var x int
	if asTabs {
		const forTabs = 80 // the rest is for the caption
		x = a.drawTabs(row, min(row.Dx(), forTabs))
	} else {
		x = c.Text(1, 0, " "+t.slot.Title+" ", titleStyle)
	}
	if caption = canvas.Clip(caption, c.Width()-x-3); caption == "" || caption == "…" {
		return
	}
	if asTabs {
		c.Text(c.Width()-canvas.Width(caption)-3, 0, " "+caption+" ", canvas.Plain)
	} else {
		c.Text(x, 0, " "+caption+" ", canvas.Plain)
	}
}
