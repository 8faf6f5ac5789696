// Package aadl finds the assertions and the property values in AADL files,
// skips the rest, and checks labels, parameters and names.
package aadl

import (
	"iter"
	"maps"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
)

// A Library is what a set of files declares. The zero value is empty.
type Library struct {
	// Strict refuses arithmetic that lacks the brackets which the annex asks for.
	Strict bool

	// Definitions holds the assertions of the annex libraries and the property
	// strings of the files that were asked for.
	Definitions []*Definition

	labels   map[string][]*Definition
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
		l.labels, l.names, l.values = map[string][]*Definition{}, map[string]string{}, map[string][]*Property{}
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

// Labelled returns the assertions that a label may mean, as seen from another
// assertion or, if that is nil, from outside. The nearest hide the others.
func (l *Library) Labelled(label string, from *Definition) []*Definition {
	inPackage, name := splitQualified(label)
	var nearest []*Definition
	best := -1
	for _, d := range l.labels[name] {
		if inPackage != "" && !strings.EqualFold(inPackage, d.Package) {
			continue
		}
		if closeness := d.closeness(from); closeness > best {
			best, nearest = closeness, []*Definition{d}
		} else if closeness == best {
			// Two are enough to show that a label is ambiguous.
			nearest = append(nearest[:1], d)
		}
	}
	return nearest
}

func (d *Definition) closeness(from *Definition) int {
	samePackage := from != nil && from.Package == d.Package
	switch {
	case samePackage && d.Classifier != "" && typeOf(from.Classifier) == typeOf(d.Classifier):
		return 4
	case samePackage && d.InLibrary:
		return 3
	case d.InLibrary:
		return 2
	case samePackage:
		return 1
	default:
		return 0
	}
}

// Labels yields every label.
func (l *Library) Labels() iter.Seq[string] { return maps.Keys(l.labels) }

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
