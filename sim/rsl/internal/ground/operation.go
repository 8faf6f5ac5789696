package ground

import (
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

var temporalOps = map[syntax.Token]term.Op{
	syntax.Always: term.Always, syntax.Eventually: term.Eventually, syntax.Next: term.Next, syntax.Until: term.Until,
}

func (w *World) operation(e *spec.Expr, env *Env) term.Term {
	switch e.Op {
	case syntax.And, syntax.Or:
		j := term.Junction{Op: term.And}
		if e.Op == syntax.Or {
			j.Op = term.Or
		}
		w.gather(&j, e, env)
		return j.Term()
	case syntax.Implies:
		j := term.Junction{Op: term.Or}
		if j.Add(term.Negate(w.Reduce(e.Args[0], env))) {
			j.Add(w.Reduce(e.Args[1], env))
		}
		return j.Term()
	case syntax.Always, syntax.Eventually, syntax.Next, syntax.Until:
		return term.Temporal(temporalOps[e.Op], w.reduceAll(e.Args, env)...)
	case syntax.In:
		return w.membership(e, env)
	case syntax.NotIn:
		return term.Negate(w.membership(e, env))
	}
	if len(e.Args) == 1 {
		return w.prefix(e, w.Reduce(e.Args[0], env))
	}
	return w.infix(e, w.Reduce(e.Args[0], env), w.Reduce(e.Args[1], env))
}

// gather adds the operands of e, through any brackets, until one decides.
func (w *World) gather(j *term.Junction, e *spec.Expr, env *Env) bool {
	for _, arg := range e.Args {
		if arg.Is(e.Op) {
			if !w.gather(j, arg, env) {
				return false
			}
		} else if !j.Add(w.Reduce(arg, env)) {
			return false
		}
	}
	return true
}

// membership takes "x isin m(k)" as false where the map has no key k, since
// the published interlocking models rely on that.
func (w *World) membership(e *spec.Expr, env *Env) term.Term {
	member, collection := w.Reduce(e.Args[0], env), e.Args[1]
	op := term.In
	if collection.Type.Kind == spec.Map {
		op = term.InDomain
	}
	switch {
	case collection.Is(syntax.Dom):
		return w.Binary(term.InDomain, e, member, w.Reduce(collection.Args[0], env))
	case collection.Form == spec.Lookup:
		m, key := w.Reduce(collection.Args[0], env), w.Reduce(collection.Args[1], env)
		return term.Choose(w.Binary(term.InDomain, e, key, m),
			func() term.Term { return w.Binary(op, e, member, w.Binary(term.Lookup, collection, m, key)) },
			func() term.Term { return term.False })
	default:
		return w.Binary(op, e, member, w.Reduce(collection, env))
	}
}

func (w *World) prefix(e *spec.Expr, a term.Term) term.Term {
	if (e.Op == syntax.Card || e.Op == syntax.Head) && e.Args[0].Type.Kind == spec.Map {
		a = w.Unary(term.Domain, e, a)
	}
	switch e.Op {
	case syntax.Not:
		return term.Negate(a)
	case syntax.Minus:
		return w.Binary(term.Subtract, e, term.Of(0), a)
	case syntax.Abs:
		return w.Unary(term.Abs, e, a)
	case syntax.Card:
		return w.Unary(term.Length, e, a)
	case syntax.Dom:
		return w.Unary(term.Domain, e, a)
	case syntax.Rng:
		return w.Unary(term.Range, e, a)
	case syntax.Head:
		return term.Defer(e, []term.Term{a}, func(args []term.Term) term.Term {
			if members := w.Members(args[0].Value, &spec.Type{Kind: spec.Set, Item: e.Type}); len(members) > 0 {
				return term.Of(members[0])
			}
			return term.Undefinedf(e, "hd is applied to an empty set")
		})
	default:
		return a
	}
}

func (w *World) infix(e *spec.Expr, a, b term.Term) term.Term {
	kind := e.Args[0].Type.Kind
	switch e.Op {
	case syntax.Equal:
		return w.equal(e, a, b)
	case syntax.NotEqual:
		return term.Negate(w.equal(e, a, b))
	case syntax.Greater:
		return w.Binary(term.Less, e, b, a)
	case syntax.AtLeast:
		return w.Binary(term.AtMost, e, b, a)
	case syntax.Superset:
		return w.Binary(term.Subset, e, b, a)
	case syntax.ProperSuperset:
		return w.properSubset(e, b, a)
	case syntax.ProperSubset:
		return w.properSubset(e, a, b)
	default:
		return w.Binary(binaryOp(e.Op, kind), e, a, b)
	}
}

func (w *World) equal(e *spec.Expr, a, b term.Term) term.Term {
	if e.Args[0].Type.Kind == spec.Bool {
		if a.IsConst() {
			a, b = b, a
		}
		switch b {
		case term.True:
			return a
		case term.False:
			return term.Negate(a)
		}
		if a.Has(term.HasTemporal) || b.Has(term.HasTemporal) {
			return term.Join(term.Or, term.Join(term.And, a, b), term.Join(term.And, term.Negate(a), term.Negate(b)))
		}
	}
	return w.Binary(term.Equal, e, a, b)
}

func (w *World) properSubset(e *spec.Expr, a, b term.Term) term.Term {
	return term.Join(term.And, w.Binary(term.Subset, e, a, b), term.Negate(w.Binary(term.Equal, e, a, b)))
}

// binaryOp returns the operation of a sign, whose left operand is of a kind.
func binaryOp(sign syntax.Token, kind spec.Kind) term.Op {
	switch {
	case kind == spec.Map && sign == syntax.Backslash:
		return term.WithoutKeys
	case kind == spec.Map && sign == syntax.Slash:
		return term.OnlyKeys
	case kind == spec.Map && sign == syntax.Union:
		return term.MapUnion
	case kind == spec.Set && sign == syntax.Backslash:
		return term.Difference
	default:
		return plainOps[sign]
	}
}

var plainOps = [...]term.Op{
	syntax.Less: term.Less, syntax.AtMost: term.AtMost, syntax.Subset: term.Subset,
	syntax.Plus: term.Add, syntax.Minus: term.Subtract, syntax.Times: term.Multiply, syntax.Slash: term.Divide,
	syntax.Backslash: term.Remainder, syntax.Power: term.Power,
	syntax.Union: term.Union, syntax.Inter: term.Intersection, syntax.Override: term.Override,
}
