package laris

import (
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

func (y *system) Lookup(path string) (ref sim.Ref, ok bool) {
	if constant, isConstant := y.Constants[path]; isConstant {
		ref, ok = constantRef(constant.Type, constant.Value), true
	} else if kind, names, isQueue := strings.Cut(path, "("); isQueue {
		ref, ok = y.queueRef(kind, names)
	} else {
		ref, ok = y.variableRef(path)
	}
	ref.Path = path
	return ref, ok
}

func constantRef(t *data.Type, v data.Value) sim.Ref {
	value := t.Export(v)
	return sim.Ref{Type: t.Public, Constant: true, Read: func(sim.State) sim.Value { return value }}
}

// queueRef resolves "buffer(C)" or "channel(C,D)", cut at the bracket.
func (y *system) queueRef(kind, names string) (sim.Ref, bool) {
	names, closed := strings.CutSuffix(names, ")")
	first, second, paired := strings.Cut(names, ",")
	from, to := y.component(first), y.component(second)
	switch {
	case !closed || from == nil:
	case kind == "buffer" && !paired:
		return sim.Ref{Type: data.Int.Public, Owner: from.Name, Read: func(s sim.State) sim.Value {
			return sim.Int(int64(s.(*state).buffer(from).Len()))
		}}, true
	case kind == "channel" && to != nil && to != from:
		return sim.Ref{Type: data.Int.Public, Read: func(s sim.State) sim.Value {
			c, _ := s.(*state).channels.Get(channelKey(from, to))
			return sim.Int(int64(c.queue.Len()))
		}}, true
	}
	return sim.Ref{}, false
}

func (y *system) variableRef(path string) (sim.Ref, bool) {
	owner, rest, _ := strings.Cut(path, ".")
	name, field, hasField := strings.Cut(rest, ".")
	c := y.component(owner)
	if c == nil || c.LSC.Names[name] == nil {
		return sim.Ref{}, false
	}
	v := c.LSC.Names[name]
	ref := sim.Ref{Type: v.Type.Public}
	switch {
	case v.Storage == program.InClocks && (!hasField || field == "active" || field == "value"):
		ref = y.clockRef(c, v, field)
	case hasField:
		return sim.Ref{}, false
	case v.Storage == program.InParams:
		ref = constantRef(v.Type, c.Args[v.Slot])
	default:
		ref.Read = func(s sim.State) sim.Value { return v.Type.Export(s.(*state).part(c).stored.Var(v)) }
	}
	ref.Owner, ref.Private = c.Name, v.Storage != program.InClocks
	return ref, true
}

func (y *system) clockRef(c *program.Component, v *program.Variable, field string) sim.Ref {
	switch field {
	case "active":
		return sim.Ref{Type: data.Bool.Public, Read: func(s sim.State) sim.Value {
			return sim.Bool(s.(*state).part(c).stored.Clocks[v.Slot].Active)
		}}
	case "value":
		return sim.Ref{Type: data.Int.Public, Read: func(s sim.State) sim.Value {
			return sim.Int(s.(*state).part(c).clock(v.Slot, s.Time()).Value)
		}}
	default:
		return sim.Ref{Type: v.Type.Public, Read: func(s sim.State) sim.Value {
			return y.ClockValue(s.(*state).part(c).clock(v.Slot, s.Time()))
		}}
	}
}
