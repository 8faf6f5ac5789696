package track

import (
	"cmp"
	"slices"
	"strings"

	"laris/sim"
)

// A network is a layout as an undirected graph. Nodes are indices of elements.
type network struct {
	elements   []sim.Element
	index      map[string]int
	edges      []edge
	neighbours [][]int // in the order in which each node's parameters name them
}

type edge struct {
	a, b   int
	mutual bool // each names the other
	listed bool // one names the other in an array
}

// hubDegree is the number of neighbours from which a node is taken to be
// central equipment, and no part of a line. A diamond crossing has four.
const hubDegree = 5

func newNetwork(layout sim.Layout) *network {
	n := &network{elements: layout.Elements, index: map[string]int{}, neighbours: make([][]int, len(layout.Elements))}
	for i, e := range layout.Elements {
		n.index[e.Name] = i
	}
	known := map[[2]int]int{}
	for _, link := range layout.Links {
		a, okA := n.index[link.From]
		b, okB := n.index[link.To]
		if !okA || !okB || a == b {
			continue
		}
		key := [2]int{min(a, b), max(a, b)}
		i, seen := known[key]
		if !seen {
			i, known[key] = len(n.edges), len(n.edges)
			n.edges = append(n.edges, edge{a: a, b: b})
		}
		e := &n.edges[i]
		if !seen || e.a != a && !e.mutual {
			n.neighbours[a] = append(n.neighbours[a], b)
		}
		e.mutual = e.mutual || e.a != a
		e.listed = e.listed || strings.Contains(link.FromPort, "[")
	}
	for _, e := range n.edges {
		if !e.mutual {
			n.neighbours[e.b] = append(n.neighbours[e.b], e.a)
		}
	}
	return n
}

// lines divides the nodes into chains of neighbours, each to be drawn as a row.
// A chain follows those that it is linked to.
func (n *network) lines() [][]int {
	next := n.chainLinks()
	var lines [][]int
	placed := make([]bool, len(n.elements))
	for first := range n.elements {
		var hubs []int
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			node := queue[0]
			if placed[node] {
				continue
			}
			line := n.oriented(chainOf(node, next))
			for _, member := range line {
				placed[member] = true
				queue = append(queue, n.neighbours[member]...)
			}
			if len(n.neighbours[node]) >= hubDegree {
				hubs = append(hubs, node)
			} else {
				lines = append(lines, line)
			}
		}
		for _, hub := range hubs {
			lines = append(lines, []int{hub})
		}
	}
	return lines
}

// chainLinks picks at most two edges at each node, and none that closes a ring.
func (n *network) chainLinks() [][]int {
	weakness := func(e edge) int {
		switch {
		case e.listed:
			return 2
		case !e.mutual:
			return 1
		}
		return 0
	}
	edges := slices.Clone(n.edges)
	slices.SortStableFunc(edges, func(x, y edge) int { return cmp.Compare(weakness(x), weakness(y)) })
	next, otherEnd := make([][]int, len(n.elements)), make([]int, len(n.elements))
	for i := range otherEnd {
		otherEnd[i] = i
	}
	room := n.chainRoom()
	open := func(node int) bool { return len(next[node]) < room[node] }
	for _, e := range edges {
		if open(e.a) && open(e.b) && otherEnd[e.a] != e.b {
			next[e.a], next[e.b] = append(next[e.a], e.b), append(next[e.b], e.a)
			x, y := otherEnd[e.a], otherEnd[e.b]
			otherEnd[x], otherEnd[y] = y, x
		}
	}
	return next
}

// chainRoom returns how many neighbours each node can have in a chain. A line
// ends at the edge of the system, and does not run through central equipment,
// or through something like a train, which names many and is named by none.
func (n *network) chainRoom() []int {
	named := make([]bool, len(n.elements))
	for _, e := range n.edges {
		named[e.a], named[e.b] = named[e.a] || e.mutual, true
	}
	room := make([]int, len(n.elements))
	for i, e := range n.elements {
		switch degree := len(n.neighbours[i]); {
		case degree >= hubDegree, degree > 2 && !named[i]:
		case e.External:
			room[i] = 1
		default:
			room[i] = 2
		}
	}
	return room
}

// chainOf returns the chain that a node is in, from one end to the other.
func chainOf(node int, next [][]int) []int {
	chain := []int{node}
	for _, at := range next[node] {
		for from := node; ; {
			chain = append(chain, at)
			if len(next[at]) < 2 {
				break
			}
			from, at = at, next[at][0]+next[at][1]-from
		}
		slices.Reverse(chain)
	}
	return chain
}

// oriented turns a chain so that its first bound node has on its left the
// neighbour that it names first.
func (n *network) oriented(chain []int) []int {
	at := slices.Index(chain, slices.Min(chain))
	rank := func(i int) int {
		if i < 0 || i >= len(chain) {
			return -1 // so a node at an end goes to the left
		}
		return slices.Index(n.neighbours[chain[at]], chain[i])
	}
	if rank(at-1) > rank(at+1) {
		slices.Reverse(chain)
	}
	return chain
}
