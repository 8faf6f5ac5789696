package machine

import (
	"context"
	"errors"
	"fmt"

	"laris/sim"
	"laris/sim/sysml/internal/blocks"
)

// A run carries out operations on a copy of a state.
type run struct {
	*model
	state
	ctx    context.Context
	trace  *sim.Trace
	origin store
}

func (m *model) newRun(ctx context.Context, s *state, trace *sim.Trace) *run {
	return &run{model: m, state: *s, ctx: ctx, trace: trace, origin: s.values}
}

// Step implements [sim.Model].
func (m *model) Step(ctx context.Context, at sim.State, taken sim.Choice, trace *sim.Trace) (sim.State, error) {
	s := at.(*state)
	c, ok := taken.(*choice)
	if !ok || c.program != m.program {
		return nil, fmt.Errorf("%q is a choice of another model", taken)
	}
	if err := m.checkOpen(s, c); err != nil {
		return nil, err
	}
	r := m.newRun(ctx, s, trace)
	if c.verb == verbInput {
		r.supply(c.values)
	} else if err := r.take(c); err != nil {
		return nil, err
	}
	next := r.state
	return &next, nil
}

// checkOpen returns nil if it is the turn of c.
func (m *model) checkOpen(s *state, c *choice) error {
	first, end := c.span()
	switch {
	case s.stuck != "":
		return errors.New("the run has ended: " + s.stuck)
	case c.verb == verbInput && s.next != 0:
		return errors.New("an input can be given only between two cycles")
	case c.verb == verbInput:
	case (s.next < first || s.next >= end) && c.verb == verbRun:
		return fmt.Errorf("it is the turn of %s, not of %s", m.operations[s.next].leaf.Name, c.unit.Name)
	case s.next < first || s.next >= end:
		return fmt.Errorf("the next operation is %q", m.operationChoice(s.next))
	case len(c.values) > 0 && m.variables[c.values[0].slot].unit.schedule < s.next:
		return fmt.Errorf("%s has had its schedule in this cycle", m.variables[c.values[0].slot].unit.Name)
	}
	return nil
}

// supply writes inputs of the root, as its environment would.
func (r *run) supply(values []binding) {
	root := r.units[0]
	r.setPhase(root, blocks.PhaseIn)
	for _, v := range values {
		r.assign(v.slot, v.value, r.variables[v.slot].Pos, nil)
	}
}

func (r *run) take(c *choice) error {
	_, end := c.span()
	for named := c.values; ; {
		u, err := r.advance(end)
		switch {
		case err != nil:
			return err
		case u == nil && len(named) > 0:
			return fmt.Errorf("%s is not reached: %s", r.variables[named[0].slot].unit.Name, r.stuck)
		case u == nil:
			r.turnOver()
			return nil
		}
		own := 0
		for own < len(named) && named[own].slot < u.phase {
			own++
		}
		if err := r.decide(u, named[:own]); err != nil {
			return err
		}
		named = named[own:]
	}
}

// turnOver starts the next cycle, if this one is at its end.
func (r *run) turnOver() {
	if r.next == len(r.operations) {
		r.next = 0
		r.cycle++
		r.trace.Add(sim.Event{Kind: sim.Tick})
	}
}

// advance runs up to the next schedule of a leaf whose values are a choice, and
// returns that leaf; or nil, if it comes to end or gets stuck.
func (r *run) advance(end int) (*unit, error) {
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	for r.next < end && r.stuck == "" {
		o := &r.operations[r.next]
		if o.decides() && r.isFree(o.unit) {
			return o.unit, nil
		}
		if err := r.execute(o); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// execute runs an operation that leaves nothing to choose. An instance with no
// Phase in B goes through the same phases, for the sake of the views.
func (r *run) execute(o *operation) error {
	if !o.ends {
		r.begin(o)
	}
	switch {
	case o.decides():
		return r.consultGuest(o.unit)
	case o.ends:
		return r.finish(o)
	case o.Kind == blocks.CallPhaseIn, o.Kind == blocks.CallWrite:
		r.setPhase(o.unit, blocks.PhaseIn)
		r.carry(o.copies)
	case o.Kind != blocks.CallRead:
		r.setPhase(o.unit, blocks.PhaseScheduleReq)
	}
	r.next++
	return nil
}

func (r *run) begin(o *operation) {
	if !r.trace.Wants(sim.Begin) {
		return
	}
	pos := o.unit.Block.Pos
	switch o.Kind {
	case blocks.CallSchedule:
		pos = o.unit.Pos
	case blocks.CallWrite, blocks.CallRead:
		pos = o.unit.Block.Variables[o.Variable].Pos
	}
	r.trace.Add(sim.Event{Kind: sim.Begin, Actor: o.unit.Name, Pos: pos, Name: o.unit.Operation(o.Kind, o.Variable)})
}

// finish ends the schedule of a composite.
func (r *run) finish(o *operation) error {
	r.carry(o.copies)
	if err := r.conclude(o.unit); err != nil {
		return err
	}
	if r.trace.Wants(sim.End) {
		r.trace.Add(sim.Event{Kind: sim.End, Actor: o.unit.Name, Pos: o.unit.Pos, Name: o.unit.Operation(blocks.CallSchedule, 0)})
	}
	return nil
}

// conclude sets the phase to out, and checks the constraints. Nothing changes
// the variables of u again until its phase is in.
func (r *run) conclude(u *unit) error {
	r.setPhase(u, blocks.PhaseOut)
	r.next++
	if !u.Block.HasPhase() {
		return nil
	}
	values := r.values.of(u)
	for _, c := range u.Block.Constraints {
		breach, err := r.breach(u, c, values)
		switch {
		case err != nil:
			return err
		case breach != "":
			r.trace.Add(sim.Event{Kind: sim.Violation, Actor: u.Name, Pos: c.Pos, Name: checkName(u, c), Detail: breach, Reads: r.paths(u, c.Reads)})
		default:
			r.noteMet(u, c)
		}
	}
	return nil
}

func (r *run) noteMet(u *unit, c blocks.Constraint) {
	if r.trace.Wants(sim.Silent) {
		r.trace.Add(sim.Event{Kind: sim.Silent, Actor: u.Name, Pos: c.Pos, Detail: "meets " + c.Name})
	}
}

// stick ends the run at a leaf that cannot run.
func (r *run) stick(u *unit, pos sim.Pos, why string) {
	r.stuck = why
	r.trace.Add(sim.Event{Kind: sim.Violation, Actor: u.Name, Pos: pos, Name: feasibility, Detail: why})
}

func (r *run) carry(transfers []transfer) {
	for _, t := range transfers {
		value := r.values.get(t.from)
		if r.trace.Wants(sim.Assign) {
			source := &r.variables[t.from]
			e := r.assignment(t.to, value, t.pos, []string{source.path})
			e.Peer = source.unit.Name
			r.trace.Add(e)
		}
		r.values.set(r.origin, t.to, value)
	}
}

func (r *run) setPhase(u *unit, phase int64) {
	if r.values.get(u.phase) != phase {
		r.assign(u.phase, phase, u.Block.Pos, nil)
	}
}

func (r *run) assign(slot int, value int64, pos sim.Pos, reads []string) {
	if r.trace.Wants(sim.Assign) {
		r.trace.Add(r.assignment(slot, value, pos, reads))
	}
	r.values.set(r.origin, slot, value)
}

func (r *run) assignment(slot int, value int64, pos sim.Pos, reads []string) sim.Event {
	v := &r.variables[slot]
	return sim.Event{
		Kind: sim.Assign, Actor: v.unit.Name, Pos: pos, Path: v.path, Reads: reads,
		Old: r.kernelValue(v.Type, r.values.get(slot)), New: r.kernelValue(v.Type, value),
	}
}

// paths returns the paths of some variables of u.
func (p *program) paths(u *unit, indices []int) []string {
	paths := make([]string, len(indices))
	for i, index := range indices {
		paths[i] = p.variables[u.base+index].path
	}
	return paths
}
