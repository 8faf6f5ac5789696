package assertion

import (
	"laris/sim"
	"laris/sim/assertion/internal/resolve"
	"laris/sim/assertion/internal/syntax"
)

var temporalOperators = map[string]sim.Operator{"G": sim.OpAlways, "F": sim.OpEventually, "X": sim.OpNext, "U": sim.OpUntil}

// Formula compiles a formula of linear temporal logic: predicates under G, F, X,
// U and the connectives. Each atom is an [*Expression], which needs a
// monitor unless it is stateless.
func (s *Scope) Formula(pos sim.Pos, text string) (*sim.Formula, error) {
	x, findings := syntax.ParseExpression(syntax.Span{Pos: pos, Text: text}, syntax.Options{Formula: true})
	if x == nil {
		return nil, fatal(findings)
	}
	if size(x) > maxFormula {
		return nil, sim.Errorf(pos, "written out, this formula is larger than the limit of %d operators", maxFormula)
	}
	return s.formula(x)
}

const maxFormula = 100_000

// size bounds the operators of a formula in which iff and xor are written out.
func size(x syntax.Expr) int {
	x = syntax.Unbracketed(x)
	op, total := operatorOf(x), 1
	if op == "" || !isTemporal(x) {
		return 1
	}
	for _, operand := range x.Operands() {
		if total += size(operand); op == "iff" || op == "xor" {
			total *= 2
		}
		total = min(total, maxFormula+1)
	}
	return total
}

func (s *Scope) formula(x syntax.Expr) (*sim.Formula, error) {
	x = syntax.Unbracketed(x)
	op := operatorOf(x)
	if op == "" || !isTemporal(x) {
		return s.atom(x)
	}
	var result *sim.Formula
	for _, operand := range x.Operands() {
		f, err := s.formula(operand)
		switch {
		case err != nil:
			return nil, err
		case result == nil:
			result = f
		default:
			result = connect(op, result, f)
		}
	}
	if _, unary := x.(*syntax.Unary); unary {
		return connect(op, result, nil), nil
	}
	return result, nil
}

// operatorOf returns the connective or temporal operator at the root of x, or "".
func operatorOf(x syntax.Expr) string {
	var op string
	switch x := x.(type) {
	case *syntax.Unary:
		op = x.Op
	case *syntax.Chain:
		op = x.Op
	}
	switch op {
	case "G", "F", "X", "U", "not", "and", "or", "xor", "implies", "->", "iff":
		return op
	default:
		return ""
	}
}

func isTemporal(x syntax.Expr) bool {
	found := false
	syntax.Walk(x, func(inner syntax.Expr) { found = found || temporalOperators[operatorOf(inner)] != 0 })
	return found
}

func connect(op string, left, right *sim.Formula) *sim.Formula {
	switch op {
	case "not":
		return &sim.Formula{Op: sim.OpNot, Left: left}
	case "and":
		return &sim.Formula{Op: sim.OpAnd, Left: left, Right: right}
	case "or":
		return &sim.Formula{Op: sim.OpOr, Left: left, Right: right}
	case "implies", "->":
		return &sim.Formula{Op: sim.OpImplies, Left: left, Right: right}
	case "iff":
		return connect("and", connect("implies", left, right), connect("implies", right, left))
	case "xor":
		return connect("not", connect("iff", left, right), nil)
	default:
		return &sim.Formula{Op: temporalOperators[op], Left: left, Right: right}
	}
}

func (s *Scope) atom(x syntax.Expr) (*sim.Formula, error) {
	t, findings := s.names.Term(x, resolve.Options{Predicate: true})
	e, err := newExpression(x.Where(), t, findings)
	if err != nil {
		return nil, err
	}
	return &sim.Formula{Op: sim.OpAtom, Atom: e}, nil
}
