package syntax

import "strings"

// Keywords lists the words that start a statement or an expression.
func Keywords(dialect Dialect) (statements, expressions []string) {
	statements = []string{"APPLY", "INSERT", "REMOVE", "REPLACE"}
	expressions = []string{"NOT", "COUNT", "MAP", "SUM", "REDUCE", "STABILIZE", "FUNCTION"}
	if dialect == Dialect2013 {
		return statements, append(expressions, "THERE_IS_IN", "FORALL_IN", "FIRST_IN", "LAST_IN")
	}
	return statements, append(expressions, "THERE_IS", "FORALL", "FIRST", "LAST", "FILTER", "LET")
}

// keywordExpr reads an expression that starts with a keyword, or returns nil.
func (p *parser) keywordExpr() Expr {
	switch p.token.text {
	case "THERE_IS_IN", "FORALL_IN", "FIRST_IN", "LAST_IN":
		p.only(Dialect2013)
		return p.search()
	case "THERE_IS", "FORALL", "FIRST", "LAST":
		if p.dialect == Dialect2013 && p.peek().kind != wordToken {
			return nil
		}
		p.only(Dialect2016)
		return p.search()
	case "COUNT":
		return p.search()
	case "FILTER":
		p.only(Dialect2016)
		return p.fold()
	case "MAP", "SUM", "REDUCE":
		return p.fold()
	case "STABILIZE":
		return p.stabilize()
	case "FUNCTION":
		return p.lambda()
	}
	return nil
}

func (p *parser) condition() Expr {
	if !p.accept("|") {
		return nil
	}
	p.conditions++
	defer func() { p.conditions-- }()
	return p.expr()
}

// 2016: search = keyword id "IN" postfix ["|" expr]
// 2013: search = keyword postfix ["|" expr], so that COUNT L == 2 compares the count
func (p *parser) search() *Loop {
	keyword := p.next()
	loop := &Loop{Op: strings.TrimSuffix(keyword.text, "_IN"), Var: "X"}
	if p.dialect == Dialect2016 {
		loop.Var = p.ident(keyword.text).Name
		p.expect("IN", keyword.text)
	}
	loop.List = p.postfix()
	loop.Cond = p.condition()
	loop.Span = p.since(keyword.Start)
	return loop
}

// 2016: fold = keyword expr ["|" expr] "USING" id ["IN" expr] ["INITIAL_VALUE" expr]
// 2013: fold = keyword expr ["|" expr] "USING" expr ["INITIAL_VALUE" expr]
func (p *parser) fold() *Loop {
	keyword := p.next()
	loop := &Loop{Op: keyword.text, Var: "X"}
	loop.List = p.expr()
	loop.Cond = p.condition()
	p.expect("USING", loop.Op)
	if p.dialect == Dialect2016 {
		loop.Var = p.ident(loop.Op).Name
	}
	if loop.Op != "FILTER" {
		if p.dialect == Dialect2016 {
			p.expect("IN", loop.Op)
		}
		loop.Body = p.expr()
	}
	if loop.Op == "REDUCE" {
		p.expect("INITIAL_VALUE", loop.Op)
		loop.Initial = p.expr()
	}
	loop.Span = p.since(keyword.Start)
	return loop
}

// stabilize = "STABILIZE" expr "INITIAL_VALUE" expr "STOP_CONDITION" expr
func (p *parser) stabilize() *Stabilize {
	start := p.next().Start
	body := p.expr()
	p.expect("INITIAL_VALUE", "STABILIZE")
	initial := p.expr()
	p.expect("STOP_CONDITION", "STABILIZE")
	stop := p.expr()
	return &Stabilize{p.since(start), body, initial, stop}
}

// lambda = "FUNCTION" id ":" name {"," id ":" name} arrow expr
func (p *parser) lambda() *Lambda {
	start := p.next().Start
	var params []Param
	for more := true; more; more = p.accept(",") {
		name := p.ident("FUNCTION").Name
		p.expect(":", "FUNCTION")
		typeStart, typeName := p.token.Start, &Path{}
		for dotted := true; dotted; dotted = p.accept(".") {
			typeName.Names = append(typeName.Names, p.ident("the name of a type"))
		}
		typeName.Span = p.since(typeStart)
		params = append(params, Param{name, typeName})
	}
	p.expectArrow("FUNCTION")
	body := p.expr()
	return &Lambda{p.since(start), params, body}
}
