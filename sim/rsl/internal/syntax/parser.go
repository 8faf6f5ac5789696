package syntax

import (
	"fmt"
	"strings"

	"laris/sim"
)

// MaxNesting bounds the depth of an expression, a type or a rule. Each
// operator of a chain counts as a level, except /\, \/, [=] and [>].
const MaxNesting = 10_000

const tooDeep = "nested or chained more deeply than the limit of %d levels"

// A parser unwinds at the first error, by a panic with a diagnostic.
type parser struct {
	source     *sim.Source
	lexemes    []lexeme
	at         int
	depth      int
	newDialect bool
	inWhere    bool
	findings   sim.Diagnostics
}

// parse reads the whole of a source with one rule of the grammar.
func parse[T any](source *sim.Source, whole func(*parser) T) (result T, findings sim.Diagnostics) {
	p := &parser{source: source}
	defer func() {
		switch thrown := recover().(type) {
		case nil:
		case sim.Diagnostic:
			p.findings.Add(thrown)
		default:
			panic(thrown)
		}
		findings = p.findings
	}()
	p.lexemes = lex(source)
	read := whole(p)
	if !p.sees(endOfFile) {
		p.unexpected(endOfFile.String())
	}
	return read, nil
}

// ParseFile reads a scheme. The file is nil if there is an error.
func ParseFile(source *sim.Source) (*File, sim.Diagnostics) {
	file, findings := parse(source, (*parser).file)
	if file == nil && isOtherKind(source.Text) {
		what := "holds no specification in RSL*"
		if strings.TrimSpace(source.Text) == "" {
			what = "is empty, so it holds no specification"
		}
		return nil, sim.Diagnostics{sim.Errorf(source.At(0), `the file %s; one starts with "scheme NAME = class"`, what)}
	}
	return file, findings
}

func isOtherKind(text string) bool {
	return strings.HasPrefix(strings.TrimSpace(text), "<") || !strings.Contains(text, "scheme") && !strings.Contains(text, "class")
}

// ParseExprs reads expressions with commas between them. The list is nil if
// there is an error.
func ParseExprs(source *sim.Source) ([]*Expr, sim.Diagnostics) {
	return parse(source, func(p *parser) []*Expr { return listOf(p, p.expr) })
}

// ParseType reads a type expression. It is nil if there is an error.
func ParseType(source *sim.Source) (*Type, sim.Diagnostics) { return parse(source, (*parser).typeExpr) }

// ParseVariants reads alternatives such as "a | b". They are nil if there is an error.
func ParseVariants(source *sim.Source) ([]Constructor, sim.Diagnostics) {
	return parse(source, (*parser).constructors)
}

func (p *parser) lexeme(ahead int) lexeme { return p.lexemes[min(p.at+ahead, len(p.lexemes)-1)] }
func (p *parser) peek(ahead int) Token    { return p.lexeme(ahead).token }
func (p *parser) sees(t Token) bool       { return p.peek(0) == t }
func (p *parser) pos() sim.Pos            { return p.source.At(int(p.lexeme(0).start)) }

func (p *parser) text(ahead int) string {
	l := p.lexeme(ahead)
	return p.source.Text[l.start:l.end]
}

func (p *parser) accept(t Token) bool {
	if !p.sees(t) {
		return false
	}
	p.at++
	return true
}

func (p *parser) fail(format string, args ...any) { panic(sim.Errorf(p.pos(), format, args...)) }

func (p *parser) mismatch(wanted string) sim.Diagnostic {
	const longest = 40
	found := endOfFile.String()
	if !p.sees(endOfFile) {
		found = fmt.Sprintf(`"%.*s"`, longest, strings.Trim(p.text(0), `"`))
	}
	return sim.Errorf(p.pos(), "expected %s, found %s", wanted, found)
}

func (p *parser) unexpected(wanted string) { panic(p.mismatch(wanted)) }

// expect takes a token; place says where it belongs, as in "after the guard".
func (p *parser) expect(t Token, place string) {
	if !p.accept(t) {
		p.unexpected(fmt.Sprintf(`"%s" %s`, t, place))
	}
}

// closing takes the token that ends a construct.
func (p *parser) closing(t Token, construct string, opened sim.Pos) {
	if !p.accept(t) {
		panic(p.mismatch(fmt.Sprintf(`"%s" to close %s`, t, construct)).Citing(opened, "it was opened here"))
	}
}

func (p *parser) name(what string) Name {
	name := Name{Text: p.text(0), Pos: p.pos()}
	if !p.accept(identifier) {
		p.unexpected(what)
	}
	return name
}

func (p *parser) seesLabel(ahead int) bool {
	return p.peek(ahead) == openBracket && p.peek(ahead+1) == identifier && p.peek(ahead+2) == closeBracket
}

// label reads "[name]", if it is there.
func (p *parser) label() Name {
	if !p.seesLabel(0) {
		return Name{}
	}
	p.at++
	name := p.name("a label")
	p.at++
	return name
}

func (p *parser) requiredLabel(what string) Name {
	if !p.seesLabel(0) {
		p.unexpected("the name of " + what + " in square brackets")
	}
	return p.label()
}

// deeper counts one more level. Its caller restores the depth.
func (p *parser) deeper() {
	if p.depth++; p.depth > MaxNesting {
		p.fail(tooDeep, MaxNesting)
	}
}

func (p *parser) restore(depth int) { p.depth = depth }

// listOf reads one or more items with commas between them.
func listOf[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(comma) {
		items = append(items, item())
	}
	return items
}
