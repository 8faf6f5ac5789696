package assertion

import (
	"slices"

	"laris/sim"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

var plainOps = map[term.Op]sim.TermOp{
	term.Index: sim.TermIndex, term.Not: sim.TermNot, term.And: sim.TermAnd, term.Or: sim.TermOr, term.Xor: sim.TermXor, term.Implies: sim.TermImplies,
	term.Iff: sim.TermIff, term.Equal: sim.TermEqual, term.Unequal: sim.TermUnequal, term.Less: sim.TermLess, term.AtMost: sim.TermAtMost,
	term.Greater: sim.TermGreater, term.AtLeast: sim.TermAtLeast, term.Negate: sim.TermNegate, term.Abs: sim.TermAbs, term.Add: sim.TermAdd,
	term.Subtract: sim.TermSubtract, term.Multiply: sim.TermMultiply, term.Div: sim.TermDiv, term.Mod: sim.TermMod, term.Rem: sim.TermRem, term.If: sim.TermIf,
}

// maxPlainTerms is the size of the largest [sim.Term].
const maxPlainTerms = 100_000

// Term returns e as a plain tree. Its error names what has no such form.
func (e *Expression) Term() (*sim.Term, error) {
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

func (f *flattener) refuse(source *term.Term, why string) *sim.Term {
	if f.err == nil {
		f.err = sim.Errorf(source.Span.Pos, "%.80s cannot be translated: %s", source.Span, why)
	}
	return nil
}

// flatten reports on source, the nearest term that has a text.
func (f *flattener) flatten(t, source *term.Term) *sim.Term {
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
		return &sim.Term{Op: sim.TermRef, Ref: *t.Ref, Pos: source.Span.Pos}
	case t.Op == term.Truth:
		return f.flatten(t.Args[0], source)
	case t.Op == term.Count:
		return f.flatten(term.New(term.If, term.Integer, t.Args[0], term.Int(1), term.Int(0)), source)
	case t.Op == term.Range:
		return f.writeOut(t, source)
	case t.Op == term.Dispatch:
		return f.selection(t, source)
	case plainOps[t.Op] == 0:
		return f.refuse(source, "only integer arithmetic, relations, connectives, ?? and arrays can be")
	}
	var args []*sim.Term
	for _, arg := range t.Args {
		args = append(args, f.flatten(arg, source))
	}
	return apply(t.Op, args, source.Span.Pos)
}

// apply joins the operands of a sum, a product or an xor two at a time.
func apply(op term.Op, args []*sim.Term, pos sim.Pos) *sim.Term {
	if last := len(args) - 1; last > 1 && (op == term.Add || op == term.Multiply || op == term.Xor) {
		args = []*sim.Term{apply(op, args[:last], pos), args[last]}
	}
	return &sim.Term{Op: plainOps[op], Args: args, Pos: pos}
}

func (f *flattener) constant(v value.Value, source *term.Term) *sim.Term {
	constant, ok := v.Model()
	if !ok || v.Kind() == value.Exact {
		return f.refuse(source, "its value is "+v.String())
	}
	return &sim.Term{Op: sim.TermConstant, Value: constant, Pos: source.Span.Pos}
}

func (f *flattener) selection(t, source *term.Term) *sim.Term {
	args := []*sim.Term{f.flatten(t.Args[0], source)}
	for i, part := range t.Fields {
		args = append(args, f.constant(value.Of(sim.Symbol(part)), source), f.flatten(t.Args[1+i], source))
	}
	if f.err != nil {
		return nil
	}
	return &sim.Term{Op: sim.TermSelect, Args: shortCut(args), Pos: source.Span.Pos}
}

// shortCut joins a selection with the one that is its key, if that has only
// constants to give, as a part's parameter has.
func shortCut(args []*sim.Term) []*sim.Term {
	if args[0].Op != sim.TermSelect {
		return args
	}
	joined := args[0].Args[:1:1]
	for first := range slices.Chunk(args[0].Args[1:], 2) {
		if first[1].Op != sim.TermConstant {
			return args
		}
		for second := range slices.Chunk(args[1:], 2) {
			if second[0].Value.Equal(first[1].Value) {
				joined = append(joined, first[0], second[1])
			}
		}
	}
	if len(joined) == 1 {
		return args
	}
	return joined
}

func (f *flattener) writeOut(t, source *term.Term) *sim.Term {
	low, lowOK := t.Args[1].FixedInt()
	high, highOK := t.Args[2].FixedInt()
	if !lowOK || !highOK {
		return f.refuse(source, "the bounds of its range are not constants")
	}
	var args []*sim.Term
	for n := low; n <= high && f.err == nil; n++ {
		f.variables[t.Slot] = n
		args = append(args, f.flatten(t.Args[0], source))
	}
	for len(args) < 2 {
		args = append(args, f.constant(t.Fold.Identity(), source))
	}
	return apply(t.Fold, args, source.Span.Pos)
}
