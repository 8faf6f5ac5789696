package compile

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/internal/spell"
)

var wanted = [...]string{wantValue: "a value", wantArgument: "a value", wantCallee: "a function or procedure", wantType: "a type"}

func (u *unit) explainMiss(path *syntax.Path, w want, base *operand) {
	found, words := u.meanings(path, base)
	switch {
	case base != nil && base.typ == invalid:
	case found == nil:
		name, help := path.Names[0].Name, ""
		if u.hinting() {
			help = cmp.Or(u.literalHint(name), spell.Hint(name, u.visible()))
		}
		u.errorf(path, "unknown name %s%s", name, help)
	case words == len(path.Names) && found[0].typ == invalid:
	case words == len(path.Names):
		what := "value"
		if found[0].function != nil {
			what = "predefined function"
		} else if found[0].decl != nil {
			what = dict.Noun(found[0].decl)
		}
		u.errorf(path, "%s is a %s, but %s is needed here", u.text(path), what, wanted[w])
	default:
		word, holder := path.Names[words], found[0].decl
		if found[0].holds() && found[0].typ != nil {
			holder = found[0].typ
		}
		outer, help := strings.TrimSuffix(u.text(syntax.Span{Start: path.Start, End: word.Start}), "."), ""
		if holder != nil {
			help = u.hint(word.Name, holder)
		}
		u.errorf(word, "%s has no member %s%s", strings.TrimSpace(outer), word.Name, help)
	}
}

// hinting tells whether a finding may still be listed, and so is worth the
// search for a near name. That search would make many errors cost their square.
func (u *unit) hinting() bool { return u.typed || u.reported.Load() <= 2*sim.MaxDiagnostics }

func (u *unit) hint(name string, holder dict.Decl) string {
	if !u.hinting() {
		return ""
	}
	return spell.Hint(name, nearNames(holder))
}

// nearNames yields the members of a declaration, unless they are too many to compare.
func nearNames(d dict.Decl) iter.Seq[string] {
	const most = 2000
	if members := d.Head().Members; len(members) <= most {
		return maps.Keys(members)
	}
	return slices.Values([]string(nil))
}

func (u *unit) literalHint(name string) string {
	for scope := range u.scopes() {
		if ns, ok := scope.(*dict.Namespace); ok {
			for _, t := range ns.Types {
				if t.Literal(name) != nil {
					return "; did you mean " + t.Name + "." + name + "?"
				}
			}
		}
	}
	return ""
}

// visible yields the words that a name can start with.
func (u *unit) visible() iter.Seq[string] {
	names := slices.AppendSeq([]string{"True", "False", "EMPTY"}, maps.Keys(predefinedTypes))
	for name, f := range u.library {
		if f.only == 0 || f.only == u.code.Dialect {
			names = append(names, name)
		}
	}
	for _, l := range u.locals {
		if l.name != "" {
			names = append(names, l.name)
		}
	}
	for scope := range u.scopes() {
		names = slices.AppendSeq(names, nearNames(scope))
	}
	return slices.Values(names)
}
