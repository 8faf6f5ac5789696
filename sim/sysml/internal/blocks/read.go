package blocks

import (
	"fmt"
	"strings"

	"laris/sim"
	"laris/sim/sysml/internal/bpred"
	"laris/sim/sysml/internal/xmi"
)

// A reader reads one model. It takes all that the main file holds, and from
// other files what that refers to.
type reader struct {
	files    *xmi.Files
	findings sim.Diagnostics
	system   *System

	visited      map[*xmi.Element]bool
	types        map[*xmi.Element]*valueType
	primitives   map[string]*valueType
	typeDepth    int
	variables    int
	enumerations map[string]declared
	dataTypes    map[string]*xmi.Element
	literals     map[string]declared
	properties   []named // every port, property and field, and the variables that they give

	blocks       map[*xmi.Element]*block
	blockList    []*block
	instances    map[*xmi.Element]*instance
	instanceList []*instance
}

// A named is an element with the words that messages use for it.
type named struct {
	element *xmi.Element
	name    string
	kind    string // such as "port"
	owner   string // its name, or ""
}

func nameOf(e *xmi.Element, kind, owner string) named {
	return named{element: e, name: e.Attr("name"), kind: kind, owner: owner}
}

// String returns, for example, "port Timer.Start".
func (n named) String() string {
	name := shortened(n.name)
	switch {
	case name == "" && n.owner == "":
		return "an unnamed " + n.kind
	case name == "":
		return "an unnamed " + n.kind + " of " + shortened(n.owner)
	case n.owner == "":
		return n.kind + " " + name
	default:
		return n.kind + " " + shortened(n.owner) + "." + name
	}
}

func shortened(name string) string {
	if len(name) > MaxNameLength {
		return strings.ToValidUTF8(name[:MaxNameLength/4], "") + "..."
	}
	return name
}

func (n named) pos() sim.Pos { return xmi.NamePos(n.element) }

// Read reads a model. The system is nil if there is any error.
func Read(source *sim.Source, files *sim.Reader) (*System, sim.Diagnostics) {
	r := &reader{
		system:  &System{Strings: &bpred.Strings{}},
		visited: map[*xmi.Element]bool{}, types: map[*xmi.Element]*valueType{}, primitives: map[string]*valueType{},
		enumerations: map[string]declared{}, dataTypes: map[string]*xmi.Element{}, literals: map[string]declared{},
		blocks: map[*xmi.Element]*block{}, instances: map[*xmi.Element]*instance{},
	}
	if r.files = xmi.Open(source, files, &r.findings); r.files == nil {
		return nil, r.findings
	}
	r.readModel(r.files.Top)
	r.findings.Sort()
	if r.findings.HasErrors() {
		return nil, r.findings
	}
	r.system.Name, r.system.Sources = r.files.Top.Attr("name"), r.files.Sources
	return r.system, r.findings
}

func (r *reader) readModel(top *xmi.Element) {
	if kind := r.files.Kind(top); kind != "Model" {
		r.errorf(nameOf(top, "the top element", ""), "is a %s; it must be a Model", kind)
	}
	r.gather(top)
	// Each list grows while it is read, by what other files add.
	for i, j := 0, 0; i < len(r.blockList) || j < len(r.instanceList); {
		if i < len(r.blockList) {
			r.readFeatures(r.blockList[i])
			i++
		} else {
			r.readSlots(r.instanceList[j])
			j++
		}
	}
	root := r.findRoot(top)
	for _, b := range r.blockList {
		r.readConnectors(b)
		r.readConstraints(b)
	}
	r.reportStrays()
	r.checkContainment()
	r.checkNamesApart()
	if !r.findings.HasErrors() {
		r.plant(root)
	}
}

// gather finds the types, blocks and instances in a package, at any depth.
func (r *reader) gather(top *xmi.Element) {
	for pending := []*xmi.Element{top}; len(pending) > 0; {
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if r.visited[e] {
			continue
		}
		r.visited[e] = true
		r.admit(e)
		for i := len(e.Children) - 1; i >= 0; i-- {
			if member := r.member(e, e.Children[i]); member != nil {
				pending = append(pending, member)
			}
		}
	}
}

func isMember(e *xmi.Element) bool {
	return e.Name == "packagedElement" || e.Name == "nestedClassifier"
}

// member returns the package or classifier that a child of owner is or stands for.
func (r *reader) member(owner, child *xmi.Element) *xmi.Element {
	if !isMember(child) {
		return nil
	}
	reference, isProxy := r.files.Proxy(child)
	if !isProxy {
		return child
	}
	if reference.Err != nil {
		r.findings.Errorf(child.Pos, "%s refers to %v", nameOf(owner, "package", ""), reference.Err)
	}
	return reference.Target
}

func (r *reader) admit(e *xmi.Element) {
	switch kind := r.files.Kind(e); {
	case r.isBlock(e):
		r.block(e)
	case kind == "InstanceSpecification":
		r.admitInstance(e)
	case kind == "Association":
		r.checkAssociation(e)
	case kind == "Enumeration", kind == "DataType", r.isFlowSpecification(e):
		r.declaredType(e)
	case kind == "Class":
		for attribute := range e.Named("ownedAttribute") {
			if r.files.Stereotype(attribute, "FlowPort") != nil {
				r.errorf(nameOf(attribute, "flow port", e.Attr("name")), "belongs to a class that is not a block")
			}
		}
	}
}

func (r *reader) isBlock(e *xmi.Element) bool { return r.files.Stereotype(e, "Block") != nil }

func (r *reader) isFlowSpecification(e *xmi.Element) bool {
	return r.files.Stereotype(e, "FlowSpecification") != nil
}

// describe names an element that is not what was needed.
func (r *reader) describe(e *xmi.Element) named {
	kind := r.files.Kind(e)
	switch {
	case r.isBlock(e):
		kind = "block"
	case r.isFlowSpecification(e):
		kind = "flow specification"
	}
	if e.Name == "ownedAttribute" {
		return nameOf(e, strings.ToLower(kind), e.Parent.Attr("name"))
	}
	return nameOf(e, kind, "")
}

func (r *reader) errorf(about named, format string, args ...any) {
	r.findings.Add(finding(about, format, args...))
}

func (r *reader) warnf(about named, format string, args ...any) {
	warning := finding(about, format, args...)
	warning.Severity = sim.Warning
	r.findings.Add(warning)
}

func finding(about named, format string, args ...any) sim.Diagnostic {
	return sim.Errorf(about.pos(), "%s %s", about, fmt.Sprintf(format, args...))
}

// one returns what a feature of e refers to, and reports it unless that is
// exactly one thing. What says what the feature is to about.
func (r *reader) one(about named, e *xmi.Element, feature, what string) (xmi.Reference, bool) {
	references := r.files.References(e, feature)
	switch {
	case len(references) == 0:
		r.errorf(about, "has no %s", what)
	case len(references) > 1:
		r.errorf(about, "has more than one %s", what)
	case references[0].Err != nil:
		r.errorf(about, "refers for its %s to %v", what, references[0].Err)
	default:
		return references[0], true
	}
	return xmi.Reference{}, false
}

// target is like one, for what cannot be a primitive type. It may return nil.
func (r *reader) target(about named, e *xmi.Element, feature, what string) *xmi.Element {
	reference, ok := r.one(about, e, feature, what)
	if ok && reference.Target == nil {
		r.errorf(about, "has the primitive type %s as its %s", reference.Primitive, what)
	}
	return reference.Target
}
