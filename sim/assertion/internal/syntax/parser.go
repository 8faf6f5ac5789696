package syntax

import (
	"fmt"
	"slices"
	"strings"

	"laris/sim"
)

// The limits of one assertion.
const (
	MaxNesting = 200
	MaxTokens  = 50_000
)

// Options say what is read. The zero value suits a line of a scenario.
type Options struct {
	// Units accepts a unit after a number, as the later dialect does.
	Units bool

	// Strict reports the forms of the later dialect as errors.
	Strict bool

	// Formula accepts the operators G, F, X and U of linear temporal logic.
	Formula bool
}

type parser struct {
	Options
	base     sim.Pos
	lexer    lexer
	token    token
	previous token
	depth    int
	tokens   int
	findings sim.Diagnostics
	skimming bool // few of the findings will be read
}

// giveUp unwinds the parser to the start of an assertion.
type giveUp struct{}

func newParser(text Span, options Options) *parser {
	p := &parser{Options: options, base: text.Pos, lexer: lexer{text: text.Text}}
	p.token = p.lexer.next()
	return p
}

// attempt runs read, and tells whether it got to its end.
func (p *parser) attempt(read func()) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (giveUp{}) {
			panic(r)
		}
	}()
	p.depth, p.tokens = 0, 0
	read()
	return true
}

func (p *parser) pos() sim.Pos { return p.base.Add(p.token.start) }

func (p *parser) fail(pos sim.Pos, format string, args ...any) {
	p.findings.Errorf(pos, format, args...)
	panic(giveUp{})
}

// laterDialect notes a form that only BLESS 3 has.
func (p *parser) laterDialect(start int, form string) {
	if p.Strict {
		p.findings.Errorf(p.base.Add(start), "the Assertion annex does not have %s, which is of the later dialect", form)
	}
}

// habits maps the operators of other languages to ours.
var habits = map[string]string{
	"==": "=", "/=": "<>", "=/=": "<>", "~=": "<>", "&&": "and", "&": "and", "||": "or", "|": "or",
	"!": "not", "~": "not", "=>": "implies",
}

func (p *parser) unexpected(wanted string) {
	switch t := p.token; {
	case t.kind == faulty:
		p.fail(p.pos(), "%s", t.text)
	case t.kind == endOfText:
		p.fail(p.base.Add(p.previous.end), "expected %s, but the text ends here", wanted)
	case t.kind == symbol && habits[t.text] != "":
		p.fail(p.pos(), "expected %s, found %s; the assertion language writes %s for that", wanted, t.text, habits[t.text])
	default:
		p.fail(p.pos(), "expected %s, found %.40q", wanted, p.lexer.text[t.start:t.end])
	}
}

func (p *parser) advance() token {
	if p.tokens++; p.tokens > MaxTokens {
		p.fail(p.pos(), "this assertion is longer than the limit of %d words and symbols", MaxTokens)
	}
	p.previous, p.token = p.token, p.lexer.next()
	return p.previous
}

// peek returns the token that comes n after the present one.
func (p *parser) peek(n int) token {
	ahead, t := p.lexer, p.token
	for range n {
		t = ahead.next()
	}
	return t
}

// is tells whether t is one of the given words or symbols.
func (t token) is(texts ...string) bool {
	return (t.kind == word || t.kind == symbol) && slices.Contains(texts, t.text)
}

// operator returns the text of a symbol or, in lower case, of a word.
func (t token) operator() string {
	if t.kind != word && t.kind != symbol {
		return ""
	}
	return strings.ToLower(t.text)
}

func (p *parser) accept(text string) bool {
	if !p.token.is(text) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(text, where string) {
	if !p.accept(text) {
		p.unexpected(text + " " + where)
	}
}

func (p *parser) close(closer string, opener token) {
	if !p.accept(closer) {
		where := "to close the " + opener.text
		if at := p.base.Add(opener.start); at.IsValid() && !p.skimming {
			where += fmt.Sprintf(" at %d:%d", at.Line(), at.Column())
		}
		p.unexpected(closer + " " + where)
	}
}

// since returns the text from an offset to the last token that was taken.
func (p *parser) since(start int) Span { return p.between(start, p.previous.end) }

func (p *parser) between(start, end int) Span {
	return Span{p.base.Add(start), p.lexer.text[start:end]}
}

func (p *parser) identifier(what string) Span {
	if p.token.kind != word {
		p.unexpected(what)
	}
	return p.since(p.advance().start)
}

// nest counts one more level of nesting, until the result is called.
func (p *parser) nest() func() {
	if p.depth++; p.depth > MaxNesting {
		p.fail(p.pos(), "this is nested deeper than the limit of %d levels", MaxNesting)
	}
	return func() { p.depth-- }
}
