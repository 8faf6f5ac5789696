package ltl

import (
	"context"
	"math"
	"slices"

	"laris/sim"
)

// Nowhere is the target of an edge that is open but was not followed.
const Nowhere = math.MaxUint32

// An Edge is a step of a graph. Steps of one Class, if that is not 0, are
// weakly fair: a run on which some are always open takes one again and again.
type Edge struct {
	To    uint32
	Class uint32
}

// A Graph is the states and steps of a model. A run has no end, so a state
// with no edges lies on none.
type Graph struct {
	Roots int    // states below this are initial
	Edges []Edge // those of state s are Edges[First[s]:First[s+1]]
	First []int  // states past its end have no edges and no valuation

	// Valuation writes the truth of each letter in a state.
	Valuation func(state uint32, dst []byte)

	// Past holds the valuations of the states before every root.
	Past []Valuation
}

func (g *Graph) expanded(state uint32) bool { return int64(state) < int64(len(g.First)-1) }

func (g *Graph) edges(state uint32) []Edge { return g.Edges[g.First[state]:g.First[state+1]] }

// A pair is a state of the graph together with one of the automaton.
type pair struct {
	state, duty uint32
	parent      int32 // the pair from which it was first reached, or -1
}

// An arc joins two pairs by the edge with the given index among its state's.
type arc struct {
	to        int32
	edge      int32
	postponed obligations
}

// A product is a graph run in step with an automaton. Its pairs are numbered
// breadth first.
type product struct {
	ctx       context.Context
	graph     *Graph
	automaton *automaton
	pairs     []pair
	duties    []*duty
	dutyOf    map[obligations]uint32
	valuation []byte
	work      int
}

// A duty is a state of the automaton.
type duty struct {
	obligations obligations
	pairs       []int32 // by state, the number of its pair plus one
	ways        map[Valuation][]dutyWay
}

type dutyWay struct {
	next      uint32
	postponed obligations
}

func (p *product) build() error {
	starts := []obligations{whole}
	for _, v := range p.graph.Past {
		var next []obligations
		for _, start := range starts {
			for _, w := range p.automaton.ways(start, v) {
				next = append(next, w.next)
			}
		}
		slices.Sort(next)
		starts = slices.Compact(next)
	}
	for root := range uint32(p.graph.Roots) {
		for _, start := range starts {
			if p.graph.expanded(root) {
				p.pair(root, p.duty(start), -1)
			}
		}
	}
	var arcs []arc
	for i := 0; i < len(p.pairs) && !p.automaton.tooWide; i++ {
		if err := p.interrupted(); err != nil {
			return err
		}
		arcs = p.arcs(int32(i), arcs[:0])
	}
	if p.automaton.tooWide {
		return sim.Limitf(sim.Pos{}, "the formula can fail in more than %d ways from one state", maxWays)
	}
	return nil
}

func (p *product) interrupted() error {
	if p.work++; p.work%4096 != 0 {
		return nil
	}
	return context.Cause(p.ctx)
}

func (p *product) duty(o obligations) uint32 {
	number, known := p.dutyOf[o]
	if !known {
		number = uint32(len(p.duties))
		p.dutyOf[o] = number
		p.duties = append(p.duties, &duty{o, make([]int32, len(p.graph.First)), map[Valuation][]dutyWay{}})
	}
	return number
}

func (p *product) pair(state, duty uint32, parent int32) int32 {
	number := &p.duties[duty].pairs[state]
	if *number == 0 {
		p.pairs = append(p.pairs, pair{state, duty, parent})
		*number = int32(len(p.pairs))
	}
	return *number - 1
}

// arcs appends the arcs from a pair, and numbers the pairs that are new.
func (p *product) arcs(from int32, dst []arc) []arc {
	at := p.pairs[from]
	d := p.duties[at.duty]
	p.graph.Valuation(at.state, p.valuation)
	ways, known := d.ways[Valuation(p.valuation)]
	if !known {
		for _, w := range p.automaton.ways(d.obligations, Valuation(p.valuation)) {
			ways = append(ways, dutyWay{p.duty(w.next), w.postponed})
		}
		d.ways[Valuation(p.valuation)] = ways
	}
	for i, e := range p.graph.edges(at.state) {
		if !p.graph.expanded(e.To) {
			continue
		}
		for _, w := range ways {
			dst = append(dst, arc{p.pair(e.To, w.next, from), int32(i), w.postponed})
		}
	}
	return dst
}

// components numbers the strongly connected components from 1, by Tarjan's
// algorithm, and calls found with the pairs of each.
func (p *product) components(component []int32, found func(members []int32)) error {
	type frame struct {
		pair, low int32
		arcs      int // where its arcs start
	}
	var (
		frames  []frame
		arcs    []arc
		open    []int32
		count   int32
		visited = make([]int32, len(p.pairs)) // the place in open, from 1
	)
	enter := func(pair int32) {
		open = append(open, pair)
		visited[pair] = int32(len(open))
		frames = append(frames, frame{pair, visited[pair], len(arcs)})
		arcs = p.arcs(pair, arcs)
	}
	for root := range int32(len(p.pairs)) {
		if visited[root] == 0 {
			enter(root)
		}
		for len(frames) > 0 {
			if err := p.interrupted(); err != nil {
				return err
			}
			top := &frames[len(frames)-1]
			if len(arcs) > top.arcs {
				to := arcs[len(arcs)-1].to
				arcs = arcs[:len(arcs)-1]
				if visited[to] == 0 {
					enter(to)
				} else if component[to] == 0 {
					top.low = min(top.low, visited[to])
				}
				continue
			}
			frames = frames[:len(frames)-1]
			if top.low < visited[top.pair] {
				below := &frames[len(frames)-1]
				below.low = min(below.low, top.low)
				continue
			}
			count++
			members := open[top.low-1:]
			for _, member := range members {
				component[member] = count
			}
			found(members)
			open = open[:top.low-1]
		}
	}
	return nil
}
