package spec

import (
	"slices"
	"strconv"

	"laris/sim"
	"laris/sim/rsl/internal/syntax"
)

func (c *checker) systems(class *syntax.Class) {
	byName := map[string]*System{}
	for _, def := range class.Systems {
		system := c.transitionSystem(def)
		if first := byName[system.Name]; first != nil {
			c.duplicate("the transition system", system.Name, system.Pos, first.Pos)
			continue
		}
		byName[system.Name] = system
		c.spec.Systems = append(c.spec.Systems, system)
	}
	if len(c.spec.Systems) == 1 {
		c.spec.Chosen = c.spec.Systems[0]
	}
	c.assertions(class.Assertions, byName)
}

func (c *checker) transitionSystem(def *syntax.System) *System {
	s := &System{Name: def.Name.Text, Pos: def.Name.Pos, variables: map[string]*Decl{}}
	var inputs []*Decl
	for _, variable := range def.Variables {
		decl := c.declaration(variable, Variable)
		c.declare(s.variables, decl)
		s.Variables = append(s.Variables, decl)
		if variable.Input {
			inputs = append(inputs, decl)
		}
	}
	c.system = s
	defer func() { c.system = nil }()
	for i, variable := range def.Variables {
		c.define(s.Variables[i], variable)
	}
	for _, constraint := range def.Init {
		s.Init = append(s.Init, c.want(constraint, BoolType, "an init constraint"))
	}
	c.rules(def, inputs)
	for i, relation := range def.Relations {
		if i > 0 || def.Rules != nil {
			c.findings.Errorf(relation.Pos, "a system has either transition_rules or one transition_relation")
			break
		}
		c.primes = true
		s.Relation = c.want(relation, BoolType, "a transition relation")
		c.primes = false
		s.Rules = s.ruleFor(s.Relation)
	}
	return s
}

// ruleFor makes a command of each alternative of a transition relation, so
// that its steps have names.
func (s *System) ruleFor(relation *Expr) *Rule {
	var split func(e *Expr, bound []*Binder) *Rule
	split = func(e *Expr, bound []*Binder) *Rule {
		rule := &Rule{Form: syntax.Choice, Pos: e.Pos}
		switch {
		case e.Is(syntax.Or):
			for _, disjunct := range e.Disjuncts() {
				rule.Parts = append(rule.Parts, split(disjunct, bound))
			}
		case e.Form == Quantified && e.Op == syntax.Exists && len(bound) < maxBinders:
			rule.Form, rule.Binders = syntax.ForEach, e.Binders
			rule.Parts = []*Rule{split(e.Args[0], slices.Concat(bound, e.Binders))}
		default:
			rule.Form, rule.Binders, rule.Guard = syntax.Command, bound, e
			s.Commands = append(s.Commands, rule)
			rule.Name = "step_" + strconv.Itoa(len(s.Commands))
		}
		return rule
	}
	return split(relation, nil)
}

func (c *checker) assertions(defs []*syntax.Assertion, systems map[string]*System) {
	declared := map[string]sim.Pos{}
	unnamed := map[syntax.AssertionForm]int{}
	for _, def := range defs {
		a := &Assertion{Name: def.Name.Text, Pos: def.Name.Pos, Invariant: def.Form != syntax.LTL}
		if a.Name == "" {
			unnamed[def.Form]++
			a.Name, a.Pos = unnamedPrefixes[def.Form]+strconv.Itoa(unnamed[def.Form]), def.Expr.Pos
		}
		if first, twice := declared[a.Name]; twice {
			c.duplicate("the assertion", a.Name, a.Pos, first)
		}
		declared[a.Name] = a.Pos
		if c.system = c.systemOf(def, systems); c.system != nil {
			a.Expr = c.require(c.formula(def.Expr, !a.Invariant), BoolType, "an assertion")
			c.system.Assertions = append(c.system.Assertions, a)
		}
	}
	c.system = nil
}

var unnamedPrefixes = map[syntax.AssertionForm]string{
	syntax.LTL: "assertion_", syntax.Invariant: "invariant_", syntax.Strengthening: "strengthening_",
}

func (c *checker) systemOf(def *syntax.Assertion, systems map[string]*System) *System {
	name := def.System.Text
	switch {
	case name == "" && c.spec.Chosen == nil:
		c.findings.Errorf(def.Expr.Pos, "this invariant must name its transition system, as in TS |- p")
	case name == "":
		return c.spec.Chosen
	case systems[name] == nil:
		c.findings.Errorf(def.System.Pos, "the transition system %s is not declared%s", name, hint(c, name, systems))
	}
	return systems[name]
}

// target checks the left of an update: a primed variable, or a part of one.
func (c *checker) target(e *syntax.Expr) *Expr {
	name := e
	var indices []*syntax.Expr
	if (e.Form == syntax.Index || e.Form == syntax.Member) && e.Args[0].Form == syntax.Ident {
		if _, decl, _ := c.resolve(e.Args[0].Text); decl != nil && decl.Indices != nil {
			name, indices = e.Args[0], e.Args[1:]
		}
	}
	switch name.Form {
	case syntax.Ident:
		return c.updatedVariable(name, indices)
	case syntax.Apply:
		return c.applied(e, c.target(e.Args[0]))
	default:
		return c.element(e, c.target(e.Args[0]))
	}
}

func (c *checker) updatedVariable(name *syntax.Expr, indices []*syntax.Expr) *Expr {
	binder, decl, primed := c.resolve(name.Text)
	switch {
	case binder == nil && decl == nil:
		return c.undeclared(name)
	case !primed:
		return c.invalid(name.Pos, "%s is not the next value of a variable", name.Text)
	}
	checked := c.member(decl, name.Pos, indices)
	checked.Primed = true
	return checked
}

func (c *checker) update(def *syntax.Update) *Update {
	u := &Update{Binders: c.bind(def.Typings), Target: c.target(def.Target)}
	u.Value = c.want(def.Value, u.Target.Type, "the new value")
	c.unbind(u.Binders)
	return u
}

// Variable returns the variable that the update writes.
func (u *Update) Variable() *Decl {
	e := u.Target
	for e.Form == Element || e.Form == Lookup {
		e = e.Args[0]
	}
	return e.Decl
}

// withInputs lets every input variable take any value when a command fires.
func (c *checker) withInputs(command *Rule, inputs []*Decl) *Rule {
	if inputs == nil {
		return command
	}
	each := &Rule{Form: syntax.ForEach, Pos: command.Pos, Parts: []*Rule{command}}
	for _, u := range command.Updates {
		if slices.Contains(inputs, u.Variable()) {
			c.findings.Errorf(u.Target.Pos, "%s is an input, which no rule can update", u.Variable().Name)
		}
	}
	for _, input := range inputs {
		if input.Indices != nil {
			c.findings.Errorf(input.Pos, "generic inputs are not supported")
		}
		b := &Binder{Name: input.Name + "'", Pos: input.Pos, Type: input.Type}
		each.Binders = append(each.Binders, b)
		command.Updates = append(command.Updates, &Update{
			Target: &Expr{Form: Named, Pos: input.Pos, Type: input.Type, Decl: input, Primed: true},
			Value:  &Expr{Form: Bound, Pos: input.Pos, Type: input.Type, Binder: b},
		})
	}
	return each
}
