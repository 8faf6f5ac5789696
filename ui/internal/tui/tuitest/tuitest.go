// Package tuitest drives the simulator without a terminal, for tests and benchmarks.
package tuitest

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/google/go-cmp/cmp"

	"laris/sim"
	"laris/sim/scenario"
	"laris/ui/internal/bundle"
	"laris/ui/internal/canvas"
	"laris/ui/internal/tui"
)

var update = flag.Bool("update-screens", false, "write the golden screens anew")

// A Driver presses keys and reads the screen. After each key it waits until
// nothing is at work in the background.
type Driver struct {
	*tui.App
	t             testing.TB
	width, height int
}

// Open opens a model or a scenario, which may be bundled, on a screen of 80 by 24.
func Open(t testing.TB, file string, languages ...sim.Language) *Driver {
	t.Helper()
	return Start(t, tui.Options{Loader: scenario.Loader{Reader: bundle.Reader, Languages: languages}, Files: []string{file}})
}

// Start starts the simulator on a screen of 80 by 24.
func Start(t testing.TB, options tui.Options) *Driver {
	t.Helper()
	d := &Driver{App: tui.New(options), t: t}
	t.Cleanup(d.Abandon)
	return d.Resize(80, 24)
}

// Resize changes the size of the screen.
func (d *Driver) Resize(width, height int) *Driver {
	d.t.Helper()
	d.width, d.height = width, height
	return d.Send(tea.WindowSizeMsg{Width: width, Height: height})
}

// Send hands the simulator a message. The test fails if that ends it with an error.
func (d *Driver) Send(msg tea.Msg) *Driver {
	d.t.Helper()
	d.Update(msg)
	if !d.Await(time.Minute) {
		d.t.Fatalf("still at work after a minute:\n%s", d.Screen())
	}
	_, err := d.Ended()
	if fault, ok := errors.AsType[*tui.Fault](err); ok {
		d.t.Fatalf("%v\n%s", fault, fault.Stack)
	} else if err != nil {
		d.t.Fatalf("the simulator ended: %v", err)
	}
	return d
}

// Refresh waits for what a test has started on the host itself, and draws again.
func (d *Driver) Refresh() *Driver {
	d.t.Helper()
	return d.Send(nil)
}

// Key returns the message for a key with a name such as "enter", "ctrl+s", "space" or "u".
func Key(name string) tea.KeyMsg {
	if name == "space" || name == " " {
		return tea.KeyMsg{Type: tea.KeySpace, Runes: []rune{' '}}
	}
	for key := tea.KeyF20; key <= tea.KeyBackspace; key++ {
		if key != tea.KeyRunes && key.String() == name {
			return tea.KeyMsg{Type: key}
		}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
}

// Press presses keys, named as for [Key].
func (d *Driver) Press(keys ...string) *Driver {
	d.t.Helper()
	for _, name := range keys {
		d.Send(Key(name))
	}
	return d
}

// Enter replaces the line of a prompt, or the search of a menu, and presses enter.
func (d *Driver) Enter(line string) *Driver {
	d.t.Helper()
	return d.Press("ctrl+u").Send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(line), Paste: true}).Press("enter")
}

// Click clicks on the first place that shows text.
func (d *Driver) Click(text string) *Driver {
	d.t.Helper()
	return d.ClickAt(d.Find(text))
}

// ClickAt clicks on a cell.
func (d *Driver) ClickAt(x, y int) *Driver {
	d.t.Helper()
	return d.Send(tea.MouseMsg{X: x, Y: y, Button: tea.MouseButtonLeft, Action: tea.MouseActionPress})
}

// Find returns the first cell that shows text.
func (d *Driver) Find(text string) (x, y int) {
	d.t.Helper()
	for y, row := range strings.Split(d.Screen(), "\n") {
		if before, _, found := strings.Cut(row, text); found {
			return canvas.Width(before), y
		}
	}
	d.t.Fatalf("the screen does not show %q:\n%s", text, d.Screen())
	return 0, 0
}

// Screen returns the frame, without blanks at the ends of its rows.
func (d *Driver) Screen() string {
	var b strings.Builder
	for row := range strings.SplitSeq(d.View(), "\n") {
		b.WriteString(strings.TrimRight(row, " ") + "\n")
	}
	return b.String()
}

// Shows fails the test unless the screen shows every text.
func (d *Driver) Shows(texts ...string) *Driver {
	d.t.Helper()
	for _, text := range texts {
		d.Find(text)
	}
	return d
}

// Hides fails the test if the screen shows any of the texts.
func (d *Driver) Hides(texts ...string) *Driver {
	d.t.Helper()
	for _, text := range texts {
		if strings.Contains(d.Screen(), text) {
			d.t.Fatalf("the screen shows %q:\n%s", text, d.Screen())
		}
	}
	return d
}

// Golden compares the screen, at 80 by 24 and at 160 by 48, with the files
// testdata/NAME-SIZE.txt. The flag -update-screens writes them.
func (d *Driver) Golden(name string) *Driver {
	d.t.Helper()
	width, height := d.width, d.height
	for _, scale := range []int{1, 2} {
		d.Resize(80*scale, 24*scale)
		file := filepath.Join("testdata", fmt.Sprintf("%s-%dx%d.txt", name, d.width, d.height))
		if *update {
			_ = os.MkdirAll("testdata", 0o755) // the write reports a failure
			if err := os.WriteFile(file, []byte(d.Screen()), 0o644); err != nil {
				d.t.Fatal(err)
			}
		}
		want, err := os.ReadFile(file)
		if diff := cmp.Diff(string(want), d.Screen()); err != nil || diff != "" {
			d.t.Errorf("%s differs (-want +got); -update-screens writes it: %v\n%s", file, err, diff)
		}
	}
	return d.Resize(width, height)
}
