package promela

import (
	"maps"
	"slices"

	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

// LARIS has a channel for every pair of components, far more than Spin can
// hold. An acquaintance finds the pairs that can be used: it follows, until
// nothing is added, which components each variable can ever name.
type acquaintance struct {
	*exporter
	names map[holder]componentSet
	grown bool
}

// A holder is a variable of a component, or without one a datum of a telegram.
type holder struct {
	component *program.Component
	variable  *program.Variable
}

// A componentSet holds bound components.
type componentSet map[*program.Component]bool

func (x *exporter) findLinks() {
	a := &acquaintance{exporter: x, names: map[holder]componentSet{}, grown: true}
	x.eachValue(func(c *program.Component, v *program.Variable, value data.Value) {
		a.add(holder{c, v}, a.within(v.Type, value))
	})
	for a.grown {
		a.grown = false
		for _, c := range x.Components {
			a.follow(c)
		}
	}
	used := map[link]bool{}
	for _, channel := range x.Channels {
		used[link{channel.From, channel.To}] = true
	}
	for _, c := range x.Components {
		x.eachStmt(c.LSC, func(s *program.Stmt) {
			for to := range a.named(c, s.To) {
				x.receivers[s], used[link{c, to}] = append(x.receivers[s], link{c, to}), to != c
			}
		})
	}
	maps.DeleteFunc(used, func(_ link, isChannel bool) bool { return !isChannel })
	x.links = slices.SortedFunc(maps.Keys(used), func(a, b link) int {
		return (a.from.Index-b.from.Index)*maxQueues + a.to.Index - b.to.Index
	})
}

func (a *acquaintance) follow(c *program.Component) {
	for _, body := range a.bodies[c.LSC] {
		if body.Telegram != nil {
			for i, param := range body.Params() {
				a.add(holder{c, param}, a.names[holder{nil, body.Telegram.Params[i]}])
			}
		}
	}
	a.eachStmt(c.LSC, func(s *program.Stmt) {
		if s.Kind == program.Assign || s.Kind == program.AssignEntry {
			a.add(holder{c, s.Target}, a.named(c, s.Value))
		}
		for i, arg := range s.Args {
			if s.Callee != nil {
				a.add(holder{c, s.Callee.Locals[i]}, a.named(c, arg))
			} else if s.Telegram != nil {
				a.add(holder{nil, s.Telegram.Params[i]}, a.named(c, arg))
			}
		}
	})
}

func (a *acquaintance) add(h holder, more componentSet) {
	if a.names[h] == nil {
		a.names[h] = componentSet{}
	}
	before := len(a.names[h])
	maps.Copy(a.names[h], more)
	a.grown = a.grown || len(a.names[h]) > before
}

func (a *acquaintance) holdsComponents(t *data.Type) bool {
	return t == a.ComponentType || t.Item == a.ComponentType
}

// within returns the components in a value.
func (a *acquaintance) within(t *data.Type, v data.Value) componentSet {
	if !a.holdsComponents(t) {
		return nil
	}
	set := componentSet{}
	for entry := range t.Entries(v) {
		if c := a.Bound(entry.Item); c != nil {
			set[c] = true
		}
	}
	return set
}

// named returns the components that can be in the value of e, when c computes it.
func (a *acquaintance) named(c *program.Component, e *program.Expr) componentSet {
	if e == nil || !a.holdsComponents(e.Type) {
		return nil
	}
	switch e.Op {
	case program.Const:
		return a.within(e.Type, e.Value)
	case program.Self:
		return componentSet{c: true}
	case program.Read:
		return a.names[holder{c, e.Variable}]
	case program.Index:
		return a.named(c, e.Args[0])
	default:
		set := componentSet{}
		for entry := range slices.Chunk(e.Args, len(e.Type.Indices)+1) {
			maps.Copy(set, a.named(c, entry[len(entry)-1]))
		}
		return set
	}
}
