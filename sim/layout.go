package sim

import "slices"

// A Mapped model can be drawn as elements with links between them.
type Mapped interface {
	Layout() Layout
}

// A Layout is the fixed structure of a model, with optional drawing hints.
type Layout struct {
	Elements []Element
	Links    []Link
}

// HasBlocks tells whether the layout is one of blocks, nested or with phases,
// rather than of components side by side.
func (l Layout) HasBlocks() bool {
	return slices.ContainsFunc(l.Elements, func(e Element) bool { return e.Parent != "" || e.Indicators["phase"] != "" })
}

// An Element is one thing in a layout.
type Element struct {
	Name     string // the path of its part, unless it is External
	Class    string // what it is an instance of
	Parent   string // the element that contains it, or ""
	External bool   // outside the model

	// Indicators maps what a drawing shows, such as "phase" or "occupied", to
	// the path of the value that tells it.
	Indicators map[string]string
}

// A Link joins two elements.
type Link struct {
	From, FromPort string
	To, ToPort     string
	Value          string // the path of the value that it carries, or ""
}
