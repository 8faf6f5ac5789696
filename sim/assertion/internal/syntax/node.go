// Package syntax reads the text of assertions into trees, in the dialect of
// the Assertion annex and in the later one of BLESS 3.
//
// Predicates and expressions share one grammar, because a bracket or an
// invocation may start either. Types tell them apart later.
package syntax

import (
	"math/big"
	"strings"

	"laris/sim"
)

// A Span is a stretch of source text.
type Span struct {
	Pos  sim.Pos
	Text string
}

// Where returns the span; every node has it by embedding.
func (s Span) Where() Span { return s }

// String returns the text in one line, without its comments.
func (s Span) String() string {
	if !strings.ContainsAny(s.Text, "\n\t") && !strings.Contains(s.Text, "--") {
		return s.Text
	}
	var b strings.Builder
	l := lexer{text: s.Text}
	for end := 0; ; {
		t := l.next()
		if t.kind == endOfText {
			return b.String()
		}
		if t.start > end && end > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(s.Text[t.start:t.end])
		end = t.end
	}
}

// A Form tells what an assertion declares.
type Form uint8

// The forms of assertion.
const (
	PredicateForm   Form = iota + 1 // <<L:a: P>>
	FunctionForm                    // <<L:a:= E>>
	EnumerationForm                 // <<L:x+=> A -> P, B -> Q>>
	InvocationForm                  // <<+=> L(x)>>
)

// An Assertion is what stands between << and >>.
type Assertion struct {
	Span
	Form    Form
	Label   Span // empty if it has none
	Formals []Variable
	Returns string // the declared type of a function, or ""
	Body    Expr   // nil for an enumeration
	Pairs   []Named
}

// A Variable is a formal parameter, a logic variable or a ghost variable.
type Variable struct {
	Name Span
	Type Span // empty if none is given
}

// A Named is an actual parameter, a field of a record term, or a pair of an
// enumeration. Only an actual parameter may have no name.
type Named struct {
	Name Span
	X    Expr
}

// An Expr is a predicate or an expression.
type Expr interface {
	Where() Span
	// Operands returns the expressions directly below.
	Operands() []Expr
}

// A Fault stands for a body that could not be parsed, and is reported only if it is used.
type Fault struct {
	Span
	Finding sim.Diagnostic
}

// A Number is a numeric literal.
type Number struct {
	Span
	Value     *big.Rat
	Imaginary *big.Rat // only of a complex literal
	Integer   bool     // written without a point or a bar
}

// A String is a string literal.
type String struct {
	Span
	Value string
}

// A Name is one identifier, which may be a word such as now or true.
type Name struct {
	Span
	Name string
}

// A Literal is an enumeration literal with its type, as in mode'Idle.
type Literal struct {
	Span
	Type, Name string
}

// A Property is a property constant or reference: Set::Name, #Set::Name,
// #Name or Owner#Name. The last may also be an enumeration literal.
type Property struct {
	Span
	Owner string
	Name  string // with its property set, if one is given
}

// A Def declares a logic variable.
type Def struct {
	Span
	Variable
}

// A Quantity is a number or a property with a unit after it.
type Quantity struct {
	Span
	X    Expr
	Unit Span
}

// A Select is X.Field.
type Select struct {
	Span
	X     Expr
	Field Span
}

// An Index is X[Keys].
type Index struct {
	Span
	X    Expr
	Keys []Expr
}

// A Slice is X[Low..High].
type Slice struct {
	Span
	X, Low, High Expr
}

// A Port is the value or an attribute of a port.
type Port struct {
	Span
	X         Expr
	Attribute string // "?", "count", "fresh" or "updated"
}

// A Call is an invocation, a conversion, or one of our built-in forms.
type Call struct {
	Span
	Name    Span
	Actuals []Named
}

// A Unary is not, -, abs, always or never; in a formula also G, F or X.
type Unary struct {
	Span
	Op string
	X  Expr
}

// A Chain is two or more operands with the same operator between them.
type Chain struct {
	Span
	Op string
	Xs []Expr
}

// A Range is an interval, open or closed at each end.
type Range struct {
	Low, High         Expr
	OpenLow, OpenHigh bool
}

// An In tests whether X is in a range.
type In struct {
	Span
	X Expr
	Range
}

// A Timed is X', X^When or X@When.
type Timed struct {
	Span
	X    Expr
	Op   string
	When Expr // nil for '
}

// A Paren is an expression in brackets.
type Paren struct {
	Span
	X Expr
}

// A Conditional chooses among values. With an Else it has one case.
type Conditional struct {
	Span
	Cases []Case
	Else  Expr
}

// A Case is a condition with its value.
type Case struct{ When, Then Expr }

// A Record is a record term.
type Record struct {
	Span
	Fields []Named
}

// An Event is <X>.
type Event struct {
	Span
	X Expr
}

// A Quantifier is all, exists, sum, product or numberof.
type Quantifier struct {
	Span
	Op        string
	Variables []Variable
	Range     *Range // nil if the domain is not a range
	Domain    Expr   // a predicate or a collection; may be nil
	Body      Expr
}
