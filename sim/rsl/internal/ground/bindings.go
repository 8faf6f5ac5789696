package ground

import (
	"iter"
	"slices"

	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// Bindings yields env with each combination of values for the binders, the
// first changing slowest. An Env is valid only until the next is yielded.
func (w *World) Bindings(binders []*spec.Binder, env *Env) iter.Seq[*Env] {
	return func(yield func(*Env) bool) {
		e := enumeration{World: w, yield: yield}
		e.from(binders, env)
	}
}

// RuleBindings is Bindings for a quantified rule. Unless the dead are wanted, it
// does not try the combinations that evidently make every guard false: it solves
// the guards for each name in turn, so "s2 = s1 + 1" leaves one value for s2.
func (w *World) RuleBindings(rule *spec.Rule, env *Env, withDead bool) iter.Seq[*Env] {
	return func(yield func(*Env) bool) {
		e := enumeration{World: w, yield: yield}
		if !withDead {
			e.body = rule.Parts[0]
		}
		e.from(rule.Binders, env)
	}
}

type enumeration struct {
	*World
	yield func(*Env) bool
	body  *spec.Rule // nil to try every value
}

func (e *enumeration) from(binders []*spec.Binder, env *Env) bool {
	if len(binders) == 0 {
		return e.yield(env)
	}
	b := binders[0]
	values := e.ValuesOf(b.Type, env, b.Pos)
	first, end := 0, values.Len
	if e.body != nil {
		first, end = e.candidates(binders, values, env)
	}
	inner := env.With(b, term.Term{})
	repeats := func(other *spec.Binder) bool { return env.Of(other) == inner.Term }
	for i := first; i < end; i++ {
		e.spend(1)
		inner.Term = term.Of(values.At(i))
		if !slices.ContainsFunc(b.Unlike, repeats) && !e.from(binders[1:], inner) {
			return false
		}
	}
	return true
}

// candidates returns the places of the values worth trying for the first binder.
func (e *enumeration) candidates(binders []*spec.Binder, values *term.Values, env *Env) (first, end int) {
	open := env.WithHoles(binders...)
	possible := term.True
	// A guard that cannot be reduced with holes, say as a subtype depends on
	// one, is tried value by value.
	_ = e.Try(func() { possible = e.anyGuard(e.body, open) })
	b := e.boundsOf(open.Of(binders[0]), possible)
	switch {
	case b.count() == 0 || values.Len == 0:
		return 0, 0
	case b.count() == 1:
		if i, found := values.Position(b.low); found {
			return i, i + 1
		}
		return 0, 0
	case !values.IsInterval():
		return 0, values.Len
	}
	if b = b.within(bounds{low: values.At(0), high: values.At(values.Len - 1)}); b.count() == 0 {
		return 0, 0
	}
	first, _ = values.Position(b.low)
	return first, first + int(b.count())
}

// anyGuard returns the disjunction of the guards in a rule, with holes for the
// names that the rule itself binds.
func (e *enumeration) anyGuard(rule *spec.Rule, env *Env) term.Term {
	switch {
	case rule.Form == syntax.Command && rule.Guard == nil:
		return term.True
	case rule.Form == syntax.Command:
		return e.Reduce(rule.Guard, env)
	}
	env = env.WithHoles(rule.Binders...)
	j := term.Junction{Op: term.Or}
	for i := 0; i < len(rule.Parts) && j.Add(e.anyGuard(rule.Parts[i], env)); i++ {
	}
	return j.Term()
}
