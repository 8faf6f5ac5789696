package bpred

// A box holds, for each variable, a span that has all the values it may still
// take. Judging a term over a box gives a span that has every defined value of
// the term; narrowing takes out values that cannot meet a requirement. Neither
// is exact, so the solver evaluates what it finds.
type box struct {
	spans   []Span
	trail   []change
	work    int
	scratch frame
}

type change struct {
	slot int
	old  Span
}

var maybe = Span{0, 1}

// restrict narrows a variable, and tells whether it has a value left.
func (b *box) restrict(slot int, within Span) bool {
	old := b.spans[slot]
	narrowed := old.Meet(within)
	if narrowed != old && !narrowed.isEmpty() {
		b.trail = append(b.trail, change{slot, old})
		b.spans[slot] = narrowed
	}
	return !narrowed.isEmpty()
}

// undo takes back the changes after the first mark ones.
func (b *box) undo(mark int) {
	for i := len(b.trail) - 1; i >= mark; i-- {
		b.spans[b.trail[i].slot] = b.trail[i].old
	}
	b.trail = b.trail[:mark]
}

// isOpaque tells whether t says nothing until its variables are fixed.
func (t *term) isOpaque() bool {
	switch t.op {
	case opCard, opMin, opMax, opSubset, opExists:
		return true
	default:
		return t.op == opMember && t.args[1].op != opType
	}
}

func (b *box) judge(t *term) Span {
	b.work++
	switch {
	case t.op == opConstant:
		return point(t.constant)
	case t.op == opVariable:
		return b.spans[t.slot]
	case t.isOpaque():
		return b.tryOut(t)
	}
	x := b.judge(t.args[0])
	switch {
	case t.op == opNot:
		return Span{1 - x.Hi, 1 - x.Lo}
	case t.op == opMember:
		all := t.args[1].typ.Span
		return Span{bit(x.Meet(all) == x), bit(!x.Meet(all).isEmpty())}
	case t.op == opAnd && x.Hi == 0, t.op == opOr && x.Lo == 1:
		return x
	}
	y := b.judge(t.args[1])
	switch t.op {
	case opAnd, opLesser:
		return Span{min(x.Lo, y.Lo), min(x.Hi, y.Hi)}
	case opOr, opGreater:
		return Span{max(x.Lo, y.Lo), max(x.Hi, y.Hi)}
	case opEqual:
		return Span{bit(x.isPoint() && x == y), bit(!x.Meet(y).isEmpty())}
	case opLess:
		return Span{bit(x.Hi < y.Lo), bit(x.Lo < y.Hi)}
	default:
		return calculateSpan(t.op, x, y)
	}
}

func (b *box) tryOut(t *term) Span {
	unknown := everything
	if t.op >= opNot {
		unknown = maybe
	}
	for _, slot := range t.reads {
		if !b.spans[slot].isPoint() {
			return unknown
		}
		b.scratch.values[slot] = b.spans[slot].Lo
	}
	if value, err := b.evaluate(t); err == nil {
		return point(value)
	}
	return unknown
}

// evaluate returns the value of t for the scratch values.
func (b *box) evaluate(t *term) (int64, error) {
	b.scratch.work, b.scratch.fault = 0, nil
	value := t.exact(&b.scratch)
	b.work += t.size + b.scratch.work
	return value, b.scratch.fault
}

func calculateSpan(op operation, x, y Span) Span {
	switch {
	case op == opAdd:
		return corners(add, x, y)
	case op == opSubtract:
		return corners(subtract, x, y)
	case op == opMultiply:
		return corners(multiply, x, y)
	case op == opDivide && !y.Has(0):
		return corners(divide, x, y)
	case op == opModulo && x.Lo >= 0 && y.isPoint() && y.Lo > 0 && x.Lo/y.Lo == x.Hi/y.Lo:
		return Span{x.Lo % y.Lo, x.Hi % y.Lo}
	case op == opModulo && y.Hi > 0:
		return Span{0, y.Hi - 1}
	case op == opPower && y.Lo >= 0 && (x.Lo > 0 || y.isPoint() && (x.Lo == 0 || x.Hi <= 0)):
		return corners(power, x, y)
	default:
		return everything
	}
}

// corners returns the span of an operation that is monotone in each operand.
func corners(operate func(a, b int64) (int64, bool), x, y Span) Span {
	result := Span{everything.Hi, everything.Lo}
	for _, a := range [...]int64{x.Lo, x.Hi} {
		for _, b := range [...]int64{y.Lo, y.Hi} {
			value, ok := operate(a, b)
			if !ok {
				return everything
			}
			result = Span{min(result.Lo, value), max(result.Hi, value)}
		}
	}
	return result
}

// narrow takes out values for which t is not within wanted, and tells whether
// any may be left.
func (b *box) narrow(t *term, wanted Span) bool {
	now := b.judge(t)
	wanted = wanted.Meet(now)
	if wanted.isEmpty() || wanted == now {
		return wanted == now
	}
	switch t.op {
	case opVariable:
		return b.restrict(t.slot, wanted)
	case opNot:
		return b.narrow(t.args[0], point(1-wanted.Lo))
	case opAnd, opOr:
		return b.narrowConnective(t, wanted)
	case opMember:
		return t.isOpaque() || wanted.Lo == 0 || b.narrow(t.args[0], t.args[1].typ.Span)
	case opAdd, opSubtract, opEqual, opLess:
		left, right := operandSpans(t.op, wanted, b.judge(t.args[0]), b.judge(t.args[1]))
		return b.narrow(t.args[0], left) && b.narrow(t.args[1], right)
	default:
		return true
	}
}

func (b *box) narrowConnective(t *term, wanted Span) bool {
	p, q := t.args[0], t.args[1]
	switch {
	case (t.op == opAnd) == (wanted.Lo == 1):
		return b.narrow(p, wanted) && b.narrow(q, wanted)
	case !b.judge(p).Has(wanted.Lo):
		return b.narrow(q, wanted)
	case !b.judge(q).Has(wanted.Lo):
		return b.narrow(p, wanted)
	default:
		return true
	}
}

// operandSpans returns what x and y must be within for their result to be
// wanted, where they may also give another.
func operandSpans(op operation, wanted, x, y Span) (left, right Span) {
	switch holds := wanted.Lo == 1; {
	case op == opAdd:
		return corners(subtract, wanted, y), corners(subtract, wanted, x)
	case op == opSubtract:
		return corners(add, wanted, y), corners(subtract, x, wanted)
	case op == opEqual && holds:
		return y, x
	case op == opEqual:
		return x.without(y), y.without(x)
	case holds:
		return Span{x.Lo, y.Hi - 1}, Span{x.Lo + 1, y.Hi}
	default:
		return Span{y.Lo, x.Hi}, Span{y.Lo, x.Hi}
	}
}

// without takes a single value off either end of a wider span.
func (s Span) without(other Span) Span {
	switch {
	case s.isPoint():
	case other == point(s.Lo):
		s.Lo++
	case other == point(s.Hi):
		s.Hi--
	}
	return s
}
