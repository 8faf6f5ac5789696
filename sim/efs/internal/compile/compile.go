// Package compile binds the names in EFS code, checks its types and turns it
// into closures for package vm, all in one pass over each expression.
package compile

import (
	"runtime"
	"sync"
	"sync/atomic"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// A Compiler holds a compiled system, and compiles more code against it. It is
// safe for concurrent use.
type Compiler struct {
	Program *vm.Program

	system  *dict.System
	strict  bool
	globals []dict.Decl // whose members are visible everywhere, in order
	library map[string]*predefined
	targets *dict.Type // the structure that TARGETS makes, or nil

	reported atomic.Int64 // how many findings there were

	translations func() []translation
}

// New compiles a system, but not its tests. If strict, it refuses what only
// real files make it accept.
func New(system *dict.System, strict bool) (*Compiler, sim.Diagnostics) {
	c := &Compiler{system: system, strict: strict}
	c.Program = &vm.Program{System: system, Sequential: system.Dialect() == syntax.Dialect2013, ByName: map[string]*dict.Variable{}}
	for _, d := range system.Dictionaries {
		c.globals = append(c.globals, d.Root)
		c.globals = append(c.globals, d.Root.Members["Default"]...)
	}
	c.translations = sync.OnceValue(c.indexTranslations)
	var findings sim.Diagnostics
	c.addTargetType()
	c.resolveTypes(&findings)
	c.plan()
	c.library = c.predefinedFunctions()
	for _, d := range Each(len(system.Decls), func(i int, findings *sim.Diagnostics) { c.body(system.Decls[i], findings) }) {
		findings.Add(d)
	}
	c.schedule()
	return c, findings
}

// Each does n pieces of work on all cores, and returns their findings in order.
func Each(n int, work func(i int, findings *sim.Diagnostics)) (all sim.Diagnostics) {
	findings := make([]sim.Diagnostics, n)
	var next atomic.Int64
	var group sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				work(i, &findings[i])
			}
		})
	}
	group.Wait()
	for _, list := range findings {
		for _, d := range list {
			all.Add(d)
		}
	}
	return all
}

// plan makes what code can refer to before any body is compiled.
func (c *Compiler) plan() {
	p := c.Program
	p.Plans = make([]vm.Plan, len(c.system.Decls))
	function := func(h *dict.Header, arity int, code *dict.Code) *vm.Function {
		p.Functions++
		return &vm.Function{ID: p.Functions - 1, Decl: h, Arity: arity, Site: &vm.Site{Code: code}}
	}
	for _, d := range c.system.Decls {
		plan := &p.Plans[d.Head().ID]
		switch d := d.(type) {
		case *dict.Literal:
			if plan.Value.Kind = vm.Enum; d.Type.Kind == dict.RangeType {
				plan.Value = vm.NumberOf(d.Type, d.Value)
			}
			plan.Value.Obj = &vm.Object{Literal: d}
		case *dict.State:
			plan.Value = vm.Value{Kind: vm.State, Obj: &vm.Object{State: d}}
		case *dict.Function:
			plan.Function = function(&d.Header, len(d.Type.Params), d.ResultName)
			if params := d.Type.Params; len(params) > 0 {
				plan.Function.Whole = params[0].Type.Numeric() && !params[0].Type.Precise
			}
			plan.Value = vm.Value{Kind: vm.Func, Obj: &vm.Object{Shape: &vm.Shape{Function: plan.Function}}}
		case *dict.Type:
			plan.Function = function(&d.Header, 0, d.Default)
			plan.Value = vm.Value{Kind: vm.Stored, Obj: &vm.Object{Type: d}}
		case *dict.Variable:
			p.Variables = append(p.Variables, d)
			p.ByName[d.FullName] = d
		}
	}
	p.Defaults = make([]vm.Expr, len(p.Variables))
}

// body compiles the code of one declaration.
func (c *Compiler) body(d dict.Decl, findings *sim.Diagnostics) {
	plan := &c.Program.Plans[d.Head().ID]
	u := c.unit(d, findings)
	switch d := d.(type) {
	case *dict.Namespace:
		plan.Rules = u.rules(d.Rules)
	case *dict.Type:
		plan.Rules = u.rules(d.Rules)
		plan.Function.Cases = []vm.Case{{Value: u.typeDefault(d)}}
	case *dict.State:
		plan.Rules, plan.Enter, plan.Leave = u.rules(d.Rules), u.rules(d.Enter), u.rules(d.Leave)
	case *dict.Variable:
		c.Program.Defaults[d.Index] = u.variableDefault(d)
	case *dict.Function:
		plan.Function.Cases = u.cases(d)
	case *dict.Procedure:
		plan.Rules = u.rules(d.Rules)
	}
}

func (u *unit) rules(decls []*dict.Rule) (rules []*vm.Rule) {
	for _, d := range decls {
		rule := &vm.Rule{Decl: d, Phases: vm.PhasesOf(d.Phase)}
		for _, decl := range d.Conditions {
			c := &vm.Condition{Decl: decl, SubRules: u.rules(decl.SubRules)}
			for _, code := range decl.Preconditions {
				c.Preconditions = append(c.Preconditions, u.condition(code).eval)
			}
			for _, code := range decl.Actions {
				c.Actions = append(c.Actions, u.action(code))
			}
			for _, sub := range c.SubRules {
				rule.Phases |= sub.Phases
			}
			if !decl.Disabled {
				rule.Conditions = append(rule.Conditions, c)
			}
		}
		if !d.Disabled {
			rules = append(rules, rule)
		}
	}
	return rules
}

func (u *unit) cases(f *dict.Function) []vm.Case {
	cases := make([]vm.Case, len(f.Cases))
	for i, decl := range f.Cases {
		for _, code := range decl.Preconditions {
			x := u.condition(code)
			cases[i].Preconditions = append(cases[i].Preconditions, x.eval)
			cases[i].Bounds = append(cases[i].Bounds, x.conjuncts()...)
		}
		cases[i].Value = u.valueOf(decl.Value, f.Type.Result, "the result").eval
	}
	return cases
}

// schedule works out which variables have to be searched for rules in each phase.
func (c *Compiler) schedule() {
	plans := c.Program.Plans
	holders := map[*dict.Type][]*dict.Type{}
	var spread func(t *dict.Type, phases vm.Phases)
	spread = func(t *dict.Type, phases vm.Phases) {
		if phases&^plans[t.ID].Phases != 0 {
			plans[t.ID].Phases |= phases
			for _, holder := range holders[t] {
				spread(holder, phases)
			}
		}
	}
	for _, d := range c.system.Decls {
		switch d := d.(type) {
		case *dict.Field:
			holders[d.Type] = append(holders[d.Type], d.Of)
		case *dict.Type:
			holders[d.Item] = append(holders[d.Item], d)
			holders[d] = append(holders[d], d.Interfaces...)
		}
	}
	for _, d := range c.system.Decls {
		t, _ := d.(*dict.Type)
		if state, ok := d.(*dict.State); ok {
			t = state.Machine
		}
		for _, rule := range plans[d.Head().ID].Rules {
			if t != nil {
				spread(t, rule.Phases)
			}
		}
	}
	for phase := range c.Program.Schedule {
		for _, d := range c.system.Dictionaries {
			c.Program.Schedule[phase] = c.tasks(c.Program.Schedule[phase], d.Root, dict.Phase(phase))
		}
	}
}

func (c *Compiler) tasks(tasks []vm.Task, ns *dict.Namespace, phase dict.Phase) []vm.Task {
	for _, inner := range ns.Namespaces {
		tasks = c.tasks(tasks, inner, phase)
	}
	for _, rule := range c.Program.Plans[ns.ID].Rules {
		if rule.Phases.Has(phase) {
			tasks = append(tasks, vm.Task{Rule: rule})
		}
	}
	for _, v := range ns.Variables {
		if c.Program.Plans[v.Type.ID].Phases.Has(phase) {
			tasks = append(tasks, vm.Task{Variable: v})
		}
	}
	return tasks
}
