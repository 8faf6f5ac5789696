package tui

import "image"

// A tile is where a pane is drawn. Its first row is its title, and a rule runs
// down the column before it.
type tile struct {
	slot *slot
	area image.Rectangle
}

// From this size on, the state and a view are shown together.
const wideColumns, wideRows = 120, 34

// layOut divides the body of the screen. It returns the row for the tabs, which
// is empty if they are the title of the view's tile.
func (b *board) layOut(body image.Rectangle, screen image.Point) (tabs image.Rectangle) {
	b.tiles, b.wide = b.tiles[:0], screen.X >= wideColumns && screen.Y >= wideRows
	b.focusOn(b.focus) // a narrower screen must still show it
	if b.wide && !b.zoomed {
		b.layOutWide(body)
		return image.Rectangle{}
	}
	tabs, body = splitRows(body, 1)
	if b.zoomed {
		b.place(b.focus, body)
	} else {
		b.layOutSmall(body)
	}
	return tabs
}

func (b *board) layOutSmall(body image.Rectangle) {
	page, strip := splitRows(body, body.Dy()-max(body.Dy()*3/8, min(7, body.Dy()/2)))
	left, right := splitColumns(strip, min(max(strip.Dx()*15/32, b.choicesWidth), strip.Dx()*3/5))
	b.place(b.choices, left)
	b.place(b.preview, right)
	if !b.overview {
		b.place(b.view, page)
		return
	}
	placeQueues := func(area image.Rectangle) {
		waiting, flight := splitColumns(area, left.Dx())
		b.place(b.buffer, waiting)
		b.place(b.channels, flight)
	}
	const rowsForAll = 8
	switch {
	case b.channels != nil && page.Dy() >= rowsForAll:
		var queues image.Rectangle
		page, queues = splitRows(page, page.Dy()-max(page.Dy()/4, 3))
		placeQueues(queues)
	case b.focus == b.buffer, b.focus == b.channels:
		placeQueues(page)
		return
	}
	columns := page.Dx() * 3 / 5
	if b.channels == nil {
		columns = page.Dx() * 2 / 3 // such models have longer names
	}
	state, past := splitColumns(page, columns)
	b.place(b.history, past)
	b.placeState(state)
}

func (b *board) layOutWide(body image.Rectangle) {
	left, right := splitColumns(body, min(max(body.Dx()*5/16, 42, b.choicesWidth), body.Dx()*7/16))
	menu, left := splitRows(left, body.Dy()*2/7)
	preview, past := splitRows(left, body.Dy()*2/7)
	b.place(b.choices, menu)
	b.place(b.preview, preview)
	b.place(b.history, past)

	state, view := splitRows(right, body.Dy()*2/5)
	b.place(b.view, view)
	if b.channels != nil {
		var queues image.Rectangle
		state, queues = splitColumns(state, state.Dx()*3/5)
		waiting, flight := splitRows(queues, queues.Dy()*2/5)
		b.place(b.buffer, waiting)
		b.place(b.channels, flight)
	}
	b.placeState(state)
}

func (b *board) placeState(area image.Rectangle) {
	if b.parts != nil {
		var parts image.Rectangle
		parts, area = splitColumns(area, min(area.Dx()*2/5+1, 30, b.partsWidth))
		b.place(b.parts, parts)
	}
	b.place(b.values, area)
}

func (b *board) place(s *slot, area image.Rectangle) { b.tiles = append(b.tiles, tile{s, area}) }

func splitRows(r image.Rectangle, rows int) (upper, lower image.Rectangle) {
	upper, lower = r, r
	upper.Max.Y, lower.Min.Y = r.Min.Y+rows, r.Min.Y+rows
	return upper, lower
}

// splitColumns leaves a column between the two for a rule.
func splitColumns(r image.Rectangle, columns int) (left, right image.Rectangle) {
	left, right = r, r
	left.Max.X, right.Min.X = r.Min.X+columns, r.Min.X+columns+1
	return left, right
}
