package laris

import (
	"context"
	"fmt"

	"laris/sim"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// maxQueueLength is the greatest number of telegrams in a buffer or a channel.
const maxQueueLength = 100_000

var injected = &machine.Fault{Cause: "the panic was injected"}

// A step builds the successor of a state.
type step struct {
	*model
	ctx   context.Context
	next  *state
	trace *sim.Trace
}

func (m *model) Step(ctx context.Context, from sim.State, choice sim.Choice, trace *sim.Trace) (sim.State, error) {
	t := step{m, ctx, new(*from.(*state)), trace}
	var err error
	switch c := choice.(type) {
	case runChoice:
		err = t.run(c.component)
	case *deliverChoice:
		err = t.deliver(c)
	case *sendChoice:
		trace.Count("receive")
		err = t.receive(c.to, c.telegram, origin{})
	case panicChoice:
		trace.Count("panic")
		err = t.move(machine.Move{Component: c.component, Panic: injected}, queue{})
	case *tickChoice:
		err = t.tick(c.order)
	default:
		err = fmt.Errorf("%q is no choice of a LARIS model", choice)
	}
	if err != nil {
		return nil, err
	}
	return t.next, nil
}

func (t *step) run(c *program.Component) error {
	buffer, ok := t.next.ready.Get(int64(c.Index))
	if !ok {
		return fmt.Errorf("%s has nothing to run: it is idle and its buffer is empty", c.Name)
	}
	move := machine.Move{Component: c}
	if !t.next.part(c).stored.Busy() {
		move.Telegram, buffer = buffer.Pop()
		move.Behind = buffer.Len()
	}
	return t.move(move, buffer)
}

// move makes a move that leaves the given buffer, and posts what it sends.
func (t *step) move(move machine.Move, buffer queue) error {
	runner := t.runners.Get().(*machine.Runner)
	defer t.runners.Put(runner)
	from := move.Component
	p := t.next.part(from)
	move.Grain, move.Trace, move.Elapsed = t.grain, t.trace, int64(t.next.time-p.asOf)
	outcome, err := runner.Make(t.ctx, p.stored, move)
	if err != nil {
		return err
	}
	shown := p.panic
	if outcome.Panic != nil {
		shown, buffer = outcome.Panic, queue{}
	} else if move.Telegram != nil {
		shown = nil
	}
	if outcome.Changed || shown != p.panic {
		moved := &part{outcome.Local, p.asOf, p.due, shown}
		if outcome.SetClock {
			moved.setLocal(outcome.Local, t.next.time)
		}
		t.next.parts = t.next.parts.with(from.Index, moved)
	}
	for _, sent := range outcome.Sent {
		switch {
		case sent.To != from:
			if err := t.post(from, sent); err != nil {
				return err
			}
		case buffer.Len() >= maxQueueLength:
			return bufferLimit(from, sent.Telegram, sent.Pos)
		default:
			buffer = buffer.Push(sent.Telegram)
		}
	}
	t.next.setBuffer(from, buffer)
	return nil
}

func bufferLimit(c *program.Component, telegram *machine.Telegram, pos sim.Pos) error {
	return sim.Limitf(pos, "the buffer of %s is at the limit of %d telegrams, and cannot take this %s", c.Name, maxQueueLength, telegram.Name)
}

func (t *step) post(from *program.Component, sent machine.Sent) error {
	key := channelKey(from, sent.To)
	c, ok := t.next.channels.Get(key)
	if !ok {
		c.deliverChoice = &deliverChoice{from, sent.To}
	}
	if c.queue.Len() >= maxQueueLength {
		return sim.Limitf(sent.Pos, "the channel from %s to %s is at the limit of %d telegrams, and cannot take this %s",
			from.Name, sent.To.Name, maxQueueLength, sent.Telegram.Name)
	}
	c.queue = c.queue.Push(sent.Telegram)
	t.next.channels = t.next.channels.Put(key, c)
	return nil
}

func (t *step) deliver(choice *deliverChoice) error {
	from, to := choice.from, choice.to
	key := channelKey(from, to)
	c, ok := t.next.channels.Get(key)
	if !ok {
		return fmt.Errorf("the channel from %s to %s is empty", from.Name, to.Name)
	}
	var telegram *machine.Telegram
	if telegram, c.queue = c.queue.Pop(); c.queue.Len() == 0 {
		t.next.channels = t.next.channels.Delete(key)
	} else {
		t.next.channels = t.next.channels.Put(key, c)
	}
	source := origin{sender: from, behind: c.queue.Len()}
	if to.LSC.Flow(telegram.Signature, telegram.Port) == nil {
		return t.refuse(to, telegram, source)
	}
	t.trace.Count("outchannel")
	return t.receive(to, telegram, source)
}

// An origin is a channel, a clock, or with neither the environment.
type origin struct {
	sender *program.Component
	behind int // the telegrams left in the channel
	clock  *program.Variable
}

func (t *step) receive(to *program.Component, telegram *machine.Telegram, source origin) error {
	pos := to.Pos
	if source.clock != nil {
		pos = source.clock.Pos
	}
	buffer := t.next.buffer(to)
	if buffer.Len() >= maxQueueLength {
		return bufferLimit(to, telegram, pos)
	}
	t.next.setBuffer(to, buffer.Push(telegram))
	if t.trace.Wants(sim.Arrive) {
		t.noteArrival(to, telegram, source, t.Paths(to).Buffer)
	}
	return nil
}

func (t *step) noteArrival(to *program.Component, telegram *machine.Telegram, source origin, into string) {
	arrival := sim.Event{Kind: sim.Arrive, Actor: to.Name, Message: t.Message(telegram), Into: into}
	if from := source.sender; from != nil {
		arrival.Peer, arrival.From, arrival.Behind = from.Name, sim.ChannelPath(from.Name, to.Name), source.behind
	}
	if clock := source.clock; clock != nil {
		arrival.Pos, arrival.Path = clock.Pos, t.Paths(to).Of(clock)
	}
	t.trace.Add(arrival)
}

// refuse drops a telegram for which the receiver has no flow, and lets it panic.
func (t *step) refuse(to *program.Component, telegram *machine.Telegram, source origin) error {
	t.trace.Count("unexpected")
	t.noteArrival(to, telegram, source, "")
	cause := fmt.Sprintf("unexpected telegram %s from %s: LSC %s has no flow for it", t.Message(telegram), source.sender.Name, to.LSC.Name)
	return t.move(machine.Move{Component: to, Panic: &machine.Fault{Cause: cause}}, queue{})
}
