package syntax

import (
	"math/big"
	"strings"
)

func (p *parser) primary() Expr {
	start := p.token.start
	switch t := p.token; {
	case t.kind == number:
		return p.withUnit(start, p.number())
	case t.kind == quoted:
		if p.advance(); p.token.is(".") {
			return &Name{p.since(start), t.text}
		}
		return &String{p.since(start), t.text}
	case t.is("("):
		return p.bracketed()
	case t.is("["):
		return p.squareBracketed()
	case t.is("<"):
		return p.event()
	case t.is("#"):
		return p.property(start, "")
	case t.is("always", "never") && p.peek(1).is("("):
		p.advance()
		x := p.bracketed()
		return &Unary{p.since(start), t.text, x}
	case t.kind == word && (!t.endsOperand() || t.text != t.operator() || p.peek(1).is(".")):
		return p.named()
	default:
		p.unexpected("a value or a predicate")
		return nil
	}
}

func (p *parser) number() *Number {
	if p.token.kind != number {
		p.unexpected("a number")
	}
	span := p.since(p.advance().start)
	value, integer, err := parseNumber(span.Text)
	if err != nil {
		p.fail(span.Pos, "%v", err)
	}
	return &Number{Span: span, Value: value, Integer: integer}
}

// withUnit takes a word after x for a unit, unless it starts a record's field.
func (p *parser) withUnit(start int, x Expr) Expr {
	if !p.Units || p.token.kind != word || p.token.endsOperand() || p.token.operator() == "delta" || p.peek(1).is("=>") {
		return x
	}
	p.laterDialect(p.token.start, "units")
	unit := p.identifier("a unit")
	return &Quantity{p.since(start), x, unit}
}

// named = name { "::" name } [ [ "." name ] "#" property | [ "$" ] "(" actuals ")" ]
func (p *parser) named() Expr {
	start := p.token.start
	name, qualified := p.qualifiedName()
	if p.token.is(".") && p.marksProperty(p.peek(2)) {
		p.advance()
		name += "." + p.identifier("the name of an implementation").Text
	}
	span := p.since(start)
	switch {
	case p.marksProperty(p.token):
		return p.property(start, name)
	case p.accept("$") || p.token.is("("):
		actuals := p.actuals()
		return &Call{p.since(start), Span{span.Pos, name}, actuals}
	case qualified:
		return p.withUnit(start, &Property{Span: span, Name: name})
	default:
		return &Name{span, name}
	}
}

// marksProperty tells the # of X#Name from that of a comment after a scenario's line.
func (p *parser) marksProperty(t token) bool {
	return t.is("#") && (p.Units || !strings.HasPrefix(p.lexer.text[t.start-1:], " # "))
}

func (p *parser) qualifiedName() (name string, qualified bool) {
	name = p.identifier("a name").Text
	for parts := 0; parts < MaxNesting && p.accept("::"); parts++ {
		name, qualified = name+"::"+p.identifier("a name after ::").Text, true
	}
	return name, qualified
}

func (p *parser) property(start int, owner string) Expr {
	p.advance()
	name, _ := p.qualifiedName()
	return p.withUnit(start, &Property{p.since(start), owner, name})
}

// actuals = "(" [ [ formal ":" ] predicate { [ "," ] actual } ] ")"
func (p *parser) actuals() []Named {
	opener := p.token
	p.expect("(", "before the actual parameters")
	if p.accept(")") {
		return nil
	}
	var list []Named
	for more := true; more; more = p.accept(",") || p.token.kind == word || p.token.kind == number {
		var actual Named
		if p.token.kind == word && p.peek(1).is(":") {
			actual.Name = p.identifier("a formal parameter")
			p.advance()
		}
		actual.X = p.predicate()
		list = append(list, actual)
	}
	p.close(")", opener)
	return list
}

// event = "<" name ">"
func (p *parser) event() Expr {
	defer p.nest()()
	opener := p.advance()
	x := p.value()
	p.close(">", opener)
	return &Event{p.since(opener.start), x}
}

// bracketed = "(" ( predicate [ "??" value ":" value ] | if | case | cases | fields ) ")"
func (p *parser) bracketed() Expr {
	opener := p.advance()
	var x Expr
	switch {
	case p.token.is("if"):
		x = p.ifThenElse()
	case p.token.is("case") && p.peek(1).is("("):
		x = p.caseList()
	case p.token.kind == word && p.peek(1).is("=>"):
		x = p.fields()
	default:
		x = p.predicateOrChoice()
	}
	p.close(")", opener)
	return &Paren{p.since(opener.start), x}
}

func (p *parser) predicateOrChoice() Expr {
	start := p.token.start
	x := p.predicate()
	if p.accept("??") {
		then := p.predicate()
		p.expect(":", "between the two values of ??")
		otherwise := p.predicate()
		return &Conditional{p.since(start), []Case{{x, then}}, otherwise}
	}
	if pair, ok := x.(*Chain); ok && pair.Op == "->" && p.token.is(",") {
		return p.cases(start, Case{pair.Xs[0], pair.Xs[1]})
	}
	return x
}

// if = "if" predicate "then" value "else" value
func (p *parser) ifThenElse() Expr {
	start := p.advance().start
	when := p.predicate()
	p.expect("then", "after the condition")
	then := p.predicate()
	p.expect("else", "before the other value")
	otherwise := p.predicate()
	return &Conditional{p.since(start), []Case{{when, then}}, otherwise}
}

// case = "case" { "(" predicate "->" value ")" }
func (p *parser) caseList() Expr {
	start := p.advance().start
	p.laterDialect(start, "case")
	var list []Case
	for p.token.is("(") {
		opener := p.advance()
		list = append(list, p.oneCase())
		p.close(")", opener)
	}
	return &Conditional{Span: p.since(start), Cases: list}
}

// cases = predicate "->" value { "," predicate "->" value }
func (p *parser) cases(start int, first Case) Expr {
	list := []Case{first}
	for p.accept(",") {
		list = append(list, p.oneCase())
	}
	return &Conditional{Span: p.since(start), Cases: list}
}

func (p *parser) oneCase() Case {
	when := p.logic(false)
	p.expect("->", "between the condition and its value")
	return Case{when, p.logic(false)}
}

// fields = { name "=>" value [ ";" ] }
func (p *parser) fields() Expr {
	start := p.token.start
	var list []Named
	for more := true; more; more = p.token.kind == word {
		name := p.identifier("the name of a field")
		p.expect("=>", "after the name of the field")
		list = append(list, Named{name, p.predicate()})
		_ = p.accept(";") || p.accept(",")
	}
	return &Record{p.since(start), list}
}

// square = "[" ( number ( "|" | ":" ) number | cases | [ type ":" ] fields ) "]"
func (p *parser) squareBracketed() Expr {
	opener := p.advance()
	var x Expr
	switch {
	case p.token.is("-") || p.token.kind == number:
		x = p.numberPair()
	case p.token.is("("):
		p.laterDialect(opener.start, "cases in square brackets")
		start := p.token.start
		x = p.cases(start, p.oneCase())
	default:
		p.laterDialect(opener.start, "records in square brackets")
		if !p.peek(1).is("=>") {
			p.typeName()
			p.expect(":", "after the type of the record")
		}
		x = p.fields()
	}
	p.close("]", opener)
	return &Paren{p.since(opener.start), x}
}

// numberPair reads the inside of a rational or complex literal.
func (p *parser) numberPair() Expr {
	start := p.token.start
	first := p.signedNumber()
	if p.accept(":") {
		imaginary := p.signedNumber().Value
		return &Number{Span: p.since(start), Value: first.Value, Imaginary: imaginary}
	}
	p.expect("|", "or : between the two parts of the number")
	divisor := p.signedNumber()
	switch {
	case !first.Integer || !divisor.Integer:
		p.fail(first.Pos, "both parts of a rational literal must be integers")
	case divisor.Value.Sign() == 0:
		p.fail(divisor.Pos, "the divisor of a rational literal cannot be 0")
	}
	return &Number{Span: p.since(start), Value: new(big.Rat).Quo(first.Value, divisor.Value)}
}

func (p *parser) signedNumber() *Number {
	negative := p.accept("-")
	n := p.number()
	if negative {
		n.Value.Neg(n.Value)
	}
	return n
}
