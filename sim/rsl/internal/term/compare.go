package term

// A comparison tests one slot against a value or another slot, by their codes.
// Most atoms of guards and invariants are such, so they need no closure each.
type comparison struct {
	left, right int   // slots; right counts only if scale is 1
	scale       int64 // 0 or 1
	offset      int64
	equal       bool
}

func (c *comparison) holds(state []uint32) bool {
	return (int64(state[c.left]) == c.scale*int64(state[c.right])+c.offset) == c.equal
}

// comparisonOf reads a truth-valued term as a comparison, if it is one.
func comparisonOf(t Term) (comparison, bool) {
	if t.Op() == Not {
		c, is := comparisonOf(t.Arg(0))
		c.equal = !c.equal
		return c, is
	}
	leaf, other, is := t.Equation(Read, 0)
	if !is || leaf.Node.Slot.interval == nil {
		return comparison{}, false
	}
	left := leaf.Node.Slot
	c := comparison{left: left.Index, equal: true}
	switch {
	case other.IsConst():
		c.offset = arithmetic(Subtract, other.Value, left.interval.low)
	case other.Op() == Read && other.Node.Slot.interval != nil:
		right := other.Node.Slot
		c.right, c.scale, c.offset = right.Index, 1, arithmetic(Subtract, right.interval.low, left.interval.low)
	default:
		return c, false
	}
	return c, c.offset != None
}
