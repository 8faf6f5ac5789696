package sequence

import (
	"cmp"
	"context"
	"slices"
	"sort"
	"strings"

	"laris/sim"
	"laris/sim/history"
)

// A place is an event's step, counted from the root, and its index in that step.
type place struct{ depth, index int }

func (p place) compare(q place) int {
	return cmp.Or(cmp.Compare(p.depth, q.depth), cmp.Compare(p.index, q.index))
}

// A row is one event of the chart.
type row struct {
	place
	point  history.Point
	time   int
	event  sim.Event
	flight *flight // for a send, an arrival or a carried value between two lifelines
}

// A flight is a telegram on its way. Its ends are rows of a page: -1 if it was
// sent before the page, and beyond the last if it does not arrive in it.
type flight struct {
	from, to      string
	sent, arrived int
	lane          int
	overtakes     string // the sender of an older telegram to the same receiver
}

// A request names a page. It is comparable, so that it can be the key of one.
type request struct {
	tip     history.Point
	around  int    // a depth
	chosen  string // the parts that the chart is narrowed to, one to a line
	details bool
}

// reach is the number of rows that a page has on each side of its middle.
const reach = 240

// A page is the part of the chart near the cursor. The whole is never built.
type page struct {
	request
	rows           []row
	flights        []*flight
	atStart, atEnd bool
}

// find returns the index of the last row at or before a place, or else the first.
func (p *page) find(at place) int {
	return max(sort.Search(len(p.rows), func(i int) bool { return p.rows[i].compare(at) > 0 })-1, 0)
}

type pageReader struct {
	page
	tree   *history.Tree
	chosen map[string]bool
	order  ordering
	queues map[string][]*flight // what is in each channel
	bound  map[string][]*flight // what is on its way to each receiver, the oldest first
}

func readPage(ctx context.Context, tree *history.Tree, r request, order ordering) *page {
	p := pageReader{page: page{request: r}, tree: tree, order: order, queues: map[string][]*flight{}, bound: map[string][]*flight{}}
	if r.chosen != "" {
		p.chosen = map[string]bool{}
		for name := range strings.SplitSeq(r.chosen, "\n") {
			p.chosen[name] = true
		}
	}
	start := p.goBack(ctx, tree.Ancestor(r.tip, r.around))
	p.atStart = start == history.Root
	for channel := range tree.Model().Describe(tree.State(start)).Channels.All() {
		for range channel.Children.Len {
			p.depart(channel.From, channel.To, channel.Path, -1)
		}
	}
	depth, length, enough := tree.Step(start).Depth, tree.Step(r.tip).Depth, reach
	for ; depth < length && (depth < r.around || len(p.rows) < enough) && ctx.Err() == nil; depth++ {
		p.addStep(tree.Step(tree.Ancestor(r.tip, depth+1)))
		if depth < r.around {
			enough = len(p.rows) + reach
		}
	}
	p.atEnd = depth == length
	return &p.page
}

// goBack returns a point from which there are enough rows up to the given one.
func (p *pageReader) goBack(ctx context.Context, point history.Point) history.Point {
	for rows := 0; point != history.Root && rows < reach && ctx.Err() == nil; point = p.tree.Step(point).Parent {
		events := p.tree.Events(point)
		for i := range events {
			if events[i].Kind != sim.Tick && p.shows(events, i) {
				rows++
			}
		}
	}
	return point
}

// has tells whether a part, or one that holds it, is among the chosen.
func (p *pageReader) has(part string) bool {
	for p.chosen != nil && !p.chosen[part] {
		dot := strings.LastIndexByte(part, '.')
		if dot < 0 {
			return false
		}
		part = part[:dot]
	}
	return true
}

func (p *pageReader) shows(events []sim.Event, i int) bool {
	switch e := &events[i]; e.Kind {
	case sim.Tick, sim.Violation:
		return true
	case sim.Send, sim.Output, sim.Arrive, sim.Panic, sim.Conflict, sim.Note:
		return p.has(e.Actor)
	case sim.Begin:
		return p.details && p.has(e.Actor) && !e.Resumes() && matters(events, i)
	case sim.Assign, sim.Clock:
		return (p.details || e.Peer != "") && p.has(e.Actor) && !e.Old.Equal(e.New)
	default:
		return false
	}
}

// matters tells whether a Begin is worth a row. Of the many rules that one step
// can fire, most write what was there already.
func matters(events []sim.Event, begin int) bool {
	if events[begin].Message != nil {
		return true
	}
	for i := begin + 1; i < len(events); i++ {
		switch e := &events[i]; e.Kind {
		case sim.Begin:
			return false
		case sim.Assign, sim.Clock:
			if !e.Old.Equal(e.New) {
				return true
			}
		case sim.Send, sim.Output, sim.Panic, sim.Conflict:
			return true
		}
	}
	return !slices.ContainsFunc(events[:begin], func(e sim.Event) bool { return e.Kind == sim.Begin })
}

func (p *pageReader) addStep(step history.Step) {
	events := p.tree.Events(step.Point)
	for i, e := range events {
		if !p.shows(events, i) {
			continue
		}
		r := row{place: place{step.Depth, i}, point: step.Point, time: step.Time, event: e}
		switch last := len(p.rows) - 1; {
		case e.Kind == sim.Tick && last >= 0 && p.rows[last].event.Kind == sim.Tick:
			p.rows = p.rows[:last] // one rule for slices in which nothing happened
		case e.Kind == sim.Send && e.Into != sim.BufferPath(e.Actor):
			r.flight = p.depart(e.Actor, e.Peer, e.Into, len(p.rows))
		case e.Kind == sim.Assign && e.Peer != "" && e.Peer != e.Actor && p.has(e.Peer):
			r.flight = &flight{from: e.Peer, to: e.Actor}
		case e.Kind == sim.Arrive && len(p.queues[e.From]) > 0:
			r.flight = p.land(e.From)
		}
		p.rows = append(p.rows, r)
	}
}

// lanes is the number of telegrams that can be drawn side by side at a lifeline.
const lanes = 3

// depart starts a flight outside those that are already beside its receiver, so
// that it has to cross them to overtake them.
func (p *pageReader) depart(from, to, channel string, sent int) *flight {
	if !p.has(from) || !p.has(to) {
		return nil
	}
	f := &flight{from: from, to: to, sent: sent, arrived: 1 << 30}
	var taken [lanes]bool
	for _, other := range p.bound[to][max(len(p.bound[to])-4*lanes, 0):] {
		if p.order.way(other.from, to) == p.order.way(from, to) {
			taken[other.lane], f.lane = true, max(f.lane, other.lane+1)
		}
	}
	if f.lane == lanes {
		if f.lane = slices.Index(taken[:], false); f.lane < 0 {
			f.lane = lanes - 1
		}
	}
	p.queues[channel], p.bound[to] = append(p.queues[channel], f), append(p.bound[to], f)
	p.flights = append(p.flights, f)
	return f
}

func (p *pageReader) land(channel string) *flight {
	f := p.queues[channel][0]
	p.queues[channel], f.arrived = p.queues[channel][1:], len(p.rows)
	bound := p.bound[f.to]
	// Of two that were sent before the page, it is not known which is older.
	if oldest := bound[0]; oldest.sent < f.sent {
		f.overtakes = oldest.from
	}
	at := slices.Index(bound, f)
	copy(bound[1:at+1], bound[:at])
	p.bound[f.to] = bound[1:]
	return f
}

// An ordering ranks the lifelines from left to right. Those that it does not
// know come last, by name.
type ordering map[string]int

func (o ordering) compare(a, b string) int {
	rank := func(name string) int {
		if i, ok := o[name]; ok {
			return i
		}
		return len(o)
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
}

// way is 1 for a telegram that goes to the right, and -1 for one to the left.
func (o ordering) way(from, to string) int {
	if o.compare(from, to) > 0 {
		return -1
	}
	return 1
}
