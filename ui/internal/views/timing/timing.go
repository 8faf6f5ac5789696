// Package timing is the timing diagram: chosen variables and clocks across
// time slices, or across steps.
package timing

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// View is the timing diagram.
var View = pane.View{
	Title: title,
	Key:   "X",
	Help:  "the timing diagram of chosen variables and clocks",
	New:   func() pane.Pane { return &diagram{} },
}

const title = "Timing"

// The widths of a column.
const (
	narrowest = 1
	usual     = 4
	widest    = 16
)

// mostUnchosen is the number of a part's variables that are shown unasked.
const mostUnchosen = 60

type diagram struct {
	// What the user has asked for.
	chosen  []string // if there are none, those of part are shown
	part    string
	bySteps bool
	zoom    int // the width of a column; 0 fits it to the run

	stretches pane.Lazy[request, *stretch]
	stretch   *stretch
	signals   []signal
	signalsOf string // the paths for which signals was made

	moment       *session.Moment // that the cursor last followed
	selected     string          // as it was last seen
	cursor, from int             // columns
	rows         pane.List
	spaced       bool // a blank row follows each wave
	left, cells  int  // where the waves start, and the width of a column
}

// Reloaded keeps only what the user has asked for.
func (d *diagram) Reloaded(pane.Host) {
	d.stretches.Stop()
	*d = diagram{chosen: d.chosen, part: d.part, bySteps: d.bySteps, zoom: d.zoom}
}

// paths returns what the diagram is to show.
func (d *diagram) paths(s *session.Session) []string {
	if len(d.chosen) > 0 {
		return d.chosen
	}
	// Each step selects the part that moved. Only the user's own choice changes the rows.
	byStep := s.Now.Choice != nil && s.Now.Choice.Actor() == s.Selected
	if d.part == "" || s.Selected != d.selected && !byStep {
		d.part = s.Selected
	}
	d.selected = s.Selected
	part, _ := s.Part(d.part)
	var paths []string
	for n := range (sim.Tree{Parts: part.Children}).Values() {
		if n.Kind == sim.VariableNode || n.Kind == sim.ClockNode {
			if paths = append(paths, n.Path); len(paths) == mostUnchosen {
				break
			}
		}
	}
	return paths
}

// present returns the last column. The diagram ends at the history's cursor, so
// that the present slice shows the same values as every other pane.
func (d *diagram) present(s *session.Session) int {
	if d.bySteps {
		return s.Now.Depth
	}
	return s.Now.Time
}

func hasTime(s *session.Session) bool { return s.Model().Info().TimeUnit != "" }

func (d *diagram) prepare(s *session.Session) {
	d.bySteps = d.bySteps || !hasTime(s)
	paths := d.paths(s)
	if key := strings.Join(paths, "\n"); key != d.signalsOf {
		d.signals, d.signalsOf = nil, key
		for _, path := range paths {
			if signal, ok := signalOf(s.Model(), path); ok {
				d.signals = append(d.signals, signal)
			}
		}
	}
	if d.moment == nil || d.moment.Point != s.Now.Point {
		d.moment, d.cursor = s.Now, d.present(s)
	}
	d.cursor = max(min(d.cursor, d.present(s)), 0)
}

func (d *diagram) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	s := h.Session()
	if d.prepare(s); len(d.signals) == 0 {
		pane.Empty(c, "Press c to choose a variable or a clock.")
		return
	}
	names := 0
	for _, signal := range d.signals {
		names = max(names, canvas.Width(signal.path))
	}
	names = min(names, c.Width()/4)
	values := min(max(c.Width()/8, 5), 14)
	d.left = names + values + 3
	if d.fetch(h, c.Width()-d.left-2, d.present(s)); d.stretch == nil {
		pane.Empty(c, "Reading the run…")
		return
	}

	shown := d.stretch
	c.Text(1, 0, d.unit(s), canvas.Faint)
	shown.drawRuler(c.Sub(d.left, 0, c.Width()-d.left, 1), d.cells, d.cursor)
	// A blank row between the waves keeps a low one apart from a high one below it.
	pitch := d.pitch(c.Height())
	body := c.Below(1)
	body.Fill(d.left+(d.cursor-shown.from)*d.cells, 0, 1, body.Height(), '┊', canvas.Faint)
	d.rows.Cursor -= d.rows.Cursor % pitch
	d.rows.DrawRows(body, len(shown.signals)*pitch-(pitch-1), false, func(row int, c canvas.Canvas) {
		if row%pitch != 0 {
			return
		}
		i, style := row/pitch, canvas.Plain
		if focused && row == d.rows.Cursor {
			style |= canvas.Selected
		}
		c.Text(0, 0, clipStart(shown.signals[i].path, names), style)
		if at := d.cursor - shown.from; at >= 0 && at < len(shown.columns) {
			c.Text(names+1, 0, canvas.Clip(shown.columns[at].values[i].String(), values), canvas.Strong)
		}
		shown.drawWave(c.Sub(d.left-1, 0, c.Width(), 1), i, d.cells)
	})
}

func (d *diagram) pitch(height int) int {
	if d.spaced = 2*len(d.stretch.signals) <= height; d.spaced {
		return 2
	}
	return 1
}

// fetch asks for the columns around the cursor that fit in a width.
func (d *diagram) fetch(h pane.Host, width, last int) {
	if d.cells = d.zoom; d.zoom == 0 {
		d.cells = min(max(width/(last+1), usual), widest)
	}
	count := max(width/d.cells, 1)
	d.from = max(min(max(d.from, d.cursor+1-count), d.cursor, last+1-count), 0)
	s := h.Session()
	wanted := request{s.Now.Point, d.from, min(d.from+count, last+1), d.signalsOf, d.bySteps}
	tree, signals, earlier := s.History(), d.signals, d.stretch
	d.stretch, _ = d.stretches.Get(h, wanted, func(ctx context.Context) *stretch { return sample(ctx, tree, wanted, signals, earlier) })
}

// clipStart cuts a path at its start, since its end says most.
func clipStart(path string, width int) string {
	runes := []rune(path)
	if len(runes) <= width || width < 2 {
		return canvas.Clip(path, width)
	}
	return canvas.Clip("…"+string(runes[len(runes)-width+1:]), width)
}

func (d *diagram) unit(s *session.Session) string {
	if d.bySteps {
		return "step"
	}
	return s.Model().Info().TimeUnit
}

func (d *diagram) Caption(h pane.Host) string {
	s := h.Session()
	d.prepare(s)
	at := d.unit(s) + " " + strconv.Itoa(d.cursor)
	switch {
	case d.bySteps:
		return "after " + at
	case d.cursor == d.present(s):
		return "now, in " + at + "; ◆ several changes"
	default:
		return "at the end of " + at + "; ◆ several changes"
	}
}

func (d *diagram) Move(h pane.Host, m pane.Motion) {
	page := 1
	if d.stretch != nil {
		page = max(len(d.stretch.columns)-1, 1)
	}
	switch m {
	case pane.Up, pane.Down:
		if d.rows.Move(h, m); d.spaced {
			d.rows.Move(h, m)
		}
	case pane.Left:
		d.cursor--
	case pane.Right:
		d.cursor++
	default:
		d.cursor = pane.Moved(d.cursor, m, page+1, d.present(h.Session()))
	}
}

func (d *diagram) Click(h pane.Host, x, y int) {
	d.rows.Click(h, x, y-1)
	if d.stretch != nil && x >= d.left {
		d.cursor = d.stretch.from + (x-d.left)/d.cells
	}
}

// current returns the path of the row that the cursor is on.
func (d *diagram) current() (string, bool) {
	row := d.rows.Cursor
	if d.spaced {
		row /= 2
	}
	if d.stretch == nil || row >= len(d.stretch.signals) {
		return "", false
	}
	return d.stretch.signals[row].path, true
}

func (d *diagram) Subject(h pane.Host) pane.Subject {
	path, _ := d.current()
	trail := h.Session().Trail(path)
	if len(trail) == 0 {
		return pane.Subject{}
	}
	node := trail[len(trail)-1]
	return pane.Subject{Node: node, Part: trail[0].Path, Pos: node.Pos}
}

// toggle adds a path to the chosen ones, or takes it out.
func (d *diagram) toggle(path string) {
	if i := slices.Index(d.chosen, path); i >= 0 {
		d.chosen = slices.Delete(d.chosen, i, i+1)
	} else {
		d.chosen = append(d.chosen, path)
	}
}
