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

// A Probe evaluates a part of an expression on its own, to show its value.
type Probe struct {
	Text     string
	Eval     vm.Expr
	Operator bool     // its value follows plainly from those of its parts
	Parts    []*Probe // its operands, except constants and those that use a bound name

	// UsesParams is set for a whole expression that reads a parameter.
	UsesParams bool

	Callee *dict.Function // if it is a call of a declared function
	Args   []vm.Expr
}

// Probe compiles an expression of a scope, which is nil for a test, with its parts.
func (c *Compiler) Probe(scope dict.Decl, code *dict.Code) *Probe {
	u := c.unit(scope, new(sim.Diagnostics))
	u.probing = true
	x := u.valueOf(code, vm.Any, "")
	whole := &Probe{Text: code.Line(), Eval: x.eval, Operator: true}
	if len(u.probes) == 1 {
		whole = u.probes[0]
	}
	whole.UsesParams = u.usesParams
	return whole
}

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

// Shortcuts returns the shortcuts of all dictionaries by what they lead to.
func (c *Compiler) Shortcuts(findings *sim.Diagnostics) map[dict.Decl]string {
	targets := map[dict.Decl]string{}
	for _, d := range c.system.Dictionaries {
		for _, shortcut := range d.Shortcuts {
			found := c.Find(shortcut.Target.Line())
			for _, decl := range found {
				targets[decl] = shortcut.Name
			}
			if found == nil && !c.isRule(shortcut.Target.Line(), targets, shortcut.Name) && c.TypeOf(shortcut.Target.Line()) == nil {
				findings.Warningf(shortcut.Target.Pos, "the shortcut %s leads to %s, which does not exist", shortcut.Name, shortcut.Target.Line())
			}
		}
	}
	return targets
}

// isRule marks the rule that a shortcut names, if there is one.
func (c *Compiler) isRule(name string, targets map[dict.Decl]string, shortcut string) bool {
	for _, holder := range c.Find(name[:max(strings.LastIndexByte(name, '.'), 0)]) {
		for _, rule := range c.Program.Plans[holder.Head().ID].Rules {
			if rule.Decl.FullName == name {
				targets[rule.Decl] = shortcut
				return true
			}
		}
	}
	return false
}
