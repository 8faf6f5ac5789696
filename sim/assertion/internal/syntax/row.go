package syntax

import (
	"fmt"
	"slices"

	"laris/sim"
)

// A row is operands with operators between them. The annex has no precedence,
// so a row is legal only if its operators leave no doubt.
type row struct {
	p         *parser
	operands  []operand
	operators []string
	clash     sim.Pos // of the first operator that needs brackets
	clashing  int     // its index, or 0
}

type operand struct {
	x          Expr
	start, end int
}

// strength is the usual precedence. It serves only to propose brackets.
var strength = map[string]int{
	"iff": 1, "implies": 2, "->": 2, "or": 3, "xor": 3, "and": 4, "U": 5,
	"+": 6, "-": 6, "*": 7, "/": 7, "mod": 7, "rem": 7, "div": 7, "**": 8,
}

func chains(op string) bool {
	return op == "and" || op == "or" || op == "xor" || op == "+" || op == "*"
}

func groupsRight(op string) bool { return op == "implies" || op == "->" || op == "**" || op == "U" }

// row reads operands for as long as operator names the present token.
func (p *parser) row(read func() Expr, operator func() string) Expr {
	r := row{p: p}
	for {
		start := p.token.start
		x := read()
		r.operands = append(r.operands, operand{x, start, p.previous.end})
		op := operator()
		if op == "" && r.clashing > 0 {
			p.fail(r.clash, "%s", r.needsBrackets())
		} else if op == "" {
			return r.tree()
		}
		if r.clashing == 0 && len(r.operators) > 0 && (op != r.operators[0] || !chains(op)) {
			r.clash, r.clashing = p.pos(), len(r.operators)
		}
		r.operators = append(r.operators, op)
		p.advance()
	}
}

// tree groups the row by the usual precedence.
func (r row) tree() Expr {
	x, _ := r.group(0, 0)
	return x.x
}

// group joins the operands from index i on that bind at least so strongly.
func (r row) group(i, least int) (operand, int) {
	left := r.operands[i]
	var open *Chain // the chain that left is, if it may grow
	for i < len(r.operators) && strength[r.operators[i]] >= least {
		op := r.operators[i]
		tighter := strength[op] + 1
		if groupsRight(op) {
			tighter--
		}
		var right operand
		right, i = r.group(i+1, tighter)
		if open == nil || open.Op != op || !chains(op) {
			open = &Chain{Op: op, Xs: []Expr{left.x}}
		}
		open.Span, open.Xs = r.p.between(left.start, right.end), append(open.Xs, right.x)
		left = operand{open, left.start, right.end}
	}
	return left, i
}

// needsBrackets says which operators clash, and shows ways to bracket them.
func (r row) needsBrackets() string {
	first, second := r.operators[0], r.operators[r.clashing]
	message := fmt.Sprintf("brackets are needed between %q and %q, as there is no operator precedence", first, second)
	if !r.short() {
		return message
	}
	if len(r.operators) > 2 {
		return message + ": for the usual reading write " + r.bracketed(r.tree())
	}
	a, b, c := r.operands[0].x.Where(), r.operands[1].x.Where(), r.operands[2].x.Where()
	return fmt.Sprintf("%s: write (%s %s %s) %s %s, or %[2]s %[3]s (%[4]s %[5]s %[6]s)", message, a, first, b, second, c)
}

func (r row) short() bool { return r.operands[len(r.operands)-1].end-r.operands[0].start <= 400 }

func (r row) bracketed(x Expr) string {
	var text string
	for i, part := range x.(*Chain).Xs {
		if i > 0 {
			text += " " + x.(*Chain).Op + " "
		}
		if slices.ContainsFunc(r.operands, func(o operand) bool { return o.x == part }) {
			text += part.Where().String()
		} else {
			text += "(" + r.bracketed(part) + ")"
		}
	}
	return text
}
