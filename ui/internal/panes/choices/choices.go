// Package choices has the pane of what can happen next, the preview of the
// selected choice, and the composer for any other.
package choices

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// An entry is one row of the pane.
type entry struct {
	choice sim.Choice // nil for the row that opens the composer
	key    string
	note   string
	next   bool // it is the step that follows in the history
}

// Pane lists the choices.
type Pane struct {
	list    pane.List
	filter  pane.Filter
	entries []entry

	now      *session.Moment // what the entries are of
	filtered pane.Filter
}

// New returns the pane.
func New() *Pane { return &Pane{} }

const offerKeys = 9

// entriesOf lists the system's own moves first, so that enter alone keeps it going.
func entriesOf(now *session.Moment) []entry {
	entries := make([]entry, 0, len(now.Choices)+len(now.Offers)+3)
	for _, choice := range now.Choices {
		entries = append(entries, entry{choice: choice})
	}
	find := func(choice sim.Choice) *entry {
		name := choice.String()
		at := slices.IndexFunc(entries, func(e entry) bool { return e.choice.Kind() == choice.Kind() && e.choice.String() == name })
		if at < 0 {
			at, entries = len(entries), append(entries, entry{choice: choice})
		}
		return &entries[at]
	}
	if tick, ok := now.Tick(); ok && !sim.InPrelude(now.Model, now.State) {
		e := find(tick)
		e.key, e.note = "t", tickNote(now)
	}
	for _, order := range now.Orders {
		find(order)
	}
	keys := 0
	for _, offer := range now.Offers {
		if e := find(offer.Choice); e.key == "" {
			if keys++; keys <= offerKeys {
				e.key = strconv.Itoa(keys)
			}
			e.note = offerNote(offer)
		}
	}
	if now.Next != nil {
		e := find(now.Next)
		e.next, e.note = true, "next"
	}
	return append(entries, entry{key: "i"})
}

func tickNote(now *session.Moment) string {
	clocked, ok := now.Model.(sim.Clocked)
	if !ok {
		return ""
	}
	switch ticks, ok := clocked.NextExpiry(now.State); {
	case len(now.Orders) > 0:
		return "clocks expire together"
	case !ok:
		return ""
	case ticks == 1:
		return "a clock expires"
	default:
		return "next clock in " + pane.Number(ticks)
	}
}

func offerNote(offer session.Offer) string {
	switch {
	case offer.Left == 0:
		return "used up"
	case !offer.Open:
		return "when idle"
	case offer.Left != scenario.Unlimited:
		return fmt.Sprint(offer.Left, " left")
	default:
		return ""
	}
}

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
			line = line.Add(e.choice.String(), canvas.Plain)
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
