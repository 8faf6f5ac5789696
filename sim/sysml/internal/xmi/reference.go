package xmi

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"

	"laris/sim"
)

// A Reference leads to an element, or to a primitive type of a standard
// library, or else has an error.
type Reference struct {
	Target    *Element
	Primitive string
	Err       error // a phrase that goes on from "X refers to"
}

// References returns what a feature of e refers to, in order.
func (files *Files) References(e *Element, feature string) []Reference {
	var references []Reference
	for word := range strings.FieldsSeq(e.Attr(feature)) {
		switch {
		case strings.Contains(word, "#"):
			references = append(references, files.follow(e, word))
		case !strings.HasPrefix(word, "uml:"): // which is the kind of the next word
			references = append(references, files.within(e, word))
		}
	}
	for child := range e.Named(feature) {
		if reference, ok := files.Proxy(child); ok {
			references = append(references, reference)
		}
	}
	return references
}

// Proxy returns what e stands for, if it is only a reference.
func (files *Files) Proxy(e *Element) (Reference, bool) {
	if href := e.Attr("href"); href != "" {
		return files.follow(e, href), true
	}
	if id := e.Attr(files.bySource[e.Pos.Source].prefix + "idref"); id != "" {
		return files.within(e, id), true
	}
	return Reference{}, false
}

func (files *Files) within(from *Element, id string) Reference {
	if target := files.bySource[from.Pos.Source].byID[id]; target != nil {
		return Reference{Target: target}
	}
	return Reference{Err: fmt.Errorf("the id %s, which no element has", id)}
}

func (files *Files) follow(from *Element, href string) Reference {
	place, id, _ := strings.Cut(href, "#")
	id, _, _ = strings.Cut(id, "?")
	if place == "" {
		return files.within(from, id)
	}
	if name, ok := standardPrimitive(place, id); ok {
		return Reference{Primitive: name}
	}
	if unescaped, err := url.PathUnescape(place); err == nil {
		place = unescaped
	}
	switch {
	case strings.HasPrefix(place, "platform:/resource/"), strings.HasPrefix(place, "file:"):
		place = baseName(place) // the workspace is elsewhere by now
	case strings.Contains(place, ":/"):
		return Reference{Err: fmt.Errorf("%s in the library %s, which is not available here", id, place)}
	}
	f := files.read(files.reader.Resolve(from.Pos.File(), place))
	switch {
	case f.err != nil:
		return Reference{Err: fmt.Errorf("the file %s, which cannot be read: %w", place, f.err)}
	case f.byID[id] == nil:
		return Reference{Err: fmt.Errorf("the id %s, which no element of %s has", id, place)}
	default:
		return Reference{Target: f.byID[id]}
	}
}

func (files *Files) read(name string) *file {
	if f := files.byName[name]; f != nil {
		return f
	}
	if len(files.Sources) == maxFiles {
		return &file{err: fmt.Errorf("the model has more files than the limit of %d", maxFiles)}
	}
	// A pipe or a device could keep the reader waiting for ever.
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return &file{err: errors.New("it is not a plain file")}
	}
	source, err := files.reader.Read(name)
	if err != nil {
		files.byName[name] = &file{err: errors.Unwrap(err)}
		return files.byName[name]
	}
	return files.add(name, source)
}

// standardPrimitive returns the name of a type in a library of UML or SysML.
func standardPrimitive(place, id string) (string, bool) {
	if !strings.Contains(place, ":/") {
		return "", false
	}
	name := id[strings.LastIndexAny(id, "_./-")+1:]
	switch {
	case strings.Contains(place, "PrimitiveTypes."), strings.HasSuffix(place, "/Types"):
		return name, name != ""
	case strings.HasPrefix(place, "pathmap://SysML"), strings.HasPrefix(place, "pathmap://UML_METAMODELS"), isSysML(place):
		return name, name == "Boolean" || name == "Integer" || name == "String" || name == "Real"
	default:
		return "", false
	}
}

// NamePos returns where the name of e stands, or else where e does.
func NamePos(e *Element) sim.Pos {
	if name, ok := e.Lookup("name"); ok {
		return name.Pos
	}
	return e.Pos
}
