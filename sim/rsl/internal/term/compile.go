package term

// Code evaluates a term in a state, to a value or to None. It is safe for
// concurrent use.
type Code func(state []uint32) int64

// Compile returns the code of a term that reads only the present state. A
// ReadNext gives the index of its slot, so the target of an update compiles to
// the slot that it writes.
func (h *Heap) Compile(t Term) Code {
	if t.IsConst() {
		return func([]uint32) int64 { return t.Value }
	}
	if t.Node.code == nil {
		t.Node.code = h.compileNode(t.Node)
	}
	return t.Node.code
}

func (h *Heap) compileAll(terms []Term) []Code {
	codes := make([]Code, len(terms))
	for i, t := range terms {
		codes[i] = h.Compile(t)
	}
	return codes
}

func (h *Heap) compileNode(n *Node) Code {
	if n.Op == Equal || n.Op == Not {
		if c, is := comparisonOf(Term{Node: n}); is {
			return func(state []uint32) int64 { return truth(c.holds(state)) }
		}
	}
	switch n.Op {
	case Read:
		return compileRead(n.Slot)
	case ReadNext:
		return h.Compile(Of(int64(n.Slot.Index)))
	case Undefined:
		return h.Compile(Of(None))
	case And, Or:
		return h.compileJunction(truth(n.Op == Or), n.Args)
	case If:
		return compileIf(h.Compile(n.Args[0]), h.Compile(n.Args[1]), h.Compile(n.Args[2]))
	case Select:
		return h.compileSelect(h.Compile(n.Args[0]), n.Table)
	case Tuple, SetOf, MapOf, Native:
		return h.compileRow(n)
	case Not:
		operand := h.Compile(n.Args[0])
		return func(state []uint32) int64 {
			if value := operand(state); value != None {
				return 1 - value
			}
			return None
		}
	default:
		return h.compileBinary(n.Op, n.Args[0], n.Args[1])
	}
}

func compileRead(slot *Slot) Code {
	index := slot.Index
	if slot.interval == nil {
		return func(state []uint32) int64 { return slot.book.values.all()[state[index]] }
	}
	low := slot.interval.low
	return func(state []uint32) int64 { return low + int64(state[index]) }
}

// compileJunction tries the comparisons first; the order changes no result.
func (h *Heap) compileJunction(decisive int64, args []Term) Code {
	var comparisons []comparison
	var operands []Code
	for _, arg := range args {
		if c, is := comparisonOf(arg); is {
			c.equal = c.equal == (decisive == 1)
			comparisons = append(comparisons, c)
		} else {
			operands = append(operands, h.Compile(arg))
		}
	}
	return func(state []uint32) int64 {
		for i := range comparisons {
			if comparisons[i].holds(state) {
				return decisive
			}
		}
		result := 1 - decisive
		for _, operand := range operands {
			switch operand(state) {
			case decisive:
				return decisive
			case None:
				result = None
			}
		}
		return result
	}
}

func compileIf(condition, then, otherwise Code) Code {
	return func(state []uint32) int64 {
		switch condition(state) {
		case 1:
			return then(state)
		case 0:
			return otherwise(state)
		default:
			return None
		}
	}
}

func (h *Heap) compileSelect(key Code, table *Table) Code {
	if table.codes == nil {
		table.codes = h.compileAll(table.Items)
	}
	return func(state []uint32) int64 {
		if i, found := table.Keys.Position(key(state)); found {
			return table.codes[i](state)
		}
		return None
	}
}

func (h *Heap) compileRow(n *Node) Code {
	parts := h.compileAll(n.Args)
	return func(state []uint32) int64 {
		values := make([]int64, len(parts))
		for i, part := range parts {
			if values[i] = part(state); values[i] == None {
				return None
			}
		}
		if n.Op == Native {
			return h.callNative(n, values)
		}
		return h.rowOf(n.Op, values)
	}
}

func (h *Heap) callNative(n *Node, values []int64) int64 {
	args := make([]Term, len(values))
	for i, value := range values {
		args[i] = Of(value)
	}
	h.Evaluating.Lock()
	defer h.Evaluating.Unlock()
	if result := n.Native(args); result.IsConst() {
		return result.Value
	}
	return None
}

func (h *Heap) compileBinary(op Op, a, b Term) Code {
	left := h.Compile(a)
	if b.IsConst() {
		return func(state []uint32) int64 { return h.Apply(op, left(state), b.Value) }
	}
	right := h.Compile(b)
	return func(state []uint32) int64 { return h.Apply(op, left(state), right(state)) }
}
