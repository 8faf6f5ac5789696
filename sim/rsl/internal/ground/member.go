package ground

import (
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// A Member is a constant or a variable, or one member of a generic one.
type Member struct {
	Decl    *spec.Decl
	Indices []int64
	Path    string // such as "position[t1]"

	// Of a variable: its value now and next, and the slots that hold it.
	Now, Next term.Term
	Slots     []*term.Slot

	// Of a constant: what gives it a value. The first one counts, and the
	// others must agree with it.
	Definitions []Definition
	evaluation  evaluation
}

// A Definition is an expression with the values of its bound names.
type Definition struct {
	Expr *spec.Expr
	Env  *Env
	Pos  sim.Pos
}

type evaluation uint8

const (
	notStarted evaluation = iota
	underWay
	finished
)

// A family holds the members of a declaration, in a level for each index.
type family struct {
	keys     *term.Values // nil at the level of a member
	children []*family
	members  []*Member // all below here, in order
	tables   [2]term.Term
}

// MembersOf returns the members of a constant or of a variable that is laid out.
func (w *World) MembersOf(decl *spec.Decl) []*Member { return w.familyOf(decl).members }

func (w *World) familyOf(decl *spec.Decl) *family {
	f, started := w.families[decl]
	switch {
	case f != nil:
		return f
	case started:
		Fail(decl.Pos, "the indices of %s depend on %[1]s itself", decl.Name)
	}
	w.families[decl] = nil
	defer func() {
		if f == nil {
			delete(w.families, decl)
		}
	}()
	var members []*Member
	grown := w.grow(decl, 0, nil, &members)
	if decl.Role == spec.Constant {
		w.define(decl, grown)
	}
	f, w.families[decl] = grown, grown
	return f
}

func (w *World) grow(decl *spec.Decl, level int, env *Env, members *[]*Member) *family {
	f, first := &family{}, len(*members)
	if level == len(decl.Indices) {
		if first == maxMembers {
			panic(sim.Limitf(decl.Pos, "%s has more members than the limit of %d", decl.Name, maxMembers))
		}
		m := &Member{Decl: decl, Indices: env.Values(decl.Indices)}
		if m.Path = decl.Name; level > 0 {
			m.Path += "[" + strings.Join(w.ShowAll(m.Indices, decl.Indices), ",") + "]"
		}
		*members = append(*members, m)
	} else {
		index := decl.Indices[level]
		var keys []int64
		for inner := range w.Bindings([]*spec.Binder{index}, env) {
			keys = append(keys, inner.Term.Value)
			f.children = append(f.children, w.grow(decl, level+1, inner, members))
		}
		f.keys = term.Listed(keys)
		f.keys.Type = index.Type
	}
	f.members = (*members)[first:]
	return f
}

// ShowAll returns the values of binders as text.
func (w *World) ShowAll(values []int64, binders []*spec.Binder) []string {
	shown := make([]string, len(values))
	for i, value := range values {
		shown[i] = w.Show(value, binders[i].Type)
	}
	return shown
}

// Find returns the member with the given indices, or nil.
func (w *World) Find(decl *spec.Decl, indices []int64) *Member { return w.familyOf(decl).find(indices) }

// KeysAfter returns the values that the index after the given ones can have, or
// nil if no member starts with those.
func (w *World) KeysAfter(decl *spec.Decl, indices []int64) *term.Values {
	if f := w.familyOf(decl).below(indices); f != nil {
		return f.keys
	}
	return nil
}

func (f *family) find(indices []int64) *Member {
	if f = f.below(indices); f != nil {
		return f.members[0]
	}
	return nil
}

func (f *family) below(indices []int64) *family {
	for _, index := range indices {
		i, found := f.keys.Position(index)
		if !found {
			return nil
		}
		f = f.children[i]
	}
	return f
}

// memberAt reduces a use of a constant or a variable. Members are evaluated
// only as they are needed, so one may be defined through another.
func (w *World) memberAt(e *spec.Expr, env *Env) term.Term {
	f := w.familyOf(e.Decl)
	for level, arg := range e.Args {
		index := w.Reduce(arg, env)
		if !index.IsConst() {
			t := w.Binary(term.Item, e, w.whole(f, e), index)
			for _, inner := range e.Args[level+1:] {
				t = w.Binary(term.Item, e, t, w.Reduce(inner, env))
			}
			return t
		}
		i, found := f.keys.Position(index.Value)
		if !found {
			return w.NoItem(e, e.Decl.Name, f.keys, index.Value)
		}
		f = f.children[i]
	}
	return w.whole(f, e)
}

// whole returns the term of a member, or of all those below a level.
func (w *World) whole(f *family, e *spec.Expr) term.Term {
	switch {
	case f.keys != nil:
	case e.Primed:
		return f.members[0].Next
	case e.Decl.Role == spec.Variable:
		return f.members[0].Now
	default:
		return w.Constant(f.members[0])
	}
	cached := &f.tables[0]
	if e.Primed {
		cached = &f.tables[1]
	}
	if cached.Node == nil {
		table := &term.Table{Name: e.Decl.Name, Keys: f.keys}
		for _, child := range f.children {
			table.Items = append(table.Items, w.whole(child, e))
		}
		*cached = term.NewFamily(table)
	}
	return *cached
}
