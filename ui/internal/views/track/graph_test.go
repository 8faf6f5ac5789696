package track

import (
	"fmt"
	"image"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/ui/internal/views/board/boardtest"
)

// randomLayout returns a line, with gaps, and links at random beside it.
func randomLayout(rng *rand.Rand) sim.Layout {
	var layout sim.Layout
	count := 1 + rng.IntN(40)
	for i := range count {
		name := fmt.Sprint(strings.Repeat("N", 1+rng.IntN(8)), i)
		layout.Elements = append(layout.Elements, sim.Element{Name: name, Class: "unit", External: rng.IntN(15) == 0})
	}
	link := func(a, b int) {
		layout.Links = append(layout.Links, sim.Link{From: layout.Elements[a].Name, To: layout.Elements[b].Name})
	}
	for i := 1; i < count; i++ {
		if rng.IntN(10) > 0 {
			link(i-1, i)
			link(i, i-1)
		}
	}
	for range rng.IntN(count) {
		link(rng.IntN(count), rng.IntN(count))
	}
	return layout
}

func TestEveryLinkIsDrawnAndNoneIsMadeUp(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := newNetwork(randomLayout(rng))
		g := newGraph(n, image.Pt(20+rng.IntN(160), rng.IntN(100)))

		drawn, nets := len(g.markers)-len(g.buses), slices.Clone(g.turns)
		var boxes []image.Rectangle
		for i, node := range g.nodes {
			if node.box.Empty() || !node.box.In(image.Rectangle{Max: g.size}) || slices.ContainsFunc(boxes, node.box.Overlaps) {
				t.Fatalf("seed %d: node %d is at %v in a picture of %v", seed, i, node.box, g.size)
			}
			if boxes = append(boxes, node.box); node.right >= 0 {
				drawn++
			}
		}
		for _, e := range n.edges {
			_, forth := g.markers[[2]int{e.a, e.b}]
			_, back := g.markers[[2]int{e.b, e.a}]
			if !forth && !back && g.nodes[e.a].right != e.b && g.nodes[e.b].right != e.a {
				t.Fatalf("seed %d: the link %v is not drawn", seed, e)
			}
		}
		if drawn != len(n.edges) {
			t.Fatalf("seed %d: %d links are drawn, of %d", seed, drawn, len(n.edges))
		}
		for _, b := range g.buses {
			nets = append(nets, b.net)
		}
		if err := boardtest.Check(nets, boxes); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}
