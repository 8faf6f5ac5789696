package tui

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

const (
	// A job that ends within quickJob is never seen as one.
	quickJob = 20 * time.Millisecond

	// Keys wait for a job up to typeAhead, so that they act on its outcome.
	typeAhead = time.Second

	pulse = 120 * time.Millisecond // between frames while a job is at work
)

type job struct {
	pane.Job
	run      *scenario.Run // the one that was open when it started
	replaces bool          // it makes another run, so the open one needs no new moment
	started  time.Time
	progress atomic.Pointer[string]
	cancel   atomic.Pointer[context.CancelFunc]
	finished chan struct{}

	// The results, once finished is closed.
	err, recordErr error
	moment         *session.Moment
}

// phase returns a context that the user's next request to cancel ends.
func (j *job) phase() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	j.cancel.Store(&cancel)
	return ctx
}

// since returns the point against which changes are marked once the job has worked.
func (j *job) since(before *session.Moment) history.Point {
	switch here := j.run.History.Here(); {
	case here == before.Point:
		return before.Since
	case j.Cumulative:
		return before.Point
	default:
		return here
	}
}

func (j *job) stop() { (*j.cancel.Load())() }

func (j *job) over() bool {
	select {
	case <-j.finished:
		return true
	default:
		return false
	}
}

type jobs struct {
	moving  *job   // the one job that may change the run
	queued  []*job // those that will, after it
	aside   []*job
	pulsing bool
}

// shown returns the job that the status line tells of and esc cancels, or nil.
func (j *jobs) shown() *job {
	if j.moving == nil && len(j.aside) > 0 {
		return j.aside[len(j.aside)-1]
	}
	return j.moving
}

func (j *jobs) stopAside() {
	for _, job := range j.aside {
		job.stop()
	}
}

// Start runs a job in the background.
func (a *App) Start(work pane.Job) { a.start(&job{Job: work}) }

func (a *App) start(j *job) {
	if a.session != nil {
		j.run = a.session.Run
	}
	switch {
	case j.Aside:
		a.jobs.aside = append(a.jobs.aside, j)
	case a.jobs.moving != nil:
		a.jobs.queued = append(a.jobs.queued, j)
		return
	default:
		a.jobs.moving = j
	}
	j.started, j.finished = time.Now(), make(chan struct{})
	ctx, s := j.phase(), a.session
	var before *session.Moment
	if !j.Aside && !j.replaces {
		before = s.Now
	}
	a.Go(func() {
		defer close(j.finished)
		j.err = errFault // unless the work returns
		var err error
		if j.Work != nil {
			err = j.Work(ctx, func(text string) { j.progress.Store(&text) })
		}
		if before != nil {
			if j.recordErr = s.Sync(); j.Work == nil || s.Moved() {
				j.moment = session.Look(j.phase(), j.run, j.since(before))
			}
		}
		j.err = err
	})
}

// Go runs work on another goroutine, and draws the screen again after it.
func (a *App) Go(work func()) {
	a.working.Add(1)
	go func() {
		defer func() {
			fault := faultOf(recover())
			a.posts <- func() {
				if a.working.Add(-1); fault != nil {
					a.end(fault)
				}
			}
		}()
		work()
	}()
}

// After calls do once the time has passed and the run is idle.
func (a *App) After(wait time.Duration, do func()) {
	run := a.session.Run
	time.AfterFunc(wait, func() {
		a.posts <- func() {
			a.waiting = append(a.waiting, func() {
				if a.isOpen(run) {
					do()
				}
			})
		}
	})
}

// catchUp concludes the jobs that are over, and does what waited for them.
func (a *App) catchUp() {
	for ; !a.ended; a.drawn = false {
		moving := a.jobs.moving
		if moving != nil {
			select {
			case <-moving.finished:
			case <-time.After(quickJob - time.Since(moving.started)):
			}
		}
		switch aside := slices.IndexFunc(a.jobs.aside, (*job).over); {
		case moving != nil && moving.over():
			a.jobs.moving = nil
			a.conclude(moving)
		case moving == nil && len(a.jobs.queued) > 0:
			next := a.jobs.queued[0]
			if a.jobs.queued = a.jobs.queued[1:]; next.replaces || a.isOpen(next.run) {
				a.start(next)
			}
		case len(a.held) > 0 && !a.holdsInput():
			msg := a.held[0]
			a.held = a.held[1:]
			if !a.drawn {
				a.draw() // input acts on what came before it
			}
			a.handle(msg)
		case moving == nil && aside >= 0 && len(a.dialogs) == 0:
			done := a.jobs.aside[aside]
			a.jobs.aside = slices.Delete(a.jobs.aside, aside, aside+1)
			a.conclude(done)
		case moving == nil && len(a.waiting) > 0 && len(a.dialogs) == 0:
			do := a.waiting[0]
			a.waiting = a.waiting[1:]
			do()
		default:
			a.keepPulsing()
			return
		}
	}
}

func (a *App) isOpen(run *scenario.Run) bool { return a.session != nil && a.session.Run == run }

func (a *App) holdsInput() bool {
	moving := a.jobs.moving
	return moving != nil && (a.session == nil || time.Since(moving.started) < typeAhead)
}

func (a *App) conclude(j *job) {
	if errors.Is(j.err, errFault) || !j.replaces && !a.isOpen(j.run) {
		return
	}
	if j.moment != nil {
		a.session.Adopt(j.moment)
		a.board.addPanels(a.session)
	}
	if stopped, ok := errors.AsType[*session.RecordingError](j.err); ok {
		j.err, j.recordErr = nil, stopped
	}
	if j.Done != nil {
		j.Done(j.err)
	} else if j.err != nil {
		a.Fail(j.err)
	}
	if j.recordErr != nil {
		a.recordingStopped(j.recordErr)
	}
}

func (a *App) keepPulsing() {
	if a.jobs.shown() != nil && !a.jobs.pulsing {
		a.jobs.pulsing = true
		time.AfterFunc(pulse, func() { a.posts <- func() { a.jobs.pulsing = false } })
	}
}
