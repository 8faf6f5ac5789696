package tui

import (
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"time"

	"github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/bubbles/spinner"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

func (a *App) drawHeader(c canvas.Canvas) {
	line := canvas.Styled("laris", canvas.Accent)
	s := a.session
	if s == nil {
		c.Line(1, 0, line.Add("  a simulator for railway signalling specifications", canvas.Faint))
		return
	}
	var file canvas.Line
	switch {
	case s.Recording() != "":
		file = canvas.Styled("● recording "+canvas.Clip(filepath.Base(s.Recording()), c.Width()/6)+" ", canvas.Changed)
	case s.Unsaved():
		file = canvas.Styled("unsaved ", canvas.Faint)
	}
	step := "step " + pane.Number(s.Now.Depth)
	if s.Now.Length > s.Now.Depth {
		step += " of " + pane.Number(s.Now.Length)
	}
	where := "  " + pane.Caption(phrase.Time(s.Now.Model, s.Now.Time), step)
	const leastName, margins = 12, 7
	room := c.Right(0, file) - 2
	if grain := sim.GrainOf(s.Now.Model); grain != "" && canvas.Width(where+" · by "+grain)+leastName+margins <= room {
		where += " · by " + grain
	}
	name := canvas.Clip(s.Name(), max(room-canvas.Width(where)-margins, leastName))
	c.Sub(1, 0, room, 1).Line(0, 0, line.Add("  "+name, canvas.Strong).Add(where, canvas.Plain))
}

// phaseStrip shows where the cycle stands, or is nil if the model has no phases.
func phaseStrip(now *session.Moment) canvas.Line {
	phased, ok := now.Model.(sim.Phased)
	if !ok {
		return nil
	}
	phases := phased.Phases(now.State)
	if len(phases.Names) == 0 {
		return nil
	}
	line := canvas.Line{}
	if phases.Clock != "" {
		line = line.Add(phases.Clock+"  ", canvas.Plain)
	}
	const mostBefore = 4 // so that the next phase of a long round stays in view
	first := max(phases.Next-mostBefore, 0)
	if first > 0 {
		line = line.Add("…", canvas.Faint)
	}
	for i := first; i < len(phases.Names); i++ {
		if i > 0 {
			line = line.Add("›", canvas.Faint)
		}
		if i == phases.Next {
			line = line.Add("["+phases.Names[i]+"]", canvas.Accent|canvas.Selected)
		} else {
			line = line.Add(" "+phases.Names[i]+" ", canvas.Faint)
		}
	}
	return line
}

// drawStatus draws on the last row of c. A long notice covers rows above it too,
// as its end may qualify what it says.
func (a *App) drawStatus(c canvas.Canvas) {
	line := a.notice
	if j := a.jobs.shown(); j != nil && time.Since(j.started) >= quickJob {
		frames := spinner.Line.Frames
		line = canvas.Styled(frames[int(time.Since(j.started)/pulse)%len(frames)]+" "+j.Name, canvas.Accent)
		if progress := j.progress.Load(); progress != nil {
			line = line.Add(": "+*progress, canvas.Plain)
		}
		line = line.Add(" · esc cancels", canvas.Faint)
		if a.notice != nil {
			line = append(line.Add(" · ", canvas.Faint), a.notice...)
		}
	}
	if line == nil {
		return
	}
	rows := line.Wrapped(c.Width() - 3)
	if most := max(c.Height()/3, 2); len(rows) > most {
		rows = append(rows[:most-1], canvas.Styled("  … and "+pane.Count(len(rows)-most+1, "more line"), canvas.Faint))
	}
	for i, row := range rows {
		area := c.Row(c.Height() - len(rows) + i)
		if len(rows) > 1 {
			area.Clear()
		}
		area.Line(1, 0, slices.Concat(canvas.Styled(" ", canvas.Plain), row, canvas.Styled(" ", canvas.Plain)))
	}
	if len(rows) > 1 {
		c.Fill(0, c.Height()-len(rows)-1, c.Width(), 1, '─', canvas.Faint)
	}
}

// drawFooter lists the keys that apply, as many as fit before those that always do.
func (a *App) drawFooter(y int) {
	var hints, last []key.Help
	if top := a.topDialog(); top != nil {
		for _, binding := range top.Hints() {
			hints = append(hints, binding.Help())
		}
	} else {
		hints, last = a.footerHints()
	}
	room := a.screen.Width()
	for _, hint := range last {
		room -= hintLine(hint).Width()
	}
	a.drawHints(hints, 0, room, y)
	a.drawHints(last, room, a.screen.Width(), y)
}

func (a *App) footerHints() (hints, last []key.Help) {
	taken := map[string]bool{}
	for _, command := range a.applicable() {
		if len(command.Keys) == 0 || taken[command.Keys[0]] {
			continue
		}
		taken[command.Keys[0]] = true
		switch hint := (key.Help{Key: command.Keys[0], Desc: command.Name}); {
		case hint.Key == "?" || hint.Key == "q":
			last = append(last, hint)
		case command.Footer && (command.Anytime || a.jobs.moving == nil || a.holdsInput()):
			hints = append(hints, hint)
		}
	}
	return hints, last
}

func hintLine(hint key.Help) canvas.Line {
	return canvas.Styled(" "+hint.Key, canvas.Accent).Add(fmt.Sprintf(" %s ", hint.Desc), canvas.Faint)
}

func (a *App) drawHints(hints []key.Help, x, end, y int) {
	for _, hint := range hints {
		line := hintLine(hint)
		if x+line.Width() > end {
			return
		}
		next := a.screen.Line(x, y, line)
		a.buttons = append(a.buttons, button{image.Rect(x, y, next, y+1), func() { a.press(hint.Key) }})
		x = next
	}
}
