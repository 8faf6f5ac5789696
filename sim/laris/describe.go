package laris

import (
	"sync"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// shownEntries bounds the children of an array; its value has them all.
const shownEntries = 1000

func (y *system) Describe(from sim.State) sim.Tree {
	s := from.(*state)
	return sim.Tree{
		Parts: sim.Nodes{Len: len(y.Components), At: func(i int) sim.Node { return y.describePart(s, y.Components[i]) }},
		Channels: sim.Nodes{Len: s.channels.Len(), At: func(i int) sim.Node {
			c := s.channels.At(i)
			node := y.describeQueue(c.from.Name+" -> "+c.to.Name, sim.ChannelPath(c.from.Name, c.to.Name), c.queue)
			node.From, node.To = c.from.Name, c.to.Name
			return node
		}},
	}
}

// describePart lists the parameters, variables and clocks, then the locals of
// the innermost call, then the buffer.
func (y *system) describePart(s *state, c *program.Component) sim.Node {
	p, lsc := s.part(c), c.LSC
	node := sim.Node{Kind: sim.PartNode, Name: c.Name, Path: c.Name, Class: lsc.Name, Pos: c.Pos, Waiting: s.buffer(c).Len()}
	y.describeStatus(&node, s, c)
	lists := [][]*program.Variable{lsc.Params, lsc.Vars, lsc.Clocks, nil}
	if frame := p.stored.Stack; frame != nil {
		lists[3] = frame.Body().Locals
	}
	node.Children.Len = 1 + len(lists[0]) + len(lists[1]) + len(lists[2]) + len(lists[3])
	node.Children.At = func(i int) sim.Node {
		for _, list := range lists {
			if i < len(list) {
				return y.describeVariable(s, c, list[i])
			}
			i -= len(list)
		}
		return y.describeQueue("buffer", y.Paths(c).Buffer, s.buffer(c))
	}
	return node
}

func (y *system) describeStatus(node *sim.Node, s *state, c *program.Component) {
	p := s.part(c)
	var stuck *machine.Fault
	if p.stored.Busy() {
		runner := y.runners.Get().(*machine.Runner)
		stuck = runner.Stuck(c, p.local(s.time))
		y.runners.Put(runner)
		node.Stack = func() []sim.Frame { return describeStack(c, p.stored) }
	}
	switch {
	case stuck != nil:
		node.Status, node.Detail, node.Alarm = "stuck", describeFault(stuck), true
	case p.panic != nil:
		node.Status, node.Detail, node.Alarm = "panicked", describeFault(p.panic), true
	case !p.stored.Started:
		node.Status, node.Detail = "initial", "has not started"
	case p.stored.Busy():
		node.Status, node.Detail = "running", p.stored.Stack.Body().Name
	default:
		node.Status = "idle"
	}
}

func describeFault(f *machine.Fault) string {
	if !f.Pos.IsValid() {
		return f.Cause
	}
	return f.Cause + " (" + f.Pos.String() + ")"
}

func describeStack(c *program.Component, local machine.Local) (frames []sim.Frame) {
	if initial := c.LSC.Initial; !local.Started {
		return []sim.Frame{{Name: initial.Name, Pos: initial.Stmts[0].Pos}}
	}
	for f := local.Stack; f != nil; f = f.Caller {
		frames = append(frames, sim.Frame{Name: f.Body().Name, Pos: f.Pos()})
	}
	return frames
}

func (y *system) describeVariable(s *state, c *program.Component, v *program.Variable) sim.Node {
	node := sim.Node{Name: v.Name, Class: v.Type.Name, Pos: v.Pos}
	if v.Storage != program.InFrame {
		node.Path = y.Paths(c).Of(v)
	}
	var value data.Value
	switch p := s.part(c); v.Storage {
	case program.InClocks:
		node.Kind, node.Value = sim.ClockNode, y.ClockValue(p.clock(v.Slot, s.time))
		return node
	case program.InParams:
		node.Kind, value = sim.ParameterNode, c.Args[v.Slot]
	case program.InVars:
		node.Kind, value = sim.VariableNode, p.stored.Var(v)
	default:
		node.Kind, value = sim.LocalNode, p.stored.Stack.Locals[v.Slot]
	}
	node.Value = v.Type.Export(value)
	if value.Size() > 0 {
		node.Children = describeEntries(node, v.Type, value)
	}
	return node
}

func describeEntries(array sim.Node, t *data.Type, value data.Value) sim.Nodes {
	count := 0
	for range t.Entries(value) {
		if count++; count == shownEntries {
			break
		}
	}
	nodes := sync.OnceValue(func() (nodes []sim.Node) {
		for entry := range t.Entries(value) {
			node := sim.Node{Kind: sim.FieldNode, Name: "[" + t.FormatKeys(entry.Keys) + "]", Class: t.Item.Name, Value: t.Item.Export(entry.Item), Pos: array.Pos}
			if array.Path != "" {
				node.Path = array.Path + node.Name
			}
			if len(nodes) == shownEntries {
				nodes[shownEntries-1] = sim.Node{Kind: sim.TextNode, Name: "... and more"}
				break
			}
			nodes = append(nodes, node)
		}
		return nodes
	})
	return sim.Nodes{Len: count, At: func(i int) sim.Node { return nodes()[i] }}
}

func (y *system) describeQueue(name, path string, q queue) sim.Node {
	messages := sim.Nodes{Len: q.Len(), At: func(i int) sim.Node {
		return sim.Node{Kind: sim.MessageNode, Name: y.Message(q.At(i)).String()}
	}}
	return sim.Node{Kind: sim.QueueNode, Name: name, Path: path, Value: sim.Int(int64(q.Len())), Children: messages}
}
