package aadl

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/internal/spell"
)

// The names that the language gives a meaning itself.
var (
	Words = []string{"true", "false", "now", "tops", "timeout", "stop", "self", "null", "_"}

	Conversions = []string{"natural", "integer", "rational", "real", "complex", "time"}

	Forms = []string{"sent", "received", "panic", "buffer", "channel"}
)

// maxHints bounds the search for near spellings, which looks at every name.
const maxHints = 100

type checker struct {
	library  *Library
	findings sim.Diagnostics
	within   *Definition
	invokes  map[*Definition][]invocation

	names  bool // warn of those that resolve nowhere
	warned map[string]bool
}

type invocation struct {
	callee *Definition
	pos    sim.Pos
}

// Check reports on labels and parameters. With names, it also warns once in
// each file of each name that resolves nowhere.
func (l *Library) Check(names bool) sim.Diagnostics {
	c := checker{library: l, invokes: map[*Definition][]invocation{}, names: names, warned: map[string]bool{}}
	for _, d := range l.Definitions {
		c.definition(d)
	}
	open := map[*Definition]bool{}
	for _, d := range l.Definitions {
		c.findCycles(d, open, 0)
	}
	return c.findings
}

func (c *checker) definition(d *Definition) {
	c.within = d
	if rivals := c.library.Labelled(d.Label.Text, d); len(rivals) > 1 && rivals[0] != d {
		c.findings.Add(sim.Warningf(d.Label.Pos, "the label %s is defined again", d.Label.Text).
			Citing(rivals[0].Label.Pos, "it was first defined here"))
	}
	formals := c.declared(nil, d.Formals)
	c.distinct("enumeration literal", d.Pairs)
	for _, body := range d.Bodies() {
		c.expression(body, formals)
	}
	if call, ok := d.Body.(*syntax.Call); ok && d.Form == syntax.InvocationForm {
		if found := c.library.Labelled(call.Name.Text, d); len(found) == 1 && found[0].Form != syntax.EnumerationForm {
			c.findings.Add(sim.Errorf(call.Pos, "+=> needs an enumeration assertion, and %s is not one", call.Name.Text).
				Citing(found[0].Pos, "it is defined here"))
		}
	}
}

// A scope is the parameters or logic variables of one construct.
type scope struct {
	outer *scope
	names map[string]bool
}

func (s *scope) has(name string) bool { return s != nil && (s.names[name] || s.outer.has(name)) }

func (c *checker) declared(outer *scope, variables []syntax.Variable) *scope {
	s := &scope{outer, map[string]bool{}}
	for _, v := range variables {
		if s.names[v.Name.Text] {
			c.findings.Errorf(v.Name.Pos, "%s is declared twice in this list", v.Name.Text)
		}
		s.names[v.Name.Text] = true
	}
	return s
}

func (c *checker) distinct(what string, list []syntax.Named) {
	seen := map[string]sim.Pos{}
	for _, item := range list {
		if first, again := seen[item.Name.Text]; again {
			c.findings.Add(sim.Errorf(item.Name.Pos, "the %s %s is given twice", what, item.Name.Text).Citing(first, "it was first given here"))
		}
		seen[item.Name.Text] = item.Name.Pos
	}
}

func (c *checker) expression(x syntax.Expr, s *scope) {
	switch x := x.(type) {
	case *syntax.Quantifier:
		s = c.declared(s, x.Variables)
	case *syntax.Record:
		c.distinct("field", x.Fields)
	case *syntax.Name:
		c.name(x, s)
	case *syntax.Property:
		c.property(x)
	case *syntax.Call:
		if c.call(x, s); slices.Contains(Forms, x.Name.Text) && c.library.Labelled(x.Name.Text, c.within) == nil {
			return // its operands name telegrams, ports and components of a model
		}
		if c.namesPortValue(x) {
			return
		}
	}
	for _, operand := range x.Operands() {
		c.expression(operand, s)
	}
}

func (c *checker) name(x *syntax.Name, s *scope) {
	if s.has(x.Name) || slices.Contains(Words, x.Name) || c.library.Declares(x.Name) {
		return
	}
	found := c.library.Labelled(x.Name, c.within)
	if found == nil {
		c.unresolved(x.Span, "the name %s is not declared in the files that were read")
	} else if _, err := found[0].Match(&syntax.Call{Span: x.Span}); err != nil && c.names {
		// Only a warning, as a model may have a variable of that name.
		err.Severity = sim.Warning
		c.findings.Add(*err)
	}
}

// namesPortValue finds <<MODE(x)>> on a port, where x stands for the port's value.
func (c *checker) namesPortValue(x *syntax.Call) bool {
	found := c.library.Labelled(x.Name.Text, c.within)
	if c.within.InLibrary || c.within.Body != syntax.Expr(x) || len(found) == 0 || len(x.Actuals) != 1 {
		return false
	}
	return found[0].Form == syntax.EnumerationForm && x.Actuals[0].X.Where().Text == found[0].Formals[0].Name.Text
}

func (c *checker) property(x *syntax.Property) {
	owner := x.Owner
	if owner == "" || owner == "self" {
		owner = c.within.Classifier
	}
	literal := x.Owner != "" && c.library.Declares(x.Name)
	if !literal && c.library.Property(owner, x.Name) == nil && c.library.Property("", x.Name) == nil {
		c.unresolved(syntax.Span{Pos: x.Pos, Text: x.Name}, "the property %s is not declared in the files that were read")
	}
}

func (c *checker) unresolved(name syntax.Span, format string) {
	key := name.Pos.File() + "\n" + name.Text
	if !c.names || c.warned[key] {
		return
	}
	c.warned[key] = true
	hint := ""
	if len(c.warned) <= maxHints {
		if hint = spell.Hint(name.Text, c.library.Labels()); hint == "" {
			hint = spell.Hint(name.Text, maps.Values(c.library.names))
		}
	}
	c.findings.Warningf(name.Pos, format+"%s", name.Text, hint)
}

func (c *checker) call(x *syntax.Call, s *scope) {
	name := x.Name.Text
	found := c.library.Labelled(name, c.within)
	switch {
	case len(found) > 0:
		c.invokes[c.within] = append(c.invokes[c.within], invocation{found[0], x.Pos})
		// Where a label is defined twice, the invocation need only fit one.
		if !slices.ContainsFunc(found, func(d *Definition) bool { _, err := d.Match(x); return err == nil }) {
			_, err := found[0].Match(x)
			c.findings.Add(*err)
		}
	case slices.Contains(Conversions, name):
		if len(x.Actuals) != 1 {
			c.findings.Errorf(x.Pos, "the conversion %s takes one value", name)
		}
	case slices.Contains(Forms, name):
	case len(x.Actuals) > 0 || !s.has(name) && !c.library.Declares(name):
		c.unresolved(x.Name, "no assertion has the label %s in the files that were read")
	}
}

// Match returns the actual parameter of an invocation for each formal one. An
// enumeration assertion may have none, and then stands for its literal.
func (d *Definition) Match(x *syntax.Call) ([]syntax.Expr, *sim.Diagnostic) {
	fail := func(pos sim.Pos, format string, args ...any) ([]syntax.Expr, *sim.Diagnostic) {
		err := sim.Errorf(pos, format, args...).Citing(d.Pos, d.Label.Text+" is defined here")
		return nil, &err
	}
	if d.Form == syntax.EnumerationForm && len(x.Actuals) == 0 {
		return nil, nil
	}
	if len(x.Actuals) != len(d.Formals) {
		return fail(x.Pos, "%s takes %s, but is given %d", d.Label.Text, d.parameters(), len(x.Actuals))
	}
	places := make(map[string]int, len(d.Formals))
	for i, formal := range d.Formals {
		places[formal.Name.Text] = i
	}
	actuals := make([]syntax.Expr, len(d.Formals))
	for i, actual := range x.Actuals {
		if name := actual.Name; name.Text != "" {
			var known bool
			if i, known = places[name.Text]; !known {
				return fail(name.Pos, "%s has no parameter %s; it takes %s", d.Label.Text, name.Text, d.parameters())
			}
		}
		if actuals[i] != nil {
			return fail(actual.X.Where().Pos, "the parameter %s of %s is given twice", d.Formals[i].Name.Text, d.Label.Text)
		}
		actuals[i] = actual.X
	}
	return actuals, nil
}

func (d *Definition) parameters() string {
	var names []string
	for _, formal := range d.Formals[:min(len(d.Formals), 12)] {
		names = append(names, formal.Name.Text)
	}
	switch len(d.Formals) {
	case 0:
		return "no parameters"
	case 1:
		return "1 parameter (" + names[0] + ")"
	default:
		return fmt.Sprintf("%d parameters (%s)", len(d.Formals), strings.Join(names, ", "))
	}
}

// MaxInvocations is the depth to which invocations can be nested.
const MaxInvocations = 200

// findCycles warns of an assertion that invokes itself. It is good syntax, but
// substitution never ends. A definition is in open with true while it is being
// visited, and with false afterwards.
func (c *checker) findCycles(d *Definition, open map[*Definition]bool, depth int) {
	if _, seen := open[d]; seen || depth > MaxInvocations {
		return
	}
	open[d] = true
	for _, call := range c.invokes[d] {
		if open[call.callee] {
			c.findings.Warningf(call.pos, "%s is defined in terms of itself, so it cannot be evaluated", call.callee.Label.Text)
		}
		c.findCycles(call.callee, open, depth+1)
	}
	open[d] = false
}
