package syntax

// 2016: action = stmt
// 2013: action = stmt {";" stmt} [";"]
func (p *parser) action() Stmt {
	start := p.token.Start
	stmts := []Stmt{p.stmt()}
	for p.sees(";") {
		p.only(Dialect2013)
		if p.next(); p.token.kind != endToken {
			stmts = append(stmts, p.stmt())
		}
	}
	if len(stmts) == 1 {
		return stmts[0]
	}
	return &Sequence{p.since(start), stmts}
}

func (p *parser) stmt() Stmt {
	start := p.token.Start
	switch {
	case p.accept("APPLY"):
		return p.apply(start)
	case p.accept("INSERT"):
		return p.insert(start)
	case p.accept("REMOVE"):
		return p.remove(start)
	case p.accept("REPLACE"):
		return p.replace(start)
	}
	target := p.expr()
	if p.acceptArrow() {
		value := p.expr()
		return &Assign{p.since(start), target, value}
	}
	call, ok := target.(*Call)
	if !ok {
		failAt(start, "this is no statement: assign with <-, call a procedure, or use APPLY, INSERT, REMOVE or REPLACE")
	}
	return call
}

// apply = "APPLY" stmt "ON" expr ["|" expr]
func (p *parser) apply(start int) *Apply {
	p.deeper()
	body := p.stmt()
	p.depth--
	p.expect("ON", "APPLY")
	list := p.expr()
	cond := p.condition()
	return &Apply{p.since(start), body, list, cond}
}

// insert = "INSERT" expr "IN" expr ["WHEN" "FULL" "REPLACE" expr]
func (p *parser) insert(start int) *Insert {
	insert := &Insert{Value: p.expr()}
	p.expect("IN", "INSERT")
	insert.List = p.expr()
	if p.accept("WHEN") {
		p.expect("FULL", "INSERT")
		p.expect("REPLACE", "INSERT")
		insert.WhenFull = p.expr()
	}
	insert.Span = p.since(start)
	return insert
}

// remove = "REMOVE" ["FIRST" | "LAST" | "ALL"] [expr] "IN" expr
func (p *parser) remove(start int) *Remove {
	remove := &Remove{Which: "FIRST"}
	if p.sees("FIRST") || p.sees("LAST") || p.sees("ALL") {
		remove.Which = p.next().text
	}
	if !p.sees("IN") {
		remove.Cond = p.expr()
	}
	p.expect("IN", "REMOVE")
	remove.List = p.expr()
	remove.Span = p.since(start)
	return remove
}

// replace = "REPLACE" expr "IN" expr "BY" expr
func (p *parser) replace(start int) *Replace {
	cond := p.expr()
	p.expect("IN", "REPLACE")
	list := p.expr()
	p.expect("BY", "REPLACE")
	value := p.expr()
	return &Replace{p.since(start), cond, list, value}
}
