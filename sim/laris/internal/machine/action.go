package machine

import (
	"fmt"
	"math/bits"
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

// execute carries out an instruction, and returns the next one of its body or
// the first of its callee. One that is stuck changes nothing.
func (r *Runner) execute(in *instr) *instr {
	switch in.kind {
	case program.Branch:
		return r.test(in)
	case program.Assign:
		r.assign(in)
	case program.AssignEntry:
		r.assignEntry(in)
	case program.SendExternal:
		r.sendExternal(in)
	case program.SendInternal:
		if telegram := r.telegram(in, 0); r.fault == nil {
			r.send(in, r.component.Self(), telegram, "in")
		}
	case program.StartTimer:
		r.setClock(in, Clock{Active: true}, "timer")
	case program.StopClock:
		r.setClock(in, Clock{}, "stop")
	case program.SetTimeout, program.SetCycler:
		r.countDown(in)
	case program.Call:
		return r.call(in)
	default:
		r.trace.Count("tau")
		r.noteSkip(in)
	}
	return in.next
}

func (r *Runner) test(in *instr) *instr {
	holds := in.value(r).N != 0
	if r.fault == nil && r.trace != nil {
		r.trace.Count("tau")
		r.noteTest(in, holds)
	}
	if holds {
		return in.next
	}
	return in.orElse
}

func (r *Runner) load(v *program.Variable) data.Value {
	if v.Storage == program.InFrame {
		return r.stack[r.base+v.Slot]
	}
	return r.local.Var(v)
}

// store writes a variable. Only for one of the LSC is that the named action.
func (r *Runner) store(v *program.Variable, value data.Value, action string) {
	if v.Storage == program.InFrame {
		r.stack[r.base+v.Slot] = value
		r.trace.Count("tau")
		return
	}
	r.trace.Count(action)
	switch {
	case r.local.Var(v) == value:
	case v.Flag != 0:
		r.local.flags ^= v.Flag
	default:
		if !r.ownsCells {
			r.local.cells, r.ownsCells = slices.Clone(r.local.cells), true
		}
		r.local.cells[v.Cell] = value
	}
}

func (r *Runner) assign(in *instr) {
	if value := in.value(r); r.fault == nil {
		r.noteAssign(in, nil, value)
		r.store(in.stmt.Target, value, "assign")
	}
}

func (r *Runner) assignEntry(in *instr) {
	target := in.stmt.Target
	array, indices := r.load(target), target.Type.Indices
	r.keys = r.keys[:0]
	for i, arg := range in.args {
		key := data.Key{Wild: arg == nil}
		if key.Wild {
			r.actions += actionsPerRun * array.Size()
		} else if key.N = arg(r).N; !indices[i].Has(key.N) {
			r.stick(in.stmt.Args[i].Pos, indices[i].OutOfRange(key.N).Error())
		}
		r.keys = append(r.keys, key)
	}
	r.actions += bits.Len(uint(array.Size()))
	item := in.value(r)
	if r.fault != nil {
		return
	}
	if array = array.With(indices, r.keys, item); array.Size() > data.MaxArraySize {
		r.err = program.ArrayLimit(in.pos)
		return
	}
	r.noteAssign(in, r.keys, item)
	r.store(target, array, "entry")
}

func (r *Runner) telegram(in *instr, port int64) *Telegram {
	base := r.push(in.args)
	telegram := r.recent.get(in.stmt.Telegram, port, r.stack[base:])
	r.stack = r.stack[:base]
	return telegram
}

func (r *Runner) sendExternal(in *instr) {
	to := in.to(r)
	telegram := r.telegram(in, in.port(r).N)
	switch {
	case r.fault != nil:
	case to == r.component.Self():
		r.stick(in.stmt.To.Pos, "a component cannot send an external telegram to itself")
	case r.Bound(to) == nil:
		r.send(in, to, telegram, "send")
	default:
		r.send(in, to, telegram, "inchannel")
	}
}

func (r *Runner) send(in *instr, to data.Value, telegram *Telegram, action string) {
	if r.sends++; r.sends > MaxSends {
		r.err = sim.Limitf(in.pos, "%s is still in %s at the limit of %d telegrams in one step; is this an endless loop?",
			r.component.Name, in.body.Name, MaxSends)
		return
	}
	if receiver := r.Bound(to); receiver != nil {
		r.sent = append(r.sent, Sent{receiver, telegram, in.pos})
	}
	r.trace.Count(action)
	r.noteSend(in, to, telegram)
}

func (r *Runner) countDown(in *instr) {
	delay := in.value(r).N
	clock := Clock{Active: true, Value: delay, Telegram: r.telegram(in, 0)}
	switch {
	case r.fault != nil:
	case delay < 1:
		r.stick(in.stmt.Value.Pos, fmt.Sprintf("the delay of %s is %d, but must be at least 1", in.stmt.Target.Name, delay))
	case in.kind == program.SetCycler:
		clock.Period = delay
		r.setClock(in, clock, "cycler")
	default:
		r.setClock(in, clock, "timeout")
	}
}

func (r *Runner) clock(slot int) Clock { return r.local.Clocks[slot].After(r.elapsed) }

func (r *Runner) setClock(in *instr, clock Clock, action string) {
	slot := in.stmt.Target.Slot
	r.trace.Count(action)
	r.noteClock(in, clock)
	if !clock.Active && !r.local.Clocks[slot].Active {
		return
	}
	if !r.ownsClocks {
		r.local.Clocks, r.elapsed, r.ownsClocks = clocksAfter(r.local.Clocks, r.elapsed), 0, true
	}
	r.local.Clocks[slot] = clock
}
