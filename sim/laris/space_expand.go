package laris

import (
	"context"

	"laris/sim"
	"laris/sim/laris/internal/machine"
)

// An expander lists moves in the order of Choices.
type expander struct {
	*space
	caches []cache // by component
	inputs []input

	running, sending []int // room for active
	ran              []ran // the runs of the last Expand

	arrivals []arrival // of the present tick
	ticks    map[string]sim.Label
	key      []byte
}

// An input is an offered choice, with its label if no panic is involved.
type input struct {
	label    sim.Label
	telegram uint32
}

type ran struct {
	move, component int
	effect          *effect
}

func (s *space) NewExpander() sim.Expander {
	x := &expander{space: s, ticks: map[string]sim.Label{}, running: make([]int, len(s.stores)), sending: make([]int, len(s.stores))}
	for i, c := range s.Components {
		x.caches = append(x.caches, cache{space: s, store: &s.stores[i], component: c, slot: slotsEach * i})
	}
	for _, choice := range s.options.Inputs {
		in := input{label: s.labels.Of(choice, nil)}
		if send, ok := choice.(*sendChoice); ok {
			in.telegram = s.telegram(send.telegram)
		}
		x.inputs = append(x.inputs, in)
	}
	return x
}

func (x *expander) Expand(ctx context.Context, t sim.Tuple, out *sim.Moves) error {
	x.ran = x.ran[:0]
	running, sending := x.active(t)
	for _, i := range running {
		if err := x.run(ctx, &x.caches[i], t, out); err != nil {
			return err
		}
	}
	for _, i := range sending {
		if err := x.deliver(ctx, &x.caches[i], t, out); err != nil {
			return err
		}
	}
	out.Idle = len(running)+len(sending) == 0
	return nil
}

// active returns the components that can run, and those that have something in
// their outbox. It counts rather than branches, since no processor can foresee
// which they are.
func (x *expander) active(t sim.Tuple) (running, sending []int) {
	running, sending = x.running, x.sending
	runs, sends := 0, 0
	for i := range x.caches {
		slots := t[slotsEach*i:][:slotsEach]
		running[runs], sending[sends] = i, i
		runs += count(x.caches[i].local(slots[localSlot]).busy) | count(slots[bufferSlot] != empty)
		sends += count(slots[outboxSlot] != empty)
	}
	return running[:runs], sending[:sends]
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func (x *expander) run(ctx context.Context, c *cache, t sim.Tuple, out *sim.Moves) (err error) {
	local, buffer, telegram := t[c.slot+localSlot], t[c.slot+bufferSlot], uint32(noTelegram)
	if !c.locals[local].busy {
		if int(buffer) >= len(c.buffers) || !c.buffers[buffer].known {
			c.learnBuffer(buffer)
		}
		telegram, buffer = c.buffers[buffer].head, c.buffers[buffer].tail
	}
	e, known := c.runs.Get(local, telegram)
	if !known {
		if e, err = c.learnRun(ctx, local, telegram); err != nil {
			return err
		}
	}
	if c.write(e, buffer, t, out) {
		x.ran = append(x.ran, ran{len(out.List), c.component.Index, e})
		out.Add(e.label)
	}
	return nil
}

func (c *cache) learnRun(ctx context.Context, local, telegram uint32) (*effect, error) {
	var move machine.Move
	if telegram != noTelegram {
		move.Telegram = c.space.telegrams.Value(telegram)
	}
	e, err := c.learnEffect(ctx, local, move, runChoice{c.component}, nil)
	if err == nil {
		c.runs.Put(local, telegram, e)
	}
	return e, err
}

// write writes an effect on a component whose buffer is left as given. It adds
// a failure instead, and returns false, if the move runs into a limit.
func (c *cache) write(e *effect, buffer uint32, t sim.Tuple, out *sim.Moves) bool {
	if e.panicked {
		buffer = empty
	}
	for _, telegram := range e.own {
		buffer = c.push(buffer, telegram)
	}
	outbox := t[c.slot+outboxSlot]
	if e.posted != empty {
		outbox = c.post(outbox, e.posted)
	}
	switch {
	case e.err != nil:
		out.Fail(c.space.Choice(e.label), e.err)
	case buffer == overfull:
		c.overflow(e.label, out)
	case outbox == overfull:
		_, to := c.merge(t[c.slot+outboxSlot], e.posted)
		out.Fail(c.space.Choice(e.label), sim.QueueLimit(sim.ChannelPath(c.component.Name, to.Name), c.space.maxQueue))
	default:
		out.Write(c.slot+bufferSlot, buffer)
		out.Write(c.slot+localSlot, e.local)
		out.Write(c.slot+outboxSlot, outbox)
		return true
	}
	return false
}

func (c *cache) overflow(label sim.Label, out *sim.Moves) {
	out.Fail(c.space.Choice(label), sim.QueueLimit(sim.BufferPath(c.component.Name), c.space.maxQueue))
}

// receive writes the arrival of a telegram, or adds a failure and returns false.
func (c *cache) receive(telegram uint32, label sim.Label, t sim.Tuple, out *sim.Moves) bool {
	buffer := c.push(t[c.slot+bufferSlot], telegram)
	if buffer == overfull {
		c.overflow(label, out)
		return false
	}
	out.Write(c.slot+bufferSlot, buffer)
	return true
}

func (x *expander) deliver(ctx context.Context, from *cache, t sim.Tuple, out *sim.Moves) error {
	outbox := t[from.slot+outboxSlot]
	if int(outbox) >= len(from.outboxes) || from.outboxes[outbox] == nil {
		*entry(&from.outboxes, outbox) = from.learnDeliveries(outbox)
	}
	for _, d := range from.outboxes[outbox] {
		to := &x.caches[d.to]
		if d.refused {
			to.store.seenRefusing.Store(true)
			e, err := to.panic(ctx, t, d.label, d.telegram)
			if err != nil {
				return err
			}
			if d.label = e.label; !to.write(e, empty, t, out) {
				continue
			}
		} else if !to.receive(d.telegram, d.label, t, out) {
			continue
		}
		out.Write(from.slot+outboxSlot, d.rest)
		out.Add(d.label)
	}
	return nil
}

// panic returns the effect of a panic. Its cause is the delivery of a telegram,
// or else the injection, with the given label.
func (c *cache) panic(ctx context.Context, t sim.Tuple, cause sim.Label, telegram uint32) (*effect, error) {
	local := t[c.slot+localSlot]
	if e, known := c.panics.Get(local, uint32(cause)); known {
		return e, nil
	}
	var events []sim.Event
	if telegram != noTelegram {
		events = c.space.appendArrival(nil, c.component, telegram, sim.Pos{})
	}
	e, err := c.learnEffect(ctx, local, machine.Move{Panic: injected}, c.space.Choice(cause), events)
	if err == nil {
		c.panics.Put(local, uint32(cause), e)
	}
	return e, err
}

func (x *expander) Offer(ctx context.Context, t sim.Tuple, index int, out *sim.Moves) error {
	in := x.inputs[index]
	switch choice := x.options.Inputs[index].(type) {
	case *sendChoice:
		if x.caches[choice.to.Index].receive(in.telegram, in.label, t, out) {
			out.Add(in.label)
		}
	case panicChoice:
		c := &x.caches[choice.component.Index]
		e, err := c.panic(ctx, t, in.label, noTelegram)
		if err != nil {
			return err
		}
		if c.write(e, empty, t, out) {
			out.Add(e.label)
		}
	default:
		return x.tick(ctx, t, in.label, out)
	}
	return nil
}
