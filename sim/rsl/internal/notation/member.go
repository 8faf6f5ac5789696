package notation

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// Names holds the names that the members of generic values get by unfolding.
type Names struct {
	world   *ground.World
	members map[*ground.Member]string
	made    map[string]bool
	renamed map[string]string
}

// NewNames names the members of the constants and of the given variables. It
// fails if one of the names is taken.
func NewNames(w *ground.World, systems ...*ground.System) *Names {
	n := &Names{world: w, members: map[*ground.Member]string{}, made: map[string]bool{}, renamed: map[string]string{}}
	constants := map[string]*ground.Member{}
	for _, decl := range w.Spec.Values {
		if decl.Role == spec.Constant {
			n.add(w.MembersOf(decl), constants, nil)
		}
	}
	for _, system := range systems {
		n.add(system.Variables, map[string]*ground.Member{}, constants)
	}
	return n
}

func (n *Names) add(members []*ground.Member, scope, outer map[string]*ground.Member) {
	for _, m := range members {
		name := m.Decl.Name + Suffix(n.world, m.Indices, m.Decl.Indices)
		generic := len(m.Indices) > 0
		declared := n.world.Spec.Value(name)
		var other sim.Pos
		switch {
		case scope[name] != nil:
			other = scope[name].Decl.Pos
		case outer[name] != nil && outer[name].Decl.Name == m.Decl.Name:
			// The variable hides the constant before unfolding too.
		case outer[name] != nil && len(outer[name].Indices) > 0:
			other = outer[name].Decl.Pos
		case declared != nil && declared.Indices == nil && (generic || declared.Role == spec.Constructor):
			other = declared.Pos
		case syntax.IsKeyword(name):
			ground.Fail(m.Decl.Pos, "%s would unfold to the reserved word %s", m.Path, name)
		}
		if other.IsValid() {
			panic(sim.Errorf(m.Decl.Pos, "%s would unfold to the name %s, which is taken", m.Path, name).Citing(other, "it is taken here"))
		}
		n.members[m], scope[name], n.made[name] = name, m, n.made[name] || generic
	}
}

var spellOut = strings.NewReplacer("-", "minus", "{}", "empty", "[]", "empty")

// Suffix returns "_value" for each index.
func Suffix(w *ground.World, values []int64, binders []*spec.Binder) string {
	var suffix strings.Builder
	for _, shown := range w.ShowAll(values, binders) {
		words := strings.FieldsFunc(spellOut.Replace(shown), func(r rune) bool {
			return r != '_' && (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z')
		})
		suffix.WriteString("_" + strings.Join(words, "_"))
	}
	return suffix.String()
}

// Of returns the name of a member.
func (n *Names) Of(m *ground.Member) string { return n.members[m] }

// bound renames a bound name that could capture a value or a member.
func (n *Names) bound(name string) string {
	if renamed, known := n.renamed[name]; known {
		return renamed
	}
	renamed := name
	if decl := n.world.Spec.Value(name); n.made[name] || decl != nil && decl.Role == spec.Constructor {
		occurs := func(source *sim.Source) bool { return strings.Contains(source.Text, renamed) }
		for renamed += "_"; n.made[renamed] || n.world.Spec.Value(renamed) != nil || slices.ContainsFunc(n.world.Spec.Sources, occurs); {
			renamed += "0"
		}
	}
	n.renamed[name] = renamed
	return renamed
}

func (p *Printer) named(e *spec.Expr, env *ground.Env, least syntax.Level) {
	if p.Names != nil && p.inSubtype && e.Decl.Role == spec.Constant && e.Type.Kind == spec.Int {
		if bound := p.World.Reduce(e, env); bound.IsConst() {
			p.value(bound.Value, e.Type, least)
			return
		}
	}
	if p.Names != nil && e.Args != nil {
		var room [4]int64
		p.member(e, env, room[:0])
		return
	}
	p.Write(e.Decl.Name)
	p.bracketIf(e.Primed, '\'')
	if e.Args != nil {
		p.list("[", e.Args, env, "]")
	}
}

// member writes the member of a generic value whose first indices are known.
func (p *Printer) member(e *spec.Expr, env *ground.Env, indices []int64) {
	for _, arg := range e.Args[len(indices):] {
		index := p.World.Reduce(arg, env)
		if !index.IsConst() {
			p.memberByCase(e, env, slices.Clone(indices), index)
			return
		}
		indices = append(indices, index.Value)
	}
	m := p.World.Find(e.Decl, indices)
	if m == nil {
		shown := p.World.ShowAll(indices, e.Decl.Indices)
		p.Missing = sim.Errorf(e.Pos, "%s has no member [%s], so this cannot be unfolded", e.Decl.Name, strings.Join(shown, ", "))
		return
	}
	p.Write(p.Names.Of(m))
	p.bracketIf(e.Primed, '\'')
}

// memberByCase writes a member whose next index is not known as a case over it.
func (p *Printer) memberByCase(e *spec.Expr, env *ground.Env, indices []int64, index term.Term) {
	level := len(indices)
	t := e.Decl.Indices[level].Type
	switch {
	case index.Op() == term.Undefined:
		p.Missing = index.Err()
		return
	case !t.IsScalar():
		ground.Fail(e.Pos, "to be unfolded, an index of type %s must be computable from constants alone", t)
	}
	p.list("case ", e.Args[level:level+1], env, " of ")
	keys := p.World.KeysAfter(e.Decl, indices)
	if keys == nil || keys.Len == 0 {
		p.Missing = sim.Errorf(e.Pos, "%s has no such member, so this cannot be unfolded", e.Decl.Name)
		return
	}
	for i := range keys.Len {
		key := keys.At(i)
		if i > 0 {
			p.Write(", ")
		}
		p.value(key, t, syntax.LevelBinder)
		p.Write(" -> ")
		p.member(e, env, append(indices, key))
	}
	p.Write(" end")
}
