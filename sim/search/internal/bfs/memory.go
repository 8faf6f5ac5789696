package bfs

import (
	"bytes"
	"sync/atomic"

	"laris/sim"
	"laris/sim/internal/intern"
	"laris/sim/search/internal/ltl"
	"laris/sim/search/internal/property"
)

// A memory is the slot in which the monitor of an atom runs beside the model.
type memory struct {
	atom, index, slot int
	owner             int
	kind              property.Kind
	values            intern.Table[*remembered]
	tidings           atomic.Uint32 // of all its steps
}

// Tidings tells what the monitors of a property have shown in the whole search.
func (s *Search) Tidings(owner int) (all property.Tidings) {
	for _, m := range s.memories {
		if m.owner == owner {
			all |= property.Tidings(m.tidings.Load())
		}
	}
	return all
}

// remembered is one content of a memory.
type remembered struct {
	monitor property.Monitor
	truth   ltl.Truth
	failed  bool // for a Monitored property
	err     error
}

// content returns what of a monitor matters to the memory's property, with a
// key for it. Formulas and goals read the truth from the state that follows a
// step, so for them it is a part of the state.
func (m *memory) content(monitor property.Monitor) (*remembered, []byte) {
	r := &remembered{monitor: monitor}
	if m.kind == property.Monitored {
		r.failed, r.err = property.MonitorFails(monitor)
	} else {
		r.truth, r.err = monitor.Truth()
	}
	key := []byte{byte(r.truth), byte(ltl.TruthOf(r.failed)), byte(ltl.TruthOf(r.err != nil)), byte(ltl.TruthOf(property.IsLimit(r.err)))}
	if r.over(m) {
		return r, key
	}
	return r, monitor.AppendKey(key)
}

// over tells whether the monitor has nothing more to say on this run.
func (r *remembered) over(m *memory) bool {
	return m.kind == property.Monitored && (r.failed || r.err != nil)
}

func (m *memory) number(monitor property.Monitor) uint32 {
	r, key := m.content(monitor)
	return m.values.Number(key, func() *remembered { return r })
}

// counts tells whether a step that changes nothing that the monitor reads, and
// has no event that it cares about, would still make a difference to it. The
// reduction moves such steps about.
func (m *memory) counts(monitor property.Monitor, s sim.State) bool {
	r, before := m.content(monitor)
	if r.over(m) {
		return false
	}
	_, after := m.content(monitor.StepAfter(0, s, nil))
	return !bytes.Equal(before, after)
}

func (w *worker) recall(m *memory, number uint32) *remembered {
	known := &w.watches[m.atom].memory
	for len(*known) <= int(number) {
		*known = append(*known, m.values.Value(uint32(len(*known))))
	}
	return (*known)[number]
}

// stepMemory adds the write that follows the move to w.next in a memory.
func (w *worker) stepMemory(m *memory, l *label) {
	before := w.here.tuple[m.slot]
	if w.recall(m, before).over(m) {
		return
	}
	after := w.memoryAfter(m, before, l)
	if r := w.recall(m, after); r.over(m) {
		w.noteOutcome(m.owner, l.choice, r.failed, r.err)
		if r.failed {
			// The property has its trace. Starting afresh, rather than keeping
			// the failure, saves a second copy of every state that follows.
			after = 0
		}
	}
	w.writes = append(w.writes, sim.Write{Slot: uint32(m.slot), Value: after})
}

func (w *worker) memoryAfter(m *memory, before uint32, l *label) uint32 {
	watch := &w.watches[m.atom]
	if watch.sight != nil {
		var events uint32
		if l.cared[m.index] {
			events = uint32(l.number) + 1
		}
		w.key = watch.sight.appendKey(append(w.key[:0], before, events), &w.next)
		if after, known := watch.answers.get(w.key); known {
			return after
		}
	}
	monitor := w.recall(m, before).monitor.StepAfter(l.ticks, w.next.unpack(), l.events)
	if news := uint32(monitor.Tidings()); news&^m.tidings.Load() != 0 {
		m.tidings.Or(news)
	}
	if w.Reduced && m.counts(monitor, w.next.unpack()) {
		w.unreducible.Store(true)
	}
	after := m.number(monitor)
	if watch.sight != nil {
		watch.answers.put(w.key, after)
	}
	return after
}
