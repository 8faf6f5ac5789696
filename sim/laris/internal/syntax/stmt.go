package syntax

import "laris/sim"

// sequence reads statements that semicolons separate. It skips a faulty one.
func (p *parser) sequence() *Block {
	block, pos := &Block{}, p.pos()
	for {
		first := p.at
		var stmt Stmt
		if p.try(func() { stmt = p.statement() }) {
			block.Stmts = append(block.Stmts, stmt)
		} else {
			p.skipStatement(first)
		}
		if !p.separator() {
			block.Span = p.since(pos)
			return block
		}
		p.warnOfIndentation(stmt, p.words[first])
	}
}

// separator reads what stands between two statements, and tells whether a
// second one follows.
func (p *parser) separator() bool {
	semicolon := p.pos()
	if p.accept(Semicolon) {
		if p.atEndOfSequence() {
			p.complain(sim.Errorf(semicolon, `";" separates statements, so none may stand after the last`))
			return false
		}
		return true
	}
	if p.atEndOfSequence() {
		return false
	}
	p.complain(p.expected(`";" between statements`))
	if !p.word().startsLine() {
		p.skipStatement(p.at)
		return p.separator()
	}
	return true
}

func (p *parser) atEndOfSequence() bool {
	t := p.token()
	return t.endsBody() || t == RBrace || t == Else || t == Otherwise || p.atTypeDef() || p.inCase && p.atLabel()
}

// atLabel tells whether an expression and a colon follow.
func (p *parser) atLabel() bool {
	for i, wantOperand := p.at, true; ; i++ {
		switch w := p.words[i]; {
		case w.token == Colon:
			return !wantOperand
		case w.token == LParen && wantOperand, w.token == LBracket && !wantOperand:
			i, wantOperand = max(i, int(w.partner)), false
		case w.token == LBrace && wantOperand && p.isArray(i):
			// Its colon and the name of its type belong to the array.
			i, wantOperand = min(int(w.partner)+2, len(p.words)-2), false
		case wantOperand && (w.token == Ident || w.token == Numeral || w.token == Constant || w.token == PortName):
			wantOperand = false
		case w.token.Priority() > 0 || w.token == Active || w.token == Value:
			wantOperand = true
		default:
			return false
		}
	}
}

// isArray tells whether the brace with the given index opens an array.
func (p *parser) isArray(brace int) bool {
	closing := int(p.words[brace].partner)
	return closing > 0 && p.tokenAt(closing+1) == Colon
}

// skipStatement moves to the end of the faulty statement that starts at the
// word first. It passes the braces and the else that the statement opened.
func (p *parser) skipStatement(first int) {
	for i := first; ; i++ {
		w := p.words[i]
		if i >= p.at && (w.token.endsBody() || w.token == Semicolon || w.token == RBrace || w.token == Else || w.token == Otherwise) {
			p.at, p.lastFault = i, i
			return
		}
		if w.token == LBrace || w.token == If {
			i = max(i, int(w.partner))
		}
	}
}

func (p *parser) statement() Stmt {
	p.enter()
	defer p.leave()
	pos := p.pos()
	switch p.token() {
	case Skip:
		return &SkipStmt{p.take().Span}
	case If:
		return p.ifStmt()
	case While:
		return p.whileStmt()
	case Case:
		return p.caseStmt()
	case Start, Stop, SetTimeout, SetCycler:
		return p.clockStmt()
	case Bang:
		p.advance()
		telegram := p.call("the name of a telegram")
		return &Send{Span: p.since(pos), Telegram: telegram}
	case LBrace:
		if !p.isArray(p.at) {
			return p.block()
		}
	case Ident:
		if p.tokenAt(p.at+1) == LParen {
			return p.call("the name of a procedure")
		}
	case Constant, PortName, LParen, Numeral:
	default:
		p.fail(p.expected("a statement"))
	}
	return p.assignOrSend()
}

// Statement = Name ["[" {Datum ","}+ "]"] ":=" Expr | Expr "|>" Expr "!" Telegram
func (p *parser) assignOrSend() Stmt {
	pos := p.pos()
	p.operators = 0
	left := p.indexed(p.primary())
	if p.accept(To) {
		send := &Send{To: left, Port: p.expr()}
		p.expect(Bang, "before the telegram")
		send.Telegram = p.call("the name of a telegram")
		send.Span = p.since(pos)
		return send
	}
	if !p.accept(Becomes) {
		p.fail(p.expected(`":=", "|>" or "(" after ` + Excerpt(left.Where().Text())))
	}
	assign := &Assign{}
	if indexed, ok := left.(*Indexed); ok && len(indexed.Indices) > 0 {
		left, assign.Indices = indexed.Array, indexed.Indices
	}
	var ok bool
	if assign.Target, ok = left.(*Name); !ok {
		p.fail(sim.Errorf(pos, "only a variable, or a position such as A[i,j], can be assigned to"))
	}
	assign.Value = p.expr()
	assign.Span = p.since(pos)
	return assign
}

// Statement = "{" Statement "}"
func (p *parser) block() *Block {
	open, inCase := p.pos(), p.inCase
	p.advance()
	p.inCase = false
	block := p.wholeSequence()
	p.inCase = inCase
	p.closeBracket(RBrace, open, "the block")
	block.Span, block.Braced = p.since(open), true
	return block
}

// wholeSequence reads a sequence that no else can end.
func (p *parser) wholeSequence() *Block {
	block := p.sequence()
	for p.token() == Else {
		p.complain(sim.Errorf(p.pos(), `this "else" has no "if" left within the same braces`))
		p.advance()
		block.Stmts = append(block.Stmts, p.sequence())
	}
	return block
}

// Statement = "if" Expr "then" Statement ["else" Statement]
func (p *parser) ifStmt() *IfStmt {
	stmt, pos, opening := &IfStmt{}, p.pos(), p.word()
	p.advance()
	stmt.Cond = p.condition(Then)
	if opening.partner == 0 {
		stmt.Then = p.statement()
	} else {
		stmt.Then = p.sequence()
		if w := p.word(); w.token == Else && w.startsLine() && w.column < opening.indent {
			p.report.Add(sim.Warningf(p.pos(), `this "else" belongs to the nearest "if", though it is indented less; add braces`).
				Citing(pos, `that "if" is here`))
		}
		// Without it, the else stands in a later clause of a case statement.
		if p.accept(Else) {
			stmt.Else = p.statement()
		}
	}
	stmt.Span = p.since(pos)
	return stmt
}

func (p *parser) condition(closing Token) Expr {
	cond := p.expr()
	p.expect(closing, "after the condition")
	return cond
}

// Statement = "while" Expr "do" Statement
func (p *parser) whileStmt() *WhileStmt {
	pos := p.pos()
	p.advance()
	cond := p.condition(Do)
	body := p.statement()
	return &WhileStmt{p.since(pos), cond, body}
}

// Statement = "case" Name "in" "{" (Expr ":" Statement)+ "otherwise" ":" Statement "}"
func (p *parser) caseStmt() *CaseStmt {
	stmt, pos, inCase := &CaseStmt{}, p.pos(), p.inCase
	p.advance()
	stmt.Subject = p.name("the name of a variable after case")
	p.expect(In, "after case "+stmt.Subject.Name)
	open := p.pos()
	p.expect(LBrace, "to open the clauses")
	for t := p.token(); t != Otherwise && t != RBrace && !t.endsBody(); t = p.token() {
		p.inCase = false
		label := p.expr()
		stmt.Clauses = append(stmt.Clauses, Clause{label, p.clauseBody()})
	}
	if len(stmt.Clauses) == 0 {
		p.complain(p.expected("at least one labelled clause"))
	}
	p.expect(Otherwise, "as the last clause of a case statement")
	stmt.Otherwise = p.clauseBody()
	p.inCase = inCase
	p.closeBracket(RBrace, open, "the case statement")
	stmt.Span = p.since(pos)
	return stmt
}

func (p *parser) clauseBody() Stmt {
	p.expect(Colon, "after the label")
	p.inCase = true
	return p.wholeSequence()
}

// Statement = ("start" | "stop") Name | (">>#" | "@") Name Expr "!" Telegram
func (p *parser) clockStmt() *ClockStmt {
	stmt, pos := &ClockStmt{Op: p.token()}, p.pos()
	p.advance()
	stmt.Clock = p.name("the name of a clock")
	if stmt.Op == SetTimeout || stmt.Op == SetCycler {
		stmt.Delay = p.expr()
		p.expect(Bang, "after the delay")
		stmt.Telegram = p.call("the name of a telegram")
	}
	stmt.Span = p.since(pos)
	return stmt
}

// warnOfIndentation warns if the statement that is next is laid out as a part
// of the one before, which starts with the word first.
func (p *parser) warnOfIndentation(before Stmt, first word) {
	next := p.word()
	if before == nil || first.token != If && first.token != While || next.line == first.line || next.indent <= first.indent {
		return
	}
	branch := lastBranch(before)
	if branch == nil {
		return
	}
	block, isBlock := branch.(*Block)
	braced, start := isBlock && block.Braced, p.wordAt(branch.Where().Pos)
	underTheKeyword := next.indent > first.column && (!braced || next.startsLine())
	underTheBranch := !braced && start.startsLine() && next.indent >= start.indent
	if !underTheKeyword && !underTheBranch {
		return
	}
	p.report.Add(sim.Warningf(p.pos(), "this statement is indented as a part of the %q before it, but always runs after it; add braces", first.token).
		Citing(before.Where().Pos, "a branch or loop body is one statement"))
}

func lastBranch(s Stmt) Stmt {
	switch s := s.(type) {
	case *WhileStmt:
		return lastBranch(s.Body)
	case *IfStmt:
		if s.Else != nil {
			return lastBranch(s.Else)
		}
		return lastBranch(s.Then)
	default:
		return s
	}
}
