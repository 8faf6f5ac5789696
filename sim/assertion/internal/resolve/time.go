package resolve

import (
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
)

func (r *resolver) timed(x *syntax.Timed, c context) *term.Term {
	r.needTime(x.Span, c)
	when := r.when(x, c)
	offset, relative := offsetFromNow(when)
	c.slices, c.ahead = true, c.ahead || !relative || offset > 0
	t := r.expression(x.X, c)
	return term.New(term.At, t.Type, t, when)
}

// needTime refuses what would stay unknown or pending for ever, and so pass.
func (r *resolver) needTime(x syntax.Span, c context) {
	if info := r.Model.Info(); info.TimeUnit == "" {
		r.fail(c, x.Pos, "%s models have no time, so %.80s has no meaning; an ltl line can speak of later steps", info.Language, x)
	}
}

// when returns the slice that a timed expression is about.
func (r *resolver) when(x *syntax.Timed, c context) *term.Term {
	if x.When == nil {
		return fromNow(term.Int(1))
	}
	syntax.Walk(x.When, func(inner syntax.Expr) {
		if timed, ok := inner.(*syntax.Timed); ok {
			r.fail(c, timed.Pos, "the time after %s cannot itself have %s in it", x.Op, timed.Op)
		}
	})
	if c.whole = x.Op == "^"; c.whole {
		return fromNow(r.typed(x.When, c, term.Integer))
	}
	when := r.typed(x.When, c, term.Number)
	if when.Fixed && !when.Value.IsInteger() {
		r.fail(c, x.When.Where().Pos, "time is counted in whole slices, and %s is not a whole number", when.Value)
	}
	return when
}

func fromNow(offset *term.Term) *term.Term { return term.New(term.Add, term.Integer, now(), offset) }

func shifted(t, by *term.Term) *term.Term {
	return term.New(term.At, t.Type, t, fromNow(by))
}

// throughout reads always and never as "in every slice so far".
func (r *resolver) throughout(x *syntax.Unary, c context) *term.Term {
	r.needTime(x.Span, c)
	c.slices = true
	slice := r.variable("slice", term.Integer, x.Pos, &c)
	t := r.predicate(x.X, c)
	if x.Op == "never" {
		t = term.New(term.Not, term.Boolean, t)
	}
	return ranged(term.And, slice, term.New(term.At, term.Boolean, t, slice), term.Int(0), now(), c)
}

func asAddition(x syntax.Expr) *syntax.Chain {
	if chain, ok := syntax.Unbracketed(x).(*syntax.Chain); ok && chain.Op == "+=" {
		return chain
	}
	return nil
}

// addition reads v += e over the present slice, which starts where the last one ended.
func (r *resolver) addition(concurrent []*syntax.Chain, c context) *term.Term {
	r.needTime(concurrent[0].Span, c)
	c.slices = true
	x := concurrent[0].Xs[0]
	target := r.typed(x, c, term.Integer)
	if op := target.Bare().Op; op != term.Read && op != term.Index && op != term.Dispatch {
		r.fail(c, x.Where().Pos, "+= needs the name of an integer variable on its left")
	}
	noted := func(t *term.Term, note string) *term.Term {
		return t.Spelt(syntax.Span{Pos: t.Args[0].Span.Pos, Text: t.Args[0].Span.String() + note})
	}
	sum := []*term.Term{noted(shifted(target, term.Int(-1)), " at the start of the slice")}
	for _, a := range concurrent {
		sum = append(sum, noted(shifted(r.typed(a.Xs[1], c, term.Integer), term.Int(-1)), " at the start of the slice"))
	}
	end := noted(term.New(term.AtEnd, term.Integer, target), " at the end of the slice")
	return term.New(term.Equal, term.Boolean, end, term.New(term.Add, term.Integer, sum...))
}

// tops is when a part last finished a flow. The model as a whole is a thread
// that runs once in each slice.
func (r *resolver) tops(c context) *term.Term {
	if c.owner == "" {
		return term.New(term.Subtract, term.Integer, now(), term.Int(1))
	}
	events := &term.Events{Happening: term.Finished, From: c.owner, Measure: term.When, Extent: term.InRun}
	return term.Term{Op: term.Watch, Type: term.Integer, Events: events}.Finished()
}

// ranged returns a quantifier over the integers from low to high. One that
// looks at each slice from 0 on by itself becomes a running result, which needs
// no memory of the slices, but would be pending for longer in a later slice.
func ranged(fold term.Op, variable, body, low, high *term.Term, c context) *term.Term {
	start, fixed := low.FixedInt()
	lag, relative := offsetFromNow(high)
	if fixed && start == 0 && relative && lag <= 0 && !c.ahead {
		if each := inOneSlice(body, variable.Slot); each != nil && each.Varies {
			soFar := term.Term{Op: term.SoFar, Fold: fold, Type: body.Type, Args: []*term.Term{each}}.Finished()
			started := term.New(term.AtLeast, term.Boolean, fromNow(term.Int(lag)), term.Int(0))
			return term.New(term.If, body.Type, started, shifted(soFar, term.Int(lag)), term.Fixed(fold.Identity(), body.Type))
		}
	}
	return term.Term{Op: term.Range, Fold: fold, Type: body.Type, Name: variable.Name, Slot: variable.Slot, Args: []*term.Term{body, low, high}}.Finished()
}

// offsetFromNow returns k if t is now + k.
func offsetFromNow(t *term.Term) (int64, bool) {
	t = t.Bare()
	if t.Op == term.Now {
		return 0, true
	}
	if t.Op != term.Add && t.Op != term.Subtract || len(t.Args) != 2 {
		return 0, false
	}
	offset, relative := offsetFromNow(t.Args[0])
	n, fixed := t.Args[1].FixedInt()
	if t.Op == term.Subtract {
		n = -n
	}
	return offset + n, relative && fixed && max(n, -n) < 1<<32
}

// inOneSlice returns t without its "@v", if all that it reads is read at the
// time in that slot, and else nil.
func inOneSlice(t *term.Term, slot int) *term.Term {
	switch {
	case t.Fixed:
		return t
	case t.Op == term.At:
		when, x := t.Args[1].Bare(), t.Args[0]
		if when.Op == term.Variable && when.Slot == slot && !x.Timed && x.Free == 0 {
			return x
		}
		return nil
	case len(t.Args) == 0 || t.Op > term.At:
		return nil
	}
	stripped := *t
	stripped.Args = make([]*term.Term, len(t.Args))
	for i, arg := range t.Args {
		if stripped.Args[i] = inOneSlice(arg, slot); stripped.Args[i] == nil {
			return nil
		}
	}
	return stripped.Finished()
}
