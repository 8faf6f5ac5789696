package syntax

import "slices"

// file = [name {"," name}] "scheme" name "=" {"extend" name "with"} "class" {section} "end"
func (p *parser) file() *File {
	// The names of the schemes that are needed say no more than "extend" does.
	for p.sees(identifier) && (p.peek(1) == comma || p.peek(1) == kwScheme) {
		p.at++
		p.accept(comma)
	}
	p.expect(kwScheme, "at the start of an RSL* specification")
	f := &File{Name: p.name("the name of the scheme")}
	p.expect(Equal, "after the name of the scheme")
	for p.accept(kwExtend) {
		f.Extends = append(f.Extends, p.name("the name of the scheme to extend"))
		p.expect(kwWith, "after the scheme to extend")
	}
	opened := p.pos()
	p.expect(kwClass, "to start the declarations")
	for p.section(&f.Class) {
	}
	if p.sees(identifier) || p.sees(openBracket) {
		p.unexpected(`a comma, a section or "end"`)
	}
	p.closing(kwEnd, "the class", opened)
	f.NewDialect = p.newDialect
	return f
}

func (p *parser) section(c *Class) bool {
	switch {
	case p.accept(kwType):
		c.Types = append(c.Types, listOf(p, p.typeDef)...)
	case p.accept(kwValue):
		c.Values = append(c.Values, slices.Concat(listOf(p, p.valueDefs)...)...)
	case p.accept(kwAxiom):
		c.Axioms = append(c.Axioms, listOf(p, p.labelled)...)
	case p.accept(kwTestCase):
		c.TestCases = append(c.TestCases, listOf(p, p.labelled)...)
	case p.sees(kwSystem):
		c.Systems = append(c.Systems, p.system())
	case p.accept(kwAssertion):
		c.Assertions = append(c.Assertions, p.assertions(LTL)...)
	case p.accept(kwInvariant):
		c.Assertions = append(c.Assertions, p.assertions(Invariant)...)
	case p.accept(kwStrengthening):
		c.Assertions = append(c.Assertions, p.assertions(Strengthening)...)
	default:
		return false
	}
	return true
}

// typeDef = name ["=" type | "==" constructors | "::" field {field}]
func (p *parser) typeDef() *TypeDef {
	def := &TypeDef{Name: p.name("the name of a type")}
	switch {
	case p.accept(Equal):
		def.Type = p.typeExpr()
	case p.accept(definedAs):
		def.Constructors = p.constructors()
	case p.accept(doubleColon):
		maker := Constructor{Name: Name{"mk_" + def.Name.Text, def.Name.Pos}, Fields: []Field{p.field()}}
		for p.sees(identifier) && p.peek(1) == colon {
			maker.Fields = append(maker.Fields, p.field())
		}
		def.Constructors, def.Record = []Constructor{maker}, true
	}
	return def
}

// constructors = name ["(" field {"," field} ")"] {"|" ...}
func (p *parser) constructors() []Constructor {
	var list []Constructor
	for more := true; more; more = p.accept(bar) {
		c := Constructor{Name: p.name("the name of an alternative")}
		if opened := p.pos(); p.accept(openParen) {
			c.Fields = listOf(p, p.field)
			p.closing(closeParen, "the fields", opened)
		}
		list = append(list, c)
	}
	return list
}

// field = [name ":"] type
func (p *parser) field() Field {
	var f Field
	if p.peek(1) == colon {
		f.Name = p.name("the name of a field")
		p.at++
	}
	f.Type = p.typeExpr()
	return f
}

// declared = name {"," name} ["[" typings "]"] ":" type
func (p *parser) declared(what string, typeExpr func() *Type) []*ValueDef {
	names := listOf(p, func() Name { return p.name(what) })
	var indices []Typing
	if opened := p.pos(); len(names) == 1 && p.accept(openBracket) {
		indices = p.typings()
		p.closing(closeBracket, "the indices", opened)
	} else if len(names) == 1 && p.accept(openMember) {
		indices = p.typings()
		p.closing(closeMember, "the indices", opened)
	}
	p.expect(colon, "and a type after "+names[len(names)-1].Text)
	t := typeExpr()
	defs := make([]*ValueDef, len(names))
	for i, name := range names {
		defs[i] = &ValueDef{Name: name, Indices: indices, Type: t}
	}
	return defs
}

// valueDefs = declared ["=" expr | name "(" names ")" "is" expr ["pre" expr]]
func (p *parser) valueDefs() []*ValueDef {
	defs := p.declared("the name of a value", p.signature)
	switch def := defs[0]; {
	case len(defs) > 1:
	case p.accept(Equal):
		def.Value = p.expr()
	case def.Type.Form == FunctionType && p.sees(identifier):
		p.functionBody(def)
	}
	return defs
}

func (p *parser) functionBody(def *ValueDef) {
	def.Defines = p.name("the name of the function")
	opened := p.pos()
	p.expect(openParen, "and the parameters")
	def.Params = listOf(p, func() Name { return p.name("the name of a parameter") })
	p.closing(closeParen, "the parameters", opened)
	p.expect(kwIs, "before the body of the function")
	def.Value = p.expr()
	if p.accept(kwPre) {
		def.Pre = p.expr()
	}
}

func (p *parser) labelled() Labelled { return Labelled{Label: p.label(), Expr: p.expr()} }

// assertion = "[" name "]" name "|-" expr
func (p *parser) assertions(form AssertionForm) []*Assertion {
	return listOf(p, func() *Assertion {
		a := &Assertion{Form: form, Name: p.label()}
		if form != Strengthening || p.peek(1) == turnstile {
			a.System = p.name("the name of a transition system")
			p.expect(turnstile, "after the name of the transition system")
		}
		a.Expr = p.expr()
		return a
	})
}
