package tui_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/laris"
	"laris/sim/scenario"
	"laris/ui/internal/bundle"
	"laris/ui/internal/tui/tuitest"
)

var loader = scenario.Loader{Reader: bundle.Reader, Languages: []sim.Language{laris.Language}}

// yardFolder returns a new folder with yard.laris and yard-open.scn.
func yardFolder(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	for _, name := range []string{"yard.laris", "yard-open.scn"} {
		write(t, filepath.Join(folder, name), read(t, filepath.Join("testdata", name)))
	}
	return folder
}

// inYard opens a file of a new yard folder, which becomes the working one.
func inYard(t *testing.T, file string) *tuitest.Driver {
	t.Helper()
	t.Chdir(yardFolder(t))
	return tuitest.Open(t, file, laris.Language)
}

// settledYard opens the yard, and takes its two initial steps.
func settledYard(t *testing.T) *tuitest.Driver {
	t.Helper()
	return inYard(t, "yard.laris").Press("s")
}

func send(d *tuitest.Driver, telegram string) *tuitest.Driver {
	return d.Press("i").Enter("send Gate inf " + telegram)
}

func read(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t testing.TB, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func replace(t *testing.T, name, old, replacement string) {
	t.Helper()
	text := read(t, name)
	if !strings.Contains(text, old) {
		t.Fatalf("%s does not hold %q", name, old)
	}
	write(t, name, strings.Replace(text, old, replacement, 1))
}

// replayed returns the number of steps that a scenario file holds.
func replayed(t *testing.T, name string) int {
	t.Helper()
	run, err := loader.Open(name)
	if err == nil {
		err = run.Replay(context.Background(), scenario.ReplayOptions{})
	}
	if err != nil {
		t.Fatalf("%s does not replay: %v", name, err)
	}
	return run.History.Len() - 1
}

func wantStep(t *testing.T, d *tuitest.Driver, depth int) {
	t.Helper()
	if got := d.Session().Now.Depth; got != depth {
		t.Fatalf("at step %d, want %d:\n%s", got, depth, d.Screen())
	}
}
