package xmltree

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"laris/sim"
	"laris/sim/internal/pasted"
)

// Parse returns the root element of a document. Its error is a [sim.Diagnostic].
func Parse(source *sim.Source) (root *Element, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case sim.Diagnostic:
			root, err = nil, fault
		default:
			panic(fault)
		}
	}()
	p := &parser{source: source, text: source.Text}
	return p.document(), nil
}

type parser struct {
	source *sim.Source
	text   string
	at     int
	count  int

	// The parts of the elements that are still open.
	attrs    []Attr
	children []*Element
	pieces   []piece

	elementSlab slab[Element]
	attrSlab    slab[Attr]
	childSlab   slab[*Element]
}

// A slab hands out small slices of large allocations.
type slab[T any] struct {
	free []T
	size int
}

func (s *slab[T]) take(n int) []T {
	if n == 0 {
		return nil
	}
	if len(s.free) < n {
		s.size = min(2*s.size+8, 512)
		s.free = make([]T, max(n, s.size))
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

func (p *parser) fail(offset int, format string, args ...any) {
	panic(sim.Errorf(p.source.At(offset), format, args...))
}

// unexpected fails at the present character, saying what was needed.
func (p *parser) unexpected(needed string) {
	if p.at >= len(p.text) {
		p.fail(len(p.text), "the file ends where the XML needs %s", needed)
	}
	r, _ := utf8.DecodeRuneInString(p.text[p.at:])
	p.fail(p.at, "the XML needs %s here: %s", needed, pasted.Spellings{}.Unexpected(r))
}

func (p *parser) sees(mark string) bool { return strings.HasPrefix(p.text[p.at:], mark) }

func (p *parser) accept(mark string) bool {
	if !p.sees(mark) {
		return false
	}
	p.at += len(mark)
	return true
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

func (p *parser) skipSpace() {
	for p.at < len(p.text) && isSpace(p.text[p.at]) {
		p.at++
	}
}

// skipPast moves past the mark that ends a construct which starts here.
func (p *parser) skipPast(start, end, construct string) {
	n := strings.Index(p.text[p.at+len(start):], end)
	if n < 0 {
		p.fail(p.at, "this %s is never closed with %s", construct, end)
	}
	p.at += len(start) + n + len(end)
}

// skipRemark moves past a comment or a processing instruction, if one is next.
func (p *parser) skipRemark() bool {
	switch {
	case p.sees("<!--"):
		p.skipPast("<!--", "-->", "comment")
	case p.sees("<?"):
		p.skipPast("<?", "?>", "XML declaration")
	default:
		return false
	}
	return true
}

func (p *parser) skipRemarks() {
	for p.skipSpace(); p.skipRemark(); p.skipSpace() {
	}
}

func (p *parser) skipDoctype() {
	start, depth := p.at, 0
	for p.at < len(p.text) {
		if p.skipRemark() {
			continue
		}
		c := p.text[p.at]
		if c == '"' || c == '\'' {
			p.skipPast(string(c), string(c), "string")
			continue
		}
		p.at++
		switch c {
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				return
			}
		}
	}
	p.fail(start, "this document type declaration is never closed")
}

// document = remarks [doctype] remarks element remarks
func (p *parser) document() *Element {
	p.skipRemarks()
	if p.sees("<!DOCTYPE") {
		p.skipDoctype()
		p.skipRemarks()
	}
	switch {
	case strings.TrimSpace(p.text) == "":
		p.fail(0, "the file is empty")
	case p.at == len(p.text):
		p.fail(0, "the file has no XML element")
	case !p.sees("<"):
		p.fail(p.at, "this is not an XML file: it does not start with a tag")
	}
	root := p.element(nil, 1)
	if p.skipRemarks(); p.at < len(p.text) {
		p.fail(p.at, "text goes on after the root element <%s> has ended", root.Name)
	}
	return root
}

var inName = func() (table [utf8.RuneSelf]bool) {
	for c := range table {
		table[c] = unicode.IsLetter(rune(c)) || strings.ContainsRune("0123456789_:.-", rune(c))
	}
	return table
}()

func (p *parser) name(needed string) string {
	start, at := p.at, p.at
	for at < len(p.text) {
		if c := p.text[at]; c < utf8.RuneSelf {
			if !inName[c] {
				break
			}
			at++
		} else if r, size := utf8.DecodeRuneInString(p.text[at:]); unicode.In(r, unicode.L, unicode.M, unicode.Nd) {
			at += size
		} else {
			break
		}
	}
	if at == start {
		p.unexpected(needed)
	}
	p.at = at
	return p.text[start:at]
}

// element = "<" name {attribute} ("/>" | ">" content "</" name ">")
func (p *parser) element(parent *Element, depth int) *Element {
	if depth > MaxDepth {
		p.fail(p.at, "XML elements are nested deeper than the limit of %d", MaxDepth)
	}
	if p.count++; p.count > MaxElements {
		p.fail(p.at, "the file has more XML elements than the limit of %d", MaxElements)
	}
	e := &p.elementSlab.take(1)[0]
	e.Parent, e.Pos = parent, p.source.At(p.at)
	p.at++
	e.Name = p.name("the name of a tag")
	p.attrs = p.attrs[:0]
	for p.skipSpace(); !p.sees(">") && !p.sees("/>"); p.skipSpace() {
		p.attribute(e)
	}
	e.Attrs = p.attrSlab.take(len(p.attrs))
	copy(e.Attrs, p.attrs)
	if p.accept("/>") {
		e.Text.Pos = e.Pos
		return e
	}
	p.at++
	p.content(e, depth)
	p.endTag(e)
	return e
}

// attribute = name "=" quoted
func (p *parser) attribute(e *Element) {
	start := p.at
	name := p.name("an attribute or the end of the tag")
	if len(p.attrs) == MaxAttributes {
		p.fail(start, "<%s> has more attributes than the limit of %d", e.Name, MaxAttributes)
	}
	if slices.ContainsFunc(p.attrs, func(a Attr) bool { return a.Name == name }) {
		p.fail(start, "<%s> has the attribute %s twice", e.Name, name)
	}
	if p.skipSpace(); !p.accept("=") {
		p.unexpected("= after the attribute " + name)
	}
	if p.skipSpace(); !p.sees(`"`) && !p.sees("'") {
		p.unexpected("a value in quotes")
	}
	from := p.at + 1
	length := strings.IndexByte(p.text[from:], p.text[p.at])
	if length < 0 || strings.IndexByte(p.text[from:from+length], '<') >= 0 {
		p.fail(p.at, "the value of %s lacks its closing quote, or holds a < that must be written &lt;", name)
	}
	p.at = from + length + 1
	value := p.join([]piece{{from: from, to: from + length}})
	p.attrs = append(p.attrs, Attr{name, value})
	if name == "xmlns" || strings.HasPrefix(name, "xmlns:") {
		if e.prefixes == nil {
			e.prefixes = map[string]string{}
		}
		e.prefixes[strings.TrimPrefix(name[len("xmlns"):], ":")] = value.Value
	}
}

// content = {text | cdata | remark | element}
func (p *parser) content(e *Element, depth int) {
	firstChild, firstPiece, start := len(p.children), len(p.pieces), p.at
	for {
		length := strings.IndexByte(p.text[p.at:], '<')
		if length < 0 {
			p.fail(e.Pos.Offset, "the file ends before this <%s> is closed", e.Name)
		}
		if length > 0 {
			p.pieces = append(p.pieces, piece{from: p.at, to: p.at + length})
			p.at += length
		}
		if p.sees("</") {
			break
		}
		if p.sees(cdataStart) {
			from := p.at + len(cdataStart)
			p.skipPast(cdataStart, cdataEnd, "CDATA section")
			p.pieces = append(p.pieces, piece{from: from, to: p.at - len(cdataEnd), literal: true})
		} else if !p.skipRemark() {
			child := p.element(e, depth+1)
			p.children = append(p.children, child)
		}
	}
	e.Children = p.childSlab.take(len(p.children) - firstChild)
	copy(e.Children, p.children[firstChild:])
	pieces := p.pieces[firstPiece:]
	if len(e.Children) > 0 {
		pieces = slices.DeleteFunc(pieces, p.isBlank)
	}
	if e.Text.Pos = p.source.At(start); len(pieces) > 0 {
		e.Text = p.join(pieces)
	}
	p.children, p.pieces = p.children[:firstChild], p.pieces[:firstPiece]
}

func (p *parser) endTag(e *Element) {
	start := p.at
	p.at += len("</")
	if name := p.name("the name of a tag"); name != e.Name {
		panic(sim.Errorf(p.source.At(start), "found </%s> where </%s> is needed", name, e.Name).Citing(e.Pos, "opened here"))
	}
	if p.skipSpace(); !p.accept(">") {
		p.unexpected(">")
	}
}
