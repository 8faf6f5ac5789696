package assertion

import (
	"laris/sim"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// A Term is an expression of one state as a plain tree, for translation into
// another language. Invocations and quantifiers are written out.
type Term struct {
	Op    Op
	Args  []*Term
	Ref   sim.Ref   // for OpRef
	Value sim.Value // for OpConstant
	Pos   sim.Pos
}

// An Op is the root of a [Term].
type Op uint8

// The operators. OpAnd and OpOr have two or more arguments.
const (
	OpConstant Op = iota + 1
	OpRef
	OpIndex // an array, then its indices
	OpNot
	OpAnd
	OpOr
	OpXor
	OpImplies
	OpIff
	OpEqual
	OpUnequal
	OpLess
	OpAtMost
	OpGreater
	OpAtLeast
	OpNegate
	OpAbs
	OpAdd
	OpSubtract
	OpMultiply
	OpDiv // rounds down
	OpMod // has the sign of the divisor
	OpRem // has the sign of the dividend
	OpIf  // a condition, its value, the other value
)

var plainOps = map[term.Op]Op{
	term.Index: OpIndex, term.Not: OpNot, term.And: OpAnd, term.Or: OpOr, term.Xor: OpXor, term.Implies: OpImplies,
	term.Iff: OpIff, term.Equal: OpEqual, term.Unequal: OpUnequal, term.Less: OpLess, term.AtMost: OpAtMost,
	term.Greater: OpGreater, term.AtLeast: OpAtLeast, term.Negate: OpNegate, term.Abs: OpAbs, term.Add: OpAdd,
	term.Subtract: OpSubtract, term.Multiply: OpMultiply, term.Div: OpDiv, term.Mod: OpMod, term.Rem: OpRem, term.If: OpIf,
}

// maxPlainTerms is the size of the largest [Term].
const maxPlainTerms = 100_000

// Term returns e as a plain tree. Its error names what has no such form.
func (e *Expression) Term() (*Term, error) {
	if !e.Needs().Stateless() {
		return nil, e.needsRun()
	}
	f := flattener{}
	t := f.flatten(e.term, e.term.Spelt(e.span))
	return t, f.err
}

type flattener struct {
	variables [term.MaxVariables]int64
	size      int
	err       error
}

func (f *flattener) refuse(source *term.Term, why string) *Term {
	if f.err == nil {
		f.err = sim.Errorf(source.Span.Pos, "%.80s cannot be translated: %s", source.Span, why)
	}
	return nil
}

// flatten reports on source, the nearest term that has a text.
func (f *flattener) flatten(t, source *term.Term) *Term {
	if t.Span.Text != "" {
		source = t
	}
	if f.size++; f.err != nil || f.size > maxPlainTerms {
		return f.refuse(source, "written out, it is too large")
	}
	switch t = t.Bare(); {
	case t.Fixed:
		return f.constant(t.Value, source)
	case t.Op == term.Variable:
		return f.constant(value.Int(f.variables[t.Slot]), source)
	case t.Op == term.Read:
		return &Term{Op: OpRef, Ref: *t.Ref, Pos: source.Span.Pos}
	case t.Op == term.Count:
		return f.flatten(term.New(term.If, term.Integer, t.Args[0], term.Int(1), term.Int(0)), source)
	case t.Op == term.Range:
		return f.writeOut(t, source)
	case plainOps[t.Op] == 0:
		return f.refuse(source, "only integer arithmetic, relations, connectives, ?? and arrays can be")
	}
	var args []*Term
	for _, arg := range t.Args {
		args = append(args, f.flatten(arg, source))
	}
	return apply(t.Op, args, source.Span.Pos)
}

// apply joins the operands of a sum, a product or an xor two at a time.
func apply(op term.Op, args []*Term, pos sim.Pos) *Term {
	if last := len(args) - 1; last > 1 && (op == term.Add || op == term.Multiply || op == term.Xor) {
		args = []*Term{apply(op, args[:last], pos), args[last]}
	}
	return &Term{Op: plainOps[op], Args: args, Pos: pos}
}

func (f *flattener) constant(v value.Value, source *term.Term) *Term {
	constant, ok := v.Model()
	if !ok || v.Kind() == value.Exact {
		return f.refuse(source, "its value is "+v.String())
	}
	return &Term{Op: OpConstant, Value: constant, Pos: source.Span.Pos}
}

func (f *flattener) writeOut(t, source *term.Term) *Term {
	low, lowOK := t.Args[1].FixedInt()
	high, highOK := t.Args[2].FixedInt()
	if !lowOK || !highOK {
		return f.refuse(source, "the bounds of its range are not constants")
	}
	var args []*Term
	for n := low; n <= high && f.err == nil; n++ {
		f.variables[t.Slot] = n
		args = append(args, f.flatten(t.Args[0], source))
	}
	for len(args) < 2 {
		args = append(args, f.constant(t.Fold.Identity(), source))
	}
	return apply(t.Fold, args, source.Span.Pos)
}
