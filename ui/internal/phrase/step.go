package phrase

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
)

// mostEvents is the number of events of one step that are listed.
const mostEvents = 2000

// A passage is a flow or rule with its effects under it, or one other event.
type passage struct {
	lines []canvas.Line
	idle  bool // it has changed and sent nothing
}

// Step returns what a step does, in order, after whatever went wrong in it.
// Silent statements are listed only where there is nothing else to see.
func Step(events []sim.Event, dropped int) []canvas.Line {
	alarms, passages, more := passagesOf(events, ActorEvent)
	return joined(alarms, passages, dropped+more)
}

// BriefStep is as [Step], for a small pane. It shortens the names of rules, and
// where many run, it lists those that change nothing last.
func BriefStep(events []sim.Event, dropped int) []canvas.Line {
	const many = 8
	alarms, passages, more := passagesOf(events, briefEvent)
	if len(passages) > many {
		idle := slices.DeleteFunc(slices.Clone(passages), func(p passage) bool { return !p.idle })
		passages = slices.DeleteFunc(passages, func(p passage) bool { return p.idle })
		if len(idle) > 0 {
			heading := canvas.Styled(pane.Number(len(idle))+" run and change nothing:", canvas.Faint)
			passages = append(append(passages, passage{lines: []canvas.Line{heading}}), idle...)
		}
	}
	return joined(alarms, passages, dropped+more)
}

func briefEvent(e *sim.Event) canvas.Line {
	if e.Kind != sim.Begin || !strings.Contains(e.Name, ".") {
		return ActorEvent(e)
	}
	names := slices.Compact(strings.Split(e.Name, "."))
	return canvas.Styled(strings.Join(names[max(len(names)-2, 0):], "."), canvas.Strong)
}

func passagesOf(events []sim.Event, heading func(*sim.Event) canvas.Line) (alarms []canvas.Line, passages []passage, dropped int) {
	quiet := sim.KindsOf(sim.Silent, sim.End)
	if !slices.ContainsFunc(events, func(e sim.Event) bool { return !quiet.Has(e.Kind) }) {
		quiet = 0
	}
	var running *sim.Event
	listed := 0
	for i := range events {
		switch e := &events[i]; {
		case quiet.Has(e.Kind), e.Kind == sim.Begin && e.Detail != "" && !hasEffects(events[i+1:]):
			continue // the second is a rule that is resumed, only to end
		case e.Kind == sim.Conflict, e.Kind == sim.Violation:
			alarms = append(alarms, Event(e))
		case listed >= mostEvents:
			dropped++
		case e.Kind != sim.Begin && e.Kind != sim.Tick && running != nil && e.Actor == running.Actor:
			p := &passages[len(passages)-1]
			p.lines = append(p.lines, append(canvas.Styled("  ", canvas.Plain), Event(e)...))
			p.idle = p.idle && e.Kind == sim.Assign && e.Old.Equal(e.New)
		default:
			if running = nil; e.Kind == sim.Begin {
				running = e
			}
			passages = append(passages, passage{[]canvas.Line{heading(e)}, running != nil})
		}
		listed++
	}
	return alarms, passages, dropped
}

func hasEffects(rest []sim.Event) bool {
	return len(rest) > 0 && rest[0].Kind != sim.Begin && rest[0].Kind != sim.Tick
}

func joined(lines []canvas.Line, passages []passage, dropped int) []canvas.Line {
	for _, p := range passages {
		lines = append(lines, p.lines...)
	}
	if dropped > 0 {
		lines = append(lines, canvas.Styled("… and "+pane.Count(dropped, "more event"), canvas.Faint))
	}
	if len(lines) == 0 {
		return []canvas.Line{canvas.Styled("nothing changes", canvas.Faint)}
	}
	return lines
}
