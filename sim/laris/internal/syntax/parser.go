package syntax

import (
	"fmt"
	"slices"
	"strconv"

	"laris/sim"
)

// The limits of the reader.
const (
	MaxWords      = 10_000_000 // names, numbers and signs in one text
	MaxNameLength = 1000
	MaxNesting    = 1000   // of brackets and statements
	MaxOperators  = 10_000 // in one expression
)

// A parser unwinds by panic: with a slip to the nearest construct that can skip
// ahead and go on, or with a refusal all the way.
type parser struct {
	source *sim.Source
	report *Report
	words  []word
	at     int

	nesting, operators int
	inExpr             bool
	inCase             bool            // directly within a clause of a case statement
	lastFault          int             // the word of the last error, which gets no second one
	skipped            map[string]bool // see File; nil if nothing was passed over
}

type (
	slip    struct{}
	refusal struct{}
)

// run calls read on the words of a source, and tells whether it came to its end.
func run(source *sim.Source, report *Report, read func(*parser)) (finished bool) {
	p := &parser{source: source, report: report, words: scan(source, &report.Diagnostics), lastFault: -1}
	if p.words == nil {
		return false
	}
	defer func() {
		if cause := recover(); cause != nil && cause != (refusal{}) {
			panic(cause)
		}
	}()
	return p.try(func() { read(p) })
}

// try calls read and tells whether it ended without a slip.
func (p *parser) try(read func()) (ok bool) {
	nesting, inCase := p.nesting, p.inCase
	defer func() {
		if ok {
			return
		}
		if cause := recover(); cause != (slip{}) {
			panic(cause)
		}
		p.nesting, p.inCase = nesting, inCase
	}()
	read()
	return true
}

func (p *parser) word() word   { return p.words[p.at] }
func (p *parser) token() Token { return p.words[p.at].token }
func (p *parser) pos() sim.Pos { return p.source.At(int(p.word().start)) }
func (p *parser) text() string { return p.source.Text[p.word().start:p.word().end] }

// tokenAt returns the token with the given index, which may lie past the end.
func (p *parser) tokenAt(i int) Token { return p.words[min(i, len(p.words)-1)].token }

// wordAt returns the word that starts at pos.
func (p *parser) wordAt(pos sim.Pos) word {
	i, _ := slices.BinarySearchFunc(p.words, pos.Offset, func(w word, offset int) int { return int(w.start) - offset })
	return p.words[i]
}

func (p *parser) advance() {
	if p.token() != EOF {
		p.at++
	}
}

// since returns the span from pos to the end of the last word that was read.
func (p *parser) since(pos sim.Pos) Span {
	return Span{pos, max(pos.Offset, int(p.words[max(p.at-1, 0)].end))}
}

func (p *parser) accept(t Token) bool {
	if p.token() != t {
		return false
	}
	p.advance()
	return true
}

// expect reads the token t, which belongs at the place that where tells.
func (p *parser) expect(t Token, where string) {
	if !p.accept(t) {
		p.fail(p.expected(strconv.Quote(t.String()) + " " + where))
	}
}

// closeBracket reads the bracket t that closes the one at open.
func (p *parser) closeBracket(t Token, open sim.Pos, what string) {
	if p.accept(t) {
		return
	}
	fault := p.expected(fmt.Sprintf("%q to close %s", t, what))
	if open.Line() != p.pos().Line() {
		fault = fault.Citing(open, "it opens here")
	}
	p.fail(fault)
}

// expected returns the error that the present word is not what is needed.
func (p *parser) expected(what string) sim.Diagnostic {
	found := strconv.Quote(Excerpt(p.text()))
	switch {
	case p.token() == EOF:
		found = EOF.String()
	case p.token().isKeyword():
		found = "the keyword " + found
	}
	return sim.Errorf(p.pos(), "expected %s, found %s", what, found)
}

// complain reports an error at the present word, unless that has one already.
func (p *parser) complain(fault sim.Diagnostic) {
	if p.lastFault != p.at && p.token() != Illegal {
		p.report.Add(fault)
	}
	p.lastFault = p.at
	if p.report.IsFull() {
		panic(refusal{})
	}
}

func (p *parser) fail(fault sim.Diagnostic) {
	p.complain(fault)
	panic(slip{})
}

func (p *parser) refuse(format string, args ...any) {
	p.report.Errorf(p.pos(), format, args...)
	panic(refusal{})
}

func (p *parser) enter() {
	if p.nesting++; p.nesting > MaxNesting {
		p.refuse("the nesting here is deeper than the limit of %d levels", MaxNesting)
	}
}

func (p *parser) leave() { p.nesting-- }

// take returns the present word as a name, whatever its token.
func (p *parser) take() *Name {
	name := &Name{Span{p.pos(), int(p.word().end)}, p.text()}
	p.advance()
	return name
}

func (p *parser) name(what string) *Name {
	if p.token() != Ident {
		p.fail(p.expected(what))
	}
	return p.take()
}

// list reads items that commas separate, up to the closing bracket. The
// opening one has just been read.
func (p *parser) list(closing Token, what string, item func()) {
	open := p.source.At(int(p.words[p.at-1].start))
	inCase := p.inCase
	p.inCase = false
	for more := p.token() != closing; more; more = p.accept(Comma) {
		item()
	}
	p.inCase = inCase
	p.closeBracket(closing, open, what)
}
