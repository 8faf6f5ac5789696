package vm

import "laris/sim/efs/internal/dict"

// index returns the number of a field in a structure of any type that has it.
func (m *Machine) index(site *Site, v Value, f *dict.Field) int {
	if !v.IsStructure() {
		m.Fail(site, "%s is no structure, so it has no field %s", m.show(v), f.Name)
	}
	if v.Obj.Type == f.Of {
		return f.Index
	}
	own := v.Obj.Type.Field(f.Name)
	if own == nil {
		m.Fail(site, "%s has no field %s", v.Obj.Type.FullName, f.Name)
	}
	return own.Index
}

// Field returns a field of a structure. Any field of EMPTY is EMPTY.
func (m *Machine) Field(site *Site, v Value, f *dict.Field) Value {
	switch {
	case v.Kind == Stored && v.Obj.Type == f.Of:
		return m.Read(Place{v.Row, int32(f.Index)})
	case v.Kind == Empty:
		return v
	}
	return m.fieldAt(v, m.index(site, v, f))
}

func (m *Machine) fieldAt(v Value, i int) Value {
	if v.Kind == Stored {
		return m.Read(Place{v.Row, int32(i)})
	}
	return v.Obj.Items[i]
}

// FieldTarget returns where a field of a structure is kept.
func (m *Machine) FieldTarget(site *Site, v Value, f *dict.Field) Target {
	if v.Kind == Empty {
		return Target{Place: inEmpty}
	}
	i := m.index(site, v, f)
	return Target{Place: Place{m.Share(v).Row, int32(i)}}
}

func (m *Machine) structureAt(n int32) Value {
	v := m.ValueOf(m.heap.row(n).typ)
	v.Row = n
	return v
}

// Holder returns the instance, or the nearest structure around it, that has a field.
func (m *Machine) Holder(site *Site, f *dict.Field) Value {
	m.impure++ // a default may ask, and the log does not hold the instance
	if m.self == inEmpty {
		return Value{}
	}
	for n := m.self.Row; n >= 0 && m.heap.row(n).typ != nil; n = m.heap.row(n).owner.Row {
		m.Tick(site)
		if t := m.heap.row(n).typ; t == f.Of || t.Field(f.Name) != nil {
			return m.structureAt(n)
		}
	}
	m.Fail(site, "there is no instance here that has the field %s", f.Name)
	return Value{}
}

// This returns the structure that is the instance. A procedure that a state's
// rule calls gets the structure which holds the state.
func (m *Machine) This(site *Site) Value {
	m.impure++ // as in Holder
	switch {
	case m.self == inEmpty:
		return Value{}
	case m.self == Nowhere || m.heap.row(m.self.Row).typ == nil:
		m.Fail(site, "there is no structure here to be the instance")
	}
	return m.structureAt(m.self.Row)
}

// ThisTarget returns the variable or field that holds the structure that is the instance.
func (m *Machine) ThisTarget(site *Site) Target {
	if m.This(site).Kind == Empty {
		return Target{Place: inEmpty}
	}
	r := m.heap.row(m.self.Row)
	if r.owner == Nowhere || r.inList {
		m.Fail(site, "THIS cannot be written, since no variable or field holds it")
	}
	return Target{Place: r.owner}
}

// ThisState returns the variable or field that holds the state whose rule runs.
func (m *Machine) ThisState() Target { return Target{Place: m.self} }

// Enclosing returns the nearest structure around the structure that is the instance.
func (m *Machine) Enclosing(site *Site) Value {
	if m.This(site).Kind == Empty {
		return Value{}
	}
	holder := m.heap.row(m.self.Row).owner
	if holder == Nowhere || m.heap.row(holder.Row).typ == nil {
		m.Fail(site, "there is no structure here for ENCLOSING")
	}
	return m.structureAt(holder.Row)
}

// Leaf replaces a state that has sub-states by its default leaf.
func (m *Machine) Leaf(v Value) Value {
	if v.Kind == State {
		return m.ValueOf(v.Obj.State.Leaf())
	}
	return v
}
