package machine

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

// wants tells whether an event that a loop can repeat is worth building.
func (r *Runner) wants(kind sim.EventKind) bool {
	if !r.trace.Wants(kind) {
		return false
	}
	if len(r.trace.Events) >= sim.MaxEvents {
		r.trace.Dropped++
		return false
	}
	return true
}

func (r *Runner) noteBegin(body *program.Body, telegram *Telegram, behind int) {
	event := sim.Event{Kind: sim.Begin, Actor: r.component.Name, Pos: body.Pos, Name: body.Name}
	if body.Telegram != nil {
		event.Message, event.From, event.Behind = r.Message(telegram), r.Paths(r.component).Buffer, behind
	}
	r.trace.Add(event)
}

func (r *Runner) noteEnd(body *program.Body) {
	if r.trace.Wants(sim.End) {
		r.trace.Add(sim.Event{Kind: sim.End, Actor: r.component.Name, Pos: body.Pos, Name: body.Name})
	}
}

// notePanic is given the instruction that is stuck, if one is.
func (r *Runner) panicEvent(fault *Fault) sim.Event {
	return sim.Event{Kind: sim.Panic, Actor: r.component.Name, Pos: fault.Pos, Detail: fault.Cause}
}

// withPanics tells a limit which panics came before it in this move.
func (r *Runner) withPanics(err error) error {
	limit, ok := errors.AsType[*sim.LimitError](err)
	if !ok {
		return err
	}
	told := &sim.LimitError{Pos: limit.Pos, Message: limit.Message}
	for _, fault := range r.firstPanics[:min(r.panics, len(r.firstPanics))] {
		told.Panics = append(told.Panics, r.panicEvent(fault))
	}
	return told
}

func (r *Runner) notePanic(fault *Fault, stuck *instr) {
	if !r.trace.Wants(sim.Panic) {
		return
	}
	event := r.panicEvent(fault)
	if stuck != nil {
		event.Reads = r.reads(stuck)
	}
	r.trace.Add(event)
}

func (r *Runner) noteSilent(in *instr, detail string) {
	r.trace.Add(sim.Event{Kind: sim.Silent, Actor: r.component.Name, Pos: in.pos, Detail: detail})
}

func (r *Runner) noteSkip(in *instr) {
	if r.wants(sim.Silent) {
		r.noteSilent(in, "skips")
	}
}

func (r *Runner) noteTest(in *instr, holds bool) {
	if r.wants(sim.Silent) {
		detail := "tests " + in.text + ": " + strconv.FormatBool(holds)
		r.trace.Add(sim.Event{Kind: sim.Silent, Actor: r.component.Name, Pos: in.pos, Detail: detail, Reads: r.reads(in)})
	}
}

func (r *Runner) noteCall(in *instr, args []data.Value) {
	if !r.wants(sim.Silent) {
		return
	}
	callee := in.stmt.Callee
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = brief(callee.Locals[i].Type, arg)
	}
	r.noteSilent(in, "calls "+strings.TrimPrefix(callee.Name, "proc ")+"("+strings.Join(texts, ",")+")")
}

// brief formats a value for a remark, which a loop must not make costly.
func brief(t *data.Type, v data.Value) string {
	const longestArray = 16
	if v.Size() > longestArray {
		return "{...}:" + t.Name
	}
	return t.Format(v)
}

// noteAssign is called before the variable is written.
func (r *Runner) noteAssign(in *instr, keys []data.Key, value data.Value) {
	target := in.stmt.Target
	kind := sim.Assign
	if target.Storage == program.InFrame {
		kind = sim.Silent
	}
	if !r.wants(kind) {
		return
	}
	t, position := target.Type, ""
	if keys != nil {
		t, position = t.Item, "["+t.FormatKeys(keys)+"]"
	}
	if kind == sim.Silent {
		r.noteSilent(in, "sets "+target.Name+position+" := "+brief(t, value))
		return
	}
	path := r.Paths(r.component).Of(target)
	event := sim.Event{Kind: sim.Assign, Actor: r.component.Name, Pos: in.pos, Path: path, New: t.Export(value), Reads: r.reads(in)}
	if keys != nil {
		event.Name = path + position
	}
	// The places of a wild card have no one old value.
	if !slices.ContainsFunc(keys, func(k data.Key) bool { return k.Wild }) {
		old := r.load(target)
		for _, key := range keys {
			old = old.At(key.N)
		}
		event.Old = t.Export(old)
	}
	r.trace.Add(event)
}

// noteClock is called before the clock is written.
func (r *Runner) noteClock(in *instr, clock Clock) {
	if !r.wants(sim.Clock) {
		return
	}
	target := in.stmt.Target
	r.trace.Add(sim.Event{
		Kind: sim.Clock, Actor: r.component.Name, Pos: in.pos, Path: r.Paths(r.component).Of(target),
		Old: r.ClockValue(r.clock(target.Slot)), New: r.ClockValue(clock), Reads: r.reads(in),
	})
}

func (r *Runner) noteSend(in *instr, to data.Value, telegram *Telegram) {
	if r.trace == nil {
		return
	}
	kind, receiver := sim.Send, r.Bound(to)
	if receiver == nil {
		kind = sim.Output
	}
	if !r.trace.Wants(kind) {
		return
	}
	event := sim.Event{
		Kind: kind, Actor: r.component.Name, Pos: in.pos, Peer: r.ComponentType.Format(to),
		Message: r.Message(telegram), Reads: r.reads(in),
	}
	if receiver == r.component {
		event.Into = r.Paths(receiver).Buffer
	} else if receiver != nil {
		event.Into = sim.ChannelPath(event.Actor, event.Peer)
	}
	r.trace.Add(event)
}
