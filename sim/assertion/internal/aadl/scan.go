package aadl

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/internal/pasted"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word                // with any :: and . inside it
	quoted              // its text is what stands between the quotes
	annexText           // its text is what stands between {** and **}
	mark
)

type token struct {
	kind tokenKind
	syntax.Span
}

// is compares as AADL does, whatever the letter case.
func (t token) is(text string) bool {
	return (t.kind == word || t.kind == mark) && strings.EqualFold(t.Text, text)
}

// A scanner splits AADL just finely enough to find its way.
type scanner struct {
	source   *sim.Source
	at       int
	findings *sim.Diagnostics
}

func (s *scanner) next() token {
	s.skipBlanks()
	rest := s.source.Text[s.at:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return s.take(endOfFile, 0)
	case strings.HasPrefix(rest, "{**"):
		return s.enclosed(annexText, "{**", "**}")
	case r == '"':
		return s.enclosed(quoted, `"`, `"`)
	case strings.HasPrefix(rest, "=>"):
		return s.take(mark, 2)
	case strings.HasPrefix(rest, "+=>"):
		return s.take(mark, 3)
	case syntax.InWord(r):
		return s.take(word, wordLength(rest))
	case r > unicode.MaxASCII:
		s.findings.Errorf(s.source.At(s.at), "%s", pasted.Spellings(nil).Unexpected(r))
	}
	return s.take(mark, size)
}

func (s *scanner) take(kind tokenKind, length int) token {
	s.at += length
	return token{kind, syntax.Span{Pos: s.source.At(s.at - length), Text: s.source.Text[s.at-length : s.at]}}
}

func (s *scanner) skipBlanks() {
	for {
		rest := strings.TrimLeftFunc(s.source.Text[s.at:], unicode.IsSpace)
		inComment := strings.HasPrefix(rest, "--")
		if inComment {
			_, rest, _ = strings.Cut(rest, "\n")
		}
		if s.at = len(s.source.Text) - len(rest); !inComment {
			return
		}
	}
}

func (s *scanner) enclosed(kind tokenKind, opener, closer string) token {
	start := s.at
	s.at += len(opener)
	rest := s.source.Text[s.at:]
	length := strings.Index(rest, closer)
	// Two quotes in a string stand for one.
	for kind == quoted && length >= 0 && strings.HasPrefix(rest[length:], `""`) {
		more := strings.Index(rest[length+2:], closer)
		if more < 0 {
			break
		}
		length += 2 + more
	}
	if length < 0 {
		s.findings.Errorf(s.source.At(start), "this %s is never closed with %s", opener, closer)
		s.at = len(s.source.Text)
		return s.take(endOfFile, 0)
	}
	if kind == annexText && opensAnnex(rest[:length]) {
		s.findings.Errorf(s.source.At(start), "this %s is not closed with %s before the next annex starts", opener, closer)
	}
	t := s.take(kind, length)
	s.at += len(closer)
	return t
}

var annexOpening = regexp.MustCompile(`(?i)\bannex\s+\w+\s*\{\*\*`)

// opensAnnex tells whether an annex starts in text, outside its comments.
func opensAnnex(text string) bool {
	if !strings.Contains(text, "{**") {
		return false
	}
	return annexOpening.MatchString(comment.ReplaceAllString(text, ""))
}

var comment = regexp.MustCompile(`--.*`)

func wordLength(text string) int {
	for length := 0; ; {
		rest := strings.TrimLeftFunc(text[length:], syntax.InWord)
		length = len(text) - len(rest)
		after := strings.TrimPrefix(strings.TrimPrefix(rest, "::"), ".")
		if r, _ := utf8.DecodeRuneInString(after); len(after) == len(rest) || !syntax.InWord(r) {
			return length
		}
		length = len(text) - len(after)
	}
}
