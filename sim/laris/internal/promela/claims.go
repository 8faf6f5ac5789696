package promela

import (
	"errors"
	"fmt"
	"slices"

	"laris/sim"
)

// maxFormulaSize is the length of the longest formula that Spin reads.
const maxFormulaSize = 1800

// A claim is a property as a never claim or an ltl block.
type claim struct {
	name, meaning, text string
	bounds              []string // what keeps its arithmetic exact
}

func (x *exporter) claims() (claims []claim) {
	for _, p := range x.Properties {
		t := &termWriter{exporter: x, pos: p.Pos}
		var c claim
		switch {
		case p.Always != nil:
			c.name, c.meaning = x.claimName("always", p), "an error: it fails"
			holds := bare(t.predicate(p.Always))
			if !x.canStep() {
				holds = "true" // Spin would repeat the start, which is not judged
			}
			c.text = fmt.Sprintf("never %s {\n  true; true; /* before the set-up, and the start */\n  do :: assert(%s) od\n}", c.name, holds)
		case p.Reach != nil:
			c.name, c.meaning = x.claimName("reach", p), "an error: it is reached"
			c.text = fmt.Sprintf("never %s {\n  true; /* before the set-up */\n  do :: assert(!%s) od\n}", c.name, t.predicate(p.Reach))
		default:
			c.name, c.meaning = x.claimName("ltl", p), "an error: it fails"
			formula := t.formula(p.Formula)
			if x.measure(formula).characters > maxFormulaSize {
				x.refuse(p.Pos, "this formula is too long for Spin")
			}
			c.text = fmt.Sprintf("ltl %s { (!ready) U (ready && %s) }", c.name, formula)
		}
		if x.measure(c.text).characters > maxTextSize {
			x.refuse(p.Pos, "this property is too long for Spin")
		}
		c.text, c.bounds = "/* "+inert(p.Name)+" */\n"+c.text, t.bounds
		claims = append(claims, c)
	}
	return claims
}

// canStep tells whether anything can happen at the start.
func (x *exporter) canStep() bool {
	return len(x.Channels) > 0 ||
		slices.ContainsFunc(x.Parts, func(p Part) bool { return p.Local.Busy() || len(p.Buffer) > 0 }) ||
		slices.ContainsFunc(x.Offers, func(o Offer) bool { return o.Times != 0 })
}

func (x *exporter) claimName(kind string, p Property) string {
	// By themselves, two of the kinds are keywords.
	x.taken[kind] = true
	return x.fresh(kind, p.Name)
}

// A termWriter translates the predicates of one property.
type termWriter struct {
	*exporter
	pos    sim.Pos
	bounds []string
}

var temporal = map[sim.Operator]string{
	sim.OpNot: "!", sim.OpAlways: "[] ", sim.OpEventually: "<> ",
	sim.OpAnd: " && ", sim.OpOr: " || ", sim.OpImplies: " -> ", sim.OpUntil: " U ",
}

func (t *termWriter) formula(f *sim.Formula) string {
	switch {
	case f.Op == sim.OpAtom:
		atom := t.predicate(f.Atom)
		// The arrow of a conditional expression counts as a statement.
		if t.measure(atom).statements > 0 {
			t.refuse(t.pos, "a formula of Spin cannot hold abs, ??, or an Int index that is not a constant")
		}
		return atom
	case f.Op == sim.OpNext:
		t.refuse(t.pos, "Spin has no operator X")
		return "true"
	case f.Right == nil:
		return "(" + temporal[f.Op] + t.formula(f.Left) + ")"
	default:
		return "(" + t.formula(f.Left) + temporal[f.Op] + t.formula(f.Right) + ")"
	}
}

func (t *termWriter) predicate(p sim.Predicate) string {
	translatable, ok := p.(sim.Translatable)
	if !ok {
		t.refuse(t.pos, "%s is no plain predicate", p)
		return "true"
	}
	term, err := translatable.Term()
	if err != nil {
		fault, isFinding := errors.AsType[sim.Diagnostic](err)
		if !isFinding {
			fault = sim.Errorf(t.pos, "%v", err)
		}
		t.refuse(fault.Pos, "%s", fault.Message)
		return "true"
	}
	return "(" + bare(t.term(term).text) + ")"
}
