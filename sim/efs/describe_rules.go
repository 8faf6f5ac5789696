package efs

import (
	"fmt"
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/compile"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

// What a rule, or one of its conditions, would do in a state.
const (
	fires       = "fires"
	holds       = "holds" // and would fire if its procedure were called or its state entered
	idle        = "idle"
	switchedOff = "disabled"
	undecided   = "open" // it depends on the arguments of a call
)

func rulesOf(owner dict.Decl) []*dict.Rule {
	switch d := owner.(type) {
	case *dict.Namespace:
		return d.Rules
	case *dict.Type:
		return d.Rules
	case *dict.State:
		return slices.Concat(d.Rules, d.Enter, d.Leave)
	case *dict.Procedure:
		return d.Rules
	default:
		return nil
	}
}

// indexRuleOwners lists what has rules: first what the cycle runs, then procedures.
func (s *system) indexRuleOwners() {
	var procedures []dict.Decl
	for _, d := range s.Decls {
		if _, called := d.(*dict.Procedure); called && rulesOf(d) != nil {
			procedures = append(procedures, d)
		} else if rulesOf(d) != nil {
			s.ruleOwners = append(s.ruleOwners, d)
		}
	}
	s.ruleOwners = append(s.ruleOwners, procedures...)
}

func (v *view) rulesPanel() sim.Node {
	return sim.Node{Kind: sim.GroupNode, Name: "rules", Detail: "judged in this state", Children: nodes(v.ruleOwners, func(owner dict.Decl) sim.Node {
		n := sim.Node{Kind: sim.GroupNode, Name: owner.Head().FullName, Class: dict.Noun(owner), Pos: owner.Head().Pos}
		p, called := owner.(*dict.Procedure)
		n.Children = nodes(rulesOf(owner), func(r *dict.Rule) sim.Node {
			rule := v.rule(r, owner)
			if called && len(p.Params) > 0 {
				rule.Children = concat(v.asCalled(r, p), rule.Children)
			}
			return rule
		})
		if called {
			n.Children = concat(n.Children, citations(owner))
		}
		return n
	})}
}

// instancesFor returns those that the rules of an owner run on.
func (v *view) instancesFor(owner dict.Decl) []instance {
	for d := owner; d != nil; d = d.Head().Parent {
		var fits func(vm.Value) bool
		switch d := d.(type) {
		case *dict.State:
			fits = func(value vm.Value) bool { return value.Kind == vm.State && value.Obj.State.Machine == d.Machine }
		case *dict.Type:
			fits = func(value vm.Value) bool { return value.Kind == vm.Stored && value.Obj.Type == d }
		default:
			continue
		}
		var found []instance
		for _, in := range v.instances() {
			if fits(in.value) {
				found = append(found, in)
			}
		}
		return found
	}
	return []instance{{place: vm.Nowhere}}
}

// rule describes a rule for all its instances.
func (v *view) rule(r *dict.Rule, owner dict.Decl) sim.Node {
	instances := v.instancesFor(owner)
	if len(instances) == 1 {
		return v.ruleFor(r, owner, instances[0])
	}
	n := v.ruleNode(r, owner)
	each, active := make([]sim.Node, len(instances)), 0
	for i, in := range instances {
		each[i] = v.ruleFor(r, owner, in)
		each[i].Name, each[i].Path, each[i].Tags = in.path, "", nil
		if each[i].Status == fires || each[i].Status == holds {
			n.Status = each[i].Status
			active++
		} else if each[i].Status != idle && active == 0 {
			n.Status = each[i].Status
		}
	}
	if n.Detail = fmt.Sprintf("for %d of %d instances", active, len(instances)); active == 0 && n.Status == undecided {
		n.Detail = dependsOnArguments(owner)
	} else if active == 0 {
		n.Detail = fmt.Sprintf("for all %d instances", len(instances))
	}
	if n.Children = sim.NodesOf(each...); len(each) == 0 {
		n.Detail, n.Children = "no variable holds an instance", citations(r)
	}
	return n
}

// triggerOf tells when a rule runs, and whether that is in a phase.
func triggerOf(r *dict.Rule, owner dict.Decl) (trigger string, inCycle bool) {
	top := r
	for c, ok := top.Parent.(*dict.Condition); ok; c, ok = top.Parent.(*dict.Condition) {
		top = c.Parent.(*dict.Rule)
	}
	state, _ := owner.(*dict.State)
	_, called := owner.(*dict.Procedure)
	switch {
	case called:
		return "when called", false
	case state != nil && slices.Contains(state.Enter, top):
		return "on entry", false
	case state != nil && slices.Contains(state.Leave, top):
		return "on leaving", false
	default:
		return r.Phase.String(), r.Phase != dict.NoPhase
	}
}

func (v *view) ruleNode(r *dict.Rule, owner dict.Decl) sim.Node {
	trigger, _ := triggerOf(r, owner)
	n := sim.Node{Kind: sim.RuleNode, Name: r.Name, Path: r.FullName, Class: trigger, Pos: r.Pos, Status: idle, Tags: []string{trigger}}
	if v.shortcuts[r] != "" || v.shortcuts[owner] != "" {
		n.Tags = append(n.Tags, shortcutTag)
	}
	return n
}

// ruleFor describes a rule for one instance.
func (v *view) ruleFor(r *dict.Rule, owner dict.Decl, in instance) sim.Node {
	barred := ""
	if state, ok := owner.(*dict.State); ok && slices.Contains(state.Rules, r) && !in.value.Obj.State.Within(state) {
		barred = in.path + " is in " + in.value.Obj.State.Path()
	}
	return ruleJudge{v, v.at(owner, in.place, nil), owner}.rule(r, barred)
}

// A ruleJudge describes the rules of one owner and instance.
type ruleJudge struct {
	view *view
	explainer
	owner dict.Decl
}

// rule describes a rule. If it is barred, that says why it cannot fire at all.
func (j ruleJudge) rule(r *dict.Rule, barred string) sim.Node {
	n := j.view.ruleNode(r, j.owner)
	conditions, open := make([]sim.Node, len(r.Conditions)), false
	for i, c := range r.Conditions {
		conditions[i] = j.condition(c, barred, open)
		switch status := conditions[i].Status; {
		case status == fires || status == holds:
			n.Status, n.Detail, barred = status, c.Name, "an earlier condition holds"
		case status == undecided && !open:
			n.Status, n.Detail, open = status, conditions[i].Detail, true
		}
	}
	switch {
	case r.Disabled:
		n.Status, n.Detail = switchedOff, ""
	case n.Status != idle:
	case barred != "":
		n.Detail = barred
	case len(conditions) == 1:
		n.Detail = conditions[0].Detail
	default:
		n.Detail = fmt.Sprintf("none of its %d conditions holds", len(conditions))
	}
	n.Children = concat(sim.NodesOf(conditions...), citations(r))
	return n
}

func (j ruleJudge) condition(c *dict.Condition, barred string, open bool) sim.Node {
	n := sim.Node{Kind: sim.RuleNode, Name: c.Name, Class: "condition", Pos: c.Pos, Status: idle, Detail: barred}
	if disabled(c) {
		n.Status, n.Detail = switchedOff, "it is disabled"
	} else if barred == "" {
		n.Status, n.Detail = j.verdict(c, open)
	}
	inner := ""
	if n.Status == idle || n.Status == switchedOff {
		inner = "the condition above it does not fire"
	}
	n.Children = concat(
		nodes(c.Preconditions, j.precondition),
		nodes(c.Actions, func(code *dict.Code) sim.Node { return j.action(code, c) }),
		nodes(c.SubRules, func(r *dict.Rule) sim.Node { return j.rule(r, inner) }),
		citations(c),
	)
	return n
}

// verdict tells whether a condition fires, or which precondition keeps it from that.
func (j ruleJudge) verdict(c *dict.Condition, open bool) (status, detail string) {
	for _, code := range c.Preconditions {
		if p := j.probe(code); j.lacksArguments(p) {
			open = true
		} else if !j.value(p).Bool() {
			return idle, j.lack(p)
		}
	}
	if open {
		return undecided, dependsOnArguments(j.owner)
	}
	if _, inCycle := triggerOf(c.Parent.(*dict.Rule), j.owner); inCycle {
		return fires, ""
	}
	return holds, ""
}

func dependsOnArguments(owner dict.Decl) string {
	return "it depends on the arguments " + signature(compile.ParamsAt(owner))
}
