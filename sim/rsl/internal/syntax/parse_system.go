package syntax

import (
	"slices"
	"strings"
)

// system = "transition_system" "[" name "]" {part} "end"
func (p *parser) system() *System {
	opened := p.pos()
	p.at++
	s := &System{Name: p.requiredLabel("the transition system")}
	if p.accept(kwIn) {
		for _, input := range p.variables() {
			input.Input = true
			s.Variables = append(s.Variables, input)
		}
	}
	for p.systemPart(s) {
	}
	p.closing(kwEnd, "the transition system", opened)
	return s
}

func (p *parser) systemPart(s *System) bool {
	switch {
	case p.accept(kwVariable), p.accept(kwLocal):
		s.Variables = append(s.Variables, p.variables()...)
	case p.accept(kwInit):
		constraints := listOf(p, p.expr)
		p.newDialect = p.newDialect || len(constraints) > 1
		s.Init = append(s.Init, constraints...)
	case p.accept(kwRules), p.accept(kwIn):
		s.Rules = append(s.Rules, p.rule())
	case p.accept(kwWhere):
		p.inWhere = true
		s.Named = append(s.Named, listOf(p, p.namedRule)...)
		p.inWhere = false
	case p.accept(kwRelation):
		s.Relations = append(s.Relations, p.expr())
	default:
		return false
	}
	return true
}

// variables = declared [":=" expr] {"," ...}
func (p *parser) variables() []*ValueDef {
	return slices.Concat(listOf(p, func() []*ValueDef {
		defs := p.declared("the name of a variable", p.typeExpr)
		if len(defs) == 1 && p.accept(becomes) {
			defs[0].Value = p.expr()
		}
		return defs
	})...)
}

// namedRule = ("[" name "]" | name) "=" rule
func (p *parser) namedRule() NamedRule {
	name := p.label()
	if name.Text == "" {
		name = p.name("the name of a rule")
	}
	p.expect(Equal, "after the name of the rule")
	return NamedRule{Name: name, Rule: p.rule()}
}

// rule = priority {"[=]" priority}
// priority = simpleRule {"[>]" simpleRule}
func (p *parser) rule() *Rule {
	defer p.restore(p.depth)
	p.deeper()
	var alternatives []*Rule
	for more := true; more; more = p.accept(eitherRule) {
		ranked := []*Rule{p.simpleRule()}
		if p.sees(firstRule) && len(alternatives) > 0 {
			p.findings.Warningf(p.pos(), "[>] is read as binding tighter than the [=] before it; other tools differ, so add brackets")
		}
		for p.accept(firstRule) {
			ranked = append(ranked, p.simpleRule())
		}
		alternatives = append(alternatives, choiceOf(ranked, true))
	}
	return choiceOf(alternatives, false)
}

func choiceOf(parts []*Rule, ordered bool) *Rule {
	if len(parts) == 1 {
		return parts[0]
	}
	return &Rule{Form: Choice, Pos: parts[0].Pos, Parts: parts, Ordered: ordered}
}

// simpleRule = "(" rule ")" | ("[=]" | "[>]") typings ":-" rule | name | [label] (expr | "else") "==>" updates
func (p *parser) simpleRule() *Rule {
	r := &Rule{Pos: p.pos()}
	switch {
	case p.lexeme(0).holdsRule:
		p.at++
		inner := p.rule()
		p.closing(closeParen, "the rule", r.Pos)
		return inner
	case p.sees(eitherRule), p.sees(firstRule):
		r.Form, r.Ordered = ForEach, p.sees(firstRule)
		p.at++
		r.Typings = p.typings()
		p.expect(suchThat, "before the quantified rule")
		r.Parts = []*Rule{p.rule()}
		return r
	}
	r.Form, r.Name = Command, p.label()
	if !p.accept(kwElse) {
		r.Guard = p.expr()
		if r.Guard.Form == Ident && r.Name.Text == "" && !p.sees(leadsTo) {
			return &Rule{Form: Reference, Pos: r.Pos, Name: Name{r.Guard.Text, r.Guard.Pos}}
		}
	}
	p.expect(leadsTo, "after the guard")
	if r.Guard != nil || p.sees(identifier) || p.sees(All) || p.sees(openParen) {
		r.Updates = p.updates()
	}
	return r
}

func (p *parser) updates() []*Update {
	list := p.update()
	for p.sees(comma) && !p.seesNamedRuleAfterComma() {
		p.at++
		list = append(list, p.update()...)
	}
	return list
}

// Without brackets, "N =" starts a rule only after "where"; elsewhere a prime
// was forgotten.
func (p *parser) seesNamedRuleAfterComma() bool {
	return p.seesLabel(1) ||
		p.inWhere && p.peek(1) == identifier && !strings.HasSuffix(p.text(1), "'") && p.peek(2) == Equal
}

// update = "(" updates ")" | "all" typings ":-" update | primed {indices} "=" expr
func (p *parser) update() []*Update {
	defer p.restore(p.depth)
	p.deeper()
	opened := p.pos()
	switch {
	case p.accept(openParen):
		list := p.updates()
		p.closing(closeParen, "the update", opened)
		return list
	case p.accept(All):
		typings := p.typings()
		p.expect(suchThat, "before the quantified update")
		list := p.update()
		for _, u := range list {
			u.Typings = slices.Concat(typings, u.Typings)
		}
		return list
	case !p.sees(identifier) || !strings.HasSuffix(p.text(0), "'"):
		p.unexpected("an update of a primed variable, such as x' = 1")
	}
	target := p.postfix()
	p.expect(Equal, "after the variable to update")
	return []*Update{{Target: target, Value: p.expr()}}
}
