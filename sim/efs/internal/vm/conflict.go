package vm

import (
	"cmp"
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/dict"
)

// A Conflict is two rules writing different values to one place in one phase.
type Conflict struct {
	Path          string
	Loser, Winner Writer
}

// A Writer is one side of a conflict.
type Writer struct {
	Name      string // as an Order has it
	Condition *dict.Condition
	Value     sim.Value
}

// nameOf returns the stable name of a firing: its condition, and the structure
// or state variable if it is a rule of one.
func (m *Machine) nameOf(f *firing) string {
	if f.name == "" {
		f.name = f.condition.Decl.Label
		if f.self.Field >= 0 {
			f.name += " @ " + m.pathOf(f.self)
		} else if f.self != Nowhere {
			f.name += " @ " + m.rowPath(f.self.Row)
		}
	}
	return f.name
}

// outerPlace returns the place that held the structure which p is a field of.
func (m *Machine) outerPlace(p Place) (Place, bool) {
	r := m.heap.row(p.Row)
	return r.owner, r.owner != Nowhere && !r.inList
}

// locate returns the place that has p's path now, after structures around it
// may have been overwritten.
func (m *Machine) locate(p Place) (Place, bool) {
	outer, ok := m.outerPlace(p)
	if !ok {
		return p, true
	}
	m.enter(nil)
	outer, ok = m.locate(outer)
	m.leave()
	if ok {
		v := m.heap.At(outer)
		return Place{v.Row, p.Field}, v.Kind == Stored && v.Obj.Type == m.heap.row(p.Row).typ
	}
	return Nowhere, false
}

// writeAgain repeats the writes of the firings that were put last, since a
// procedure's write comes before all direct ones whatever the order of rules.
func (m *Machine) writeAgain() {
	again := slices.DeleteFunc(slices.Clone(m.written), func(w write) bool { return w.by.top.rank == 0 })
	slices.SortStableFunc(again, func(a, b write) int { return cmp.Compare(a.by.top.rank, b.by.top.rank) })
	for _, w := range again {
		kept := w.extends && m.lastWriter(w.place).extends
		if now, ok := m.locate(w.place); ok && !kept {
			w.place = now
			m.act(func(m *Machine) { m.apply(w) })
		}
	}
}

func (m *Machine) lastWriter(p Place) write {
	for _, w := range slices.Backward(m.written) {
		if w.place == p {
			return w
		}
	}
	return write{}
}

// conflicts returns those among the writes of the phase, and traces them.
func (m *Machine) conflicts() (found []Conflict) {
	mark := len(m.log)
	defer m.forget(mark)
	known := map[[3]string]bool{}
	add := func(at Place, loser, winner write) {
		if loser.by.top == winner.by.top || m.Equal(winner.site, m.typeAt(at), loser.value, winner.value) {
			return
		}
		c := Conflict{m.pathOf(at), m.writer(loser), m.writer(winner)}
		if key := [...]string{c.Path, min(c.Loser.Name, c.Winner.Name), max(c.Loser.Name, c.Winner.Name)}; !known[key] {
			found, known[key] = append(found, c), true
		}
	}
	last := map[Place]write{}
	for _, w := range m.written {
		last[w.place] = w
	}
	// Each write is held against the next one to its place, the latest first.
	next := map[Place]write{}
	for _, w := range slices.Backward(m.written) {
		switch later, ok := next[w.place]; {
		case !ok:
			m.againstWholes(w, last, add)
		case later.by.top == w.by.top:
			continue
		default:
			add(w.place, w, later)
		}
		next[w.place] = w
	}
	slices.Reverse(found)
	for _, c := range found {
		m.trace.Add(sim.Event{
			Kind: sim.Conflict, Actor: actorOf(c.Winner.Condition), Pos: c.Winner.Condition.Pos, Path: c.Path,
			Name: c.Winner.Name, New: c.Winner.Value, Peer: c.Loser.Name, Old: c.Loser.Value,
		})
	}
	return found
}

// againstWholes holds a write to a field against writes of the structures around it.
func (m *Machine) againstWholes(w write, last map[Place]write, add func(at Place, loser, winner write)) {
	inward := []Place{w.place}
	for outer, ok := m.outerPlace(w.place); ok; outer, ok = m.outerPlace(outer) {
		m.Tick(nil)
		if whole, written := last[outer]; written {
			for _, p := range slices.Backward(inward) {
				if whole.value.IsStructure() && whole.value.Obj.Type == m.heap.row(p.Row).typ {
					whole.value = m.fieldAt(whole.value, int(p.Field))
				} else {
					whole.value = Value{}
				}
			}
			if now, there := m.locate(w.place); there && m.Equal(w.site, m.typeAt(now), m.heap.At(now), w.value) {
				add(w.place, whole, w)
			} else {
				add(w.place, w, whole)
			}
		}
		inward = append(inward, outer)
	}
}

func (m *Machine) writer(w write) Writer {
	return Writer{m.nameOf(w.by.top), w.by.top.condition.Decl, m.Export(w.value)}
}
