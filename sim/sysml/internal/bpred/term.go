package bpred

import "slices"

type operation uint8

const (
	// Values. A predicate is the value 0 or 1.
	opConstant operation = iota + 1
	opVariable
	opAdd
	opSubtract
	opMultiply
	opDivide
	opModulo
	opPower
	opLesser // of two values
	opGreater
	opCard
	opMin // of a set
	opMax

	// Predicates.
	opNot
	opAnd
	opOr
	opEqual
	opLess
	opMember
	opSubset
	opExists // a slot in the set of the first operand, such that the second holds

	// Sets.
	opType
	opInterval
	opList
	opUnion
	opIntersection
	opDifference
	opSuchThat // as opExists
)

// maxTermSize bounds a predicate after its memberships are written out.
const maxTermSize = 200_000

// A term is a checked predicate or expression, in fewer forms than B has.
type term struct {
	op       operation
	args     []*term
	constant int64
	slot     int
	typ      *Type // of a value, or of the members of a set; nil for a predicate and for {}
	size     int

	// For the terms that the solver can only try out.
	reads []int
	exact valueFunc
}

func newTerm(op operation, typ *Type, args ...*term) *term {
	t := &term{op: op, typ: typ, args: args, size: 1}
	for _, arg := range args {
		t.size += arg.size
	}
	if t.size > maxTermSize {
		failTooLarge()
	}
	return t
}

func failTooLarge() {
	fail(0, "written out, the predicate is larger than the limit of %d terms", maxTermSize)
}

func constant(typ *Type, n int64) *term { return &term{op: opConstant, typ: typ, constant: n, size: 1} }

// calculation works out one of constants, so that a search knows 255 in 2**8 - 1.
func calculation(op operation, a, b *term) *term {
	if a.op == opConstant && b.op == opConstant {
		var f frame
		if n := f.calculate(op, a.constant, b.constant); f.fault == nil {
			return constant(integers, n)
		}
	}
	return newTerm(op, integers, a, b)
}

func truth(b bool) *term { return constant(nil, bit(b)) }

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func not(p *term) *term { return newTerm(opNot, nil, p) }

func and(p, q *term) *term { return newTerm(opAnd, nil, p, q) }

func atMost(a, b *term) *term { return not(newTerm(opLess, nil, b, a)) }

// balanced joins one or more terms in their order, in a shallow tree.
func balanced(op operation, typ *Type, terms []*term) *term {
	if len(terms) == 1 {
		return terms[0]
	}
	half := len(terms) / 2
	return newTerm(op, typ, balanced(op, typ, terms[:half]), balanced(op, typ, terms[half:]))
}

func anyOf(ps []*term) *term {
	if len(ps) == 0 {
		return truth(false)
	}
	return balanced(opOr, nil, ps)
}

// member returns x : set in terms of comparisons where it can, since the
// solver learns most from those.
func member(x, set *term) *term {
	switch set.op {
	case opInterval:
		return and(atMost(set.args[0], x), atMost(x, set.args[1]))
	case opList:
		var cases []*term
		for _, item := range set.args {
			cases = append(cases, newTerm(opEqual, nil, x, item))
		}
		return anyOf(cases)
	case opUnion:
		return newTerm(opOr, nil, member(x, set.args[0]), member(x, set.args[1]))
	case opIntersection:
		return and(member(x, set.args[0]), member(x, set.args[1]))
	case opDifference:
		return and(member(x, set.args[0]), not(member(x, set.args[1])))
	default:
		return newTerm(opMember, nil, x, set)
	}
}

func subset(a, b *term) *term {
	if a.op != opList {
		return newTerm(opSubset, nil, a, b)
	}
	if a.size*b.size > maxTermSize {
		failTooLarge()
	}
	var outside []*term
	for _, item := range a.args {
		outside = append(outside, not(member(item, b)))
	}
	return not(anyOf(outside))
}

// walk visits t and, while visit is true, what is below it.
func (t *term) walk(visit func(*term) bool) {
	if visit(t) {
		for _, arg := range t.args {
			arg.walk(visit)
		}
	}
}

// freeSlots returns the slots that t reads and does not bind, in order.
func (t *term) freeSlots() []int {
	var slots []int
	bound := map[int]bool{}
	t.walk(func(u *term) bool {
		if u.op == opExists || u.op == opSuchThat {
			bound[u.slot] = true
		} else if u.op == opVariable && !bound[u.slot] {
			slots = append(slots, u.slot)
		}
		return true
	})
	slices.Sort(slots)
	return slices.Compact(slots)
}

// conjuncts appends the predicates that must all hold for t to hold.
func (t *term) conjuncts(dst []*term) []*term {
	if t.op != opAnd {
		return append(dst, t)
	}
	return t.args[1].conjuncts(t.args[0].conjuncts(dst))
}
