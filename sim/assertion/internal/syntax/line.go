package syntax

import (
	"regexp"

	"laris/sim"
)

// An Attachment ties a predicate to a component or a class, and perhaps to one
// of its telegrams.
type Attachment struct {
	Span
	Owner, Port, Telegram Span
	Data                  []Span // names for the telegram's data; nil if none are given
	Predicate             Expr
}

// ParseAttachment reads "OWNER: PREDICATE" or, with a telegram,
// "OWNER PORT TELEGRAM(NAMES): PREDICATE". It is nil after an error.
func ParseAttachment(text Span, withTelegram bool) (*Attachment, sim.Diagnostics) {
	p := newParser(text, Options{})
	a := &Attachment{Span: text}
	ok := p.attempt(func() {
		start := p.token.start
		for p.identifier("a component or a class"); p.accept("."); {
			p.field()
		}
		if a.Owner = p.since(start); withTelegram {
			p.trigger(a)
		}
		p.accept(":")
		a.Predicate = p.wholeExpression()
	})
	if !ok {
		return nil, p.findings
	}
	return a, p.findings
}

func (p *parser) trigger(a *Attachment) {
	if p.token.is("*") {
		a.Port = p.since(p.advance().start)
	} else {
		a.Port = p.identifier("a port, or * for any")
	}
	a.Telegram = p.identifier("a telegram")
	if opener := p.token; p.accept("(") {
		a.Data = []Span{}
		for more := !p.token.is(")"); more; more = p.accept(",") {
			a.Data = append(a.Data, p.identifier("a name for the telegram's datum"))
		}
		p.close(")", opener)
	}
	if !p.token.is(":", "<<") {
		p.unexpected(": between the telegram and the predicate")
	}
}

// A Binding gives a free name, a property or a unit its meaning.
type Binding struct {
	Name Span
	Unit bool
	X    Expr
}

// ParseBinding reads "NAME = EXPRESSION" or "unit NAME = EXPRESSION". It is nil
// after an error.
func ParseBinding(text Span) (*Binding, sim.Diagnostics) {
	p := newParser(text, Options{})
	b := &Binding{}
	ok := p.attempt(func() {
		b.Unit = p.peek(1).kind == word && p.accept("unit")
		p.accept("#")
		b.Name = p.identifier("the name to bind")
		for p.token.is(".", "::", "#") {
			b.Name.Text += p.advance().text + p.identifier("the rest of the name").Text
		}
		p.expect("=", "after the name to bind")
		b.X = p.wholeExpression()
	})
	if !ok {
		return nil, p.findings
	}
	return b, p.findings
}

// ParseExpression reads a predicate or an expression, with or without << >>
// around it. It is nil after an error.
func ParseExpression(text Span, options Options) (Expr, sim.Diagnostics) {
	p := newParser(text, options)
	var x Expr
	if !p.attempt(func() { x = p.wholeExpression() }) {
		return nil, p.findings
	}
	return x, p.findings
}

// doubleMinus is a comment that looks like a subtraction.
var doubleMinus = regexp.MustCompile(`^(--\S|\s+--[\d(])`)

func (p *parser) wholeExpression() Expr {
	var x Expr
	if start := p.pos(); !p.token.is("<<") {
		x = p.predicate()
	} else if a := p.assertion(); a.Body != nil && len(a.Formals) == 0 {
		x = a.Body
	} else {
		p.fail(start, "an assertion with parameters belongs in a library, and is invoked from here")
	}
	switch {
	case p.token.is("#"):
		p.fail(p.pos(), "a comment that starts with # needs a line of its own; here, start it with --")
	case p.token.kind != endOfText:
		p.unexpected("an operator or the end")
	case doubleMinus.MatchString(p.lexer.text[p.previous.end:]):
		p.findings.Warningf(p.base.Add(p.previous.end), "-- starts a comment, so the rest of this line is not read; to subtract a negative number, write - -")
	}
	return x
}
