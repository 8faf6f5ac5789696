package ltl

import (
	"context"
	"slices"
)

// A Step leaves a state by the edge with the given index among that state's.
type Step struct {
	State uint32
	Edge  int
}

// A Lasso is a run that repeats Steps[Loop:] for ever.
type Lasso struct {
	Steps []Step
	Loop  int
}

// Find returns a fair run of g on which c holds, or nil if there is none.
func (c *Formula) Find(ctx context.Context, g *Graph) (*Lasso, error) {
	a, err := newAutomaton(c)
	if err != nil {
		return nil, err
	}
	p := &product{ctx: ctx, graph: g, automaton: a, dutyOf: map[obligations]uint32{}, valuation: make([]byte, len(c.Letters))}
	if err := p.build(); err != nil {
		return nil, err
	}
	f := &finder{product: p, component: make([]int32, len(p.pairs))}
	nearest := int32(-1)
	err = p.components(f.component, func(members []int32) {
		if entry := slices.Min(members); (nearest < 0 || entry < nearest) && f.accepts(members) {
			nearest = entry
		}
	})
	if err != nil || nearest < 0 {
		return nil, err
	}
	return f.lasso(nearest), nil
}

type finder struct {
	*product
	component []int32
	scratch   []arc
}

// A debt is what a loop still has to do to be accepted and fair.
type debt struct {
	postponed obligations // put off at every step so far
	starving  []uint32    // classes that were open at every step so far, and not taken
	moved     bool
}

func (f *finder) debtAt(pair int32) debt {
	d := debt{postponed: ^obligations(0)}
	for _, e := range f.graph.edges(f.pairs[pair].state) {
		if e.Class != 0 {
			d.starving = append(d.starving, e.Class)
		}
	}
	return d
}

func (d *debt) paid() bool { return d.moved && d.postponed == 0 && len(d.starving) == 0 }

// relieves tells whether a step takes a class, or leads to where it is not open.
func (f *finder) relieves(from int32, a arc, class uint32) bool {
	return f.graph.edges(f.pairs[from].state)[a.edge].Class == class ||
		!slices.ContainsFunc(f.graph.edges(f.pairs[a.to].state), func(e Edge) bool { return e.Class == class })
}

func (f *finder) lessens(d *debt, from int32, a arc) bool {
	return !d.moved || d.postponed&^a.postponed != 0 ||
		slices.ContainsFunc(d.starving, func(class uint32) bool { return f.relieves(from, a, class) })
}

func (f *finder) pay(d *debt, from int32, a arc) {
	d.moved = true
	d.postponed &= a.postponed
	d.starving = slices.DeleteFunc(d.starving, func(class uint32) bool { return f.relieves(from, a, class) })
}

// inner returns the arcs from a pair that stay in its component. They are
// valid until the next call.
func (f *finder) inner(from int32) []arc {
	f.scratch = slices.DeleteFunc(f.arcs(from, f.scratch[:0]), func(a arc) bool { return f.component[a.to] != f.component[from] })
	return f.scratch
}

func (f *finder) accepts(members []int32) bool {
	if len(f.inner(members[0])) == 0 {
		return false
	}
	d := f.debtAt(members[0])
	for _, from := range members {
		for _, a := range f.inner(from) {
			if f.pay(&d, from, a); d.paid() {
				return true
			}
		}
	}
	return false
}

// A hop is an arc with the pair that it leaves.
type hop struct {
	from int32
	arc
}

// lasso returns a shortest way to entry, and a loop that goes each time to the
// nearest step that lessens its debt.
func (f *finder) lasso(entry int32) *Lasso {
	var hops []hop
	for at := entry; f.pairs[at].parent >= 0; at = f.pairs[at].parent {
		parent := f.pairs[at].parent
		arcs := f.arcs(parent, nil)
		hops = append(hops, hop{parent, arcs[slices.IndexFunc(arcs, func(a arc) bool { return a.to == at })]})
	}
	slices.Reverse(hops)
	l := &Lasso{Loop: len(hops)}
	for d, at := f.debtAt(entry), entry; !d.paid() || at != entry; {
		paid := d.paid()
		for _, h := range f.pathTo(at, func(h hop) bool { return paid && h.to == entry || f.lessens(&d, h.from, h.arc) }) {
			f.pay(&d, h.from, h.arc)
			hops, at = append(hops, h), h.to
		}
	}
	for _, h := range hops {
		l.Steps = append(l.Steps, Step{f.pairs[h.from].state, int(h.edge)})
	}
	// The automaton may need a while to notice that the loop has begun.
	for l.Loop > 0 && l.Steps[l.Loop-1] == l.Steps[len(l.Steps)-1] {
		l.Loop, l.Steps = l.Loop-1, l.Steps[:len(l.Steps)-1]
	}
	return l
}

// pathTo returns a shortest path inside a component that ends with a wanted
// hop. There must be one.
func (f *finder) pathTo(start int32, wanted func(hop) bool) []hop {
	reachedBy := map[int32]hop{start: {}}
	for queue := []int32{start}; ; queue = queue[1:] {
		for _, a := range f.inner(queue[0]) {
			h := hop{queue[0], a}
			if wanted(h) {
				path := []hop{h}
				for at := h.from; at != start; at = reachedBy[at].from {
					path = append(path, reachedBy[at])
				}
				slices.Reverse(path)
				return path
			}
			if _, seen := reachedBy[a.to]; !seen {
				reachedBy[a.to] = h
				queue = append(queue, a.to)
			}
		}
	}
}
