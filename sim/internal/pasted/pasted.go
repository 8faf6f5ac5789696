// Package pasted explains characters that a language does not have, which
// mostly come from text copied out of a PDF or a word processor.
package pasted

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/runenames"
)

// Spellings maps a character to what a language writes for it, such as '∧' to
// "and". It adds to, and overrides, what all languages share.
type Spellings map[rune]string

var shared = Spellings{
	'‘': "'", '’': "'", '‚': "'", '′': "'", '´': "'",
	'“': `"`, '”': `"`, '„': `"`, '″': `"`,
	'‐': "-", '‑': "-", '‒': "-", '–': "-", '—': "-", '−': "-",
	'≤': "<=", '⩽': "<=", '≥': ">=", '⩾': ">=", '≔': ":=",
	'×': "*", '∗': "*", '÷': "/", '∼': "~", '˜': "~", 'ˆ': "^", '∣': "|",
	'…': "...", '→': "->", '←': "<-", '⇒': "=>", '«': "<<", '»': ">>", '≪': "<<", '≫': ">>",
	'ﬀ': "ff", 'ﬁ': "fi", 'ﬂ': "fl", 'ﬃ': "ffi", 'ﬄ': "ffl",
}

// In returns the message for the first character of a text that is neither
// printable ASCII nor a letter, or "". It is for lines that are read without a lexer.
func In(text string) string {
	for _, r := range text {
		if _, known := shared[r]; known || r != '\t' && (r < ' ' || r > '~') && !unicode.In(r, unicode.Letter, unicode.Mark) {
			return Spellings{}.Unexpected(r)
		}
	}
	return ""
}

// Unexpected returns the message for a character that a lexer cannot place. It
// names the character and, where it can, what to type instead.
func (own Spellings) Unexpected(r rune) string {
	if r > ' ' && r < unicode.MaxASCII {
		return fmt.Sprintf("unexpected character %q", r)
	}
	name := fmt.Sprintf("U+%04X", r)
	if long := runenames.Name(r); long != "" && !strings.HasPrefix(long, "<") {
		name += " " + strings.ToLower(long)
	}
	if unicode.IsGraphic(r) && !unicode.IsSpace(r) {
		name = fmt.Sprintf("%c (%s)", r, name)
	}
	message := "unexpected character " + name
	for _, table := range []Spellings{own, shared} {
		if spelling, ok := table[r]; ok {
			return message + "; type " + spelling + " instead"
		}
	}
	switch {
	case unicode.IsSpace(r):
		return message + "; type a space instead"
	case !unicode.IsGraphic(r):
		return message + "; delete it"
	default:
		return message
	}
}
