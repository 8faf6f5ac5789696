// Package aadl finds the assertions and the property values in AADL files,
// skips the rest, and checks labels, parameters and names.
package aadl

import (
	"iter"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
)

// A Library is what a set of files declares. The zero value is empty.
type Library struct {
	// Strict refuses the forms of the later dialect.
	Strict bool

	// Definitions holds the assertions of the annex libraries and the property
	// strings of the files that were asked for.
	Definitions []*Definition

	labels   map[region][]*Definition
	names    map[string]string      // from the lower case to the spelling
	values   map[string][]*Property // by key
	inherits map[string][]string    // from an owner to where else its properties are found
	read     map[string]bool
}

// A Definition is an assertion with where it stands.
type Definition struct {
	*syntax.Assertion
	Package    string
	Classifier string // the component that it is declared in, or ""
	InLibrary  bool   // in an Assertion annex, not in a string or a behaviour
}

// A Property is the value of a property constant, or a property's default, or
// its value for one component or feature.
type Property struct {
	Name syntax.Span
	Text syntax.Span // empty if the property has no default
	Set  string      // the property set that declares it, or ""
}

// Load reads sources, and then the files beside them that are named after the
// packages and property sets that they use. Only the sources are reported on.
func (l *Library) Load(reader *sim.Reader, sources ...*sim.Source) sim.Diagnostics {
	if l.read == nil {
		l.labels, l.names, l.values = map[region][]*Definition{}, map[string]string{}, map[string][]*Property{}
		l.inherits, l.read = map[string][]string{}, map[string]bool{}
	}
	var findings sim.Diagnostics
	var imports []string
	for _, source := range sources {
		if l.read[source.Name] {
			continue
		}
		f := l.readFile(source, &findings)
		l.Definitions = append(l.Definitions, f.definitions...)
		for _, name := range f.imports {
			imports = append(imports, reader.Resolve(source.Name, strings.ReplaceAll(name, "::", "-")+".aadl"))
		}
	}
	for _, name := range imports {
		if l.read[name] {
			continue
		}
		if source, err := reader.Read(name); err == nil {
			l.readFile(source, new(sim.Diagnostics))
		}
	}
	return findings
}

// A region is a set of assertions in which a label is looked for. Its names are
// in lower case, and empty for "any".
type region struct {
	label, inPackage, inClassifier string
	librariesOnly                  bool
}

// regions returns where a label is looked for from a place, the nearest first.
func regions(label, inPackage, classifier string) []region {
	inPackage = strings.ToLower(inPackage)
	var list []region
	if classifier != "" {
		list = append(list, region{label, inPackage, strings.ToLower(typeOf(classifier)), false})
	}
	if inPackage == "" {
		return append(list, region{label, "", "", true}, region{label, "", "", false})
	}
	return append(list, region{label, inPackage, "", true}, region{label, "", "", true}, region{label, inPackage, "", false}, region{label, "", "", false})
}

// addLabel keeps two assertions in a region, which is enough to show that a
// label is ambiguous.
func (l *Library) addLabel(d *Definition) {
	for _, r := range regions(d.Label.Text, d.Package, d.Classifier) {
		if (d.InLibrary || !r.librariesOnly) && len(l.labels[r]) < 2 {
			l.labels[r] = append(l.labels[r], d)
		}
	}
}

// Labelled returns the assertions that a label may mean, as seen from another
// assertion or, if that is nil, from outside. The nearest hide the others.
func (l *Library) Labelled(label string, from *Definition) []*Definition {
	qualifier, name := splitQualified(label)
	inPackage, classifier := qualifier, ""
	if from != nil && qualifier == "" {
		inPackage, classifier = from.Package, from.Classifier
	}
	for _, r := range regions(name, inPackage, classifier) {
		if found := l.labels[r]; found != nil && (qualifier == "" || r.inPackage != "") {
			return found
		}
	}
	return nil
}

// Labels yields every label.
func (l *Library) Labels() iter.Seq[string] {
	return func(yield func(string) bool) {
		for r := range l.labels {
			if r == (region{label: r.label}) && !yield(r.label) {
				return
			}
		}
	}
}

func splitQualified(name string) (qualifier, last string) {
	if at := strings.LastIndex(name, "::"); at >= 0 {
		return name[:at], name[at+2:]
	}
	return "", name
}

// typeOf returns the type of an implementation, or a type itself.
func typeOf(classifier string) string {
	name, _, _ := strings.Cut(classifier, ".")
	return name
}

func ownerKey(owner string) string {
	_, name := splitQualified(owner)
	return strings.ToLower(name)
}

func propertyKey(owner, name string) string { return ownerKey(owner) + "#" + strings.ToLower(name) }

// Property returns the values that a property has for an owner: a classifier,
// a feature or a subcomponent. With no owner it returns the constant, or the
// default. There are several only if the name is ambiguous.
func (l *Library) Property(owner, name string) []*Property {
	owners, seen := []string{ownerKey(owner)}, map[string]bool{}
	for ; len(owners) > 0; owners = owners[1:] {
		if seen[owners[0]] {
			continue
		}
		if found := l.values[propertyKey(owners[0], name)]; found != nil {
			return found
		}
		seen[owners[0]] = true
		owners = append(owners, l.inherits[owners[0]]...)
	}
	if owner != "" && l.Declares(ownerKey(owner)) {
		return l.Property("", name)
	}
	return nil
}

// Declares tells whether any file declares a name, whatever the letter case.
func (l *Library) Declares(name string) bool { return l.names[strings.ToLower(name)] != "" }

func (l *Library) declare(name string) { l.names[strings.ToLower(name)] = name }

// addValue files a value under its full name and under its last one.
func (l *Library) addValue(owner, name string, p *Property) {
	key := propertyKey(owner, name)
	l.values[key] = append(l.values[key], p)
	if qualifier, last := splitQualified(name); qualifier != "" {
		l.addValue(owner, last, p)
	}
}
