package bpred

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"laris/sim"
	"laris/sim/internal/pasted"
)

// The limits of one predicate.
const (
	MaxTokens  = 20_000
	MaxNesting = 200
)

// A Problem is a finding at a byte offset of the text that was read.
type Problem struct {
	Offset  int
	Message string
}

// Error returns the message.
func (p *Problem) Error() string { return p.Message }

// fail unwinds to the nearest [rescue].
func fail(offset int, format string, args ...any) {
	panic(&Problem{offset, fmt.Sprintf(format, args...)})
}

// rescue turns a call of fail into the result of the function that defers it.
func rescue(problem **Problem) {
	switch fault := recover().(type) {
	case nil:
	case *Problem:
		*problem = fault
	default:
		panic(fault)
	}
}

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	numberToken
	realToken
	stringToken
	symbolToken
)

type token struct {
	kind tokenKind
	text string
	at   int
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end"
	}
	return t.text
}

// symbols has each symbol before those that it starts with. Those that the
// parser does not know are here to be refused whole.
var symbols = strings.Fields(`
	/<<: +->> -->> >->> <=> /<: <<: |-> <-> +-> --> >+> >-> <<| |>> /|\ \|/ <--
	=> /= /: <: <= >= .. \/ /\ ** := == != && || <> <| |> <+ >< <- -> ::
	& = : < > + - * / ( ) { } , | ! # . ' [ ] ~ ^ ; % $`)

var spellings = pasted.Spellings{
	'∧': "&", '∨': "or", '¬': "not", '⇔': "<=>", '≠': "/=", '∈': ":", '∉': "/:", '⊆': "<:", '⊂': "<<:",
	'⊈': "/<:", '⊄': "/<<:", '∪': `\/`, '∩': `/\`, '∅': "{}", '∀': "!", '∃': "#", '↦': "|->", '‥': "..",
	'→': "=>", '…': "..", 'ℕ': "NATURAL", 'ℤ': "INTEGER", '·': ".",
}

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func wordLength(text string) (n int) {
	for n < len(text) && (isLetter(text[n]) || isDigit(text[n]) || text[n] == '_') {
		n++
	}
	return n
}

// lex returns the tokens of text, and then the end.
func lex(text string) []token {
	var tokens []token
	for at := skipLayout(text, 0); at < len(text); {
		if len(tokens) == MaxTokens {
			fail(at, "the text is longer than the limit of %d words and symbols", MaxTokens)
		}
		kind, length := scan(text, at)
		tokens = append(tokens, token{kind, text[at : at+length], at})
		at = skipLayout(text, at+length)
	}
	return append(tokens, token{at: len(text)})
}

func skipLayout(text string, at int) int {
	for {
		rest := strings.TrimLeft(text[at:], " \t\r\n\u00a0")
		at = len(text) - len(rest)
		switch {
		case strings.HasPrefix(rest, "/*"):
			length := strings.Index(rest[2:], "*/")
			if length < 0 {
				fail(at, "this comment is never closed with */")
			}
			at += length + len("/**/")
		case strings.HasPrefix(rest, "//"):
			line, _, _ := strings.Cut(rest, "\n")
			at += len(line)
		default:
			return at
		}
	}
}

func scan(text string, at int) (kind tokenKind, length int) {
	rest := text[at:]
	switch {
	case isLetter(rest[0]):
		return wordToken, wordLength(rest)
	case isDigit(rest[0]):
		n := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
		if n+1 < len(rest) && rest[n] == '.' && isDigit(rest[n+1]) {
			return realToken, n + 1 + wordLength(rest[n+1:])
		}
		return numberToken, n
	case rest[0] == '"':
		content, _, closed := strings.Cut(rest[1:], `"`)
		if !closed || strings.Contains(content, "\n") {
			fail(at, "this string is not closed on its line")
		}
		// B tools disagree on what a backslash means.
		if sim.Printable(content) != content || strings.Contains(content, `\`) || strings.ContainsFunc(content, unicode.IsControl) {
			fail(at, "a string may not hold a control character or a backslash")
		}
		return stringToken, len(content) + len(`""`)
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol) {
			return symbolToken, len(symbol)
		}
	}
	r, _ := utf8.DecodeRuneInString(rest)
	fail(at, "%s", spellings.Unexpected(r))
	return endToken, 0
}
