// Package pane is what a pane or a command of the simulator is written
// against: the [Host] that runs it, and widgets for lists, outlines and
// results that take time.
//
// Everything here is called on the interface's goroutine, except the Work of a
// [Job] and the computation of a [Lazy]. Drawing must be quick: whatever steps
// the model, or grows with the history, belongs in one of those two.
package pane

import (
	"time"

	"laris/sim"
	"laris/sim/history"
	"laris/ui/internal/canvas"
	"laris/ui/internal/session"
)

// A Pane draws one part of the screen. What more it can do is found by type
// assertion: see the interfaces below.
type Pane interface {
	// Draw fills a blank canvas, of any size.
	Draw(h Host, c canvas.Canvas, focused bool)
}

// A View is a pane that the user calls up by its tab.
type View struct {
	Title string // one word; Host.Show takes it
	Key   string // a capital letter, or ""
	Help  string // what it shows, as a phrase

	// Applies, if not nil, tells whether the view makes sense for a model.
	Applies func(*session.Session) bool

	// New is called for each run that is opened.
	New func() Pane
}

// A Captioned pane has something to say beside its title.
type Captioned interface {
	Caption(h Host) string
}

// A Mover has a cursor or scrolls. The arrow keys, hjkl, the paging keys and
// the mouse wheel come to it as motions.
type Mover interface {
	Move(h Host, m Motion)
}

// A Motion is a way to move.
type Motion uint8

// The motions.
const (
	Up Motion = iota + 1
	Down
	Left
	Right
	PageUp
	PageDown
	Home
	End
)

// A Clicker takes clicks, in the cells of its canvas. A double click is a click
// followed by the pane's own command for enter.
type Clicker interface {
	Click(h Host, x, y int)
}

// A Keyed pane has commands that apply while it has the focus. They go before
// the global ones. Keys that are free for them: enter, space, /, *, a, d, +, -.
type Keyed interface {
	Keys() []Command
}

// A Commander has commands that apply wherever the focus is.
type Commander interface {
	Commands() []Command
}

// A Badged pane marks its tab, also while it is hidden, as with "✗2".
type Badged interface {
	Badge(h Host) canvas.Span
}

// A Banner has a line that stays in view under the header, or nil for none.
type Banner interface {
	Banner(h Host) canvas.Line
}

// A Narrower can be searched or narrowed. Widen, which esc calls, shows
// everything again, and tells whether anything was left out.
type Narrower interface {
	Widen() bool
}

// A Reloader outlives a reload of the model, after which all history points,
// positions and refs are void. Any other pane is made anew.
type Reloader interface {
	Reloaded(h Host)
}

// A Pointer tells what its cursor is on, for commands such as "why", "watch",
// "break" and "edit".
type Pointer interface {
	Subject(h Host) Subject
}

// A Subject is what a cursor is on. Any field may be zero.
type Subject struct {
	Node  sim.Node // a part, variable, clock, queue, message or rule
	Part  string   // the path of the part that holds it
	Queue string   // for a message, the path of its queue
	Index int      // for a message, its place in the queue, the head being 0
	Pos   sim.Pos  // a place in the source
}

// A Host is the simulator, as its panes and commands see it.
type Host interface {
	// Session returns the open run.
	Session() *session.Session

	// Subject returns what the cursor of the focused pane is on.
	Subject() Subject

	// Say shows a line until the next key.
	Say(line canvas.Line)

	// Fail shows an error, with its place in the source if it has one.
	Fail(err error)

	// Ask, Pick and Read open a dialog, which closes before it calls back.
	Ask(Prompt)
	Pick(Menu)
	Read(title string, text []canvas.Line)

	// Start runs a job in the background.
	Start(Job)

	// Goto moves the cursor of the history, in a job.
	Goto(history.Point)

	// Show brings up the pane with the given title, focuses it and returns it.
	// It is nil if the model has no such pane.
	Show(title string) Pane

	// ShowSource brings up the source at a place.
	ShowSource(sim.Pos)

	// After calls do once the time has passed, no job is moving the run and no
	// dialog is open; or never, if the run has been reloaded or another opened.
	After(wait time.Duration, do func())

	// Go runs work on another goroutine, and draws the screen again after it. A
	// panic in it saves the run and ends the program. [Lazy] is the usual way to it.
	Go(work func())
}
