package syntax

// A List is the value of a list property.
type List struct {
	Span
	Items []Expr
}

func (x *List) Operands() []Expr { return x.Items }

// ParsePropertyValue reads the value of an AADL property. A range becomes a
// record with the fields lower_bound and upper_bound. It is false for values
// that assertions have no use for, such as references to components.
func ParsePropertyValue(text Span) (Expr, bool) {
	p := newParser(text, Options{Units: true})
	var x Expr
	ok := p.attempt(func() { x = p.propertyValue() })
	return x, ok && p.token.kind == endOfText
}

func (p *parser) propertyValue() Expr {
	defer p.nest()()
	start := p.token.start
	switch opener := p.token; {
	case p.accept("("):
		var items []Expr
		for more := !p.token.is(")"); more; more = p.accept(",") {
			items = append(items, p.propertyValue())
		}
		p.close(")", opener)
		return &List{p.since(start), items}
	case p.accept("["):
		var fields []Named
		for !p.accept("]") {
			name := p.identifier("the name of a field")
			p.expect("=>", "after the name of the field")
			fields = append(fields, Named{name, p.propertyValue()})
			p.accept(";")
		}
		return &Record{p.since(start), fields}
	}
	low := p.signedProperty()
	if !p.accept("..") {
		return low
	}
	high := p.signedProperty()
	if p.token.operator() == "delta" {
		p.advance()
		p.signedProperty()
	}
	return &Record{p.since(start), []Named{{Span{Text: "lower_bound"}, low}, {Span{Text: "upper_bound"}, high}}}
}

func (p *parser) signedProperty() Expr {
	p.accept("+")
	return p.signed(p.primary)
}
