package bfs

import (
	"context"
	"errors"
	"slices"

	"laris/sim"
	"laris/sim/scenario"
	"laris/sim/search/internal/ltl"
	"laris/sim/search/internal/property"
	"laris/sim/search/internal/store"
)

// A block is what expanding some consecutive states has yielded.
type block struct {
	batch       *store.Batch
	transitions int64
	findings    []finding
	noted       []bool // by mark, whether it is among the findings
	limits      []propertyLimit
	cut         error
	err         error // the context's, or an internal fault

	edges      []ltl.Edge // they lead to numbers in the batch
	edgeEnds   []int
	valuations []byte
}

type propertyLimit struct {
	property int
	err      error
}

func (b *block) reset() {
	b.batch.Reset()
	for _, f := range b.findings {
		b.noted[f.mark] = false
	}
	*b = block{
		batch: b.batch, noted: b.noted, findings: b.findings[:0],
		edges: b.edges[:0], edgeEnds: b.edgeEnds[:0], valuations: b.valuations[:0],
	}
}

// A worker expands one state at a time.
type worker struct {
	*Search
	expander sim.Expander
	known    []*label // by sim.Label
	watches  []watch  // by atom
	sight    *sight   // of all that is visible
	judged   []int    // the properties that a state can decide

	block *block
	id    store.ID
	here  point
	next  point // a successor, where its whole tuple is needed

	moves    sim.Moves
	internal int   // the moves before this are the system's own
	offers   []int // of the moves after them
	live     []bool
	chosen   []int
	writes   []sim.Write
	key      []uint32

	_ [64]byte // keeps two workers out of one cache line
}

// A point is a tuple, and its state if that has been needed.
type point struct {
	search *Search
	tuple  sim.Tuple
	state  sim.State
}

func (p *point) unpack() sim.State {
	if p.state == nil {
		p.state = p.search.space.Unpack(p.tuple[:p.search.width])
	}
	return p.state
}

func (s *Search) newWorker() *worker {
	w := &worker{Search: s, expander: s.space.NewExpander(), sight: newSight(s.visible), live: make([]bool, len(s.task.Offers))}
	w.here.search, w.next.search = s, s
	for _, v := range s.views {
		w.watches = append(w.watches, watch{sight: newSight(v)})
	}
	for i, p := range s.set.Properties {
		if p.Kind == property.Goal || p.Kind == property.Formula {
			w.judged = append(w.judged, i)
		}
	}
	return w
}

// fill expands the states from first up to end into b.
func (w *worker) fill(ctx context.Context, b *block, first, end int) {
	b.reset()
	w.block = b
	for id := first; id < end && b.err == nil; id++ {
		w.visit(store.ID(id))
		w.judgeState()
		if b.err = w.expand(ctx); b.err == nil && id%16 == 0 {
			b.err = ctx.Err()
		}
	}
	if b.err == nil {
		b.err = ctx.Err()
	}
}

func (w *worker) visit(id store.ID) {
	w.id, w.here.tuple, w.here.state = id, w.block.batch.From(id), nil
}

// note records a finding in the present state, unless there is an earlier one.
func (w *worker) note(mark int, c sim.Choice) {
	if b := w.block; mark >= 0 && !w.decided[mark] && !b.noted[mark] {
		b.noted[mark] = true
		b.findings = append(b.findings, finding{mark, w.id, c})
	}
}

func (w *worker) leaveOut(reason error) {
	if w.block.cut == nil {
		w.block.cut = reason
	}
}

// noteOutcome records what judging a property has given.
func (w *worker) noteOutcome(i int, c sim.Choice, decided bool, err error) {
	switch {
	case decided:
		w.note(i, c)
	case err != nil && w.Limits[i] == nil:
		w.block.limits = append(w.block.limits, propertyLimit{i, err})
	}
}

func (w *worker) judgeState() {
	for _, i := range w.judged {
		p := w.set.Properties[i]
		if !w.decided[i] {
			decided, err := p.Decide(w)
			w.noteOutcome(i, nil, decided, err)
		}
		for _, t := range p.Temporal {
			var err error
			if w.block.valuations, err = t.AppendValuation(w.block.valuations, w); err != nil {
				w.noteOutcome(i, nil, !property.IsLimit(err), err)
			}
		}
	}
}

func (w *worker) expand(ctx context.Context) error {
	b := w.block
	fault, err := w.list(ctx)
	if err != nil {
		return err
	}
	ended := fault == nil && len(w.moves.List)+len(w.moves.Failures) == 0
	switch {
	case fault != nil:
		w.noteFault(nil, fault)
	case ended:
		w.rest()
	case w.Depth == w.task.MaxDepth && w.Depth > 0:
		w.leaveOut(sim.Limitf(sim.Pos{}, "the limit of %d steps on the depth was reached", w.Depth))
	default:
		if err := w.follow(ctx); err != nil {
			return err
		}
	}
	if w.task.KeepGraph {
		b.edgeEnds = append(b.edgeEnds, len(b.edges))
	}
	return nil
}

func (w *worker) noteFault(c sim.Choice, fault error) {
	limit, limited := errors.AsType[*sim.LimitError](fault)
	if !limited {
		w.note(w.set.Index(property.NoError), c)
		return
	}
	w.leaveOut(fault)
	if i := w.set.Index(property.NoPanic); i >= 0 && w.set.Properties[i].BrokenBy(c, limit.Panics) != nil {
		w.note(i, c)
	}
}

// rest lets a run that has ended stay where it is.
func (w *worker) rest() {
	w.note(w.set.Index(property.NoDeadlock), nil)
	if w.task.KeepGraph {
		w.block.edges = append(w.block.edges, ltl.Edge{To: w.block.batch.Add(w.restWrites())})
	}
}

func (w *worker) follow(ctx context.Context) error {
	b := w.block
	for i := range w.moves.List {
		l := w.knownLabel(i)
		if l == nil {
			var err error
			if l, err = w.fetchLabel(ctx, i); err != nil {
				return err
			}
		}
		for _, mark := range l.marks {
			w.note(mark, l.choice)
		}
		writes := w.ownWrites(i)
		if i >= w.internal || len(w.memories) > 0 {
			writes = w.writesOf(i, l)
		}
		number := b.batch.Add(writes)
		if w.task.KeepGraph {
			b.edges = append(b.edges, ltl.Edge{To: number, Class: l.class})
		}
	}
	b.transitions += int64(len(w.moves.List))
	for _, failure := range w.moves.Failures {
		w.noteFault(failure.Choice, failure.Err)
		if w.task.KeepGraph {
			b.edges = append(b.edges, ltl.Edge{To: ltl.Nowhere, Class: w.classOf(failure.Choice)})
		}
	}
	return nil
}

// list finds the moves to follow from the present state. A fault is the model's
// error there.
func (w *worker) list(ctx context.Context) (fault, err error) {
	w.moves.Reset()
	w.offers = w.offers[:0]
	t := w.here.tuple[:w.width]
	if fault := w.expander.Expand(ctx, t, &w.moves); fault != nil {
		return fault, ctx.Err()
	}
	w.internal = len(w.moves.List)
	for i := range w.task.Offers {
		offer := &w.task.Offers[i]
		left := offer.Times == scenario.Unlimited || offer.Times > 0 && int(w.here.tuple[w.counters[i]]) < offer.Times
		w.live[i] = left && (w.moves.Idle || !offer.WhenIdle)
	}
	if w.Reduced && !w.moves.Idle {
		if reduced, err := w.reduce(ctx); reduced || err != nil {
			return nil, err
		}
	}
	for i, live := range w.live {
		if !live {
			continue
		}
		if fault := w.expander.Offer(ctx, t, i, &w.moves); fault != nil {
			return fault, ctx.Err()
		}
		for w.internal+len(w.offers) < len(w.moves.List) {
			w.offers = append(w.offers, i)
		}
	}
	return nil, nil
}

// reduce keeps one move alone, if one is independent of all others and no
// property can see it. That move stays open until it is taken, so the offers
// that wait for an idle state cannot come before it.
func (w *worker) reduce(ctx context.Context) (bool, error) {
	w.chosen = w.expander.(sim.Reducer).Independent(w.here.tuple[:w.width], w.live, w.chosen[:0])
	for _, i := range w.chosen {
		l, err := w.label(ctx, i)
		if err != nil {
			return false, err
		}
		if !l.noticed && !w.changesSight(w.ownWrites(i)) {
			w.moves.List = append(w.moves.List[:0], w.moves.List[i])
			w.moves.Failures, w.internal = nil, 1
			return true, nil
		}
	}
	return false, nil
}

func (w *worker) changesSight(writes []sim.Write) bool {
	if len(w.visible.slots) == 0 {
		return false
	}
	w.moveNext(writes)
	for _, write := range writes {
		if k, seen := slices.BinarySearch(w.visible.slots, int(write.Slot)); seen && w.sight.class(k, &w.here) != w.sight.class(k, &w.next) {
			return true
		}
	}
	return false
}

func (w *worker) moveNext(writes []sim.Write) {
	w.next.tuple, w.next.state = append(w.next.tuple[:0], w.here.tuple...), nil
	for _, write := range writes {
		w.next.tuple[write.Slot] = write.Value
	}
}

// ownWrites returns what a move writes in the slots of the space.
func (w *worker) ownWrites(i int) []sim.Write {
	move := &w.moves.List[i]
	return w.moves.Writes[move.From:move.To]
}

// writesOf returns all that a move writes, and notes the monitors that it fails.
func (w *worker) writesOf(i int, l *label) []sim.Write {
	own := w.ownWrites(i)
	w.writes = append(w.writes[:0], own...)
	if i >= w.internal {
		if slot := w.counters[w.offers[i-w.internal]]; slot >= 0 {
			w.writes = append(w.writes, sim.Write{Slot: uint32(slot), Value: w.here.tuple[slot] + 1})
		}
	}
	if len(w.memories) > 0 {
		w.moveNext(own)
	}
	for _, m := range w.memories {
		w.stepMemory(m, l)
	}
	return w.writes
}

func (w *worker) restWrites() []sim.Write {
	w.writes = w.writes[:0]
	w.moveNext(nil)
	for _, m := range w.memories {
		if m.kind == property.Formula {
			w.stepMemory(m, &label{cared: make([]bool, len(w.memories))})
		}
	}
	return w.writes
}
