// Package syntax reads the text of a LARIS specification into a tree. It
// reports all the faults of syntax that it can tell apart, and leaves names and
// types to the checker.
package syntax

import "laris/sim"

// A Span is a stretch of the source, from Pos to the byte offset End.
type Span struct {
	Pos sim.Pos
	End int
}

// Where returns the span of a node.
func (s Span) Where() Span { return s }

// Text returns the source of the span.
func (s Span) Text() string { return s.Pos.Source.Text[s.Pos.Offset:s.End] }

// A File is a whole specification.
type File struct {
	Types  []*TypeDef
	LSCs   []*LSC
	System *System // nil after a fault

	// Skipped holds the names in what was passed over after a fault. One of them
	// may have been declared there, so it is no further fault if it is unknown.
	Skipped map[string]bool
}

// A TypeDef is an enumeration.
type TypeDef struct {
	Span
	Name    *Name
	Members []*Name
}

// A Type is a basic type, a clock type, or an array type if it has indices.
type Type struct {
	Name    *Name
	Indices []*Name // basic types or numerals
}

// A Decl gives names a type.
type Decl struct {
	Names []*Name
	Type  *Type
}

// An LSC is a class of components.
type LSC struct {
	Span
	Name         *Name
	Params, Vars []*Decl
	Behaviours   []*Behaviour // with the initial and the panic clause
	ParamsLost   bool         // to a fault
}

// A Behaviour is a flow, a procedure, or an initial or panic clause.
type Behaviour struct {
	Span
	Keyword      Token // Mes, Proc, Initial or Panic
	Port         *Name // nil but for the flow of an external telegram
	Name         *Name
	Params, Vars []*Decl
	Body         Stmt
}

// A System binds components to LSCs.
type System struct {
	Name              *Name
	Components, Ports []*Name // the external ones
	Bindings          []*Binding
}

// A Binding has the names of a component and of its LSC, in either order.
type Binding struct {
	Span
	First  *Name
	Second *Call
}

// An Expr is an expression.
type Expr interface {
	Where() Span
	expr()
}

type (
	// A Name is an identifier, or a keyword that stands for a constant or type.
	Name struct {
		Span
		Name string
	}

	// A Number is a numeral.
	Number struct{ Span }

	// A Wildcard is the * among the indices of an entry.
	Wildcard struct{ Span }

	// A Bracketed expression stands in round brackets.
	Bracketed struct {
		Span
		Inner Expr
	}

	// A Unary is Minus or Not with an operand, or Active or Value with a Name.
	Unary struct {
		Span
		Op      Token
		Operand Expr
	}

	// A Binary is an operator with two operands.
	Binary struct {
		Span
		Op          Token
		OpPos       sim.Pos
		Left, Right Expr
	}

	// An Indexed expression is a position of an array.
	Indexed struct {
		Span
		Array   Expr
		Indices []Expr
	}

	// An Array is a list of entries.
	Array struct {
		Span
		Entries []*Entry
		Type    *Type // nil if it was left out
	}
)

// An Entry is a tuple of an array: the indices, and then the value.
type Entry struct {
	Span
	Data []Expr
}

func (*Name) expr()      {}
func (*Number) expr()    {}
func (*Wildcard) expr()  {}
func (*Bracketed) expr() {}
func (*Unary) expr()     {}
func (*Binary) expr()    {}
func (*Indexed) expr()   {}
func (*Array) expr()     {}

// A Stmt is a statement.
type Stmt interface {
	Where() Span
	stmt()
}

type (
	// A Block is a sequence. It is empty in place of a faulty statement.
	Block struct {
		Span
		Stmts  []Stmt
		Braced bool
	}

	// A SkipStmt does nothing.
	SkipStmt struct{ Span }

	// An Assign writes a variable, or with Indices some of its positions.
	Assign struct {
		Span
		Target  *Name
		Indices []Expr
		Value   Expr
	}

	// A Send sends an external telegram, or without To an internal one.
	Send struct {
		Span
		To, Port Expr
		Telegram *Call
	}

	// A ClockStmt is Start or Stop, or SetTimeout or SetCycler with a delay
	// and a telegram.
	ClockStmt struct {
		Span
		Op       Token
		Clock    *Name
		Delay    Expr
		Telegram *Call
	}

	// A Call is a name with arguments: a procedure call, a telegram or an LSC.
	Call struct {
		Span
		Name *Name
		Args []Expr
	}

	// An IfStmt may have no Else.
	IfStmt struct {
		Span
		Cond       Expr
		Then, Else Stmt
	}

	// A WhileStmt is a loop.
	WhileStmt struct {
		Span
		Cond Expr
		Body Stmt
	}

	// A CaseStmt compares a name with the label of each clause in turn.
	CaseStmt struct {
		Span
		Subject   *Name
		Clauses   []Clause
		Otherwise Stmt
	}
)

// A Clause is one arm of a case statement.
type Clause struct {
	Label Expr
	Body  Stmt
}

func (*Block) stmt()     {}
func (*SkipStmt) stmt()  {}
func (*Assign) stmt()    {}
func (*Send) stmt()      {}
func (*ClockStmt) stmt() {}
func (*Call) stmt()      {}
func (*IfStmt) stmt()    {}
func (*WhileStmt) stmt() {}
func (*CaseStmt) stmt()  {}
