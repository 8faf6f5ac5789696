package blocks

import (
	"fmt"
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"laris/sim"
	"laris/ui/internal/views/board"
	"laris/ui/internal/views/board/boardtest"
)

func TestConnectorsNeverRunTogether(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		names := []string{"whole"}
		var parts []sim.Element
		for i := range 1 + rng.IntN(7) {
			names = append(names, fmt.Sprint("part", i))
			parts = append(parts, sim.Element{Name: names[i+1], Parent: "whole"})
		}
		var links []sim.Link
		for i := range rng.IntN(25) {
			from, to := names[rng.IntN(len(names))], names[rng.IntN(len(names))]
			links = append(links, sim.Link{From: from, FromPort: fmt.Sprint("out", rng.IntN(3)), To: to, ToPort: fmt.Sprint("in", i)})
		}
		in := newInside(sim.Element{Name: "whole"}, parts, links, func(string) []*port { return nil })
		in.arrange(func(b *box) int { return b.width(5) })

		var nets []board.Net
		ends := 0
		for _, c := range in.connectors {
			nets, ends = append(nets, c.net), ends+len(c.to)
		}
		var boxes []image.Rectangle
		for _, b := range slices.Concat(in.columns...) {
			boxes = append(boxes, b.area)
		}
		if err := boardtest.Check(nets, boxes); err != nil || ends != len(links) {
			t.Fatalf("seed %d: %d of %d links are drawn: %v", seed, ends, len(links), err)
		}
	}
}
