package syntax

// Walk calls visit for x and everything below it, parents first.
func Walk(x Expr, visit func(Expr)) {
	visit(x)
	for _, operand := range x.Operands() {
		Walk(operand, visit)
	}
}

// Unbracketed returns x without the brackets around it.
func Unbracketed(x Expr) Expr {
	for {
		paren, ok := x.(*Paren)
		if !ok {
			return x
		}
		x = paren.X
	}
}

// Dotted returns the identifiers of a name such as A.b.c, or nil if x is not one.
func Dotted(x Expr) []string {
	switch x := x.(type) {
	case *Name:
		return []string{x.Name}
	case *Select:
		if prefix := Dotted(x.X); prefix != nil {
			return append(prefix, x.Field.Text)
		}
	}
	return nil
}

// Bodies returns the body of a, or the predicates of its pairs.
func (a *Assertion) Bodies() []Expr {
	if a.Body != nil {
		return []Expr{a.Body}
	}
	return valuesOf(a.Pairs)
}

func valuesOf(list []Named) []Expr {
	xs := make([]Expr, len(list))
	for i, named := range list {
		xs[i] = named.X
	}
	return xs
}

func present(xs ...Expr) []Expr {
	kept := xs[:0]
	for _, x := range xs {
		if x != nil {
			kept = append(kept, x)
		}
	}
	return kept
}

// Operands is nil for the nodes that have nothing below them.
func (Span) Operands() []Expr { return nil }

func (x *Quantity) Operands() []Expr { return []Expr{x.X} }
func (x *Select) Operands() []Expr   { return []Expr{x.X} }
func (x *Index) Operands() []Expr    { return append([]Expr{x.X}, x.Keys...) }
func (x *Slice) Operands() []Expr    { return []Expr{x.X, x.Low, x.High} }
func (x *Port) Operands() []Expr     { return []Expr{x.X} }
func (x *Call) Operands() []Expr     { return valuesOf(x.Actuals) }
func (x *Unary) Operands() []Expr    { return []Expr{x.X} }
func (x *Chain) Operands() []Expr    { return x.Xs }
func (x *In) Operands() []Expr       { return []Expr{x.X, x.Low, x.High} }
func (x *Timed) Operands() []Expr    { return present(x.X, x.When) }
func (x *Paren) Operands() []Expr    { return []Expr{x.X} }
func (x *Record) Operands() []Expr   { return valuesOf(x.Fields) }
func (x *Event) Operands() []Expr    { return []Expr{x.X} }

func (x *Conditional) Operands() []Expr {
	var xs []Expr
	for _, c := range x.Cases {
		xs = append(xs, c.When, c.Then)
	}
	return present(append(xs, x.Else)...)
}

func (x *Quantifier) Operands() []Expr {
	if x.Range == nil {
		return present(x.Domain, x.Body)
	}
	return present(x.Range.Low, x.Range.High, x.Domain, x.Body)
}
