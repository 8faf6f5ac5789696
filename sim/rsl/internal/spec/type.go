package spec

import (
	"slices"
	"strings"

	"laris/sim"
)

// A Kind is the shape of a type, whatever its subtype.
type Kind uint8

// The kinds of type.
const (
	Invalid Kind = iota // after an error, so that no other error follows from it
	Unknown             // of the items of an empty literal
	Bool
	Int
	Text
	Sort
	Variant
	Array
	Set
	Map
	Func
)

// A Type is a checked type. An abbreviation or a subtype is a copy of the type
// that it stands on, so its shape can be read without following links.
type Type struct {
	Kind      Kind
	Name      string // "" for a type that is written out
	Pos       sim.Pos
	Key, Item *Type // Item is also the result of a function
	Params    []*Type
	Choices   *Choices // of a variant or a sort, and its identity

	Natural     bool
	Restriction *Restriction // the outermost, if it is a subtype
	Stands      *Type        // what an abbreviation stands for

	parts int // its size with abbreviations written out
}

// Choices lists the alternatives of a variant. A sort has none.
type Choices struct {
	Name         string
	Constructors []*Decl
	Record       bool
	Plain        bool // no constructor has fields: an enumeration
}

// A Restriction is the condition of a subtype.
type Restriction struct {
	Binder    *Binder // has the type that is restricted
	Predicate *Expr
}

// The built-in types.
var (
	BoolType = &Type{Kind: Bool, Name: "Bool"}
	IntType  = &Type{Kind: Int, Name: "Int"}
	natType  = &Type{Kind: Int, Name: "Nat", Natural: true}
	textType = &Type{Kind: Text, Name: "Text"}

	invalidType = &Type{Name: "?"}
	unknownType = &Type{Kind: Unknown, Name: "?"}

	builtIn = map[string]*Type{"Bool": BoolType, "Int": IntType, "Nat": natType, "Text": textType}
)

// IsEnumeration tells whether the values of t are bare names.
func (t *Type) IsEnumeration() bool { return t.Kind == Variant && t.Choices.Plain }

// IsScalar tells whether a value of t is a number, a truth value or a bare name.
func (t *Type) IsScalar() bool { return t.Kind == Bool || t.Kind == Int || t.IsEnumeration() }

func (t *Type) isOpen() bool { return t.Kind == Invalid || t.Kind == Unknown }

// String names the type in a message.
func (t *Type) String() string {
	switch {
	case t.Name != "":
		return t.Name
	case t.Restriction != nil:
		return "a subtype of " + t.Restriction.Binder.Type.String()
	case t.Kind == Array:
		return "array " + t.Key.String() + " of " + t.Item.String()
	case t.Kind == Set:
		return t.Item.String() + "-set"
	case t.Kind == Map:
		return t.Key.String() + " -m-> " + t.Item.String()
	}
	params := make([]string, len(t.Params))
	for i, param := range t.Params {
		params[i] = param.String()
	}
	return strings.Join(params, " >< ") + " -> " + t.Item.String()
}

// fits tells whether two types are the same but for subtypes.
func fits(a, b *Type) bool {
	switch {
	case a == b || a.isOpen() || b.isOpen():
		return true
	case a.Kind != b.Kind || a.Choices != b.Choices:
		return false
	}
	return (a.Key == nil || fits(a.Key, b.Key)) && (a.Item == nil || fits(a.Item, b.Item)) &&
		slices.EqualFunc(a.Params, b.Params, fits)
}

// known tells whether no part of t is left open by an empty literal.
func (t *Type) known() bool {
	if t == nil || t.Kind != Unknown && t.Name != "" {
		return true
	}
	return t.Kind != Unknown && t.Item.known() && (t.Kind == Array || t.Key.known())
}

// merged returns the type that is known of two that fit.
func merged(a, b *Type) *Type {
	switch {
	case a.known() || b.Kind == Unknown:
		return a
	case b.known() || a.Kind != b.Kind:
		return b
	}
	both := *a
	both.Item = merged(a.Item, b.Item)
	if a.Key != nil {
		both.Key = merged(a.Key, b.Key)
	}
	return &both
}

func setOf(item *Type) *Type { return &Type{Kind: Set, Item: item} }
