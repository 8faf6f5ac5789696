package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"laris/sim/internal/pasted"
)

type tokenKind uint8

const (
	endOfText tokenKind = iota
	word
	number
	quoted
	symbol
	faulty // its text is the message
)

type token struct {
	kind       tokenKind
	text       string // of a string, its value
	start, end int
}

// symbols has the longer ones first. It includes those of other languages
// that people type by habit, so that the parser can name the right one.
var symbols = []string{
	"+=>", "=/=",
	"<<", ">>", "<=", ">=", "<>", "!=", ":=", "::", "=>", "->", "+=", "**", "??", "..", ",.", ".,", ",,",
	"==", "/=", "~=", "&&", "||",
	"(", ")", "[", "]", ",", ".", ":", ";", "=", "<", ">", "+", "-", "*", "/",
	"@", "^", "'", "?", "~", "#", "|", "$", "!", "&",
}

var spellings = pasted.Spellings{
	'∧': "and", '∨': "or", '¬': "not", '⊕': "xor", '⇒': "implies", '⇔': "iff", '↔': "iff", '≡': "iff",
	'≠': "<>", '∀': "all", '∃': "exists", '∈': "in", '∑': "sum", '∏': "product", '…': "..",
	'□': "G", '◇': "F", '◊': "F",
}

type lexer struct {
	text string
	at   int
}

func (l *lexer) next() token {
	l.skipBlanks()
	start := l.at
	kind, text := l.scan()
	if kind != quoted && kind != faulty {
		text = l.text[start:l.at]
	}
	return token{kind, text, start, l.at}
}

func (l *lexer) skipBlanks() {
	for l.at < len(l.text) {
		r, size := utf8.DecodeRuneInString(l.text[l.at:])
		switch {
		case unicode.IsSpace(r):
			l.at += size
		case strings.HasPrefix(l.text[l.at:], "--"):
			l.skipWhile(func(r rune) bool { return r != '\n' })
		default:
			return
		}
	}
}

func (l *lexer) skipWhile(wanted func(rune) bool) {
	for l.at < len(l.text) {
		r, size := utf8.DecodeRuneInString(l.text[l.at:])
		if !wanted(r) {
			return
		}
		l.at += size
	}
}

func (l *lexer) scan() (tokenKind, string) {
	rest := l.text[l.at:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return endOfText, ""
	case isDigit(r):
		l.scanNumber()
		return number, ""
	case InWord(r):
		l.skipWhile(InWord)
		return word, ""
	case r == '"':
		return l.scanString('"')
	case r == '`':
		return l.scanString('\'')
	case strings.HasPrefix(rest, ">>>"): // the end of an event, then of the assertion
		l.at++
		return symbol, ""
	}
	for _, s := range symbols {
		if s[0] == rest[0] && strings.HasPrefix(rest, s) {
			l.at += len(s)
			return symbol, ""
		}
	}
	l.at += size
	return faulty, spellings.Unexpected(r)
}

// InWord tells whether r can be a part of an identifier.
func InWord(r rune) bool { return r == '_' || isDigit(r) || unicode.IsLetter(r) }

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// digitAfter moves on by one of the prefixes, if a digit follows it.
func (l *lexer) digitAfter(prefixes ...string) bool {
	for _, prefix := range prefixes {
		if rest, ok := strings.CutPrefix(l.text[l.at:], prefix); ok && rest != "" && isDigit(rune(rest[0])) {
			l.at += len(prefix)
			return true
		}
	}
	return false
}

func (l *lexer) scanNumber() {
	inNumeral := func(r rune) bool { return isDigit(r) || r == '_' }
	l.skipWhile(inNumeral)
	if l.digitAfter(".") {
		l.skipWhile(inNumeral)
	} else if strings.HasPrefix(l.text[l.at:], "#") {
		l.at++
		l.skipWhile(InWord)
		if strings.HasPrefix(l.text[l.at:], "#") {
			l.at++
		}
	}
	if l.digitAfter("e", "E", "e+", "E+", "e-", "E-") {
		l.skipWhile(inNumeral)
	}
}

func (l *lexer) scanString(closer byte) (tokenKind, string) {
	var b strings.Builder
	for l.at++; l.at < len(l.text) && l.text[l.at] != '\n'; l.at++ {
		c := l.text[l.at]
		if strings.HasPrefix(l.text[l.at:], `""`) {
			l.at++
		} else if c == closer {
			l.at++
			return quoted, b.String()
		}
		b.WriteByte(c)
	}
	return faulty, "this string has no closing " + string(closer) + " on its line"
}
