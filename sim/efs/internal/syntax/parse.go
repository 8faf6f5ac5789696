package syntax

import (
	"strconv"
	"strings"
)

// The limits of one expression or statement.
const (
	MaxLength  = 1 << 20 // in bytes
	MaxNesting = 1000    // of brackets and operators; each link of a chain counts
	MaxInteger = 1 << 53 // so that every integer is exact
)

type parser struct {
	text    string
	dialect Dialect
	token   token
	end     int // of the token before
	depth   int

	conditions int // how many that follow a | are open
}

// ParseExpr parses an expression. Its error is an [*Error].
func ParseExpr(text string, dialect Dialect) (Expr, error) {
	return parse(text, dialect, "expression", (*parser).expr)
}

// ParseStmt parses the text of an action. Its error is an [*Error].
func ParseStmt(text string, dialect Dialect) (Stmt, error) {
	return parse(text, dialect, "statement", (*parser).action)
}

func parse[T interface{ Extent() Span }](text string, dialect Dialect, what string, rule func(*parser) T) (tree T, err error) {
	defer func() {
		if r := recover(); r != nil {
			fault, ok := r.(*Error)
			if !ok {
				panic(r)
			}
			err = fault
		}
	}()
	if len(text) > MaxLength {
		failAt(0, "the %s is longer than the limit of %d bytes", what, MaxLength)
	}
	p := &parser{text: text, dialect: dialect}
	if p.next(); p.token.kind == endToken {
		failAt(0, "the %s is empty", what)
	}
	tree = rule(p)
	if p.sees("<-") && what == "expression" {
		failAt(p.token.Start, "found an assignment in an expression; to compare with a negative number, write < -")
	}
	if p.token.kind != endToken {
		failAt(p.token.Start, "found %s after the end of the %s", p.token, what)
	}
	return tree, nil
}

func (p *parser) next() token {
	taken := p.token
	p.end, p.token = taken.End, scan(p.text, taken.End)
	if p.sees("=") {
		// The design document's example of APPLY compares so.
		if p.dialect != Dialect2013 || p.conditions == 0 {
			failAt(p.token.Start, "unexpected \"=\"; compare with == and assign with <-")
		}
		p.token.text = "=="
	}
	return taken
}

func (p *parser) peek() token             { return scan(p.text, p.token.End) }
func (p *parser) sees(text string) bool   { return p.token.text == text }
func (p *parser) since(start int) Span    { return Span{start, p.end} }
func (p *parser) accept(text string) bool { return p.sees(text) && p.next().text == text }
func (p *parser) acceptArrow() bool       { return p.accept("=>") || p.accept("<-") }

func (p *parser) want(what, construct string) {
	failAt(p.token.Start, "expected %s in %s, found %s", what, construct, p.token)
}

func (p *parser) expect(text, construct string) {
	if !p.accept(text) {
		p.want(strconv.Quote(text), construct)
	}
}

func (p *parser) expectArrow(construct string) {
	if !p.acceptArrow() {
		p.want(`"=>"`, construct)
	}
}

func (p *parser) ident(construct string) Ident {
	if p.token.kind != wordToken {
		p.want("a name", construct)
	}
	word := p.next()
	return Ident{word.Span, word.text}
}

// deeper counts one level of the tree, which later passes walk by recursion.
func (p *parser) deeper() {
	if p.depth++; p.depth > MaxNesting {
		failAt(p.token.Start, "brackets and operators are nested deeper than the limit of %d", MaxNesting)
	}
}

// expr = "LET" id arrow expr "IN" expr | binary
func (p *parser) expr() Expr {
	start := p.token.Start
	if !p.sees("LET") || p.peek().kind != wordToken {
		return p.binary(1)
	}
	p.only(Dialect2016)
	p.next()
	p.deeper()
	let := &Let{Var: p.ident("LET").Name}
	p.expectArrow("LET")
	let.Value = p.expr()
	p.expect("IN", "LET")
	let.Body = p.expr()
	let.Span = p.since(start)
	p.depth--
	return let
}

// only refuses the present token in the other dialect.
func (p *parser) only(dialect Dialect) {
	if p.dialect != dialect {
		failAt(p.token.Start, "%s belongs to the %s dialect, but this dictionary is in the %s one", p.token.text, dialect, p.dialect)
	}
}

// Level tells how tightly a binary operator binds, from 1, or is 0 for any other text.
func Level(op string) int {
	switch op {
	case "OR":
		return 1
	case "AND":
		return 2
	case "==", "!=", "<=", ">=", "<", ">", "in", "not", "not in", "is", "as":
		return 3
	case "+", "-":
		return 4
	case "*", "/":
		return 5
	case "^":
		return 6
	}
	return 0
}

// binary reads operators of at least a level, grouping them to the left.
func (p *parser) binary(level int) Expr {
	start, depth := p.token.Start, p.depth
	left := p.postfix()
	for Level(p.token.text) >= level {
		if p.sees("is") || p.sees("as") {
			p.only(Dialect2016)
		}
		p.deeper()
		op := p.next()
		if op.text == "not" {
			p.expect("in", `"not in"`)
			op.text = "not in"
		}
		right := p.binary(Level(op.text) + 1)
		left = &Binary{p.since(start), op.text, op.Start, left, right}
	}
	p.depth = depth
	return left
}

// postfix = primary {"." id | "(" arguments ")" | "{" fields "}"}
func (p *parser) postfix() Expr {
	start, depth := p.token.Start, p.depth
	p.deeper()
	x := p.primary()
	for {
		path, isPath := x.(*Path)
		switch {
		case isPath && p.sees(".") && p.peek().kind != wordToken && p.peek().kind != numberToken:
			path.StrayDot = p.next().Start
		case p.accept("."):
			if !isPath {
				path = &Path{Base: x}
			}
			path.Names = append(path.Names, p.ident("a dotted name"))
			path.Span, x = p.since(start), path
		case p.accept("("):
			args := p.arguments()
			x = &Call{p.since(start), x, args}
		case isPath && path.Base == nil && p.accept("{"):
			fields := p.fields()
			x = &Record{p.since(start), path, fields}
		default:
			p.depth = depth
			return x
		}
		p.deeper()
	}
}

// arguments = {[id arrow] expr [","]} ")"
func (p *parser) arguments() (args []Arg) {
	for !p.accept(")") {
		if p.token.kind == endToken {
			p.want(`")"`, "a call")
		}
		var arg Arg
		if p.token.kind == wordToken {
			if next := p.peek().text; next == "=>" || next == "<-" {
				arg.Name = p.ident("a call")
				p.next()
			}
		}
		arg.Value = p.expr()
		args = append(args, arg)
		p.accept(",")
	}
	return args
}

// fields = [id arrow expr {"," id arrow expr}] "}"
func (p *parser) fields() (fields []Arg) {
	const construct = "a structure literal"
	for !p.accept("}") {
		name := p.ident(construct)
		p.expectArrow(construct)
		fields = append(fields, Arg{name, p.expr()})
		if !p.accept(",") && !p.sees("}") {
			p.want(`"," or "}"`, construct)
		}
	}
	return fields
}

func (p *parser) primary() Expr {
	start := p.token.Start
	switch {
	case p.token.kind == numberToken:
		return number(p.next())
	case p.token.kind == stringToken:
		text := p.next().text
		return &String{p.since(start), text[1 : len(text)-1]}
	case p.sees("NOT"), p.sees("-"):
		op := p.next().text
		x := p.postfix()
		return &Unary{p.since(start), op, x}
	case p.accept("("):
		x := p.expr()
		p.expect(")", "a bracketed expression")
		return &Paren{p.since(start), x}
	case p.accept("["):
		return p.list(start)
	case p.token.kind != wordToken || p.sees("AND") || p.sees("OR"):
		failAt(start, "expected a value, found %s", p.token)
	}
	if x := p.keywordExpr(); x != nil {
		return x
	}
	name := p.ident("an expression")
	return &Path{Span: name.Span, Names: append(make([]Ident, 0, 4), name)}
}

func number(t token) *Number {
	n := &Number{Span: t.Span, Double: strings.ContainsAny(t.text, ".eE")}
	var err error
	if n.Double {
		if n.Value, err = strconv.ParseFloat(t.text, 64); err != nil {
			failAt(t.Start, "the number %s is too large", t)
		}
		return n
	}
	whole, err := strconv.ParseInt(t.text, 10, 64)
	if err != nil || whole > MaxInteger {
		failAt(t.Start, "the integer %s is above the limit of %d", t, int64(MaxInteger))
	}
	n.Value = float64(whole)
	return n
}

// list = "[" [expr {"," expr}] "]"
func (p *parser) list(start int) *List {
	var items []Expr
	for !p.accept("]") {
		items = append(items, p.expr())
		if !p.accept(",") && !p.sees("]") {
			p.want(`"," or "]"`, "a list")
		}
	}
	return &List{p.since(start), items}
}
