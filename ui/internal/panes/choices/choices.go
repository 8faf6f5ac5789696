// Package choices has the pane of what can happen next, the preview of the
// selected choice, and the composer for any other.
package choices

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"laris/ui/internal/canvas"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// Pane lists the choices.
type Pane struct {
	list    pane.List
	filter  pane.Filter
	entries []entry
	width   int

	now      *session.Moment // what the entries are of
	filtered pane.Filter
}

// New returns the pane.
func New() *Pane { return &Pane{} }

func (p *Pane) refresh(now *session.Moment) {
	if p.now == now && p.filtered == p.filter {
		return
	}
	stays := p.now != nil && p.now.Point == now.Point && p.filtered == p.filter
	p.now, p.filtered, p.entries = now, p.filter, entriesOf(now)
	if p.filter != "" {
		matches := p.filter.Matcher()
		p.entries = slices.DeleteFunc(p.entries, func(e entry) bool { return e.choice == nil || !matches(e.choice.String()) })
	}
	if !stays {
		p.list.Cursor = max(slices.IndexFunc(p.entries, func(e entry) bool { return e.next }), 0)
	}
}

func (p *Pane) selected(h pane.Host) (entry, bool) {
	if p.refresh(h.Session().Now); p.list.Cursor >= len(p.entries) {
		return entry{}, false
	}
	return p.entries[p.list.Cursor], true
}

// Draw lists the choices, after the reason if some are missing.
func (p *Pane) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	now := h.Session().Now
	p.refresh(now)
	rows := min(len(p.entries), c.Height())
	if remark, style := p.remark(now); remark != "" {
		width := c.Width() - 2
		rows = min(rows, max(c.Height()-len(canvas.Wrap(remark, width)), 1))
		c.Sub(1, rows, width, c.Height()-rows).Paragraph(0, remark, style)
	}
	p.list.DrawRows(c.Sub(0, 0, c.Width(), rows), len(p.entries), focused, func(i int, c canvas.Canvas) {
		e := p.entries[i]
		line := canvas.Styled(canvas.Pad(e.key, 2), canvas.Accent)
		if e.choice == nil {
			line = line.Add(composerName(h.Session())+"…", canvas.Faint)
		} else {
			line = line.Add(p.distinct(i, c.Width()-line.Width()), canvas.Plain)
		}
		note := canvas.Styled(e.note, canvas.Faint)
		if e.next {
			note[0].Style = canvas.Accent
			c.Sub(0, 0, c.Right(0, note)-1, 1).Line(0, 0, line)
		} else if c.Line(0, 0, line)+note.Width() < c.Width() {
			c.Right(0, note)
		}
	})
}

// distinct returns the name of an entry. From one that is too long, it leaves out
// the first items that it has in common with its neighbour.
func (p *Pane) distinct(i, width int) string {
	name, neighbour := []rune(p.entries[i].choice.String()), p.entries[max(i-1, 0)].choice
	if i == 0 && len(p.entries) > 1 {
		neighbour = p.entries[1].choice
	}
	if len(name) <= width || neighbour == nil {
		return string(name)
	}
	head := slices.IndexFunc(name, func(r rune) bool { return r == ' ' || r == '(' }) + 1
	rest := head
	for at, r := range []rune(neighbour.String()) {
		if at >= len(name) || name[at] != r || head+len(name)-rest < width {
			break
		}
		if r == ',' && at >= head {
			rest = at + 1
		}
	}
	if rest == head {
		return string(name)
	}
	return string(name[:head]) + "…" + string(name[rest:])
}

// Width returns the columns that the longest of the model's choices so far needs.
// It never shrinks, so that the panes stay where they are.
func (p *Pane) Width(now *session.Moment) int {
	const measured, margins = 100, 4
	for _, choice := range now.Choices[:min(len(now.Choices), measured)] {
		p.width = max(p.width, canvas.Width(choice.String())+margins)
	}
	return p.width
}

func (p *Pane) remark(now *session.Moment) (string, canvas.Style) {
	switch {
	case errors.Is(now.ChoicesErr, context.Canceled):
		return "! the list was cancelled; ctrl+r tries again", canvas.Warning
	case now.ChoicesErr != nil:
		return "✗ the list is incomplete: " + phrase.Problem(now.ChoicesErr), canvas.Alarm
	case len(now.Choices) == 0 && now.Model.Info().Deadlocks:
		return "✗ deadlock: no step is possible", canvas.Alarm
	case len(p.entries) == 0:
		return "nothing matches; esc shows everything", canvas.Faint
	default:
		return "", canvas.Plain
	}
}

// Caption counts a long list.
func (p *Pane) Caption(pane.Host) string {
	const long = 8
	switch {
	case p.filter != "":
		return pane.Caption(p.filter.Caption(), pane.Number(len(p.entries))+" found")
	case len(p.entries) > long:
		return pane.Number(len(p.entries) - 1)
	default:
		return ""
	}
}

// Move moves the cursor, and selects the part that the choice there moves.
func (p *Pane) Move(h pane.Host, m pane.Motion) {
	p.list.Move(h, m)
	p.selectActor(h)
}

// Click moves the cursor as Move does.
func (p *Pane) Click(h pane.Host, x, y int) {
	p.list.Click(h, x, y)
	p.selectActor(h)
}

func (p *Pane) selectActor(h pane.Host) {
	if e, _ := p.selected(h); e.choice != nil && e.choice.Actor() != "" {
		h.Session().Select(e.choice.Actor())
	}
}

// Widen clears the filter.
func (p *Pane) Widen() bool { return p.filter.Clear() }

// Keys returns the keys of the pane itself.
func (p *Pane) Keys() []pane.Command {
	return []pane.Command{p.takeCommand(), p.filter.Command("filter", "list only the choices that have some words")}
}

func (p *Pane) takeCommand() pane.Command {
	return pane.Command{Keys: []string{"enter"}, Name: "take", Help: "take the selected choice", Group: drive.Group, Footer: true, Run: p.take}
}

// Commands returns the ways to take a choice from any pane.
func (p *Pane) Commands() []pane.Command {
	commands := []pane.Command{p.takeCommand()}
	for n := 1; n <= offerKeys; n++ {
		commands = append(commands, pane.Command{Keys: []string{strconv.Itoa(n)}, Name: "offer", Group: drive.Group, Run: func(h pane.Host) { takeOffer(h, n) }})
	}
	commands[1].Help = "take the offer with that number, and likewise 2 to 9"
	return append(commands, p.variantsCommand())
}

func (p *Pane) take(h pane.Host) {
	switch e, ok := p.selected(h); {
	case !ok:
	case e.choice == nil:
		compose(h, "")
	case e.next:
		drive.Redo(h)
	default:
		drive.Take(h, e.choice)
	}
}

func takeOffer(h pane.Host, n int) {
	for _, e := range entriesOf(h.Session().Now) {
		if e.key == strconv.Itoa(n) {
			drive.Take(h, e.choice)
			return
		}
	}
	pane.Sayf(h, "there is no offer %d here; I adds one", n)
}
