package history_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"laris/sim/history"
)

// ring returns a ring of sections that pass telegrams round for ever.
func ring(n int) string {
	var b strings.Builder
	b.WriteString(`LSC section(Next:Component) =
  vars Passed:Int; Since:Timer
  initial Next |> a ! PASS()
  mes a? PASS() = Passed:= Passed + 1; start Since; Next |> a ! PASS()
  panic skip
System ring = External components = {} External ports = {}
`)
	for i := range n {
		fmt.Fprintf(&b, "  S%d section(S%d)\n", i+1, (i+1)%n+1)
	}
	return b.String()
}

func heapSize() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkJump jumps about in a million steps of a thousand components.
func BenchmarkJump(b *testing.B) {
	tree := history.New(modelOf(b, ring(1000)))
	before := heapSize()
	if steps, _ := tree.Settle(b.Context()); steps != history.MaxSettle {
		b.Fatalf("the ring settled after %d steps", steps)
	}
	kept := (heapSize() - before) / float64(tree.Len())

	rng := rand.New(rand.NewPCG(1, 1))
	var slowest time.Duration
	for b.Loop() {
		start, p := time.Now(), history.Point(rng.IntN(tree.Len()))
		tree.Goto(p)
		tree.State(p)
		tree.Events(p)
		slowest = max(slowest, time.Since(start))
	}
	b.ReportMetric(kept, "B/step")
	b.ReportMetric(slowest.Seconds()*1000, "ms-slowest")
}
