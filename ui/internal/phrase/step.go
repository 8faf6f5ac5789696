package phrase

import (
	"slices"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
)

// mostEvents is the number of events of one step that are listed.
const mostEvents = 2000

// Step returns what a step does: whatever went wrong, and then each flow or rule
// with its effects under it. Silent statements are listed only where there is
// nothing else to see.
func Step(events []sim.Event, dropped int) []canvas.Line {
	quiet := sim.KindsOf(sim.Silent, sim.End)
	if !slices.ContainsFunc(events, func(e sim.Event) bool { return !quiet.Has(e.Kind) }) {
		quiet = 0
	}
	var alarms, lines []canvas.Line
	running := "" // the actor of the last Begin
	for i := range events {
		switch e := &events[i]; {
		case quiet.Has(e.Kind):
		case e.Kind == sim.Conflict, e.Kind == sim.Violation:
			alarms = append(alarms, Event(e))
		case len(lines) >= mostEvents:
			dropped++
		case e.Kind != sim.Begin && e.Actor != "" && e.Actor == running:
			lines = append(lines, append(canvas.Styled("  ", canvas.Plain), Event(e)...))
		default:
			if running = ""; e.Kind == sim.Begin {
				running = e.Actor
			}
			lines = append(lines, ActorEvent(e))
		}
	}
	if dropped > 0 {
		lines = append(lines, canvas.Styled("… and "+pane.Count(dropped, "more event"), canvas.Faint))
	}
	if len(lines)+len(alarms) == 0 {
		return []canvas.Line{canvas.Styled("nothing changes", canvas.Faint)}
	}
	return append(alarms, lines...)
}
