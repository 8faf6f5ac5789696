package ui

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"
)

// A meter shows on standard error how far some long work has come: in one line
// that changes on a terminal, and in a line now and then elsewhere.
type meter struct {
	out      io.Writer
	terminal bool
	next     time.Duration
	shown    bool
}

const (
	meterInterval = 250 * time.Millisecond
	logInterval   = 10 * time.Second
)

func (a *app) newMeter() *meter {
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &meter{out: a.stderr, terminal: true, next: 2 * meterInterval}
	}
	return &meter{out: a.stderr, next: logInterval}
}

func (m *meter) show(elapsed time.Duration, text string) {
	switch {
	case elapsed < m.next:
	case m.terminal:
		fmt.Fprintf(m.out, "\r\x1b[K%.0f s: %s", elapsed.Seconds(), text)
		m.next, m.shown = elapsed+meterInterval, true
	default:
		fmt.Fprintf(m.out, "%.0f s: %s\n", elapsed.Seconds(), text)
		m.next = elapsed + logInterval
	}
}

func (m *meter) clear() {
	if m.shown {
		fmt.Fprint(m.out, "\r\x1b[K")
	}
}
