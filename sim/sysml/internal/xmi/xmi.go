// Package xmi reads the UML files that Papyrus saves, and follows the
// references within and between them.
package xmi

import (
	"errors"
	"strings"

	"laris/sim"
	"laris/sim/internal/xmltree"
)

// An Element is an element of a UML model, or a stereotype applied to one.
type Element = xmltree.Element

// maxFiles is the largest number of files of one model.
const maxFiles = 1000

// basePrefix starts the feature by which a stereotype names its element.
const basePrefix = "base_"

// Files holds the files of one model.
type Files struct {
	Top     *Element      // the first model or package of the main file
	Sources []*sim.Source // the main one first

	reader      *sim.Reader
	findings    *sim.Diagnostics
	byName      map[string]*file
	bySource    map[*sim.Source]*file
	stereotypes map[*Element][]*Element
}

type file struct {
	tops   []*Element
	byID   map[string]*Element
	prefix string // of XMI's own attributes, with its colon
	id     string
	kind   string
	err    error // why it could not be read
}

// Open reads the main file of a model. It returns nil if that is not UML.
// Faults of the XML, also in files that are read later, go to findings.
func Open(source *sim.Source, reader *sim.Reader, findings *sim.Diagnostics) *Files {
	files := &Files{
		reader: reader, findings: findings,
		byName: map[string]*file{}, bySource: map[*sim.Source]*file{}, stereotypes: map[*Element][]*Element{},
	}
	main := files.add(reader.Resolve(source.Name, baseName(source.Name)), source)
	if main.err != nil {
		return nil
	}
	files.Top = main.tops[0]
	for _, other := range main.tops[1:] {
		if files.Kind(other) == "Model" || files.Kind(other) == "Package" {
			findings.Errorf(other.Pos, "the file has a second top element, %s; it needs exactly one model", other.Attr("name"))
		}
	}
	return files
}

func baseName(name string) string {
	return name[strings.LastIndexAny(name, `/\`)+1:]
}

var errReported = errors.New("it is not a sound UML file")

func (files *Files) add(name string, source *sim.Source) *file {
	f := &file{byID: map[string]*Element{}}
	files.byName[name], files.bySource[source] = f, f
	files.Sources = append(files.Sources, source)
	root, err := xmltree.Parse(source)
	if finding, ok := errors.AsType[sim.Diagnostic](err); ok {
		files.findings.Add(finding)
		f.err = errReported
		return f
	}
	f.prefix = xmiPrefix(root)
	f.id, f.kind = f.prefix+"id", f.prefix+"type"
	contents := root.Children
	if root.Name != f.prefix+"XMI" {
		contents = []*Element{root}
	}
	files.index(f, root)
	for _, e := range contents {
		if space, _ := e.Resolve(e.Name); isUML(space) {
			f.tops = append(f.tops, e)
		} else if isSysML(space) {
			files.apply(e)
		}
	}
	if f.tops == nil {
		files.findings.Errorf(root.Pos, "this is not a UML model: the XML holds no uml:Model; open the .uml file that Papyrus saved")
		f.err = errReported
	}
	return f
}

func xmiPrefix(root *Element) string {
	for _, a := range root.Attrs {
		if prefix, ok := strings.CutPrefix(a.Name, "xmlns:"); ok && strings.Contains(a.Value, "omg.org/") && strings.Contains(a.Value, "/XMI") {
			return prefix + ":"
		}
	}
	return "xmi:"
}

func isUML(space string) bool {
	return strings.Contains(space, "eclipse.org/uml2/") && strings.HasSuffix(space, "/UML") || strings.Contains(space, "omg.org/spec/UML/")
}

// isSysML knows the namespaces of every version and package of the profile.
func isSysML(space string) bool {
	return strings.Contains(space, "eclipse.org/papyrus/") && strings.Contains(space, "/SysML") || strings.Contains(space, "omg.org/spec/SysML/")
}

func (files *Files) index(f *file, e *Element) {
	if id := e.Attr(f.id); id != "" {
		if first := f.byID[id]; first != nil {
			files.findings.Add(sim.Errorf(e.Pos, "two elements have the id %s", id).Citing(first.Pos, "the first is here"))
		} else {
			f.byID[id] = e
		}
	}
	for _, child := range e.Children {
		files.index(f, child)
	}
}

// apply notes a stereotype, whose base may be in another file. Editors leave
// some behind that have lost their base.
func (files *Files) apply(stereotype *Element) {
	note := func(references ...Reference) {
		for _, base := range references {
			if base.Target != nil {
				files.stereotypes[base.Target] = append(files.stereotypes[base.Target], stereotype)
			}
		}
	}
	for _, a := range stereotype.Attrs {
		if strings.HasPrefix(a.Name, basePrefix) {
			note(files.References(stereotype, a.Name)...)
		}
	}
	for _, child := range stereotype.Children {
		if strings.HasPrefix(child.Name, basePrefix) {
			base, _ := files.Proxy(child)
			note(base)
		}
	}
}

// Tops returns the models and packages of a file that has been read.
func (files *Files) Tops(source *sim.Source) []*Element { return files.bySource[source].tops }

// Stereotype returns the application to e of a SysML stereotype, or nil.
func (files *Files) Stereotype(e *Element, name string) *Element {
	for _, stereotype := range files.stereotypes[e] {
		if localPart(stereotype.Name) == name {
			return stereotype
		}
	}
	return nil
}

func localPart(name string) string { return name[strings.IndexByte(name, ':')+1:] }

var impliedKinds = map[string]string{"ownedAttribute": "Property", "ownedRule": "Constraint", "ownedLiteral": "EnumerationLiteral", "ownedPort": "Port"}

// Kind returns the UML metaclass of e, such as "Class".
func (files *Files) Kind(e *Element) string {
	for _, attribute := range [...]string{files.bySource[e.Pos.Source].kind, "xsi:type"} {
		if kind := e.Attr(attribute); kind != "" {
			return localPart(kind)
		}
	}
	if kind, ok := impliedKinds[e.Name]; ok {
		return kind
	}
	return localPart(e.Name)
}
