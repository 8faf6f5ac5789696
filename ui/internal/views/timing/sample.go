package timing

import (
	"context"
	"slices"
	"sort"

	"laris/sim"
	"laris/sim/history"
)

// A signal is one row of the diagram.
type signal struct {
	path string
	read func(sim.State) sim.Value // of no kind while a clock is stopped
}

// signalOf returns the signal of a variable, a clock or a queue.
func signalOf(model sim.Model, path string) (signal, bool) {
	ref, known := model.Lookup(path)
	active, hasActive := model.Lookup(path + ".active")
	value, hasValue := model.Lookup(path + ".value")
	if !hasActive || !hasValue || known && ref.Type != nil && ref.Type.Kind == sim.KindRecord && len(ref.Type.Fields) != 2 {
		return signal{path, ref.Read}, known
	}
	return signal{path, func(s sim.State) sim.Value {
		if !active.Read(s).Bool() {
			return sim.Value{}.Spelt("stopped")
		}
		return value.Read(s)
	}}, true
}

// A column is one time slice, or one step.
type column struct {
	first, last history.Point // the states that it covers
	time        int
	values      []sim.Value // at its end
	changes     []int       // on the way there, the step into it included

	// The column as it was some steps before its end, from which an undo goes on.
	saved   *column
	unsaved int // the steps since
}

const saveEvery = 512

func (c column) clone() column {
	c.values, c.changes = slices.Clone(c.values), slices.Clone(c.changes)
	return c
}

// A request names a stretch of the diagram. It is comparable, so that it can be the key of one.
type request struct {
	tip      history.Point
	from, to int    // slices or depths; to is not included
	paths    string // one to a line
	bySteps  bool
}

// A stretch is the columns of a request. Only these are ever sampled.
type stretch struct {
	request
	signals []signal
	columns []column
}

// sample reads a stretch. It carries on from the columns of an earlier one, so
// that a step costs little however long its slice has become.
func sample(ctx context.Context, tree *history.Tree, r request, signals []signal, earlier *stretch) *stretch {
	s := &stretch{request: r, signals: signals}
	known := map[history.Point]column{}
	if earlier != nil && earlier.paths == r.paths && earlier.bySteps == r.bySteps {
		for _, c := range earlier.columns {
			known[c.first] = c
		}
	}
	for at := r.from; at < r.to && ctx.Err() == nil; at++ {
		first, last := s.bounds(tree, at)
		c, ok := known[first]
		for ok && c.saved != nil && !tree.Leads(c.last, last) {
			c = *c.saved
		}
		if !ok || !tree.Leads(c.last, last) {
			c = s.open(tree, first)
		}
		s.columns = append(s.columns, s.extend(ctx, tree, c, last))
	}
	return s
}

// bounds returns the first and the last state of a column. A slice that a step
// has leapt over has the state before that step.
func (r request) bounds(tree *history.Tree, at int) (first, last history.Point) {
	if r.bySteps {
		first = tree.Ancestor(r.tip, at)
		return first, first
	}
	startOf := func(time int) int {
		return sort.Search(tree.Step(r.tip).Depth+1, func(depth int) bool { return tree.Step(tree.Ancestor(r.tip, depth)).Time >= time })
	}
	end := max(startOf(at+1)-1, 0)
	return tree.Ancestor(r.tip, min(startOf(at), end)), tree.Ancestor(r.tip, end)
}

func (s *stretch) open(tree *history.Tree, first history.Point) column {
	step := tree.Step(first)
	c := column{first: first, last: first, time: step.Time, changes: make([]int, len(s.signals))}
	before := tree.State(step.Parent)
	for _, signal := range s.signals {
		c.values = append(c.values, signal.read(before))
	}
	s.observe(&c, tree.State(first))
	return c
}

func (s *stretch) extend(ctx context.Context, tree *history.Tree, c column, last history.Point) column {
	if c.last == last {
		return c
	}
	c = c.clone()
	// A cancelled stretch is dropped, so its error does not matter.
	_ = tree.Walk(ctx, c.last, last, nil, func(p history.Point, state sim.State) error {
		if c.unsaved++; c.unsaved > saveEvery {
			saved := c.clone()
			c.saved, c.unsaved = &saved, 0
		}
		c.last = p
		s.observe(&c, state)
		return nil
	})
	return c
}

func (s *stretch) observe(c *column, state sim.State) {
	for i, signal := range s.signals {
		if v := signal.read(state); !v.Equal(c.values[i]) {
			c.values[i] = v
			c.changes[i]++
		}
	}
}
