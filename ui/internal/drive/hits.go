package drive

import (
	"context"

	"laris/sim"
	"laris/sim/history"
	"laris/ui/internal/pane"
	"laris/ui/internal/stops"
)

const noStops = "there is no breakpoint or property to stop at: b sets one"

// mostUnaided is the number of new steps after which running forward gives up.
const mostUnaided = 10_000

// runForward replays the steps ahead. From the end of a branch it lets the model
// run by itself instead.
func runForward(h pane.Host) {
	now := h.Session().Now
	run := leap{name: "running forward", redo: now.Length - now.Depth}
	outcome := "no hit up to the end of the branch; n lets the model run on"
	switch {
	case h.Session().Stops().Empty():
		pane.Sayf(h, noStops)
		return
	case now.Next == nil:
		outcome = "no hit, and nothing more happens without an input"
		run.next = func(ctx context.Context, state sim.State, chosen int) (sim.Choice, error) {
			if chosen == mostUnaided {
				outcome = "no hit in " + pane.Count(chosen, "step") + "; n goes on"
				return nil, nil
			}
			return unaided(ctx, now.Model, state)
		}
	}
	run.then = func(clean bool) {
		if clean {
			pane.Sayf(h, "%s", outcome)
		}
	}
	run.start(h)
}

// unaided returns what a model does next if it is left alone, or nil.
func unaided(ctx context.Context, m sim.Model, state sim.State) (sim.Choice, error) {
	if choice, ok := sim.Pending(m, state); ok {
		return choice, nil
	}
	open, err := m.Choices(ctx, state, nil)
	for _, choice := range open {
		if choice.Kind() == sim.Internal {
			return choice, nil
		}
	}
	if tick, untimed := m.Parse("tick"); untimed == nil && timeMatters(m, state) {
		return tick, err
	}
	return nil, err
}

func runBackward(h pane.Host) {
	s := h.Session()
	set, tree, from := s.Stops(), s.History(), s.Now.Point
	if set.Empty() {
		pane.Sayf(h, noStops)
		return
	}
	var hit *stops.Hit
	work := func(ctx context.Context, _ func(string)) (err error) {
		switch hit, err = set.Before(ctx, from); {
		case err != nil:
		case hit != nil:
			tree.Goto(hit.Point)
		default:
			tree.Goto(history.Root)
		}
		return err
	}
	h.Start(pane.Job{Name: "running backward", Work: work, Done: func(err error) {
		switch {
		case err != nil:
			h.Fail(err)
		case hit != nil:
			announce(h, hit)
		default:
			pane.Sayf(h, "no hit back to the start")
		}
	}})
}
