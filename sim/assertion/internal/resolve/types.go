package resolve

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
	"laris/sim/internal/spell"
)

// kindOf is KindNone where the type is not known, which fits everything.
func kindOf(t *sim.Type) sim.Kind {
	if t == nil {
		return sim.KindNone
	}
	return t.Kind
}

func isNumeric(t *sim.Type) bool { return kindOf(t) == sim.KindInt || kindOf(t) == sim.KindReal }

var kindNames = map[sim.Kind]string{
	sim.KindBool: "a truth value", sim.KindInt: "an integer", sim.KindReal: "a number", sim.KindText: "a string",
	sim.KindSymbol: "a literal", sim.KindRecord: "a record", sim.KindList: "a list", sim.KindSet: "a set",
	sim.KindMap: "an array", sim.KindOpaque: "a value that can only be shown",
}

func describe(t *sim.Type) string {
	switch {
	case t == term.Complex:
		return "a complex number"
	case kindOf(t) == sim.KindSymbol && t != term.Symbol:
		return "of type " + t.Name
	case kindOf(t) == sim.KindRecord && len(t.Fields) > 0 && len(t.Fields) <= 4:
		return "a record with the fields " + strings.Join(fieldNames(t), ", ")
	default:
		return kindNames[kindOf(t)]
	}
}

// fits tells whether a value of one type can stand where the other is wanted.
func fits(t, wanted *sim.Type) bool {
	if kindOf(t) == sim.KindInt && kindOf(wanted) == sim.KindReal {
		return true
	}
	if kindOf(t) == sim.KindNone || kindOf(wanted) == sim.KindNone {
		return true
	}
	return t.Kind == wanted.Kind && (t != term.Complex || wanted == term.Complex) && (t.Kind != sim.KindSymbol || overlap(t, wanted))
}

// canEqual tells whether values of two types can ever be equal.
func canEqual(a, b *sim.Type) bool {
	sliced := func(a, b *sim.Type) bool { return kindOf(a) == sim.KindList && kindOf(b) == sim.KindMap }
	return fits(a, b) || fits(b, a) || isNumeric(a) && isNumeric(b) || sliced(a, b) || sliced(b, a)
}

func overlap(a, b *sim.Type) bool {
	if a.Name == b.Name || len(a.Members) == 0 || len(b.Members) == 0 {
		return true
	}
	names := make(map[string]bool, len(a.Members))
	for name := range memberNames(a) {
		names[name] = true
	}
	return slices.ContainsFunc(b.Members, func(v sim.Value) bool { return names[v.String()] })
}

func memberNames(t *sim.Type) iter.Seq[string] {
	return func(yield func(string) bool) {
		if kindOf(t) != sim.KindSymbol {
			return
		}
		for _, member := range t.Members {
			if !yield(member.String()) {
				return
			}
		}
	}
}

// typed resolves x, which must fit a type.
func (r *resolver) typed(x syntax.Expr, c context, wanted *sim.Type) *term.Term {
	t := r.expression(x, c.wanting(wanted))
	if !fits(t.Type, wanted) {
		need := describe(wanted)
		if wanted == term.Complex {
			need = describe(term.Number)
		}
		r.fail(c, x.Where().Pos, "%.80s is %s, but %s is needed here", x.Where(), describe(t.Type), strings.Replace(need, "of type", "a value of type", 1))
	}
	return t
}

// wider returns the type of a sum or of a choice between values of two types.
func wider(a, b *sim.Type) *sim.Type {
	switch {
	case a == term.Complex || b == term.Complex:
		return term.Complex
	case kindOf(a) != kindOf(b) && isNumeric(a) && isNumeric(b):
		return term.Number
	case kindOf(a) != kindOf(b):
		return nil
	case a == term.Symbol:
		return b
	default:
		return a
	}
}

// namedType returns a built-in type or a finite one of the model, or nil.
func (r *resolver) namedType(name string) *sim.Type {
	if finite := r.finiteType(name); finite != nil {
		return finite
	}
	words := strings.Fields(strings.ToLower(name[strings.LastIndexByte(name, ':')+1:]))
	switch strings.Join(words, " ") {
	case "natural", "nat", "integer", "int", "time", "quantity whole":
		return term.Integer
	case "rational", "real", "float":
		return term.Number
	case "complex":
		return term.Complex
	case "string":
		return term.String
	case "boolean", "bool":
		return term.Boolean
	}
	if len(words) > 0 && words[0] == "quantity" {
		return term.Number
	}
	return nil
}

// neverNegative tells whether the named type starts at 0.
func neverNegative(typeName string) (natural, time bool) {
	name := strings.ToLower(typeName[strings.LastIndexByte(typeName, ':')+1:])
	return name == "natural" || name == "nat", name == "time"
}

// finiteType returns an enumeration or a class of parts, or nil.
func (r *resolver) finiteType(name string) *sim.Type {
	model, ok := r.Model.(sim.Quantifiable)
	if !ok || name == "" {
		return nil
	}
	if bound := syntax.Dotted(r.Binds[name]); bound != nil {
		name = strings.Join(bound, ".")
	}
	members, ok := model.Domain(name)
	if !ok {
		if members, ok = model.Domain(name[strings.LastIndexByte(name, ':')+1:]); !ok {
			return nil
		}
	}
	t := &sim.Type{Name: name, Kind: sim.KindSymbol, Members: append([]sim.Value{}, members...)}
	if len(members) > 0 {
		t.Kind = members[0].Kind()
	}
	return t
}

func (r *resolver) typeHint(name string) string {
	known := []string{"integer", "natural", "time", "boolean"}
	if model, ok := r.Model.(sim.Quantifiable); ok {
		known = append(known, model.Domains()...)
	}
	return spell.Hint(name, slices.Values(known))
}

// member returns the literal of a type that a name stands for. A front end may
// qualify its literals, and BLESS 3 spells On as O_n.
func member(t *sim.Type, name string) (*term.Term, bool) {
	found := map[string]bool{}
	for candidate := range memberNames(t) {
		if candidate == name {
			return term.Fixed(value.Named(name), t), true
		}
		if strings.HasSuffix(candidate, "."+name) {
			found[candidate] = true
		}
	}
	if len(found) == 0 && name == "O_n" {
		return member(t, "On")
	}
	if len(found) != 1 {
		return nil, false
	}
	return term.Fixed(value.Named(slices.Collect(maps.Keys(found))[0]), t), true
}

// literal resolves a name that can only be an enumeration literal. If nothing
// says what its type is, it stands for itself.
func (r *resolver) literal(name syntax.Span, c context) *term.Term {
	if t, ok := member(c.wanted, name.Text); ok {
		return t
	}
	if bound, ok := r.Binds[name.Text]; ok && !c.expanding(name.Text) {
		return r.expression(bound, c.at(r.entering(name.Text, name.Pos, c)))
	}
	if t := r.read(name.Text); t != nil && t.Fixed {
		return t
	}
	if kindOf(c.wanted) == sim.KindSymbol && len(c.wanted.Members) > 0 {
		r.fail(c, name.Pos, "%s is not a literal of %s%s", name.Text, c.wanted.Name, spell.Hint(name.Text, memberNames(c.wanted)))
	}
	return term.Fixed(value.Named(name.Text), term.Symbol)
}

func (r *resolver) typedLiteral(pos sim.Pos, typeName, name string, c context) *term.Term {
	if t := r.finiteType(typeName); t != nil {
		c = c.wanting(t)
	}
	return r.literal(syntax.Span{Pos: pos, Text: name}, c)
}
