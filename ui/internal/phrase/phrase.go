// Package phrase words what the kernel reports, so that every pane says the
// same thing in the same way.
package phrase

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
)

// Event returns an event without its actor, and with paths as seen from there.
func Event(e *sim.Event) canvas.Line {
	switch e.Kind {
	case sim.Begin:
		if e.Message != nil {
			return canvas.Styled("takes ", canvas.Faint).Add(e.Message.String(), canvas.Plain)
		}
		return canvas.Styled("runs ", canvas.Faint).Add(e.Name, canvas.Plain)
	case sim.End:
		return canvas.Styled("ends "+e.Name, canvas.Faint)
	case sim.Assign:
		return assignment(e)
	case sim.Clock:
		return canvas.Styled(Within(e.Target(), e.Actor)+": ", canvas.Plain).Add(e.New.String(), canvas.Changed)
	case sim.Send:
		return canvas.Styled("→ "+e.Peer+" ", canvas.Accent).Add(e.Message.String(), canvas.Plain)
	case sim.Output:
		return canvas.Styled("» "+e.Peer+" ", canvas.Literal).Add(e.Message.String(), canvas.Plain)
	case sim.Arrive:
		if e.Into == "" {
			return canvas.Styled("! has no flow for "+e.Message.String(), canvas.Alarm)
		}
		return canvas.Styled("receives ", canvas.Faint).Add(e.Message.String(), canvas.Plain)
	case sim.Panic:
		return canvas.Styled("! panics: "+e.Detail, canvas.Alarm)
	case sim.Violation:
		return canvas.Styled("✗ "+e.String(), canvas.Alarm)
	case sim.Conflict:
		return canvas.Styled(fmt.Sprintf("! conflict on %s: %s wins over %s", e.Path, e.New, e.Old), canvas.Warning).
			Add(fmt.Sprintf(", as %s writes after %s", e.Name, e.Peer), canvas.Plain)
	case sim.Tick:
		return canvas.Styled(e.String(), canvas.Faint)
	case sim.Silent:
		return canvas.Styled(e.Detail, canvas.Faint)
	default:
		return canvas.Styled(e.Detail, canvas.Warning)
	}
}

// ActorEvent returns an event after the name of its actor.
func ActorEvent(e *sim.Event) canvas.Line {
	if e.Actor == "" {
		return Event(e)
	}
	return append(canvas.Styled(e.Actor+" ", canvas.Strong), Event(e)...)
}

// Within returns a path as seen from the part that holds it.
func Within(path, part string) string { return strings.TrimPrefix(path, part+".") }

// Place returns a position as "file:line", without the file's folder.
func Place(pos sim.Pos) string {
	if !pos.IsValid() {
		return ""
	}
	return fmt.Sprintf("%s:%d", filepath.Base(pos.File()), pos.Line())
}

// Problem returns an error in one line, with its place if that is in a file.
func Problem(err error) string {
	if errors.Is(err, context.Canceled) {
		return "cancelled"
	}
	findings := scenario.Diagnose(err)
	for _, d := range findings {
		switch {
		case d.Severity != sim.Error:
		case d.Pos.File() == "":
			return d.Message
		default:
			return Place(d.Pos) + ": " + d.Message
		}
	}
	return err.Error()
}

// Findings returns diagnostics as the command line prints them.
func Findings(findings sim.Diagnostics) []canvas.Line {
	var lines []canvas.Line
	for _, d := range findings {
		style := canvas.Alarm
		if d.Severity == sim.Warning {
			style = canvas.Warning
		}
		if d.Pos.File() == "" {
			d.Pos = sim.Pos{}
		}
		for line := range strings.Lines(d.Render()) {
			line = strings.TrimSuffix(line, "\n")
			if file := d.Pos.File(); file != "" && strings.HasPrefix(line, file) {
				line = filepath.Base(file) + line[len(file):]
			}
			lines, style = append(lines, canvas.Styled(line, style)), canvas.Plain
		}
		lines = append(lines, nil)
	}
	return lines[:max(len(lines)-1, 0)]
}

// Status returns the status of a node, with a mark if it needs attention.
func Status(n sim.Node) canvas.Span {
	switch {
	case n.Alarm:
		return canvas.Span{Text: "! " + n.Status, Style: canvas.Alarm}
	case n.Status == "idle":
		return canvas.Span{Text: n.Status, Style: canvas.Faint}
	case n.Status == "met":
		return canvas.Span{Text: "✓ " + n.Status, Style: canvas.Good}
	case n.Status == "pending":
		return canvas.Span{Text: n.Status, Style: canvas.Warning}
	default:
		return canvas.Span{Text: n.Status, Style: canvas.Accent}
	}
}

// Time returns a time with the model's unit, as in "slice 3", or "" if the
// model has no time.
func Time(m sim.Model, time int) string {
	unit := m.Info().TimeUnit
	if unit == "" {
		return ""
	}
	return fmt.Sprintf("%s %d", unit, time)
}
