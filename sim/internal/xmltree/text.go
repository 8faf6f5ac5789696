package xmltree

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	cdataStart = "<![CDATA["
	cdataEnd   = "]]>"

	longestReference = 32
)

var entities = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

// A piece is a stretch of character data in the source.
type piece struct {
	from, to int
	literal  bool // a CDATA section, in which & means itself
}

func (p *parser) isBlank(stretch piece) bool {
	for i := stretch.from; i < stretch.to; i++ {
		if !isSpace(p.text[i]) {
			return false
		}
	}
	return true
}

// join returns the text of one or more pieces. Plain text is not copied.
func (p *parser) join(pieces []piece) Text {
	first := pieces[0]
	text := Text{Value: p.text[first.from:first.to], Pos: p.source.At(first.from)}
	if len(pieces) == 1 && strings.IndexByte(text.Value, '&') < 0 {
		return text
	}
	var value strings.Builder
	value.Grow(len(text.Value))
	shifts := new([]shift)
	for _, stretch := range pieces {
		for at := stretch.from; ; {
			*shifts = append(*shifts, shift{value.Len(), at})
			plain := strings.IndexByte(p.text[at:stretch.to], '&')
			if plain < 0 || stretch.literal {
				value.WriteString(p.text[at:stretch.to])
				break
			}
			value.WriteString(p.text[at : at+plain])
			r, length := p.reference(at+plain, stretch.to)
			value.WriteRune(r)
			at += plain + length
		}
	}
	text.Value, text.shifts = value.String(), shifts
	return text
}

// reference reads "&name;", "&#digits;" or "&#xdigits;".
func (p *parser) reference(at, end int) (r rune, length int) {
	name, _, closed := strings.Cut(p.text[at+1:min(end, at+longestReference)], ";")
	if !closed || name == "" || strings.ContainsAny(name, " \t\n&") {
		p.fail(at, "in XML a plain & must be written &amp;")
	}
	length = len(name) + len("&;")
	if r, ok := entities[name]; ok {
		return r, length
	}
	digits, numeric := strings.CutPrefix(name, "#")
	if !numeric {
		p.fail(at, "unknown XML entity &%s; (only &lt; &gt; &amp; &quot; &apos; and numbered characters are read)", name)
	}
	base := 10
	if rest, ok := strings.CutPrefix(digits, "x"); ok {
		base, digits = 16, rest
	}
	code, err := strconv.ParseUint(digits, base, 31)
	if err != nil || code == 0 || !utf8.ValidRune(rune(code)) {
		p.fail(at, "&%s; is not a character", name)
	}
	return rune(code), length
}
