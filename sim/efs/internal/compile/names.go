package compile

import (
	"cmp"
	"iter"
	"slices"

	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// A want is the kinds of thing that a position accepts.
type want uint8

const (
	wantValue    want = iota // variables, fields, parameters and literals; a function if nothing else has the name
	wantArgument             // those and functions
	wantCallee               // functions, procedures and types
	wantType
)

// An origin is where the value of a name, or the instance of a procedure, comes from.
type origin uint8

const (
	noOrigin     origin = iota
	fromLocal           // local
	fromVariable        // variable
	fromInstance        // the first of fields is looked up in the instance
	fromType            // the same, but the name goes through the structure's type
	fromBase            // base
)

// A meaning is one thing that a name may stand for.
type meaning struct {
	decl     dict.Decl // nil for a local, a base or a predefined function
	function *predefined
	typ      *dict.Type // if it has a value

	origin   origin
	local    int
	variable *dict.Variable
	base     *operand
	fields   []*dict.Field
}

// holds tells whether the meaning is a variable, a field, a parameter or a computed value.
func (n meaning) holds() bool {
	switch n.decl.(type) {
	case *dict.Variable, *dict.Field:
		return true
	default:
		return n.decl == nil && n.function == nil
	}
}

func (n meaning) accepted(w want) bool {
	switch d := n.decl.(type) {
	case *dict.Type:
		return w == wantType || w == wantCallee
	case *dict.Function:
		return w == wantArgument || w == wantCallee
	case *dict.Procedure:
		return w == wantCallee || w <= wantArgument && d.Machine != nil
	case *dict.Literal, *dict.State:
		return w <= wantArgument
	case *dict.Namespace:
		return false
	}
	if n.function != nil {
		return w == wantCallee
	}
	return w <= wantArgument || w == wantCallee && n.typ.Kind == dict.FunctionType
}

// scopes yields the declarations whose members are visible, the nearest first.
func (u *unit) scopes() iter.Seq[dict.Decl] {
	return func(yield func(dict.Decl) bool) {
		for d := u.scope; d != nil && d.Head().Parent != nil; d = d.Head().Parent {
			if !yield(d) {
				return
			}
		}
		for _, d := range u.globals {
			if !yield(d) {
				return
			}
		}
	}
}

// member returns the meaning of a member of outer.
func member(outer meaning, d dict.Decl) meaning {
	n := meaning{decl: d}
	switch d := d.(type) {
	case *dict.Variable:
		n.typ, n.origin, n.variable = d.Type, fromVariable, d
	case *dict.Field:
		n = outer
		n.decl, n.typ, n.fields = d, d.Type, append(slices.Clip(outer.fields), d)
		if _, viaType := outer.decl.(*dict.Type); viaType {
			n.origin = fromType
		} else if n.origin == noOrigin {
			n.origin = fromInstance
		}
	case *dict.Procedure:
		n = outer
		n.decl, n.typ = d, nil
	case *dict.Literal:
		n.typ = d.Type
	case *dict.State:
		n.typ = d.Machine
	case *dict.Function:
		n.typ = d.Type
	}
	return n
}

func given(x operand) meaning { return meaning{typ: x.typ, origin: fromBase, base: &x} }

// starts yields what the first word of a name stands for, scope by scope.
func (u *unit) starts(word syntax.Ident) iter.Seq[[]meaning] {
	return func(yield func([]meaning) bool) {
		for i, l := range slices.Backward(u.locals) {
			if l.name == word.Name && !yield([]meaning{{typ: l.typ, origin: fromLocal, local: i}}) {
				return
			}
		}
		n, isPredefined := u.predefinedName(word)
		if isPredefined && (n.function == nil || !n.function.yields) && !yield([]meaning{n}) {
			return
		}
		for scope := range u.scopes() {
			var found []meaning
			for _, d := range scope.Head().Members[word.Name] {
				found = append(found, member(meaning{}, d))
			}
			if found != nil && !yield(found) {
				return
			}
		}
		if isPredefined && n.function != nil && n.function.yields {
			yield([]meaning{n})
		}
	}
}

func (u *unit) predefinedName(word syntax.Ident) (meaning, bool) {
	switch word.Name {
	case "True", "False":
		return given(constant(booleanType, vm.BoolOf(word.Name == "True"))), true
	case "EMPTY":
		return given(constant(vm.Any, vm.Value{})), true
	case "THIS", "ENCLOSING":
		return u.instance(word)
	}
	if t := predefinedTypes[word.Name]; t != nil {
		return meaning{decl: t}, true
	}
	f := u.library[word.Name]
	return meaning{function: f}, f != nil && (f.only == 0 || f.only == u.code.Dialect)
}

// owners returns the machine and the structure that the code is declared in, or nil.
func (u *unit) owners() (machine, structure *dict.Type) {
	for d := u.scope; d != nil; d = d.Head().Parent {
		if state, ok := d.(*dict.State); ok {
			machine = state.Machine
		} else if t, ok := d.(*dict.Type); ok && t.Kind == dict.StructureType {
			structure = t
		}
	}
	return machine, structure
}

func (u *unit) instance(word syntax.Ident) (meaning, bool) {
	site := u.site(word)
	machine, structure := u.owners()
	x := operand{typ: cmp.Or(structure, vm.Any), eval: func(m *vm.Machine) vm.Value { return m.This(site) }}
	switch {
	case word.Name == "THIS" && machine != nil:
		x = operand{typ: machine, target: (*vm.Machine).ThisState, eval: func(m *vm.Machine) vm.Value { return m.Get(m.ThisState()) }}
	case word.Name == "THIS":
		x.target = func(m *vm.Machine) vm.Target { return m.ThisTarget(site) }
	case machine == nil:
		x = operand{typ: vm.Any, eval: func(m *vm.Machine) vm.Value { return m.Enclosing(site) }}
	}
	return given(x), machine != nil || structure != nil
}

// follow appends what a word stands for after n and a dot.
func (u *unit) follow(found []meaning, n meaning, word string) []meaning {
	switch {
	case n.decl == booleanType && (word == "True" || word == "False"):
		return append(found, given(constant(booleanType, vm.BoolOf(word == "True"))))
	case n.function != nil, n.holds() && n.typ == nil:
		return found
	case n.holds() && n.typ.Kind == dict.AnyType:
		// Its type shows only in a run, where the field is found by name.
		return append(found, member(n, &dict.Field{Header: dict.Header{Name: word}, Slot: dict.Slot{Type: n.typ}}))
	case n.holds() && n.typ.Kind == dict.MachineType:
		if s := n.typ.Top.Find(word); s != nil {
			return append(found, member(n, s))
		}
		return found
	case n.holds() && n.typ.Kind != dict.StructureType:
		return found
	}
	holder := n.decl
	if n.holds() {
		holder = n.typ
	} else if state, ok := holder.(*dict.State); ok && word == dict.CurrentState {
		holder = state.Machine.Parent
	}
	members := holder.Head().Members[word]
	if enum, ok := holder.(*dict.Type); ok && members == nil && enum.Kind == dict.EnumType && u.old() {
		if members = nestedMembers([]*dict.Type{enum}, word); len(members) > 1 {
			return found
		}
	}
	for _, d := range members {
		found = append(found, member(n, d))
	}
	return found
}

// meanings returns all that a path stands for, and the number of its words that
// had a meaning, with what the last of these stood for.
func (u *unit) meanings(path *syntax.Path, base *operand) (found []meaning, words int) {
	if base != nil {
		found = []meaning{given(*base)}
	} else {
		held := false
		for group := range u.starts(path.Names[0]) {
			nearest := !held
			for _, n := range group {
				// Of variables and parameters only the nearest counts.
				if isVariable := n.origin == fromLocal || n.origin == fromVariable; !isVariable || nearest {
					found, held = append(found, n), held || isVariable
				}
			}
		}
		if words = 1; found == nil {
			return nil, 0
		}
	}
	for ; words < len(path.Names); words++ {
		var next []meaning
		for _, n := range found {
			next = u.follow(next, n, path.Names[words].Name)
		}
		if next == nil {
			break
		}
		found = next
	}
	return found, words
}

func accepted(all []meaning, w want) (kept []meaning) {
	for _, n := range all {
		if n.accepted(w) {
			kept = append(kept, n)
		}
	}
	return kept
}

// candidates returns the meanings of a path that a position accepts. A plain
// name takes the first scope that has one.
func (u *unit) candidates(path *syntax.Path, w want, base *operand) []meaning {
	if base == nil && len(path.Names) == 1 {
		for group := range u.starts(path.Names[0]) {
			if kept := accepted(group, w); kept != nil {
				return kept
			}
		}
		return nil
	}
	if all, words := u.meanings(path, base); words == len(path.Names) {
		return accepted(all, w)
	}
	return nil
}

// rank orders the meanings of one name; the highest wins.
func (n meaning) rank() [3]int {
	var rank [3]int
	if n.origin != fromType {
		rank[0] = 1
	}
	if n.decl != nil {
		rank[1] = len(n.decl.Head().FullName)
	}
	switch n.decl.(type) {
	case *dict.Variable:
		rank[2] = 2
	case *dict.Type, *dict.Field:
	default:
		rank[2] = 1
	}
	return rank
}

// resolve returns the meaning of a path, or reports why it has none.
func (u *unit) resolve(path *syntax.Path, w want, base *operand) (meaning, bool) {
	if path.StrayDot > 0 {
		u.tolerate(syntax.Span{Start: path.StrayDot}, "no name follows this dot, so it is ignored")
	}
	found := u.candidates(path, w, base)
	if found == nil && (w == wantValue || w == wantType) {
		found = slices.DeleteFunc(u.candidates(path, wantArgument, base), func(n meaning) bool { return asType(n.decl) == nil })
	}
	if len(found) == 0 {
		u.explainMiss(path, w, base)
		return meaning{}, false
	}
	compare := func(a, b meaning) int {
		x, y := a.rank(), b.rank()
		return slices.Compare(x[:], y[:])
	}
	best := slices.MaxFunc(found, compare)
	for _, n := range found {
		if n.decl != best.decl && n.decl != nil && best.decl != nil && compare(n, best) == 0 && !twins(n.decl, best.decl) {
			u.errorf(path, "%s is ambiguous: it may be the %s %s or the %s %s", u.text(path),
				dict.Noun(best.decl), best.decl.Head().FullName, dict.Noun(n.decl), n.decl.Head().FullName)
			return meaning{}, false
		}
	}
	return best, true
}

// twins tells whether a type repeats a value, of which the first counts.
func twins(a, b dict.Decl) bool {
	_, ok := a.(*dict.Literal)
	return ok && a.Head().Parent == b.Head().Parent
}
