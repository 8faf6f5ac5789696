package vm

import (
	"slices"

	"laris/sim/efs/internal/dict"
)

// Share returns v with every structure in it in the heap, where it can be
// changed. Those that are there already keep their identity.
func (m *Machine) Share(v Value) Value {
	if v.Kind == Stored {
		return v
	}
	return m.store(v, Nowhere, false)
}

// store returns v as a place can hold it. A copy has structures of its own,
// but never items of its own.
func (m *Machine) store(v Value, at Place, asCopy bool) Value {
	switch v.Kind {
	case Record, Stored:
		return m.storeStructure(v, at, asCopy, false)
	case List:
		return m.storeList(v, at)
	case Symbolic:
		m.Number(m.site, v)
	}
	return v
}

func (m *Machine) storeStructure(v Value, at Place, asCopy, inList bool) Value {
	if v.Kind == Stored && !asCopy {
		switch r := m.heap.row(v.Row); {
		case at == Nowhere || r.owner == at:
		case r.owner == Nowhere:
			r = m.heap.writable(m.edit, v.Row)
			r.owner, r.inList = at, inList
		case !r.shared:
			m.heap.writable(m.edit, v.Row).shared = true
		}
		return v
	}
	m.enter(nil)
	m.Spend(nil, len(v.Obj.Type.Fields))
	if m.heap.live+m.heap.added > MaxStructures {
		m.Limit(nil, "the state holds more structures than the limit of %d", MaxStructures)
	}
	r := &row{edit: m.edit, typ: v.Obj.Type, fields: slices.Clone(m.heap.Fields(v)), owner: at, inList: inList}
	n := m.heap.add(r)
	for i, field := range r.fields {
		r.fields[i] = m.store(field, Place{n, int32(i)}, asCopy)
	}
	m.leave()
	return m.structureAt(n)
}

func (m *Machine) storeList(list Value, at Place) Value {
	m.enter(nil)
	m.Spend(nil, len(list.Obj.Items))
	items, changed := list.Obj.Items, false
	for i, item := range list.Obj.Items {
		kept := item
		if item.IsStructure() {
			kept = m.storeStructure(item, at, false, true)
		} else if item.Kind == List {
			kept = m.storeList(item, at)
		}
		if kept.Kind != item.Kind || kept.Obj != item.Obj {
			if !changed {
				items, changed = slices.Clone(items), true
			}
			items[i] = kept
		}
	}
	m.leave()
	if changed {
		return list.withItems(items)
	}
	return list
}

// detach returns a structure as it is now, so that later writes do not change it.
func (m *Machine) detach(v Value) Value {
	if !v.IsStructure() {
		return v
	}
	m.enter(nil)
	fields := slices.Clone(m.heap.Fields(v))
	for i := range fields {
		fields[i] = m.detach(m.fieldAt(v, i))
	}
	m.leave()
	return RecordOf(v.Obj.Type, fields)
}

// A Target is what a statement writes to: a place, or else a local.
type Target struct {
	Place Place
	Local int
}

// Get returns what a target holds.
func (m *Machine) Get(t Target) Value {
	switch t.Place {
	case Nowhere:
		return m.Local(t.Local)
	case inEmpty:
		return Value{}
	default:
		return m.Read(t.Place)
	}
}

func (h *Heap) slot(p *Program, at Place) (*dict.Header, *dict.Slot) {
	if t := h.row(at.Row).typ; t != nil {
		return &t.Fields[at.Field].Header, &t.Fields[at.Field].Slot
	}
	v := p.Variables[int(at.Row)*variablesPerRow+int(at.Field)]
	return &v.Header, &v.Slot
}

func (m *Machine) typeAt(at Place) *dict.Type {
	_, slot := m.heap.slot(m.Program, at)
	return slot.Type
}

// Assign checks a value against its target and writes it, now or with the
// other writes of the phase.
func (m *Machine) Assign(site *Site, to Target, v Value) {
	if to.Place == inEmpty {
		m.Fail(site, "this field cannot be written, since its structure is EMPTY")
	}
	if v = m.Leaf(v); to.Place != Nowhere {
		switch t := m.typeAt(to.Place); {
		case t.Precise && v.Kind == Func && !m.Sequential:
			v = DoubleOf(m.Number(site, v)) // a function passes the check of a range
		case t.Numeric() && v.Kind == Func:
			v = m.Cast(site, t, DoubleOf(m.Number(site, v)))
		case t.Kind == dict.RangeType:
			m.Cast(site, t, v)
		case t.Kind == dict.CollectionType && v.Kind == List:
			m.checkItems(site, t, v.Obj.Items)
		}
	}
	m.put(site, to, v)
}

func (m *Machine) checkItems(site *Site, t *dict.Type, items []Value) {
	if len(items) > t.MaxSize {
		m.Fail(site, "%s holds at most %d items, not %d", t.FullName, t.MaxSize, len(items))
	}
	for _, item := range items {
		if item.IsStructure() && !item.Obj.Type.Implements(t.Item) {
			m.Fail(site, "%s cannot hold a %s", t.FullName, item.Obj.Type.FullName)
		}
	}
}

// put writes a value without checks.
func (m *Machine) put(site *Site, to Target, v Value) {
	if to.Place == Nowhere {
		m.SetLocal(to.Local, m.store(v, Nowhere, true))
		return
	}
	if !m.immediate || m.recording {
		v = m.detach(v)
	}
	w := write{site: site, place: to.Place, value: v, by: m.firing, reads: m.readsSince(m.actionMark)}
	if v.Kind == State {
		m.noteTransition(to.Place, v)
	}
	if m.immediate {
		m.apply(w)
	} else {
		m.queue = append(m.queue, w)
	}
}

// apply makes a write, unless its place holds an equal value.
func (m *Machine) apply(w write) {
	if m.recording {
		m.written = append(m.written, w)
	}
	mark, old := len(m.log), m.heap.At(w.place)
	equal := m.Equal(w.site, m.typeAt(w.place), w.value, old)
	if m.forget(mark); equal && (old.Kind == Empty) == (w.value.Kind == Empty) {
		return
	}
	v := m.store(w.value, w.place, true)
	m.heap.writable(m.edit, w.place.Row).fields[w.place.Field] = v
	m.epoch++
	m.writes++
	m.traceWrite(w, old, v)
}
