package scenario

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
)

// stride is the distance in steps between the standings that are kept for
// good. Those of the last stride of a walk are kept until others take their place.
const stride = 512

// A Follower tells how a run's properties stand at any point of its history.
// It keeps some of what it has worked out, so a step, an undo or a change of
// branch costs little however long the run is. It is safe for concurrent use.
type Follower struct {
	tree     *history.Tree
	findings sim.Diagnostics

	mu     sync.Mutex
	tracks []*track
}

// A track is one property's way through the tree.
type track struct {
	Property
	depth int // of its clause
	needs assertion.Needs

	kept   map[history.Point]*Standing
	recent map[int]*Standing // by depth modulo stride

	// decided holds the standings at which an expectation was, on each branch.
	decided []*Standing
}

// Follow returns a follower of the properties that the run has now. It leaves
// out those that do not compile, and takes over what the last follower of the
// run has worked out about the others.
func (r *Run) Follow() *Follower {
	c := r.currentCompiler()
	properties, findings := c.properties(r.Clauses)
	f, known := &Follower{tree: r.History, findings: findings}, c.follower.copyOfTracks()
	for _, p := range properties {
		t := known[p.Clause]
		if delete(known, p.Clause); t == nil {
			t = &track{Property: p, depth: r.History.Step(p.Clause.At).Depth, needs: p.Expression.Needs()}
		}
		f.tracks = append(f.tracks, t)
	}
	c.follower = f
	return f
}

// Findings returns what is wrong with the run's libraries and properties.
func (f *Follower) Findings() sim.Diagnostics { return slices.Clip(f.findings) }

// copyOfTracks does not wait for a follower that is at work.
func (f *Follower) copyOfTracks() map[Clause]*track {
	if f == nil || !f.mu.TryLock() {
		return nil
	}
	defer f.mu.Unlock()
	tracks := map[Clause]*track{}
	for _, t := range f.tracks {
		clone := *t
		clone.kept, clone.recent, clone.decided = maps.Clone(t.kept), maps.Clone(t.recent), slices.Clip(t.decided)
		tracks[t.Clause] = &clone
	}
	return tracks
}

// At returns the standing of each property whose clause is at p or on the way to it.
func (f *Follower) At(ctx context.Context, p history.Point) ([]*Standing, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	w := walk{tree: f.tree, end: f.tree.Step(p), model: f.tree.Model()}
	var standings []*Standing
	for _, t := range f.tracks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if f.tree.Leads(t.Clause.At, p) {
			standings = append(standings, w.join(t))
		}
	}
	if err := w.run(ctx); err != nil {
		return nil, err
	}
	return standings, nil
}

// A walk brings several tracks to one point, repeating each step once.
type walk struct {
	tree    *history.Tree
	model   sim.Model
	end     history.Step
	way     []history.Point // the end and the points before it, as far as they were needed
	walkers []walker
}

type walker struct {
	*track
	standing *Standing
}

// join returns the standing that t will have when the walk has run.
func (w *walk) join(t *track) *Standing {
	for _, s := range t.decided {
		if w.tree.Leads(s.At, w.end.Point) {
			return s
		}
	}
	s := w.nearest(t)
	if s == nil {
		s = w.start(t)
	}
	if s.depth == w.end.Depth || t.finished(s) {
		return s
	}
	own := *s
	w.walkers = append(w.walkers, walker{t, &own})
	return &own
}

// nearest returns the last standing on the way that t has kept, or nil.
func (w *walk) nearest(t *track) *Standing {
	depth := w.end.Depth
	for back := 0; back < stride && back <= depth && len(t.recent) > 0; back++ {
		if s := t.recent[(depth-back)%stride]; s != nil && s.depth == depth-back && s.At == w.before(back) {
			return s
		}
	}
	for depth -= depth % stride; depth > 0 && len(t.kept) > 0; depth -= stride {
		if s := t.kept[w.tree.Ancestor(w.end.Point, depth)]; s != nil {
			return s
		}
	}
	return nil
}

func (w *walk) before(back int) history.Point {
	if w.way == nil {
		w.way = []history.Point{w.end.Point}
	}
	for len(w.way) <= back {
		w.way = append(w.way, w.tree.Step(w.way[len(w.way)-1]).Parent)
	}
	return w.way[back]
}

// start returns the first standing of t. Only a property with a memory needs
// steps before its clause, from the end of the last slice that it cannot see.
func (w *walk) start(t *track) *Standing {
	v := visit{point: t.Clause.At, depth: t.depth}
	if t.needs.Memory {
		v.point = endOfSlice(w.tree, v.point, w.tree.Step(v.point).Time-t.needs.Back-1)
		v.depth = w.tree.Step(v.point).Depth
	}
	v.state = w.tree.State(v.point)
	s := &Standing{Property: t.Property, baseDepth: -1}
	w.advance(t, s, &v)
	return s
}

func (w *walk) advance(t *track, s *Standing, v *visit) {
	switch {
	case s.baseDepth < 0 && sim.InPrelude(w.model, v.state):
		s.At, s.depth = v.point, v.depth
	case t.IsExpectation():
		if s.take(w.tree, v, v.depth == t.depth); t.finished(s) {
			t.decided = append(t.decided, s)
		}
	default:
		s.take(w.tree, v, v.depth > t.depth)
	}
}

// finished tells whether later steps make no difference to a standing.
func (t *track) finished(s *Standing) bool {
	return t.IsExpectation() && s.depth >= t.depth && s.Monitor.Open() == 0
}

func (t *track) keep(s *Standing, recent bool) {
	if t.kept == nil {
		t.kept, t.recent = map[history.Point]*Standing{}, map[int]*Standing{}
	}
	copied := *s
	if s.depth%stride == 0 {
		t.kept[s.At] = &copied
	}
	if recent {
		t.recent[s.depth%stride] = &copied
	}
}

func (w *walk) run(ctx context.Context) error {
	slices.SortStableFunc(w.walkers, func(a, b walker) int { return a.standing.depth - b.standing.depth })
	trace := sim.Trace{Skip: ^sim.EventKinds(0)}
	for _, walker := range w.walkers {
		trace.Skip &^= walker.needs.Events
	}
	for len(w.walkers) > 0 {
		if err := w.stretch(ctx, &trace); !errors.Is(err, errNobodyWalks) {
			return err
		}
	}
	return nil
}

var errNobodyWalks = errors.New("every track that had joined is finished")

// stretch walks from the first track that has yet to join, for as long as any needs it.
func (w *walk) stretch(ctx context.Context, trace *sim.Trace) error {
	var active []walker
	v := visit{point: w.walkers[0].standing.At, depth: w.walkers[0].standing.depth}
	return w.tree.Walk(ctx, v.point, w.end.Point, trace, func(p history.Point, s sim.State) error {
		for ; len(w.walkers) > 0 && w.walkers[0].standing.depth == v.depth; w.walkers = w.walkers[1:] {
			active = append(active, w.walkers[0])
		}
		v = visit{p, v.depth + 1, s, trace.Events}
		active = slices.DeleteFunc(active, func(a walker) bool {
			w.advance(a.track, a.standing, &v)
			left := w.end.Depth - v.depth
			if recent := left == 0 || left < stride && !a.IsExpectation(); recent || v.depth%stride == 0 {
				a.keep(a.standing, recent)
			}
			return a.finished(a.standing)
		})
		if len(active) == 0 {
			return errNobodyWalks
		}
		return nil
	})
}

// Properties returns the properties that must hold after every step from p on,
// each with its monitor there. Its error is that of a clause that does not compile.
func (r *Run) Properties(p history.Point) ([]Property, error) {
	f := r.Follow()
	if f.findings.HasErrors() {
		return nil, f.findings
	}
	standings, err := f.At(context.Background(), p)
	var properties []Property
	for _, s := range standings {
		if !s.IsExpectation() {
			properties = append(properties, s.Property)
		}
	}
	return properties, err
}
