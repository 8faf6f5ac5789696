package export

import (
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/notation"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// A ruleUnfolder writes rule instances. It cannot know whether a group will
// have any, so it holds opening brackets back until the first is written.
type ruleUnfolder struct {
	*unfolder
	system  *ground.System
	labels  map[string]bool
	written int
	opening int // brackets held back
}

// The groups of rules borrow two levels: [=] is the looser, as \/ is.
const (
	levelEither = syntax.LevelOr
	levelFirst  = syntax.LevelAnd
)

// rule writes the instances of a rule that stands in a group of the given level.
func (r *ruleUnfolder) rule(rule *spec.Rule, env *ground.Env, around syntax.Level) {
	if rule.Form == syntax.Command {
		r.command(rule, env)
		return
	}
	level, separator := levelEither, "\n        [=]\n        "
	if rule.Ordered {
		level, separator = levelFirst, "\n        [>]\n        "
	}
	if rule.Form == syntax.Choice && len(rule.Parts) == 1 {
		level = around
	}
	bracket, before := around != syntax.LevelBinder && around != level, r.written
	if bracket {
		r.opening++
	}
	part := func(inner *spec.Rule, env *ground.Env) {
		if r.written > before {
			r.before = separator
		}
		r.rule(inner, env, level)
	}
	if rule.Form == syntax.Choice {
		for _, inner := range rule.Parts {
			part(inner, env)
		}
	} else {
		for inner := range r.World.RuleBindings(rule, env, r.withDead) {
			part(rule.Parts[0], inner)
		}
	}
	switch {
	case bracket && r.written > before:
		r.Write(")")
	case bracket:
		r.opening--
	}
}

func (r *ruleUnfolder) command(command *spec.Rule, env *ground.Env) {
	dead := func() bool { return r.system.IsDead(r.system.Guard(command, env)) }
	if !r.withDead && dead() {
		return
	}
	start := len(r.Text)
	r.Write(r.before)
	for range r.opening {
		r.Write("(")
	}
	if command.Label != "" {
		r.label(r.uniqueLabel(command, env), "\n        ")
	}
	if command.Guard == nil {
		r.Write("else")
	} else {
		r.Expr(command.Guard, env, syntax.LevelBinder)
	}
	r.Write(" ==>")
	r.updates(command, env)
	if r.Missing != nil {
		if !dead() {
			panic(r.Missing)
		}
		// A dead instance that names a member which is not there cannot be kept.
		r.Text, r.Missing = r.Text[:start], nil
		return
	}
	r.written, r.opening = r.written+1, 0
	r.Text = r.out.spill(r.Text)
}

func (r *ruleUnfolder) uniqueLabel(command *spec.Rule, env *ground.Env) string {
	label := command.Name + notation.Suffix(r.World, env.Values(command.Binders), command.Binders)
	for r.labels[label] || syntax.IsKeyword(label) {
		label += "_"
	}
	r.labels[label] = true
	return label
}

func (r *ruleUnfolder) updates(command *spec.Rule, env *ground.Env) {
	separator := "\n          "
	write := func(u *spec.Update, env *ground.Env) {
		r.requireKnownMember(u.Target, env)
		r.Write(separator)
		r.Expr(u.Target, env, syntax.LevelPostfix)
		r.Write(" = ")
		r.Expr(u.Value, env, syntax.LevelSum)
		separator = ", "
	}
	start := len(r.Text)
	for _, u := range command.Updates {
		if u.Binders == nil {
			write(u, env)
			continue
		}
		for inner := range r.World.Bindings(u.Binders, env) {
			write(u, inner)
		}
	}
	if len(r.Text) > start || command.Guard == nil {
		return
	}
	// The grammar wants an update even where a quantifier has none.
	if len(r.system.Variables) == 0 {
		ground.Fail(command.Pos, "this rule cannot be unfolded: the system has no variable to update")
	}
	name := r.Names.Of(r.system.Variables[0])
	r.Write(separator, name, "' = ", name)
}

func (r *ruleUnfolder) requireKnownMember(target *spec.Expr, env *ground.Env) {
	for target.Form != spec.Named {
		target = target.Args[0]
	}
	for _, index := range target.Args {
		if t := r.World.Reduce(index, env); !t.IsConst() && t.Op() != term.Undefined {
			ground.Fail(index.Pos, "to be unfolded, the index of an updated member must not depend on the state; bind it with [=] and compare it in the guard")
		}
	}
}
