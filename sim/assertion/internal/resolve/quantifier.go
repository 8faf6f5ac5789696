package resolve

import (
	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

var folds = map[string]term.Op{"all": term.And, "exists": term.Or, "sum": term.Add, "numberof": term.Add, "product": term.Multiply}

// A quantification is a quantifier whose variables are being bound one by one.
type quantification struct {
	*syntax.Quantifier
	fold       term.Op
	collection *term.Term  // the domain, if it is a list or a set
	filter     syntax.Expr // the domain, if it is a predicate
	outer      place       // where the bounds of the range stand
}

func (r *resolver) quantifier(x *syntax.Quantifier, c context) *term.Term {
	q := &quantification{Quantifier: x, fold: folds[x.Op], filter: x.Domain, outer: c.place}
	if x.Domain != nil && x.Range == nil && isCollectionName(x) {
		t := r.expression(x.Domain, c.wanting(nil))
		if kind := kindOf(t.Type); kind == sim.KindList || kind == sim.KindSet {
			q.collection, q.filter = t, nil
		}
	}
	t, _ := r.bind(q, x.Variables, c)
	return t
}

// isCollectionName tells whether the domain is a name that uses none of the variables.
func isCollectionName(x *syntax.Quantifier) bool {
	switch syntax.Unbracketed(x.Domain).(type) {
	case *syntax.Name, *syntax.Select, *syntax.Index, *syntax.Slice, *syntax.Property:
	default:
		return false
	}
	closed := true
	syntax.Walk(x.Domain, func(inner syntax.Expr) {
		for _, v := range x.Variables {
			if name, ok := inner.(*syntax.Name); ok && name.Name == v.Name.Text {
				closed = false
			}
		}
	})
	return closed
}

// bind returns the quantifier over the given variables, and the conditions of
// its domain, from which outer variables take their bounds.
func (r *resolver) bind(q *quantification, variables []syntax.Variable, c context) (*term.Term, *domain) {
	if len(variables) == 0 {
		return r.body(q, c)
	}
	v, rest := variables[0], variables[1:]
	typ := r.namedType(v.Type.Text)
	switch {
	case q.collection != nil:
		variable := r.variable(v.Name.Text, q.collection.Type.Item, v.Name.Pos, &c)
		body, d := r.bind(q, rest, c.with(v.Name.Text, variable))
		return each(q.fold, variable, body, q.collection), d
	case typ == term.Boolean:
		return r.instances(q, v, &sim.Type{Name: "boolean", Kind: sim.KindBool, Members: []sim.Value{sim.Bool(false), sim.Bool(true)}}, rest, c), nil
	case typ != nil && typ.Members != nil && q.Range == nil:
		return r.instances(q, v, typ, rest, c), nil
	case kindOf(typ) == sim.KindInt || v.Type.Text == "" && (q.Range != nil || q.filter != nil):
		return r.overIntegers(q, v, rest, c)
	case v.Type.Text == "":
		r.fail(c, v.Name.Pos, "%s needs a type or a range, as in %[1]s:integer in 1..3", v.Name.Text)
	case typ == nil:
		r.fail(c, v.Type.Pos, "the model has no enumeration or class %s%s", v.Type.Text, r.typeHint(v.Type.Text))
	case typ.Members != nil:
		r.fail(c, q.Range.Low.Where().Pos, "the values of %s have no order, so they have no ranges", v.Type.Text)
	default:
		r.fail(c, v.Type.Pos, "a quantifier over %s cannot be evaluated: its domain must be discrete and finite", v.Type.Text)
	}
	return nil, nil
}

// variable takes the next slot of c.
func (r *resolver) variable(name string, typ *sim.Type, pos sim.Pos, c *context) *term.Term {
	if c.slots == term.MaxVariables {
		r.fail(*c, pos, "more logic variables are nested than the limit of %d", term.MaxVariables)
	}
	c.slots++
	return term.Term{Op: term.Variable, Type: typ, Name: name, Slot: c.slots - 1}.Finished()
}

func each(fold term.Op, variable, body, collection *term.Term) *term.Term {
	return term.Term{Op: term.Each, Fold: fold, Type: body.Type, Name: variable.Name, Slot: variable.Slot, Args: []*term.Term{body, collection}}.Finished()
}

// body returns the body, under the conditions of the domain.
func (r *resolver) body(q *quantification, c context) (*term.Term, *domain) {
	d := &domain{}
	if q.filter != nil {
		d.add(r.predicate(q.filter, c))
	}
	switch q.Op {
	case "sum", "product":
		d.body = r.typed(q.Body, c, term.Complex)
	case "numberof":
		d.body = term.New(term.Count, term.Integer, r.predicate(q.Body, c))
	default:
		d.body = r.predicate(q.Body, c)
	}
	return d.guarded(q.fold), d
}

func (r *resolver) instances(q *quantification, v syntax.Variable, typ *sim.Type, rest []syntax.Variable, c context) *term.Term {
	result := term.Integer
	if q.fold == term.And || q.fold == term.Or {
		result = term.Boolean
	}
	var args []*term.Term
	for _, m := range typ.Members {
		r.spend(c, v.Name.Pos, 1)
		variable := term.Fixed(value.Of(m), r.typeOfMember(m, typ))
		variable.Name = v.Name.Text
		body, _ := r.bind(q, rest, c.with(v.Name.Text, variable))
		args, result = append(args, instance(v.Name.Text+" = "+m.String(), body)), wider(result, body.Type)
	}
	return joined(q.fold, result, args)
}

// typeOfMember gives a component the type of all components, not of its class,
// so that it can be compared with those of other classes.
func (r *resolver) typeOfMember(m sim.Value, domain *sim.Type) *sim.Type {
	if ref, ok := r.Model.Lookup(m.String()); ok && ref.Constant && kindOf(ref.Type) == domain.Kind && len(ref.Type.Members) > len(domain.Members) {
		return ref.Type
	}
	return domain
}

func instance(name string, body *term.Term) *term.Term {
	return term.Term{Op: term.Instance, Type: body.Type, Name: name, Args: []*term.Term{body}}.Finished()
}

func (r *resolver) overIntegers(q *quantification, v syntax.Variable, rest []syntax.Variable, c context) (*term.Term, *domain) {
	natural, time := neverNegative(v.Type.Text)
	var low, high *term.Term
	if q.Range != nil {
		low = lowest(r.typed(q.Range.Low, c.at(q.outer), term.Number), q.Range.OpenLow)
		high = highest(r.typed(q.Range.High, c.at(q.outer), term.Number), q.Range.OpenHigh)
	}
	variable := r.variable(v.Name.Text, term.Integer, v.Name.Pos, &c)
	body, d := r.bind(q, rest, c.with(v.Name.Text, variable))
	if q.Range == nil && d != nil {
		if low, high = d.bounds(variable, len(rest) == 0); len(rest) == 0 {
			body = d.guarded(q.fold)
		}
	}
	switch {
	case low == nil && (natural || time):
		low = term.Int(0)
	case natural:
		low = term.New(term.If, term.Integer, term.New(term.Less, term.Boolean, low, term.Int(0)), term.Int(0), low)
	}
	if low == nil || high == nil {
		side := map[bool]string{true: "lower", false: "upper"}[low == nil]
		r.fail(c, v.Name.Pos, "this quantifier cannot be evaluated: %s has no %s bound, so its range is not finite", v.Name.Text, side)
	}
	if low.Fixed && high.Fixed && value.AtLeast(value.Subtract(high.Value, low.Value), value.Int(term.MaxWork)).IsTrue() {
		r.fail(c, v.Name.Pos, "this quantifier cannot be evaluated: %s has more values than the limit of %d", v.Name.Text, term.MaxWork)
	}
	return ranged(q.fold, variable, body, low, high, c), d
}
