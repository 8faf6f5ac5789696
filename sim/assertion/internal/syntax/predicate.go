package syntax

import (
	"slices"
	"strings"
)

var (
	connectives = []string{"and", "or", "xor", "implies", "iff", "->"}
	relations   = []string{"=", "<>", "!=", "<", "<=", ">", ">=", "+="}
	rangeMarks  = []string{"..", ",.", ".,", ",,"}
)

func (p *parser) predicate() Expr { return p.logic(true) }

// logic leaves -> to its caller unless arrow is set.
//
//	predicate = subpredicate { connective subpredicate }
func (p *parser) logic(arrow bool) Expr {
	defer p.nest()()
	return p.row(p.subpredicate, func() string {
		switch op := p.token.operator(); {
		case p.Formula && p.token.is("U"):
			return "U"
		case op == "->" && !arrow || !slices.Contains(connectives, op):
			return ""
		default:
			return op
		}
	})
}

// subpredicate = "not" subpredicate | "def" variable | quantifier | relation
func (p *parser) subpredicate() Expr {
	start := p.token.start
	switch {
	case p.token.operator() == "not" && !p.peek(1).is(".", "="):
		defer p.nest()()
		p.advance()
		x := p.subpredicate()
		return &Unary{p.since(start), "not", x}
	case p.atTemporalOperator():
		defer p.nest()()
		operators := p.advance().text
		x := p.subpredicate()
		for i := len(operators) - 1; i >= 0; i-- {
			x = &Unary{p.since(start + i), operators[i : i+1], x}
		}
		return x
	case p.token.is("def") && p.peek(1).kind == word && !p.peek(1).endsOperand():
		p.advance()
		v := p.variable("a name after def")
		return &Def{p.since(start), v}
	default:
		return p.relation()
	}
}

// atTemporalOperator tells G, F, X and runs of them from names spelt alike.
func (p *parser) atTemporalOperator() bool {
	if !p.Formula || p.token.kind != word || len(p.token.text) > 3 || strings.Trim(p.token.text, "GFX") != "" {
		return false
	}
	next := p.peek(1)
	return next.is("(") || next.kind == number || next.kind == word && !next.endsOperand() && next.text != "U"
}

// endsOperand tells whether t is a word that can only follow an operand.
func (t token) endsOperand() bool {
	op := t.operator()
	return slices.Contains(connectives, op) || slices.Contains(arithmetic, op) ||
		t.is("in", "are", "that", "of", "which", "then", "else")
}

// relation = expression [ relation_symbol expression | "in" range ]
func (p *parser) relation() Expr {
	start := p.token.start
	x := p.expression()
	switch {
	case p.token.is(relations...):
		op := p.advance().text
		y := p.expression()
		for _, side := range []Expr{x, y} {
			if _, bare := side.(*Chain); bare {
				p.laterDialect(side.Where().Pos.Offset-p.base.Offset, "arithmetic in a relation without brackets round it")
			}
		}
		x = &Chain{p.since(start), op, []Expr{x, y}}
		if p.token.is(relations...) {
			p.fail(p.pos(), "relations do not chain: join two of them with and, or put brackets round (%s)", x.Where())
		}
	case p.accept("in"):
		r := p.restOfRange(p.expression())
		x = &In{p.since(start), x, *r}
	}
	return x
}

// range = expression ( ".." | ",." | ".," | ",," ) expression
func (p *parser) restOfRange(low Expr) *Range {
	if !p.token.is(rangeMarks...) {
		p.unexpected(".. or ,. or ., or ,, in the range")
	}
	mark := p.advance().text
	return &Range{low, p.expression(), mark[0] == ',', mark[1] == ','}
}

// bodyWords maps each quantifier to the word before its body.
var bodyWords = map[string]string{"all": "are", "exists": "that", "numberof": "that", "sum": "of", "product": "of"}

// atQuantifier tells a quantifier from a name such as sum.
func (p *parser) atQuantifier() bool {
	if p.token.kind != word || bodyWords[p.token.text] == "" {
		return false
	}
	next := p.peek(1)
	return next.kind == word && !next.endsOperand()
}

// quantifier = word variables [ "in" ( range | predicate ) ] [ "which" predicate ] word body
func (p *parser) quantifier() Expr {
	defer p.nest()()
	first := p.advance()
	q := &Quantifier{Op: first.text, Variables: p.logicVariables()}
	if p.accept("in") {
		if q.Domain = p.predicate(); p.token.is(rangeMarks...) {
			q.Range, q.Domain = p.restOfRange(q.Domain), nil
		}
	}
	if q.Domain == nil && p.accept("which") {
		p.laterDialect(p.previous.start, "which")
		q.Domain = p.predicate()
	}
	p.expect(bodyWords[q.Op], "before the body of "+q.Op)
	switch q.Op {
	case "numberof":
		q.Body = p.subpredicate()
		if op := p.token.operator(); slices.Contains(connectives, op) {
			p.fail(p.pos(), "brackets are needed to show whether %q is inside numberof: write that (... %[1]s ...), or (numberof ...)", op)
		}
	case "sum", "product":
		q.Body = p.expression()
	default:
		q.Body = p.predicate()
	}
	q.Span = p.since(first.start)
	return q
}

// variables = name [ ( ":" | "~" ) type ] { "," variables }
func (p *parser) logicVariables() []Variable {
	var list []Variable
	untyped := 0
	for more := true; more; more = p.accept(",") {
		list = append(list, Variable{Name: p.identifier("a logic variable")})
		if p.accept(":") || p.accept("~") {
			for typ := p.typeName(); untyped < len(list); untyped++ {
				list[untyped].Type = typ
			}
		}
	}
	return list
}
