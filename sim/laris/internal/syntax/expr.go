package syntax

import "laris/sim"

// ParseCall reads a text such as "A06(1,true)", or returns nil.
func ParseCall(source *sim.Source, report *Report) (call *Call) {
	finished := run(source, report, func(p *parser) {
		call = p.call("the name of a telegram")
		if p.token() != EOF {
			p.fail(p.expected("nothing after the telegram"))
		}
	})
	if !finished || report.HasErrors() {
		return nil
	}
	return call
}

// Call = Name "(" {Expr ","}* ")"
func (p *parser) call(what string) *Call {
	call := &Call{Name: p.name(what)}
	p.expect(LParen, "after "+call.Name.Name)
	p.list(RParen, "the arguments", func() { call.Args = append(call.Args, p.expr()) })
	call.Span = p.since(call.Name.Pos)
	return call
}

func (p *parser) expr() Expr {
	if p.inExpr {
		return p.binary(1)
	}
	p.inExpr, p.operators = true, 0
	defer func() { p.inExpr = false }()
	return p.binary(1)
}

// binary reads an expression whose operators have at least the given priority.
func (p *parser) binary(priority int) Expr {
	left := p.unary()
	for previous := EOF; ; {
		op, opPos := p.token(), p.pos()
		switch op { // what was meant to go on is not checked as if it had ended here
		case Defines:
			p.fail(sim.Errorf(opPos, `write "==" to compare two values`))
		case Illegal:
			p.fail(p.expected("an operator"))
		}
		if op == Not || op.Priority() < priority || p.atNegativeLabel() {
			return left
		}
		if op.Priority() == previous.Priority() && !op.Associates() {
			p.complain(sim.Errorf(opPos, "%q cannot follow %q without brackets: they do not associate", op, previous))
		}
		p.countOperator()
		p.advance()
		right := p.binary(op.Priority() + 1)
		whole := &Binary{p.since(left.Where().Pos), op, opPos, left, right}
		p.warnOfPriority(whole)
		left, previous = whole, op
	}
}

func (p *parser) countOperator() {
	if p.operators++; p.operators > MaxOperators {
		p.refuse("this expression is longer than the limit of %d operators", MaxOperators)
	}
}

// atNegativeLabel tells whether a minus sign starts the next label of a case
// statement, as in "1: X:= Y  -1: skip".
func (p *parser) atNegativeLabel() bool {
	if !p.inCase || p.token() != Minus {
		return false
	}
	last := p.at + 1
	if p.tokenAt(last) == Ident && p.tokenAt(last+1) == LBracket {
		last++
	}
	if t := p.tokenAt(last); t == LParen || t == LBracket {
		last = max(last, int(p.words[last].partner))
	}
	return p.tokenAt(last+1) == Colon
}

// warnOfPriority points out the two readings that differ from school arithmetic.
func (p *parser) warnOfPriority(e *Binary) {
	inner, ok := e.Right.(*Binary)
	if ok && (e.Op == Minus && inner.Op == Plus || e.Op == Div && inner.Op == Times) {
		p.report.Warningf(e.OpPos, "%q binds tighter than %q in LARIS, so this is read as %s %s (%s); add brackets",
			inner.Op, e.Op, Excerpt(e.Left.Where().Text()), e.Op, Excerpt(inner.Text()))
	}
}

func (p *parser) unary() Expr {
	p.enter()
	defer p.leave()
	op, pos := p.token(), p.pos()
	var operand Expr
	switch op {
	case Minus:
		p.advance()
		operand = p.unary()
	case Not:
		p.advance()
		operand = p.binary(Not.Priority())
	case Active, Value:
		p.advance()
		operand = p.name("the name of a clock after " + op.String())
	default:
		return p.indexed(p.primary())
	}
	return &Unary{p.since(pos), op, operand}
}

func (p *parser) indexed(e Expr) Expr {
	for p.accept(LBracket) {
		p.countOperator()
		indices := p.data(RBracket, "the indices")
		e = &Indexed{p.since(e.Where().Pos), e, indices}
	}
	return e
}

// Datum = Expr | "*"
func (p *parser) data(closing Token, what string) (data []Expr) {
	p.list(closing, what, func() {
		if p.token() == Times {
			data = append(data, &Wildcard{p.take().Span})
		} else {
			data = append(data, p.expr())
		}
	})
	return data
}

func (p *parser) primary() Expr {
	pos := p.pos()
	switch p.token() {
	case Ident, Constant, PortName:
		return p.take()
	case Numeral:
		return &Number{p.take().Span}
	case LBrace:
		return p.array()
	case LParen:
		p.advance()
		inCase := p.inCase
		p.inCase = false
		inner := p.expr()
		p.inCase = inCase
		p.closeBracket(RParen, pos, "the bracket")
		return &Bracketed{p.since(pos), inner}
	default:
		p.fail(p.expected("an expression"))
		return nil
	}
}

// Array = "{" {Entry ","}* "}" ":" ArrayType
// Entry = "(" {Datum ","}+ "," Expr ")"
func (p *parser) array() *Array {
	array, pos := &Array{}, p.pos()
	p.advance()
	before, most := p.operators, p.operators // a table may have any number of entries
	p.list(RBrace, "the array", func() {
		start := p.pos()
		p.expect(LParen, "to open an entry of the array")
		p.operators = before
		data := p.data(RParen, "the entry")
		array.Entries = append(array.Entries, &Entry{p.since(start), data})
		most = max(most, p.operators)
	})
	p.operators = most
	if p.accept(Colon) {
		array.Type = p.typeName()
	}
	array.Span = p.since(pos)
	return array
}

// Type = BasicType ["[" {Index ","}+ "]"] | ClockType
func (p *parser) typeName() *Type {
	if t := p.token(); t != Ident && t != BasicType && t != ClockType {
		p.fail(p.expected("a type"))
	}
	result := &Type{Name: p.take()}
	if !p.accept(LBracket) {
		return result
	}
	const index = "a basic type or a positive number as an index"
	if p.token() == RBracket {
		p.fail(p.expected(index))
	}
	p.list(RBracket, "the indices", func() {
		if t := p.token(); t != Ident && t != BasicType && t != Numeral {
			p.fail(p.expected(index))
		}
		result.Indices = append(result.Indices, p.take())
	})
	return result
}
