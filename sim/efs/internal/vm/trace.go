package vm

import (
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"laris/sim"
	"laris/sim/efs/internal/dict"
)

// A tracer turns what a machine does into events.
type tracer struct {
	trace *sim.Trace
	begun *firing          // whose Begin event is the latest
	paths map[Place]string // until a structure or list is written
}

// reads are the paths that some code read, after a number of events.
type reads struct {
	paths []string
	seen  int
}

var lastVisit atomic.Uint64

// readsSince returns what the log holds from a mark on, also through cached
// calls. A structure is left out where one of its fields was read.
func (m *Machine) readsSince(mark int) reads {
	if !m.trace.Wants(sim.Begin) && !m.trace.Wants(sim.Assign) {
		return reads{}
	}
	found := reads{seen: len(m.trace.Events)}
	if mark >= len(m.log) {
		return found
	}
	var places []dependency
	known, opened, visit := map[Place]bool{}, map[int32]bool{}, lastVisit.Add(1)
	var gather func([]dependency)
	gather = func(list []dependency) {
		for _, d := range list {
			switch {
			case d.call == nil && !known[d.place]:
				known[d.place], opened[d.place.Row] = true, true
				places = append(places, d)
			case d.call != nil && d.call.visited != visit:
				d.call.visited = visit
				gather(d.call.dependencies)
			}
		}
	}
	gather(m.log[mark:])
	for _, d := range places {
		if d.value.Kind != Stored || !opened[d.value.Row] {
			if path := m.pathOf(d.place); path != "" {
				found.paths = append(found.paths, path)
			}
		}
	}
	return found
}

// pathOf returns the path of a place through the first holders of its
// structures, or "" if no variable leads to it.
func (m *Machine) pathOf(p Place) string {
	if path, ok := m.paths[p]; ok {
		return path
	}
	name, _ := m.heap.slot(m.Program, p)
	if m.heap.row(p.Row).typ == nil {
		return name.FullName
	}
	if m.paths == nil {
		m.paths = map[Place]string{}
	}
	m.paths[p] = "" // in case the structure holds itself
	if outer := m.rowPath(p.Row); outer != "" {
		m.paths[p] = outer + "." + name.Name
	}
	return m.paths[p]
}

func (m *Machine) rowPath(n int32) string {
	r := m.heap.row(n)
	if r.owner != Nowhere {
		outer := m.pathOf(r.owner)
		if !r.inList && outer != "" {
			return outer
		}
		if i := slices.Index(m.heap.At(r.owner).Items(), m.structureAt(n)); i >= 0 && outer != "" {
			return outer + "[" + strconv.Itoa(i) + "]"
		}
	}
	if r.shared {
		if holders := m.holders(n); len(holders) > 0 {
			return holders[0]
		}
	}
	return ""
}

// sole tells whether only its first holders lead to a row, and still do.
func (m *Machine) sole(n int32) bool {
	for r := m.heap.row(n); r.typ != nil; r = m.heap.row(n) {
		if m.Tick(nil); r.shared || r.owner == Nowhere {
			return false
		}
		held, self := m.heap.At(r.owner), m.structureAt(n)
		if held != self && !slices.Contains(held.Items(), self) {
			return false
		}
		n = r.owner.Row
	}
	return true
}

// holders returns the path by which each variable leads to a row.
func (m *Machine) holders(n int32) (paths []string) {
	var seen map[int32]bool
	var find func(v Value) (string, bool)
	find = func(v Value) (string, bool) {
		m.Tick(nil)
		switch {
		case v.Kind == Stored && v.Row == n:
			return "", true
		case v.Kind == Stored && !seen[v.Row]:
			seen[v.Row] = true
			for i, field := range m.heap.Fields(v) {
				if rest, ok := find(field); ok {
					return "." + v.Obj.Type.Fields[i].Name + rest, true
				}
			}
		}
		for i, item := range v.Items() {
			if rest, ok := find(item); ok {
				return "[" + strconv.Itoa(i) + "]" + rest, true
			}
		}
		return "", false
	}
	seen = map[int32]bool{}
	for _, v := range m.Variables {
		if rest, ok := find(m.heap.At(PlaceOf(v))); ok {
			paths = append(paths, v.FullName+rest)
			clear(seen)
		}
	}
	return paths
}

// actorOf returns the namespace that a rule is declared in.
func actorOf(d dict.Decl) string { return dict.NamespaceOf(d).FullName }

// begin makes f the cause of the events that follow.
func (m *Machine) begin(f *firing) {
	if f == nil || f == m.begun || !m.trace.Wants(sim.Begin) {
		return
	}
	if len(m.trace.Events) >= sim.MaxEvents {
		m.trace.Dropped++
		return
	}
	c := f.condition.Decl
	e := sim.Event{Kind: sim.Begin, Actor: actorOf(c), Pos: c.Pos, Name: c.Label, Reads: f.reads.paths}
	switch {
	case f.begun:
		e.Detail = "goes on"
	case f.cause != nil:
		if e.Detail = "called by " + f.cause.condition.Decl.Label; !f.cause.begun {
			m.begin(f.cause)
		}
	}
	e.Unseen = len(m.trace.Events) - f.reads.seen
	m.begun, f.begun = f, true
	m.trace.Add(e)
}

func (m *Machine) note(site *Site, text string) {
	if m.trace.Wants(sim.Note) {
		m.trace.Add(sim.Event{Kind: sim.Note, Pos: site.Pos(), Detail: text})
	}
}

func (m *Machine) traceWrite(w write, old, now Value) {
	if old.Kind >= Record || now.Kind >= Record {
		clear(m.paths)
	}
	if !m.trace.Wants(sim.Assign) {
		return
	}
	paths := []string{m.pathOf(w.place)}
	if !m.sole(w.place.Row) {
		name, _ := m.heap.slot(m.Program, w.place)
		paths = m.holders(w.place.Row)
		for i := range paths {
			paths[i] += "." + name.Name
		}
	}
	for _, path := range paths {
		m.begin(w.by)
		e := sim.Event{Kind: sim.Assign, Pos: w.site.Pos(), Path: m.variableOf(path), Old: m.Export(old), New: m.Export(now), Reads: w.reads.paths}
		if e.Unseen = len(m.trace.Events) - w.reads.seen; e.Path != path {
			e.Name = path
		}
		if w.by != nil {
			e.Actor = actorOf(w.by.condition.Decl)
		}
		m.trace.Add(e)
	}
}

// variableOf returns the start of a path that names a variable.
func (p *Program) variableOf(path string) string {
	for p.ByName[path] == nil {
		end := strings.LastIndexAny(path, ".[")
		if end < 0 {
			break
		}
		path = path[:end]
	}
	return path
}
