package resolve

import (
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/aadl"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

func (r *resolver) property(x *syntax.Property, c context) *term.Term {
	key := x.Name
	if x.Owner != "" {
		key = x.Owner + "#" + x.Name
	}
	if bound := r.Binds[key]; bound != nil && !c.expanding(key) {
		return r.expression(bound, c.at(r.entering(key, x.Pos, c)))
	}
	if t := r.parameter(x, c); t != nil {
		return t
	}
	found := r.propertyValues(x, c)
	switch {
	case found == nil && x.Owner != "" && x.Owner != "self" && (r.finiteType(x.Owner) != nil || r.Library.Declares(x.Name) || kindOf(c.wanted) == sim.KindSymbol):
		return r.typedLiteral(x.Pos, x.Owner, x.Name, c)
	case found == nil:
		r.fail(c, x.Pos, "no library declares the property %s; load its property set, or write: bind %[1]s = ...", key)
	}
	for _, other := range found[1:] {
		if other.Text.String() != found[0].Text.String() {
			giveUp(c, sim.Errorf(x.Pos, "the property %s has more than one value", key).
				Citing(found[0].Name.Pos, "one is here").Citing(other.Name.Pos, "another is here"))
		}
	}
	parsed, ok := syntax.ParsePropertyValue(found[0].Text)
	if !ok {
		giveUp(c, sim.Errorf(x.Pos, "the property %s has no value that an assertion can use; write: bind %[1]s = ...", key).
			Citing(found[0].Name.Pos, "it is declared here"))
	}
	return r.propertyValue(parsed, found[0].Set, c.at(r.entering(key, x.Pos, c)))
}

// parameter reads C#p and self#p as a parameter of a component of the model.
func (r *resolver) parameter(x *syntax.Property, c context) *term.Term {
	part := x.Owner
	if part == "" || part == "self" {
		part = c.owner
	} else if c.local(part) != nil || r.Binds[part] != nil {
		part = r.part(&syntax.Name{Span: x.Span, Name: part}, c)
	}
	if t := r.read(part + "." + x.Name); t != nil && t.Fixed {
		return t
	}
	return nil
}

func (r *resolver) propertyValues(x *syntax.Property, c context) []*aadl.Property {
	if x.Owner != "" && x.Owner != "self" {
		return r.Library.Property(x.Owner, x.Name)
	}
	if c.within != nil && c.within.Classifier != "" {
		return r.Library.Property(c.within.Classifier, x.Name)
	}
	return r.Library.Property("", x.Name)
}

// propertyValue resolves the names in a value as AADL does: as other constants,
// or else as literals.
func (r *resolver) propertyValue(x syntax.Expr, set string, c context) *term.Term {
	syntax.Walk(x, func(inner syntax.Expr) {
		name, ok := inner.(*syntax.Name)
		if !ok {
			return
		}
		var t *term.Term
		switch lower := strings.ToLower(name.Name); {
		case lower == "true" || lower == "false":
			t = term.Fixed(value.Bool(lower == "true"), term.Boolean)
		case r.Library.Property("", set+"::"+name.Name) != nil:
			t = r.property(&syntax.Property{Span: name.Span, Name: set + "::" + name.Name}, c)
		default:
			t = r.literal(name.Span, c)
		}
		c = c.with(name.Name, t)
	})
	return r.expression(x, c)
}

// quantity multiplies by what a scenario binds the unit to. A property that
// has a unit of its own needs no second one.
func (r *resolver) quantity(x *syntax.Quantity, c context) *term.Term {
	t := r.typed(x.X, c, term.Complex)
	if hasUnit(t) {
		return t
	}
	unit, factor := x.Unit.Text, term.Int(1)
	if bound := r.Units[unit]; bound != nil {
		factor = r.typed(bound, c.at(r.entering("the unit "+unit, x.Unit.Pos, c)), term.Number)
	} else if unit != "scalar" && unit != "whole" {
		r.warnOnce("unit "+unit, x.Unit.Pos, "1 %s is taken as 1 in the model; to confirm or change that, write: bind unit %[1]s = 1", unit)
	}
	scaled := term.Term{Op: term.Multiply, Type: wider(t.Type, factor.Type), Name: scaledByUnit, Args: []*term.Term{t, factor}}.Finished()
	if scaled.Fixed && scaled.Value.IsInteger() {
		scaled.Type = term.Integer
	}
	return scaled
}

// scaledByUnit is the name of a term that has been multiplied by its unit.
const scaledByUnit = "unit"

func hasUnit(t *term.Term) bool {
	if t = t.Bare(); t.Op == term.Negate {
		return hasUnit(t.Args[0])
	}
	return t.Op == term.Multiply && t.Name == scaledByUnit
}
