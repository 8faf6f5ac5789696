package history

import (
	"context"
	"slices"
	"strings"

	"laris/sim"
)

// maxCauses is the length at which a chain of causes is cut. Its last link is
// then marked More, and [Cause.Question] goes on from there.
const maxCauses = 200

// A Cause is one link in the answer to "why?".
type Cause struct {
	Point Point     // the step in which it happened; Root for what was always so
	Event sim.Event // zero where the step itself, or the initial state, is the cause
	Text  string    // a phrase that carries on from the link before; not yet printable

	// Aside marks a write that the link before it depended on, but that the
	// chain does not follow.
	Aside bool

	// More marks the last link of a chain that was cut at maxCauses.
	More bool

	index int // of Event in its step
}

// Question asks for the causes of c itself. It is false where the chain ends.
func (c Cause) Question() (Question, bool) {
	return Question{kind: aboutEvent, at: c.Point, number: c.index}, c.Event.Kind != 0
}

// A Question is what [Tree.Why] answers.
type Question struct {
	kind   questionKind
	at     Point
	path   string
	number int
}

type questionKind uint8

const (
	aboutValue questionKind = iota + 1
	aboutMessage
	aboutPanic
	aboutEvent
)

// WhyValue asks why a variable, a part of one or a clock is as it is at a point.
func WhyValue(at Point, path string) Question {
	return Question{kind: aboutValue, at: at, path: path}
}

// WhyMessage asks why a message is in a buffer or channel at a point. The
// message is told by the number of those behind it in the queue.
func WhyMessage(at Point, queue string, behind int) Question {
	return Question{kind: aboutMessage, at: at, path: queue, number: behind}
}

// WhyPanic asks why a part last panicked, at or before a point.
func WhyPanic(at Point, part string) Question {
	return Question{kind: aboutPanic, at: at, path: part}
}

// WhyEvent asks why the step that led to a point had its event of that index.
func WhyEvent(at Point, index int) Question {
	return Question{kind: aboutEvent, at: at, number: index}
}

// Why returns the chain of causes, the nearest first, back to an input or the
// start of the run. It reads nothing but events, and may have to repeat every
// step of the run, so it can be cancelled.
func (t *Tree) Why(ctx context.Context, q Question) ([]Cause, error) {
	w := inquiry{ctx: ctx, tree: t, writes: map[string]write{}}
	for next, ok := w.open(q); ok && ctx.Err() == nil; {
		if len(w.chain) >= maxCauses {
			w.link(next, describe(&next.event)).More = true
			break
		}
		next, ok = w.follow(next)
	}
	return w.chain, ctx.Err()
}

// An inquiry builds one chain. It only ever moves back in time.
type inquiry struct {
	ctx    context.Context
	tree   *Tree
	chain  []Cause
	writes map[string]write // the last answer for each path
}

// open finds the event that a question is about.
func (w *inquiry) open(q Question) (occurrence, bool) {
	now := occurrence{point: q.at, index: len(w.tree.Events(q.at))}
	switch q.kind {
	case aboutValue:
		last := w.lastWrites(now, []string{q.path})[0]
		if !last.found {
			w.end(Root, q.path+" has not been written since the start")
		}
		return last.occurrence, last.found
	case aboutMessage:
		return w.orUntold(w.enqueued(now, q.path, q.number))
	case aboutPanic:
		found, ok := w.last(now, func(e *sim.Event) bool { return e.Kind == sim.Panic && e.Actor == q.path })
		if !ok {
			w.end(Root, q.path+" has not panicked in this run")
		}
		return found, ok
	default:
		if q.number < 0 || q.number >= now.index {
			return occurrence{}, false
		}
		return occurrence{q.at, q.number, w.tree.Events(q.at)[q.number]}, true
	}
}

// follow adds the link for o, and returns what caused it.
func (w *inquiry) follow(o occurrence) (occurrence, bool) {
	first := len(w.chain) == 0
	w.link(o, describe(&o.event))
	switch o.event.Kind {
	case sim.Arrive:
		return w.beforeArrival(o)
	case sim.Begin:
		return w.beforeFlow(o)
	case sim.Panic:
		return w.beforePanic(o)
	default:
		return w.beforeEffect(o, first)
	}
}

func (w *inquiry) beforeArrival(o occurrence) (occurrence, bool) {
	switch e := &o.event; {
	case e.From != "":
		return w.orUntold(w.enqueued(o, e.From, e.Behind))
	case e.Path != "":
		return w.orUntold(w.last(o, func(c *sim.Event) bool { return c.Kind == sim.Clock && c.Path == e.Path }))
	default:
		return w.enabledBy(o, e.Reads)
	}
}

func (w *inquiry) beforeFlow(o occurrence) (occurrence, bool) {
	e := &o.event
	if e.From != "" {
		return w.orUntold(w.enqueued(o, e.From, e.Behind))
	}
	if name, ok := e.Caller(); ok {
		if caller, ok := w.last(o, func(c *sim.Event) bool { return c.Kind == sim.Begin && c.Name == name }); ok {
			w.listReads([]occurrence{o}, nil)
			return caller, true
		}
	}
	if isPanicClause(e) {
		return w.orUntold(w.last(o, func(c *sim.Event) bool { return c.Kind == sim.Panic && c.Actor == e.Actor }))
	}
	return w.enabledBy(o, e.Reads)
}

func isPanicClause(begin *sim.Event) bool {
	return begin.Name == "panic" && begin.Message == nil && len(begin.Reads) == 0
}

func unconditional(begin *sim.Event) bool {
	_, called := begin.Caller()
	return begin.Message == nil && len(begin.Reads) == 0 && !called && !isPanicClause(begin)
}

func (w *inquiry) beforePanic(o occurrence) (occurrence, bool) {
	events := w.tree.Events(o.point)
	for i := o.index - 1; i >= 0; i-- {
		if e := events[i]; e.Actor == o.event.Actor {
			if e.Kind == sim.Arrive && e.Into == "" {
				return occurrence{o.point, i, e}, true
			}
			return w.beforeEffect(o, true)
		}
	}
	if !o.event.Pos.IsValid() {
		return w.endInStep(o)
	}
	return w.flowOf(o, true)
}

// beforeEffect returns the flow or rule that an event is a part of.
func (w *inquiry) beforeEffect(o occurrence, withReads bool) (occurrence, bool) {
	begun := slices.ContainsFunc(w.tree.Events(o.point)[:o.index], func(e sim.Event) bool {
		return e.Kind == sim.Begin && e.Actor == o.event.Actor
	})
	if !begun && w.tree.Step(o.point).Choice.Kind() != sim.Internal {
		return w.enabledBy(o, o.event.Reads)
	}
	return w.flowOf(o, withReads)
}

// flowOf looks for the Begin of o's actor, in earlier steps too. The values
// that led the flow to o can be listed on the way.
func (w *inquiry) flowOf(o occurrence, withReads bool) (occurrence, bool) {
	readers := []occurrence{o}
	for earlier := range w.before(o) {
		switch e := &earlier.event; {
		case e.Actor != o.event.Actor:
		case e.Kind == sim.Silent && len(e.Reads) > 0 && len(readers) < maxCauses:
			readers = append(readers, earlier)
		case e.Kind == sim.Begin && unconditional(e) && len(o.event.Reads) > 0:
			// With no message and no guard to blame, the cause is in what it read.
			w.link(earlier, describe(e))
			return w.enabledBy(o, o.event.Reads)
		case e.Kind == sim.Begin:
			if withReads {
				w.listReads(readers, e.Reads)
			}
			return earlier, true
		case e.Kind == sim.End:
			return w.enabledBy(o, o.event.Reads)
		}
	}
	return w.enabledBy(o, o.event.Reads)
}

// listReads adds the writes that the readers saw, but for the paths in known.
func (w *inquiry) listReads(readers []occurrence, known []string) {
	known = slices.Clone(known)
	for _, reader := range readers {
		fresh := slices.DeleteFunc(slices.Clone(reader.event.Reads), func(path string) bool { return slices.Contains(known, path) })
		known = append(known, fresh...)
		for _, write := range changes(w.lastWrites(reader.readsFrom(), fresh)) {
			w.link(write, "given "+write.event.String()).Aside = true
		}
	}
}

// enabledBy lists the writes of the values that o read, and returns the last
// of them: the one that o had been waiting for.
func (w *inquiry) enabledBy(o occurrence, reads []string) (occurrence, bool) {
	writes := changes(w.lastWrites(o.readsFrom(), reads))
	if len(writes) == 0 {
		if len(reads) > 0 {
			w.end(Root, "all that it read is as it was at the start")
			return occurrence{}, false
		}
		return w.endInStep(o)
	}
	for _, write := range writes[1:] {
		w.link(write, "given "+write.event.String()).Aside = true
	}
	return writes[0], true
}

func (w *inquiry) endInStep(o occurrence) (occurrence, bool) {
	choice := w.tree.Step(o.point).Choice
	switch choice.Kind() {
	case sim.Input:
		w.end(o.point, "input: "+choice.String())
	case sim.Fault:
		w.end(o.point, "injected fault: "+choice.String())
	default:
		w.end(o.point, "step: "+choice.String())
	}
	return occurrence{}, false
}

// orUntold ends the chain openly where the events do not name a cause.
func (w *inquiry) orUntold(o occurrence, ok bool) (occurrence, bool) {
	if !ok {
		w.end(Root, "no step of this run accounts for it")
	}
	return o, ok
}

func (w *inquiry) link(o occurrence, text string) *Cause {
	w.chain = append(w.chain, Cause{Point: o.point, Event: o.event, Text: text, index: o.index})
	return &w.chain[len(w.chain)-1]
}

func (w *inquiry) end(p Point, text string) { w.link(occurrence{point: p}, text) }

func describe(e *sim.Event) string {
	switch {
	case e.Kind == sim.Arrive && e.Into != "" && e.Path != "":
		return e.Path + " expires with " + e.Message.String()
	case e.Kind == sim.Arrive && e.Into != "" && e.Peer != "":
		return e.String() + " from " + e.Peer
	case e.Kind == sim.Send && e.Peer == e.Actor:
		return e.Actor + " sends itself " + e.Message.String()
	case e.Kind == sim.Send || e.Kind == sim.Output:
		return e.Actor + " sends " + e.Message.String() + " to " + e.Peer
	case e.Kind == sim.Begin && e.Message == nil:
		return strings.TrimSpace(e.Actor + " runs " + strings.TrimPrefix(e.Name, e.Actor+"."))
	case e.Kind == sim.Assign && e.Old.Equal(e.New):
		return e.String() + ", as it was before"
	default:
		return e.String()
	}
}
