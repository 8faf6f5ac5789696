package spec

import (
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/internal/wording"
	"laris/sim/rsl/internal/syntax"
)

func (c *checker) invalid(pos sim.Pos, format string, args ...any) *Expr {
	c.findings.Errorf(pos, format, args...)
	return &Expr{Form: Literal, Pos: pos, Type: invalidType}
}

// want checks an expression that has no temporal operator against a type.
func (c *checker) want(e *syntax.Expr, t *Type, what string) *Expr {
	return c.require(c.expr(e), t, what)
}

func (c *checker) require(e *Expr, t *Type, what string) *Expr {
	if !fits(e.Type, t) {
		c.findings.Errorf(e.Pos, "%s must be of type %s, not %s", what, t, e.Type)
	}
	return e
}

func (c *checker) expr(e *syntax.Expr) *Expr { return c.formula(e, false) }

// formula checks an expression. Temporal operators are allowed only in an
// assertion, and there only among the connectives.
func (c *checker) formula(e *syntax.Expr, temporal bool) *Expr {
	switch e.Form {
	case syntax.Ident:
		return c.name(e, nil)
	case syntax.Number:
		return &Expr{Form: Literal, Pos: e.Pos, Type: IntType, Number: e.Number}
	case syntax.Truth:
		return &Expr{Form: Literal, Pos: e.Pos, Type: BoolType, Number: e.Number}
	case syntax.Text:
		return &Expr{Form: Literal, Pos: e.Pos, Type: textType, Text: e.Text}
	case syntax.Operation:
		return c.operation(e.Op, e.Pos, e.Args, temporal)
	case syntax.Apply:
		return c.application(e, temporal)
	case syntax.Index, syntax.Member:
		return c.indexed(e)
	case syntax.Quantified:
		return c.quantified(e, temporal)
	case syntax.If:
		checked := &Expr{Form: If, Pos: e.Pos, Args: []*Expr{
			c.want(e.Args[0], BoolType, "a condition"), c.formula(e.Args[1], temporal), c.formula(e.Args[2], temporal),
		}}
		checked.Type = c.common(checked.Args[1:], "the branches of an if")
		return checked
	case syntax.Let, syntax.Case:
		return c.matching(e, temporal)
	case syntax.Typed:
		t := c.typeExpr(e.Type)
		return &Expr{Form: Typed, Pos: e.Pos, Type: t, Args: []*Expr{c.require(c.formula(e.Args[0], temporal), t, "this expression")}}
	case syntax.Anything:
		return c.invalid(e.Pos, "_ can only be a pattern")
	default:
		return c.collection(e)
	}
}

// common returns the one type of several expressions.
func (c *checker) common(list []*Expr, what string) *Type {
	t := unknownType
	for _, e := range list {
		if !fits(t, e.Type) {
			return c.invalid(e.Pos, "%s must be of one type, not %s and %s", what, t, e.Type).Type
		}
		t = merged(t, e.Type)
	}
	return t
}

func (c *checker) collection(e *syntax.Expr) *Expr {
	checked := &Expr{Pos: e.Pos}
	for _, arg := range e.Args {
		item := c.expr(arg)
		if item.Type.Kind == Func {
			item = c.invalid(item.Pos, "an array, a set or a map cannot hold functions")
		}
		checked.Args = append(checked.Args, item)
	}
	switch e.Form {
	case syntax.ArrayOf:
		checked.Form, checked.Type = ArrayOf, &Type{Kind: Array, Key: unknownType, Item: c.common(checked.Args, "the elements of an array")}
	case syntax.SetOf:
		checked.Form, checked.Type = SetOf, setOf(c.common(checked.Args, "the members of a set"))
	default:
		var sides [2][]*Expr
		for i, arg := range checked.Args {
			sides[i%2] = append(sides[i%2], arg)
		}
		checked.Form = MapOf
		checked.Type = &Type{Kind: Map, Key: c.common(sides[0], "the keys of a map"), Item: c.common(sides[1], "the values of a map")}
	}
	checked.Type = c.measured(checked.Type, e.Pos)
	return checked
}

// resolve finds what a name means: a binder, or else a declaration.
func (c *checker) resolve(name string) (binder *Binder, decl *Decl, primed bool) {
	if binders := c.scope[name]; len(binders) > 0 {
		return binders[len(binders)-1], nil, false
	}
	if c.system != nil {
		if decl = c.system.variables[name]; decl != nil {
			return nil, decl, false
		}
		if base, cut := strings.CutSuffix(name, "'"); cut && c.system.variables[base] != nil && c.spec.values[name] == nil {
			return nil, c.system.variables[base], true
		}
	}
	return nil, c.spec.values[name], false
}

func (c *checker) name(e *syntax.Expr, indices []*syntax.Expr) *Expr {
	binder, decl, primed := c.resolve(e.Text)
	switch {
	case binder != nil:
		return &Expr{Form: Bound, Pos: e.Pos, Type: binder.Type, Binder: binder}
	case decl == nil:
		return c.undeclared(e)
	case decl.Role == Variable && c.inSubtype:
		return c.invalid(e.Pos, "a subtype cannot depend on the variable %s; make this a condition of its own", decl.Name)
	case primed && !c.primes:
		return c.invalid(e.Pos, "%s is a next value, which only the left of an update or a transition_relation can have", e.Text)
	}
	checked := c.member(decl, e.Pos, indices)
	checked.Primed = primed
	return checked
}

func (c *checker) member(decl *Decl, pos sim.Pos, indices []*syntax.Expr) *Expr {
	if len(indices) != len(decl.Indices) {
		return c.invalid(pos, "%s is generic and takes %s, not %d", decl.Name, wording.Count(len(decl.Indices), "index"), len(indices))
	}
	checked := &Expr{Form: Named, Pos: pos, Type: decl.Type, Decl: decl}
	for i, index := range indices {
		checked.Args = append(checked.Args, c.want(index, decl.Indices[i].Type, "an index of "+decl.Name))
	}
	return checked
}

func (c *checker) undeclared(e *syntax.Expr) *Expr {
	base, primed := strings.CutSuffix(e.Text, "'")
	if binder, decl, _ := c.resolve(base); primed && (binder != nil || decl != nil) {
		return c.invalid(e.Pos, "%s is not a variable here, so it has no next value %s", base, e.Text)
	}
	near := ""
	if c.system != nil {
		near = hint(c, base, c.system.variables)
	}
	if near == "" {
		near = hint(c, base, c.spec.values)
	}
	return c.invalid(e.Pos, "%s is not declared%s", base, near)
}

// indexed checks x[i], which the declaration of x makes a member or an element.
func (c *checker) indexed(e *syntax.Expr) *Expr {
	base, indices := e.Args[0], e.Args[1:]
	if base.Form == syntax.Ident {
		if _, decl, _ := c.resolve(base.Text); decl != nil && decl.Indices != nil {
			return c.name(base, indices)
		}
	}
	return c.element(e, c.expr(base))
}

func (c *checker) element(e *syntax.Expr, array *Expr) *Expr {
	switch {
	case array.Type.Kind == Invalid:
		return array
	case e.Form == syntax.Member:
		return c.invalid(e.Pos, "only a generic constant or variable has members [. .]")
	case array.Type.Kind == Unknown:
		array.Type = &Type{Kind: Array, Key: unknownType, Item: unknownType}
	case array.Type.Kind != Array:
		return c.invalid(e.Pos, "a value of type %s cannot be indexed: it is no array and not generic", array.Type)
	}
	if len(e.Args) != 2 {
		return c.invalid(e.Pos, "an array takes one index, not %d", len(e.Args)-1)
	}
	key := array.Type.Key
	if key.Kind == Unknown {
		key = IntType
	}
	return &Expr{Form: Element, Pos: e.Pos, Type: array.Type.Item, Args: []*Expr{array, c.want(e.Args[1], key, "the index")}}
}

func (c *checker) application(e *syntax.Expr, temporal bool) *Expr {
	if callee := e.Args[0]; callee.Form == syntax.Ident {
		binder, decl, _ := c.resolve(callee.Text)
		if binder != nil {
			decl = &Decl{Type: binder.Type}
		}
		if decl == nil || decl.Type.Kind != Func && decl.Type.Kind != Map {
			// What cannot be applied hides no function, and no temporal operator.
			if hidden := c.spec.values[callee.Text]; hidden != nil && hidden.Type.Kind == Func && hidden.Indices == nil {
				return c.applied(e, &Expr{Form: Named, Pos: e.Pos, Type: hidden.Type, Decl: hidden})
			}
			if op, is := syntax.TemporalNamed(callee.Text); is {
				return c.operation(op, e.Pos, e.Args[1:], temporal)
			}
		}
	}
	return c.applied(e, c.expr(e.Args[0]))
}

func (c *checker) applied(e *syntax.Expr, callee *Expr) *Expr {
	checked := &Expr{Form: Call, Pos: e.Pos, Type: callee.Type.Item, Args: []*Expr{callee}}
	params, what := callee.Type.Params, "this function"
	switch callee.Type.Kind {
	case Invalid:
		return callee
	case Map:
		checked.Form, params, what = Lookup, []*Type{callee.Type.Key}, "this map"
	case Func:
	default:
		return c.invalid(e.Pos, "a value of type %s cannot be applied: it is no function and no map", callee.Type)
	}
	if callee.Form == Named {
		what = callee.Decl.Name
	}
	if len(e.Args)-1 != len(params) {
		return c.invalid(e.Pos, "%s takes %s, not %d", what, wording.Count(len(params), "argument"), len(e.Args)-1)
	}
	for i, arg := range e.Args[1:] {
		checked.Args = append(checked.Args, c.want(arg, params[i], "argument "+strconv.Itoa(i+1)+" of "+what))
	}
	return checked
}

func (c *checker) quantified(e *syntax.Expr, temporal bool) *Expr {
	checked := &Expr{Form: Quantified, Op: e.Op, Pos: e.Pos, Type: BoolType, Binders: c.bind(e.Typings)}
	body := c.formula(e.Args[0], temporal && (e.Op == syntax.All || e.Op == syntax.Exists))
	c.unbind(checked.Binders)
	checked.Args = []*Expr{body}
	if e.Op != syntax.Lambda {
		c.require(body, BoolType, "the body of a quantifier")
		return checked
	}
	checked.Type = &Type{Kind: Func, Item: body.Type}
	for _, b := range checked.Binders {
		checked.Type.Params = append(checked.Type.Params, b.Type)
	}
	return checked
}
