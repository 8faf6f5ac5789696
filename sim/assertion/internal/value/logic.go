package value

// Truth returns v if it is a truth value or absent, and else a fault.
func Truth(v Value) Value {
	if v.kind == Boolean || v.Absent() {
		return v
	}
	return faultf("%.60s is neither true nor false", v)
}

// Not returns the negation of a.
func Not(a Value) Value {
	if a.kind == Boolean {
		return Value{kind: Boolean, n: 1 - a.n}
	}
	return Truth(a)
}

// And is false if either side is, whatever the other may be.
func And(a, b Value) Value {
	if a.IsFalse() || b.IsFalse() {
		return False
	}
	return undecided(Truth(a), Truth(b))
}

// Or is true if either side is, whatever the other may be.
func Or(a, b Value) Value {
	if a.IsTrue() || b.IsTrue() {
		return True
	}
	return undecided(Truth(a), Truth(b))
}

// undecided joins two sides of which neither settles a connective. A pending
// side may yet settle it, and an unknown one might have.
func undecided(a, b Value) Value {
	if b.kind < a.kind {
		return b
	}
	return a
}

// Implies returns (not a) or b.
func Implies(a, b Value) Value { return Or(Not(a), b) }

// Iff tells whether a and b have the same truth value.
func Iff(a, b Value) Value { return Equal(Truth(a), Truth(b)) }

// Xor tells whether a and b have different truth values.
func Xor(a, b Value) Value { return Not(Iff(a, b)) }

// Equal returns a = b.
func Equal(a, b Value) Value {
	switch {
	case a.Absent() || b.Absent():
		return Missing(a, b)
	case a.isOpaque() || b.isOpaque():
		return faultf("%.200s and %.200s cannot be compared", a, b)
	case a.kind != b.kind:
		return False
	case a.kind == Compound:
		return equalCompounds(a, b)
	default:
		return Bool(Same(a, b))
	}
}

// Unequal returns a <> b.
func Unequal(a, b Value) Value { return Not(Equal(a, b)) }
