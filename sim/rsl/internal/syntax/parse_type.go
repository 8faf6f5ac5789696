package syntax

// signature = type | (product | "(" product ")") "->" type
// product = type {"><" type}
func (p *parser) signature() *Type {
	pos := p.pos()
	bracketed := p.lexeme(0).holdsProduct && p.accept(openParen)
	params := []*Type{p.mapType()}
	for p.accept(product) {
		params = append(params, p.mapType())
	}
	if bracketed {
		p.closing(closeParen, "the bracket", pos)
	}
	if len(params) == 1 && !p.sees(arrow) {
		return params[0]
	}
	p.expect(arrow, "and a result, since products are supported only as the parameters of a function")
	return &Type{Form: FunctionType, Pos: pos, Params: params, Item: p.typeExpr()}
}

func (p *parser) typeExpr() *Type {
	t := p.mapType()
	if p.sees(product) {
		p.fail("products are supported only as the parameters of a function; use a record")
	}
	return t
}

// mapType = setType ["-m->" mapType]
func (p *parser) mapType() *Type {
	defer p.restore(p.depth)
	p.deeper()
	t := p.setType()
	if p.accept(mapArrow) {
		return &Type{Form: MapType, Pos: t.Pos, Key: t, Item: p.mapType()}
	}
	return t
}

// setType = simpleType {"-set"}
func (p *parser) setType() *Type {
	t := p.simpleType()
	for p.sees(Minus) {
		switch p.text(1) {
		case "set":
			p.deeper()
			p.at += 2
			t = &Type{Form: SetType, Pos: t.Pos, Item: t}
		case "list", "inflist", "infset":
			p.fail("-%s types are not supported", p.text(1))
		default:
			return t
		}
	}
	return t
}

// simpleType = name | "(" type ")" | "array" type "of" type | "{|" name ":" type ":-" expr "|}"
func (p *parser) simpleType() *Type {
	t := &Type{Pos: p.pos()}
	switch {
	case p.accept(openParen):
		inner := p.typeExpr()
		p.closing(closeParen, "the bracket", t.Pos)
		return inner
	case p.accept(kwArray):
		t.Form, t.Key = ArrayType, p.typeExpr()
		p.expect(kwOf, "after the index type")
		t.Item = p.mapType()
	case p.accept(openSubtype):
		t.Form, t.Name = Subtype, p.name("the name that the subtype binds")
		p.expect(colon, "and a type")
		t.Item = p.typeExpr()
		p.expect(suchThat, "before the condition of the subtype")
		t.Predicate = p.expr()
		p.closing(closeSubtype, "the subtype", t.Pos)
	default:
		t.Form, t.Name = NamedType, p.name("a type")
	}
	return t
}

// typings = ["distinct"] name {"," name} ":" type {"," ...}
func (p *parser) typings() []Typing {
	return listOf(p, func() Typing {
		var t Typing
		if p.text(0) == "distinct" && p.peek(1) == identifier {
			t.Distinct = p.accept(identifier)
		}
		t.Names = listOf(p, func() Name { return p.name("a name to bind") })
		p.expect(colon, "and a type")
		t.Type = p.typeExpr()
		return t
	})
}
