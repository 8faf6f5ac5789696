package eval

import (
	"fmt"
	"math"

	"laris/sim"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

func tooMuchWork(t *term.Term) value.Value {
	return value.Fault(sim.Limitf(t.Span.Pos, "the quantifiers ran through more values than the limit of %d", term.MaxWork))
}

// bounds returns the ends of a range, or else why it has none.
func (n *node) bounds(e *env) (low, high int64, absent value.Value, ok bool) {
	from, to := n.args[1].code(e), n.args[2].code(e)
	low, lowOK := from.Int()
	high, highOK := to.Int()
	switch {
	case from.Absent() || to.Absent():
		return 0, 0, value.Missing(from, to), false
	case !lowOK || !highOK || min(low, high) < -farthest || max(low, high) > farthest:
		return 0, 0, value.Fault(fmt.Errorf("the range from %.40s to %.40s is not one of integers up to %d", from, to, int64(farthest))), false
	default:
		return low, high, value.Value{}, true
	}
}

// overRange folds the body over a range. If step is not 0, the body only looks
// up frames at times that go back as the variable moves by step, and it is
// evaluated once for each stretch in which those frames stay the same.
func overRange(n *node, step int64) code {
	t, body := n.term, n.args[0].code
	op, skips := term.Binary[t.Fold], step != 0
	if !skips {
		step = 1
	}
	return func(e *env) value.Value {
		low, high, absent, ok := n.bounds(e)
		if !ok {
			return absent
		}
		next, result := low, t.Fold.Identity()
		if step < 0 {
			next = high
		}
		slack := e.slack
		for left := high - low + 1; left > 0 && !settles(t.Fold, result); {
			if e.work++; e.work > term.MaxWork {
				return tooMuchWork(t)
			}
			e.variables[t.Slot], e.slack = value.Int(next), math.MaxInt32
			v, times := body(e), int64(1)
			if skips {
				times = min(int64(e.slack)+1, left)
			}
			result, next, left = op(result, repeated(t.Fold, v, times)), next+step*times, left-times
		}
		e.slack = slack
		return result
	}
}

// repeated returns the fold of v with itself.
func repeated(fold term.Op, v value.Value, times int64) value.Value {
	switch {
	case times > 1 && fold == term.Add:
		return value.Multiply(v, value.Int(times))
	case times > 1 && fold == term.Multiply:
		return value.Power(v, value.Int(times))
	default:
		return v
	}
}

// items returns the items of a collection, or else why it has none.
func (n *node) items(e *env) (items []value.Value, absent value.Value, ok bool) {
	collection := n.args[1].code(e)
	if collection.Absent() {
		return nil, collection, false
	}
	parts, ok := value.PartsOf(collection)
	if !ok {
		return nil, value.Fault(fmt.Errorf("%.60s is not a list or a set", collection)), false
	}
	return parts.Items, value.Value{}, true
}

func overCollection(n *node) code {
	t, body := n.term, n.args[0].code
	op := term.Binary[t.Fold]
	return func(e *env) value.Value {
		items, absent, ok := n.items(e)
		if !ok {
			return absent
		}
		result := t.Fold.Identity()
		for _, item := range items {
			if e.work++; e.work > term.MaxWork {
				return tooMuchWork(t)
			}
			e.variables[t.Slot] = item
			if result = op(result, body(e)); settles(t.Fold, result) {
				break
			}
		}
		return result
	}
}

// slidingLookups returns the look-ups through which alone the body of a range
// depends on its variable, with the step of the variable that takes them all
// one slice back. The step is 0 if the body is not of that form.
func slidingLookups(quantifier *term.Term) (map[*term.Term]bool, int64) {
	slot, lookups := quantifier.Slot, map[*term.Term]bool{}
	var direction int64
	uniform := true
	quantifier.Args[0].Walk(func(t *term.Term) bool {
		switch {
		case !t.Uses(slot):
			return false
		case t.Op == term.At && !t.Args[0].Timed && t.Args[0].Free == 0:
			s, linear := slope(t.Args[1], slot)
			uniform = uniform && linear && (s == 1 || s == -1) && s != -direction
			lookups[t], direction = true, s
			return false
		case t.Op == term.Variable || t.Op >= term.At:
			uniform = false
		}
		return uniform
	})
	if !uniform || direction == 0 {
		return nil, 0
	}
	return lookups, -direction
}

// slope returns by how much t grows with the variable in a slot, if that is constant.
func slope(t *term.Term, slot int) (int64, bool) {
	switch t = t.Bare(); {
	case !t.Uses(slot):
		return 0, true
	case t.Op == term.Variable:
		return 1, true
	case t.Op != term.Add && t.Op != term.Subtract && t.Op != term.Negate:
		return 0, false
	}
	var sum int64
	for i, arg := range t.Args {
		s, linear := slope(arg, slot)
		if !linear {
			return 0, false
		}
		if t.Op == term.Negate || t.Op == term.Subtract && i > 0 {
			s = -s
		}
		sum += s
	}
	return sum, true
}
