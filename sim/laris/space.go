package laris

import (
	"encoding/binary"
	"strings"
	"sync/atomic"

	"laris/sim"
	"laris/sim/internal/intern"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// A space packs a state into three numbers for each component: its local state,
// its buffer, and its outbox, which is all the channels from it. Each is
// numbered by itself, so what a move does to one is worked out only once.
type space struct {
	*model
	options   sim.SpaceOptions
	maxQueue  int
	stores    []store // by component
	telegrams intern.Table[*machine.Telegram]
	labels    intern.Labels
}

// The slots of a component, from slotsEach times its index.
const (
	localSlot = iota
	bufferSlot
	outboxSlot
	slotsEach
)

// empty is the number of an empty buffer or outbox.
const empty = 0

// A store numbers the contents of one component's slots.
type store struct {
	locals   intern.Table[machine.Local]
	buffers  intern.Table[[]uint32] // of telegrams
	outboxes intern.Table[[]letter] // by receiver, and then as they were sent

	// The reduction assumes that a component gets no telegram that it has no
	// flow for, until one is seen.
	seenRefusing atomic.Bool
	mayRefuse    bool
}

// A letter is a telegram for a component, both by number.
type letter struct {
	to, telegram uint32
}

// NewSpace returns the packed states of m. Ticks must be offered in every order.
func (m *model) NewSpace(options sim.SpaceOptions) (sim.Space, bool) {
	for _, input := range options.Inputs {
		if tick, ok := input.(*tickChoice); ok && len(tick.order) > 0 || input.Kind() == sim.Internal {
			return nil, false
		}
	}
	s := &space{model: m, options: options, maxQueue: maxQueueLength, stores: make([]store, len(m.Components))}
	if options.MaxQueue > 0 {
		s.maxQueue = min(options.MaxQueue, maxQueueLength)
	}
	for i := range s.stores {
		s.stores[i].buffer(nil)
		s.stores[i].outbox(nil)
	}
	return s, true
}

func (s *space) telegram(t *machine.Telegram) uint32 {
	return s.telegrams.Number(t.AppendKey(nil), func() *machine.Telegram { return t })
}

func (s *store) local(l machine.Local) uint32 {
	return s.locals.Number(l.AppendKey(nil), func() machine.Local { return l })
}

func (s *store) buffer(telegrams []uint32) uint32 {
	var key []byte
	for _, t := range telegrams {
		key = binary.AppendUvarint(key, uint64(t))
	}
	return s.buffers.Number(key, func() []uint32 { return telegrams })
}

func (s *store) outbox(letters []letter) uint32 {
	var key []byte
	for _, l := range letters {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(l.to)), uint64(l.telegram))
	}
	return s.outboxes.Number(key, func() []letter { return letters })
}

func (s *space) Pack(from sim.State) sim.Tuple {
	st := from.(*state)
	outboxes := make([][]letter, len(s.stores))
	for _, c := range st.channels.All() {
		for t := range c.queue.All() {
			outboxes[c.from.Index] = append(outboxes[c.from.Index], letter{uint32(c.to.Index), s.telegram(t)})
		}
	}
	tuple := make(sim.Tuple, 0, slotsEach*len(s.stores))
	for i := range s.stores {
		p, store := st.parts.at(i), &s.stores[i]
		var buffer []uint32
		for t := range st.buffer(s.Components[i]).All() {
			buffer = append(buffer, s.telegram(t))
		}
		tuple = append(tuple, store.local(p.local(st.time)), store.buffer(buffer), store.outbox(outboxes[i]))
	}
	return tuple
}

func (s *space) Unpack(tuple sim.Tuple) sim.State {
	st, all, parts := &state{}, make([]part, len(s.stores)), make([]*part, len(s.stores))
	for i, from := range s.Components {
		p, store, slots := &all[i], &s.stores[i], tuple[slotsEach*i:]
		parts[i] = p
		p.setLocal(store.locals.Value(slots[localSlot]), 0)
		var buffer queue
		if slots[bufferSlot] != empty {
			for _, t := range store.buffers.Value(slots[bufferSlot]) {
				buffer = buffer.Push(s.telegrams.Value(t))
			}
		}
		if buffer.Len() > 0 || p.stored.Busy() {
			st.ready = st.ready.Put(int64(i), buffer)
		}
		if slots[outboxSlot] != empty {
			for _, l := range store.outboxes.Value(slots[outboxSlot]) {
				s.unpackLetter(st, from, l)
			}
		}
	}
	st.parts = newPartTree(parts)
	return st
}

func (s *space) unpackLetter(st *state, from *program.Component, l letter) {
	to := s.Components[l.to]
	c, _ := st.channels.Get(channelKey(from, to))
	st.channels = st.channels.Put(channelKey(from, to), channel{&deliverChoice{from, to}, c.queue.Push(s.telegrams.Value(l.telegram))})
}

func (s *space) Choice(label sim.Label) sim.Choice { return s.labels.Choice(label) }

func (s *space) SlotsOf(path string) ([]int, bool) {
	ref, ok := s.Lookup(path)
	if !ok {
		return nil, false
	}
	owner, slot := ref.Owner, localSlot
	if ends, isChannel := strings.CutPrefix(path, "channel("); isChannel {
		owner, _, _ = strings.Cut(ends, ",")
		slot = outboxSlot
	} else if path == sim.BufferPath(owner) {
		slot = bufferSlot
	}
	c := s.component(owner)
	if c == nil {
		return nil, ref.Constant
	}
	return []int{slotsEach*c.Index + slot}, true
}
