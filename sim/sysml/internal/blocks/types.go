package blocks

import (
	"cmp"
	"slices"
	"strings"

	"laris/sim/sysml/internal/bpred"
	"laris/sim/sysml/internal/xmi"
)

// A valueType is the type of a port, a property or a field.
type valueType struct {
	name   string
	scalar *bpred.Type // nil for a data type or a flow specification
	fields []Variable  // flattened, by name

	isFlowSpecification bool
	underWay            bool // its fields are being read
	broken              bool // a fault in it was reported
}

// A declared is an enumeration or one of its literals.
type declared struct {
	named
	meaning bpred.Meaning
}

var namesInB = map[string]string{"Boolean": "BOOL", "Integer": "INT", "String": "STRING"}

// primitive returns the type of a name, which user is the first to need.
func (r *reader) primitive(name string, user named) *valueType {
	name = cmp.Or(namesInB[name], name)
	if t := r.primitives[name]; t != nil {
		return t
	}
	t := &valueType{name: name, scalar: bpred.BuiltIn(name)}
	r.primitives[name] = t
	if t.scalar != nil {
		return t
	}
	if set, problem := bpred.ParseSet(name, bpred.BuiltIn("INTEGER"), nil); problem == nil && isInterval(name) {
		t.scalar = &bpred.Type{Name: strings.ReplaceAll(name, " ", ""), Kind: bpred.Integer, Span: set[0]}
		return t
	}
	t.scalar = bpred.NewOpen(name)
	if t.broken = !r.checkBName(named{element: user.element, name: name, kind: "primitive type"}); !t.broken {
		r.warnf(user, "has the type %s, which neither B nor the model defines; the generated B will need a definition of it", name)
		r.system.OpenTypes = append(r.system.OpenTypes, OpenType{t.scalar, user.pos()})
	}
	return t
}

// isInterval tells whether a name has the form of "0..9", which B takes as a type.
func isInterval(name string) bool {
	return strings.Contains(name, "..") && strings.Trim(name, "0123456789.- ") == ""
}

// declaredType returns the enumeration, data type or flow specification e.
func (r *reader) declaredType(e *xmi.Element) *valueType {
	if t := r.types[e]; t != nil {
		return t
	}
	t := &valueType{name: e.Attr("name"), isFlowSpecification: r.isFlowSpecification(e)}
	r.types[e] = t
	switch {
	case r.files.Kind(e) == "Enumeration":
		r.readEnumeration(t, nameOf(e, "enumeration", ""))
	case t.isFlowSpecification:
		r.readStructure(t, nameOf(e, "flow specification", ""))
	default:
		n := nameOf(e, "data type", "")
		if earlier := r.dataTypes[t.name]; earlier != nil {
			r.clash(n, nameOf(earlier, "another data type", ""))
		} else {
			r.dataTypes[t.name] = e
		}
		r.readStructure(t, n)
	}
	return t
}

func (r *reader) readEnumeration(t *valueType, n named) {
	var names []string
	for literal := range n.element.Named("ownedLiteral") {
		names = append(names, literal.Attr("name"))
	}
	t.scalar = bpred.NewEnumeration(t.name, names)
	r.system.Enumerations = append(r.system.Enumerations, t.scalar)
	r.refuseGeneralization(n)
	if t.broken = len(names) == 0; t.broken {
		r.errorf(n, "has no literals")
	}
	r.declare(r.enumerations, n, bpred.Meaning{Type: t.scalar, Role: bpred.TypeName})
	index := 0
	for literal := range n.element.Named("ownedLiteral") {
		r.declare(r.literals, nameOf(literal, "literal", t.name), bpred.Meaning{Type: t.scalar, Role: bpred.Literal, Index: index})
		index++
	}
}

func (r *reader) declare(table map[string]declared, n named, meaning bpred.Meaning) {
	earlier, taken := table[n.name]
	switch {
	case !r.checkBName(n):
	case n.name == PhaseVariable:
		r.errorf(n, "has a name that the generated B uses itself")
	case taken:
		r.clash(n, earlier.named)
	default:
		table[n.name] = declared{n, meaning}
	}
}

func (r *reader) refuseGeneralization(n named) bool {
	generalization := n.element.Child("generalization")
	if generalization != nil {
		r.findings.Errorf(generalization.Pos, "%s has a generalization; inheritance is not supported", n)
	}
	return generalization != nil
}

func (r *reader) readStructure(t *valueType, n named) {
	r.checkName(n)
	r.warnOfOperator(n)
	if r.typeDepth == MaxTypeNesting {
		r.errorf(n, "is nested in other types deeper than the limit of %d", MaxTypeNesting)
		t.broken = true
		return
	}
	r.typeDepth++
	t.underWay, t.broken = true, r.refuseGeneralization(n)
	var fields []*feature
	names := namespace{}
	for e := range n.element.Named("ownedAttribute") {
		field := r.newFeature(nameOf(e, "field", t.name), names)
		if reference, ok := r.one(field.named, e, "type", "type"); ok {
			r.readValueFeature(field, reference, false)
		}
		r.warnOfOperator(field.named)
		fields = append(fields, field)
		t.broken = t.broken || field.typ == nil
	}
	if t.isFlowSpecification {
		r.checkFlowProperties(n, fields)
	}
	var whole bool
	t.fields, whole = r.flatten(n, nil, fields)
	t.underWay, t.broken = false, t.broken || !whole
	r.typeDepth--
}

func (r *reader) checkFlowProperties(n named, fields []*feature) {
	directions := map[string]bool{}
	for _, field := range fields {
		if stereotype := r.files.Stereotype(field.element, "FlowProperty"); stereotype == nil {
			r.errorf(field.named, "is not a flow property; a flow specification holds nothing else")
		} else {
			directions[stereotype.Attr("direction")] = true
		}
	}
	if directions["in"] && directions["out"] {
		r.warnf(n, "has flow properties in both directions, but all of them flow in the direction of their port")
	}
	for _, child := range n.element.Children {
		if child.Name == "ownedOperation" || child.Name == "ownedReception" {
			r.errorf(nameOf(child, "operation", n.name), "is not a flow property; a flow specification holds nothing else")
		}
	}
}

// typeOf returns the type that a feature refers to, or nil after an error.
func (r *reader) typeOf(user named, reference xmi.Reference, isPort bool) *valueType {
	var t *valueType
	switch e := reference.Target; {
	case e == nil:
		t = r.primitive(reference.Primitive, user)
	case r.files.Kind(e) == "PrimitiveType":
		t = r.primitive(e.Attr("name"), user)
		r.types[e] = t
	case r.files.Kind(e) == "Enumeration", r.files.Kind(e) == "DataType", isPort && r.isFlowSpecification(e):
		t = r.declaredType(e)
	case isPort:
		r.errorf(user, "is typed by %s; it needs a primitive type, an enumeration, a data type or a flow specification", r.describe(e))
		return nil
	default:
		r.errorf(user, "is typed by %s; it needs a primitive type, an enumeration or a data type", r.describe(e))
		return nil
	}
	switch {
	case t.underWay:
		r.errorf(user, "makes the data type %s contain itself", t.name)
	case t.broken:
	case t.scalar == nil && len(t.fields) == 0:
		r.errorf(user, "is typed by %s, which has no fields", t.name)
	default:
		return t
	}
	return nil
}

// flatten appends the variables of features, which it sorts by name. It is
// false if they are too many.
func (r *reader) flatten(owner named, dst []Variable, features []*feature) ([]Variable, bool) {
	slices.SortStableFunc(features, func(a, b *feature) int { return strings.Compare(a.name, b.name) })
	for _, f := range features {
		if f.typ == nil {
			continue
		}
		f.first, f.count = len(dst), max(len(f.typ.fields), 1)
		if len(dst)+f.count > MaxBlockVariables {
			r.errorf(owner, "gives more variables than the limit of %d", MaxBlockVariables)
			return dst, false
		}
		if !r.countVariables(owner, f.count) {
			return dst, false
		}
		if f.typ.scalar != nil {
			dst = append(dst, Variable{Name: f.name, Type: f.typ.scalar, Default: f.initial, Pos: f.pos()})
		}
		for _, field := range f.typ.fields {
			field.Name, field.Pos = f.name+"_"+field.Name, f.pos()
			if len(field.Name) > MaxNameLength {
				r.errorf(f.named, "gives a variable whose name is longer than the limit of %d characters", MaxNameLength)
				return dst, false
			}
			dst = append(dst, field)
		}
	}
	return dst, true
}

// countVariables reports the first owner that takes the model past its limit.
func (r *reader) countVariables(owner named, n int) bool {
	if r.variables <= MaxVariables && r.variables+n > MaxVariables {
		r.errorf(owner, "takes the model past the limit of %d variables", MaxVariables)
	}
	r.variables += n
	return r.variables <= MaxVariables
}
