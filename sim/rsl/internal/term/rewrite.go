package term

import "slices"

// Rewrite returns t with leaves replaced, and folded again. It visits only
// the leaves that have one of the traits.
func (h *Heap) Rewrite(t Term, traits Traits, replace func(leaf Term) Term) Term {
	r := rewriter{heap: h, traits: traits, replace: replace}
	return r.term(t)
}

// Simplify is Rewrite of reads by their known values, except in a table whose
// key stays open. A copy of that for each rule instance would cost too much.
func (h *Heap) Simplify(t Term, replace func(leaf Term) Term) Term {
	r := rewriter{heap: h, traits: HasRead, replace: replace, keepTables: true}
	return r.term(t)
}

// Evaluate returns the value of t in a state, or else an Undefined term that
// tells why it has none. It is the slow way.
func (h *Heap) Evaluate(t Term, state []uint32) Term {
	return h.Rewrite(t, HasRead, func(leaf Term) Term { return Of(leaf.Node.Slot.Decode(state[leaf.Node.Slot.Index])) })
}

// ReadsIn returns the leaves that evaluating t reads in one state: of the slots
// that a choice is among, only the one that is chosen.
func (h *Heap) ReadsIn(t Term, state []uint32) []Term {
	var leaves []Term
	h.Rewrite(t, HasRead, func(leaf Term) Term {
		leaves = append(leaves, leaf)
		return Of(leaf.Node.Slot.Decode(state[leaf.Node.Slot.Index]))
	})
	return leaves
}

type rewriter struct {
	heap    *Heap
	traits  Traits
	replace func(Term) Term
	tables  map[*Table]*Table

	keepTables bool
}

func (r *rewriter) term(t Term) Term {
	if !t.Has(r.traits) {
		return t
	}
	switch n := t.Node; n.Op {
	case Read, ReadNext, Hole:
		return r.replace(t)
	case And, Or:
		j := Junction{Op: n.Op}
		for i := 0; i < len(n.Args) && j.Add(r.term(n.Args[i])); i++ {
		}
		return j.Term()
	case If:
		return Choose(r.term(n.Args[0]), func() Term { return r.term(n.Args[1]) }, func() Term { return r.term(n.Args[2]) })
	case Select:
		key := r.term(n.Args[0])
		if key.IsConst() || key.Op() == Undefined {
			return r.term(r.heap.choice(n.Source, n.Table, key))
		}
		return r.heap.choice(n.Source, r.table(n.Table), key)
	default:
		return r.strict(t)
	}
}

func (r *rewriter) strict(t Term) Term {
	args := make([]Term, len(t.Node.Args))
	for i, arg := range t.Node.Args {
		args[i] = r.term(arg)
	}
	return r.heap.Remake(t, args)
}

// Remake returns t, which is no And, Or or If, with other operands.
func (h *Heap) Remake(t Term, args []Term) Term {
	switch n := t.Node; {
	case slices.Equal(args, n.Args):
		return t
	case n.Op == Tuple || n.Op == SetOf || n.Op == MapOf:
		return h.Compose(n.Op, n.Source, args)
	case n.Op == Select:
		return h.choice(n.Source, n.Table, args[0])
	case n.Op == Native:
		return Defer(n.Source, args, n.Native)
	case n.Op == Not:
		return Negate(args[0])
	case n.Op < Not:
		return Temporal(n.Op, args...)
	default:
		return h.Binary(n.Op, n.Source, args[0], args[1])
	}
}

func (r *rewriter) table(t *Table) *Table {
	if r.keepTables || t.measure().traits&r.traits == 0 {
		return t
	}
	if r.tables[t] == nil {
		rewritten := t.mapped(r.term)
		if slices.Equal(rewritten.Items, t.Items) {
			rewritten = t
		}
		if r.tables == nil {
			r.tables = map[*Table]*Table{}
		}
		r.tables[t] = rewritten
	}
	return r.tables[t]
}

// Slots returns the slots that terms may read with op, which is Read or
// ReadNext, each once and in the order of the text.
func Slots(op Op, terms ...Term) []*Slot {
	traits := HasRead
	if op == ReadNext {
		traits = HasNext
	}
	var slots []*Slot
	seen, seenTables := map[*Node]bool{}, map[*Table]bool{}
	var visit func([]Term)
	visit = func(list []Term) {
		for _, t := range list {
			if !t.Has(traits) || seen[t.Node] {
				continue
			}
			seen[t.Node] = true
			if t.Op() == op {
				slots = append(slots, t.Node.Slot)
			}
			visit(t.Node.Args)
			if table := t.Node.Table; t.Op() == Select && !seenTables[table] {
				seenTables[table] = true
				visit(table.Items)
			}
		}
	}
	visit(terms)
	return slots
}

// Equation reads t as "leaf = value", where the leaf is made by op and the
// value has none of the traits. A truth-valued leaf stands for leaf = true.
func (t Term) Equation(op Op, without Traits) (leaf, value Term, ok bool) {
	switch {
	case t.Op() == op:
		return t, True, true
	case t.Op() == Not && t.Arg(0).Op() == op:
		return t.Arg(0), False, true
	case t.Op() != Equal:
	case t.Arg(0).Op() == op && !t.Arg(1).Has(without):
		return t.Arg(0), t.Arg(1), true
	case t.Arg(1).Op() == op && !t.Arg(0).Has(without):
		return t.Arg(1), t.Arg(0), true
	}
	return Term{}, Term{}, false
}
