package blocks

import (
	"cmp"
	"slices"

	"laris/sim/sysml/internal/bpred"
	"laris/sim/sysml/internal/xmi"
)

// A block is a Block while it is read.
type block struct {
	*Block
	named
	features map[*xmi.Element]*feature
	inPorts  []*feature
	parts    []*feature
	slots    map[string]int // of the variables, by name
	partial  bool           // some variables are missing, after an error
}

// A role tells what a feature is to its block.
type role uint8

const (
	faulty role = iota // reported already
	inPort
	outPort
	local
	part
)

// A feature is a port, a property, a part or a field.
type feature struct {
	named
	role      role
	wellNamed bool

	typ          *valueType // nil for a part, and after an error
	initial      bpred.Value
	first, count int // its variables

	part  *Part
	inner *block
}

// block returns the block e, which is read later.
func (r *reader) block(e *xmi.Element) *block {
	if r.blocks[e] == nil {
		n := nameOf(e, "block", "")
		r.blocks[e] = &block{Block: &Block{Name: n.name, Pos: n.pos()}, named: n, features: map[*xmi.Element]*feature{}}
		r.blockList = append(r.blockList, r.blocks[e])
	}
	return r.blocks[e]
}

func (r *reader) readFeatures(b *block) {
	r.checkName(b.named)
	r.warnOfOperator(b.named)
	b.partial = r.refuseGeneralization(b.named)
	names := namespace{}
	byRole := map[role][]*feature{}
	for _, e := range b.element.Children {
		var f *feature
		switch {
		case e.Name != "ownedAttribute" && e.Name != "ownedPort":
			continue
		case r.files.Kind(e) == "Port":
			f = r.readPort(b, e, names)
		default:
			f = r.readProperty(b, e, names)
		}
		if f.role == part || f.typ != nil && f.typ.scalar == nil {
			r.warnOfOperator(f.named)
		}
		b.features[e] = f
		byRole[f.role] = append(byRole[f.role], f)
		b.partial = b.partial || f.role == faulty || f.role != part && f.typ == nil
	}
	b.inPorts, b.parts = byRole[inPort], byRole[part]
	add := func(features []*feature) int {
		var whole bool
		if b.Variables, whole = r.flatten(b.named, b.Variables, features); !whole {
			b.partial = true
			for _, f := range features {
				f.typ = nil
			}
		}
		return len(b.Variables)
	}
	b.FirstOutput, b.FirstLocal = add(byRole[inPort]), add(byRole[outPort])
	add(byRole[local])
	r.nameVariables(b, slices.Concat(byRole[inPort], byRole[outPort], byRole[local]))
}

// nameVariables checks the names that the features of b have in B.
func (r *reader) nameVariables(b *block, features []*feature) {
	b.slots = make(map[string]int, len(b.Variables))
	givers := make([]*feature, len(b.Variables))
	for _, f := range features {
		if f.typ == nil {
			continue
		}
		for slot := f.first; slot < f.first+f.count; slot++ {
			n := f.named
			if f.typ.scalar == nil {
				n.name, n.kind = b.Variables[slot].Name, "variable"
				r.properties = append(r.properties, n)
			}
			if f.wellNamed && bpred.IsIdentifier(n.name) {
				r.checkBName(n)
			}
			if earlier, taken := b.slots[n.name]; taken && (givers[earlier] == f || givers[earlier].name != f.name) {
				r.errorf(f.named, "gives the variable %s, and so does %s", n.name, givers[earlier].named)
			}
			if n.name == PhaseVariable && b.element.Child("ownedRule") != nil {
				r.errorf(n, "has the name of the variable that B adds to a block with constraints")
			}
			b.slots[n.name], givers[slot] = slot, f
		}
	}
}

// newFeature applies the rules that hold for every feature.
func (r *reader) newFeature(n named, names namespace) *feature {
	f := &feature{named: n, wellNamed: r.checkName(n)}
	if f.wellNamed && r.claim(names, n) {
		r.properties = append(r.properties, n)
	}
	if n.element.Attr("isStatic") == "true" {
		r.errorf(n, "is static, which is not allowed")
	}
	if upper := n.element.Child("upperValue"); upper != nil && upper.Attr("value") != "1" {
		r.errorf(n, "has the multiplicity %s; only 1 is supported", cmp.Or(upper.Attr("value"), "0"))
	}
	return f
}

// readValueFeature reads the type and the default of all but a part. A
// structured feature takes the defaults of its fields, whatever its own is.
func (r *reader) readValueFeature(f *feature, reference xmi.Reference, isPort bool) {
	if f.typ = r.typeOf(f.named, reference, isPort); f.typ != nil && f.typ.scalar != nil {
		f.initial = r.readValue(f.named, "default value", f.element.Child("defaultValue"), f.typ.scalar)
	}
}

func (r *reader) readPort(b *block, e *xmi.Element, names namespace) *feature {
	f := r.newFeature(nameOf(e, "port", b.Name), names)
	if reference, ok := r.one(f.named, e, "type", "type"); ok {
		r.readValueFeature(f, reference, true)
	}
	stereotype := r.files.Stereotype(e, "FlowPort")
	if stereotype == nil {
		r.errorf(f.named, "is not a flow port; apply the stereotype FlowPort, with the direction in or out")
		return f
	}
	direction := cmp.Or(stereotype.Attr("direction"), "inout")
	switch direction {
	case "in":
		f.role = inPort
	case "out":
		f.role = outPort
	default:
		r.findings.Add(finding(f.named, "has the direction %s; it must be in or out", direction).Citing(stereotype.Pos, "the direction is set here"))
		return f
	}
	if stereotype.Attr("isConjugated") == "true" || e.Attr("isConjugated") == "true" {
		r.warnf(f.named, "is conjugated, which the translation ignores: it stays an %s port", direction)
	}
	return f
}

func (r *reader) readProperty(b *block, e *xmi.Element, names namespace) *feature {
	n := nameOf(e, "property", b.Name)
	reference, ok := r.one(n, e, "type", "type")
	holdsBlock := reference.Target != nil && r.isBlock(reference.Target)
	if holdsBlock && e.Attr("aggregation") == "composite" {
		n.kind = "part"
	}
	f := r.newFeature(n, names)
	switch {
	case !ok:
	case n.kind == "part":
		f.role, f.inner = part, r.block(reference.Target)
		f.part = &Part{Name: n.name, Pos: n.pos(), Block: f.inner.Block}
	case holdsBlock:
		r.errorf(n, "refers to %s without being composite; only a composition that is directed from the whole to its part is allowed", r.describe(reference.Target))
	default:
		f.role = local
		r.readValueFeature(f, reference, false)
	}
	return f
}

// checkAssociation makes sure that a composition of blocks is directed.
func (r *reader) checkAssociation(e *xmi.Element) {
	n := nameOf(e, "association", "")
	var composite *xmi.Element
	for _, end := range r.files.References(e, "memberEnd") {
		if end.Target == nil || end.Target.Attr("aggregation") != "composite" {
			continue
		}
		if types := r.files.References(end.Target, "type"); len(types) == 1 && types[0].Target != nil && r.isBlock(types[0].Target) {
			composite = end.Target
		}
	}
	switch {
	case composite == nil:
	case composite.Parent == e:
		r.errorf(n, "is a composition whose part is no property of the whole; make it directed from the whole to its part")
	case len(r.files.References(e, "navigableOwnedEnd")) > 0:
		r.errorf(n, "can be navigated from the part to the whole; make it directed from the whole to its part")
	}
}
