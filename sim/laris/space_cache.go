package laris

import (
	"cmp"
	"context"
	"math"
	"slices"

	"laris/sim"
	"laris/sim/internal/intern"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// A cache is what one expander has worked out about one component.
type cache struct {
	space     *space
	store     *store
	component *program.Component
	slot      int // its first

	locals   []localFacts
	buffers  []bufferFacts
	outboxes [][]delivery

	runs   intern.Pairs[*effect] // by local state, and telegram or noTelegram
	panics intern.Pairs[*effect] // by local state, and the label of the cause
	pushes intern.Pairs[uint32]  // by buffer and telegram
	posts  intern.Pairs[uint32]  // by outbox and an effect's letters
}

const (
	noTelegram = math.MaxUint32 - 1
	overfull   = math.MaxUint32 // in place of a queue that is too long
)

type localFacts struct {
	known, busy bool
	ticking     bool // a clock is active

	// What a tick does, once it has been asked for.
	tickKnown bool
	ticked    uint32
	expired   []expiry
}

type expiry struct {
	clock    int
	telegram uint32
}

type bufferFacts struct {
	known      bool
	head, tail uint32
}

// A delivery is the head of one channel of an outbox.
type delivery struct {
	letter
	rest    uint32 // the outbox without it
	label   sim.Label
	refused bool
}

// An effect is a move of one component, apart from its queues.
type effect struct {
	local    uint32
	label    sim.Label
	panicked bool
	own      []uint32 // telegrams for its own buffer
	posted   uint32   // letters, numbered as an outbox
	err      error

	// contained is set if the move only takes the head of the buffer, changes
	// the local state and adds to the outbox, and cannot lie on a cycle of such
	// moves. timeless is set if it commutes with a tick.
	contained, timeless bool
}

// entry returns an item of a list that grows as it is needed.
func entry[T any](list *[]T, number uint32) *T {
	if missing := int(number) + 1 - len(*list); missing > 0 {
		*list = append(*list, make([]T, missing)...)
	}
	return &(*list)[number]
}

func (c *cache) local(number uint32) *localFacts {
	if int(number) < len(c.locals) && c.locals[number].known {
		return &c.locals[number]
	}
	return c.learnLocal(number)
}

func (c *cache) learnLocal(number uint32) *localFacts {
	l, facts := c.store.locals.Value(number), entry(&c.locals, number)
	*facts = localFacts{known: true, busy: l.Busy(), ticking: ticking(l)}
	return facts
}

func ticking(l machine.Local) bool {
	return slices.ContainsFunc(l.Clocks, func(c machine.Clock) bool { return c.Active })
}

func (c *cache) learnTick(number uint32, facts *localFacts) {
	ticked, expired := c.store.locals.Value(number).Tick(1, nil)
	facts.tickKnown, facts.ticked = true, c.store.local(ticked)
	for _, e := range expired {
		facts.expired = append(facts.expired, expiry{e.Clock, c.space.telegram(e.Telegram)})
	}
}

// learnBuffer splits a buffer that is not empty.
func (c *cache) learnBuffer(buffer uint32) {
	telegrams := c.store.buffers.Value(buffer)
	*entry(&c.buffers, buffer) = bufferFacts{true, telegrams[0], c.store.buffer(telegrams[1:])}
}

// push returns a buffer with one more telegram, or overfull.
func (c *cache) push(buffer, telegram uint32) uint32 {
	if longer, known := c.pushes.Get(buffer, telegram); known {
		return longer
	}
	return c.learnPush(buffer, telegram)
}

func (c *cache) learnPush(buffer, telegram uint32) uint32 {
	longer := uint32(overfull)
	if buffer != overfull {
		if telegrams := c.store.buffers.Value(buffer); len(telegrams) < c.space.maxQueue {
			longer = c.store.buffer(append(slices.Clip(telegrams), telegram))
		}
	}
	c.pushes.Put(buffer, telegram, longer)
	return longer
}

// post returns an outbox with more letters, or overfull.
func (c *cache) post(outbox, posted uint32) uint32 {
	fuller, known := c.posts.Get(outbox, posted)
	if !known {
		fuller = overfull
		if letters, tooLong := c.merge(outbox, posted); tooLong == nil {
			fuller = c.store.outbox(letters)
		}
		c.posts.Put(outbox, posted, fuller)
	}
	return fuller
}

// merge also returns the receiver of a channel that grows too long, or nil.
func (c *cache) merge(outbox, posted uint32) ([]letter, *program.Component) {
	added := c.store.outboxes.Value(posted)
	letters := slices.Concat(c.store.outboxes.Value(outbox), added)
	slices.SortStableFunc(letters, byReceiver)
	for i := c.space.maxQueue; i < len(letters); i++ {
		if letters[i].to != letters[i-c.space.maxQueue].to {
			continue
		}
		if _, grown := slices.BinarySearchFunc(added, letters[i], byReceiver); grown {
			return nil, c.space.Components[letters[i].to]
		}
	}
	return letters, nil
}

func byReceiver(a, b letter) int { return cmp.Compare(a.to, b.to) }

// learnDeliveries returns the heads of the channels of an outbox.
func (c *cache) learnDeliveries(outbox uint32) (heads []delivery) {
	letters := c.store.outboxes.Value(outbox)
	for i, l := range letters {
		if i > 0 && letters[i-1].to == l.to {
			continue
		}
		to, telegram := c.space.Components[l.to], c.space.telegrams.Value(l.telegram)
		heads = append(heads, delivery{
			letter:  l,
			rest:    c.store.outbox(slices.Concat(letters[:i], letters[i+1:])),
			label:   c.space.labels.Of(&deliverChoice{c.component, to}, c.space.appendArrival(nil, to, l.telegram, sim.Pos{})),
			refused: to.LSC.Flow(telegram.Signature, telegram.Port) == nil,
		})
	}
	return heads
}

// appendArrival appends what a label must know of the arrival of a telegram.
func (s *space) appendArrival(events []sim.Event, to *program.Component, telegram uint32, pos sim.Pos) []sim.Event {
	if !s.options.Watched.Has(sim.Arrive) {
		return events
	}
	return append(events, sim.Event{Kind: sim.Arrive, Actor: to.Name, Pos: pos, Message: s.Message(s.telegrams.Value(telegram))})
}

// learnEffect makes a move in the machine. Its label has the given choice, and
// the events of the move after the given ones.
func (c *cache) learnEffect(ctx context.Context, local uint32, move machine.Move, choice sim.Choice, events []sim.Event) (*effect, error) {
	s := c.space
	runner := s.runners.Get().(*machine.Runner)
	defer s.runners.Put(runner)
	trace := sim.Trace{Events: events, Skip: ^s.options.Watched}
	move.Component, move.Grain, move.Trace = c.component, s.grain, &trace
	before := c.store.locals.Value(local)
	outcome, err := runner.Make(ctx, before, move)
	if err != nil {
		return &effect{label: s.labels.Of(choice, nil), err: err}, ctx.Err()
	}
	e := &effect{local: c.store.local(outcome.Local), label: s.labels.Of(choice, trace.Events), panicked: outcome.Panic != nil}
	var letters []letter
	for _, sent := range outcome.Sent {
		if telegram := s.telegram(sent.Telegram); sent.To == c.component {
			e.own = append(e.own, telegram)
		} else {
			letters = append(letters, letter{uint32(sent.To.Index), telegram})
		}
	}
	slices.SortStableFunc(letters, byReceiver)
	e.posted = c.store.outbox(letters)
	e.contained = !e.panicked && len(e.own) == 0 && (s.grain == machine.FlowGrain || !outcome.Looped)
	e.timeless = !outcome.UsedClock || !ticking(before) && !ticking(outcome.Local)
	return e, nil
}
