package efs

import (
	"context"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/compile"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

// The rules of a procedure can be judged only for the arguments of a call.
// These are the calls that actions would make in the present state.

// The most calls that are listed in one place, and the most actions that are tried for them.
const (
	maxCallsShown = 50
	maxCallsTried = 500
)

// A caller is an action that calls a procedure.
type caller struct {
	owner     dict.Decl
	condition *dict.Condition
	probe     *compile.CallProbe
}

// A call can explain the rules of a procedure.
type call struct {
	explainer
	by *dict.Condition
}

func (s *system) callersOf(p *dict.Procedure) []caller {
	s.findCallers.Do(func() {
		s.callers = map[*dict.Procedure][]caller{}
		for _, owner := range s.ruleOwners {
			s.indexCallers(owner, rulesOf(owner))
		}
	})
	return s.callers[p]
}

func (s *system) indexCallers(owner dict.Decl, rules []*dict.Rule) {
	for _, r := range rules {
		for _, c := range r.Conditions {
			for _, code := range c.Actions {
				probe := s.compiler.ProbeCalls(owner, code)
				for i, p := range probe.Procedures {
					if slices.Index(probe.Procedures, p) == i {
						s.callers[p] = append(s.callers[p], caller{owner, c, probe})
					}
				}
			}
			s.indexCallers(owner, c.SubRules)
		}
	}
}

// calls returns those that an action of a condition would make.
func (e explainer) calls(probe *compile.CallProbe, by *dict.Condition) (calls []call) {
	if probe.Procedures == nil || probe.UsesParams && e.args == nil {
		return nil
	}
	var found []compile.Call
	heap, err := e.system.run(context.Background(), e.heap, nil, func(m *vm.Machine) {
		m.Bind(e.self, e.args)
		m.Try(func(m *vm.Machine) { // an evaluation error drops the calls after it
			probe.Each(m, func(c compile.Call) {
				if len(found) < maxCallsShown {
					found = append(found, c)
				}
			})
		})
	})
	if err != nil {
		return nil
	}
	for _, c := range found {
		calls = append(calls, call{explainer{e.system, heap, c.Procedure, c.Self, c.Args}, by})
	}
	return calls
}

// callsOf returns the calls of a procedure that any action would make. Where an
// action hands on a parameter, the calls of its own procedure come first.
func (v *view) callsOf(p *dict.Procedure, open []*dict.Procedure, tries *int) (calls []call) {
	if slices.Contains(open, p) {
		return nil
	}
	for _, by := range v.callersOf(p) {
		if *tries--; *tries < 0 || len(calls) >= maxCallsShown {
			break
		}
		var scopes []explainer
		if outer, ok := by.owner.(*dict.Procedure); ok && by.probe.UsesParams {
			for _, c := range v.callsOf(outer, append(open, p), tries) {
				scopes = append(scopes, c.explainer)
			}
		} else {
			for _, in := range v.instancesFor(by.owner) {
				scopes = append(scopes, v.at(by.owner, in.place, nil))
			}
		}
		for _, e := range scopes[:min(len(scopes), maxCallsShown)] {
			calls = append(calls, slices.DeleteFunc(e.calls(by.probe, by.condition), func(c call) bool { return c.scope != p })...)
		}
	}
	return calls[:min(len(calls), maxCallsShown)]
}

// argumentsText names the arguments of a call.
func (c call) argumentsText() string {
	parts := make([]string, len(c.args))
	for i, p := range compile.ParamsAt(c.scope) {
		parts[i] = p.Name + " => " + c.heap.Brief(c.args[i])
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// action describes an action, with the rules of the procedures that it calls.
func (j ruleJudge) action(code *dict.Code, of *dict.Condition) sim.Node {
	calls := j.calls(j.system.compiler.ProbeCalls(j.owner, code), of)
	return sim.Node{Kind: sim.TextNode, Name: "do " + code.Line(), Class: "action", Pos: code.Pos, Children: nodes(calls, func(c call) sim.Node {
		judge, h := ruleJudge{j.view, c.explainer, c.scope}, c.scope.Head()
		rules := nodes(rulesOf(c.scope), func(r *dict.Rule) sim.Node { return judge.rule(r, "") })
		return sim.Node{Kind: sim.RuleNode, Name: h.Name + c.argumentsText(), Class: "call", Pos: h.Pos, Children: rules}
	})}
}

// asCalled lists a rule of a procedure once for each call of it.
func (v *view) asCalled(r *dict.Rule, p *dict.Procedure) sim.Nodes {
	return sim.Nodes{Len: 1, At: func(int) sim.Node {
		calls := v.callsOf(p, nil, new(maxCallsTried))
		n := sim.Node{Kind: sim.RuleNode, Name: "calls", Pos: p.Pos, Detail: "with the arguments that they would have in this state"}
		if len(calls) == 0 {
			n.Detail = "no rule can call it in this state"
		}
		n.Children = nodes(calls, func(c call) sim.Node {
			judged := ruleJudge{v, c.explainer, p}.rule(r, "")
			judged.Name, judged.Class, judged.Path, judged.Tags = c.by.Parent.Head().Name+" gives "+c.argumentsText(), c.by.Label, "", nil
			return judged
		})
		return n
	}}
}
