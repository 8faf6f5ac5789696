package export

import (
	"context"
	"io"

	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/notation"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
)

type unfolder struct {
	notation.Printer
	out      output
	withDead bool

	// before is written ahead of the next item: a heading, or a separator.
	before string
}

// Unfolded writes a specification with no generics, axioms, quantifiers, named
// rules or extended schemes.
func Unfolded(ctx context.Context, to io.Writer, w *ground.World, withDead bool) error {
	u := &unfolder{Printer: notation.Printer{World: w}, out: output{ctx, w, to}, withDead: withDead}
	return u.out.run(u.scheme)
}

func (u *unfolder) scheme() {
	w := u.World
	w.CheckAxioms()
	var systems []*ground.System
	for _, def := range w.Spec.Systems {
		system := w.LayOut(def)
		system.RequireMentioned(system.Constraints())
		systems = append(systems, system)
	}
	u.Names = notation.NewNames(w, systems...)

	u.Write("scheme ", w.Spec.Name, "_unfolded =\n  class")
	u.before = "\n    type\n      "
	for _, t := range w.Spec.Types {
		u.item(",\n      ", func() { u.typeDef(t) })
	}
	u.before = "\n    value\n      "
	for _, decl := range w.Spec.Values {
		u.valueDef(decl)
	}
	u.before = "\n    test_case\n      "
	for _, test := range w.Spec.TestCases {
		u.item(",\n      ", func() {
			u.label(test.Label, " ")
			u.Expr(test.Expr, nil, syntax.LevelImplies)
		})
	}
	for _, system := range systems {
		u.system(system)
	}
	u.assertions()
	u.Write("\n  end\n")
	u.out.flush(u.Text)
}

// item writes one item of a list, and notes the separator for the next.
func (u *unfolder) item(separator string, write func()) {
	u.Write(u.before)
	u.before = separator
	if write(); u.Missing != nil {
		panic(u.Missing)
	}
	u.Text = u.out.spill(u.Text)
}

func (u *unfolder) label(name, after string) {
	if name != "" {
		u.Write("[", name, "]", after)
	}
}

func (u *unfolder) typeDef(t *spec.Type) {
	u.Write(t.Name)
	switch {
	case t.Stands != nil:
		u.Write(" = ")
		u.Type(t.Stands, nil)
	case t.Choices.Record:
		u.Write(" :: ")
		u.fields(t.Choices.Constructors[0], " ")
	default:
		separator := " == "
		for _, constructor := range t.Choices.Constructors {
			u.Write(separator, constructor.Name)
			if separator = " | "; constructor.Fields != nil {
				u.Write("(")
				u.fields(constructor, ", ")
				u.Write(")")
			}
		}
	}
}

func (u *unfolder) fields(constructor *spec.Decl, separator string) {
	for i, field := range constructor.Fields {
		if i > 0 {
			u.Write(separator)
		}
		if field.Name != "" {
			u.Write(field.Name, " : ")
		}
		u.Type(field.Type.Item, nil)
	}
}

func (u *unfolder) typing(name string, t *spec.Type) {
	u.Write(name, " : ")
	u.Type(t, nil)
}

func (u *unfolder) valueDef(decl *spec.Decl) {
	if decl.Role == spec.Function {
		u.item(",\n      ", func() { u.function(decl) })
		return
	}
	for _, m := range u.World.MembersOf(decl) {
		u.item(",\n      ", func() {
			u.typing(u.Names.Of(m), decl.Type)
			u.Write(" = ")
			if m.Definitions == nil {
				u.World.Constant(m) // fails, and says why
			}
			u.Expr(m.Definitions[0].Expr, m.Definitions[0].Env, syntax.LevelBinder)
		})
	}
}

func (u *unfolder) function(decl *spec.Decl) {
	u.typing(decl.Name, decl.Type)
	separator := "("
	u.Write("\n      ", decl.Name)
	for _, param := range decl.Params {
		u.Write(separator, u.BinderName(param))
		separator = ", "
	}
	u.Write(") is\n        ")
	env := (*ground.Env)(nil).WithHoles(decl.Params...)
	if u.Expr(decl.Value, env, syntax.LevelBinder); decl.Pre != nil {
		u.Write("\n      pre ")
		u.Expr(decl.Pre, env, syntax.LevelBinder)
	}
}

func (u *unfolder) system(s *ground.System) {
	u.Write("\n    transition_system\n      [", s.Def.Name, "]")
	u.before = "\n      variable\n        "
	for _, m := range s.Variables {
		u.item(",\n        ", func() { u.typing(u.Names.Of(m), m.Decl.Type) })
	}
	u.before = "\n      init_constraint\n        "
	u.initConstraint(s)
	switch {
	case s.Def.Relation != nil:
		u.before = "\n      transition_relation\n        "
		for _, disjunct := range s.Def.Relation.Disjuncts() {
			u.item(" \\/\n        ", func() { u.Expr(disjunct, nil, syntax.LevelCompare) })
		}
	case s.Def.Rules != nil:
		u.before = "\n      transition_rules\n        "
		rules := ruleUnfolder{unfolder: u, system: s, labels: map[string]bool{}}
		rules.rule(s.Def.Rules, nil, syntax.LevelBinder)
	}
	u.Write("\n    end")
}

// initConstraint writes one equation to a line, and none twice.
func (u *unfolder) initConstraint(s *ground.System) {
	separator := " /\\\n        "
	if u.World.Spec.NewDialect {
		separator = ",\n        "
	}
	written := map[string]bool{}
	once := func(write func()) {
		start := len(u.Text)
		write()
		line := string(u.Text[start:])
		if u.Text = u.Text[:start]; !written[line] || u.Missing != nil {
			written[line] = true
			u.item(separator, func() { u.Write(line) })
		}
	}
	var constrain func(e *spec.Expr, env *ground.Env)
	constrain = func(e *spec.Expr, env *ground.Env) {
		for _, conjunct := range e.Conjuncts() {
			if conjunct.Form != spec.Quantified || conjunct.Op != syntax.All {
				once(func() { u.Expr(conjunct, env, syntax.LevelAnd) })
				continue
			}
			for inner := range u.World.Bindings(conjunct.Binders, env) {
				constrain(conjunct.Args[0], inner)
			}
		}
	}
	for _, constraint := range s.Def.Init {
		constrain(constraint, nil)
	}
	for _, m := range s.Variables {
		if m.Decl.Value != nil {
			once(func() {
				u.Write(u.Names.Of(m), " = ")
				u.Expr(m.Decl.Value, (*ground.Env)(nil).WithValues(m.Decl.Indices, m.Indices), syntax.LevelSum)
			})
		}
	}
}

func (u *unfolder) assertions() {
	section := ""
	for _, system := range u.World.Spec.Systems {
		for _, a := range system.Assertions {
			heading := "ltl_assertion"
			if a.Invariant {
				heading = "invariant"
			}
			if heading != section {
				section, u.before = heading, "\n    "+heading+"\n      "
			}
			u.item(",\n      ", func() {
				u.Write("[", a.Name, "] ", system.Name, " |- ")
				u.Expr(a.Expr, nil, syntax.LevelBinder)
			})
		}
	}
}
