package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"laris/sim/internal/pasted"
	"laris/sim/internal/wording"
)

// An Error is a fault at a byte offset of the parsed text.
type Error struct {
	Offset  int
	Message string
}

// Error returns the message.
func (e *Error) Error() string { return e.Message }

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	numberToken
	stringToken
	symbolToken
)

type token struct {
	Span
	kind tokenKind
	text string // a string keeps its quotes
}

func (t token) String() string {
	const longest = 40
	if t.kind == endToken {
		return "the end"
	}
	return fmt.Sprintf("%q", wording.Abridged(t.text, longest))
}

var spellings = pasted.Spellings{
	'∧': "AND", '∨': "OR", '¬': "NOT", '≠': "!=", '∈': "in", '∉': "not in",
	'∀': "FORALL", '∃': "THERE_IS", '“': "'", '”': "'", '≔': "<-",
}

func failAt(offset int, format string, args ...any) {
	panic(&Error{offset, fmt.Sprintf(format, args...)})
}

// scan returns the first token at or after an offset.
func scan(text string, at int) token {
	for at < len(text) && (text[at] == ' ' || text[at] >= '\t' && text[at] <= '\r') {
		at++
	}
	if at == len(text) {
		return token{Span: Span{at, at}}
	}
	kind, width := measure(text[at:], at)
	return token{Span{at, at + width}, kind, text[at : at+width]}
}

func measure(rest string, at int) (kind tokenKind, width int) {
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case isDigit(rest[0]):
		return numberToken, numberWidth(rest)
	case r == '%' || inWord(r):
		for size < len(rest) {
			next, n := utf8.DecodeRuneInString(rest[size:])
			if !inWord(next) {
				break
			}
			size += n
		}
		return wordToken, size
	case r == '\'':
		n := strings.IndexByte(rest[1:], '\'')
		if n < 0 {
			failAt(at, "this string is never closed")
		}
		return stringToken, n + 2
	}
	switch rest[:min(2, len(rest))] {
	case "==", "!=", "<=", ">=", "<-", "=>":
		return symbolToken, 2
	}
	switch {
	case r == '"':
		failAt(at, "unexpected character '\"'; strings stand in single quotes")
	case !strings.ContainsRune("=<>+-*/^.,()[]{}|:;", r):
		failAt(at, "%s", spellings.Unexpected(r))
	}
	return symbolToken, 1
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func inWord(r rune) bool {
	if r < utf8.RuneSelf {
		return r|0x20 >= 'a' && r|0x20 <= 'z' || r == '_' || isDigit(byte(r))
	}
	ligature := r >= 'ﬀ' && r <= 'ﬄ'
	return unicode.IsLetter(r) && !ligature && r != 'ˆ'
}

func numberWidth(text string) int {
	digits := func(at int) int {
		for at < len(text) && isDigit(text[at]) {
			at++
		}
		return at
	}
	end := digits(0)
	if end < len(text) && text[end] == '.' {
		end = digits(end + 1)
	}
	if end+1 < len(text) && text[end]|0x20 == 'e' {
		exponent := end + 1
		if text[exponent] == '-' || text[exponent] == '+' {
			exponent++
		}
		if digits(exponent) > exponent {
			end = digits(exponent)
		}
	}
	return end
}

// OneLine returns code with each run of white space outside strings as one space.
func OneLine(code string) string {
	var b strings.Builder
	quoted, gap := false, false
	for _, r := range strings.TrimSpace(code) {
		if !quoted && unicode.IsSpace(r) {
			gap = true
			continue
		}
		if gap {
			b.WriteByte(' ')
		}
		gap, quoted = false, quoted != (r == '\'')
		b.WriteRune(r)
	}
	return b.String()
}
