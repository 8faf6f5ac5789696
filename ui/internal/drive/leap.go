package drive

import (
	"context"
	"errors"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
)

// A chooser returns the step to take next in a state, or nil to stop.
type chooser func(ctx context.Context, state sim.State, taken int) (sim.Choice, error)

func once(choice sim.Choice) chooser {
	return func(_ context.Context, _ sim.State, taken int) (sim.Choice, error) {
		if taken > 0 {
			return nil, nil
		}
		return choice, nil
	}
}

// A leap is a job that takes steps, recording each.
type leap struct {
	name string
	redo int     // the number of steps ahead in the history that it takes first
	next chooser // for the steps after those; may be nil

	// then, if not nil, is told whether the leap ran to its own end.
	then func(complete bool)
}

const progressSteps = 1024

func (l leap) start(h pane.Host) {
	s := h.Session()
	tree, state := s.History(), s.Now.State
	taken := 0
	work := func(ctx context.Context, progress func(string)) error {
		for taken < l.redo && tree.Redo() {
			taken++
		}
		for l.next != nil {
			choice, err := l.next(ctx, state, taken)
			if choice == nil || err != nil {
				return err
			}
			if state, err = tree.Take(ctx, choice, nil); err != nil {
				return err
			}
			if taken++; taken%progressSteps == 0 {
				progress(pane.Count(taken, "step"))
			}
			if err := s.Sync(); err != nil {
				return err
			}
		}
		return nil
	}
	h.Start(pane.Job{Name: l.name, Work: work, Done: func(err error) {
		switch {
		case errors.Is(err, context.Canceled):
			pane.Sayf(h, "cancelled after %s", pane.Count(taken, "step"))
		case err != nil:
			h.Fail(err)
		case taken > 1:
			pane.Sayf(h, "took %s", pane.Count(taken, "step"))
			announce(h)
		case taken == 1:
			announce(h)
		}
		if l.then != nil {
			l.then(err == nil)
		}
	}})
}

// announce tells of what went wrong in the last step, if anything did.
func announce(h pane.Host) {
	events := h.Session().Now.Events
	for i := range events {
		switch e := &events[i]; e.Kind {
		case sim.Panic:
			h.Say(phrase.ActorEvent(e).Add(" · y tells why", canvas.Faint))
			return
		case sim.Violation:
			h.Say(phrase.Event(e))
			return
		}
	}
}
