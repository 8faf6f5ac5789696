package resolve

import (
	"slices"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

var operators = map[string]term.Op{
	"and": term.And, "or": term.Or, "xor": term.Xor, "implies": term.Implies, "->": term.Implies, "iff": term.Iff,
	"=": term.Equal, "<>": term.Unequal, "!=": term.Unequal,
	"<": term.Less, "<=": term.AtMost, ">": term.Greater, ">=": term.AtLeast,
	"+": term.Add, "-": term.Subtract, "*": term.Multiply, "/": term.Divide,
	"div": term.Div, "mod": term.Mod, "rem": term.Rem, "**": term.Power,
}

func (r *resolver) number(x *syntax.Number, c context) *term.Term {
	v, typ := value.Rational(x.Value), term.Number
	if x.Integer {
		typ = term.Integer
	} else if x.Imaginary != nil {
		v, typ = value.Pair(x.Value, x.Imaginary), term.Complex
	}
	if v.Absent() {
		r.fail(c, x.Pos, "%v", v.Err())
	}
	return term.Fixed(v, typ)
}

func (r *resolver) unary(x *syntax.Unary, c context) *term.Term {
	switch x.Op {
	case "not":
		return term.New(term.Not, term.Boolean, r.predicate(x.X, c))
	case "-":
		t := r.typed(x.X, c, term.Complex)
		return term.New(term.Negate, t.Type, t)
	case "abs":
		t := r.typed(x.X, c, term.Number)
		return term.New(term.Abs, t.Type, t)
	case "always", "never":
		return r.throughout(x, c)
	}
	r.fail(c, x.Pos, "the temporal operator %s cannot stand inside a predicate", x.Op)
	return nil
}

func (r *resolver) chain(x *syntax.Chain, c context) *term.Term {
	switch op := operators[x.Op]; {
	case x.Op == "U":
		r.fail(c, x.Pos, "the temporal operator U cannot stand inside a predicate")
		return nil
	case x.Op == "+=":
		return r.addition([]*syntax.Chain{x}, c)
	case op == term.Equal || op == term.Unequal:
		return r.equality(op, x, c)
	case op.IsRelation():
		return term.New(op, term.Boolean, r.typed(x.Xs[0], c, term.Number), r.typed(x.Xs[1], c, term.Number))
	case op <= term.Iff:
		return r.connective(op, x, c)
	case op == term.Subtract && isEvent(x.Xs[0]):
		return term.New(term.And, term.Boolean, r.predicate(x.Xs[0], c), term.New(term.Not, term.Boolean, r.predicate(x.Xs[1], c)))
	default:
		return r.arithmetic(op, x, c)
	}
}

func isEvent(x syntax.Expr) bool {
	_, ok := syntax.Unbracketed(x).(*syntax.Event)
	return ok
}

// connective takes the += to one name in a conjunction for concurrent ones.
func (r *resolver) connective(op term.Op, x *syntax.Chain, c context) *term.Term {
	additions := map[string][]*syntax.Chain{}
	for _, operand := range x.Xs {
		if a := asAddition(operand); a != nil && op == term.And {
			additions[a.Xs[0].Where().String()] = append(additions[a.Xs[0].Where().String()], a)
		}
	}
	var args []*term.Term
	for _, operand := range x.Xs {
		a := asAddition(operand)
		if a == nil || op != term.And {
			args = append(args, r.predicate(operand, c))
		} else if together := additions[a.Xs[0].Where().String()]; together[0] == a {
			args = append(args, r.addition(together, c).Spelt(a.Span))
		}
	}
	return joined(op, term.Boolean, args)
}

// joined folds op over any number of terms.
func joined(op term.Op, typ *sim.Type, args []*term.Term) *term.Term {
	switch len(args) {
	case 0:
		return term.Fixed(op.Identity(), typ)
	case 1:
		return term.New(term.Same, typ, args[0])
	default:
		return term.New(op, typ, args...)
	}
}

func (r *resolver) arithmetic(op term.Op, x *syntax.Chain, c context) *term.Term {
	allowed := term.Complex
	if op == term.Div || op == term.Mod || op == term.Rem {
		allowed = term.Number
	}
	typ := term.Integer
	var args []*term.Term
	for _, operand := range x.Xs {
		t := r.typed(operand, c, allowed)
		args, typ = append(args, t), wider(typ, t.Type)
	}
	switch {
	case op == term.Div:
		typ = term.Integer
	case op == term.Divide && c.whole && typ == term.Integer:
		op = term.Quotient
	case op == term.Divide:
		typ = wider(typ, term.Number)
	case op == term.Power && args[1].Fixed && !args[1].Value.IsInteger():
		r.fail(c, x.Xs[1].Where().Pos, "the exponent %s is not an integer, so the power has no exact value", args[1].Value)
	}
	return term.New(op, typ, args...)
}

// pair resolves two values that are compared. Either may be a literal that
// only the type of the other explains.
func (r *resolver) pair(x, y syntax.Expr, c context) (left, right *term.Term) {
	if !needsType(x) {
		left = r.expression(x, c.wanting(nil))
		return left, r.expression(y, c.wanting(comparedAs(left)))
	}
	err := attempt(func() { left = r.expression(x, c.wanting(nil)) })
	if err == nil && left.Type != term.Symbol && left.Op != term.Watch {
		return left, r.expression(y, c.wanting(comparedAs(left)))
	}
	if attempt(func() { right = r.expression(y, c.wanting(nil)) }) != nil && err != nil {
		panic(*err)
	} else if right == nil {
		right = r.expression(y, c.wanting(nil))
	}
	return r.expression(x, c.wanting(comparedAs(right))), right
}

// comparedAs keeps a port that is compared with true from being taken for an event.
func comparedAs(t *term.Term) *sim.Type {
	if kindOf(t.Type) == sim.KindBool {
		return nil
	}
	return t.Type
}

func needsType(x syntax.Expr) bool {
	switch x := syntax.Unbracketed(x).(type) {
	case *syntax.Name, *syntax.Literal, *syntax.Property:
		return true
	case *syntax.Call:
		return len(x.Actuals) == 0
	default:
		return false
	}
}

func (r *resolver) equality(op term.Op, x *syntax.Chain, c context) *term.Term {
	left, right := r.pair(x.Xs[0], x.Xs[1], c)
	if !canEqual(left.Type, right.Type) {
		r.fail(c, x.Pos, "%.80s is %s and %.80s is %s, so they can never be equal",
			x.Xs[0].Where(), describe(left.Type), x.Xs[1].Where(), describe(right.Type))
	}
	r.checkLiteral(left, right)
	r.checkLiteral(right, left)
	return term.New(op, term.Boolean, left, right)
}

// checkLiteral warns of a literal of the right type that a variable still never
// has, such as a state with states inside it.
func (r *resolver) checkLiteral(literal, variable *term.Term) {
	if literal.Op != term.Read || !literal.Fixed || variable.Fixed || literal.Value.Kind() != value.Symbol {
		return
	}
	name := literal.Value.String()
	if kindOf(variable.Type) == sim.KindSymbol && len(variable.Type.Members) > 0 &&
		!slices.ContainsFunc(variable.Type.Members, sim.Symbol(name).Equal) {
		r.warnOnce("literal "+name, literal.Span.Pos, "%.80s can never be %s", variable.Span, name)
	}
}

func (r *resolver) membership(x *syntax.In, c context) *term.Term {
	t := r.typed(x.X, c, term.Number)
	above, below := term.AtMost, term.AtMost
	if x.OpenLow {
		above = term.Less
	}
	if x.OpenHigh {
		below = term.Less
	}
	return term.New(term.And, term.Boolean,
		term.New(above, term.Boolean, r.typed(x.Low, c, term.Number), t),
		term.New(below, term.Boolean, t, r.typed(x.High, c, term.Number)))
}

func (r *resolver) conditional(x *syntax.Conditional, c context) *term.Term {
	var args []*term.Term
	var typ *sim.Type
	add := func(branch syntax.Expr) {
		t := r.expression(branch, c)
		if len(args) == 1 {
			typ = t.Type
		}
		if !canEqual(typ, t.Type) {
			r.fail(c, branch.Where().Pos, "%.80s is %s, but an earlier choice is %s", branch.Where(), describe(t.Type), describe(typ))
		}
		if args, typ = append(args, t), wider(typ, t.Type); c.wanted == nil {
			c.wanted = typ
		}
	}
	for _, choice := range x.Cases {
		args = append(args, r.predicate(choice.When, c))
		add(choice.Then)
	}
	if x.Else == nil {
		return term.New(term.Cases, typ, args...)
	}
	add(x.Else)
	return term.New(term.If, typ, args...)
}

func (r *resolver) record(x *syntax.Record, c context) *term.Term {
	t := term.Term{Op: term.Compose, Type: &sim.Type{Name: "record", Kind: sim.KindRecord}}
	var declared []sim.Field
	if kindOf(c.wanted) == sim.KindRecord {
		declared = c.wanted.Fields
	}
	given := map[string]bool{}
	for _, field := range x.Fields {
		name := field.Name.Text
		var wanted *sim.Type
		if i := slices.IndexFunc(declared, func(f sim.Field) bool { return f.Name == name }); i >= 0 {
			wanted = declared[i].Type
		} else if declared != nil {
			r.fail(c, field.Name.Pos, "%s has no field %s", c.wanted.Name, name)
		}
		if given[name] {
			r.fail(c, field.Name.Pos, "the field %s is given twice", name)
		}
		arg := r.expression(field.X, c.wanting(wanted))
		given[name], t.Fields, t.Args = true, append(t.Fields, name), append(t.Args, arg)
		t.Type.Fields = append(t.Type.Fields, sim.Field{Name: name, Type: arg.Type})
	}
	for _, f := range declared {
		if !given[f.Name] {
			r.fail(c, x.Pos, "this record lacks the field %s of %s", f.Name, c.wanted.Name)
		}
	}
	return t.Finished()
}

func (r *resolver) list(x *syntax.List, c context) *term.Term {
	typ := &sim.Type{Name: "list", Kind: sim.KindList}
	if len(x.Items) == 0 {
		return term.Fixed(value.Composed(value.Parts{}), typ)
	}
	var items []*term.Term
	for i, item := range x.Items {
		if items = append(items, r.expression(item, c.wanting(nil))); i == 0 {
			typ.Item = items[0].Type
		}
		typ.Item = wider(typ.Item, items[i].Type)
	}
	return term.New(term.Compose, typ, items...)
}
