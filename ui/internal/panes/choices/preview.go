package choices

import (
	"context"
	"slices"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

type trial struct {
	now    *session.Moment
	choice string
}

// An effect shows what a choice would do, which it tries in the background.
type effect struct {
	pane.Text
	lines pane.Lazy[trial, []canvas.Line]
}

func (e *effect) draw(h pane.Host, c canvas.Canvas, choice sim.Choice) {
	now := h.Session().Now
	lines, ready := e.lines.Get(h, trial{now, choice.String()}, func(ctx context.Context) []canvas.Line { return try(ctx, now, choice) })
	if !ready {
		pane.Empty(c, "working it out…")
		return
	}
	e.Set(lines)
	e.Draw(c)
}

func try(ctx context.Context, now *session.Moment, choice sim.Choice) []canvas.Line {
	var trace sim.Trace
	if _, err := now.Model.Step(ctx, now.State, choice, &trace); err != nil {
		return []canvas.Line{canvas.Styled("✗ "+phrase.Problem(err), canvas.Alarm)}
	}
	lines := phrase.BriefStep(trace.Events, trace.Dropped)
	if varied, ok := now.Model.(sim.Varied); ok {
		for _, err := range varied.Variants(ctx, now.State, choice) {
			if err != nil {
				break // v tells why
			}
			return slices.Insert(lines, 0, canvas.Styled("v", canvas.Accent).Add(" picks another order or other values", canvas.Faint))
		}
	}
	return lines
}

type preview struct {
	effect
	choices *Pane
}

// Preview returns the pane that shows what the selected choice would do.
func (p *Pane) Preview() pane.Pane { return &preview{choices: p} }

func (p *preview) Draw(h pane.Host, c canvas.Canvas, _ bool) {
	switch e, ok := p.choices.selected(h); {
	case e.choice != nil:
		const titleWidth = 14
		if name := e.choice.String(); canvas.Width(name) > c.Width()-titleWidth {
			heading := c.Sub(1, 0, c.Width()-2, c.Height()/3)
			c = c.Below(min(heading.Paragraph(0, name, canvas.Strong), heading.Height()))
		}
		p.draw(h, c, e.choice)
	case ok:
		p.lines.Stop()
		pane.Empty(c, "Type any step. Names and values are completed from the model, and checked as you type.")
	}
}

func (p *preview) Caption(h pane.Host) string {
	if e, _ := p.choices.selected(h); e.choice != nil {
		return e.choice.String()
	}
	return ""
}
