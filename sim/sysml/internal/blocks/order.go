package blocks

import (
	"cmp"
	"slices"
	"strings"

	"laris/sim"
)

// maxShown is the number of steps of a cycle that a message shows.
const maxShown = 50

// An arc leads to a node of a graph, because of something at pos.
type arc[N comparable] struct {
	to  N
	pos sim.Pos
}

// longestPaths returns, for each node, the number of arcs on the longest path
// from it. Each arc that closes a cycle is given to cyclic, as the last of the
// arcs of that cycle.
func longestPaths[N comparable](nodes []N, arcs map[N][]arc[N], cyclic func([]arc[N])) map[N]int {
	lengths, onPath := map[N]int{}, map[N]int{}
	var path []arc[N]
	var visit func(N) int
	visit = func(node N) int {
		if length, done := lengths[node]; done {
			return length
		}
		onPath[node] = len(path)
		length := 0
		for _, a := range arcs[node] {
			path = append(path, a)
			if start, closes := onPath[a.to]; closes {
				cyclic(path[start:])
			} else {
				length = max(length, visit(a.to)+1)
			}
			path = path[:len(path)-1]
		}
		delete(onPath, node)
		lengths[node] = length
		return length
	}
	for _, node := range nodes {
		visit(node)
	}
	return lengths
}

// orderParts puts first the parts that no other part feeds, then those that
// only these feed, and so on; and within each such layer goes by name.
func (r *reader) orderParts(w *wiring) {
	feeders := map[*feature][]arc[*feature]{}
	seen := map[[2]*feature]bool{}
	for _, l := range w.links {
		if pair := [2]*feature{l.from.part, l.to.part}; l.from.part != nil && l.to.part != nil && !seen[pair] {
			seen[pair] = true
			feeders[l.to.part] = append(feeders[l.to.part], arc[*feature]{l.from.part, l.pos})
		}
	}
	layers := longestPaths(w.parts, feeders, func(cycle []arc[*feature]) { r.reportFlowCycle(w.block, cycle) })
	slices.SortStableFunc(w.parts, func(a, b *feature) int {
		return cmp.Or(layers[a]-layers[b], strings.Compare(a.name, b.name))
	})
	for i, p := range w.parts {
		p.part.Index = i
		w.Parts = append(w.Parts, p.part)
	}
}

// reportFlowCycle shows a cycle along the flow, which is against its arcs.
func (r *reader) reportFlowCycle(b *block, cycle []arc[*feature]) {
	start := cycle[len(cycle)-1]
	var names []string
	var remarks []sim.Remark
	for i := len(cycle) - 1; i >= 0 && len(names) < maxShown; i-- {
		fed := cycle[(i+len(cycle)-1)%len(cycle)].to
		names = append(names, cycle[i].to.name)
		remarks = append(remarks, sim.Remark{Pos: cycle[i].pos, Message: cycle[i].to.name + " feeds " + fed.name})
	}
	d := sim.Errorf(start.pos, "the parts of %s feed each other in a cycle: %s", b.named, shownCycle(names, len(cycle)))
	d.Related = remarks[1:]
	r.findings.Add(d)
}

// shownCycle joins the first names of a cycle of a given length.
func shownCycle(names []string, length int) string {
	if len(names) < length {
		names = append(names, "...")
	}
	return strings.Join(append(names, names[0]), " -> ")
}

// checkContainment makes sure that no block is a part of itself.
func (r *reader) checkContainment() {
	parts := map[*block][]arc[*block]{}
	for _, b := range r.blockList {
		for _, p := range b.parts {
			parts[b] = append(parts[b], arc[*block]{p.inner, p.pos()})
		}
	}
	longestPaths(r.blockList, parts, func(cycle []arc[*block]) {
		closing := cycle[len(cycle)-1]
		names := []string{closing.to.Name}
		for _, a := range cycle[:min(len(cycle), maxShown)-1] {
			names = append(names, a.to.Name)
		}
		r.findings.Errorf(closing.pos, "%s is a part of itself: %s", closing.to.named, shownCycle(names, len(cycle)))
	})
}
