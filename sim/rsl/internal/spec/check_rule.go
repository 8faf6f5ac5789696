package spec

import (
	"cmp"
	"slices"
	"strconv"

	"laris/sim"
	"laris/sim/rsl/internal/syntax"
)

// maxRules bounds the parts of the rules of a system, once references to named
// rules are replaced and before quantifiers are expanded.
const maxRules = 2_000_000

// A ruleChecker checks each named rule once, and then copies it into every
// place that refers to it.
type ruleChecker struct {
	*checker
	inputs    []*Decl
	labels    map[string]sim.Pos
	named     map[string]*Rule
	expanding map[string]bool
	parts     int
	homes     []string // for each command, the named rule that it stands in
}

func (c *checker) rules(def *syntax.System, inputs []*Decl) {
	r := &ruleChecker{checker: c, inputs: inputs, labels: map[string]sim.Pos{}, named: map[string]*Rule{}, expanding: map[string]bool{}}
	declared := map[string]sim.Pos{}
	for _, named := range def.Named {
		if first, twice := declared[named.Name.Text]; twice {
			c.duplicate("the rule", named.Name.Text, named.Name.Pos, first)
		}
		declared[named.Name.Text], r.named[named.Name.Text] = named.Name.Pos, nil
	}
	all := &Rule{Form: syntax.Choice, Pos: def.Name.Pos}
	for _, rule := range def.Rules {
		all.Parts = append(all.Parts, r.rule(rule))
	}
	for _, named := range def.Named {
		r.named[named.Name.Text] = r.rule(named.Rule)
	}
	if all.Parts != nil && !c.findings.HasErrors() {
		c.system.Rules = r.expand(all, nil, "", 0)
		r.nameCommands()
	}
}

func (r *ruleChecker) rule(def *syntax.Rule) *Rule {
	rule := &Rule{Form: def.Form, Pos: def.Pos, Ordered: def.Ordered, Label: def.Name.Text, Binders: r.bind(def.Typings)}
	defer r.unbind(rule.Binders)
	for i, part := range def.Parts {
		rule.Parts = append(rule.Parts, r.rule(part))
		def.Parts[i] = nil // an unfolded file is nearly all rules, so both trees are never held whole
	}
	if _, declared := r.named[rule.Label]; def.Form == syntax.Reference && !declared {
		r.findings.Errorf(def.Pos, "the rule %s is not declared after \"where\"%s", rule.Label, hint(r.checker, rule.Label, r.named))
	}
	if def.Form != syntax.Command {
		return rule
	}
	if first, twice := r.labels[rule.Label]; twice && rule.Label != "" {
		r.duplicate("the label", rule.Label, def.Name.Pos, first)
	}
	r.labels[rule.Label] = def.Name.Pos
	if def.Guard != nil {
		rule.Guard = r.want(def.Guard, BoolType, "a guard")
	}
	for _, update := range def.Updates {
		rule.Updates = append(rule.Updates, r.update(update))
	}
	return r.withInputs(rule, r.inputs)
}

// expand copies a rule without its references. After an error the copy is cut short.
func (r *ruleChecker) expand(rule *Rule, bound []*Binder, home string, depth int) *Rule {
	r.parts++
	switch {
	case r.parts > maxRules+1:
		return rule
	case r.parts > maxRules || depth > 2*syntax.MaxNesting || len(bound) > maxBinders:
		r.parts = maxRules + 1
		r.findings.Errorf(rule.Pos, "with their references replaced, the rules pass the limit of %d parts, %d levels or %d bound names",
			maxRules, 2*syntax.MaxNesting, maxBinders)
		return rule
	case rule.Form == syntax.Reference && r.expanding[rule.Label]:
		r.parts = maxRules + 1
		r.findings.Errorf(rule.Pos, "the rule %s refers to itself", rule.Label)
		return rule
	case rule.Form == syntax.Reference:
		r.expanding[rule.Label] = true
		defer delete(r.expanding, rule.Label)
		return r.expand(r.named[rule.Label], bound, rule.Label, depth+1)
	}
	expanded := *rule
	if rule.Form == syntax.Command {
		expanded.Binders = bound
		r.system.Commands, r.homes = append(r.system.Commands, &expanded), append(r.homes, home)
		return &expanded
	}
	if rule.Binders != nil {
		bound = slices.Concat(bound, rule.Binders)
	}
	expanded.Parts = make([]*Rule, len(rule.Parts))
	for i, part := range rule.Parts {
		expanded.Parts[i] = r.expand(part, bound, home, depth+1)
	}
	return &expanded
}

// nameCommands names a command after its label, or else after the named rule
// that it stands in, with a number if that has several.
func (r *ruleChecker) nameCommands() {
	total, seen, taken := map[string]int{}, map[string]int{}, map[string]bool{}
	for i, command := range r.system.Commands {
		if command.Label != "" && !taken[command.Label] {
			command.Name, taken[command.Label] = command.Label, true
		} else {
			total[cmp.Or(command.Label, r.homes[i])]++
		}
	}
	for i, command := range r.system.Commands {
		if command.Name != "" {
			continue
		}
		base := cmp.Or(command.Label, r.homes[i])
		if total[base] == 1 {
			command.Name = base
		}
		for command.Name == "" || taken[command.Name] {
			seen[base]++
			command.Name = cmp.Or(base, "rule") + "_" + strconv.Itoa(seen[base])
		}
		taken[command.Name] = true
	}
}
