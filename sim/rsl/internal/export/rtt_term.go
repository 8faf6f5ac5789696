package export

import (
	"cmp"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// How tightly the operators of RTT bind.
const (
	looseLevel = iota
	andLevel
	compareLevel
	operandLevel
	tightLevel
)

var (
	primes = strings.NewReplacer("'", "_prime")

	rttSigns = map[term.Op]string{
		term.And: " && ", term.Or: " || ", term.Equal: " == ", term.Less: " < ", term.AtMost: " <= ",
		term.Add: " + ", term.Subtract: " - ", term.Multiply: " * ", term.Divide: " / ", term.Remainder: " % ",
		term.Always: "Globally[", term.Eventually: "Finally[", term.Next: "Next[",
	}
	mirrored = map[term.Op]string{term.Equal: " == ", term.Less: " > ", term.AtMost: " >= "}
)

func (r *rttWriter) bracketed(needed bool, write func()) {
	if !needed {
		write()
		return
	}
	r.write("(")
	write()
	r.write(")")
}

// formula writes a truth-valued term.
func (r *rttWriter) formula(t term.Term, least int) {
	const maxLine = 256 << 20
	if len(r.text) > maxLine {
		panic(sim.Limitf(r.pos, "in RTT this is longer than the limit of %d MiB", maxLine>>20))
	}
	switch op := t.Op(); op {
	case term.And, term.Or:
		r.junction(t, least)
	case term.Not:
		r.negation(t.Arg(0), least)
	case term.Always, term.Eventually, term.Next:
		r.write(rttSigns[op])
		r.formula(t.Arg(0), looseLevel)
		r.write("]")
	case term.Until:
		r.bracketed(least > looseLevel, func() {
			r.write("[")
			r.formula(t.Arg(0), looseLevel)
			r.write("]Until[")
			r.formula(t.Arg(1), looseLevel)
			r.write("]")
		})
	default:
		if cases, split := r.byCases(t); split {
			r.formula(cases, least)
		} else if mirrored[op] != "" {
			r.bracketed(least > compareLevel, func() { r.comparison(t, rttSigns[op], mirrored[op]) })
		} else {
			r.operand(t, spec.BoolType, least)
		}
	}
}

func (r *rttWriter) junction(t term.Term, least int) {
	level := looseLevel
	if t.Op() == term.And {
		level = andLevel
	}
	r.bracketed(least > level, func() {
		for i, arg := range t.Node.Args {
			if i > 0 {
				r.write(rttSigns[t.Op()])
			}
			r.formula(arg, compareLevel)
		}
	})
}

func (r *rttWriter) negation(t term.Term, least int) {
	if t.Op() == term.Equal {
		if _, split := r.byCases(t); !split {
			r.bracketed(least > compareLevel, func() { r.comparison(t, " != ", " != ") })
			return
		}
	}
	r.write("!")
	r.formula(t, tightLevel)
}

// comparison puts a value on the right.
func (r *rttWriter) comparison(t term.Term, sign, mirror string) {
	left, right := t.Arg(0), t.Arg(1)
	if left.IsConst() {
		left, right, sign = right, left, mirror
	}
	operands := r.typeOf(left)
	if !operands.IsScalar() {
		r.refuse(t)
	}
	r.operand(left, operands, operandLevel)
	r.write(sign)
	r.operand(right, operands, operandLevel)
}

func (r *rttWriter) typeOf(t term.Term) *spec.Type {
	switch n := t.Node; n.Op {
	case term.Read, term.ReadNext:
		return n.Slot.Type
	case term.Hole:
		return r.holes[t].Type
	case term.Select:
		return r.typeOf(n.Table.Items[0])
	case term.And, term.Or, term.Not, term.Equal, term.Less, term.AtMost:
		return spec.BoolType
	default:
		return n.Source.Type
	}
}

func (r *rttWriter) operand(t term.Term, of *spec.Type, least int) {
	switch n := t.Node; t.Op() {
	case term.Const:
		r.bracketed(t.Value < 0 && least == tightLevel, func() { r.value(t.Value, of) })
	case term.Read:
		r.write(r.slotNames[n.Slot.Index][0])
	case term.ReadNext:
		r.write(r.slotNames[n.Slot.Index][1])
	case term.Hole:
		r.write(r.holeName(t))
	case term.Add, term.Subtract, term.Multiply, term.Divide, term.Remainder:
		r.bracketed(least == tightLevel, func() {
			r.operand(n.Args[0], spec.IntType, tightLevel)
			r.write(rttSigns[n.Op])
			r.operand(n.Args[1], spec.IntType, tightLevel)
		})
	case term.Select, term.Item:
		name, index := r.arrayAccess(t)
		if name == "" {
			r.refuse(t)
		}
		r.write(name, "[")
		r.operand(index, spec.IntType, looseLevel)
		r.write("]")
	case term.And, term.Or, term.Not, term.Equal, term.Less, term.AtMost:
		r.bracketed(true, func() { r.formula(t, looseLevel) })
	default:
		r.refuse(t)
	}
}

func (r *rttWriter) refuse(t term.Term) {
	pos := r.pos
	if t.Node.Source != nil {
		pos = t.Node.Source.Pos
	}
	if t.Op() == term.Undefined {
		ground.Fail(pos, "this cannot be written in RTT, since it has no value: %s", t.Node.Reason)
	}
	ground.Fail(pos, "this cannot be written in RTT, which has no sets, maps, records, powers or recursion that depend on the state")
}

func (r *rttWriter) holeName(hole term.Term) string {
	name := r.name(r.holes[hole].Name)
	for r.Spec.Value(name) != nil {
		name += "_"
	}
	return name
}

func (r *rttWriter) value(value int64, t *spec.Type) {
	if t.Kind != spec.Array {
		r.write(r.name(r.Show(value, t)))
		return
	}
	r.write("{ ")
	for i, element := range r.Row(value) {
		if i > 0 {
			r.write(",")
		}
		r.value(element, t.Item)
	}
	r.write(" }")
}

// arrayAccess reads t as an element of a variable or a constant that RTT knows
// as an array. The name is "" if it is none.
func (r *rttWriter) arrayAccess(t term.Term) (name string, index term.Term) {
	n := t.Node
	if n.Source.Form != spec.Element || n.Source.Args[1].Type.Kind != spec.Int || !n.Source.Type.IsScalar() {
		return "", index
	}
	if n.Op == term.Select && n.Table.IsArray && len(n.Table.Items) > 0 {
		first := n.Table.Items[0]
		if first.Op() != term.Read && first.Op() != term.ReadNext {
			return "", index
		}
		return strings.TrimSuffix(r.slotNames[first.Node.Slot.Index][first.Op()-term.Read], "[0]"), n.Args[0]
	}
	if n.Op != term.Item || !n.Args[0].IsConst() {
		return "", index
	}
	// Any constant with this value will do, if its elements are spelt alike.
	for _, m := range r.constants[n.Args[0].Value] {
		if item := m.Decl.Type.Item; item.Kind == n.Source.Type.Kind && item.Choices == n.Source.Type.Choices {
			name = cmp.Or(name, r.name(r.names.Of(m)))
		}
	}
	return name, n.Args[1]
}

func (r *rttWriter) hasKey(selection *term.Node, i int) term.Term {
	return r.Binary(term.Equal, selection.Source, selection.Args[0], term.Of(selection.Table.Keys.At(i)))
}

// A branch is the value that a term has when a condition holds.
type branch struct{ when, then term.Term }

// byCases rewrites a test with a choice in it, which RTT cannot write, into a
// disjunction of guarded tests. A case without a value is left out.
func (r *rttWriter) byCases(t term.Term) (term.Term, bool) {
	branches, split := r.branches(t)
	cases := term.Junction{Op: term.Or}
	for _, b := range branches {
		if b.then.Op() != term.Undefined {
			cases.Add(term.Join(term.And, b.when, b.then))
		}
	}
	return cases.Term(), split
}

// branches takes the first choice out of a term.
func (r *rttWriter) branches(t term.Term) ([]branch, bool) {
	switch n := t.Node; t.Op() {
	case term.If:
		return []branch{{n.Args[0], n.Args[1]}, {term.Negate(n.Args[0]), n.Args[2]}}, true
	case term.Abs:
		negative := r.Binary(term.Less, n.Source, n.Args[0], term.Of(0))
		return []branch{{negative, r.Binary(term.Subtract, n.Source, term.Of(0), n.Args[0])}, {term.Negate(negative), n.Args[0]}}, true
	case term.In, term.InDomain, term.Lookup, term.Item:
		if branches, split := r.inOperands(t); split {
			return branches, true
		}
		return r.byKey(t)
	case term.Select:
		if name, _ := r.arrayAccess(t); name != "" {
			return r.inOperands(t)
		}
		branches := make([]branch, len(n.Table.Items))
		for i, item := range n.Table.Items {
			branches[i] = branch{r.hasKey(n, i), item}
		}
		return branches, true
	case term.Const, term.And, term.Or, term.Not:
		return nil, false
	default:
		return r.inOperands(t)
	}
}

func (r *rttWriter) inOperands(t term.Term) ([]branch, bool) {
	for i, arg := range t.Node.Args {
		if branches, split := r.branches(arg); split {
			for b := range branches {
				args := slices.Clone(t.Node.Args)
				args[i] = branches[b].then
				branches[b].then = r.Remake(t, args)
			}
			return branches, true
		}
	}
	return nil, false
}

// byKey splits a look into a constant set, map or array on the key.
func (r *rttWriter) byKey(t term.Term) ([]branch, bool) {
	n := t.Node
	container, key := n.Args[0], n.Args[1]
	if n.Op == term.In || n.Op == term.InDomain {
		container, key = key, container
	}
	if name, _ := r.arrayAccess(t); name != "" || !container.IsConst() {
		return nil, false
	}
	var branches []branch
	for i, part := range r.Row(container.Value) {
		switch {
		case n.Op == term.Item:
			branches = append(branches, branch{r.Binary(term.Equal, n.Source, key, term.Of(int64(i))), term.Of(part)})
		case n.Op == term.In || i%2 == 0:
			branches = append(branches, branch{r.Binary(term.Equal, n.Source, key, term.Of(part)), term.True})
		case n.Op == term.Lookup:
			branches[i/2].then = term.Of(part)
		}
	}
	if n.Op == term.In || n.Op == term.InDomain {
		isIn := term.Junction{Op: term.Or}
		for _, b := range branches {
			isIn.Add(b.when)
		}
		return []branch{{term.True, isIn.Term()}}, true
	}
	return branches, true
}
