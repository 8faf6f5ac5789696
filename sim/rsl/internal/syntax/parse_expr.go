package syntax

import (
	"strconv"
	"strings"

	"laris/sim"
)

func (p *parser) expr() *Expr { return p.infix(LevelImplies) }

// operand = prefix [":" type]
func (p *parser) operand() *Expr {
	e := p.prefix()
	if p.accept(colon) {
		return &Expr{Form: Typed, Pos: e.Pos, Args: []*Expr{e}, Type: p.typeExpr()}
	}
	return e
}

func (p *parser) infixOperator() Token {
	switch {
	case p.sees(identifier) && p.text(0) == "U":
		return Until
	case p.sees(caret):
		p.fail("^ joins lists, which are not supported")
	}
	return p.peek(0)
}

// infix reads operands joined by operators of the given level or a tighter one.
func (p *parser) infix(least Level) *Expr {
	defer p.restore(p.depth)
	left := p.operand()
	for op := p.infixOperator(); op.Level() >= least; op = p.infixOperator() {
		p.at++
		p.deeper()
		level := op.Level()
		p.newDialect = p.newDialect || op == Until
		left = &Expr{Form: Operation, Op: op, Pos: left.Pos, Args: []*Expr{left, nil}}
		if op == Implies || op == Until {
			left.Args[1] = p.infix(level)
			continue
		}
		left.Args[1] = p.infix(level + 1)
		for (op == And || op == Or) && p.accept(op) {
			left.Args = append(left.Args, p.infix(level+1))
		}
		if (level == LevelCompare || level == LevelPower) && p.peek(0).Level() == level {
			p.fail(`"%s" cannot be chained with "%s"; add brackets`, p.peek(0), op)
		}
	}
	return left
}

// prefix = operator prefix | binder typings ":-" expr | postfix
func (p *parser) prefix() *Expr {
	defer p.restore(p.depth)
	p.deeper()
	pos, op := p.pos(), p.peek(0)
	switch {
	case op >= All && op <= Lambda:
		p.at++
		typings := p.typings()
		p.expect(suchThat, "after the bound names")
		return &Expr{Form: Quantified, Op: op, Pos: pos, Typings: typings, Args: []*Expr{p.expr()}}
	case op == identifier && p.seesOperand(1):
		// Before a bracket, G is read as a function; the checker tells them apart.
		var temporal bool
		if op, temporal = TemporalNamed(p.text(0)); !temporal || op == Until {
			return p.postfix()
		}
	case op != Plus && op != Minus && (op < Not || op > Head):
		return p.postfix()
	}
	p.at++
	return &Expr{Form: Operation, Op: op, Pos: pos, Args: []*Expr{p.prefix()}}
}

// seesOperand tells whether a token can only be the start of a new operand.
func (p *parser) seesOperand(ahead int) bool {
	switch t := p.peek(ahead); t {
	case identifier:
		return p.text(ahead) != "U" || p.peek(ahead+1) == openParen
	case numeral, kwTrue, kwFalse, kwIf, kwLet, kwCase, openArray:
		return true
	default:
		return t >= Not && t <= Lambda
	}
}

// postfix = primary {"(" exprs ")" | "[" exprs "]" | "[." exprs ".]"}
func (p *parser) postfix() *Expr {
	defer p.restore(p.depth)
	e := p.primary()
	for {
		opened := p.pos()
		var form Form
		var closer Token
		switch {
		case p.accept(openParen):
			form, closer = Apply, closeParen
		case p.accept(openBracket):
			form, closer = Index, closeBracket
		case p.accept(openMember):
			form, closer, p.newDialect = Member, closeMember, true
		default:
			return e
		}
		p.deeper()
		e = &Expr{Form: form, Pos: e.Pos, Args: append([]*Expr{e}, listOf(p, p.expr)...)}
		p.closing(closer, "the bracket", opened)
	}
}

var unescape = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

func (p *parser) primary() *Expr {
	pos, text, token := p.pos(), p.text(0), p.peek(0)
	p.at++
	switch token {
	case identifier:
		return &Expr{Form: Ident, Pos: pos, Text: text}
	case numeral:
		n, _ := strconv.ParseInt(text, 10, 64) // the lexer has tried
		return &Expr{Form: Number, Pos: pos, Number: n}
	case quoted:
		return &Expr{Form: Text, Pos: pos, Text: unescape.Replace(text[1 : len(text)-1])}
	case kwTrue:
		return &Expr{Form: Truth, Pos: pos, Number: 1}
	case kwFalse:
		return &Expr{Form: Truth, Pos: pos}
	case wildcard:
		return &Expr{Form: Anything, Pos: pos}
	case openParen:
		inner := p.expr()
		p.closing(closeParen, "the bracket", pos)
		return inner
	case openArray:
		return &Expr{Form: ArrayOf, Pos: pos, Args: p.items(closeArray, "the array", pos)}
	case openBrace:
		return &Expr{Form: SetOf, Pos: pos, Args: p.items(closeBrace, "the set", pos)}
	case openBracket:
		return p.mapLiteral(pos)
	case kwIf:
		return p.closedByEnd(p.branches(pos), "the if")
	case kwLet:
		return p.closedByEnd(p.bindings(pos), "the let")
	case kwCase:
		return p.closedByEnd(p.arms(pos), "the case")
	}
	p.at--
	panic(p.mismatch("an expression"))
}

func (p *parser) items(closer Token, construct string, opened sim.Pos) []*Expr {
	if p.accept(closer) {
		return nil
	}
	items := listOf(p, p.expr)
	p.refuseComprehension()
	p.closing(closer, construct, opened)
	return items
}

func (p *parser) refuseComprehension() {
	if p.sees(bar) || p.sees(dots) {
		p.fail("comprehensions and ranges are not supported; list the members")
	}
}

// mapLiteral = "[" [expr "+>" expr {"," ...}] "]"
func (p *parser) mapLiteral(opened sim.Pos) *Expr {
	e := &Expr{Form: MapOf, Pos: opened}
	for more := !p.sees(closeBracket); more; more = p.accept(comma) {
		key := p.expr()
		p.expect(mapsTo, "after the key of a map")
		e.Args = append(e.Args, key, p.expr())
	}
	p.refuseComprehension()
	p.closing(closeBracket, "the map", opened)
	return e
}

func (p *parser) closedByEnd(e *Expr, construct string) *Expr {
	p.closing(kwEnd, construct, e.Pos)
	return e
}

// branches = expr "then" expr ("elsif" branches | "else" expr)
func (p *parser) branches(pos sim.Pos) *Expr {
	defer p.restore(p.depth)
	p.deeper()
	condition := p.expr()
	p.expect(kwThen, "after the condition")
	e := &Expr{Form: If, Pos: pos, Args: []*Expr{condition, p.expr(), nil}}
	if next := p.pos(); p.accept(kwElsif) {
		e.Args[2] = p.branches(next)
	} else {
		p.expect(kwElse, "and a value for when the condition is false")
		e.Args[2] = p.expr()
	}
	return e
}

// bindings = pattern [":" type] "=" expr ("," bindings | "in" expr)
func (p *parser) bindings(pos sim.Pos) *Expr {
	defer p.restore(p.depth)
	p.deeper()
	e := &Expr{Form: Let, Pos: pos, Patterns: []*Expr{p.postfix()}}
	var declared *Type
	if p.accept(colon) {
		declared = p.typeExpr()
	}
	p.expect(Equal, "after the name that let binds")
	e.Args = []*Expr{p.expr(), nil}
	if declared != nil {
		e.Args[0] = &Expr{Form: Typed, Pos: e.Args[0].Pos, Args: []*Expr{e.Args[0]}, Type: declared}
	}
	if p.accept(comma) {
		e.Args[1] = p.bindings(p.pos())
	} else {
		p.expect(kwIn, "before the body of the let")
		e.Args[1] = p.expr()
	}
	return e
}

// arms = expr "of" pattern "->" expr {"," ...}
func (p *parser) arms(pos sim.Pos) *Expr {
	e := &Expr{Form: Case, Pos: pos, Args: []*Expr{p.expr()}}
	p.expect(kwOf, "before the patterns")
	for more := true; more; more = p.accept(comma) {
		e.Patterns = append(e.Patterns, p.prefix())
		p.expect(arrow, "after the pattern")
		e.Args = append(e.Args, p.expr())
	}
	return e
}
