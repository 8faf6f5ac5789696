package syntax

// A Token is the kind of a word or a sign. Those that are operators also name
// the operation in a tree.
type Token uint8

// The tokens.
const (
	endOfFile Token = iota
	identifier
	numeral
	quoted

	// The infix operators.
	Implies
	Or
	And
	Equal
	NotEqual
	Less
	AtMost
	Greater
	AtLeast
	In
	NotIn
	ProperSubset
	Subset
	ProperSuperset
	Superset
	Plus
	Minus
	Backslash
	Union
	Override
	Times
	Slash
	Inter
	Power

	// The prefix operators, besides Plus and Minus.
	Not
	Abs
	Card
	Dom
	Rng
	Head

	// The temporal operators, which the lexer takes for names.
	Always
	Eventually
	Next
	Until

	// The binders.
	All
	Exists
	ExistsOne
	Lambda

	openParen
	closeParen
	openBracket
	closeBracket
	openBrace
	closeBrace
	openSubtype
	closeSubtype
	openArray
	closeArray
	openMember
	closeMember
	comma
	colon
	doubleColon
	becomes
	suchThat
	bar
	turnstile
	definedAs
	leadsTo
	eitherRule
	firstRule
	arrow
	mapArrow
	mapsTo
	product
	wildcard
	dots
	caret

	kwArray
	kwAxiom
	kwCase
	kwClass
	kwElse
	kwElsif
	kwEnd
	kwExtend
	kwFalse
	kwIf
	kwIn
	kwInit
	kwInvariant
	kwIs
	kwLet
	kwLocal
	kwAssertion
	kwOf
	kwPre
	kwScheme
	kwStrengthening
	kwTestCase
	kwThen
	kwRelation
	kwRules
	kwSystem
	kwTrue
	kwType
	kwValue
	kwVariable
	kwWhere
	kwWith
	tokenCount
)

var spellings = [tokenCount]string{
	endOfFile: "the end of the text", identifier: "a name", numeral: "a number", quoted: "a text",

	Implies: "=>", Or: `\/`, And: `/\`, Equal: "=", NotEqual: "~=", Less: "<", AtMost: "<=", Greater: ">", AtLeast: ">=",
	In: "isin", NotIn: "~isin", ProperSubset: "<<", Subset: "<<=", ProperSuperset: ">>", Superset: ">>=",
	Plus: "+", Minus: "-", Backslash: `\`, Union: "union", Override: "!!", Times: "*", Slash: "/", Inter: "inter", Power: "**",
	Not: "~", Abs: "abs", Card: "card", Dom: "dom", Rng: "rng", Head: "hd",
	Always: "G", Eventually: "F", Next: "X", Until: "U",
	All: "all", Exists: "exists", ExistsOne: "exists!", Lambda: `-\`,

	openParen: "(", closeParen: ")", openBracket: "[", closeBracket: "]", openBrace: "{", closeBrace: "}",
	openSubtype: "{|", closeSubtype: "|}", openArray: "{.", closeArray: ".}", openMember: "[.", closeMember: ".]",
	comma: ",", colon: ":", doubleColon: "::", becomes: ":=", suchThat: ":-", bar: "|", turnstile: "|-",
	definedAs: "==", leadsTo: "==>", eitherRule: "[=]", firstRule: "[>]",
	arrow: "->", mapArrow: "-m->", mapsTo: "+>", product: "><", wildcard: "_", dots: "..", caret: "^",

	kwArray: "array", kwAxiom: "axiom", kwCase: "case", kwClass: "class", kwElse: "else", kwElsif: "elsif", kwEnd: "end",
	kwExtend: "extend", kwFalse: "false", kwIf: "if", kwIn: "in", kwInit: "init_constraint", kwInvariant: "invariant",
	kwIs: "is", kwLet: "let", kwLocal: "local", kwAssertion: "ltl_assertion", kwOf: "of", kwPre: "pre", kwScheme: "scheme",
	kwStrengthening: "strengthening_invariants", kwTestCase: "test_case", kwThen: "then", kwRelation: "transition_relation",
	kwRules: "transition_rules", kwSystem: "transition_system", kwTrue: "true", kwType: "type", kwValue: "value",
	kwVariable: "variable", kwWhere: "where", kwWith: "with",
}

// bySpelling finds a keyword or a sign.
var bySpelling = func() map[string]Token {
	table := map[string]Token{"transition_expr": kwRelation, "[<]": firstRule, "-~->": arrow, "-~m->": mapArrow}
	for t := Implies; t < tokenCount; t++ {
		if !t.IsTemporal() {
			table[spellings[t]] = t
		}
	}
	return table
}()

// String returns the token as it is written.
func (t Token) String() string { return spellings[t] }

// IsTemporal tells whether t is G, F, X or U.
func (t Token) IsTemporal() bool { return t >= Always && t <= Until }

// TemporalNamed returns the temporal operator with the given name.
func TemporalNamed(name string) (Token, bool) {
	for t := Always; t <= Until; t++ {
		if spellings[t] == name {
			return t, true
		}
	}
	return endOfFile, false
}

// IsKeyword tells whether a word cannot be a name.
func IsKeyword(word string) bool {
	_, taken := bySpelling[word]
	return taken
}

// A Level tells how tightly an operator binds.
type Level uint8

// The levels, loosest first.
const (
	LevelBinder Level = iota
	LevelImplies
	LevelOr
	LevelAnd
	LevelUntil
	LevelCompare
	LevelSum
	LevelProduct
	LevelPower
	LevelPrefix
	LevelPostfix
)

// Level returns the level of an infix operator, or LevelBinder for any other token.
func (t Token) Level() Level {
	switch {
	case t == Implies:
		return LevelImplies
	case t == Or:
		return LevelOr
	case t == And:
		return LevelAnd
	case t == Until:
		return LevelUntil
	case t >= Equal && t <= Superset:
		return LevelCompare
	case t >= Plus && t <= Override:
		return LevelSum
	case t >= Times && t <= Inter:
		return LevelProduct
	case t == Power:
		return LevelPower
	default:
		return LevelBinder
	}
}
