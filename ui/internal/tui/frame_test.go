package tui_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/muesli/termenv"

	"laris/sim/efs"
	"laris/sim/history"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/tui"
	"laris/ui/internal/tui/tuitest"
)

// ring returns a model in which a token goes round so many components for ever.
func ring(components int) string {
	var b strings.Builder
	b.WriteString(`LSC relay (Next:Component) =
  vars Laps:Int; Held:Bool
  initial skip
  mes a? TOKEN() = Laps:= Laps + 1; Held:= ~Held; Inf |> inf ! SEEN(Laps); Next |> a ! TOKEN()
  panic skip
System ring =
  External components = {}
  External ports = {}
`)
	for i := range components {
		fmt.Fprintf(&b, "  R%d relay(R%d)\n", i, (i+1)%components)
	}
	return b.String()
}

const longRun = 1_000_000

func openLongRun(b *testing.B) *tuitest.Driver {
	name := filepath.Join(b.TempDir(), "ring.laris")
	write(b, name, ring(1000))
	d := tuitest.Start(b, tui.Options{Loader: loader, Files: []string{name}, Theme: canvas.NewTheme(termenv.ANSI256, false)}).Resize(160, 48)
	tree := d.Press("s", "i").Enter("send R0 a TOKEN()").Session().History()
	d.Start(pane.Job{Work: func(ctx context.Context, _ func(string)) error {
		_, _ = tree.Settle(ctx) // it never does, and stops after history.MaxSettle steps
		return nil
	}})
	if d.Refresh(); d.Session().Now.Depth < longRun {
		b.Fatalf("the run has %d steps", d.Session().Now.Depth)
	}
	return d
}

// BenchmarkLongRun times a key press and all the frames that it leads to, at 160
// by 48, with 1,000 components and 1,000,000 steps of history.
func BenchmarkLongRun(b *testing.B) {
	d := openLongRun(b)
	for _, view := range []string{"S", "D", "C", "X", "P"} {
		d.Press(view, "esc")
		b.Run("frame in view "+view, func(b *testing.B) {
			for b.Loop() {
				d.Press("down")
			}
		})
		b.Run("undo in view "+view, func(b *testing.B) {
			for b.Loop() {
				d.Press("u")
			}
		})
	}
	d.Press("S", "esc", ">")
	b.Run("step", func(b *testing.B) {
		for b.Loop() {
			d.Press("enter")
		}
	})
	b.Run("jump", func(b *testing.B) {
		rng := rand.New(rand.NewPCG(1, 2))
		for b.Loop() {
			d.Goto(history.Point(rng.IntN(longRun)))
			d.Refresh()
		}
	})
}

// BenchmarkSubset026 times keys at 160 by 48 on the largest EFS model of the
// corpus, until the preview and every pane have caught up.
func BenchmarkSubset026(b *testing.B) {
	corpus := os.Getenv("LARIS_CORPUS")
	if corpus == "" {
		b.Skip("LARIS_CORPUS is not set")
	}
	d := tuitest.Open(b, filepath.Join(corpus, "efs", "2016", "subset-026.efs"), efs.Language).Resize(160, 48)
	for _, scene := range []struct {
		name         string
		before, keys []string
	}{
		{"tick", nil, []string{"t"}},
		{"undo and redo", nil, []string{"u", "r"}},
		{"tick with the changes listed", []string{"O", "*"}, []string{"t"}},
		{"tick with the rules searched", []string{"R", "/", "trip", "enter"}, []string{"t"}},
		{"type in the search for rules", []string{"/"}, []string{"s", "backspace"}},
		{"type a statement", []string{"esc", "i", "Kernel.Mode <- "}, []string{"M", "backspace"}},
		{"open the palette", []string{"esc"}, []string{":", "esc"}},
	} {
		d.Press(scene.before...)
		b.Run(scene.name, func(b *testing.B) {
			var answering time.Duration // until the key's own frame; rows that take longer follow it
			for b.Loop() {
				for _, name := range scene.keys {
					pressed := time.Now()
					d.Update(tuitest.Key(name))
					answering += time.Since(pressed)
					d.Await(time.Minute)
				}
			}
			presses := float64(b.N * len(scene.keys))
			b.ReportMetric(answering.Seconds()*1000/presses, "ms/answer")
			b.ReportMetric(b.Elapsed().Seconds()*1000/presses, "ms/key")
		})
	}
}
