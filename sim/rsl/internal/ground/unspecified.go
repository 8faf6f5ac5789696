package ground

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
)

// An Open is a sort or a constant that still needs a setting.
type Open struct {
	sim.Parameter
	IsSort bool

	// Waits marks a generic constant whose members depend on another setting.
	Waits bool
}

// Unspecified lists what is open, the sorts first.
func (w *World) Unspecified() []Open {
	var open []Open
	for _, t := range w.Spec.Types {
		if t.Kind == spec.Sort && t.Stands == nil {
			letter := strings.ToLower(t.Name[:1])
			sort := sim.Parameter{Name: t.Name, What: "a sort", Example: letter + "1 | " + letter + "2", Pos: t.Pos}
			open = append(open, Open{Parameter: sort, IsSort: true})
		}
	}
	for _, decl := range w.Spec.Values {
		if decl.Role == spec.Constant && decl.Value == nil {
			open = append(open, w.unspecifiedMembers(decl)...)
		}
	}
	return open
}

func (w *World) unspecifiedMembers(decl *spec.Decl) []Open {
	whole := sim.Parameter{Name: decl.Name, What: "a constant of type " + decl.Type.String(), Example: w.example(decl.Type, 0), Pos: decl.Pos}
	var members []*Member
	err := w.Try(func() { members = w.MembersOf(decl) })
	if err != nil && decl.Clauses != nil {
		return nil
	}
	const mostListed = 20
	if err != nil || decl.Clauses == nil && len(members) > mostListed {
		var indices []string
		for _, index := range decl.Indices {
			indices = append(indices, index.Name+" : "+index.Type.String())
		}
		whole.What += " for each " + strings.Join(indices, ", ")
		return []Open{{Parameter: whole, Waits: err != nil}}
	}
	var open []Open
	for _, m := range members {
		if whole.Name = m.Path; m.Definitions == nil {
			open = append(open, Open{Parameter: whole})
		}
	}
	return open
}

// example returns a value of the form of a type, if possible one in it.
func (w *World) example(t *spec.Type, depth int) string {
	if depth > 3 {
		return "..."
	}
	if t.Restriction != nil && t.IsScalar() {
		if values := w.FiniteValues(t); values != nil && values.Len > 0 {
			return w.Show(values.At(0), t)
		}
	}
	examples := func(types []*spec.Type) string {
		var parts []string
		for _, part := range types {
			parts = append(parts, w.example(part, depth+1))
		}
		return strings.Join(parts, ", ")
	}
	switch t.Kind {
	case spec.Bool:
		return "true"
	case spec.Text:
		return `"text"`
	case spec.Sort:
		return strings.ToLower(t.Choices.Name[:1]) + "1"
	case spec.Variant:
		if first := t.Choices.Constructors[0]; first.Fields != nil {
			return first.Name + "(" + examples(first.Type.Params) + ")"
		}
		return t.Choices.Constructors[0].Name
	case spec.Array:
		return "{. " + examples(slices.Repeat([]*spec.Type{t.Item}, 2)) + " .}"
	case spec.Set:
		return "{" + w.example(t.Item, depth+1) + "}"
	case spec.Map:
		return "[" + w.example(t.Key, depth+1) + " +> " + w.example(t.Item, depth+1) + "]"
	case spec.Func:
		var params []string
		for i, param := range t.Params {
			params = append(params, "x"+strings.Repeat("'", i)+" : "+param.String())
		}
		return `-\ ` + strings.Join(params, ", ") + " :- " + w.example(t.Item, depth+1)
	default:
		return "5"
	}
}
