package tui

import (
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/fsnotify/fsnotify"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/session"
)

// A stamp tells whether a file has been written since.
type stamp struct {
	size     int64
	modified time.Time
}

func stampOf(name string) stamp {
	info, err := os.Stat(name)
	if err != nil {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime()}
}

// A watcher knows the files of the open run as they were last read. It watches
// their folders, since editors save by replacing a file.
type watcher struct {
	stamps map[string]stamp
	events *fsnotify.Watcher // nil if only a return from the editor is noticed
}

// quietTime lets an editor finish saving.
const quietTime = 100 * time.Millisecond

// watchFiles follows the files of the open run. One that was written while it
// was being read is read again.
func (a *App) watchFiles() {
	old := a.watcher
	old.close()
	names := append(a.session.Files(), a.session.File)
	w := &watcher{stamps: map[string]stamp{}}
	for _, name := range names {
		if known, ok := old.stamps[name]; ok {
			w.stamps[name] = known
		} else if name != "" && !strings.HasPrefix(name, sim.BundledPrefix) {
			w.stamps[name] = stampOf(name)
		}
	}
	if a.watcher = w; a.options.Watch && len(w.stamps) > 0 {
		w.listen(func() { a.posts <- func() { a.waiting = append(a.waiting, a.noticeChanges) } })
		a.waiting = append(a.waiting, a.noticeChanges)
	}
}

func (w *watcher) listen(changed func()) {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return // as on a machine with no watches left; ctrl+r still reloads
	}
	w.events = events
	wanted := map[string]bool{}
	for name := range w.stamps {
		target, _ := filepath.EvalSymlinks(name)
		for _, name := range []string{name, target} {
			wanted[filepath.Base(name)] = true
			_ = events.Add(filepath.Dir(name)) // likewise
		}
	}
	go func() {
		quiet := time.AfterFunc(time.Hour, changed)
		defer quiet.Stop()
		for open := true; open; {
			var event fsnotify.Event
			select {
			case event, open = <-events.Events:
			case _, open = <-events.Errors:
			}
			if wanted[filepath.Base(event.Name)] && event.Name != "" {
				quiet.Reset(quietTime)
			}
		}
	}()
}

func (w *watcher) close() {
	if w.events != nil {
		w.events.Close()
	}
}

// seen takes the files as they are now for read, and returns those that had changed.
func (w *watcher) seen() (changed []string) {
	for name, old := range w.stamps {
		if w.stamps[name] = stampOf(name); w.stamps[name] != old {
			changed = append(changed, name)
		}
	}
	return changed
}

// noticeChanges reloads the model or opens the scenario again, if its file was written.
func (a *App) noticeChanges() {
	s := a.session
	model, script := false, false
	for _, name := range a.watcher.seen() {
		model = model || name != s.File
		script = script || name == s.File && !session.SameFile(name, s.Recording())
	}
	switch {
	case script && !s.Unsaved() && s.Recording() == "":
		a.reopen()
	case model:
		a.reload(false)
	case script:
		a.Say(canvas.Styled("! "+s.Name()+" has changed on disk; o opens it, in place of this run", canvas.Warning))
	}
}

// reopen reads the scenario again, and goes as far into it as the cursor was.
func (a *App) reopen() {
	old, loader := a.session, a.options.Loader
	loader.Settings = nil
	if len(a.options.Files) > 0 && a.options.Files[0] == old.File {
		loader = a.options.Loader
	}
	a.open(loader, []string{old.File})
	a.waiting = append(a.waiting, func() {
		if s := a.session; s != old && a.alert == nil {
			a.Goto(s.History().Ancestor(s.Now.Tip, old.Now.Depth))
			a.Say(canvas.Styled("✓ read "+s.Name()+" again", canvas.Good))
		}
	})
}
