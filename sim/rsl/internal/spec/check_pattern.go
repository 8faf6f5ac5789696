package spec

import (
	"laris/sim/internal/wording"
	"laris/sim/rsl/internal/syntax"
)

// matching checks a let or a case.
func (c *checker) matching(e *syntax.Expr, temporal bool) *Expr {
	subject := c.expr(e.Args[0])
	if !subject.Type.known() {
		subject = c.invalid(subject.Pos, "the type of this value is not known from an empty literal; add \": TYPE\" after it")
	}
	checked := &Expr{Form: Case, Pos: e.Pos, Args: []*Expr{subject}}
	for i, pattern := range e.Patterns {
		var binders []*Binder
		checked.Patterns = append(checked.Patterns, c.pattern(pattern, subject.Type, e.Form == syntax.Let, &binders))
		c.requireDistinct(binders)
		c.enter(binders...)
		checked.Args = append(checked.Args, c.formula(e.Args[i+1], temporal))
		c.unbind(binders)
	}
	if e.Form == syntax.Let {
		checked.Form = Let
	}
	checked.Type = c.common(checked.Args[1:], "the results of a case or let")
	return checked
}

// pattern checks a pattern for values of type t. A bare name binds inside a
// constructor and in a let; at the top of a case it is a value to match.
func (c *checker) pattern(e *syntax.Expr, t *Type, binds bool, binders *[]*Binder) *Pattern {
	switch {
	case e.Form == syntax.Anything:
		return &Pattern{}
	case e.Form == syntax.Ident && binds:
		b := &Binder{Name: e.Text, Pos: e.Pos, Type: t}
		*binders = append(*binders, b)
		return &Pattern{Binder: b}
	case e.Form == syntax.Apply:
		return c.constructorPattern(e, t, binders)
	case e.Form == syntax.Ident, e.Form == syntax.Number, e.Form == syntax.Truth, e.Form == syntax.Text,
		e.Form == syntax.Operation && e.Op == syntax.Minus && e.Args[0].Form == syntax.Number:
		value := c.want(e, t, "a pattern")
		if value.Type.Kind == Func {
			c.findings.Errorf(e.Pos, "a function is no pattern")
		}
		return &Pattern{Value: value}
	default:
		c.findings.Errorf(e.Pos, "a pattern is a literal, a name, a constructor with patterns, or _")
		return &Pattern{}
	}
}

func (c *checker) constructorPattern(e *syntax.Expr, t *Type, binders *[]*Binder) *Pattern {
	decl, fields := c.spec.values[e.Args[0].Text], e.Args[1:]
	p := &Pattern{}
	switch {
	case e.Args[0].Form != syntax.Ident || decl == nil || decl.Role != Constructor:
		c.findings.Errorf(e.Pos, "only a constructor can be applied in a pattern")
	case len(fields) != len(decl.Fields):
		c.findings.Errorf(e.Pos, "%s has %s, not %d", decl.Name, wording.Count(len(decl.Fields), "field"), len(fields))
	case !fits(decl.Type.Item, t):
		c.findings.Errorf(e.Pos, "%s makes a value of type %s, not %s", decl.Name, decl.Type.Item, t)
	default:
		p.Constructor = decl
	}
	for i, field := range fields {
		fieldType := invalidType
		if p.Constructor != nil {
			fieldType = decl.Type.Params[i]
		}
		if hidden := c.spec.values[field.Text]; field.Form == syntax.Ident && hidden != nil &&
			hidden.Role == Constructor && hidden.Type.Choices == fieldType.Choices && fieldType.Kind == Variant {
			c.findings.Warningf(field.Pos, "inside a pattern %s is a new name, which matches every value, not the alternative %[1]s", field.Text)
		}
		p.Fields = append(p.Fields, c.pattern(field, fieldType, true, binders))
	}
	return p
}
