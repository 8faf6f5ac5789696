package export

import (
	"context"
	"io"
	"slices"
	"strconv"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/notation"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// An rttWriter writes terms, in which functions and quantifiers are gone.
type rttWriter struct {
	*ground.System
	out      output
	withDead bool
	names    *notation.Names
	text     []byte

	slotNames [][2]string                // now and next
	constants map[int64][]*ground.Member // the arrays among the constants, by value
	holes     map[term.Term]*spec.Binder
	pos       sim.Pos // of what is being written
}

// RTT writes a system as the input of RT-Tester's model checker.
func RTT(ctx context.Context, to io.Writer, w *ground.World, def *spec.System, withDead bool) error {
	r := &rttWriter{
		out: output{ctx, w, to}, withDead: withDead,
		constants: map[int64][]*ground.Member{}, holes: map[term.Term]*spec.Binder{},
	}
	return r.out.run(func() {
		w.CheckAxioms()
		r.System = w.LayOut(def)
		r.names = notation.NewNames(w, r.System)
		r.nameSlots()
		r.section("SYM_TABLE_DECL", r.symbols)
		r.write("\n")
		r.section("INIT_VAL", r.initialValues)
		r.write("\n")
		r.section("TRANS_REL", r.transitions)
		r.write("\n")
		r.section("PROP_SPEC", r.properties)
		r.out.flush(r.text)
	})
}

func (r *rttWriter) write(parts ...string) {
	for _, part := range parts {
		r.text = append(r.text, part...)
	}
}

func (r *rttWriter) section(name string, fill func()) {
	r.write(name, "\n")
	fill()
	r.write(name, "_END\n")
}

func (r *rttWriter) endLine(terminator string) {
	r.write(terminator, "\n")
	r.text = r.out.spill(r.text)
}

// name refuses the words that mean something else in RTT.
func (r *rttWriter) name(name string) string {
	reserved := []string{"int", "bool", "nat", "real", "const", "Globally", "Finally", "Next", "Until"}
	if slices.Contains(reserved, name) {
		ground.Fail(r.pos, "%s is a reserved word in RTT", name)
	}
	// There a prime always means the next value.
	spelt := primes.Replace(name)
	if spelt != name && (r.Spec.Type(spelt) != nil || r.Spec.Value(spelt) != nil || r.Def.Variable(spelt) != nil) {
		ground.Fail(r.pos, "%s would be %s in RTT, which is taken", name, spelt)
	}
	return spelt
}

func (r *rttWriter) nameSlots() {
	for _, place := range r.Places {
		r.pos = place.Member.Decl.Pos
		name := r.name(r.names.Of(place.Member))
		r.slotNames = append(r.slotNames, [2]string{name + place.Numbers, name + "'" + place.Numbers})
	}
}

// typeName returns "" for a type that RTT does not have. Arrays are written
// out, and a subtype without a name is the type that it restricts.
func (r *rttWriter) typeName(t *spec.Type) string {
	lengths := ""
	for ; t.Kind == spec.Array; t = t.Item {
		length, bounded := r.Length(t, nil)
		if !bounded {
			return ""
		}
		lengths += "[" + strconv.Itoa(length) + "]"
	}
	for t.Name == "" && t.Restriction != nil {
		t = t.Restriction.Binder.Type
	}
	switch {
	case !t.IsScalar():
		return ""
	case r.Spec.Type(t.Name) != nil:
		return r.name(t.Name) + lengths
	case t.Kind == spec.Bool:
		return "bool" + lengths
	case t.Natural:
		return "nat" + lengths
	default:
		return "int" + lengths
	}
}

func (r *rttWriter) symbols() {
	for _, t := range r.Spec.Types {
		if r.pos = t.Pos; t.IsScalar() {
			r.typeDef(r.name(t.Name), t)
		}
	}
	// A variable's subtype needs a name.
	variableTypes := map[*spec.Decl]string{}
	for _, decl := range r.Def.Variables {
		variableTypes[decl] = r.variableType(decl)
	}
	for _, decl := range r.Spec.Values {
		// Terms hold the values of constants, so one that is left out is not missed.
		if r.pos = decl.Pos; decl.Role == spec.Constant && r.typeName(decl.Type) != "" && r.Def.Variable(decl.Name) == nil {
			for _, m := range r.MembersOf(decl) {
				r.constant(m)
			}
		}
	}
	for _, m := range r.Variables {
		r.write(variableTypes[m.Decl], " ", r.name(r.names.Of(m)))
		r.endLine(";")
	}
}

func (r *rttWriter) variableType(decl *spec.Decl) string {
	r.pos = decl.Pos
	element := decl.Type
	for element.Kind == spec.Array && element.Restriction == nil {
		element = element.Item
	}
	name := r.typeName(decl.Type)
	if name == "" || !element.IsScalar() {
		ground.Fail(decl.Pos, "%s is of type %s, but RTT has only numbers, truth values, enumerations and bounded arrays of those", decl.Name, decl.Type)
	}
	if element.Name != "" {
		return name
	}
	own := decl.Name + "_type"
	for r.Spec.Type(own) != nil {
		own += "_"
	}
	r.typeDef(r.name(own), &spec.Type{Stands: element})
	return r.name(own) + name[len(r.typeName(element)):]
}

func (r *rttWriter) typeDef(name string, t *spec.Type) {
	r.write(name, " == ")
	switch stands := t.Stands; {
	case stands == nil:
		for i, constructor := range t.Choices.Constructors {
			if i > 0 {
				r.write(" | ")
			}
			r.write(r.name(constructor.Name))
		}
	case stands.Name != "":
		r.write(r.typeName(stands))
	default:
		hole, condition := term.NewHole(), term.Junction{Op: term.And}
		r.holes[hole] = stands.Restriction.Binder
		for inner := stands; inner.Name == ""; inner = inner.Restriction.Binder.Type {
			condition.Add(r.Reduce(inner.Restriction.Predicate, (*ground.Env)(nil).With(inner.Restriction.Binder, hole)))
		}
		r.write(r.typeName(stands), " ", r.holeName(hole), " where ")
		r.formula(condition.Term(), looseLevel)
	}
	r.endLine(";")
}

func (r *rttWriter) constant(m *ground.Member) {
	value := r.Constant(m)
	if !value.IsConst() {
		panic(value.Err())
	}
	if m.Decl.Type.Kind == spec.Array {
		r.constants[value.Value] = append(r.constants[value.Value], m)
	}
	r.write("const ", r.typeName(m.Decl.Type), " ", r.name(r.names.Of(m)), " == ")
	r.value(value.Value, m.Decl.Type)
	r.endLine(";")
}

func (r *rttWriter) initialValues() {
	written := map[string]bool{}
	for _, c := range r.Constraints() {
		start := len(r.text)
		r.pos = c.Pos
		if leaf, value, is := c.Term.Equation(term.Read, term.HasRead); is && value.IsConst() {
			r.write(r.slotNames[leaf.Node.Slot.Index][0], " == ")
			r.value(value.Value, leaf.Node.Slot.Type)
		} else {
			r.formula(c.Term, andLevel)
		}
		if line := string(r.text[start:]); written[line] {
			r.text = r.text[:start]
		} else {
			written[line] = true
			r.endLine("")
		}
	}
}

// properties joins the invariants under one Globally, as both samples do.
func (r *rttWriter) properties() {
	type property struct {
		formula term.Term
		pos     sim.Pos
	}
	var others []property
	separator := "Globally[\n"
	for _, a := range r.Def.Assertions {
		formula := r.Formula(a)
		p, invariant := ground.Invariant(formula)
		if !invariant {
			others = append(others, property{formula, a.Pos})
			continue
		}
		r.write(separator)
		r.pos, separator = a.Pos, " &&\n"
		r.formula(p, compareLevel)
		r.text = r.out.spill(r.text)
	}
	if len(others) < len(r.Def.Assertions) {
		r.endLine("\n]")
	}
	for _, other := range others {
		r.pos = other.pos
		r.formula(other.formula, looseLevel)
		r.endLine("")
	}
}
