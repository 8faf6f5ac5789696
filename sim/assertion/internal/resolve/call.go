package resolve

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/aadl"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
	"laris/sim/internal/spell"
)

func (r *resolver) call(x *syntax.Call, c context) *term.Term {
	name := x.Name.Text
	asName := &syntax.Name{Span: x.Name, Name: name}
	switch found := r.Library.Labelled(name, c.within); {
	case len(x.Actuals) == 0 && (c.local(name) != nil || r.Binds[name] != nil && !c.expanding(name)):
		return r.name(asName, c)
	case len(found) > 1:
		giveUp(c, sim.Errorf(x.Pos, "the label %s is defined twice, so it is not clear which is meant", name).
			Citing(found[0].Pos, "one definition is here").Citing(found[1].Pos, "another is here"))
	case len(found) == 1:
		return r.invoke(found[0], x, c)
	case slices.Contains(aadl.Conversions, name):
		return r.conversion(x, c)
	case name == "buffer" || name == "channel":
		return r.queueLength(x, c)
	case name == "panic":
		return r.panicked(x, c)
	case name == "sent" || name == "received":
		return r.telegram(x, c)
	case len(x.Actuals) == 0 && (r.Library.Declares(name) || r.read(name) != nil):
		return r.name(asName, c)
	}
	hint := spell.Hint(name, slices.Values(slices.Concat(slices.Collect(r.Library.Labels()), aadl.Forms, aadl.Conversions)))
	if t := r.read(name); t != nil && kindOf(t.Type) >= sim.KindList {
		hint = "; an index goes in square brackets"
	}
	r.fail(c, x.Pos, "no assertion has the label %s%s", name, hint)
	return nil
}

func (r *resolver) invoke(d *aadl.Definition, x *syntax.Call, c context) *term.Term {
	actuals, err := d.Match(x)
	if err != nil {
		giveUp(c, *err)
	}
	inside := c.at(r.entering(d.Label.Text, x.Pos, c))
	inside.within, inside.whole = d, false
	for i, actual := range actuals {
		formal := d.Formals[i]
		inside.locals = &local{outer: inside.locals, name: formal.Name.Text, actual: actual, from: c.place, typ: r.formalType(formal)}
	}
	var t *term.Term
	switch {
	case d.Form == syntax.PredicateForm:
		t = r.predicate(d.Body, inside)
	case d.Form == syntax.FunctionForm:
		t = r.expression(d.Body, inside)
	case len(actuals) == 0:
		t = r.whichLiteral(d, inside)
	default:
		t = r.meaningOfLiteral(d, actuals[0], c, inside)
	}
	return term.New(term.Same, t.Type, t)
}

// formalType is lenient with time, which is a rational in the annex.
func (r *resolver) formalType(formal syntax.Variable) *sim.Type {
	if _, time := neverNegative(formal.Type.Text); time {
		return term.Number
	}
	return r.namedType(formal.Type.Text)
}

// whichLiteral returns the literal whose predicate is true.
func (r *resolver) whichLiteral(d *aadl.Definition, c context) *term.Term {
	var args []*term.Term
	for _, pair := range d.Pairs {
		args = append(args, r.predicate(pair.X, c), r.literal(pair.Name, c))
	}
	return term.New(term.Cases, args[1].Type, args...)
}

// meaningOfLiteral returns the predicate that is paired with the value of actual.
func (r *resolver) meaningOfLiteral(d *aadl.Definition, actual syntax.Expr, c, inside context) *term.Term {
	literals := &sim.Type{Name: d.Label.Text, Kind: sim.KindSymbol}
	for _, pair := range d.Pairs {
		literals.Members = append(literals.Members, sim.Symbol(pair.Name.Text))
	}
	chosen := r.expression(actual, c.wanting(literals))
	if kind := kindOf(chosen.Type); kind != sim.KindSymbol && kind != sim.KindNone {
		r.fail(c, actual.Where().Pos, "%.80s is %s, but %s needs an enumeration literal", actual.Where(), describe(chosen.Type), d.Label.Text)
	}
	var args []*term.Term
	for _, pair := range d.Pairs {
		if chosen.Fixed && chosen.Value.String() == pair.Name.Text {
			return r.predicate(pair.X, inside)
		}
	}
	for _, pair := range d.Pairs {
		literal := r.literal(pair.Name, inside.wanting(chosen.Type))
		if !chosen.Fixed {
			args = append(args, term.New(term.Equal, term.Boolean, chosen, literal), r.predicate(pair.X, inside))
		} else if value.Same(chosen.Value, literal.Value) {
			return r.predicate(pair.X, inside)
		}
	}
	if chosen.Fixed {
		r.fail(c, actual.Where().Pos, "%s has no pair for %s", d.Label.Text, chosen.Value)
	}
	return term.New(term.Cases, term.Boolean, args...)
}

func (r *resolver) conversion(x *syntax.Call, c context) *term.Term {
	if len(x.Actuals) != 1 {
		r.fail(c, x.Pos, "the conversion %s takes one value", x.Name.Text)
	}
	c.whole = false
	t := r.typed(x.Actuals[0].X, c, term.Complex)
	switch x.Name.Text {
	case "natural":
		return term.New(term.Natural, term.Integer, t)
	case "integer", "time":
		return term.New(term.Truncate, term.Integer, t)
	case "complex":
		return term.New(term.Same, term.Complex, t)
	default:
		return term.New(term.Real, term.Number, t)
	}
}

// part resolves the name of a component, which must be the same in every state.
func (r *resolver) part(x syntax.Expr, c context) string {
	t := r.typed(x, c, term.Symbol)
	if !t.Fixed || t.Value.Kind() != value.Symbol {
		r.fail(c, x.Where().Pos, "%.80s must name the same component in every state", x.Where())
	}
	return t.Value.String()
}

func (r *resolver) queueLength(x *syntax.Call, c context) *term.Term {
	var parts []string
	for _, actual := range x.Actuals {
		parts = append(parts, r.part(actual.X, c))
	}
	var name string
	switch {
	case x.Name.Text == "buffer" && len(parts) == 1:
		name = sim.BufferPath(parts[0])
	case x.Name.Text == "channel" && len(parts) == 2:
		name = sim.ChannelPath(parts[0], parts[1])
	default:
		r.fail(c, x.Pos, "expected buffer(COMPONENT) or channel(SENDER, RECEIVER)")
	}
	t := r.read(name)
	if t == nil {
		r.fail(c, x.Pos, "the model has no %s of %s", x.Name.Text, strings.Join(parts, " to "))
	}
	return t
}
