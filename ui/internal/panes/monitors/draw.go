package monitors

import (
	"strconv"

	"laris/sim/assertion"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// looks gives each verdict a glyph for its row and one for a slice.
var looks = [...]struct {
	mark, slice rune
	style       canvas.Style
}{
	0:                   {'·', ' ', canvas.Faint},
	assertion.True:      {'✓', '─', canvas.Good},
	assertion.Unknown:   {'?', '?', canvas.Warning},
	assertion.Pending:   {'○', '○', canvas.Warning},
	assertion.False:     {'✗', '✗', canvas.Alarm},
	assertion.Undefined: {'!', '!', canvas.Alarm},
}

// columns places the name, the verdict and the slices of a property's row.
type columns struct{ verdict, slices, count int }

// indent is what an outline puts before a row that can be folded.
const indent = 3

func layOut(width int, rows []pane.Row[item]) columns {
	longest := 0
	for _, row := range rows {
		if row.Item.line == nil && row.Item.standing != nil {
			longest = max(longest, canvas.Width(row.Item.standing.Name))
		}
	}
	verdict := len("x ") + min(longest, width*2/5) + 2
	slices := verdict + len("undefined ")
	return columns{verdict, slices, max(min(width-indent-slices-1, scenario.RecentSlices), 0)}
}

// drawHeading numbers every tenth slice, and the present one.
func (k columns) drawHeading(c canvas.Canvas, now *session.Moment) {
	unit := now.Model.Info().TimeUnit
	if unit == "" {
		return
	}
	c.Text(indent+k.verdict, 0, unit, canvas.Faint)
	first := max(now.Time+1-k.count, 0)
	present := strconv.Itoa(now.Time)
	at := min(indent+k.slices+now.Time-first, c.Width()-len(present))
	for slice := (first + 9) / 10 * 10; slice < now.Time; slice += 10 {
		if x, number := indent+k.slices+slice-first, strconv.Itoa(slice); x+len(number) < at {
			c.Text(x, 0, number, canvas.Faint)
		}
	}
	c.Text(at, 0, present, canvas.Accent)
}

func (k columns) drawRow(row pane.Row[item], c canvas.Canvas) {
	s := row.Item.standing
	if row.Item.line != nil {
		c.Line(0, 0, row.Item.line)
		return
	}
	verdict := s.Verdict()
	look := looks[verdict]
	c.Set(0, 0, look.mark, look.style)
	c.Text(2, 0, canvas.Clip(s.Name, k.verdict-4), canvas.Strong)
	if verdict == 0 {
		c.Text(k.verdict, 0, "judged from the next step on", canvas.Faint)
		return
	}
	c.Text(k.verdict, 0, verdict.String(), look.style)
	if s.IsExpectation() {
		c.Text(k.slices, 0, "(an expectation)", canvas.Faint)
		return
	}
	for i, v := range s.Recent(k.count) {
		c.Set(k.slices+i, 0, looks[v].slice, looks[v].style)
	}
}
