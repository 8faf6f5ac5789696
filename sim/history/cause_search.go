package history

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"laris/sim"
)

// An occurrence is an event with its place in a run.
type occurrence struct {
	point Point
	index int
	event sim.Event
}

// compare orders two occurrences of one branch, whose points only grow.
func (o occurrence) compare(other occurrence) int {
	return cmp.Or(cmp.Compare(o.point, other.point), cmp.Compare(o.index, other.index))
}

// readsFrom returns the place whose values o's event read.
func (o occurrence) readsFrom() occurrence {
	return occurrence{point: o.point, index: max(o.index-o.event.Unseen, 0)}
}

// before yields the events before o, the latest first, until the inquiry is cancelled.
func (w *inquiry) before(o occurrence) iter.Seq[occurrence] {
	return func(yield func(occurrence) bool) {
		for p := o.point; p != Root && w.ctx.Err() == nil; p = w.tree.Step(p).Parent {
			events := w.tree.Events(p)
			if p == o.point {
				events = events[:o.index]
			}
			for i := len(events) - 1; i >= 0; i-- {
				if !yield(occurrence{p, i, events[i]}) {
					return
				}
			}
		}
	}
}

func (w *inquiry) last(o occurrence, matches func(*sim.Event) bool) (occurrence, bool) {
	var earlier occurrence
	for earlier = range w.before(o) {
		if matches(&earlier.event) {
			return earlier, true
		}
	}
	return occurrence{}, false
}

// enqueued returns the event that put a message into a queue. Queues lose
// messages only at the head, so those behind it are the latest to have come.
func (w *inquiry) enqueued(o occurrence, queue string, behind int) (occurrence, bool) {
	return w.last(o, func(e *sim.Event) bool {
		if e.Into == queue {
			behind--
		}
		return behind < 0
	})
}

// A write is what gave a path its value: its last change, or else the first
// write that left it as it was.
type write struct {
	occurrence
	found, changed bool
	asked          occurrence // it is the answer from itself up to here
}

// lastWrites returns the write of each path before o, in one pass.
func (w *inquiry) lastWrites(o occurrence, paths []string) []write {
	writes := make([]write, len(paths))
	var open []int
	for i, path := range paths {
		known, ok := w.writes[path]
		if ok && o.compare(known.asked) <= 0 && (!known.found || known.compare(o) < 0) {
			writes[i] = known
		} else {
			open = append(open, i)
		}
	}
	if len(open) == 0 {
		return writes
	}
	asked := slices.Clone(open)
	for earlier := range w.before(o) {
		open = slices.DeleteFunc(open, func(i int) bool {
			touched, changed := touches(&earlier.event, paths[i])
			if touched {
				writes[i] = write{occurrence: earlier, found: true, changed: changed}
			}
			return changed
		})
		if len(open) == 0 {
			break
		}
	}
	for _, i := range asked {
		writes[i].asked = o
		w.writes[paths[i]] = writes[i]
	}
	return writes
}

// changes returns the writes that changed something, each once, the latest first.
func changes(writes []write) []occurrence {
	var found []occurrence
	for _, write := range writes {
		if write.changed {
			found = append(found, write.occurrence)
		}
	}
	slices.SortFunc(found, func(a, b occurrence) int { return b.compare(a) })
	return slices.CompactFunc(found, func(a, b occurrence) bool { return a.compare(b) == 0 })
}

// touches tells whether e wrote the value at path, and whether that changed it.
func touches(e *sim.Event, path string) (touched, changed bool) {
	switch {
	case e.Kind == sim.Clock, e.Kind == sim.Arrive && e.Path != "":
		_, within := below(path, e.Path)
		return within, within
	case e.Kind != sim.Assign:
		return false, false
	}
	target := e.Target()
	if _, within := below(target, e.Path); !within {
		target = e.Path
	}
	if rest, within := below(path, target); within {
		return true, !partOf(e.Old, rest).Equal(partOf(e.New, rest))
	}
	_, touched = below(target, path)
	if !touched && strings.Contains(target, "*") {
		_, touched = below(path, e.Path)
	}
	return touched, touched && !e.Old.Equal(e.New)
}

// below tells whether path is outer or a part of it, and returns the rest.
func below(path, outer string) (rest string, ok bool) {
	rest, ok = strings.CutPrefix(path, outer)
	return rest, ok && outer != "" && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

// partOf follows a path such as ".speed[2]" into v, as far as it leads.
func partOf(v sim.Value, path string) sim.Value {
	for path != "" && v.Compound() != nil {
		end := 1 + strings.IndexAny(path[1:]+".", ".[")
		key := strings.Split(strings.Trim(path[:end], ".[]"), ",")
		part, ok := entry(v.Compound(), key)
		if !ok {
			break
		}
		v, path = part, path[end:]
	}
	return v
}

func entry(c sim.Compound, key []string) (sim.Value, bool) {
	matches := func(have sim.Value, want string) bool { return have.String() == want || have.String() == "*" }
	for have, part := range c.Entries() {
		if slices.EqualFunc(have, key, matches) {
			return part, true
		}
	}
	return sim.Value{}, false
}
