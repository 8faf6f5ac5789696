// Package spec checks a parsed RSL* specification, and gives it as a tree in
// which every name is resolved and every expression has a type.
//
// A checked specification may still be generic: nothing is evaluated here.
package spec

import (
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/syntax"
)

// A Spec is a checked specification, with the schemes that it extends.
type Spec struct {
	Name       string
	Pos        sim.Pos
	Sources    []*sim.Source
	NewDialect bool

	Types     []*Type // as declared
	Values    []*Decl // constants and functions, as declared
	Axioms    []Labelled
	TestCases []Labelled
	Systems   []*System

	// Chosen is the system to run: the only one, or the one that a setting names.
	Chosen *System

	types  map[string]*Type
	values map[string]*Decl
}

// Labelled is an axiom or a test case. Its label may be empty.
type Labelled struct {
	Label string
	Expr  *Expr
}

// A Role tells what a [Decl] declares.
type Role uint8

// The roles.
const (
	Constant    Role = iota + 1
	Function         // has Params and a Value
	Variable         // its Value, if any, is its first
	Constructor      // of a variant, or of a record; Ordinal tells which
	Reader           // reads field Ordinal of the constructor Of
)

// A Decl is the declaration of a named value.
type Decl struct {
	Role    Role
	Name    string
	Pos     sim.Pos
	Type    *Type     // of each member, if it is generic
	Indices []*Binder // of a generic constant or variable
	Value   *Expr
	Params  []*Binder
	Pre     *Expr

	Ordinal int
	Fields  []*Decl // the readers of a constructor, which may have no names
	Of      *Decl

	// Clauses holds the axioms that give a constant or its members a value.
	Clauses []*Clause
}

// A Clause is an axiom of the form "all ... :- condition => x[indices] = value".
type Clause struct {
	Binders    []*Binder
	Conditions []*Expr
	Indices    []*Expr
	Value      *Expr
	Pos        sim.Pos
}

// A Binder is a name that a quantifier, a let, a pattern or a function binds.
type Binder struct {
	Name string
	Pos  sim.Pos
	Type *Type

	// Unlike holds the earlier binders that it is declared distinct from.
	Unlike []*Binder
}

// A System is a transition system.
type System struct {
	Name       string
	Pos        sim.Pos
	Variables  []*Decl
	Init       []*Expr
	Rules      *Rule   // with every reference replaced; nil if there are none
	Commands   []*Rule // the guarded commands in Rules, in order
	Relation   *Expr   // if not nil, Rules has its alternatives, as guards with primed variables
	Assertions []*Assertion

	variables map[string]*Decl
}

// An Assertion is a property of a system.
type Assertion struct {
	Name      string
	Pos       sim.Pos
	Expr      *Expr
	Invariant bool // Expr is a state formula, which must always hold
}

// A Rule is a command, a choice among its Parts, or one part for each value of
// its Binders.
type Rule struct {
	Form    syntax.RuleForm // never a Reference
	Pos     sim.Pos
	Parts   []*Rule
	Ordered bool

	// Binders of a command are those of all the quantifiers around it.
	Binders []*Binder

	Label   string // as written, or ""
	Name    string // unique in the system
	Guard   *Expr  // nil for else
	Updates []*Update
}

// An Update gives a target a value, for all values of its Binders.
type Update struct {
	Binders       []*Binder
	Target, Value *Expr
}

// A Form tells which fields of an [Expr] are set.
type Form uint8

// The forms of expression.
const (
	Literal    Form = iota + 1 // a number or a truth value in Number, or a Text
	Bound                      // Binder
	Named                      // Decl, with the indices of a generic one in Args; a variable may be Primed
	Operation                  // Op with one or two Args; /\ and \/ may have more
	Call                       // Args[0](Args[1:]), of a function, a constructor or a reader
	Lookup                     // Args[0](Args[1]), of a map
	Element                    // Args[0][Args[1]], of an array
	Quantified                 // Op Binders :- Args[0], which includes lambda
	If                         // if Args[0] then Args[1] else Args[2] end
	Let                        // let Patterns[0] = Args[0] in Args[1] end
	Case                       // case Args[0] of Patterns[i] -> Args[i+1] end
	Typed                      // Args[0] : Type
	ArrayOf                    // {. Args .}
	SetOf                      // {Args}
	MapOf                      // [Args[0] +> Args[1], ...]
)

// An Expr is a checked expression.
type Expr struct {
	Form     Form
	Op       syntax.Token
	Primed   bool
	Pos      sim.Pos
	Type     *Type
	Number   int64
	Text     string
	Binder   *Binder
	Decl     *Decl
	Args     []*Expr
	Binders  []*Binder
	Patterns []*Pattern
}

// A Pattern binds a name, matches a value or a constructor, or matches anything.
type Pattern struct {
	Binder      *Binder
	Value       *Expr
	Constructor *Decl
	Fields      []*Pattern
}

// Is tells whether e applies the given operator.
func (e *Expr) Is(op syntax.Token) bool { return e.Form == Operation && e.Op == op }

// Uses tells whether a bound name occurs in e, outside its types and patterns.
func (e *Expr) Uses(b *Binder) bool {
	return e.Binder == b || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Uses(b) })
}

// Conjuncts returns the operands of e's outermost conjunctions.
func (e *Expr) Conjuncts() []*Expr { return e.appendOperands(nil, syntax.And) }

// Disjuncts returns the operands of e's outermost disjunctions.
func (e *Expr) Disjuncts() []*Expr { return e.appendOperands(nil, syntax.Or) }

func (e *Expr) appendOperands(dst []*Expr, op syntax.Token) []*Expr {
	if !e.Is(op) {
		return append(dst, e)
	}
	for _, arg := range e.Args {
		dst = arg.appendOperands(dst, op)
	}
	return dst
}

// Value returns the declaration of a value outside every system, or nil.
func (s *Spec) Value(name string) *Decl { return s.values[name] }

// Type returns a declared type, or nil.
func (s *Spec) Type(name string) *Type { return s.types[name] }

// Variable returns a variable of the system, or nil.
func (s *System) Variable(name string) *Decl { return s.variables[name] }
