package cosim

import (
	"context"
	"fmt"
	"slices"

	"laris/sim"
)

// maxCascade is the number of wires that may set each other off in a row.
const maxCascade = 100

// A stepper carries out one step of the system.
type stepper struct {
	*system
	ctx   context.Context
	state state
	trace *sim.Trace
	depth int
}

func (s *system) Step(ctx context.Context, before sim.State, c sim.Choice, trace *sim.Trace) (sim.State, error) {
	st := stepper{system: s, ctx: ctx, state: slices.Clone(before.(state)), trace: trace}
	mover := leader
	if pc, ok := c.(partnerChoice); ok {
		mover, c = pc.member, pc.Choice
	}
	if err := st.move(mover, c, nil); err != nil {
		return nil, err
	}
	if st.state.Time() > before.Time() {
		if err := st.runCycles(); err != nil {
			return nil, err
		}
	}
	return st.state, nil
}

func (st *stepper) runCycles() error {
	for i, m := range st.members {
		for range m.cycles {
			if err := st.move(i, m.tick, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

// move steps one member, and then the wires that this sets off. If retell is
// not nil, it may change each event of the member, or drop it.
func (st *stepper) move(i int, c sim.Choice, retell func(*sim.Event) bool) error {
	if err := st.ctx.Err(); err != nil {
		return err
	}
	m, before := &st.members[i], st.state[i]
	own := sim.Trace{Skip: ^sim.KindsOf(sim.Output)}
	if st.trace != nil {
		own.Skip &= st.trace.Skip
		if i == leader {
			own.Actions = st.trace.Actions
		}
	}
	after, err := m.model.Step(st.ctx, before, c, &own)
	if err != nil {
		return err
	}
	st.state[i] = after
	if st.trace != nil {
		st.trace.Dropped += own.Dropped
	}
	for _, e := range own.Events {
		if i != leader && e.Kind == sim.Tick {
			continue
		}
		if m.rename(&e); retell == nil || retell(&e) {
			st.trace.Add(e)
		}
		if e.Kind == sim.Output && i == leader {
			if err := st.forward(e); err != nil {
				return err
			}
		}
	}
	return st.reportChanges(i, before, after)
}

// forward gives an output of the leader to every wire that takes it.
func (st *stepper) forward(output sim.Event) error {
	for _, w := range st.outputs {
		values, ok := w.match(output)
		if !ok {
			continue
		}
		// To views and cause chains, the wire is a channel that is crossed at once.
		receiver := st.members[w.action.member].name
		channel := sim.ChannelPath(output.Actor, receiver)
		st.trace.Add(sim.Event{Kind: sim.Send, Actor: output.Actor, Pos: output.Pos, Peer: receiver, Message: output.Message, Into: channel})
		st.trace.Add(sim.Event{Kind: sim.Arrive, Actor: receiver, Pos: w.action.pos, Peer: output.Actor, Message: output.Message, From: channel, Into: sim.BufferPath(receiver)})
		st.trace.Add(sim.Event{Kind: sim.Begin, Actor: receiver, Pos: w.action.pos, Name: "wire", Message: output.Message, From: sim.BufferPath(receiver)})
		err := st.act(w.action, values, func(e *sim.Event) bool {
			e.Actor = receiver
			return e.Kind != sim.Begin
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// reportChanges sets off the wires on the variables that a member's step changed.
func (st *stepper) reportChanges(i int, before, after sim.State) error {
	for _, w := range st.changes {
		if w.member != i {
			continue
		}
		value := w.read(after)
		if !w.fires(w.read(before), value) {
			continue
		}
		if value.Kind() == sim.KindNone && len(w.action.names) > 0 {
			st.trace.Add(sim.Event{Kind: sim.Note, Pos: w.action.pos, Detail: w.path + " has no value, so this wire carries nothing"})
			continue
		}
		sender := st.members[i].name
		st.trace.Add(sim.Event{Kind: sim.Begin, Actor: sender, Pos: w.action.pos, Name: "wire", Reads: []string{w.variable}})
		err := st.act(w.action, changeValues(value), func(e *sim.Event) bool {
			if e.Kind == sim.Arrive && e.From == "" && e.Path == "" {
				e.Peer, e.From = sender, sim.ChannelPath(sender, e.Actor)
				st.trace.Add(sim.Event{Kind: sim.Send, Actor: sender, Pos: w.action.pos, Peer: e.Actor, Message: e.Message, Into: e.From})
			}
			return true
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// act takes the input that a wire ends in.
func (st *stepper) act(a *action, values bindings, retell func(*sim.Event) bool) error {
	if st.depth++; st.depth > maxCascade {
		return sim.Limitf(a.pos, "wires set each other off more than the limit of %d times in a row", maxCascade)
	}
	defer func() { st.depth-- }()
	text := a.filled(values)
	choice, err := st.members[a.member].model.Parse(text)
	if err != nil {
		return placed(a.pos, fmt.Errorf("this wire cannot carry %q: %s", text, placed(a.pos, err).Message))
	}
	return st.move(a.member, choice, retell)
}
