package syntax

import "slices"

var arithmetic = []string{"+", "-", "*", "/", "**", "mod", "rem", "div"}

// expression = subexpression { arithmetic_operator subexpression }
func (p *parser) expression() Expr { return p.arithmetic(p.subexpression) }

func (p *parser) arithmetic(operand func() Expr) Expr {
	return p.row(operand, func() string {
		if op := p.token.operator(); slices.Contains(arithmetic, op) {
			return op
		}
		return ""
	})
}

// subexpression = quantifier | ( "-" | "abs" ) subexpression | timed
func (p *parser) subexpression() Expr {
	if p.atQuantifier() {
		return p.quantifier()
	}
	return p.signed(p.timed)
}

func (p *parser) signed(operand func() Expr) Expr {
	if !p.token.is("-") && !p.atAbs() {
		return operand()
	}
	defer p.nest()()
	op := p.advance()
	x := p.signed(operand)
	return &Unary{p.since(op.start), op.text, x}
}

func (p *parser) atAbs() bool {
	if !p.token.is("abs") {
		return false
	}
	next := p.peek(1)
	return next.is("(", "-", "#", "[") || next.kind == number || next.kind == word && !next.endsOperand()
}

// timed = value [ "'" | "^" [ "-" ] value | "@" time_expression ]
func (p *parser) timed() Expr {
	start := p.token.start
	x := p.value()
	if !p.token.is("'", "^", "@") {
		return x
	}
	timed := &Timed{X: x, Op: p.advance().text}
	switch timed.Op {
	case "^":
		timed.When = p.signed(p.value)
	case "@":
		timed.When = p.arithmetic(func() Expr { return p.signed(p.value) })
	}
	timed.Span = p.since(start)
	if p.token.is("'", "^", "@") {
		p.fail(p.pos(), "a time cannot have %s in it; put brackets round each timed value, as in (a@t) + (b@t)", p.token.text)
	}
	if when, ok := timed.When.(*Chain); ok {
		p.findings.Warningf(when.Pos, "all of %s is the time; write %s@(%[1]s) to make that plain", when.Span, x.Where())
	}
	return timed
}

// value = primary { "." field | "[" indices "]" | "?" | "'" attribute }
func (p *parser) value() Expr {
	start := p.token.start
	if p.atClockWord() {
		defer p.nest()()
		field := p.identifier("active or value")
		clock := p.value()
		return &Select{p.since(start), clock, field}
	}
	x := p.primary()
	for parts := 0; ; parts++ {
		if parts > MaxNesting {
			p.fail(p.pos(), "this name has more parts than the limit of %d", MaxNesting)
		}
		switch {
		case p.accept("."):
			field := p.field()
			x = &Select{p.since(start), x, field}
		case p.token.is("["):
			x = p.index(start, x)
		case p.accept("?"):
			x = &Port{p.since(start), x, "?"}
		case p.atAttribute():
			x = p.attribute(start, x)
		default:
			return x
		}
	}
}

// atClockWord finds "active C" and "value C", which is how LARIS writes C.active
// and C.value.
func (p *parser) atClockWord() bool {
	if !p.token.is("active", "value") {
		return false
	}
	next := p.peek(1)
	return next.is("(") || next.kind == word && !next.endsOperand() && !next.is("U") && !p.peek(2).is("=>")
}

// field reads a name, which is in quotes if it is no identifier.
func (p *parser) field() Span {
	if p.token.kind == quoted {
		return Span{p.pos(), p.advance().text}
	}
	return p.identifier("a name after the dot")
}

func (p *parser) index(start int, x Expr) Expr {
	defer p.nest()()
	opener := p.advance()
	keys := []Expr{p.expression()}
	if p.accept("..") {
		high := p.expression()
		p.close("]", opener)
		return &Slice{p.since(start), x, keys[0], high}
	}
	for p.accept(",") {
		keys = append(keys, p.expression())
	}
	p.close("]", opener)
	return &Index{p.since(start), x, keys}
}

// atAttribute tells p'count and mode'Idle from v' and w.
func (p *parser) atAttribute() bool {
	if !p.token.is("'") {
		return false
	}
	next := p.peek(1)
	return next.kind == word && next.start == p.token.end && !next.endsOperand()
}

func (p *parser) attribute(start int, x Expr) Expr {
	p.advance()
	name := p.advance()
	if name.is("count", "fresh", "updated") {
		return &Port{p.since(start), x, name.text}
	}
	if _, qualified := x.(*Property); !qualified && Dotted(x) == nil {
		p.fail(p.base.Add(name.start), "%s is no attribute of a port; those are count, fresh and updated", name.text)
	}
	p.laterDialect(start, "type'literal")
	return &Literal{p.since(start), x.Where().Text, name.text}
}
