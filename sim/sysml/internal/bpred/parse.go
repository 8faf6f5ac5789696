package bpred

import (
	"fmt"
	"strings"
)

// A syntax is a node of a predicate or expression as it is written. An
// operator, a function's name, a bracket or a quantifier has its operands.
type syntax struct {
	token
	args  []*syntax
	bound []token // the variables of a quantifier or a set comprehension
}

// priorities are those of the B language manual. Unlike in most languages,
// & and or bind alike, and <=> binds more tightly than both.
var priorities = map[string]int{
	"=>": 1,
	"&":  2, "or": 2,
	"<=>": 3,
	"=":   4, "/=": 4, "<": 4, "<=": 4, ">": 4, ">=": 4,
	":": 4, "/:": 4, "<:": 4, "<<:": 4, "/<:": 4, "/<<:": 4,
	`\/`: 5, `/\`: 5, "|->": 5,
	"..": 6,
	"+":  7, "-": 7,
	"*": 8, "/": 8, "mod": 8,
	"**": 9,
}

var functions = map[string]bool{"not": true, "bool": true, "card": true, "min": true, "max": true, "succ": true, "pred": true}

// foreign maps what other languages write to what B does.
var foreign = map[string]string{
	"==": "=", "!=": "/=", "<>": "/=", "&&": "&", "and": "&", "AND": "&", "||": "or", "OR": "or",
	"implies": "=>", "->": "=>", "in": ":", ":=": "=", "%": "mod", "<-": "< -",
}

type parser struct {
	tokens   []token
	depth    int
	warnings []Problem
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(text string) bool {
	if p.peek().text != text {
		return false
	}
	p.next()
	return true
}

// expect takes a token, or the end if text is empty.
func (p *parser) expect(text string) {
	if p.accept(text) {
		return
	}
	found := p.peek()
	switch {
	case foreign[found.text] != "":
		fail(found.at, "B writes %s, not %s", foreign[found.text], found)
	case found.text == "." || found.text == "'":
		fail(found.at, "a field of a structured port is written port_field")
	case found.kind == symbolToken && priorities[found.text] == 0 && !strings.Contains("(){},", found.text):
		fail(found.at, "the operator %s is not supported", found)
	case text == "":
		fail(found.at, "found %s where an operator or the end is needed", found)
	default:
		fail(found.at, "found %s where %s is needed", found, text)
	}
}

// formula = operand {operator operand}, with no operator below a priority
func (p *parser) formula(lowest int) *syntax {
	left := p.operand()
	for priorities[p.peek().text] >= lowest {
		operator := p.next()
		priority := priorities[operator.text]
		if operator.text != "**" {
			priority++
		}
		p.descend()
		right := p.formula(priority)
		p.depth--
		p.warnOfGrouping(left, operator, right)
		left = &syntax{token: operator, args: []*syntax{left, right}}
	}
	return left
}

func (p *parser) warnOfGrouping(left *syntax, operator token, right *syntax) {
	var message string
	joins := operator.text == "&" || operator.text == "or"
	switch {
	case left.text == "or" && operator.text == "&":
		message = "B reads A or B & C as (A or B) & C; add brackets to show what is meant"
	case left.text == "=>" && operator.text == "=>":
		message = "B reads A => B => C as (A => B) => C; add brackets to show what is meant"
	case joins && left.text == "<=>":
		message = fmt.Sprintf("B reads A <=> B %s C as (A <=> B) %[1]s C; add brackets to show what is meant", operator)
	case joins && right.text == "<=>":
		message = fmt.Sprintf("B reads A %s B <=> C as A %[1]s (B <=> C); add brackets to show what is meant", operator)
	default:
		return
	}
	p.warnings = append(p.warnings, Problem{operator.at, message})
}

func (p *parser) descend() {
	if p.depth++; p.depth > MaxNesting {
		fail(p.peek().at, "the predicate is nested deeper than the limit of %d", MaxNesting)
	}
}

// operand = name | number | string | "-" operand | [function] "(" formula ")" | set | quantified
func (p *parser) operand() *syntax {
	p.descend()
	defer func() { p.depth-- }()
	n := &syntax{token: p.next()}
	switch {
	case n.text == "-":
		n.args = []*syntax{p.operand()}
	case n.text == "(":
		n.args = []*syntax{p.bracketed()}
	case n.text == "{":
		p.set(n)
	case n.text == "!" || n.text == "#":
		p.quantified(n)
	case functions[n.text]:
		p.expect("(")
		n.args = []*syntax{p.bracketed()}
	case n.kind == realToken:
		fail(n.at, "real numbers are not supported")
	case n.kind == wordToken && p.peek().text == "(":
		fail(n.at, "the function %s is not supported; there are not, bool, card, min, max, succ and pred", n.text)
	case n.kind == symbolToken || n.kind == endToken:
		fail(n.at, "found %s where a value or a predicate is needed", n.token)
	}
	return n
}

// bracketed = formula {"," formula} ")", where a comma makes a pair
func (p *parser) bracketed() *syntax {
	inner := p.formula(1)
	for p.peek().text == "," {
		inner = &syntax{token: token{symbolToken, "|->", p.next().at}, args: []*syntax{inner, p.formula(1)}}
	}
	p.expect(")")
	return inner
}

// set = "{" [formula {"," formula}] "}" | "{" name "|" formula "}"
func (p *parser) set(n *syntax) {
	if p.accept("}") {
		return
	}
	if p.peek().kind == wordToken && p.tokens[1].text == "|" {
		n.bound = []token{p.next()}
		p.next()
	}
	for more := true; more; more = n.bound == nil && p.accept(",") {
		n.args = append(n.args, p.formula(1))
	}
	p.expect("}")
}

// quantified = ("!" | "#") (name | "(" name {"," name} ")") "." "(" formula ")"
func (p *parser) quantified(n *syntax) {
	listed := p.accept("(")
	for more := true; more; more = listed && p.accept(",") {
		if p.peek().kind != wordToken {
			break
		}
		n.bound = append(n.bound, p.next())
	}
	if n.bound == nil || listed && !p.accept(")") || !p.accept(".") {
		fail(n.at, "%s starts a quantifier, as in %[1]sx.(...); a negation is written not(...)", n.text)
	}
	p.expect("(")
	n.args = []*syntax{p.bracketed()}
}

// plain returns the tokens on one line, without comments.
func plain(tokens []token) string {
	var b strings.Builder
	for i, t := range tokens[:len(tokens)-1] {
		if i > 0 && tokens[i-1].at+len(tokens[i-1].text) < t.at {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
	}
	return b.String()
}

// bare returns n without the brackets around it.
func (n *syntax) bare() *syntax {
	for n.text == "(" {
		n = n.args[0]
	}
	return n
}

// start returns the offset of the first token of n.
func (n *syntax) start() int {
	for len(n.args) == 2 && priorities[n.text] > 0 {
		n = n.args[0]
	}
	return n.at
}
