package history

import (
	"slices"

	"laris/sim"
)

// A Step is what led to a point.
type Step struct {
	Point  Point
	Parent Point      // the root is its own parent
	Choice sim.Choice // nil at the root
	Grain  string
	Depth  int  // the number of steps from the root
	Time   int  // of the state after the step
	Forks  bool // the parent has other children too
}

// Len returns the number of points, the root included.
func (t *Tree) Len() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.nodes)
}

// Step returns the step that led to p.
func (t *Tree) Step(p Point) Step {
	t.mu.Lock()
	defer t.mu.Unlock()
	n := &t.nodes[p]
	step := Step{Point: p, Parent: n.parent, Grain: sim.GrainOf(t.models[n.grain]), Depth: int(n.depth), Time: int(n.time)}
	if p != Root {
		step.Choice = t.choices[n.choice]
		step.Forks = t.nodes[t.nodes[n.parent].child].sibling != Root
	}
	return step
}

// Children returns the points one step after p, the oldest first.
func (t *Tree) Children(p Point) []Point {
	t.mu.Lock()
	defer t.mu.Unlock()
	var children []Point
	for c := t.nodes[p].child; c != Root; c = t.nodes[c].sibling {
		children = append(children, c)
	}
	slices.Reverse(children)
	return children
}

// Leaves returns the end of every branch, the oldest first. It visits every point.
func (t *Tree) Leaves() []Point {
	t.mu.Lock()
	defer t.mu.Unlock()
	var leaves []Point
	for p := range t.nodes {
		if t.nodes[p].child == Root {
			leaves = append(leaves, Point(p))
		}
	}
	return leaves
}

// Ancestor returns the point at the given depth on the way to p, or p if it is
// not that deep. It takes logarithmic time.
func (t *Tree) Ancestor(p Point, depth int) Point {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.ancestor(p, max(depth, 0))
}

func (t *Tree) ancestor(p Point, depth int) Point {
	for int(t.nodes[p].depth) > depth {
		if n := &t.nodes[p]; int(t.nodes[n.jump].depth) >= depth {
			p = n.jump
		} else {
			p = n.parent
		}
	}
	return p
}

// Leads tells whether a is on the way from the root to b, or is b.
func (t *Tree) Leads(a, b Point) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.leads(a, b)
}

func (t *Tree) leads(a, b Point) bool { return t.ancestor(b, int(t.nodes[a].depth)) == a }

// Fork returns the last point that the ways to a and b share.
func (t *Tree) Fork(a, b Point) Point {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.fork(a, b)
}

func (t *Tree) fork(a, b Point) Point {
	depth := int(min(t.nodes[a].depth, t.nodes[b].depth))
	a, b = t.ancestor(a, depth), t.ancestor(b, depth)
	for a != b {
		if x, y := &t.nodes[a], &t.nodes[b]; x.jump != y.jump {
			a, b = x.jump, y.jump
		} else {
			a, b = x.parent, y.parent
		}
	}
	return a
}

// Path returns the points after from, up to and including to, which from must
// lead to.
func (t *Tree) Path(from, to Point) []Point {
	t.mu.Lock()
	defer t.mu.Unlock()
	path := make([]Point, max(t.nodes[to].depth-t.nodes[from].depth, 0))
	for i := len(path) - 1; i >= 0; i-- {
		path[i], to = to, t.nodes[to].parent
	}
	return path
}
