package eval

import (
	"encoding/binary"
	"math"
	"slices"

	"laris/sim"
	"laris/sim/assertion/internal/value"
)

// A Memory is what a program keeps of a run. It is a value: a step changes
// nothing that a copy can see. The zero Memory stands before the first state.
type Memory struct {
	Slice int // of the last state
	Steps int // the number of states seen

	present frame
	past    *stretch
	waiting *Point   // the newest of the points that are pending
	settled *[]Point // those that the last step decided; may be nil

	// known is the value of the program at the last point, if that was judged.
	// It holds until the frame or the slice changes.
	known *value.Value
}

// A Point is a state of the run at which a program was pending.
type Point struct {
	Slice, Step int
	Value       value.Value

	frame frame
	due   int // it cannot change before this slice has ended
	older *Point

	// These take in the older points.
	count, firstDue, firstSlice int
}

// Waiting returns the number of points that are pending, and the slice of the
// oldest. Points of a slice that have the same frame count as one.
func (m *Memory) Waiting() (count, since int) {
	if m.waiting == nil {
		return 0, m.Slice
	}
	return m.waiting.count, m.waiting.firstSlice
}

// WaitingSlices returns the slices of the pending points, the oldest first.
func (m *Memory) WaitingSlices() []int {
	var list []int
	for point := m.waiting; point != nil; point = point.older {
		list = append(list, point.Slice)
	}
	slices.Reverse(list)
	return slices.Compact(list)
}

// Settled returns the points that the last step decided, the oldest first.
func (m *Memory) Settled() []Point {
	if m.settled == nil {
		return nil
	}
	return *m.settled
}

// Judged tells whether [Memory.Value] is known.
func (m *Memory) Judged() bool { return m.known != nil }

// Value returns the value at the last point, or unknown if that was not judged.
func (m *Memory) Value() value.Value {
	if m.known == nil {
		return value.NotKnown
	}
	return *m.known
}

// Advance takes in a state, which is in the given slice, and the events that led
// to it. If judge is set it returns the program's value there, and keeps the
// point if that is pending.
func (p *Program) Advance(m *Memory, slice int, s sim.State, events []sim.Event, judge bool) value.Value {
	if !p.Remembers() {
		if m.Slice, m.Steps, m.known = slice, m.Steps+1, nil; judge {
			m.known = shared(p.Value(s, events))
		}
		return m.Value()
	}
	e := newEnv(s, events)
	defer e.release()
	before, ticked := m.Slice, m.Steps > 0 && slice > m.Slice
	changed := p.update(e, m, slice, ticked)
	m.settled = nil
	if ticked {
		p.endSlice(e, m, slice)
	}
	if m.Steps++; m.Steps == 1 {
		m.Slice = slice
	}
	if changed {
		m.present = slices.Clone(e.scratch)
	}
	if changed || ticked && !p.steady(m, before) || m.Steps == 1 {
		m.known = nil
	}
	if judge && m.known == nil {
		m.known = shared(p.judge(e, m))
	}
	return m.Value()
}

// steady tells whether a truth value that the program had in an earlier slice
// still holds, because all that it could see then and sees now is one frame.
func (p *Program) steady(m *Memory, earlier int) bool {
	return p.Ahead == 0 && earlier >= p.Horizon && m.past.from <= earlier-p.Back && m.Value().Kind() == value.Boolean
}

// AtRest tells whether the passing of time alone changes neither the value nor
// what is remembered. Such slices may then be skipped.
func (p *Program) AtRest(m *Memory) bool {
	return m.past != nil && m.waiting == nil && m.settled == nil && p.steady(m, m.Slice) &&
		p.sameKept(m.past.frame, m.present) && !slices.ContainsFunc(p.cells, func(c cell) bool { return c.carried })
}

var commonValues = []value.Value{value.True, value.False, value.NotYet, value.NotKnown}

// shared spares the common values an allocation.
func shared(v value.Value) *value.Value {
	for i := range commonValues {
		if c := &commonValues[i]; v.Kind() == c.Kind() && v.IsTrue() == c.IsTrue() {
			return c
		}
	}
	return new(v)
}

// update evaluates the cells into e.scratch, and tells whether any has changed.
func (p *Program) update(e *env, m *Memory, slice int, ticked bool) (changed bool) {
	e.scratch = slices.Grow(e.scratch[:0], len(p.cells))[:len(p.cells)]
	e.before, e.newSlice, e.time, e.frame = m.present, ticked, slice, e.scratch
	changed = m.Steps == 0
	for i := range p.cells {
		v := p.cells[i].update(e)
		e.scratch[i] = v
		changed = changed || !value.Same(v, m.present[i])
	}
	return changed
}

func (p *Program) endSlice(e *env, m *Memory, next int) {
	// The past is cut only when it has doubled, so that a step pays a constant.
	_, oldest := m.Waiting()
	if needed := oldest - p.Back; p.Back < Unbounded && m.past != nil && m.past.count > 2*(m.Slice-needed)+4 {
		m.past = m.past.since(needed)
	}
	if m.past == nil || !p.sameKept(m.past.frame, m.present) {
		m.past = m.past.followedBy(m.Slice, m.present)
	}
	if m.Slice = next; m.waiting != nil && m.waiting.firstDue < next {
		p.settle(e, m)
	}
}

func (p *Program) sameKept(a, b frame) bool {
	for i := range p.cells {
		if p.cells[i].kept && !value.Same(a[i], b[i]) {
			return false
		}
	}
	return true
}

// standAt makes e see the run from a point.
func (e *env) standAt(m *Memory, slice int, present frame) {
	e.timeline = timeline{origin: slice, present: present, open: m.Slice, past: m.past}
	e.time, e.frame, e.due, e.work = slice, present, math.MaxInt, 0
}

func (p *Program) judge(e *env, m *Memory) value.Value {
	e.standAt(m, m.Slice, m.present)
	v := p.root.code(e)
	if v.Kind() == value.Pending && !m.isWaiting() {
		m.wait(Point{Slice: m.Slice, Step: m.Steps - 1, frame: m.present, due: e.due})
	}
	return v
}

// isWaiting tells whether a point just like the present one is pending. It looks
// at the last few, so that a long slice does not take quadratic time.
func (m *Memory) isWaiting() bool {
	const few = 64
	for point, n := m.waiting, 0; point != nil && point.Slice == m.Slice && n < few; point, n = point.older, n+1 {
		if slices.EqualFunc(point.frame, m.present, value.Same) {
			return true
		}
	}
	return false
}

func (m *Memory) wait(point Point) {
	point.older, point.count, point.firstDue, point.firstSlice = m.waiting, 1, point.due, point.Slice
	if older := m.waiting; older != nil {
		point.count, point.firstDue, point.firstSlice = older.count+1, min(older.firstDue, point.due), older.firstSlice
	}
	m.waiting = &point
}

func (p *Program) settle(e *env, m *Memory) {
	var points, settled []Point
	for point := m.waiting; point != nil; point = point.older {
		points = append(points, *point)
	}
	m.waiting = nil
	for _, point := range slices.Backward(points) {
		if point.Value, point.older = value.NotYet, nil; point.due < m.Slice {
			e.standAt(m, point.Slice, point.frame)
			point.Value = p.root.code(e)
			point.due = e.due
		}
		if point.Value.Kind() == value.Pending {
			m.wait(point)
		} else {
			settled = append(settled, point)
		}
	}
	if settled != nil {
		m.settled = &settled
	}
}

// AppendKey appends bytes that are equal for two memories only if every
// further run has the same values after both.
func (p *Program) AppendKey(dst []byte, m *Memory) []byte {
	if m.Steps == 0 || !p.Remembers() {
		return dst
	}
	count, oldest := m.Waiting()
	age := m.Slice - oldest
	dst = binary.AppendUvarint(dst, uint64(count))
	for point := m.waiting; point != nil; point = point.older {
		dst = binary.AppendUvarint(dst, uint64(m.Slice-point.Slice))
		for _, v := range point.frame {
			dst = v.AppendKey(dst)
		}
	}
	if p.Horizon > 0 {
		dst = binary.AppendUvarint(dst, uint64(min(oldest, p.Horizon)))
	}
	for i, c := range p.cells {
		if c.carried || c.kept {
			dst = m.present[i].AppendKey(dst)
		}
		if c.kept {
			dst = m.appendPast(dst, i, c.back+age)
		}
	}
	return dst
}

// appendPast appends the values of a cell in the last slices that there are.
func (m *Memory) appendPast(dst []byte, cell, slices int) []byte {
	slices = min(slices, m.Slice)
	dst = binary.AppendUvarint(dst, uint64(slices))
	s := m.past
	for slice := m.Slice - 1; slice >= m.Slice-slices; slice-- {
		if s = s.find(slice); s == nil {
			return append(dst, 0)
		}
		dst = s.frame[cell].AppendKey(dst)
	}
	return dst
}
