package aadl

import (
	"strings"

	"laris/sim/assertion/internal/syntax"
)

// value reads up to the end of a property's value, and returns its text and
// the strings in it.
func (f *file) value() (text syntax.Span, quotes []syntax.Span) {
	f.accept("constant")
	start := f.startOfToken()
	for depth := 0; !f.endsValue(depth); f.advance() {
		switch {
		case f.token.kind == quoted:
			quotes = append(quotes, f.token.Span)
		case f.token.is("(") || f.token.is("["):
			depth++
		case f.token.is(")") || f.token.is("]"):
			depth--
		}
	}
	return syntax.Span{Pos: f.source.At(start), Text: f.source.Text[start:f.startOfToken()]}, quotes
}

func (f *file) startOfToken() int {
	if f.token.kind == quoted {
		return f.token.Pos.Offset - 1
	}
	return f.token.Pos.Offset
}

func (f *file) endsValue(depth int) bool {
	t := f.token
	if t.kind == endOfFile || t.kind == annexText || t.is("annex") || t.is("end") || t.is("}") {
		return true
	}
	// A second => shows that a semicolon is missing; the next property must not be lost.
	return depth <= 0 && (t.is(";") || t.is("applies") || t.is("in") || t.kind == word && f.arrowFollows())
}

func (f *file) arrowFollows() bool {
	ahead := f.scanner
	ahead.skipBlanks()
	return strings.HasPrefix(ahead.source.Text[ahead.at:], "=>")
}

// association reads what follows NAME, from its => or +=> on.
func (f *file) association(name token) {
	appends := f.advance().is("+=>")
	text, quotes := f.value()
	for f.accept("in") { // modal values
		_, more := f.value()
		text, quotes = syntax.Span{Pos: text.Pos}, append(quotes, more...)
	}
	set, property := splitQualified(name.Text)
	for _, quote := range quotes {
		inside := strings.TrimSpace(quote.String())
		switch ofBLESS := strings.EqualFold(set, "BLESS"); {
		case isOneOf(property, assertionProperties) && strings.HasPrefix(inside, "<<"):
			f.assertions(quote, false)
		case isOneOf(property, assertionProperties) && ofBLESS && inside != "":
			f.findings.Errorf(quote.Pos, "expected << to start the assertion of %s", name.Text)
		case isOneOf(property, []string{"typed", "enumerators"}):
			f.declareWords(quote.Text)
		case looksLikeAssertions(quote):
			f.findings.Warningf(name.Pos, "this assertion is not read: %s is none of Assertion, Value, Invariant, Precondition and Postcondition", name.Text)
		}
	}
	if strings.HasPrefix(text.Text, "<<") {
		f.findings.Errorf(text.Pos, "an assertion in a property stands in a string, as in \"<<...>>\"")
	}
	if appends {
		text.Text = "" // it is only the end of the value
	}
	for _, owner := range f.owners() {
		f.library.addValue(owner, name.Text, &Property{Name: name.Span, Text: text})
	}
}

// owners returns what the association that was just read is about.
func (f *file) owners() []string {
	var owners []string
	switch {
	case f.accept("applies") && f.accept("to"):
		for more := true; more && f.token.kind == word; more = f.accept(",") {
			path := f.advance().Text
			owners = append(owners, path[strings.LastIndexByte(path, '.')+1:])
		}
	case f.braces > 0 && f.element != "":
		owners = append(owners, f.element)
	case f.classifier != "":
		owners = append(owners, f.classifier)
	}
	return owners
}

func (f *file) propertySet(set string) {
	f.recognised = true
	f.accept("is")
	for f.token.kind != endOfFile {
		switch t := f.advance(); {
		case t.is("end") && f.accept(set):
			return
		case t.is("with"):
			f.importList()
		case t.kind == word && f.accept(":"):
			f.declaration(set, t)
		}
	}
}

// declaration reads what follows "NAME :" in a property set.
func (f *file) declaration(set string, name token) {
	property := &Property{Name: name.Span, Set: set}
	for depth, literals := 0, false; f.token.kind != endOfFile && !f.token.is("end") && (depth > 0 || !f.token.is(";")); {
		switch t := f.advance(); {
		case t.is("=>"):
			property.Text, _ = f.value()
		case t.is("("):
			depth++
		case t.is(")"):
			depth, literals = depth-1, false
		case t.is("enumeration"):
			literals = true
		case literals && t.kind == word:
			f.library.declare(t.Text)
		}
	}
	f.library.addValue("", set+"::"+name.Text, property)
}
