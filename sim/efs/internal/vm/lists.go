package vm

import (
	"slices"

	"laris/sim/efs/internal/dict"
)

func (m *Machine) list(site *Site, t Target) Value {
	list := m.Get(t)
	if list.Kind != List {
		m.Fail(site, "a list is needed here, not %s", m.show(list))
	}
	m.Spend(site, len(list.Obj.Items))
	return list
}

// An Insertion is a compiled INSERT statement.
type Insertion struct {
	Site            *Site
	Type            *dict.Type // of the list
	Value, WhenFull Expr       // the second may be nil
	Locals          int        // how many are bound around it
	Repeats         bool       // the list may hold the value already
}

// Insert appends to a list, now or with the other writes of the phase. Only
// then is the value computed.
func (m *Machine) Insert(in *Insertion, to Target) {
	if m.immediate || to.Place == Nowhere {
		m.insert(in, to)
		return
	}
	self, locals := m.self, slices.Clone(m.stack[m.base:m.base+in.Locals])
	m.queue = append(m.queue, write{by: m.firing, later: func(m *Machine) {
		m.Bind(self, locals)
		m.insert(in, to)
	}})
}

func (m *Machine) insert(in *Insertion, to Target) {
	v := in.Value(m)
	list := m.list(in.Site, to)
	items := list.Obj.Items
	if !in.Repeats && (v.Kind == Stored || v.Kind == Enum) && slices.Contains(items, v) {
		m.Fail(in.Site, "%s is in the list already", m.show(v))
	}
	at := len(items)
	if m.full(in.Type, list) {
		if in.WhenFull == nil {
			m.Fail(in.Site, "the list is full: it holds at most %d items", at)
		}
		victim := in.WhenFull(m)
		if at = m.position(in.Site, items, victim); at < 0 {
			m.Fail(in.Site, "the list is full, and %s is not in it to be replaced", m.show(victim))
		}
	} else if at == in.Type.MaxSize && at > 0 {
		m.note(in.Site, "the list grows past the MaxSize of "+in.Type.FullName+", since a list that an expression made has no capacity")
	}
	items = append(slices.Clone(items), Value{})[:max(at+1, len(items))]
	items[at] = m.store(m.Leaf(v), Nowhere, true)
	m.extend(in.Site, to, list.withItems(items))
}

// full tells whether a list of a declared type has no room. In 2016 only a list
// that grew from the implicit default of a collection has a capacity.
func (m *Machine) full(t *dict.Type, list Value) bool {
	if !m.Sequential {
		t = list.Obj.Type
	}
	return t != nil && t.Pos.IsValid() && len(list.Obj.Items) >= t.MaxSize
}

// extend at once writes a list that keeps what the one before it held.
func (m *Machine) extend(site *Site, to Target, list Value) {
	if to.Place == Nowhere {
		m.SetLocal(to.Local, list)
		return
	}
	m.apply(write{site: site, place: to.Place, value: list, by: m.firing, reads: m.readsSince(m.actionMark), extends: true})
}

// Allocate appends a default item to a list, and returns that item.
func (m *Machine) Allocate(site *Site, t *dict.Type, to Target, item Value) Value {
	list := m.list(site, to)
	if m.full(t, list) {
		m.Fail(site, "the list is full: it holds at most %d items", t.MaxSize)
	}
	m.impure++
	item = m.store(item, Nowhere, true)
	m.extend(site, to, list.withItems(append(slices.Clone(list.Obj.Items), item)))
	return item
}

// A Matcher is the condition of a list operator or statement. It sees each item
// as a local, and the item before it as the next local.
type Matcher struct {
	Site  *Site
	Local int
	Holds Expr // nil for any item
}

// Find binds the first matching item from an index on, and returns its index or -1.
func (c *Matcher) Find(m *Machine, items []Value, from int) int {
	for i := from; i < len(items); i++ {
		if m.Tick(c.Site); items[i].Kind == Empty {
			continue
		}
		var previous Value
		if i > 0 {
			previous = items[i-1]
		}
		m.SetLocal(c.Local+1, previous)
		m.SetLocal(c.Local, items[i])
		if c.Holds == nil || c.Holds(m).True() {
			return i
		}
	}
	return -1
}

// Each binds and visits the matching items of a list.
func (c *Matcher) Each(m *Machine, list Value, visit func(item Value)) {
	items := list.Items()
	for i := c.Find(m, items, 0); i >= 0; i = c.Find(m, items, i+1) {
		visit(items[i])
	}
}

// Remove takes the FIRST, the LAST or ALL matching items from a list.
func (m *Machine) Remove(c *Matcher, which string, from Target) {
	if m.Get(from).Kind == Empty {
		return
	}
	list := m.list(c.Site, from)
	var matches []int
	for i := c.Find(m, list.Obj.Items, 0); i >= 0; i = c.Find(m, list.Obj.Items, i+1) {
		if which != "ALL" {
			matches = matches[:0]
		}
		if matches = append(matches, i); which == "FIRST" {
			break
		}
	}
	var items []Value
	for i, item := range list.Obj.Items {
		if len(matches) > 0 && matches[0] == i {
			matches = matches[1:]
		} else {
			items = append(items, item)
		}
	}
	m.put(c.Site, from, list.withItems(items))
}

// Replace overwrites the first matching item of a list.
func (m *Machine) Replace(c *Matcher, in Target, value Expr) {
	list := m.list(c.Site, in)
	at := c.Find(m, list.Obj.Items, 0)
	if at < 0 {
		m.Fail(c.Site, "no item of the list matches, so none can be replaced")
	}
	items := slices.Clone(list.Obj.Items)
	items[at] = m.detach(m.Leaf(value(m)))
	m.put(c.Site, in, list.withItems(items))
}
