package syntax

import "laris/sim"

// A Library is what an annex or a property string holds.
type Library struct {
	Assertions []*Assertion
	Ghosts     []Variable
}

// ParseLibrary reads assertions, and the ghost variables before them. After a
// fault it goes on with the next assertion.
//
//	library = [ "ghost" "variables" { "def" variable } ] { assertion }
func ParseLibrary(text Span, options Options) (Library, sim.Diagnostics) {
	p := newParser(text, options)
	var library Library
	for p.token.kind != endOfText && len(p.findings) <= sim.MaxDiagnostics {
		start := p.token.start
		if !p.attempt(func() { p.libraryItem(&library) }) {
			p.skipToAssertion(start)
		}
	}
	return library, p.findings
}

// ParseBehaviour picks the assertions and the declared names out of a BLESS
// behaviour, whose own grammar it does not read. An assertion that it cannot
// parse has a [Fault] for its body.
func ParseBehaviour(text Span) Library {
	p := newParser(text, Options{Units: true})
	p.skimming = true
	var library Library
	for p.token.kind != endOfText {
		if p.token.is("<<") {
			library.Assertions = append(library.Assertions, p.assertionOrFault())
			continue
		}
		next := p.lexer.next()
		if p.token.kind == word && next.is(":", "~") {
			library.Ghosts = append(library.Ghosts, Variable{Name: p.between(p.token.start, p.token.end)})
		}
		p.token = next
	}
	return library
}

func (p *parser) assertionOrFault() *Assertion {
	a := &Assertion{Span: Span{Pos: p.pos()}}
	if p.findings = nil; !p.attempt(func() { p.fill(a) }) {
		a.Form, a.Body, a.Pairs = FunctionForm, &Fault{a.Span, p.findings[len(p.findings)-1]}, nil
	}
	return a
}

func (p *parser) skipToAssertion(after int) {
	for p.token.kind != endOfText && (p.token.start <= after || !p.token.is("<<")) {
		p.token = p.lexer.next()
	}
}

func (p *parser) libraryItem(library *Library) {
	switch {
	case p.accept("ghost"):
		p.laterDialect(p.previous.start, "ghost variables")
		p.expect("variables", "after ghost")
	case p.accept("def"):
		library.Ghosts = append(library.Ghosts, p.variable("the name of a ghost variable"))
	default:
		library.Assertions = append(library.Assertions, p.assertion())
	}
	p.accept(";")
}

func (p *parser) assertion() *Assertion {
	a := &Assertion{}
	p.fill(a)
	return a
}

// assertion = "<<" [ label ":" { formal [","] } ] body ">>"
// body      = [ ":" ] predicate | [ "returns" type ] ":=" value | "+=>" ( pairs | invocation )
func (p *parser) fill(a *Assertion) {
	opener := p.token
	p.expect("<<", "to start an assertion")
	if p.token.kind == word && p.peek(1).is(":", ":=") {
		p.heading(a)
	}
	labelled := a.Label.Text != ""
	switch {
	case p.token.is(":=") || p.token.is("returns") && p.peek(1).kind == word:
		p.function(a)
	case p.accept("+=>"):
		p.enumeration(a)
	case labelled && !p.accept(":"):
		p.fail(a.Label.Pos, "a labelled predicate needs a second colon after its parameters, if any, as in <<%s: : ...>>", a.Label.Text)
	default:
		a.Form, a.Body = PredicateForm, p.predicate()
	}
	p.close(">>", opener)
	a.Span = p.since(opener.start)
}

func (p *parser) heading(a *Assertion) {
	a.Label = p.identifier("a label")
	if !p.accept(":") {
		return
	}
	for p.token.kind == word && !p.token.is("returns") {
		a.Formals = append(a.Formals, p.variable("a parameter"))
		p.accept(",")
	}
}

func (p *parser) function(a *Assertion) {
	if p.accept("returns") {
		p.laterDialect(p.previous.start, "returns")
		a.Returns = p.typeName().Text
	}
	p.expect(":=", "before the value of the function")
	start := p.token.start
	a.Form, a.Body = FunctionForm, p.logic(false)
	if p.accept("->") {
		a.Body = p.cases(start, Case{a.Body, p.logic(false)})
	}
}

// pairs = literal "->" predicate { "," literal "->" predicate }
func (p *parser) enumeration(a *Assertion) {
	if a.Label.Text == "" {
		a.Form, a.Body = InvocationForm, p.primary()
		if _, ok := a.Body.(*Call); !ok {
			p.fail(a.Body.Where().Pos, "+=> needs the invocation of an enumeration assertion, as in +=>MODE(x)")
		}
		return
	}
	if len(a.Formals) != 1 {
		p.fail(a.Label.Pos, "an enumeration assertion has exactly one parameter, but %s has %d", a.Label.Text, len(a.Formals))
	}
	a.Form = EnumerationForm
	for more := true; more; more = p.accept(",") {
		literal := p.identifier("an enumeration literal")
		if p.accept("'") {
			literal = p.identifier("an enumeration literal")
		}
		p.expect("->", "after the enumeration literal")
		a.Pairs = append(a.Pairs, Named{literal, p.predicate()})
	}
}

// variable = name [ "~" type ]
func (p *parser) variable(what string) Variable {
	v := Variable{Name: p.identifier(what)}
	if p.accept("~") {
		v.Type = p.typeName()
	}
	return v
}

// type = "quantity" unit | name { ( "::" | "." ) name }
func (p *parser) typeName() Span {
	start := p.token.start
	if p.identifier("a type").Text == "quantity" {
		p.identifier("a unit")
	}
	for p.accept("::") || p.accept(".") {
		p.identifier("the rest of the type's name")
	}
	return p.since(start)
}
