package dict

import "slices"

// patch applies the elements of later dictionaries that have Updates, the Guid
// of an element of an earlier one. A namespace, structure, state machine or
// state adds its contents to that element; anything else takes its place; and
// with IsRemoved it is gone.
func (r *reader) patch(roots []*element) {
	byGUID, indexed := map[string]*element{}, 0
	for i, root := range roots {
		var updates []*element
		for list := range root.Named("NameSpaces") {
			updates = appendUpdates(updates, list)
		}
		for ; len(updates) > 0 && indexed < i; indexed++ {
			walk(roots[indexed], func(e *element) { byGUID[e.Attr("Guid")] = e })
		}
		for _, update := range updates {
			remove(update)
			r.update(update, byGUID)
		}
	}
}

// appendUpdates appends the outermost updating elements below e.
func appendUpdates(updates []*element, e *element) []*element {
	if !blank(e.Attr("Updates")) {
		return append(updates, e)
	}
	for _, child := range e.Children {
		updates = appendUpdates(updates, child)
	}
	return updates
}

func remove(e *element) {
	e.Parent.Children = slices.DeleteFunc(e.Parent.Children, func(other *element) bool { return other == e })
}

func (r *reader) update(e *element, byGUID map[string]*element) {
	base := byGUID[e.Attr("Updates")]
	if base == nil || base.Name != e.Name {
		r.findings.Errorf(e.Pos, "%s updates a <%s> that no earlier dictionary has", e.Attr("Name"), e.Name)
		return
	}
	switch {
	case r.flag(e, "IsRemoved", false):
		remove(base)
	case e.Name == "NameSpace" || e.Name == "Structure" || e.Name == "StateMachine" || e.Name == "State":
		r.merge(e, base, byGUID)
	default:
		base.Attrs, base.Children, base.Pos = e.Attrs, e.Children, e.Pos
		r.adopt(base, byGUID)
	}
	byGUID[e.Attr("Guid")] = base
}

// adopt settles what has replaced an element: its removed parts are gone, and
// a later dictionary can update the others.
func (r *reader) adopt(replaced *element, byGUID map[string]*element) {
	walk(replaced, func(e *element) {
		e.Children = slices.DeleteFunc(e.Children, func(child *element) bool { return r.flag(child, "IsRemoved", false) })
		for _, child := range e.Children {
			child.Parent, byGUID[child.Attr("Guid")] = e, child
		}
	})
}

func (r *reader) merge(e, base *element, byGUID map[string]*element) {
	for _, attr := range e.Attrs {
		if (attr.Name == "Default" || attr.Name == "InitialState") && !blank(attr.Value) {
			base.Attrs = slices.Insert(base.Attrs, 0, attr) // the first of a name counts
		}
	}
	for _, child := range e.Children {
		switch {
		case !blank(child.Attr("Updates")):
			r.update(child, byGUID)
		case child.Name == "StateMachine" && base.Child("StateMachine") != nil:
			r.merge(child, base.Child("StateMachine"), byGUID)
		default:
			for _, update := range appendUpdates(nil, child) {
				remove(update)
				r.update(update, byGUID)
			}
			walk(child, func(added *element) { byGUID[added.Attr("Guid")] = added })
			child.Parent = base
			base.Children = append(base.Children, child)
		}
	}
}
