package bpred

import "fmt"

// maxQuantified bounds the work of the quantifiers of one evaluation.
const maxQuantified = 5_000_000

// An Undefined says that a predicate has no truth value, as after a division
// by zero. Operands are read from the left, so "y /= 0 & x / y > 1" has one.
type Undefined string

// Error returns the cause.
func (u Undefined) Error() string { return string(u) }

// A Limit says that work was cut short. It is no verdict.
type Limit string

// Error returns the limit.
func (l Limit) Error() string { return string(l) }

const beyond64Bits = Limit("a result is beyond the limit of 64 bits")

// A frame holds the variables of one evaluation, and its first fault.
type frame struct {
	values []int64
	work   int
	fault  error
}

func (f *frame) fail(err error) int64 {
	if f.fault == nil {
		f.fault = err
	}
	return 0
}

type (
	valueFunc func(*frame) int64
	setFunc   func(*frame) Set
)

// Holds evaluates p. Its error is an [Undefined] or a [Limit].
func (p *Predicate) Holds(values []int64) (bool, error) {
	f := &frame{values: values}
	if p.slots > len(values) {
		f.values = make([]int64, p.slots)
		copy(f.values, values)
	}
	return p.holds(f) != 0 && f.fault == nil, f.fault
}

// compileValue returns the evaluator of a value or a predicate, and keeps it
// in the term.
func compileValue(t *term) valueFunc {
	if t.exact == nil {
		t.exact = newValueFunc(t)
		if t.isOpaque() {
			t.reads = t.freeSlots()
		}
	}
	return t.exact
}

func newValueFunc(t *term) valueFunc {
	switch t.op {
	case opConstant:
		return func(*frame) int64 { return t.constant }
	case opVariable:
		return func(f *frame) int64 { return f.values[t.slot] }
	case opNot:
		p := compileValue(t.args[0])
		return func(f *frame) int64 { return 1 - p(f) }
	case opCard, opMin, opMax:
		set := compileSet(t.args[0])
		return func(f *frame) int64 { return f.measure(t.op, set(f)) }
	case opMember:
		x, set := compileValue(t.args[0]), compileSet(t.args[1])
		return func(f *frame) int64 { return bit(set(f).Has(x(f))) }
	case opSubset:
		a, b := compileSet(t.args[0]), compileSet(t.args[1])
		return func(f *frame) int64 { return bit(len(a(f).minus(b(f))) == 0) }
	case opExists:
		each := compileSearch(t)
		return func(f *frame) (found int64) {
			each(f, func(int64) bool { found = 1; return false })
			return found
		}
	}
	a, b := compileValue(t.args[0]), compileValue(t.args[1])
	switch t.op {
	case opAnd:
		return func(f *frame) int64 { return bit(a(f) != 0 && b(f) != 0) }
	case opOr:
		return func(f *frame) int64 { return bit(a(f) != 0 || b(f) != 0) }
	case opEqual:
		return func(f *frame) int64 { return bit(a(f) == b(f)) }
	case opLess:
		return func(f *frame) int64 { return bit(a(f) < b(f)) }
	default:
		return func(f *frame) int64 { return f.calculate(t.op, a(f), b(f)) }
	}
}

func (f *frame) calculate(op operation, a, b int64) int64 {
	var result int64
	ok := true
	switch op {
	case opAdd:
		result, ok = add(a, b)
	case opSubtract:
		result, ok = subtract(a, b)
	case opMultiply:
		result, ok = multiply(a, b)
	case opDivide:
		if b == 0 {
			return f.fail(Undefined("it divides by zero"))
		}
		result, ok = divide(a, b)
	case opModulo:
		if a < 0 || b <= 0 {
			return f.fail(Undefined(fmt.Sprintf("B does not define %d mod %d", a, b)))
		}
		result = a % b
	case opPower:
		if b < 0 {
			return f.fail(Undefined(fmt.Sprintf("B does not define %d ** %d", a, b)))
		}
		result, ok = power(a, b)
	case opLesser:
		result = min(a, b)
	default:
		result = max(a, b)
	}
	if !ok {
		return f.fail(beyond64Bits)
	}
	return result
}

func (f *frame) measure(op operation, set Set) int64 {
	size, finite := set.Size()
	switch {
	case op == opCard && finite:
		return size
	case len(set) == 0:
		return f.fail(Undefined("the empty set has no least or greatest member"))
	case op == opMin && set[0].Lo != everything.Lo:
		return set[0].Lo
	case op == opMax && set[len(set)-1].Hi != everything.Hi:
		return set[len(set)-1].Hi
	default:
		return f.fail(Undefined("it measures an infinite set"))
	}
}

// compileSearch returns a function that yields the members of the set of a
// quantifier for which its predicate holds.
func compileSearch(t *term) func(*frame, func(int64) bool) {
	set, holds := compileSet(t.args[0]), compileValue(t.args[1])
	return func(f *frame, yield func(int64) bool) {
		for n := range set(f).Members {
			if f.work += t.size; f.work > maxQuantified {
				f.fail(Limit(fmt.Sprintf("a quantifier takes more than the limit of %d steps", maxQuantified)))
			}
			if f.values[t.slot] = n; f.fault != nil || holds(f) != 0 && !yield(n) {
				return
			}
		}
	}
}

func compileSet(t *term) setFunc {
	switch t.op {
	case opType:
		return func(*frame) Set { return Set{t.typ.Span} }
	case opInterval:
		from, to := compileValue(t.args[0]), compileValue(t.args[1])
		return func(f *frame) Set { return SetOf(Span{from(f), to(f)}) }
	case opList:
		return compileList(t.args)
	case opSuchThat:
		each := compileSearch(t)
		return func(f *frame) Set {
			var members []Span
			each(f, func(n int64) bool { members = append(members, point(n)); return true })
			return SetOf(members...)
		}
	}
	a, b := compileSet(t.args[0]), compileSet(t.args[1])
	switch t.op {
	case opUnion:
		return func(f *frame) Set { return a(f).union(b(f)) }
	case opIntersection:
		return func(f *frame) Set { return a(f).intersection(b(f)) }
	default:
		return func(f *frame) Set { return a(f).minus(b(f)) }
	}
}

func compileList(terms []*term) setFunc {
	items := make([]valueFunc, len(terms))
	for i, t := range terms {
		items[i] = compileValue(t)
	}
	return func(f *frame) Set {
		members := make([]Span, len(items))
		for i, item := range items {
			members[i] = point(item(f))
		}
		return SetOf(members...)
	}
}

// Comparisons visits each comparison of integers or strings in p, with the
// slots of the variables and the constants that it relates.
func (p *Predicate) Comparisons(visit func(slots []int, constants []int64)) {
	p.root.walk(func(t *term) bool {
		related := t.op == opEqual || t.op == opLess || t.op == opMember || t.op == opSubset || t.op == opExists
		if !related || t.args[0].typ == nil || t.args[0].typ.Kind == Enumeration {
			return true
		}
		kind := t.args[0].typ.Kind
		var slots []int
		var constants []int64
		t.walk(func(u *term) bool {
			switch {
			case u.typ == nil || u.typ.Kind != kind:
			case u.op == opConstant:
				constants = append(constants, u.constant)
			case u.op == opVariable && len(p.Reads) > 0 && u.slot <= p.Reads[len(p.Reads)-1]:
				slots = append(slots, u.slot)
			}
			return true
		})
		visit(slots, constants)
		return false
	})
}
