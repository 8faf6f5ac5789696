package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"laris/sim"
	"laris/sim/internal/pasted"
)

// A word is one token in the text. It is small, for a file may have millions.
type word struct {
	token        Token
	start, end   int32
	line, column int32
	indent       int32 // the column of the first word of its line

	// partner is the index of the closing bracket, or of the else of an if; or 0.
	partner int32
}

func (w word) startsLine() bool { return w.column == w.indent }

const tabWidth = 8

var pastedSpellings = pasted.Spellings{
	'∧': "^", '∨': "|", '¬': "~", '≠': "/=", '÷': "div", '▷': "|>", '⊳': "|>", '≫': ">>",
	'←': ":=", '→': "|>", '＃': "#",
}

// foreign explains signs that other languages have.
var foreign = []struct{ sign, advice string }{
	{"!=", "write /= for inequality, or := for an assignment"},
	{"<>", "write /= for inequality"},
	{"&&", "write ^ for and"},
	{"&", "write ^ for and"},
	{"||", "write | for or"},
	{"//", "a comment starts with %"},
	{"/*", "a comment starts with %"},
	{"/", "write div for division"},
}

// A scanner splits text into words.
type scanner struct {
	text                 string
	at                   int
	line, column, indent int32
	lineHasWord          bool
}

// next returns the next word, and what is wrong with it, if anything.
func (s *scanner) next() (w word, fault string) {
	s.skipLayout()
	if !s.lineHasWord {
		s.indent, s.lineHasWord = s.column, true
	}
	token, size, fault := classify(s.text[s.at:])
	w = word{token: token, start: int32(s.at), end: int32(s.at + size), line: s.line, column: s.column, indent: s.indent}
	s.at += size
	s.column += int32(size)
	return w, fault
}

func (s *scanner) skipLayout() {
	for s.at < len(s.text) {
		r, size := utf8.DecodeRuneInString(s.text[s.at:])
		switch r {
		case '\n':
			s.line, s.column, s.lineHasWord = s.line+1, 0, false
		case '\t':
			s.column += tabWidth - s.column%tabWidth
		case ' ', '\r', '\f', '\u00a0':
			s.column++
		case '%':
			if size = strings.IndexByte(s.text[s.at:], '\n'); size < 0 {
				size = len(s.text) - s.at
			}
		default:
			return
		}
		s.at += size
	}
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }

// classify returns the token at the start of text, and its length.
func classify(text string) (token Token, size int, fault string) {
	switch {
	case text == "":
		return EOF, 0, ""
	case isLetter(text[0]) || text[0] == '_':
		return classifyName(text)
	case isDigit(text[0]):
		for size < len(text) && isDigit(text[size]) {
			size++
		}
		if text[0] == '0' && size > 1 {
			fault = "a number cannot start with 0"
		}
		return Numeral, size, fault
	default:
		return classifySign(text)
	}
}

func classifyName(text string) (token Token, size int, fault string) {
	for size < len(text) && (isLetter(text[size]) || isDigit(text[size]) || text[size] == '_') {
		size++
	}
	switch keyword, ok := tokens[text[:size]]; {
	case ok:
		return keyword, size, ""
	case size > MaxNameLength:
		fault = fmt.Sprintf("this name is longer than the limit of %d characters", MaxNameLength)
	case text[0] == '_':
		fault = "a name must start with a letter"
	case text[size-1] == '_':
		fault = "a name cannot end with an underscore"
	}
	return Ident, size, fault
}

func classifySign(text string) (token Token, size int, fault string) {
	for size = min(3, len(text)); size > 0; size-- {
		if sign, ok := tokens[text[:size]]; ok {
			return sign, size, ""
		}
		for _, f := range foreign {
			if f.sign == text[:size] {
				return Illegal, size, fmt.Sprintf("LARIS has no %q; %s", f.sign, f.advice)
			}
		}
	}
	r, size := utf8.DecodeRuneInString(text)
	return Illegal, size, pastedSpellings.Unexpected(r)
}

// scan returns the words of a source, the last being EOF, or nil if there are
// too many words or faults to go on.
func scan(source *sim.Source, findings *sim.Diagnostics) []word {
	s := scanner{text: source.Text}
	words := make([]word, 0, estimateWords(source.Text))
	for len(*findings) <= sim.MaxDiagnostics {
		w, fault := s.next()
		if fault != "" {
			findings.Errorf(source.At(int(w.start)), "%s", fault)
		}
		if w.token == EOF {
			// What is missing at the end is reported after the last word.
			if len(words) > 0 {
				w.start, w.end = words[len(words)-1].end, words[len(words)-1].end
			}
			pairUp(words)
			return append(words, w)
		}
		if words = append(words, w); len(words) > MaxWords {
			findings.Errorf(source.At(int(w.start)), "the text is longer than the limit of %d words and signs", MaxWords)
			break
		}
	}
	return nil
}

// estimateWords counts those of a long text, where a list that grows would
// need several times the memory.
func estimateWords(text string) int {
	const long, usualLength = 1 << 20, 4
	if len(text) < long {
		return len(text) / usualLength
	}
	s, count := scanner{text: text}, 1
	for faults := 0; s.at < len(text) && count <= MaxWords && faults <= sim.MaxDiagnostics; count++ {
		if _, fault := s.next(); fault != "" {
			faults++
		}
	}
	return count
}

// pairUp finds the partners of brackets, and gives each else to the last if
// in its braces that is still free.
func pairUp(words []word) {
	var round, open []int32 // the second holds braces and ifs
	for i, w := range words {
		here := int32(i)
		switch {
		case w.token.endsBody():
			round, open = round[:0], open[:0]
		case w.token == LParen || w.token == LBracket:
			round = append(round, here)
		case (w.token == RParen || w.token == RBracket) && len(round) > 0:
			words[round[len(round)-1]].partner, round = here, round[:len(round)-1]
		case w.token == LBrace || w.token == If:
			open = append(open, here)
		case w.token == Else && len(open) > 0 && words[open[len(open)-1]].token == If:
			words[open[len(open)-1]].partner, open = here, open[:len(open)-1]
		case w.token == RBrace:
			for len(open) > 0 && words[open[len(open)-1]].token == If {
				open = open[:len(open)-1]
			}
			if len(open) > 0 {
				words[open[len(open)-1]].partner, open = here, open[:len(open)-1]
			}
		}
	}
}

// SameWords tells whether two texts differ only in layout and comments.
func SameWords(a, b string) bool {
	first, second := scanner{text: a}, scanner{text: b}
	for {
		v, _ := first.next()
		w, _ := second.next()
		if a[v.start:v.end] != b[w.start:w.end] {
			return false
		}
		if v.token == EOF {
			return true
		}
	}
}

// Excerpt returns the start of a text in one line, without its comments.
func Excerpt(text string) string {
	const longest = 72
	var b strings.Builder
	s := scanner{text: text}
	for end := int32(0); b.Len() <= longest; {
		w, _ := s.next()
		if w.token == EOF {
			return b.String()
		}
		if w.start > end && end > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(text[w.start:w.end])
		end = w.end
	}
	return b.String() + " ..."
}
