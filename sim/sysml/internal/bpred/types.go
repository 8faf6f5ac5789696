// Package bpred reads, checks, evaluates and solves the B predicates that
// constraints are written in.
//
// Every value is an int64: a truth value is 0 or 1, a literal is its place in
// its enumeration, and a string is its number in [Strings].
package bpred

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"
)

// The bounds of B's implementable integers.
const (
	MaxInt = math.MaxInt32
	MinInt = math.MinInt32
)

// A Kind tells what the values of a type are.
type Kind uint8

// The kinds of type.
const (
	Integer     Kind = iota + 1
	Enumeration      // BOOL too
	String
)

// A Type is a set of values with a name in B.
type Type struct {
	Name     string
	Kind     Kind
	Span              // all its values
	Literals []string // of an enumeration

	// Open marks a primitive type that neither B nor the model defines. It is
	// taken for a set of integers whose Span is still to be given.
	Open bool
}

// The types that every predicate knows.
var (
	Bool = NewEnumeration("BOOL", []string{"FALSE", "TRUE"})

	integers = &Type{Name: "INTEGER", Kind: Integer, Span: everything}
	texts    = &Type{Name: "STRING", Kind: String, Span: Span{0, math.MaxInt64}}
)

var builtIn = map[string]*Type{
	"BOOL":     Bool,
	"STRING":   texts,
	"INTEGER":  integers,
	"INT":      {Name: "INT", Kind: Integer, Span: Span{MinInt, MaxInt}},
	"NAT":      {Name: "NAT", Kind: Integer, Span: Span{0, MaxInt}},
	"NAT1":     {Name: "NAT1", Kind: Integer, Span: Span{1, MaxInt}},
	"NATURAL":  {Name: "NATURAL", Kind: Integer, Span: Span{0, math.MaxInt64}},
	"NATURAL1": {Name: "NATURAL1", Kind: Integer, Span: Span{1, math.MaxInt64}},
}

// BuiltIn returns the type that B itself knows by a name, or nil.
func BuiltIn(name string) *Type { return builtIn[name] }

// NewEnumeration returns the type with the given literals.
func NewEnumeration(name string, literals []string) *Type {
	return &Type{Name: name, Kind: Enumeration, Span: Span{0, int64(len(literals)) - 1}, Literals: literals}
}

// NewOpen returns a primitive type that nothing defines.
func NewOpen(name string) *Type {
	return &Type{Name: name, Kind: Integer, Span: everything, Open: true}
}

// fits tells whether values of t and u can be compared.
func (t *Type) fits(u *Type) bool { return t == u || t.Kind == u.Kind && t.Kind != Enumeration }

// Strings numbers strings, so that the same string has the same number in every
// run. Every number stands for some string, so the solver may pick any. The
// zero value is ready, and it is safe for concurrent use.
type Strings struct{ known sync.Map }

const madeUpPrefix = "text"

// Number returns the number of a string.
func (s *Strings) Number(text string) int64 {
	if text == "" {
		return 0
	}
	if n, err := strconv.ParseInt(strings.TrimPrefix(text, madeUpPrefix), 10, 64); err == nil && n > 0 && s.Text(n) == text {
		return n
	}
	n := int64(xxh3.HashString(text)>>3 | 1<<61)
	s.known.Store(n, text)
	return n
}

// Text returns the string with a number.
func (s *Strings) Text(n int64) string {
	if n == 0 {
		return ""
	}
	if text, ok := s.known.Load(n); ok {
		return text.(string)
	}
	return madeUpPrefix + strconv.FormatInt(n, 10)
}

// Format returns a value of a type as B writes it.
func (s *Strings) Format(t *Type, value int64) string {
	switch t.Kind {
	case Enumeration:
		return t.Literals[value]
	case String:
		return `"` + s.Text(value) + `"`
	default:
		return strconv.FormatInt(value, 10)
	}
}

// Describe says in a few words what the values of t are.
func (t *Type) Describe() string {
	const listed = 8
	switch {
	case t.Kind == String:
		return "a string in double quotes"
	case t.Kind == Enumeration && len(t.Literals) > listed:
		return "one of " + strings.Join(t.Literals[:listed], ", ") + ", ..."
	case t.Kind == Enumeration:
		return "one of " + strings.Join(t.Literals, ", ")
	case t.Open:
		return "a value of " + t.Name
	case t.Span == everything:
		return "an integer"
	case t.Hi == math.MaxInt64:
		return "an integer from " + strconv.FormatInt(t.Lo, 10)
	default:
		return "an integer in " + t.String()
	}
}

var keywords = strings.Fields(`
	ABSTRACT_CONSTANTS ABSTRACT_VARIABLES ANY ASSERT ASSERTIONS BE BEGIN BOOL CASE CHOICE
	CONCRETE_CONSTANTS CONCRETE_VARIABLES CONSTANTS CONSTRAINTS DEFINITIONS DO EITHER ELSE ELSIF END
	EXTENDS FALSE FIN FIN1 IF IMPLEMENTATION IMPORTS IN INCLUDES INITIALISATION INT INTEGER INTER
	INVARIANT LET LOCAL_OPERATIONS MACHINE MAXINT MININT NAT NAT1 NATURAL NATURAL1 OF OPERATIONS OR PI
	POW POW1 PRE PROMOTES PROPERTIES REFINEMENT REFINES SEES SELECT SETS SIGMA STRING THEN TRUE UNION
	USES VALUES VAR VARIABLES VARIANT WHEN WHERE WHILE
	bfalse bool btrue card closure closure1 conc dom first fnc front id inter iseq iseq1 iterate last
	max min mod not or perm pred prj1 prj2 ran rec rel rev seq seq1 size skip struct succ tail union`)

var treeKeywords = strings.Fields(`
	arity bin btree const father infix left mirror postfix prefix rank right sizet son sons subtree top tree`)

// IsKeyword tells whether every B tool reserves a name.
func IsKeyword(name string) bool {
	_, found := slices.BinarySearch(keywords, name)
	return found
}

// IsTreeKeyword tells whether a name is one of B's operators on trees, which
// only some tools reserve.
func IsTreeKeyword(name string) bool {
	_, found := slices.BinarySearch(treeKeywords, name)
	return found
}

// IsIdentifier tells whether name is a letter followed by letters, digits and
// underscores.
func IsIdentifier(name string) bool {
	return name != "" && isLetter(name[0]) && wordLength(name) == len(name)
}
