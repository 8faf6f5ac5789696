package promela

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
)

// maxFormulaSize is the length of the longest formula that Spin reads.
const maxFormulaSize = 1800

// A claim is a property as a never claim or an ltl block.
type claim struct {
	name, text     string
	flags, meaning string   // how pan is run on it, and what an error says
	bounds         []string // what keeps its arithmetic exact
}

// claims translates the properties, and notes those that it has to leave out.
func (x *exporter) claims() (claims []claim) {
	ofModel := x.refusals
	for _, p := range x.Properties {
		x.refusals = nil
		if c := x.claim(p); x.refusals == nil {
			claims = append(claims, c)
		} else {
			x.leftOut = append(x.leftOut, p.Name)
			x.omissions = append(x.omissions, x.refusals...)
		}
	}
	x.refusals = ofModel
	return claims
}

func (x *exporter) claim(p Property) (c claim) {
	const watch = "never %s {\n  %s\n  do :: atomic { !beyond -> assert(%s) } od\n}"
	t := &termWriter{exporter: x, pos: p.Pos}
	switch {
	case p.Obstacle != "":
		x.refuse(p.Pos, "%s", p.Obstacle)
	case p.Always != nil:
		c = claim{name: x.claimName("always", p), flags: "-N", meaning: "it fails"}
		holds := bare(t.predicate(p.Always).isTrue())
		if !x.canStep() {
			holds = "true" // Spin would repeat the start, which is not judged
		}
		c.text = fmt.Sprintf(watch, c.name, "true; true; /* before the set-up, and the start */", holds)
	case p.Reach != nil:
		c = claim{name: x.claimName("reach", p), flags: "-N", meaning: "it is reached"}
		c.text = fmt.Sprintf(watch, c.name, "true; /* before the set-up */", "!("+bare(t.predicate(p.Reach).isTrue())+")")
	default:
		c = claim{name: x.claimName("ltl", p), flags: "-a -N", meaning: "it fails"}
		formula := t.formula(p.Formula)
		if x.measure(formula).characters > maxFormulaSize {
			x.refuse(p.Pos, "this formula is too long for Spin")
		}
		c.text = fmt.Sprintf("ltl %s { (!ready) U (ready && %s) }", c.name, formula)
	}
	if x.measure(c.text).characters > maxTextSize || x.measure(t.bounds...).characters > maxTextSize {
		x.refuse(p.Pos, "this property is too long for Spin")
	}
	c.text, c.bounds = "/* "+inert(p.Name)+" */\n"+c.text, t.bounds
	return c
}

// stepEnd writes what ends every step. The arithmetic of the claims is checked
// there, for they would misjudge the state before any later step could object.
func (x *exporter) stepEnd(out *text, claims []claim) {
	body := statement("rounds = 0")
	out.add("")
	for _, c := range claims {
		if c.bounds != nil {
			check := &inline{x.fresh("check", c.name), bound("int", "%s", strings.Join(c.bounds, " && "))}
			x.define(out, check, sim.Pos{})
			body = concatenated(body, check.call())
		}
	}
	x.define(out, &inline{"end_step", body}, sim.Pos{})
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
		predicate := t.predicate(f.Atom)
		if predicate.defined != "" {
			t.refuse(t.pos, "a formula of Spin cannot hold what may be undefined: a computed divisor, index or component")
		}
		atom := "(" + bare(predicate.text) + ")"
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

func (t *termWriter) predicate(p sim.Predicate) typed {
	translatable, ok := p.(sim.Translatable)
	if !ok {
		return t.fail(t.pos, fmt.Sprintf("%s is no plain predicate", p))
	}
	term, err := translatable.Term()
	if err != nil {
		fault, isFinding := errors.AsType[sim.Diagnostic](err)
		if !isFinding {
			fault = sim.Errorf(t.pos, "%v", err)
		}
		return t.fail(fault.Pos, fault.Message)
	}
	return t.term(term)
}
