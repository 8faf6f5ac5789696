package export

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// maxCases bounds the rules that one instance is split into.
const maxCases = 1 << 16

// An update has a value for each of its own binders.
type update struct {
	*spec.Update
	env *ground.Env
}

// member returns the variable, with its indices, of which a part may be updated.
func (u update) member() *spec.Expr {
	e := u.Target
	for e.Form != spec.Named {
		e = e.Args[0]
	}
	return e
}

// updatesOf appends the updates of a command, with quantified ones written out.
func updatesOf(dst []update, w *ground.World, command *spec.Rule, env *ground.Env) []update {
	for _, u := range command.Updates {
		if u.Binders == nil {
			dst = append(dst, update{u, env})
			continue
		}
		for inner := range w.Bindings(u.Binders, env) {
			dst = append(dst, update{u, env.WithValues(u.Binders, inner.Values(u.Binders))})
		}
	}
	return dst
}

// An instance is a rule to write. Each member gets a name of its own, so where
// the state decides which one is updated, there is an instance for each case.
type instance struct {
	command *spec.Rule
	env     *ground.Env
	updates []update
	cases   []indexCase
}

// An indexCase is a condition on an index, which is added to the guard.
type indexCase struct {
	index     string // as it is written
	value     *spec.Expr
	condition *spec.Expr
	env       *ground.Env
}

func (in instance) isDead(s *ground.System) bool {
	guard := s.Guard(in.command, in.env)
	for _, c := range in.cases {
		guard = term.Join(term.And, guard, s.Reduce(c.condition, c.env))
	}
	return s.IsDead(guard)
}

// An openIndex is an index that depends on the state.
type openIndex struct {
	update int
	before []int64 // the indices to its left
}

func (in instance) firstOpenIndex(w *ground.World) (openIndex, bool) {
	for i, u := range in.updates {
		var room [4]int64
		before := room[:0]
		for _, index := range u.member().Args {
			switch t := w.Reduce(index, u.env); t.Op() {
			case term.Const:
				before = append(before, t.Value)
			case term.Undefined:
				return openIndex{}, false // writing it says why
			default:
				return openIndex{i, slices.Clone(before)}, true
			}
		}
	}
	return openIndex{}, false
}

// split writes an instance once for each value of an open index.
func (r *ruleUnfolder) split(in instance, open openIndex) {
	u, level := in.updates[open.update], len(open.before)
	member := u.member()
	index, keys := member.Args[level], r.World.KeysAfter(member.Decl, open.before)
	switch {
	case in.command.Guard == nil:
		ground.Fail(index.Pos, "to be unfolded, the index of a member that else updates must not depend on the state")
	case !index.Type.IsScalar():
		ground.Fail(index.Pos, "to be unfolded, an index of type %s must be computable from constants alone", index.Type)
	case keys == nil || keys.Len == 0:
		r.write(in) // which finds the member missing
		return
	}
	text := r.textOf(index, u.env)
	if i := slices.IndexFunc(in.cases, func(c indexCase) bool { return c.index == text && c.value != nil }); i >= 0 {
		r.instance(in.withIndex(open, in.cases[i].value))
		return
	}
	outside := &spec.Expr{Form: spec.Operation, Op: syntax.And, Pos: index.Pos, Type: spec.BoolType}
	for i := range keys.Len {
		if r.cases++; r.cases > maxCases {
			panic(sim.Limitf(index.Pos, "the state decides which members this rule updates, in more ways than the limit of %d", maxCases))
		}
		value := &spec.Expr{Form: spec.Literal, Pos: index.Pos, Type: index.Type, Number: keys.At(i)}
		inside := in.withIndex(open, value)
		inside.cases = append(slices.Clip(in.cases), indexCase{text, value, comparison(syntax.Equal, index, value), u.env})
		r.instance(inside)
		outside.Args = append(outside.Args, comparison(syntax.NotEqual, index, value))
	}
	if len(outside.Args) == 1 {
		outside = outside.Args[0]
	}
	if !r.alwaysAmong(index, keys) {
		r.instance(in.withoutMember(r.World, open, indexCase{condition: outside, env: u.env}))
	}
}

// textOf unfolds an expression. Unlike the source, that text has one meaning
// throughout a rule.
func (r *ruleUnfolder) textOf(e *spec.Expr, env *ground.Env) string {
	p := r.Printer
	p.Text = nil
	p.Expr(e, env, syntax.LevelBinder)
	return string(p.Text)
}

func comparison(op syntax.Token, left, right *spec.Expr) *spec.Expr {
	return &spec.Expr{Form: spec.Operation, Op: op, Pos: left.Pos, Type: spec.BoolType, Args: []*spec.Expr{left, right}}
}

// alwaysAmong tells whether the type of an index leaves it no other values.
func (r *ruleUnfolder) alwaysAmong(index *spec.Expr, keys *term.Values) bool {
	t := index.Type
	if index.Form != spec.Named {
		// Nothing holds other expressions to their subtypes.
		return t.Kind == spec.Bool && keys.Len == 2 || t.IsEnumeration() && keys.Len == len(t.Choices.Constructors)
	}
	values := r.World.FiniteValues(t)
	for i := 0; values != nil && i < values.Len; i++ {
		if _, among := keys.Position(values.At(i)); !among {
			return false
		}
	}
	return values != nil
}

// withIndex returns the instance with a value in the place of an open index.
func (in instance) withIndex(open openIndex, value *spec.Expr) instance {
	var replaced func(target *spec.Expr) *spec.Expr
	replaced = func(target *spec.Expr) *spec.Expr {
		e := *target
		if e.Args = slices.Clone(e.Args); e.Form == spec.Named {
			e.Args[len(open.before)] = value
		} else {
			e.Args[0] = replaced(e.Args[0])
		}
		return &e
	}
	in.updates = slices.Clone(in.updates)
	u := &in.updates[open.update]
	u.Update = &spec.Update{Target: replaced(u.Target), Value: u.Value}
	return in
}

// withoutMember returns the case in which an open index names no member. That
// fault stays one: the only update reads the member that is not there.
func (in instance) withoutMember(w *ground.World, open openIndex, outside indexCase) instance {
	u := in.updates[open.update]
	read, target := *u.member(), *u.member()
	read.Primed, target.Args = false, nil
	for level, index := range w.MembersOf(read.Decl)[0].Indices {
		target.Args = append(target.Args, &spec.Expr{Form: spec.Literal, Pos: read.Pos, Type: read.Args[level].Type, Number: index})
	}
	in.updates = []update{{&spec.Update{Target: &target, Value: &read}, u.env}}
	in.cases = append(slices.Clip(in.cases), outside)
	return in
}
