package choices

import (
	"fmt"
	"slices"
	"strconv"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// An entry is one row of the pane.
type entry struct {
	choice sim.Choice // nil for the row that opens the composer
	key    string
	note   string
	next   bool // it is the step that follows in the history
}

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
