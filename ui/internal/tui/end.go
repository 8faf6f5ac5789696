package tui

import (
	"errors"
	"fmt"
	"runtime/debug"
	"time"
)

// errFault marks a panic of the program itself.
var errFault = errors.New("internal fault")

// faultOf returns the result of recover as an error, or nil.
func faultOf(recovered any) error {
	if recovered == nil {
		return nil
	}
	return &Fault{Cause: fmt.Sprint(recovered), Stack: string(debug.Stack())}
}

// A Fault is a panic of the program itself.
type Fault struct{ Cause, Stack string }

func (f *Fault) Error() string { return errFault.Error() + ": " + f.Cause }

// guarded turns a panic into the end of the simulator, so that the run can be saved.
func (a *App) guarded(work func()) {
	defer func() {
		if fault := faultOf(recover()); fault != nil {
			a.end(fault)
		}
	}()
	work()
}

// end ends the simulator: with nil, by the user's wish and with nothing to rescue.
func (a *App) end(err error) {
	if !a.ended {
		a.ended, a.err, a.dismissed = true, err, err == nil
	}
}

// Close stops all work and ends the recording. If the user did not choose to
// leave the run unsaved, it is saved under a new name, which Close returns.
func (a *App) Close() (rescued string, err error) {
	a.watcher.close()
	a.jobs.stopAside()
	idle := a.stopMoving()
	if a.session == nil {
		return "", nil
	}
	defer func() { err = errors.Join(err, faultOf(recover())) }()
	// A job that would not stop may be writing to the recording, which has every step before its own.
	if idle {
		err = a.session.EndRecording()
	}
	if a.session.Unsaved() && (!a.dismissed || err != nil) {
		name, rescueErr := a.session.Rescue()
		return name, errors.Join(err, rescueErr)
	}
	return "", err
}

// stopMoving cancels each phase of the job that is moving the run, and tells whether it ended.
func (a *App) stopMoving() bool {
	const patience = 3 * time.Second
	moving := a.jobs.moving
	for start := time.Now(); moving != nil && !moving.over(); time.Sleep(time.Millisecond) {
		if moving.stop(); moving.replaces || time.Since(start) > patience {
			return moving.replaces
		}
	}
	return true
}

// Abandon stops all work, as Close does, but rescues nothing.
func (a *App) Abandon() {
	a.dismissed = true
	_, _ = a.Close() // the caller has no use for the run
}
