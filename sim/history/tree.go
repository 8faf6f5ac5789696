// Package history keeps the tree of steps that were taken in a model: undo,
// redo, branches, bookmarks and jumps.
//
// A step is kept as little more than its choice. States are kept at
// checkpoints, placed so that no replay from one takes long; every other
// state, and all events, are computed again when they are asked for.
package history

import (
	"context"
	"fmt"
	"sync"
	"time"

	"laris/sim"
)

// A Point is a place in a tree: the root, or the place after one step. Points
// are numbered in the order in which they were made.
type Point int32

// Root is the point before the first step.
const Root Point = 0

// MaxSteps is the number of steps that one tree holds.
const MaxSteps = 20_000_000

// A checkpoint is made after this many steps, or steps that took this long.
const (
	checkpointSteps = 4096
	checkpointCost  = 10 * time.Millisecond
)

type node struct {
	parent  Point
	jump    Point // an ancestor, chosen so that any ancestor is O(log n) away
	child   Point // the newest child; Root for none
	sibling Point // the next older child of the parent
	redo    Point // the child that was visited last
	depth   int32
	time    int32
	choice  int32
	cost    int32 // nanoseconds of replay from the nearest checkpoint
	unsaved uint16
	grain   uint8
}

// A Tree is the steps taken in one model, with a cursor. It is safe for
// concurrent use, and holds no lock while the model steps.
type Tree struct {
	models []sim.Model // one for each grain

	mu          sync.Mutex
	nodes       []node
	choices     []sim.Choice
	choiceIndex map[string]int32
	checkpoints map[Point]sim.State
	states      recent[sim.State]
	events      recent[[]sim.Event]
	marks       []Mark
	marked      map[string]Point
	grain       uint8
	here, tip   Point
}

// New returns a tree with no steps, at the grain of m.
func New(m sim.Model) *Tree {
	t := &Tree{models: []sim.Model{m}, choiceIndex: map[string]int32{}, marked: map[string]Point{}}
	if g, ok := m.(sim.Grained); ok {
		for _, name := range g.Grains() {
			if other, ok := g.AtGrain(name); ok && name != g.Grain() {
				t.models = append(t.models, other)
			}
		}
	}
	initial := m.Initial()
	t.nodes = []node{{time: int32(initial.Time())}}
	t.checkpoints = map[Point]sim.State{Root: initial}
	return t
}

// Model returns the model, at the grain of the steps that are taken next.
func (t *Tree) Model() sim.Model {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.models[t.grain]
}

// SetGrain sets the grain of the steps that are taken next.
func (t *Tree) SetGrain(grain string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	index, err := t.grainIndex(grain)
	if err == nil {
		t.grain = index
	}
	return err
}

func (t *Tree) grainIndex(grain string) (uint8, error) {
	for i, m := range t.models {
		if sim.GrainOf(m) == grain {
			return uint8(i), nil
		}
	}
	if _, err := sim.AtGrain(t.models[0], grain); err != nil {
		return 0, err
	}
	return 0, fmt.Errorf("no grain %q", grain)
}

// Take takes a step from the cursor and moves the cursor after it. If that
// step was taken there before, its branch is followed and no new one is made.
// The trace may be nil.
func (t *Tree) Take(ctx context.Context, c sim.Choice, trace *sim.Trace) (sim.State, error) {
	t.mu.Lock()
	from, grain := t.here, t.grain
	t.mu.Unlock()
	p, state, err := t.add(ctx, from, grain, c, trace)
	if err == nil {
		t.Goto(p)
	}
	return state, err
}

// Add takes a step from any point, at the named grain, and leaves the cursor
// where it is.
func (t *Tree) Add(ctx context.Context, from Point, grain string, c sim.Choice) (Point, error) {
	index, err := t.grainIndex(grain)
	if err != nil {
		return from, err
	}
	p, _, err := t.add(ctx, from, index, c, nil)
	return p, err
}

func (t *Tree) add(ctx context.Context, from Point, grain uint8, c sim.Choice, trace *sim.Trace) (Point, sim.State, error) {
	if err := ctx.Err(); err != nil {
		return from, nil, err
	}
	before := t.State(from)
	start := time.Now()
	state, err := t.models[grain].Step(ctx, before, c, trace)
	if err != nil {
		return from, nil, err
	}
	cost, name := time.Since(start), c.String()

	t.mu.Lock()
	defer t.mu.Unlock()
	choice := t.intern(name, c)
	for p := t.nodes[from].child; p != Root; p = t.nodes[p].sibling {
		if t.nodes[p].choice == choice && t.nodes[p].grain == grain {
			t.states.put(p, state)
			return p, state, nil
		}
	}
	if len(t.nodes) > MaxSteps {
		return from, nil, sim.Limitf(sim.Pos{}, "the run has reached the limit of %d steps", MaxSteps)
	}
	return t.link(node{parent: from, choice: choice, grain: grain}, state, cost), state, nil
}

func (t *Tree) intern(name string, c sim.Choice) int32 {
	index, ok := t.choiceIndex[name]
	if !ok {
		index = int32(len(t.choices))
		t.choices = append(t.choices, c)
		t.choiceIndex[name] = index
	}
	return index
}

// link completes n and makes it the newest child of its parent.
func (t *Tree) link(n node, state sim.State, cost time.Duration) Point {
	p, parent := Point(len(t.nodes)), &t.nodes[n.parent]
	n.depth, n.time, n.sibling = parent.depth+1, int32(state.Time()), parent.child

	n.jump = n.parent
	if far := &t.nodes[parent.jump]; parent.depth-far.depth == far.depth-t.nodes[far.jump].depth {
		n.jump = far.jump
	}

	cost += time.Duration(parent.cost)
	if parent.unsaved+1 >= checkpointSteps || cost >= checkpointCost {
		t.checkpoints[p] = state
	} else {
		n.unsaved, n.cost = parent.unsaved+1, int32(cost)
	}

	if parent.child == Root {
		parent.redo = p
		if t.tip == n.parent {
			t.tip = p
		}
	}
	parent.child = p
	t.nodes = append(t.nodes, n)
	t.states.put(p, state)
	return p
}
