package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"laris/sim"
)

// The effect of a step is recorded as one line. Its wording is part of the
// format: a recording is compared with it, letter for letter, on every replay.
const (
	noEffect        = "no effect"
	effectSeparator = "; "
	effectBudget    = 2000 // bytes, after which the rest is only a digest
)

// notEffects are the events that an edit may change without changing the run.
var notEffects = sim.KindsOf(sim.Begin, sim.End, sim.Silent, sim.Tick, sim.Conflict, sim.Note)

func effectOf(events []sim.Event) string {
	var shown []string
	var rest *xxh3.Hasher
	size, more := 0, 0
	for i := range events {
		if notEffects.Has(events[i].Kind) {
			continue
		}
		text := effectText(&events[i])
		if size += len(text); size <= effectBudget {
			shown = append(shown, text)
			continue
		}
		if more++; rest == nil {
			rest = xxh3.New()
		}
		_, _ = rest.WriteString(text + "\n") // a hash takes everything
	}
	switch {
	case rest != nil:
		shown = append(shown, fmt.Sprintf("%d more with digest %016x", more, rest.Sum64()))
	case len(shown) == 0:
		return noEffect
	}
	return strings.TrimSpace(strings.Join(shown, effectSeparator))
}

func effectText(e *sim.Event) string {
	var text string
	switch e.Kind {
	case sim.Panic:
		// The cause is a message, which a later release may word better.
		text = e.Actor + " panics"
	case sim.Violation:
		text = e.Name + " is broken"
	default:
		text = e.String()
	}
	return sim.Printable(text)
}

// difference tells how the effect of a step departs from its record.
func difference(recorded, now string) string {
	was, is := strings.Split(recorded, effectSeparator), strings.Split(now, effectSeparator)
	was = slices.DeleteFunc(was, func(s string) bool { return s == noEffect })
	is = slices.DeleteFunc(is, func(s string) bool { return s == noEffect })
	for len(was) > 0 && len(is) > 0 && was[0] == is[0] {
		was, is = was[1:], is[1:]
	}
	for len(was) > 0 && len(is) > 0 && was[len(was)-1] == is[len(is)-1] {
		was, is = was[:len(was)-1], is[:len(is)-1]
	}
	same := func(s string) string { return s }
	switch {
	case len(was) == 0:
		return "now it also does: " + listed(is, same)
	case len(is) == 0:
		return "it no longer does: " + listed(was, same)
	default:
		return "recorded: " + listed(was, same) + "; but now: " + listed(is, same)
	}
}
