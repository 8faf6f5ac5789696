package bpred

// Narrowing a box cannot see that x = y & x < y has no solution: it would have to
// rule out the values one by one. This file does, by Fourier-Motzkin elimination
// on each case of the predicates. What is not linear is left out, and so is all
// past a budget, so a refutation is always right but is not always found.
const (
	refutationWork = 200_000
	mostRows       = 500
)

// A linear is a sum of variables with factors, and a constant. As a row it
// stands for "sum <= 0".
type linear struct {
	factors  map[int]int64 // by slot, never zero
	constant int64
}

// combined returns a*x + b*y. It is false beyond 64 bits.
func combined(a int64, x linear, b int64, y linear) (linear, bool) {
	fits := true
	mix := func(m, n int64) int64 {
		left, ok1 := multiply(a, m)
		right, ok2 := multiply(b, n)
		sum, ok3 := add(left, right)
		fits = fits && ok1 && ok2 && ok3 && sum != everything.Lo
		return sum
	}
	sum := linear{factors: map[int]int64{}, constant: mix(x.constant, y.constant)}
	for _, operand := range [...]linear{x, y} {
		for slot := range operand.factors {
			if factor := mix(x.factors[slot], y.factors[slot]); factor != 0 {
				sum.factors[slot] = factor
			}
		}
	}
	return sum, fits
}

// linearOf is false if t is not linear in the variables that are not yet fixed.
func (b *box) linearOf(t *term) (linear, bool) {
	if value := b.judge(t); value.isPoint() {
		return linear{constant: value.Lo}, true
	}
	if t.op == opVariable {
		return linear{factors: map[int]int64{t.slot: 1}}, true
	}
	if t.op != opAdd && t.op != opSubtract && t.op != opMultiply {
		return linear{}, false
	}
	x, xIsLinear := b.linearOf(t.args[0])
	y, yIsLinear := b.linearOf(t.args[1])
	b.work += len(x.factors) + len(y.factors)
	switch {
	case !xIsLinear || !yIsLinear:
		return linear{}, false
	case t.op == opAdd:
		return combined(1, x, 1, y)
	case t.op == opSubtract:
		return combined(1, x, -1, y)
	case len(x.factors) == 0:
		return combined(x.constant, y, 0, linear{})
	case len(y.factors) == 0:
		return combined(y.constant, x, 0, linear{})
	default:
		return linear{}, false
	}
}

// A demand is a list of predicates, each with the truth value that it must have.
type demand struct {
	predicate *term
	truth     int64
	rest      *demand
}

type refuter struct {
	*box
	deadline int
}

// refutes tells whether it can show that the group has no solution in the box.
func (b *box) refutes(g *group) bool {
	var all *demand
	for _, t := range g.conjuncts {
		all = &demand{t, 1, all}
	}
	var rows []linear
	for _, slot := range g.reads {
		if span := b.spans[slot]; !span.isPoint() && span.Lo != everything.Lo {
			rows = append(rows, linear{map[int]int64{slot: -1}, span.Lo}, linear{map[int]int64{slot: 1}, -span.Hi})
		}
	}
	return refuter{b, b.work + refutationWork}.refute(all, rows)
}

// refute tells whether the demands and the rows cannot all be met.
func (r refuter) refute(d *demand, rows []linear) bool {
	if r.work > r.deadline {
		return false
	}
	if d == nil {
		return r.contradictory(rows)
	}
	t := d.predicate
	if now := r.judge(t); now.isPoint() {
		return now.Lo != d.truth || r.refute(d.rest, rows)
	}
	both := func(first, second int64) bool {
		return r.refute(&demand{t.args[0], first, &demand{t.args[1], second, d.rest}}, rows)
	}
	switch {
	case t.op == opNot:
		return r.refute(&demand{t.args[0], 1 - d.truth, d.rest}, rows)
	case t.op == opAnd && d.truth == 1, t.op == opOr && d.truth == 0:
		return both(d.truth, d.truth)
	case t.op == opAnd, t.op == opOr:
		return r.refute(&demand{t.args[0], d.truth, d.rest}, rows) && both(1-d.truth, d.truth)
	case t.op == opEqual && (t.args[0].op >= opNot || t.args[1].op >= opNot):
		return both(1, d.truth) && both(0, 1-d.truth)
	case t.op == opVariable: // a truth value that is compared with a predicate
		return r.refuteOrder(d.rest, rows, t, constant(Bool, d.truth), [][]ordering{{atMostIt, atLeastIt}})
	case t.op == opEqual || t.op == opLess:
		return r.refuteOrder(d.rest, rows, t.args[0], t.args[1], casesOf(t.op, d.truth))
	default:
		return r.refute(d.rest, rows)
	}
}

// An ordering of x and y is the row "sign*(x - y) + gap <= 0".
type ordering struct{ sign, gap int64 }

var atMostIt, atLeastIt, belowIt, aboveIt = ordering{1, 0}, ordering{-1, 0}, ordering{1, 1}, ordering{-1, 1}

// casesOf returns the ways for a comparison to have a truth value.
func casesOf(op operation, truth int64) [][]ordering {
	switch {
	case op == opEqual && truth == 1:
		return [][]ordering{{atMostIt, atLeastIt}}
	case op == opEqual:
		return [][]ordering{{belowIt}, {aboveIt}}
	case truth == 1:
		return [][]ordering{{belowIt}}
	default:
		return [][]ordering{{atLeastIt}}
	}
}

func (r refuter) refuteOrder(rest *demand, rows []linear, x, y *term, cases [][]ordering) bool {
	difference, ok := r.linearOf(&term{op: opSubtract, args: []*term{x, y}})
	if !ok {
		return r.refute(rest, rows)
	}
	for _, orderings := range cases {
		more := rows
		for _, o := range orderings {
			if row, ok := combined(o.sign, difference, 1, linear{constant: o.gap}); ok {
				more = append(more, row)
			}
		}
		if !r.refute(rest, more) {
			return false
		}
	}
	return true
}

// contradictory eliminates one variable after another from the rows.
func (r refuter) contradictory(rows []linear) bool {
	for len(rows) <= mostRows && r.work <= r.deadline {
		slot := -1
		for _, row := range rows {
			if r.work += 1 + len(row.factors); len(row.factors) == 0 && row.constant > 0 {
				return true
			}
			for s := range row.factors {
				slot = max(slot, s)
			}
		}
		if slot < 0 {
			return false
		}
		rows = r.eliminate(rows, slot)
	}
	return false
}

func (r refuter) eliminate(rows []linear, slot int) []linear {
	var result []linear
	for _, upper := range rows {
		if upper.factors[slot] == 0 {
			result = append(result, upper)
		}
		if upper.factors[slot] <= 0 {
			continue
		}
		for _, lower := range rows {
			if lower.factors[slot] >= 0 || len(result) > mostRows {
				continue
			}
			r.work += 10
			sum, ok := combined(-lower.factors[slot], upper.tightened(), upper.factors[slot], lower.tightened())
			if ok && (len(sum.factors) > 0 || sum.constant > 0) {
				result = append(result, sum)
			}
		}
	}
	return result
}

// tightened uses that the variables are whole numbers: 2x + 1 <= 0 is 2x + 2 <= 0.
func (row linear) tightened() linear {
	divisor := int64(0)
	for _, factor := range row.factors {
		for factor = max(factor, -factor); factor != 0; {
			divisor, factor = factor, divisor%factor
		}
	}
	remainder := row.constant % divisor
	if remainder > 0 {
		remainder -= divisor
	}
	if raised, ok := subtract(row.constant, remainder); ok {
		row.constant = raised
	}
	return row
}
