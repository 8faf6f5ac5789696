package spec

import (
	"maps"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/internal/wording"
	"laris/sim/rsl/internal/syntax"
)

// maxHints bounds the search for near spellings, which costs as much as there
// are names.
const maxHints = 20

type checker struct {
	spec     *Spec
	findings sim.Diagnostics

	typeDefs  map[string]*syntax.TypeDef
	resolving map[string]bool

	// later holds the conditions of subtypes in declarations, which can use
	// any value and so wait until all are declared. It is nil after that.
	later *[]func()

	scope  map[string][]*Binder
	system *System // whose variables are in scope, or nil
	primes bool    // primed variables are allowed

	inSubtype bool // variables are not, since a type is the same in every state
}

func check(name syntax.Name, class *syntax.Class) (*Spec, sim.Diagnostics) {
	var later []func()
	c := &checker{
		spec: &Spec{
			Name: name.Text, Pos: name.Pos, NewDialect: class.NewDialect,
			types: map[string]*Type{}, values: map[string]*Decl{},
		},
		typeDefs: map[string]*syntax.TypeDef{}, resolving: map[string]bool{},
		scope: map[string][]*Binder{}, later: &later,
	}
	c.declareTypes(class.Types)
	for _, def := range class.Values {
		decl := c.declaration(def, Constant)
		c.declare(c.spec.values, decl)
		c.spec.Values = append(c.spec.Values, decl)
	}
	c.later = nil
	for _, checkCondition := range later {
		checkCondition()
	}
	for i, def := range class.Values {
		c.define(c.spec.Values[i], def)
	}
	c.axioms(class.Axioms)
	for _, test := range class.TestCases {
		c.spec.TestCases = append(c.spec.TestCases, Labelled{test.Label.Text, c.expr(test.Expr)})
	}
	c.systems(class)
	return c.spec, c.findings
}

// Constant checks an expression over the constants of s against a type.
func (s *Spec) Constant(e *syntax.Expr, t *Type, what string) (*Expr, error) {
	c := &checker{spec: s, scope: map[string][]*Binder{}}
	checked := c.want(e, t, what)
	if c.findings.HasErrors() {
		return nil, c.findings[0]
	}
	return checked, nil
}

// Formula checks a truth-valued expression over the variables of a system.
func (s *Spec) Formula(e *syntax.Expr, system *System) (*Expr, error) {
	c := &checker{spec: s, scope: map[string][]*Binder{}, system: system}
	checked := c.want(e, BoolType, "a condition")
	if c.findings.HasErrors() {
		return nil, c.findings[0]
	}
	return checked, nil
}

func (c *checker) duplicate(what, name string, pos, first sim.Pos) {
	c.findings.Add(sim.Errorf(pos, "%s %s is declared twice", what, name).Citing(first, "it is first declared here"))
}

func (c *checker) declare(table map[string]*Decl, decl *Decl) {
	if first := table[decl.Name]; first != nil {
		c.duplicate("the name", decl.Name, decl.Pos, first.Pos)
		return
	}
	table[decl.Name] = decl
}

func hint[T any](c *checker, name string, table map[string]T) string {
	if len(c.findings) > maxHints {
		return ""
	}
	return spell.Hint(name, maps.Keys(table))
}

// declaration resolves the types of a constant, a function or a variable.
func (c *checker) declaration(def *syntax.ValueDef, role Role) *Decl {
	decl := &Decl{Role: role, Name: def.Name.Text, Pos: def.Name.Pos, Indices: c.bind(def.Indices)}
	c.unbind(decl.Indices)
	decl.Type = c.typeExpr(def.Type)
	if def.Params != nil {
		decl.Role = Function
		if decl.Indices != nil {
			c.findings.Errorf(decl.Pos, "a function cannot be generic; make the index a parameter")
		}
	}
	return decl
}

func (c *checker) define(decl *Decl, def *syntax.ValueDef) {
	switch {
	case decl.Role == Function:
		c.function(decl, def)
	case def.Value != nil:
		c.enter(decl.Indices...)
		decl.Value = c.want(def.Value, decl.Type, "the value of "+decl.Name)
		c.unbind(decl.Indices)
	}
}

func (c *checker) function(decl *Decl, def *syntax.ValueDef) {
	if def.Defines.Text != decl.Name {
		c.findings.Errorf(def.Defines.Pos, "the signature is of %s, but the definition is of %s", decl.Name, def.Defines.Text)
	}
	if len(def.Params) != len(decl.Type.Params) {
		c.findings.Errorf(def.Defines.Pos, "the signature of %s has %s, but its definition has %d",
			decl.Name, wording.Count(len(decl.Type.Params), "parameter"), len(def.Params))
		return
	}
	for i, name := range def.Params {
		decl.Params = append(decl.Params, &Binder{Name: name.Text, Pos: name.Pos, Type: decl.Type.Params[i]})
	}
	c.requireDistinct(decl.Params)
	c.enter(decl.Params...)
	decl.Value = c.want(def.Value, decl.Type.Item, "the body of "+decl.Name)
	if def.Pre != nil {
		decl.Pre = c.want(def.Pre, BoolType, "a precondition")
	}
	c.unbind(decl.Params)
}

// bind brings the names of typings into scope, each for the types after it.
func (c *checker) bind(typings []syntax.Typing) []*Binder {
	var binders []*Binder
	for _, typing := range typings {
		t, first := c.typeExpr(typing.Type), len(binders)
		for _, name := range typing.Names {
			b := &Binder{Name: name.Text, Pos: name.Pos, Type: t}
			if typing.Distinct {
				b.Unlike = binders[first:len(binders):len(binders)]
			}
			binders = append(binders, b)
		}
		c.enter(binders[first:]...)
	}
	if len(binders) > maxBinders {
		c.findings.Errorf(binders[maxBinders].Pos, "more names are bound here than the limit of %d", maxBinders)
	}
	c.requireDistinct(binders)
	return binders
}

// maxBinders bounds the names that one quantifier binds.
const maxBinders = 1000

func (c *checker) requireDistinct(binders []*Binder) {
	seen := make(map[string]sim.Pos, len(binders))
	for _, b := range binders {
		if first, twice := seen[b.Name]; twice {
			c.duplicate("the bound name", b.Name, b.Pos, first)
		}
		seen[b.Name] = b.Pos
	}
}

func (c *checker) enter(binders ...*Binder) {
	for _, b := range binders {
		c.scope[b.Name] = append(c.scope[b.Name], b)
	}
}

func (c *checker) unbind(binders []*Binder) {
	for _, b := range binders {
		c.scope[b.Name] = c.scope[b.Name][:len(c.scope[b.Name])-1]
	}
}
