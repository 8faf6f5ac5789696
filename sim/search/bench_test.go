package search

import (
	"fmt"
	"testing"
)

// BenchmarkRing explores the model that testdata/bench/compare.sh runs beside Spin.
func BenchmarkRing(b *testing.B) {
	d := &desk{TB: b}
	p := d.problemOf(d.openFile("../../testdata/bench/ring.scn"))
	for _, options := range []Options{{Full: true, Workers: 1}, {Full: true, Workers: 2}, {Workers: 2}} {
		b.Run(fmt.Sprintf("full=%v/workers=%d", options.Full, options.Workers), func(b *testing.B) {
			states := 0
			for b.Loop() {
				states += d.explore(p, options).States
			}
			b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
		})
	}
}
