package machine

import (
	"fmt"
	"iter"
	"sync"

	"laris/sim"
	"laris/sim/laris/internal/program"
)

// Paths holds the names that the kernel has for the things of one component.
type Paths struct {
	Buffer    string
	variables [program.InFrame][]string // by storage and slot
}

// Of returns the path of a parameter, variable or clock of the LSC.
func (p *Paths) Of(v *program.Variable) string { return p.variables[v.Storage][v.Slot] }

type lazyPaths struct {
	once  sync.Once
	paths *Paths
}

// Paths returns the paths of a component.
func (m *Machine) Paths(c *program.Component) *Paths {
	lazy := &m.paths[c.Index]
	lazy.once.Do(func() {
		paths := &Paths{Buffer: sim.BufferPath(c.Name)}
		for _, list := range [][]*program.Variable{c.LSC.Params, c.LSC.Vars, c.LSC.Clocks} {
			for _, v := range list {
				paths.variables[v.Storage] = append(paths.variables[v.Storage], c.Name+"."+v.Name)
			}
		}
		lazy.paths = paths
	})
	return lazy.paths
}

// Message returns a telegram as the kernel has it.
func (m *Machine) Message(t *Telegram) *sim.Message {
	message := &sim.Message{Name: t.Name, Args: make([]sim.Value, len(t.Args))}
	if t.Owner == nil {
		message.Port = m.PortType.Members[t.Port]
	}
	for i, arg := range t.Args {
		message.Args[i] = t.Params[i].Type.Export(arg)
	}
	return message
}

// Pos returns the place of the statement that is next in a frame, or of the
// call that it waits for.
func (f *Frame) Pos() sim.Pos { return f.at.pos }

// ClockValue returns a clock as a record with the fields active and value.
func (m *Machine) ClockValue(c Clock) sim.Value { return sim.Composed(sim.KindRecord, clockView{m, c}) }

type clockView struct {
	machine *Machine
	clock   Clock
}

func (v clockView) String() string {
	switch c := v.clock; {
	case !c.Active:
		return "off"
	case !c.CountsDown():
		return fmt.Sprintf("on for %d", c.Value)
	case c.Period == 0:
		return fmt.Sprintf("%s in %d", v.machine.Message(c.Telegram), c.Value)
	default:
		return fmt.Sprintf("%s in %d, every %d", v.machine.Message(c.Telegram), c.Value, c.Period)
	}
}

func (v clockView) At(key ...sim.Value) (sim.Value, error) {
	for field, value := range v.Entries() {
		if len(key) == 1 && key[0].Equal(field[0]) {
			return value, nil
		}
	}
	return sim.Value{}, fmt.Errorf("a clock has the fields active and value, but no %v", key)
}

func (v clockView) Entries() iter.Seq2[[]sim.Value, sim.Value] {
	return func(yield func([]sim.Value, sim.Value) bool) {
		_ = yield([]sim.Value{sim.Symbol("active")}, sim.Bool(v.clock.Active)) &&
			yield([]sim.Value{sim.Symbol("value")}, sim.Int(v.clock.Value))
	}
}
