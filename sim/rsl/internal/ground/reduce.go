package ground

import (
	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// Reduce evaluates an expression as far as it can without a state.
func (w *World) Reduce(e *spec.Expr, env *Env) term.Term {
	switch {
	case e.Form == spec.Bound:
		return env.Of(e.Binder)
	case e.Form == spec.Literal && e.Type.Kind != spec.Text:
		return term.Of(e.Number)
	}
	w.spend(1)
	if w.depth++; w.depth > maxDepth {
		panic(sim.Limitf(e.Pos, "definitions depend on each other more deeply than the limit of %d levels", maxDepth))
	}
	t := w.reduce(e, env)
	w.depth--
	return t
}

func (w *World) reduce(e *spec.Expr, env *Env) term.Term {
	switch e.Form {
	case spec.Literal:
		var characters []term.Term
		for _, r := range e.Text {
			characters = append(characters, term.Of(int64(r)))
		}
		return w.Compose(term.Tuple, e, characters)
	case spec.Named:
		return w.named(e, env)
	case spec.Operation:
		return w.operation(e, env)
	case spec.Call:
		return w.call(e, env)
	case spec.Lookup:
		return w.Binary(term.Lookup, e, w.Reduce(e.Args[0], env), w.Reduce(e.Args[1], env))
	case spec.Element:
		return w.Binary(term.Item, e, w.Reduce(e.Args[0], env), w.Reduce(e.Args[1], env))
	case spec.Quantified:
		return w.quantified(e, env)
	case spec.If:
		return term.Choose(w.Reduce(e.Args[0], env), w.later(e.Args[1], env), w.later(e.Args[2], env))
	case spec.Let, spec.Case:
		return w.arms(e, 0, w.Reduce(e.Args[0], env), env)
	case spec.ArrayOf:
		return w.Compose(term.Tuple, e, w.reduceAll(e.Args, env))
	case spec.SetOf:
		return w.Compose(term.SetOf, e, w.reduceAll(e.Args, env))
	case spec.MapOf:
		return w.Compose(term.MapOf, e, w.reduceAll(e.Args, env))
	default:
		return w.Reduce(e.Args[0], env)
	}
}

func (w *World) later(e *spec.Expr, env *Env) func() term.Term {
	return func() term.Term { return w.Reduce(e, env) }
}

func (w *World) reduceAll(list []*spec.Expr, env *Env) []term.Term {
	terms := make([]term.Term, len(list))
	for i, e := range list {
		terms[i] = w.Reduce(e, env)
	}
	return terms
}

func (w *World) quantified(e *spec.Expr, env *Env) term.Term {
	body := e.Args[0]
	switch e.Op {
	case syntax.Lambda:
		// The loop that made env changes it in place, but no function outlives a round.
		return term.NewFunction(func(args []term.Term) term.Term { return w.Reduce(body, bind(env, e.Binders, args)) })
	case syntax.ExistsOne:
		count := term.Of(0)
		for inner := range w.Bindings(e.Binders, env) {
			count = w.Binary(term.Add, e, count, w.Reduce(body, inner))
		}
		return w.Binary(term.Equal, e, count, term.Of(1))
	}
	j := term.Junction{Op: term.And}
	if e.Op == syntax.Exists {
		j.Op = term.Or
	}
	for inner := range w.Bindings(e.Binders, env) {
		if !j.Add(w.Reduce(body, inner)) {
			break
		}
	}
	return j.Term()
}

func bind(env *Env, binders []*spec.Binder, args []term.Term) *Env {
	for i, b := range binders {
		env = env.With(b, args[i])
	}
	return env
}

// arms reduces the arms of a case or a let, from the given one on.
func (w *World) arms(e *spec.Expr, first int, subject term.Term, env *Env) term.Term {
	for i := first; i < len(e.Patterns); i++ {
		if matches, inner := w.match(e, e.Patterns[i], subject, env); matches != term.False {
			w.spend(1)
			return term.Choose(matches, w.later(e.Args[i+1], inner), func() term.Term { return w.arms(e, i+1, subject, env) })
		}
	}
	return term.Undefinedf(e, "no pattern matches the value")
}

// match returns when a pattern matches, and env with the names that it binds.
func (w *World) match(e *spec.Expr, p *spec.Pattern, subject term.Term, env *Env) (term.Term, *Env) {
	switch {
	case p.Binder != nil:
		return term.True, env.With(p.Binder, subject)
	case p.Value != nil:
		return w.Binary(term.Equal, e, subject, w.Reduce(p.Value, env)), env
	case p.Constructor == nil:
		return term.True, env
	}
	matches := term.Choose(w.madeBy(e, p.Constructor, subject), func() term.Term {
		fields := term.Junction{Op: term.And}
		for i, field := range p.Fields {
			var matches term.Term
			matches, env = w.match(e, field, w.Binary(term.Item, e, subject, term.Of(int64(i+1))), env)
			fields.Add(matches)
		}
		return fields.Term()
	}, func() term.Term { return term.False })
	if matches.Op() == term.If && matches.Arg(1) == term.True {
		matches = matches.Arg(0)
	}
	return matches, env
}

func (w *World) madeBy(e *spec.Expr, constructor *spec.Decl, subject term.Term) term.Term {
	if len(constructor.Type.Item.Choices.Constructors) == 1 && subject.Op() != term.Undefined {
		return term.True
	}
	return w.Binary(term.Equal, e, w.Binary(term.Item, e, subject, term.Of(0)), term.Of(int64(constructor.Ordinal)))
}
