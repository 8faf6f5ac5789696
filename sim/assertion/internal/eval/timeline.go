package eval

import (
	"fmt"
	"math"
	"slices"

	"laris/sim/assertion/internal/value"
)

// A frame has a value for each cell. It is never changed once a memory has it.
type frame []value.Value

// A stretch is slices in a row that ended with the same frame. Stretches form
// a list from the newest back, shared by all the memories that have that past.
type stretch struct {
	from  int
	frame frame
	older *stretch
	jump  *stretch // further back, so that any stretch is O(log n) away
	count int      // of the stretches up to this one
}

func (s *stretch) followedBy(from int, f frame) *stretch {
	next := &stretch{from: from, frame: f, older: s, jump: s, count: 1}
	if s != nil {
		next.count += s.count
		if far := s.jump; far != nil && far.jump != nil && s.count-far.count == far.count-far.jump.count {
			next.jump = far.jump
		}
	}
	return next
}

// find returns the stretch that holds a slice, or nil if that is forgotten.
func (s *stretch) find(slice int) *stretch {
	for s != nil && s.from > slice {
		if s.jump != nil && s.jump.from > slice {
			s = s.jump
		} else {
			s = s.older
		}
	}
	return s
}

// since returns the list without what lies wholly before a slice.
func (s *stretch) since(slice int) *stretch {
	var wanted []*stretch
	for ; s != nil; s = s.older {
		if wanted = append(wanted, s); s.from <= slice {
			break
		}
	}
	var shorter *stretch
	for _, old := range slices.Backward(wanted) {
		shorter = shorter.followedBy(old.from, old.frame)
	}
	return shorter
}

// A timeline is the run as one point of it sees it, perhaps some slices later.
type timeline struct {
	origin  int   // the slice of the point
	present frame // at the point
	open    int   // the first slice that has not ended
	past    *stretch
}

// enter makes the code read a slice, and returns for how many slices before it
// the frame is the same.
func (e *env) enter(slice int) (slack int) {
	e.time = slice
	if slice == e.origin {
		e.frame = e.present
		return 0
	}
	slack = e.enterEnd(slice)
	if slice > e.origin {
		return min(slack, slice-e.origin-1)
	}
	return slack
}

func (e *env) enterEnd(slice int) (slack int) {
	if slice >= e.open {
		e.frame, e.absent = nil, value.NotYet
		return slice - e.open
	}
	s := e.past.find(slice)
	if s == nil {
		e.frame, e.absent = nil, value.NotKnown
		return math.MaxInt32
	}
	e.frame = s.frame
	return slice - s.from
}

// missing returns the value of a cell in a slice that has no frame.
func (e *env) missing() value.Value {
	if e.absent.Kind() == value.Pending {
		e.due = min(e.due, e.time)
	}
	return e.absent
}

// farthest bounds times and ranges, so that their sums cannot overflow.
const farthest = 1 << 60

// asSlice returns the slice that v names, or else why it names none.
func asSlice(v value.Value) (int, value.Value, bool) {
	n, ok := v.Int()
	switch {
	case ok && n >= -farthest && n <= farthest:
		return int(n), v, true
	case v.Absent():
		return 0, v, false
	default:
		return 0, value.Fault(fmt.Errorf("the time %.40s is not the number of a slice", v)), false
	}
}

func lookUp(x, when code, sliding bool) code {
	return func(e *env) value.Value {
		slice, absent, ok := asSlice(when(e))
		if !ok {
			if sliding && absent.Kind() == value.Undefined {
				e.slack = 0
			}
			return absent
		}
		time, frame, reason := e.time, e.frame, e.absent
		if slack := e.enter(slice); sliding {
			e.slack = min(e.slack, slack)
			if e.frame == nil && slice >= e.open {
				e.due = min(e.due, slice-slack)
			}
		}
		v := x(e)
		e.time, e.frame, e.absent = time, frame, reason
		return v
	}
}

func atEnd(x code) code {
	return func(e *env) value.Value {
		frame, reason := e.frame, e.absent
		e.enterEnd(e.time)
		v := x(e)
		e.frame, e.absent = frame, reason
		return v
	}
}
