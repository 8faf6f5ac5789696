package term

import "slices"

// An Op is the operation of a [Node].
type Op uint8

// The operations. Those from Not to Range have no value if an operand has none.
const (
	Const     Op = iota // not a node at all
	Read                // the value of Slot
	ReadNext            // the next value of Slot
	Hole                // a bound name whose value is not chosen yet
	Undefined           // has no value, for a Reason
	Function            // a function as a value; Native applies it
	Family              // the members of a generic value, in Table

	And    // false if any operand is, even beside one without a value
	Or     // true if any operand is, likewise
	If     // condition, then, else
	Select // the item of Table with the key Args[0]
	Tuple  // the row of Args; an array has them in Table too
	SetOf  // the set of Args
	MapOf  // the map of Args, which are keys and values by turns
	Native // Native applied to Args

	Always
	Eventually
	Next
	Until

	Not
	Abs
	Length // of a row
	Equal
	Less
	AtMost
	Add
	Subtract
	Multiply
	Divide
	Remainder
	Power
	Item     // of a row, from 0
	Lookup   // in a map
	In       // a set
	InDomain // of a map
	Subset

	// These build a row.
	Union
	Intersection
	Difference
	Override
	MapUnion
	WithoutKeys
	OnlyKeys
	Domain
	Range
)

// spread is the multiplier of Fibonacci hashing.
const spread = 0x9e3779b97f4a7c15

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// Apply returns the result of an operation from Not on, or None. One that has
// a single operand is given 0 for b.
func (h *Heap) Apply(op Op, a, b int64) int64 {
	if a == None || b == None {
		return None
	}
	switch op {
	case Not:
		return 1 - a
	case Abs:
		return max(a, -a)
	case Length:
		return int64(len(h.Row(a)))
	case Equal:
		return truth(a == b)
	case Less:
		return truth(a < b)
	case AtMost:
		return truth(a <= b)
	case Add, Subtract, Multiply, Divide, Remainder, Power:
		return arithmetic(op, a, b)
	case Item:
		if row := h.Row(a); b >= 0 && b < int64(len(row)) {
			return row[b]
		}
		return None
	case Lookup:
		return h.lookup(a, b)
	case In:
		return truth(h.has(b, a))
	case InDomain:
		return truth(h.lookup(b, a) != None)
	case Subset:
		return truth(!slices.ContainsFunc(h.Row(a), func(member int64) bool { return !h.has(b, member) }))
	}
	entry := &h.computed[((uint64(a)*spread+uint64(b))*spread+uint64(op))*spread>>50]
	if c := entry.Load(); c != nil && c.op == op && c.a == a && c.b == b {
		return c.result
	}
	result := h.build(op, a, b)
	entry.Store(&computation{op, a, b, result})
	return result
}

// arithmetic returns None for a result that does not fit.
func arithmetic(op Op, a, b int64) int64 {
	switch op {
	case Add:
		if sum := a + b; (sum > a) == (b > 0) {
			return sum
		}
	case Subtract:
		return arithmetic(Add, a, -b)
	case Multiply:
		if product := a * b; a == 0 || product/a == b {
			return product
		}
	case Divide:
		if b != 0 {
			return a / b
		}
	case Remainder:
		if b != 0 {
			return a % b
		}
	default:
		return power(a, b)
	}
	return None
}

func power(base, exponent int64) int64 {
	if exponent < 0 || base == 0 && exponent == 0 {
		return None
	}
	if base >= -1 && base <= 1 && exponent > 2 {
		exponent = 2 - exponent%2
	}
	result := int64(1)
	for ; exponent > 0 && result != None; exponent-- {
		result = arithmetic(Multiply, result, base)
	}
	return result
}

func (h *Heap) build(op Op, a, b int64) int64 {
	var row []int64
	switch op {
	case Union:
		return h.Set(slices.Concat(h.Row(a), h.Row(b)))
	case MapUnion:
		return h.Map(slices.Concat(h.Row(a), h.Row(b)))
	case Override:
		return h.Apply(MapUnion, h.Apply(WithoutKeys, a, h.Apply(Domain, b, 0)), b)
	case Intersection, Difference:
		for _, member := range h.Row(a) {
			if h.has(b, member) == (op == Intersection) {
				row = append(row, member)
			}
		}
	case OnlyKeys, WithoutKeys:
		for entry := range slices.Chunk(h.Row(a), 2) {
			if h.has(b, entry[0]) == (op == OnlyKeys) {
				row = append(row, entry...)
			}
		}
	default:
		for entry := range slices.Chunk(h.Row(a), 2) {
			row = append(row, entry[truth(op == Range)])
		}
		return h.Set(row)
	}
	return h.Intern(row)
}
