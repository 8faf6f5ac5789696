package laris

import (
	"encoding/binary"
	"math"

	"laris/sim"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/persist"
	"laris/sim/laris/internal/program"
)

// never is the slice in which a component without running clocks is due.
const never = math.MaxInt

type queue = persist.Queue[machine.Telegram]

// A state is immutable once Step has returned it. Most steps only move a
// telegram, so the queues are kept apart from the components, and only while
// they are in use.
type state struct {
	time     int
	parts    *partTree
	ready    persist.Map[queue]   // the buffers of the components that can run, by index
	channels persist.Map[channel] // those that are not empty, by channelKey
}

// A part is a component in a state, without its buffer. A tick leaves it alone
// unless one of its clocks expires, so they are those of the slice asOf.
type part struct {
	stored machine.Local
	asOf   int
	due    int            // the slice in which a clock next expires
	panic  *machine.Fault // to be shown until the next flow; no part of the key
}

// A channel holds the telegrams from one component to another.
type channel struct {
	*deliverChoice
	queue queue
}

// channelKey orders channels by sender and then receiver.
func channelKey(from, to *program.Component) int64 { return int64(from.Index)<<32 | int64(to.Index) }

func initialState(p *program.Program) *state {
	fresh := map[*program.LSC]*part{}
	for _, lsc := range p.LSCs {
		fresh[lsc] = &part{stored: machine.Initial(lsc), due: never}
	}
	parts := make([]*part, len(p.Components))
	for i, c := range p.Components {
		parts[i] = fresh[c.LSC]
	}
	return &state{parts: newPartTree(parts), ready: persist.Filled(len(parts), queue{})}
}

func (s *state) Time() int { return s.time }

func (s *state) part(c *program.Component) *part { return s.parts.at(c.Index) }

// local returns the local state of a part in the given slice.
func (p *part) local(now int) machine.Local { return p.stored.After(int64(now - p.asOf)) }

func (p *part) clock(slot, now int) machine.Clock {
	return p.stored.Clocks[slot].After(int64(now - p.asOf))
}

func (p *part) setLocal(local machine.Local, now int) {
	p.stored, p.asOf, p.due = local, now, never
	if slices, ok := local.NextExpiry(); ok {
		p.due = now + int(min(slices, int64(never-1-now)))
	}
}

func (s *state) buffer(c *program.Component) queue {
	buffer, _ := s.ready.Get(int64(c.Index))
	return buffer
}

func (s *state) canRun(c *program.Component) bool {
	_, ok := s.ready.Get(int64(c.Index))
	return ok
}

// setBuffer is called when the part of c is as it will stay.
func (s *state) setBuffer(c *program.Component, buffer queue) {
	if buffer.Len() > 0 || s.part(c).stored.Busy() {
		s.ready = s.ready.Put(int64(c.Index), buffer)
	} else if s.canRun(c) {
		s.ready = s.ready.Delete(int64(c.Index))
	}
}

func (y *system) AppendKey(dst []byte, from sim.State) []byte {
	s := from.(*state)
	for _, c := range y.Components {
		p := s.part(c)
		dst = appendQueueKey(p.stored.AppendKeyAfter(dst, int64(s.time-p.asOf)), s.buffer(c))
	}
	dst = binary.AppendUvarint(dst, uint64(s.channels.Len()))
	for _, c := range s.channels.All() {
		dst = binary.AppendUvarint(dst, uint64(c.from.Index))
		dst = binary.AppendUvarint(dst, uint64(c.to.Index))
		dst = appendQueueKey(dst, c.queue)
	}
	return dst
}

func appendQueueKey(dst []byte, q queue) []byte {
	dst = binary.AppendUvarint(dst, uint64(q.Len()))
	for i := range q.Len() {
		dst = q.At(i).AppendKey(dst)
	}
	return dst
}
