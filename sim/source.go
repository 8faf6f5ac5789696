package sim

import (
	"fmt"
	"sort"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// A Source is the text of one file: valid UTF-8, with "\n" for every line end.
type Source struct {
	Name string // the path by which it was opened
	Text string

	indexed sync.Once
	starts  []int

	counted sync.Once
	before  []int // the characters before each stretch of the text
}

// NewSource returns a source for text that is already decoded.
func NewSource(name, text string) *Source { return &Source{Name: name, Text: text} }

// At returns the position of a byte offset.
func (s *Source) At(offset int) Pos { return Pos{Source: s, Offset: offset} }

func (s *Source) lineStarts() []int {
	s.indexed.Do(func() {
		s.starts = []int{0}
		for at := 0; ; {
			next := strings.IndexByte(s.Text[at:], '\n')
			if next < 0 {
				return
			}
			at += next + 1
			s.starts = append(s.starts, at)
		}
	})
	return s.starts
}

// Lines returns the number of lines.
func (s *Source) Lines() int {
	if strings.HasSuffix(s.Text, "\n") {
		return len(s.lineStarts()) - 1
	}
	return len(s.lineStarts())
}

// Line returns line n, counted from 1, or "" if there is none.
func (s *Source) Line(n int) string {
	starts := s.lineStarts()
	switch {
	case n < 1 || n > len(starts):
		return ""
	case n == len(starts):
		return s.Text[starts[n-1]:]
	default:
		return s.Text[starts[n-1] : starts[n]-1]
	}
}

// LineStart returns the position at which line n starts, or else the nearest line does.
func (s *Source) LineStart(n int) Pos {
	starts := s.lineStarts()
	return s.At(starts[min(max(n, 1), len(starts))-1])
}

// A Pos is a place in a source. The zero Pos is nowhere.
type Pos struct {
	Source *Source
	Offset int // in bytes
}

// IsValid tells whether p is somewhere.
func (p Pos) IsValid() bool { return p.Source != nil }

// Add returns the position n bytes further on.
func (p Pos) Add(n int) Pos {
	if p.IsValid() {
		p.Offset += n
	}
	return p
}

// File returns the name of the source, or "".
func (p Pos) File() string {
	if !p.IsValid() {
		return ""
	}
	return p.Source.Name
}

// Line returns the line, counted from 1, or 0.
func (p Pos) Line() int {
	if !p.IsValid() {
		return 0
	}
	return sort.SearchInts(p.Source.lineStarts(), max(p.Offset, 0)+1)
}

// Column returns the column in characters, counted from 1, or 0.
func (p Pos) Column() int {
	if !p.IsValid() {
		return 0
	}
	start := p.Source.lineStarts()[p.Line()-1]
	end := min(max(p.Offset, start), len(p.Source.Text))
	if end-start < stretch {
		return characters(p.Source.Text[start:end]) + 1
	}
	return p.Source.charactersBefore(end) - p.Source.charactersBefore(start) + 1
}

// stretch is the most bytes that are scanned for a column, so that a file of
// one long line is as quick as any other.
const stretch = 4096

func (s *Source) charactersBefore(offset int) int {
	s.counted.Do(func() {
		s.before = []int{0}
		for at := 0; at+stretch <= len(s.Text); at += stretch {
			s.before = append(s.before, s.before[len(s.before)-1]+characters(s.Text[at:at+stretch]))
		}
	})
	return s.before[offset/stretch] + characters(s.Text[offset-offset%stretch:offset])
}

// characters counts the characters that start in text, which may be cut anywhere.
func characters(text string) int {
	n := 0
	for i := range len(text) {
		if utf8.RuneStart(text[i]) {
			n++
		}
	}
	return n
}

// String returns "file:line:col", or "" for nowhere.
func (p Pos) String() string {
	if !p.IsValid() {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d", p.File(), p.Line(), p.Column())
}

// Printable returns text as one line that cannot act on a terminal: a tab
// becomes a space, and other control characters are written as escapes.
func Printable(text string) string {
	if !strings.ContainsFunc(text, unprintable) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '\t':
			b.WriteByte(' ')
		case !unprintable(r) || r == utf8.RuneError:
			b.WriteRune(r)
		case r < 0x100:
			fmt.Fprintf(&b, `\x%02x`, r)
		default:
			fmt.Fprintf(&b, `\u%04x`, r)
		}
	}
	return b.String()
}

func unprintable(r rune) bool {
	if r < 0x7f {
		return r < ' '
	}
	return r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}
