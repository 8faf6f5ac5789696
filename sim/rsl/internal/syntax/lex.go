package syntax

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"laris/sim"
	"laris/sim/internal/pasted"
)

// typeset holds the signs of printed RSL.
var typeset = pasted.Spellings{
	'∧': `/\`, '∨': `\/`, '¬': "~", '≠': "~=", '∀': "all", '∃': "exists", '•': ":-", '∙': ":-", '×': "><", '≡': "is",
	'⊢': "|-", '∈': "isin", '∉': "~isin", '∪': "union", '∩': "inter", '⊆': "<<=", '⊂': "<<", '⊇': ">>=", '⊃': ">>",
	'↦': "+>", '†': "!!", 'λ': `-\`, '□': "G", '◇': "F", '◊': "F", '⟹': "==>", '∖': `\`,
}

// maxTokens bounds the memory that the trees of one file take.
const maxTokens = 12_000_000

// A lexeme is one token in the text.
type lexeme struct {
	start, end int32
	token      Token

	// holdsRule marks an opening bracket around rules, not around an expression.
	holdsRule bool

	// holdsProduct marks one that has >< directly inside it.
	holdsProduct bool
}

type lexer struct {
	source  *sim.Source
	text    string
	at      int
	lexemes []lexeme
	open    []int // the round brackets that are open, as indices of lexemes

	// flatComments is set once a comment has turned out not to nest.
	flatComments bool
}

// lex panics with a diagnostic, as the parser does.
func lex(source *sim.Source) []lexeme {
	const usualLength = 4 // of a token with its layout, at the least
	l := lexer{source: source, text: source.Text, lexemes: make([]lexeme, 0, min(len(source.Text)/usualLength, maxTokens))}
	for l.skipLayout(); l.at < len(l.text); l.skipLayout() {
		start := l.at
		if len(l.lexemes) == maxTokens {
			l.fail(start, "the file has more words and signs than the limit of %d", maxTokens)
		}
		token := l.scan()
		l.lexemes = append(l.lexemes, lexeme{start: int32(start), end: int32(l.at), token: token})
		l.trackBrackets(token, start)
	}
	end := int32(len(strings.TrimRight(l.text, " \t\n")))
	return append(l.lexemes, lexeme{start: end, end: end})
}

func (l *lexer) fail(offset int, format string, args ...any) {
	panic(sim.Errorf(l.source.At(offset), format, args...))
}

func (l *lexer) trackBrackets(token Token, offset int) {
	switch token {
	case openParen:
		if l.open = append(l.open, len(l.lexemes)-1); len(l.open) > MaxNesting {
			l.fail(offset, tooDeep, MaxNesting)
		}
	case closeParen:
		l.open = l.open[:max(len(l.open)-1, 0)]
	case product:
		if len(l.open) > 0 {
			l.lexemes[l.open[len(l.open)-1]].holdsProduct = true
		}
	case leadsTo, eitherRule, firstRule:
		for i := len(l.open) - 1; i >= 0 && !l.lexemes[l.open[i]].holdsRule; i-- {
			l.lexemes[l.open[i]].holdsRule = true
		}
	}
}

func (l *lexer) skipLayout() {
	for l.at < len(l.text) {
		rest := l.text[l.at:]
		switch {
		case rest[0] == ' ' || rest[0] >= '\t' && rest[0] <= '\r':
			l.at++
		case strings.HasPrefix(rest, "--"):
			line, _, _ := strings.Cut(rest, "\n")
			l.at += len(line)
		case strings.HasPrefix(rest, "/*"):
			l.skipComment(rest)
		default:
			return
		}
	}
}

// skipComment lets comments nest, unless the comment would then never end:
// one dialect nests them and the other does not.
func (l *lexer) skipComment(rest string) {
	for i, depth := 0, 0; i+1 < len(rest) && !l.flatComments; i++ {
		switch rest[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			if depth--; depth == 0 {
				l.at += i + 2
				return
			}
			i++
		}
	}
	l.flatComments = true
	inside, _, closed := strings.Cut(rest[2:], "*/")
	if !closed {
		l.fail(l.at, "this comment is never closed with */")
	}
	l.at += len(inside) + 4
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func inName(c byte) bool   { return isLetter(c) || isDigit(c) || c == '_' || c == '\'' }

func (l *lexer) take(accepts func(byte) bool) string {
	start := l.at
	for l.at < len(l.text) && accepts(l.text[l.at]) {
		l.at++
	}
	return l.text[start:l.at]
}

func (l *lexer) scan() Token {
	switch c := l.text[l.at]; {
	case isLetter(c):
		return l.word()
	case isDigit(c):
		return l.number()
	case c == '"':
		return l.quotedText()
	default:
		return l.sign()
	}
}

func (l *lexer) number() Token {
	start := l.at
	if _, err := strconv.ParseInt(l.take(isDigit), 10, 64); err != nil {
		l.fail(start, "this number is too large: it does not fit in 64 bits")
	}
	if rest := l.text[l.at:]; len(rest) > 1 && rest[0] == '.' && isDigit(rest[1]) {
		l.fail(start, "real numbers are not supported")
	}
	return numeral
}

func (l *lexer) word() Token {
	token, reserved := bySpelling[l.take(inName)]
	switch {
	case !reserved:
		return identifier
	case token == Exists && strings.HasPrefix(l.text[l.at:], "!"):
		l.at++
		return ExistsOne
	default:
		return token
	}
}

func (l *lexer) quotedText() Token {
	for i := l.at + 1; i < len(l.text) && l.text[i] != '\n'; i++ {
		switch l.text[i] {
		case '\\':
			i++
		case '"':
			l.at = i + 1
			return quoted
		}
	}
	l.fail(l.at, "this text is not closed on its line")
	return quoted
}

func (l *lexer) sign() Token {
	const longest = len("~isin")
	rest := l.text[l.at:]
	for n := min(longest, len(rest)); n > 0; n-- {
		token, found := bySpelling[rest[:n]]
		if token == NotIn && n < len(rest) && inName(rest[n]) {
			continue
		}
		if found && n > 1 {
			l.at += n
			return token
		}
	}
	// Some files have a blank inside a two-part bracket.
	if second := strings.TrimLeft(rest[1:], " \t"); second != "" && strings.IndexByte("{[|.", rest[0]) >= 0 {
		if token, found := bySpelling[rest[:1]+second[:1]]; found {
			l.at += len(rest) - len(second) + 1
			return token
		}
	}
	token, found := bySpelling[rest[:1]]
	if !found {
		r, _ := utf8.DecodeRuneInString(rest)
		l.fail(l.at, "%s", typeset.Unexpected(r))
	}
	l.at++
	return token
}
