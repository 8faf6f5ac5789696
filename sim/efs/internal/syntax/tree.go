// Package syntax parses the expressions and statements of both EFS dialects.
package syntax

// A Dialect is a version of the language and of its file format.
type Dialect uint8

// The dialects.
const (
	Dialect2016 Dialect = iota + 1 // the workbench of June 2016
	Dialect2013                    // the design document, and the workbench of April 2013
)

// String returns the year of the dialect.
func (d Dialect) String() string {
	if d == Dialect2013 {
		return "2013"
	}
	return "2016"
}

// A Span is a stretch of the parsed text, in bytes.
type Span struct{ Start, End int }

// Extent returns s, and so gives every node its place.
func (s Span) Extent() Span { return s }

// An Expr is an expression.
type Expr interface {
	Extent() Span
	expr()
}

// A Stmt is a statement.
type Stmt interface {
	Extent() Span
	stmt()
}

// An Ident is one word.
type Ident struct {
	Span
	Name string
}

// The expressions.
type (
	// A Number is an integer or a double.
	Number struct {
		Span
		Value  float64
		Double bool
	}
	// A String is a quoted text.
	String struct {
		Span
		Value string
	}
	// A Path is a dotted name, or the members that follow another expression.
	Path struct {
		Span
		Base  Expr // nil for a name
		Names []Ident

		// StrayDot, if not 0, is the offset of a dot that no name follows.
		StrayDot int
	}
	// A Paren is an expression in brackets.
	Paren struct {
		Span
		X Expr
	}
	// A Unary is NOT or a minus.
	Unary struct {
		Span
		Op string
		X  Expr
	}
	// A Binary applies an operator, spelt as in the language.
	Binary struct {
		Span
		Op          string
		OpAt        int
		Left, Right Expr
	}
	// A Call calls a function or a procedure, or casts. It is also a statement.
	Call struct {
		Span
		Callee Expr
		Args   []Arg
	}
	// A List is a list literal.
	List struct {
		Span
		Items []Expr
	}
	// A Record is a structure literal.
	Record struct {
		Span
		Type   *Path
		Fields []Arg
	}
	// A Loop is a list operator. Op is spelt as in 2016.
	Loop struct {
		Span
		Op      string
		Var     string
		List    Expr
		Cond    Expr // may be nil
		Body    Expr // of MAP, SUM and REDUCE
		Initial Expr // of REDUCE
	}
	// A Let names a value.
	Let struct {
		Span
		Var         string
		Value, Body Expr
	}
	// A Stabilize repeats its body until its result is good enough.
	Stabilize struct {
		Span
		Body, Initial, Stop Expr
	}
	// A Lambda is a FUNCTION expression.
	Lambda struct {
		Span
		Params []Param
		Body   Expr
	}
)

// An Arg is an argument or a field of a literal. A positional one has no name.
type Arg struct {
	Name  Ident
	Value Expr
}

// A Param is a parameter of a [Lambda].
type Param struct {
	Name string
	Type *Path
}

// The statements, apart from [Call].
type (
	// An Assign writes a value.
	Assign struct {
		Span
		Target, Value Expr
	}
	// An Apply runs a statement for items of a list.
	Apply struct {
		Span
		Body       Stmt
		List, Cond Expr
	}
	// An Insert appends to a list.
	Insert struct {
		Span
		Value, List Expr
		WhenFull    Expr // may be nil
	}
	// A Remove takes the FIRST, the LAST or ALL matching items from a list.
	Remove struct {
		Span
		Which      string
		Cond, List Expr
	}
	// A Replace overwrites the first matching item of a list.
	Replace struct {
		Span
		Cond, List, Value Expr
	}
	// A Sequence is the 2013 dialect's list of statements.
	Sequence struct {
		Span
		Stmts []Stmt
	}
)

func (*Number) expr()    {}
func (*String) expr()    {}
func (*Path) expr()      {}
func (*Paren) expr()     {}
func (*Unary) expr()     {}
func (*Binary) expr()    {}
func (*Call) expr()      {}
func (*List) expr()      {}
func (*Record) expr()    {}
func (*Loop) expr()      {}
func (*Let) expr()       {}
func (*Stabilize) expr() {}
func (*Lambda) expr()    {}

func (*Call) stmt()     {}
func (*Assign) stmt()   {}
func (*Apply) stmt()    {}
func (*Insert) stmt()   {}
func (*Remove) stmt()   {}
func (*Replace) stmt()  {}
func (*Sequence) stmt() {}

// Bare returns x without the brackets around it.
func Bare(x Expr) Expr {
	for {
		paren, ok := x.(*Paren)
		if !ok {
			return x
		}
		x = paren.X
	}
}
