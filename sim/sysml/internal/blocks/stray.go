package blocks

import (
	"slices"

	"laris/sim/sysml/internal/xmi"
)

// reportStrays reports the constraints that no block owns. To leave one out in
// silence would make the model look safer than it was meant to be. Outside the
// main file, only those count that are about what the model uses.
func (r *reader) reportStrays() {
	for _, source := range r.files.Sources {
		for pending := slices.Clone(r.files.Tops(source)); len(pending) > 0; {
			owner := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			for _, e := range owner.Children {
				_, isProxy := e.Lookup("href")
				switch {
				case e.Name == "ownedRule" && !r.isBlock(owner), isMember(e) && r.files.Kind(e) == "Constraint" && !isProxy:
					r.reportStray(e)
				case isMember(e):
					pending = append(pending, e)
				}
			}
		}
	}
}

func (r *reader) reportStray(e *xmi.Element) {
	n, concerns := nameOf(e, "constraint", ""), r.visited[e] || r.uses(e.Parent)
	for _, reference := range r.files.References(e, "constrainedElement") {
		t := reference.Target
		if t == nil {
			continue
		}
		holder := t
		if t.Name == "ownedAttribute" {
			holder = t.Parent
		}
		if concerns = concerns || r.uses(holder); concerns && r.isBlock(holder) {
			r.errorf(n, "constrains %s, but no block owns it; make the block its context", r.describe(t))
			return
		}
	}
	if concerns {
		r.warnf(n, "is not owned by a block, so it is neither translated nor checked")
	}
}

// uses tells whether a package or a classifier is part of the model.
func (r *reader) uses(e *xmi.Element) bool {
	return r.visited[e] || r.types[e] != nil || r.blocks[e] != nil
}
