package bfs

import (
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/search/internal/ltl"
	"laris/sim/search/internal/property"
)

// A view is what some atoms read of a tuple.
type view struct {
	slots []int       // in order
	refs  [][]sim.Ref // what is read in each slot; nil for all of it
}

// A reading collects a view.
type reading struct {
	refs  map[int][]sim.Ref
	whole map[int]bool
}

func newReading() reading { return reading{map[int][]sim.Ref{}, map[int]bool{}} }

func (r reading) view() *view {
	v := &view{slots: slices.Concat(slices.Collect(maps.Keys(r.refs)), slices.Collect(maps.Keys(r.whole)))}
	slices.Sort(v.slots)
	v.slots = slices.Compact(v.slots)
	v.refs = make([][]sim.Ref, len(v.slots))
	for k, slot := range v.slots {
		if !r.whole[slot] {
			v.refs[k] = r.refs[slot]
		}
	}
	return v
}

func (s *Search) findViews() {
	all, known := newReading(), true
	s.views = make([]*view, len(s.set.Atoms))
	for i, atom := range s.set.Atoms {
		if own := newReading(); s.read(own, atom) {
			s.views[i] = own.view()
		}
		known = s.read(all, atom) && known
	}
	if known {
		s.visible = all.view()
	}
}

// read adds what an atom reads, and tells whether that is known.
func (s *Search) read(r reading, atom property.Atom) bool {
	if !atom.Declared {
		space, ok := s.space.(sim.PredicateSpace)
		if !ok {
			return false
		}
		slots, ok := space.SlotsRead(atom.Predicate)
		for _, slot := range slots {
			r.whole[slot] = true
		}
		return ok
	}
	for _, path := range atom.Paths {
		ref, found := s.task.Model.Lookup(path)
		if found && ref.Constant {
			continue
		}
		slots, ok := s.space.SlotsOf(path)
		if !found || !ok {
			return false
		}
		for _, slot := range slots {
			if len(slots) == 1 {
				r.refs[slot] = append(r.refs[slot], ref)
			} else {
				r.whole[slot] = true
			}
		}
	}
	return true
}

// A sight is one worker's use of a view. It sorts the numbers of each slot into
// classes that the view cannot tell apart.
type sight struct {
	*view
	classes [][]uint32 // by slot and number, the class plus one
	byText  map[string]uint32
}

func newSight(v *view) *sight {
	if v == nil {
		return nil
	}
	return &sight{v, make([][]uint32, len(v.slots)), map[string]uint32{}}
}

func (s *sight) class(k int, p *point) uint32 {
	number := p.tuple[s.slots[k]]
	if s.refs[k] == nil {
		return number
	}
	if missing := int(number) + 1 - len(s.classes[k]); missing > 0 {
		s.classes[k] = append(s.classes[k], make([]uint32, missing)...)
	}
	class := &s.classes[k][number]
	if *class == 0 {
		var text []byte
		for _, ref := range s.refs[k] {
			value := ref.Read(p.unpack())
			text = append(append(text, value.String()...), 0, byte(value.Kind()))
		}
		if *class = s.byText[string(text)]; *class == 0 {
			*class = uint32(len(s.byText) + 1)
			s.byText[string(text)] = *class
		}
	}
	return *class
}

// appendKey appends numbers that are equal for two tuples that look the same.
func (s *sight) appendKey(key []uint32, p *point) []uint32 {
	for k, slot := range s.slots {
		number, classes := p.tuple[slot], s.classes[k]
		switch {
		case int(number) < len(classes) && classes[number] != 0:
			number = classes[number]
		case s.refs[k] != nil:
			number = s.class(k, p)
		}
		key = append(key, number)
	}
	return key
}

// A watch is what one worker remembers about one atom.
type watch struct {
	sight *sight // nil if any slot may matter

	// answers gives the truth for what is in sight. For an atom with a monitor it
	// gives the next memory, for the last one, the events and what is in sight.
	answers memo
	memory  []*remembered
}

// Truth returns the truth of an atom in the present state.
func (w *worker) Truth(atom int) (ltl.Truth, error) {
	if m := w.memoryOf[atom]; m != nil {
		r := w.recall(m, w.here.tuple[m.slot])
		return r.truth, r.err
	}
	watch := &w.watches[atom]
	if watch.sight != nil {
		w.key = watch.sight.appendKey(w.key[:0], &w.here)
		if truth, known := watch.answers.get(w.key); known {
			return ltl.Truth(truth), nil
		}
	}
	holds, err := w.set.Atoms[atom].Predicate.Holds(w.here.unpack())
	if err == nil && watch.sight != nil {
		watch.answers.put(w.key, uint32(ltl.TruthOf(holds)))
	}
	return ltl.TruthOf(holds), err
}
