package syntax

import (
	"strings"

	"laris/sim"
)

// Parse reads a specification. It returns nil if there is nothing left to
// check, and otherwise all that could be read.
//
// Specification = TypeDef* LSC+ System
func Parse(source *sim.Source, report *Report) *File {
	if strings.HasPrefix(strings.TrimSpace(source.Text), "<") {
		report.Errorf(source.At(0), "this is not a LARIS specification but XML; an EFS dictionary ends in .efs, and a SysML model in .uml")
		return nil
	}
	file := &File{}
	finished := run(source, report, func(p *parser) {
		p.refuseOtherKinds()
		for p.token() != EOF {
			p.topLevel(file)
		}
		if len(file.LSCs) == 0 && p.skipped == nil {
			p.report.Errorf(source.At(0), "a specification needs at least one LSC")
		}
		if file.System == nil && p.skipped == nil {
			p.complain(p.expected("the System that binds components to the LSCs"))
		}
		file.Skipped = p.skipped
	})
	if !finished {
		return nil
	}
	return file
}

// refuseOtherKinds gives a text that is no LARIS at all one message.
func (p *parser) refuseOtherKinds() {
	if p.token() == EOF {
		p.refuse("the file is empty: a LARIS specification has at least one LSC and a System")
	}
	for _, w := range p.words {
		if w.token == LSCWord || w.token == SystemWord {
			return
		}
	}
	p.report.Diagnostics = nil
	p.refuse("this is not a LARIS specification: it has no LSC and no System")
}

func (p *parser) topLevel(file *File) {
	first := p.at
	ok := p.try(func() {
		switch {
		case p.token() == LSCWord:
			if file.System != nil {
				p.complain(sim.Errorf(p.pos(), "an LSC must stand before the System"))
			}
			p.lsc(file)
		case p.token() == SystemWord:
			if file.System != nil {
				p.fail(sim.Errorf(p.pos(), "a specification has only one System").Citing(file.System.Name.Pos, "the first is here"))
			}
			p.system(file)
		case p.atTypeDef():
			if len(file.LSCs) > 0 {
				p.complain(sim.Errorf(p.pos(), "a type must be defined before the first LSC"))
			}
			file.Types = append(file.Types, p.typeDef())
		default:
			p.fail(p.expected("a type definition, an LSC or the System"))
		}
	})
	if !ok {
		p.at = max(p.at, first+1)
		p.skip(first, func() bool { return p.token() == LSCWord || p.token() == SystemWord || p.atTypeDef() })
	}
}

// skip gives up the construct that starts at the word first, and passes over
// words up to a place where it has found that reading can go on.
func (p *parser) skip(first int, found func() bool) {
	for p.token() != EOF && !found() {
		p.advance()
	}
	if p.skipped == nil {
		p.skipped = map[string]bool{}
	}
	for _, w := range p.words[first:p.at] {
		if w.token == Ident {
			p.skipped[p.source.Text[w.start:w.end]] = true
		}
	}
}

func (p *parser) atEndOfBody() bool { return p.token().endsBody() }

func (p *parser) atTypeDef() bool {
	return p.token() == Ident && p.tokenAt(p.at+1) == Defines && p.tokenAt(p.at+2) == LBrace && p.tokenAt(p.at+3) != LParen
}

// TypeDef = Name "=" "{" {Name ","}+ "}"
func (p *parser) typeDef() *TypeDef {
	def := &TypeDef{Name: p.take()}
	isEmpty := p.tokenAt(p.at+2) == RBrace
	if def.Members = p.nameSet("the name of a value"); isEmpty {
		p.fail(sim.Errorf(def.Name.Pos, "type %s needs at least one value", def.Name.Name))
	}
	def.Span = p.since(def.Name.Pos)
	return def
}

func (p *parser) nameSet(what string) (names []*Name) {
	p.expect(Defines, "before the set")
	p.expect(LBrace, "to open the set")
	p.list(RBrace, "the set", func() {
		if p.token() == Constant || p.token() == PortName {
			p.complain(sim.Errorf(p.pos(), "%s is part of every specification and cannot be declared", p.text()))
			p.advance()
			return
		}
		names = append(names, p.name(what))
	})
	return names
}

// LSC = "LSC" Name ParDecls "=" Decls "initial" Body Behaviour* "panic" Body
func (p *parser) lsc(file *File) {
	pos := p.pos()
	p.advance()
	lsc := &LSC{Name: p.name("the name of the LSC")}
	file.LSCs = append(file.LSCs, lsc)
	if first := p.at; !p.try(func() { p.lscHead(lsc) }) {
		p.skip(first, p.atEndOfBody)
	}
	if p.token() != Initial {
		p.complain(p.expected("the initial clause of LSC " + lsc.Name.Name))
		if !p.atEndOfBody() {
			p.skip(p.at, p.atEndOfBody)
		}
	}
	p.behaviours(lsc)
	lsc.Span = p.since(pos)
}

func (p *parser) lscHead(lsc *LSC) {
	lsc.ParamsLost = true
	lsc.Params, lsc.ParamsLost = p.params(), false
	p.expect(Defines, "after the parameters")
	switch p.token() {
	case Vars:
		lsc.Vars = p.vars()
	case Initial:
		p.report.Departf(MissingVars, p.pos(), `LSC %s has no "vars", which the grammar asks for even if none follow`, lsc.Name.Name)
	default:
		p.fail(p.expected(`"vars"`))
	}
}

func (p *parser) behaviours(lsc *LSC) {
	var hasInitial, hasPanic bool
	for t := p.token(); t == Initial || t == Mes || t == Proc || t == Panic; t = p.token() {
		switch {
		case hasPanic:
			p.complain(sim.Errorf(p.pos(), "the panic clause must be the last of LSC %s", lsc.Name.Name))
		case hasInitial && t == Initial:
			p.complain(sim.Errorf(p.pos(), "LSC %s has an initial clause already", lsc.Name.Name))
		}
		hasInitial, hasPanic = hasInitial || t == Initial, hasPanic || t == Panic
		if first := p.at; !p.try(func() { lsc.Behaviours = append(lsc.Behaviours, p.behaviour()) }) {
			p.skip(first, p.atEndOfBody)
		}
	}
	if !hasPanic {
		p.complain(p.expected("the panic clause of LSC " + lsc.Name.Name))
	}
}

// Behaviour = ("proc" | "mes" [Port] "?") Name ParDecls "=" Body
// Body = [DataDecls] Statement
func (p *parser) behaviour() *Behaviour {
	b := &Behaviour{Keyword: p.token()}
	keyword := p.take()
	switch b.Keyword {
	case Mes:
		if p.token() == Ident || p.token() == PortName {
			b.Port = p.take()
		}
		p.expect(Question, "before the name of the telegram")
		b.Name = p.name("the name of a telegram")
	case Proc:
		b.Name = p.name("the name of the procedure")
	default:
		b.Name = keyword
	}
	if b.Name != keyword {
		b.Params = p.params()
		p.expect(Defines, "after the parameters")
	}
	if p.token() == Vars {
		b.Vars = p.vars()
	}
	b.Body = p.wholeSequence()
	b.Span = p.since(keyword.Pos)
	if !p.token().endsBody() && (b.Keyword != Panic || !p.atTypeDef()) {
		p.complain(p.expected(`";" or the next clause`))
		for !p.token().endsBody() {
			p.advance()
		}
	}
	return b
}

// ParDecls = "(" {DataDecl ";"}* ")"
func (p *parser) params() (decls []*Decl) {
	open := p.pos()
	p.expect(LParen, "to open the parameters")
	for p.token() != RParen {
		decls = append(decls, p.decl())
		separator := p.pos()
		if p.token() == Comma && p.tokenAt(p.at+1) != RParen {
			p.advance()
			p.report.Departf(CommaBetweenGroups, separator, `the grammar has ";" and not "," between groups of parameters`)
		} else if !p.accept(Semicolon) {
			break
		} else if p.token() == RParen {
			p.trailingSemicolon(separator)
		}
	}
	p.closeBracket(RParen, open, "the parameters")
	return decls
}

func (p *parser) trailingSemicolon(pos sim.Pos) {
	p.report.Departf(TrailingSemicolon, pos, `the grammar has no ";" after the last declaration`)
}

// Decls = "vars" {Decl ";"}*
func (p *parser) vars() (decls []*Decl) {
	p.advance()
	for p.atDecl() {
		decls = append(decls, p.decl())
		separator := p.pos()
		switch {
		case p.accept(Semicolon):
			if !p.atDecl() {
				p.trailingSemicolon(separator)
			}
		case p.token() == Comma || p.atDecl():
			p.complain(p.expected(`";" between declarations`))
			p.accept(Comma)
		}
	}
	return decls
}

// atDecl tells a declaration from the statement that follows the last one.
func (p *parser) atDecl() bool {
	t, next := p.token(), p.tokenAt(p.at+1)
	return t == Colon || (t == Ident || t.isKeyword()) && (next == Comma || next == Colon)
}

// Decl = {Name ","}* ":" Type
func (p *parser) decl() *Decl {
	decl := &Decl{}
	for more := p.token() != Colon; more; more = p.accept(Comma) {
		decl.Names = append(decl.Names, p.name("a name to declare"))
	}
	p.expect(Colon, "before the type")
	decl.Type = p.typeName()
	return decl
}

// System = "System" Name "=" "External" "components" "=" NameSet "External" "ports" "=" NameSet Binding+
func (p *parser) system(file *File) {
	p.advance()
	system := &System{Name: p.systemName()}
	file.System = system
	p.expect(Defines, "after the name of the system")
	p.expect(External, `to start "External components = {...}"`)
	p.expect(Components, `after "External"`)
	system.Components = p.nameSet("the name of a component")
	p.expect(External, `to start "External ports = {...}"`)
	p.expect(Ports, `after "External"`)
	system.Ports = p.nameSet("the name of a port")
	for more := true; more; more = p.token() != EOF && p.token() != LSCWord && p.token() != SystemWord {
		first := p.at
		if !p.try(func() { system.Bindings = append(system.Bindings, p.binding()) }) {
			p.skip(first, func() bool { return p.at > first && p.token() == Ident && p.tokenAt(p.at+1) == Ident })
		}
	}
}

// systemName also takes a keyword, since nothing ever refers to the name.
func (p *parser) systemName() *Name {
	if !p.token().isKeyword() || p.tokenAt(p.at+1) != Defines {
		return p.name("the name of the system")
	}
	p.report.Departf(SystemNamedLikeKeyword, p.pos(), "the name of the system, %s, is a keyword", p.text())
	return p.take()
}

// Binding = Name Name Args
func (p *parser) binding() *Binding {
	first := p.name("a binding such as Component lsc(arguments)")
	second := p.call("the name of an LSC")
	return &Binding{p.since(first.Pos), first, second}
}
