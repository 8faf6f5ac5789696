// Package syntax reads the text of an RSL* specification, in either dialect,
// into a tree. It knows nothing of what the names mean.
package syntax

import "laris/sim"

// A Name is an identifier in the text.
type Name struct {
	Text string
	Pos  sim.Pos
}

// A File is one scheme.
type File struct {
	Name    Name
	Extends []Name
	Class
}

// A Class holds declarations, each kind in the order of the text.
type Class struct {
	Types      []*TypeDef
	Values     []*ValueDef
	Axioms     []Labelled
	TestCases  []Labelled
	Systems    []*System
	Assertions []*Assertion

	// NewDialect is set if the text has x[.i.], an infix U or commas between
	// its init constraints.
	NewDialect bool
}

// A TypeDef defines an abbreviation, a variant or record, or else a sort.
type TypeDef struct {
	Name         Name
	Type         *Type
	Constructors []Constructor
	Record       bool
}

// IsSort tells whether the type is left open.
func (def *TypeDef) IsSort() bool { return def.Type == nil && def.Constructors == nil }

// A Constructor is one alternative of a variant.
type Constructor struct {
	Name   Name
	Fields []Field
}

// A Field is a part of a constructor. Its name may be empty.
type Field struct {
	Name Name
	Type *Type
}

// A TypeForm tells which fields of a [Type] are set.
type TypeForm uint8

// The forms of type expression.
const (
	NamedType    TypeForm = iota + 1 // Name
	Subtype                          // {| Name : Item :- Predicate |}
	ArrayType                        // array Key of Item
	SetType                          // Item-set
	MapType                          // Key -m-> Item
	FunctionType                     // Params -> Item
)

// A Type is a type expression.
type Type struct {
	Form      TypeForm
	Pos       sim.Pos
	Name      Name
	Key, Item *Type
	Params    []*Type
	Predicate *Expr
}

// A Typing binds names of one type.
type Typing struct {
	Names    []Name
	Type     *Type
	Distinct bool
}

// A ValueDef declares a constant, a function or a variable.
type ValueDef struct {
	Name    Name
	Indices []Typing // of a generic one
	Type    *Type
	Value   *Expr // a constant's value, a variable's first value or a function's body; may be nil

	// A function with a body repeats its name and names its parameters.
	Defines Name
	Params  []Name
	Pre     *Expr

	Input bool // a variable that takes any value at every step
}

// Labelled is an axiom or a test case. Its label may be empty.
type Labelled struct {
	Label Name
	Expr  *Expr
}

// A System is a transition system.
type System struct {
	Name      Name
	Variables []*ValueDef
	Init      []*Expr
	Rules     []*Rule
	Named     []NamedRule
	Relations []*Expr
}

// A NamedRule is a definition after "where".
type NamedRule struct {
	Name Name
	Rule *Rule
}

// A RuleForm tells which fields of a [Rule] are set.
type RuleForm uint8

// The forms of rule.
const (
	Command   RuleForm = iota + 1 // [Name] Guard ==> Updates; else has no Guard
	Choice                        // Parts joined by [=], or by [>] if Ordered
	ForEach                       // ([=] Typings :- Parts[0]), or with [>] if Ordered
	Reference                     // Name
)

// A Rule is a rule expression.
type Rule struct {
	Form    RuleForm
	Pos     sim.Pos
	Name    Name
	Guard   *Expr
	Updates []*Update
	Parts   []*Rule
	Typings []Typing
	Ordered bool
}

// An Update is "Target = Value", for all values of its Typings.
type Update struct {
	Typings       []Typing
	Target, Value *Expr
}

// An AssertionForm tells in which section an assertion stands.
type AssertionForm uint8

// The forms of assertion.
const (
	LTL           AssertionForm = iota + 1
	Invariant                   // a state formula that must always hold
	Strengthening               // an invariant that needs no name and names no system
)

// An Assertion is a property of a system.
type Assertion struct {
	Form         AssertionForm
	Name, System Name
	Expr         *Expr
}

// A Form tells which fields of an [Expr] are set.
type Form uint8

// The forms of expression.
const (
	Ident      Form = iota + 1 // Text
	Number                     // Number
	Truth                      // Number is 0 or 1
	Text                       // Text, without its quotes
	Operation                  // Op with one or two Args; /\ and \/ may have more
	Apply                      // Args[0](Args[1:])
	Index                      // Args[0][Args[1:]]
	Member                     // Args[0][.Args[1:].]
	Quantified                 // Op Typings :- Args[0], which includes lambda
	If                         // if Args[0] then Args[1] else Args[2] end
	Let                        // let Patterns[0] = Args[0] in Args[1] end
	Case                       // case Args[0] of Patterns[i] -> Args[i+1] end
	Typed                      // Args[0] : Type
	ArrayOf                    // {. Args .}
	SetOf                      // {Args}
	MapOf                      // [Args[0] +> Args[1], ...]
	Anything                   // the pattern _
)

// An Expr is a value expression, or a pattern.
type Expr struct {
	Form     Form
	Op       Token
	Pos      sim.Pos // where it starts
	Text     string
	Number   int64
	Args     []*Expr
	Patterns []*Expr
	Typings  []Typing
	Type     *Type
}
