// Package tui is the simulator: the Bubble Tea program that lays out the panes,
// routes keys and clicks to them, runs their jobs, and opens and saves runs.
package tui

import (
	"cmp"
	"strings"
	"sync/atomic"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/dialog"
	_ "laris/ui/internal/noquery" // no command may wait for the terminal
	"laris/ui/internal/session"
)

// Options say what the simulator starts with.
type Options struct {
	Loader scenario.Loader
	Files  []string // none for the picker
	Record string   // the file to record to, or ""
	Theme  canvas.Theme

	// Watch reloads the model when its files change.
	Watch bool
}

// An App is the simulator as a Bubble Tea model, and the host of its panes.
type App struct {
	options Options
	session *session.Session // nil until a run is open
	board   *board           // likewise
	picker  *picker          // shown while there is no run
	dialogs []dialog.Dialog  // the last is on top
	notice  canvas.Line
	alert   *alert // what is wrong until it is mended

	screen  canvas.Canvas
	frame   string
	drawn   bool // nothing has happened since the screen was drawn
	buttons []button
	clicked click

	jobs    jobs
	held    []tea.Msg    // input that waits for a job
	waiting []func()     // work that waits for the run to be idle
	posts   chan func()  // from other goroutines
	working atomic.Int32 // goroutines that have yet to post
	watcher *watcher
	written stamp // of the session's file, if this program wrote it
	cmds    []tea.Cmd

	quitting  dialog.Dialog // the question whether to quit
	ended     bool
	dismissed bool  // the user chose to end it, whatever is unsaved
	err       error // why it ended, if for a fault or a file that does not open
}

// New returns the simulator, which has started to open its files.
func New(options Options) *App {
	a := &App{options: options, posts: make(chan func(), 64), screen: canvas.New(0, 0), watcher: &watcher{}}
	a.guarded(func() {
		if len(options.Files) == 0 {
			a.picker = &picker{examples: a.runnableExamples()}
		} else {
			a.open(options.Loader, options.Files)
		}
		a.catchUp()
	})
	return a
}

type postedMsg func()

// Init waits for other goroutines.
func (a *App) Init() tea.Cmd { return a.receive }

func (a *App) receive() tea.Msg { return postedMsg(<-a.posts) }

// Update handles one message, and draws the next frame.
func (a *App) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	a.guarded(func() {
		switch msg := msg.(type) {
		case tea.WindowSizeMsg:
			a.screen, a.drawn = canvas.New(cmp.Or(msg.Width, 80), cmp.Or(msg.Height, 24)), false // a serial line has no size
		case tea.KeyMsg:
			for _, key := range splitKeys(msg) {
				a.accept(key)
			}
		case tea.MouseMsg:
			a.accept(msg)
		case postedMsg:
			a.cmds = append(a.cmds, a.receive)
			msg()
			a.drawn = false
		case editedMsg:
			a.edited(msg.err)
		}
		a.catchUp()
		a.draw()
		a.drawn = true
		a.frame = strings.Join(a.options.Theme.Render(a.screen), "\n")
	})
	if a.ended {
		return a, tea.Quit
	}
	cmds := a.cmds
	a.cmds = nil
	return a, tea.Batch(cmds...)
}

// View returns the frame that Update drew.
func (a *App) View() string { return a.frame }

// Ended tells whether the simulator is over, and why if the user did not quit.
func (a *App) Ended() (bool, error) { return a.ended, a.err }

// Await handles what other goroutines report until none is at work or the time
// is up, and tells whether none is. It is for use without a Bubble Tea program.
func (a *App) Await(limit time.Duration) bool {
	timeout := time.After(limit)
	for !a.ended && (a.working.Load() > 0 || len(a.posts) > 0) {
		select {
		case post := <-a.posts:
			a.Update(postedMsg(post))
		case <-timeout:
			return false
		}
	}
	return true
}
