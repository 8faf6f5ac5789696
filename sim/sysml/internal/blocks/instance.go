package blocks

import (
	"slices"

	"laris/sim"
	"laris/sim/sysml/internal/bpred"
	"laris/sim/sysml/internal/xmi"
)

// An instance is an Instance while it is read.
type instance struct {
	named
	block  *block // nil after an error
	parts  map[*Part]*instance
	values map[int]bpred.Value

	user     sim.Pos // the slot that it fills
	doubtful bool    // one of its slots has an error, and may have been meant to use another instance
}

// admitInstance takes an instance specification, unless it is SysML's way to
// declare a unit.
func (r *reader) admitInstance(e *xmi.Element) {
	for _, stereotype := range []string{"Unit", "Dimension", "QuantityKind"} {
		if r.files.Stereotype(e, stereotype) != nil {
			r.warnf(nameOf(e, "instance", ""), "is a %s and not an instance of a block, so it is left out", stereotype)
			return
		}
	}
	r.instance(e)
}

// instance returns the instance e, whose slots are read later.
func (r *reader) instance(e *xmi.Element) *instance {
	if i := r.instances[e]; i != nil {
		return i
	}
	i := &instance{named: nameOf(e, "instance", "")}
	r.instances[e], r.instanceList = i, append(r.instanceList, i)
	if len(r.instanceList) == MaxInstances+1 {
		r.errorf(i.named, "takes the model past the limit of %d instances", MaxInstances)
	}
	switch classifier := r.target(i.named, e, "classifier", "block as its classifier"); {
	case classifier == nil:
	case r.isBlock(classifier):
		i.block = r.block(classifier)
	default:
		r.errorf(i.named, "is an instance of %s, which is not a block", r.describe(classifier))
	}
	return i
}

func (r *reader) readSlots(i *instance) {
	if i.block == nil {
		i.doubtful = i.element.Child("slot") != nil
		return
	}
	filled := map[*feature]sim.Pos{}
	for slot := range i.element.Named("slot") {
		f := r.slotFeature(i, slot)
		if f == nil {
			i.doubtful = true
			continue
		}
		n := named{element: slot, name: f.name, kind: "slot", owner: i.name}
		if earlier, twice := filled[f]; twice {
			r.findings.Add(finding(n, "is the second slot for %s", f.named).Citing(earlier, "the first is here"))
			i.doubtful = true
			continue
		}
		filled[f] = slot.Pos
		r.readSlot(i, n, f)
	}
	for _, p := range i.block.parts {
		if _, ok := filled[p]; !ok {
			if len(r.findings) > sim.MaxDiagnostics {
				return
			}
			r.errorf(i.named, "has no slot for its part %s", p.name)
			i.doubtful = true
		}
	}
}

func (r *reader) slotFeature(i *instance, slot *xmi.Element) *feature {
	n := named{element: slot, kind: "slot", owner: i.name}
	e := r.target(n, slot, "definingFeature", "defining feature")
	if e == nil {
		return nil
	}
	if i.block.features[e] == nil {
		r.findings.Errorf(slot.Pos, "%s has a slot for %s, which is not a feature of %s", i.named, r.describe(e), i.block.named)
	}
	return i.block.features[e]
}

func (r *reader) readSlot(i *instance, n named, f *feature) {
	values := slices.Collect(n.element.Named("value"))
	switch {
	case len(values) != 1:
		r.errorf(n, "has %d values; it needs exactly one", len(values))
	case f.role == part:
		if r.fillPart(i, n, f, values[0]) {
			return
		}
	case f.typ == nil:
	case f.typ.scalar == nil:
		r.errorf(n, "sets %s, which is structured; a slot can set only a part, or a primitive or enumerated port or property", f.named)
	default:
		if i.values == nil {
			i.values = map[int]bpred.Value{}
		}
		i.values[f.first] = r.readValue(n, "value", values[0], f.typ.scalar)
		return
	}
	i.doubtful = true
}

func (r *reader) fillPart(i *instance, n named, f *feature, value *xmi.Element) bool {
	if r.files.Kind(value) != "InstanceValue" {
		r.errorf(n, "has a %s as its value; it needs an instance of %s", r.files.Kind(value), f.inner.named)
		return false
	}
	e := r.target(n, value, "instance", "instance")
	if e == nil {
		return false
	}
	if r.files.Kind(e) != "InstanceSpecification" {
		r.errorf(n, "holds %s; it needs an instance of %s", r.describe(e), f.inner.named)
		return false
	}
	inner := r.instance(e)
	if inner.user.IsValid() {
		r.findings.Add(finding(n, "holds %s, which fills another slot already", inner.named).Citing(inner.user, "the other is here"))
		return false
	}
	inner.user = n.pos()
	if inner.block != nil && inner.block != f.inner {
		r.errorf(n, "holds %s of %s; it needs an instance of %s", inner.named, inner.block.named, f.inner.named)
		return false
	}
	if i.parts == nil {
		i.parts = map[*Part]*instance{}
	}
	i.parts[f.part] = inner
	return true
}

// findRoot returns the one instance that fills no slot.
func (r *reader) findRoot(top *xmi.Element) *instance {
	var roots []*instance
	anyBlock, doubtful := false, false
	for _, i := range r.instanceList {
		anyBlock, doubtful = anyBlock || i.block != nil, doubtful || i.doubtful
		if i.block != nil && !i.user.IsValid() {
			roots = append(roots, i)
		}
	}
	if !anyBlock {
		// It goes first, so that a list that is full still has it.
		r.findings = slices.Insert(r.findings, 0, finding(nameOf(top, "model", ""),
			"has no instance of a block; add an instance specification for the top block, and one for each part"))
	}
	// With no root, some instance is a part of itself, and so is its block.
	if len(roots) == 0 || doubtful {
		return nil
	}
	// The root is most likely the one with parts, and the others were forgotten.
	root := slices.MaxFunc(roots, func(a, b *instance) int { return len(a.parts) - len(b.parts) })
	for _, other := range roots {
		if other != root {
			r.findings.Add(finding(other.named, "fills no slot, and nor does %s; only the root may be left over", root.named).Citing(root.pos(), "the other is here"))
		}
	}
	for _, port := range root.block.inPorts {
		r.warnf(port.named, "is an in port of the root instance %s, so nothing in the generated B writes it", root.name)
	}
	return root
}

// plant builds the tree of instances.
func (r *reader) plant(root *instance) {
	r.variables = 0
	var grow func(i *instance, parent *Instance, role *Part) *Instance
	grow = func(i *instance, parent *Instance, role *Part) *Instance {
		if !r.countVariables(i.named, len(i.block.Variables)) {
			return nil
		}
		grown := &Instance{
			Name: i.name, Pos: i.pos(), Block: i.block.Block, Index: len(r.system.Instances), Parent: parent, Role: role,
			Initial: make([]bpred.Value, len(i.block.Variables)),
		}
		r.system.Instances = append(r.system.Instances, grown)
		for slot, v := range grown.Block.Variables {
			grown.Initial[slot] = v.Default
		}
		for slot, value := range i.values {
			grown.Initial[slot] = value
		}
		for _, p := range grown.Block.Parts {
			grown.Parts = append(grown.Parts, grow(i.parts[p], grown, p))
		}
		return grown
	}
	grow(root, nil, nil)
}
