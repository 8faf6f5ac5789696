package ground

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

func (w *World) named(e *spec.Expr, env *Env) term.Term {
	switch decl := e.Decl; {
	case decl.Role == spec.Constant, decl.Role == spec.Variable:
		return w.memberAt(e, env)
	case decl.Type.Kind == spec.Func:
		return term.NewFunction(func(args []term.Term) term.Term { return w.apply(e, decl, args) })
	case decl.Type.Choices.Plain:
		return term.Of(int64(decl.Ordinal))
	default:
		return w.apply(e, decl, nil)
	}
}

func (w *World) call(e *spec.Expr, env *Env) term.Term {
	callee, args := e.Args[0], w.reduceAll(e.Args[1:], env)
	if callee.Form == spec.Named && callee.Decl.Role != spec.Constant {
		return w.apply(e, callee.Decl, args)
	}
	return w.applyTerm(e, w.Reduce(callee, env), args)
}

func (w *World) applyTerm(e *spec.Expr, f term.Term, args []term.Term) term.Term {
	switch {
	case f.Op() == term.Undefined:
		return f
	case f.Op() == term.If:
		return term.Choose(f.Arg(0),
			func() term.Term { return w.applyTerm(e, f.Arg(1), args) },
			func() term.Term { return w.applyTerm(e, f.Arg(2), args) })
	case f.Has(term.HasHole):
		return term.NewHole()
	case f.Op() != term.Function:
		panic(sim.Errorf(e.Pos, "the index of a generic function must not depend on the state; make it a parameter"))
	case w.depth > maxCallDepth:
		return tooDeep(e)
	default:
		return f.Node.Native(args)
	}
}

func tooDeep(e *spec.Expr) term.Term {
	return term.Limitf(e, "functions call each other more deeply than the limit of %d levels of expression", maxCallDepth)
}

func (w *World) apply(e *spec.Expr, decl *spec.Decl, args []term.Term) term.Term {
	switch decl.Role {
	case spec.Constructor:
		return w.Compose(term.Tuple, e, append([]term.Term{term.Of(int64(decl.Ordinal))}, args...))
	case spec.Reader:
		return term.Choose(w.madeBy(e, decl.Of, args[0]),
			func() term.Term { return w.Binary(term.Item, e, args[0], term.Of(int64(decl.Ordinal+1))) },
			func() term.Term {
				return term.Undefinedf(e, "%s is applied to a value that %s did not make", decl.Name, decl.Of.Name)
			})
	}
	open := slices.ContainsFunc(args, func(t term.Term) bool { return !t.IsConst() })
	if w.calling[decl] && open {
		// Writing a recursive call out would never end.
		return term.Defer(e, args, w.native(e, decl))
	}
	return w.inline(e, decl, args)
}

func (w *World) inline(e *spec.Expr, decl *spec.Decl, args []term.Term) term.Term {
	if w.depth > maxCallDepth {
		return tooDeep(e)
	}
	if !w.calling[decl] {
		w.calling[decl] = true
		defer delete(w.calling, decl)
	}
	env := bind(nil, decl.Params, args)
	if decl.Pre == nil {
		return w.Reduce(decl.Value, env)
	}
	return term.Choose(w.Reduce(decl.Pre, env), w.later(decl.Value, env), func() term.Term {
		return term.Undefinedf(e, "the precondition of %s does not hold", decl.Name)
	})
}

// maxRemembered bounds the results that are kept of one recursive function.
const maxRemembered = 1 << 18

// native returns a function as an interpreter for the time when its arguments
// are known. It remembers its results.
func (w *World) native(e *spec.Expr, decl *spec.Decl) func([]term.Term) term.Term {
	if w.natives[decl] != nil {
		return w.natives[decl]
	}
	results := map[term.Term]term.Term{}
	w.natives[decl] = func(args []term.Term) term.Term {
		key := w.Compose(term.Tuple, e, args)
		result, known := results[key]
		if known {
			return result
		}
		spent := w.steps
		w.Refresh()
		if err := w.Try(func() { result = w.inline(e, decl, args) }); err != nil {
			result = term.Limitf(e, "%s", Finding(err).Message)
		}
		if w.steps += spent; len(results) < maxRemembered {
			results[key] = result
		}
		return result
	}
	return w.natives[decl]
}
