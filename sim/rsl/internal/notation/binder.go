package notation

import (
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
)

// BinderName returns the name under which a binder that stays is written.
func (p *Printer) BinderName(b *spec.Binder) string {
	if p.Names == nil {
		return b.Name
	}
	return p.Names.bound(b.Name)
}

func (p *Printer) quantified(e *spec.Expr, env *ground.Env, least syntax.Level) {
	if p.Names != nil && e.Op != syntax.Lambda {
		p.expand(e, env, least)
		return
	}
	p.Write("(", e.Op.String(), " ")
	for i, b := range e.Binders {
		if i+1 < len(e.Binders) && len(b.Unlike) == 0 && len(e.Binders[i+1].Unlike) > 0 {
			p.Write("distinct ")
		}
		p.Write(p.BinderName(b))
		if i+1 == len(e.Binders) || len(e.Binders[i+1].Unlike) == 0 {
			p.Write(" : ")
			p.Type(b.Type, env)
		}
		if env = env.WithHoles(b); i+1 < len(e.Binders) {
			p.Write(", ")
		}
	}
	p.list(" :- ", e.Args, env, ")")
}

// expand writes a quantifier as a conjunction, a disjunction or a count.
func (p *Printer) expand(e *spec.Expr, env *ground.Env, least syntax.Level) {
	level, joint, empty := syntax.LevelAnd, ` /\ `, "true"
	switch e.Op {
	case syntax.Exists:
		level, joint, empty = syntax.LevelOr, ` \/ `, "false"
	case syntax.ExistsOne:
		level, joint, empty = syntax.LevelCompare, " + ", "0"
	}
	p.bracketIf(level < least, '(')
	first := true
	for inner := range p.World.Bindings(e.Binders, env) {
		if !first {
			p.Write(joint)
		}
		if first = false; e.Op == syntax.ExistsOne {
			p.list("if ", e.Args, inner, " then 1 else 0 end")
		} else {
			p.Expr(e.Args[0], inner, operandLevel(level, 0))
		}
	}
	if first {
		p.Write(empty)
	}
	if e.Op == syntax.ExistsOne {
		p.Write(" = 1")
	}
	p.bracketIf(level < least, ')')
}

func (p *Printer) matching(e *spec.Expr, env *ground.Env) {
	if e.Form == spec.Let {
		p.Write("let ")
		inner := p.pattern(e.Patterns[0], env)
		p.list(" = ", e.Args[:1], env, " in ")
		// A name that stands for a constant may be the index of a member.
		if b := e.Patterns[0].Binder; p.Names != nil && b != nil && b.Type.IsScalar() {
			if value := p.World.Reduce(e.Args[0], env); value.IsConst() {
				inner = env.With(b, value)
			}
		}
		p.list("", e.Args[1:], inner, " end")
		return
	}
	p.list("case ", e.Args[:1], env, " of ")
	for i, pattern := range e.Patterns {
		if i > 0 {
			p.Write(", ")
		}
		p.list(" -> ", e.Args[i+1:i+2], p.pattern(pattern, env), "")
	}
	p.Write(" end")
}

// pattern writes a pattern, and returns env with the names that it binds.
func (p *Printer) pattern(pattern *spec.Pattern, env *ground.Env) *ground.Env {
	switch {
	case pattern.Binder != nil:
		p.Write(p.BinderName(pattern.Binder))
		return env.WithHoles(pattern.Binder)
	case pattern.Value != nil:
		p.Expr(pattern.Value, env, syntax.LevelBinder)
	case pattern.Constructor != nil:
		separator := "("
		p.Write(pattern.Constructor.Name)
		for _, field := range pattern.Fields {
			p.Write(separator)
			env, separator = p.pattern(field, env), ", "
		}
		p.Write(")")
	default:
		p.Write("_")
	}
	return env
}

// Type appends a type expression.
func (p *Printer) Type(t *spec.Type, env *ground.Env) {
	switch r := t.Restriction; {
	case t.Name != "":
		p.Write(t.Name)
	case r != nil:
		p.Write("{| ", p.BinderName(r.Binder), " : ")
		p.Type(r.Binder.Type, env)
		defer func(outer bool) { p.inSubtype = outer }(p.inSubtype)
		p.inSubtype = true
		p.list(" :- ", []*spec.Expr{r.Predicate}, env.WithHoles(r.Binder), " |}")
	case t.Kind == spec.Array:
		p.Write("array ")
		p.part(t.Key, env)
		p.Write(" of ")
		p.Type(t.Item, env)
	case t.Kind == spec.Set:
		p.part(t.Item, env)
		p.Write("-set")
	case t.Kind == spec.Map:
		p.part(t.Key, env)
		p.Write(" -m-> ")
		p.part(t.Item, env)
	default:
		for i, param := range t.Params {
			if i > 0 {
				p.Write(" >< ")
			}
			p.part(param, env)
		}
		p.Write(" -> ")
		p.part(t.Item, env)
	}
}

func (p *Printer) part(t *spec.Type, env *ground.Env) {
	bracket := t.Name == "" && t.Restriction == nil && t.Kind != spec.Set
	p.bracketIf(bracket, '(')
	p.Type(t, env)
	p.bracketIf(bracket, ')')
}
