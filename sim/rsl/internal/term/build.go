package term

import (
	"slices"

	"laris/sim/rsl/internal/spec"
)

// A Junction gathers the operands of And or Or.
type Junction struct {
	Op      Op
	args    []Term
	size    Node
	decided bool
}

// Add takes an operand, and tells whether more could change the result.
func (j *Junction) Add(t Term) bool {
	switch {
	case t.IsConst():
		j.decided = j.decided || t.Value == truth(j.Op == Or)
	case t.Node.Op == j.Op:
		j.args = append(j.args, t.Node.Args...)
	default:
		j.args = append(j.args, t)
	}
	j.size.include(t.Node)
	return !j.decided
}

// Term returns the junction of the operands.
func (j *Junction) Term() Term {
	switch {
	case j.decided:
		return Of(truth(j.Op == Or))
	case len(j.args) == 0:
		return Of(truth(j.Op == And))
	case len(j.args) == 1, !slices.ContainsFunc(j.args, func(t Term) bool { return t.Op() != Undefined }):
		return j.args[0]
	default:
		return finish(&Node{Op: j.Op, Args: j.args})
	}
}

// Join returns the conjunction or disjunction of terms.
func Join(op Op, terms ...Term) Term {
	j := Junction{Op: op}
	for _, t := range terms {
		j.Add(t)
	}
	return j.Term()
}

// Apart returns a conjunction whose operands stay as they are, so that each can
// be remembered by itself.
func Apart(conjuncts []Term) Term {
	switch len(conjuncts) {
	case 0:
		return True
	case 1:
		return conjuncts[0]
	default:
		return finish(&Node{Op: And, Args: conjuncts})
	}
}

// Negate returns the negation of t.
func Negate(t Term) Term {
	switch t.Op() {
	case Const:
		return Of(1 - t.Value)
	case Undefined:
		return t
	case Not:
		return t.Arg(0)
	default:
		return finish(&Node{Op: Not, Args: []Term{t}})
	}
}

// Choose returns "if condition then a else b". It makes only the branches that
// can be taken.
func Choose(condition Term, a, b func() Term) Term {
	switch {
	case condition == True:
		return a()
	case condition == False:
		return b()
	case condition.Op() == Undefined:
		return condition
	}
	then, otherwise := a(), b()
	if then.Has(HasTemporal) || otherwise.Has(HasTemporal) {
		return Join(Or, Join(And, condition, then), Join(And, Negate(condition), otherwise))
	}
	return finish(&Node{Op: If, Args: []Term{condition, then, otherwise}})
}

// Temporal returns a temporal formula.
func Temporal(op Op, args ...Term) Term {
	if last := args[len(args)-1]; last.IsConst() {
		return last
	}
	return finish(&Node{Op: op, Args: args})
}

// NewFamily returns the members of a generic value.
func NewFamily(table *Table) Term { return finish(&Node{Op: Family, Table: table}) }

// ByValue returns the term that a table has for the value of a slot. The table
// must have one for every value.
func ByValue(slot *Slot, table *Table) Term {
	return finish(&Node{Op: Select, Args: []Term{slot.Now}, Table: table})
}

// NewArray returns the array of a variable's elements.
func NewArray(name string, items []Term) Term {
	table := &Table{Name: name, IsArray: true, Keys: Interval(0, len(items)), Items: items}
	return finish(&Node{Op: Tuple, Args: items, Table: table})
}

// Compose returns a Tuple, a SetOf or a MapOf.
func (h *Heap) Compose(op Op, source *spec.Expr, args []Term) Term {
	values, pending := constants(args)
	switch {
	case pending.Op() == Undefined:
		return pending
	case !pending.IsConst():
		return finish(&Node{Op: op, Args: args, Source: source})
	}
	if value := h.rowOf(op, values); value != None {
		return Of(value)
	}
	return h.explain(op, source, 0, 0)
}

func (h *Heap) rowOf(op Op, values []int64) int64 {
	switch op {
	case SetOf:
		return h.Set(values)
	case MapOf:
		return h.Map(values)
	default:
		return h.Intern(values)
	}
}

// constants returns the values of terms, or else one that is no value: an
// Undefined one if there is any.
func constants(terms []Term) (values []int64, pending Term) {
	for _, t := range terms {
		if t.Op() == Undefined {
			return nil, t
		}
		if !t.IsConst() {
			pending = t
		}
		values = append(values, t.Value)
	}
	return values, pending
}

// Defer returns f of args, now if they are values and else once they are.
func Defer(source *spec.Expr, args []Term, f func([]Term) Term) Term {
	switch _, pending := constants(args); pending.Op() {
	case Const:
		return f(args)
	case Undefined:
		return pending
	default:
		return finish(&Node{Op: Native, Args: args, Native: f, Source: source})
	}
}

// Unary returns an operation with one operand.
func (h *Heap) Unary(op Op, source *spec.Expr, a Term) Term { return h.Binary(op, source, a, Of(0)) }

// Binary returns an operation from Not on.
func (h *Heap) Binary(op Op, source *spec.Expr, a, b Term) Term {
	switch {
	case a.IsConst() && b.IsConst():
		if value := h.Apply(op, a.Value, b.Value); value != None {
			return Of(value)
		}
		return h.explain(op, source, a.Value, b.Value)
	case a.Op() == Undefined:
		return a
	case b.Op() == Undefined:
		return b
	}
	if simpler, found := h.simplify(op, source, a, b); found {
		return simpler
	}
	return finish(&Node{Op: op, Args: []Term{a, b}, Source: source})
}

// simplify takes rows apart, so that a state's arrays are never built as values.
func (h *Heap) simplify(op Op, source *spec.Expr, a, b Term) (Term, bool) {
	switch {
	case op == Not:
		return Negate(a), true
	case op == Length && a.Op() == Tuple:
		return Of(int64(len(a.Node.Args))), true
	case op == Item && (a.Op() == Tuple || a.Op() == Family):
		table := a.Node.Table
		if table == nil {
			table = &Table{Keys: Interval(0, len(a.Node.Args)), Items: a.Node.Args}
		}
		return h.choice(source, table, b), true
	case (op == Item || op == Length) && a.Op() == Select && HasParts(a):
		inner := a.Node.Table.mapped(func(row Term) Term { return h.Binary(op, source, row, b) })
		return h.choice(a.Node.Source, inner, a.Arg(0)), true
	case op == Equal && a == b && a.Op() == Read:
		return True, true
	case op == Equal && (a.Op() == Tuple || a.IsConst()) && (b.Op() == Tuple || b.IsConst()):
		return h.equalRows(source, h.partsOf(a), h.partsOf(b)), true
	case op == In && b == Of(0), op == InDomain && b == Of(0):
		// Only where the member is sure to have a value.
		return False, a.Op() == Read
	}
	return Term{}, false
}

// HasParts tells whether t is an array of slots, a family, or a choice among such.
func HasParts(t Term) bool {
	if t.Op() == Select {
		return len(t.Node.Table.Items) > 0 && HasParts(t.Node.Table.Items[0])
	}
	return t.Op() == Tuple && t.Node.Table != nil || t.Op() == Family
}

func (h *Heap) partsOf(t Term) []Term {
	if !t.IsConst() {
		return t.Node.Args
	}
	var parts []Term
	for _, value := range h.Row(t.Value) {
		parts = append(parts, Of(value))
	}
	return parts
}

func (h *Heap) equalRows(source *spec.Expr, a, b []Term) Term {
	if len(a) != len(b) {
		return False
	}
	all := Junction{Op: And}
	// The first parts of two variants tell whether the others are comparable.
	for i := 0; i < len(a) && all.Add(h.Binary(Equal, source, a[i], b[i])); i++ {
	}
	return all.Term()
}

func (h *Heap) choice(source *spec.Expr, table *Table, key Term) Term {
	switch key.Op() {
	case Undefined:
		return key
	case Const:
		if i, found := table.Keys.Position(key.Value); found {
			return table.Items[i]
		}
		return h.NoItem(source, table.Name, table.Keys, key.Value)
	default:
		return finish(&Node{Op: Select, Args: []Term{key}, Table: table, Source: source})
	}
}

// NoItem returns the term for a key that is not among the keys of a generic
// value or an array.
func (h *Heap) NoItem(source *spec.Expr, name string, keys *Values, key int64) Term {
	if name == "" {
		name = "this array"
	}
	keyType := keys.Type
	if keyType == nil && source.Form == spec.Element {
		keyType = source.Args[1].Type
	} else if keyType == nil {
		keyType = spec.IntType
	}
	return Undefinedf(source, "%s has no index %s", name, h.Show(key, keyType))
}

// explain returns the term for an operation on values that has no result.
func (h *Heap) explain(op Op, source *spec.Expr, a, b int64) Term {
	switch {
	case h.isFull():
		return Limitf(source, "the sets, maps and other compound values fill the limit of %d MiB", maxHeapWords>>17)
	case op == Item:
		return h.NoItem(source, "", Interval(0, 0), b)
	case op == Lookup:
		m := source.Args[0].Type
		return Undefinedf(source, "the map %s has no key %s", h.Show(a, m), h.Show(b, source.Args[1].Type))
	case op == MapOf || op == MapUnion:
		return Undefinedf(source, "this map has two values for one key")
	case (op == Divide || op == Remainder) && b == 0:
		return Undefinedf(source, "%d is divided by zero", a)
	case op == Power && b <= 0:
		return Undefinedf(source, "%d ** %d is no integer", a, b)
	default:
		return Limitf(source, "this number passes the limit of 64 bits")
	}
}
