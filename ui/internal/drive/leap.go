package drive

import (
	"cmp"
	"context"
	"errors"

	"laris/sim"
	"laris/sim/history"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
	"laris/ui/internal/stops"
)

// A chooser returns the step to take next in a state, or nil to stop. It is told
// how many it has chosen before.
type chooser func(ctx context.Context, state sim.State, chosen int) (sim.Choice, error)

func once(choice sim.Choice) chooser {
	return func(_ context.Context, _ sim.State, chosen int) (sim.Choice, error) {
		if chosen > 0 {
			return nil, nil
		}
		return choice, nil
	}
}

// A leap is a job that takes steps, recording each, until a breakpoint is hit or
// a property fails.
type leap struct {
	name string
	redo int     // the number of steps ahead in the history that it takes first
	next chooser // for the steps after those; may be nil

	// then, if not nil, is told whether the leap came to its own end with nothing amiss.
	then func(clean bool)

	// refused, if not nil, is called instead of showing an error of the model.
	refused func()
}

func (l leap) start(h pane.Host) {
	s := h.Session()
	f := &flight{leap: l, session: s, tree: s.History(), from: s.Now, stops: s.Stops()}
	h.Start(pane.Job{Name: l.name, Cumulative: l.redo == 0, Work: f.run, Done: func(err error) {
		if f.report(h, err); l.then != nil {
			l.then(err == nil && f.alarm == nil)
		}
	}})
}

// A flight is a leap that is under way.
type flight struct {
	leap
	session *session.Session
	tree    *history.Tree
	from    *session.Moment
	stops   *stops.Set

	guard    *stops.Guard
	trace    sim.Trace
	progress func(string)
	taken    int
	alarm    *sim.Event // the first panic or violation
	alarmAt  int        // the depth of its step
}

var alarming = sim.KindsOf(sim.Panic, sim.Violation)

func (f *flight) run(ctx context.Context, progress func(string)) (err error) {
	if f.guard, err = f.stops.Guard(ctx, f.from.Point); err != nil {
		return err
	}
	f.progress, f.trace.Skip = progress, ^(f.guard.Kinds() | alarming)
	state, reached := f.from.State, f.from.Point
	err = f.tree.Walk(ctx, reached, f.tree.Ancestor(f.from.Tip, f.from.Depth+f.redo), &f.trace, func(p history.Point, s sim.State) error {
		state, reached = s, p
		return f.check(ctx, p, s)
	})
	f.tree.Goto(reached)
	for chosen := 0; err == nil && f.next != nil; chosen++ {
		var choice sim.Choice
		if choice, err = f.next(ctx, state, chosen); choice == nil || err != nil {
			break
		}
		f.trace.Reset()
		if state, err = f.tree.Take(ctx, choice, &f.trace); err == nil {
			err = cmp.Or(f.session.Sync(), f.check(ctx, f.tree.Here(), state))
		}
	}
	return err
}

func (f *flight) check(ctx context.Context, p history.Point, state sim.State) error {
	const progressSteps = 256
	if f.taken++; f.taken%progressSteps == 0 {
		f.progress(pane.Count(f.taken, "step"))
	}
	for i := 0; i < len(f.trace.Events) && f.alarm == nil; i++ {
		if event := &f.trace.Events[i]; alarming.Has(event.Kind) {
			f.alarm, f.alarmAt = new(*event), f.from.Depth+f.taken
		}
	}
	return f.guard.Check(ctx, p, state, f.trace.Events)
}

func (f *flight) report(h pane.Host, err error) {
	hit, stopped := errors.AsType[*stops.Hit](err)
	switch {
	case stopped:
		announce(h, hit)
	case errors.Is(err, context.Canceled):
		pane.Sayf(h, "cancelled after %s", pane.Count(f.taken, "step"))
	case err != nil && f.refused != nil:
		f.refused()
	case err != nil:
		h.Fail(err)
	case f.alarm != nil:
		h.Session().Select(f.alarm.Actor)
		line := canvas.Styled("step "+pane.Number(f.alarmAt)+": ", canvas.Plain)
		h.Say(append(line, phrase.ActorEvent(f.alarm)...))
	case f.taken > 1:
		pane.Sayf(h, "took %s", pane.Count(f.taken, "step"))
	}
}

func announce(h pane.Host, hit *stops.Hit) {
	var line canvas.Line
	switch {
	case hit.Breakpoint != nil:
		line = canvas.Styled("● "+hit.Breakpoint.Clause.String(), canvas.Alarm)
	case hit.Event != nil:
		line = canvas.Styled("step "+pane.Number(h.Session().Now.Depth), canvas.Plain)
	default:
		line = canvas.Styled("✗ fails here: "+hit.Property, canvas.Alarm)
	}
	if hit.Event != nil {
		h.Session().Select(hit.Event.Actor)
		line = append(line.Add(" · ", canvas.Faint), phrase.ActorEvent(hit.Event)...)
	}
	h.Say(line)
}
