package syntax

// A Token is a kind of word or sign.
type Token uint8

// The tokens.
const (
	EOF     Token = iota
	Illegal       // already reported by the scanner
	Ident
	Numeral

	LParen
	RParen
	LBracket
	RBracket
	LBrace
	RBrace
	Comma
	Semicolon
	Colon
	Becomes
	Defines
	Question
	Bang
	To
	SetTimeout
	SetCycler
	Plus
	Minus
	Times
	And
	Or
	Not
	Equal
	NotEqual
	Less
	Greater
	AtMost
	AtLeast

	Div // the first keyword
	Mod
	Active
	Value
	BasicType // Bool, Int, Component, Port
	ClockType // Timer, Timeout, Cycler
	Constant  // true, false, self, Log, Inf
	PortName  // log, inf, left, right
	Vars
	Start
	Stop
	Skip
	If
	Then
	Else
	While
	Do
	Case
	In
	Otherwise
	External
	Components
	Ports

	Proc // the first keyword that no body can contain
	Mes
	Initial
	Panic
	LSCWord
	SystemWord
)

var spellings = [...]string{
	EOF: "the end of the text", Ident: "a name", Numeral: "a number",
	LParen: "(", RParen: ")", LBracket: "[", RBracket: "]", LBrace: "{", RBrace: "}",
	Comma: ",", Semicolon: ";", Colon: ":", Becomes: ":=", Defines: "=", Question: "?", Bang: "!",
	To: "|>", SetTimeout: ">>#", SetCycler: "@", Plus: "+", Minus: "-", Times: "*", And: "^", Or: "|", Not: "~",
	Equal: "==", NotEqual: "/=", Less: "<", Greater: ">", AtMost: "<=", AtLeast: ">=",
	Div: "div", Mod: "mod", Active: "active", Value: "value", Vars: "vars", Start: "start", Stop: "stop",
	Skip: "skip", If: "if", Then: "then", Else: "else", While: "while", Do: "do", Case: "case", In: "in",
	Otherwise: "otherwise", External: "External", Components: "components", Ports: "ports",
	Proc: "proc", Mes: "mes", Initial: "initial", Panic: "panic", LSCWord: "LSC", SystemWord: "System",
}

// String returns the token as it is written.
func (t Token) String() string { return spellings[t] }

func (t Token) isKeyword() bool { return t >= Div }

// endsBody tells whether t starts the next clause of a specification.
func (t Token) endsBody() bool { return t >= Proc || t == EOF }

// Priority returns how tightly an operator binds, from 1, or 0 for any other
// token. The order is the book's.
func (t Token) Priority() int {
	switch t {
	case Or:
		return 1
	case And:
		return 2
	case Not:
		return 3
	case Equal, NotEqual, Less, Greater, AtMost, AtLeast:
		return 4
	case Mod:
		return 5
	case Minus:
		return 6
	case Plus:
		return 7
	case Div:
		return 8
	case Times:
		return 9
	default:
		return 0
	}
}

// Associates tells whether a chain of the operator t needs no brackets.
func (t Token) Associates() bool { return t == Or || t == And || t == Plus || t == Times }

// tokens maps each keyword and sign to its token.
var tokens = func() map[string]Token {
	table := map[string]Token{
		"=/=":  NotEqual,
		"Bool": BasicType, "Int": BasicType, "Component": BasicType, "Port": BasicType,
		"Timer": ClockType, "Timeout": ClockType, "Cycler": ClockType,
		"true": Constant, "false": Constant, "self": Constant, "Log": Constant, "Inf": Constant,
		"log": PortName, "inf": PortName, "left": PortName, "right": PortName,
	}
	for t := LParen; t <= SystemWord; t++ {
		if t.String() != "" {
			table[t.String()] = t
		}
	}
	return table
}()
