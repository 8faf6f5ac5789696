package machine

import (
	"context"
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

// The limits of one move.
const (
	MaxActions   = 10_000_000
	MaxCallDepth = 100_000
	MaxSends     = 100_000
	MaxPanics    = 1000

	maxStackValues = 4_000_000
	cancelInterval = 4096 // actions between looks at the context
)

// A Grain is the size of a move.
type Grain uint8

// The grains.
const (
	FlowGrain      Grain = iota // a flow to its end, and the panic clause if it sticks
	StatementGrain              // one transition of the book's semantics
)

// A Fault is the cause of a panic.
type Fault struct {
	Pos   sim.Pos // of the expression that is stuck, if one is
	Cause string
}

// A Move is what a component is asked to do.
type Move struct {
	Component *program.Component
	Grain     Grain

	// Elapsed is the number of slices by which the clocks of the local state
	// lag behind. None of them has expired meanwhile.
	Elapsed int64

	// Panic, if not nil, makes the component panic.
	Panic *Fault

	// Telegram is the head of the buffer. It must be given, and is taken,
	// exactly if there is no Panic and the component is not busy.
	Telegram *Telegram

	// Trace may be nil. Behind is for its events: the length of the buffer
	// without Telegram.
	Trace  *sim.Trace
	Behind int
}

// An Outcome is the result of a move.
type Outcome struct {
	Local Local

	// Changed is false if Local is surely the state that was given. Unless
	// SetClock is true, its clocks are those that were given, and lag as before.
	Changed, SetClock bool

	// Panic is the cause of the move's last panic, or nil. After one, the buffer
	// is to be emptied before any of Sent goes into it.
	Panic *Fault

	// Sent holds, in order, the telegrams for the component's own buffer and for
	// its channels, but no outputs. It is valid until the runner's next move.
	Sent []Sent

	// UsedClock tells whether the move read or wrote a clock, and Looped whether
	// it tested the condition of a loop or called a procedure.
	UsedClock, Looped bool
}

// A Sent is a telegram on its way.
type Sent struct {
	To       *program.Component // the sender itself, for an internal telegram
	Telegram *Telegram
	Pos      sim.Pos
}

// A Runner makes moves. It only keeps memory from one to the next, and serves
// one goroutine at a time.
type Runner struct {
	*Machine
	component *program.Component
	trace     *sim.Trace

	// local.Stack holds the callers that this move has not returned to yet.
	local                 Local
	elapsed               int64
	ownsCells, ownsClocks bool // whether they have been copied for writing

	stack []data.Value // the locals of calls, and from base those of the present body
	base  int
	calls []call

	sent                   []Sent
	recent                 recentTelegrams
	keys                   []data.Key
	fault, lastPanic       *Fault
	firstPanics            [2]*Fault
	err                    error
	actions, sends, panics int
	usedClock, looped      bool
}

// A call is a body that waits for another to end.
type call struct {
	at   *instr
	base int
}

// NewRunner returns a runner for m.
func (m *Machine) NewRunner() *Runner { return &Runner{Machine: m} }

// Make returns the outcome of a move. A component that is stuck panics. The
// error is a [*sim.LimitError] or the context's.
func (r *Runner) Make(ctx context.Context, local Local, move Move) (Outcome, error) {
	r.component, r.trace, r.local, r.elapsed = move.Component, move.Trace, local, move.Elapsed
	r.ownsCells, r.ownsClocks, r.fault, r.lastPanic, r.err = false, false, nil, nil, nil
	r.actions, r.sends, r.panics, r.sent = 0, 0, 0, r.sent[:0]
	r.usedClock, r.looped = false, false

	next, acted := r.open(&move)
	if move.Grain == FlowGrain || !acted {
		next = r.run(ctx, next, move.Grain)
	}
	if r.err != nil {
		return Outcome{}, r.withPanics(r.err)
	}
	if next != nil {
		r.suspend(next)
	}
	changed := r.ownsCells || r.ownsClocks || r.local.flags != local.flags || local.Busy() || next != nil
	return Outcome{r.local, changed, r.ownsClocks, r.lastPanic, r.sent, r.usedClock, r.looped}, nil
}

// Stuck returns why a component that is busy cannot go on, or nil if it can.
func (r *Runner) Stuck(c *program.Component, local Local) *Fault {
	outcome, _ := r.Make(context.Background(), local, Move{Component: c, Grain: StatementGrain})
	return outcome.Panic
}

// open finds where a move starts, and tells whether that was an action. Like
// the functions below, it returns the instruction that is next: nil if the flow
// has ended.
func (r *Runner) open(move *Move) (next *instr, acted bool) {
	lsc := r.component.LSC
	switch {
	case move.Panic != nil:
		return r.panic(move.Panic, nil), true
	case r.local.Stack != nil:
		return r.resume(), false
	case !r.local.Started:
		return r.begin(lsc.Initial, nil, 0), false
	default:
		r.trace.Count("out")
		return r.begin(lsc.Flow(move.Telegram.Signature, move.Telegram.Port), move.Telegram, move.Behind), true
	}
}

// begin starts a clause, or the flow for a telegram that has some behind it.
func (r *Runner) begin(body *program.Body, telegram *Telegram, behind int) *instr {
	r.local.Started, r.local.Stack = true, nil
	r.stack, r.calls, r.base = r.stack[:0], r.calls[:0], 0
	if telegram != nil {
		r.stack = append(r.stack, telegram.Args...)
	}
	if r.trace.Wants(sim.Begin) {
		r.noteBegin(body, telegram, behind)
	}
	return r.enter(body)
}

// enter starts a body whose arguments are on the stack.
func (r *Runner) enter(body *program.Body) *instr {
	for range len(body.Locals) - body.Arity {
		r.stack = append(r.stack, data.Value{})
	}
	return r.entries[body.Index]
}

func (r *Runner) panic(fault *Fault, stuck *instr) *instr {
	if r.panics < len(r.firstPanics) {
		r.firstPanics[r.panics] = fault
	}
	if r.panics++; r.panics > MaxPanics {
		r.err = sim.Limitf(fault.Pos, "the panic clause of %s is stuck itself (%s), and has started again up to the limit of %d times",
			r.component.Name, fault.Cause, MaxPanics)
		return nil
	}
	r.fault, r.lastPanic = nil, fault
	r.sent = slices.DeleteFunc(r.sent, func(s Sent) bool { return s.To == r.component })
	r.notePanic(fault, stuck)
	return r.begin(r.component.LSC.Panic, nil, 0)
}

// run takes one action, or at flow grain all up to the end of the flow.
func (r *Runner) run(ctx context.Context, next *instr, grain Grain) *instr {
	for nextLook := cancelInterval; next != nil; {
		in := next
		if r.actions += in.cost; r.actions > nextLook {
			nextLook = r.actions + cancelInterval
			if r.err = r.checkProgress(ctx, in); r.err != nil {
				return nil
			}
		}
		r.usedClock, r.looped = r.usedClock || in.usesClock, r.looped || in.loops
		switch next = r.execute(in); {
		case r.err != nil:
			return nil
		case r.fault != nil:
			r.trace.Count("panic")
			next = r.panic(r.fault, in)
		case in.kind == program.Call:
			continue // a call is no action of its own
		case next == nil:
			next = r.leave(in.body)
		}
		if grain == StatementGrain {
			break
		}
	}
	return next
}

func (r *Runner) checkProgress(ctx context.Context, in *instr) error {
	if r.actions > MaxActions {
		return sim.Limitf(in.pos, "%s is still in %s at the limit of %d actions in one step; is this an endless loop?",
			r.component.Name, in.body.Name, MaxActions)
	}
	return ctx.Err()
}

func (r *Runner) stick(pos sim.Pos, cause string) {
	if r.fault == nil {
		r.fault = &Fault{pos, cause}
	}
}

func (r *Runner) call(in *instr) *instr {
	base := r.push(in.args)
	if r.fault != nil {
		return nil
	}
	if r.depth() >= MaxCallDepth || base > maxStackValues {
		r.err = sim.Limitf(in.pos, "%s reaches the limit of %d nested calls, or of %d values in them, at this call of %s; is this an endless recursion?",
			r.component.Name, MaxCallDepth, maxStackValues, in.stmt.Callee.Name)
		return nil
	}
	r.noteCall(in, r.stack[base:])
	r.calls = append(r.calls, call{in, r.base})
	r.base = base
	return r.enter(in.stmt.Callee)
}

// depth returns the number of bodies that wait for the present one.
func (r *Runner) depth() int {
	if r.local.Stack == nil {
		return len(r.calls)
	}
	return len(r.calls) + r.local.Stack.depth + 1
}

// leave returns from a body that has ended, and from the callers that end with it.
func (r *Runner) leave(body *program.Body) *instr {
	for {
		var caller *instr
		switch last := len(r.calls) - 1; {
		case last >= 0:
			r.stack = r.stack[:r.base]
			caller, r.base = r.calls[last].at, r.calls[last].base
			r.calls = r.calls[:last]
		case r.local.Stack != nil:
			caller = r.resume()
		default:
			r.noteEnd(body)
			return nil
		}
		if caller.next != nil {
			return caller.next
		}
		body = caller.body
	}
}

// resume makes the innermost stored frame the present body, and tells where it stands.
func (r *Runner) resume() *instr {
	frame := r.local.Stack
	r.stack, r.calls, r.base = append(r.stack[:0], frame.Locals...), r.calls[:0], 0
	r.local.Stack = frame.Caller
	return frame.at
}

// suspend stores the bodies that are still under way.
func (r *Runner) suspend(next *instr) {
	r.calls = append(r.calls, call{next, r.base})
	for _, c := range r.calls {
		frame := &Frame{Locals: slices.Clone(r.stack[c.base:][:len(c.at.body.Locals)]), Caller: r.local.Stack, at: c.at}
		if frame.Caller != nil {
			frame.depth = frame.Caller.depth + 1
		}
		r.local.Stack = frame
	}
}
