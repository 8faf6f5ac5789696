package compile

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
	"laris/sim/internal/xmltree"
)

func (c *Compiler) typing(text string, findings *sim.Diagnostics) *unit {
	u := c.unit(nil, findings)
	u.typed, u.code = true, &dict.Code{Text: xmltree.Text{Value: text}, Dialect: c.system.Dialect()}
	return u
}

// Statement compiles what a person has typed. Its error is a [sim.Diagnostic].
func (c *Compiler) Statement(text string) (vm.Stmt, error) {
	var findings sim.Diagnostics
	u := c.typing(text, &findings)
	stmt := u.action(u.code)
	if i := slices.IndexFunc(findings, func(d sim.Diagnostic) bool { return d.Severity == sim.Error }); i >= 0 {
		return nil, findings[i]
	}
	return stmt, nil
}

// TypeOf returns the type of a typed expression, or nil if it has an error.
func (c *Compiler) TypeOf(text string) *dict.Type {
	var findings sim.Diagnostics
	u := c.typing(text, &findings)
	if x := u.valueOf(u.code, vm.Any, ""); !findings.HasErrors() {
		return x.typ
	}
	return nil
}

// A Word is something that can be typed next.
type Word struct {
	Name string
	Decl dict.Decl // nil for a predefined name
	Call bool
}

// Words returns what can follow an expression or a name and a dot or, if there
// is none, what an expression can start with.
func (c *Compiler) Words(before string) (words []Word) {
	u := c.typing(before, new(sim.Diagnostics))
	holders := c.globals
	if before == "" {
		words = u.predefinedWords()
	} else {
		holders = u.holdersOf(before)
	}
	for _, holder := range holders {
		for name, members := range holder.Head().Members {
			words = append(words, Word{Name: name, Decl: members[0], Call: ParamsAt(members[0]) != nil})
		}
	}
	slices.SortStableFunc(words, func(a, b Word) int { return strings.Compare(a.Name, b.Name) })
	return slices.CompactFunc(words, func(a, b Word) bool { return a.Name == b.Name })
}

func (u *unit) predefinedWords() (words []Word) {
	_, keywords := syntax.Keywords(u.code.Dialect)
	for _, name := range append(keywords, "True", "False", "EMPTY") {
		words = append(words, Word{Name: name})
	}
	for name, f := range u.library {
		if f.only == 0 || f.only == u.code.Dialect {
			words = append(words, Word{Name: name, Call: true})
		}
	}
	return words
}

func (c *Compiler) holdersOf(text string) []dict.Decl {
	if t := c.TypeOf(text); t != nil && t.Kind == dict.StructureType {
		return []dict.Decl{t}
	}
	return c.Find(text)
}

// Named returns the declarations that a typed name stands for, also after a call or a variable.
func (c *Compiler) Named(text string) (found []dict.Decl) {
	dot := strings.LastIndexByte(text, '.')
	if dot < 0 {
		return c.Find(text)
	}
	for _, holder := range c.holdersOf(text[:dot]) {
		found = append(found, holder.Head().Members[text[dot+1:]]...)
	}
	return found
}
