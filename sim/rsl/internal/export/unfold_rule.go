package export

import (
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/notation"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
)

// A ruleUnfolder writes rule instances. It cannot know whether a group will
// have any, so it holds opening brackets back until the first is written.
type ruleUnfolder struct {
	*unfolder
	system  *ground.System
	labels  map[string]bool
	written int
	opening int // brackets held back

	// Of the instance at hand: the sign of its group, its updates, and the cases so far.
	joint   string
	updates []update
	cases   int
}

// The groups of rules borrow two levels: [=] is the looser, as \/ is.
const (
	levelEither = syntax.LevelOr
	levelFirst  = syntax.LevelAnd
)

func jointOf(group syntax.Level) string {
	if group == levelFirst {
		return "\n        [>]\n        "
	}
	return "\n        [=]\n        "
}

// rule writes the instances of a rule that stands in a group of the given level.
func (r *ruleUnfolder) rule(rule *spec.Rule, env *ground.Env, around syntax.Level) {
	if rule.Form == syntax.Command {
		r.joint = jointOf(around)
		r.command(rule, env)
		return
	}
	level := levelEither
	if rule.Ordered {
		level = levelFirst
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
			r.before = jointOf(level)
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
	in := instance{command: command, env: env}
	if r.withDead || !in.isDead(r.system) {
		r.updates = updatesOf(r.updates[:0], r.World, command, env)
		in.updates, r.cases = r.updates, 0
		r.instance(in)
	}
}

func (r *ruleUnfolder) instance(in instance) {
	if in.cases != nil && !r.withDead && in.isDead(r.system) {
		return
	}
	if open, has := in.firstOpenIndex(r.World); has {
		r.split(in, open)
	} else {
		r.write(in)
	}
}

func (r *ruleUnfolder) write(in instance) {
	start := len(r.Text)
	r.Write(r.before)
	for range r.opening {
		r.Write("(")
	}
	if in.command.Label != "" {
		r.label(r.uniqueLabel(in), "\n        ")
	}
	r.guard(in)
	r.Write(" ==>")
	r.effects(in)
	if r.Missing != nil {
		if !in.isDead(r.system) {
			panic(r.Missing)
		}
		// A dead instance that names a member which is not there cannot be kept.
		r.Text, r.Missing = r.Text[:start], nil
		return
	}
	// The cases of an instance exclude each other, so either sign can join them.
	r.written, r.opening, r.before = r.written+1, 0, r.joint
	r.Text = r.out.spill(r.Text)
}

func (r *ruleUnfolder) uniqueLabel(in instance) string {
	label := in.command.Name + notation.Suffix(r.World, in.env.Values(in.command.Binders), in.command.Binders)
	for _, c := range in.cases {
		if c.value == nil {
			label += "_outside"
		} else {
			label += notation.Suffix(r.World, []int64{c.value.Number}, []*spec.Binder{{Type: c.value.Type}})
		}
	}
	for r.labels[label] || syntax.IsKeyword(label) {
		label += "_"
	}
	r.labels[label] = true
	return label
}

func (r *ruleUnfolder) guard(in instance) {
	switch {
	case in.command.Guard == nil:
		r.Write("else")
	case in.cases == nil:
		r.Expr(in.command.Guard, in.env, syntax.LevelBinder)
	default:
		r.Expr(in.command.Guard, in.env, syntax.LevelAnd)
	}
	for _, c := range in.cases {
		r.Write(` /\ `)
		r.Expr(c.condition, c.env, syntax.LevelAnd)
	}
}

func (r *ruleUnfolder) effects(in instance) {
	separator := "\n          "
	for _, u := range in.updates {
		r.Write(separator)
		r.Expr(u.Target, u.env, syntax.LevelPostfix)
		r.Write(" = ")
		r.Expr(u.Value, u.env, syntax.LevelSum)
		separator = ", "
	}
	if len(in.updates) > 0 || in.command.Guard == nil {
		return
	}
	// The grammar wants an update even where a quantifier has none.
	if len(r.system.Variables) == 0 {
		ground.Fail(in.command.Pos, "this rule cannot be unfolded: the system has no variable to update")
	}
	name := r.Names.Of(r.system.Variables[0])
	r.Write(separator, name, "' = ", name)
}
