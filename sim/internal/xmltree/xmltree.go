// Package xmltree reads an XML file into a tree that knows its source
// positions. It is written by hand because encoding/xml is several times
// slower, and cannot tell where an attribute or a character of a text stands.
//
// The source is UTF-8 already, so a declared encoding is ignored. A document
// type declaration is skipped, and no entity that it defines is ever expanded.
package xmltree

import (
	"iter"
	"sort"
	"strings"

	"laris/sim"
)

// The limits of a document.
const (
	MaxDepth      = 1000      // elements inside one another
	MaxAttributes = 1000      // on one element
	MaxElements   = 5_000_000 // in one file
)

// An Element is a tag with its content.
type Element struct {
	Name     string // as written, with any prefix
	Attrs    []Attr
	Children []*Element
	Parent   *Element
	Pos      sim.Pos // of the "<"

	// Text is the character data directly inside. In an element with children,
	// stretches that are only white space are left out.
	Text Text

	prefixes map[string]string // the namespaces that this element declares
}

// An Attr is an attribute. Line ends and tabs in its value are kept.
type Attr struct {
	Name string // as written, with any prefix
	Text
}

// A Text is character data with its references replaced.
type Text struct {
	Value  string
	Pos    sim.Pos // of the first character
	shifts *[]shift
}

// A shift says that Value[index:] goes on at an offset of the source.
type shift struct{ index, offset int }

// At returns where the byte Value[index] stands in the source.
func (t Text) At(index int) sim.Pos {
	if t.shifts != nil {
		shifts := *t.shifts
		if n := sort.Search(len(shifts), func(i int) bool { return shifts[i].index > index }); n > 0 {
			return t.Pos.Source.At(shifts[n-1].offset + index - shifts[n-1].index)
		}
	}
	return t.Pos.Add(index)
}

// Lookup returns the attribute that is written with the given name.
func (e *Element) Lookup(name string) (Text, bool) {
	for i := range e.Attrs {
		if e.Attrs[i].Name == name {
			return e.Attrs[i].Text, true
		}
	}
	return Text{}, false
}

// Attr returns the value of an attribute, or "" if there is none.
func (e *Element) Attr(name string) string {
	text, _ := e.Lookup(name)
	return text.Value
}

// Child returns the first child with the given name, or nil. It may be called
// on nil.
func (e *Element) Child(name string) *Element {
	for child := range e.Named(name) {
		return child
	}
	return nil
}

// Named yields the children with the given name. It may be called on nil.
func (e *Element) Named(name string) iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		if e == nil {
			return
		}
		for _, child := range e.Children {
			if child.Name == name && !yield(child) {
				return
			}
		}
	}
}

// Resolve splits a name such as "uml:Class" into its namespace, as declared
// around e, and its local part. The namespace is "" if none is declared.
func (e *Element) Resolve(name string) (space, local string) {
	prefix, local, qualified := strings.Cut(name, ":")
	if !qualified {
		prefix, local = "", name
	}
	for ; e != nil; e = e.Parent {
		if space, ok := e.prefixes[prefix]; ok {
			return space, local
		}
	}
	return "", local
}
