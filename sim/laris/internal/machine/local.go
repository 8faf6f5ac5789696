// Package machine runs one LARIS component by itself.
//
// A move is a pure function from a [Local] state, and perhaps a telegram, to an
// [Outcome]: the next local state and the telegrams sent. Buffers, channels and
// the time belong to the caller. Local states and telegrams have canonical
// keys, so a search can intern them and cache the moves.
package machine

import (
	"encoding/binary"
	"slices"

	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

// A Clock is a Timer, a Timeout or a Cycler. The zero Clock is not active.
type Clock struct {
	Active   bool
	Value    int64     // the slices since a timer started, or until any other expires
	Period   int64     // of a cycler
	Telegram *Telegram // of a time-out or a cycler
}

// CountsDown tells whether c is an active time-out or cycler.
func (c Clock) CountsDown() bool { return c.Telegram != nil }

// After returns c as it is some slices later, if it does not expire meanwhile.
func (c Clock) After(slices int64) Clock {
	switch {
	case c.CountsDown():
		c.Value -= slices
	case c.Active:
		c.Value += slices
	}
	return c
}

// A Local is the immutable state of a component, without its buffer.
type Local struct {
	flags   uint64 // see program.Variable
	cells   []data.Value
	Clocks  []Clock
	Stack   *Frame // the flow that is under way, or nil
	Started bool   // whether the initial clause has begun, or a panic has replaced it
}

// A Frame is a body that is under way. Only the statement grain leaves any.
type Frame struct {
	Locals []data.Value
	Caller *Frame

	at    *instr // what comes next, or the call that is waited for
	depth int    // the number of callers
}

// Body returns the body that the frame runs.
func (f *Frame) Body() *program.Body { return f.at.body }

// Initial returns the state in which a component of an LSC starts.
func Initial(lsc *program.LSC) Local {
	return Local{cells: make([]data.Value, lsc.Cells), Clocks: make([]Clock, len(lsc.Clocks))}
}

// Var returns the value of a data variable of the LSC.
func (l *Local) Var(v *program.Variable) data.Value {
	if v.Flag != 0 {
		return data.Truth(l.flags&v.Flag != 0)
	}
	return l.cells[v.Cell]
}

// Busy tells whether the component has something to run before it can take a
// telegram.
func (l Local) Busy() bool { return !l.Started || l.Stack != nil }

// AppendKey appends bytes that are equal for two states of one LSC exactly
// when they are the same. No key is a prefix of another.
func (l Local) AppendKey(dst []byte) []byte { return l.AppendKeyAfter(dst, 0) }

// AppendKeyAfter appends the key of l.After(slices).
func (l Local) AppendKeyAfter(dst []byte, slices int64) []byte {
	dst = data.AppendKey(binary.AppendUvarint(dst, l.flags), l.cells)
	for _, c := range l.Clocks {
		if c = c.After(slices); !c.Active {
			dst = append(dst, 0)
			continue
		}
		dst = binary.AppendUvarint(dst, uint64(c.Value)+1)
		if c.CountsDown() {
			dst = c.Telegram.AppendKey(binary.AppendUvarint(dst, uint64(c.Period)))
		}
	}
	// Statements are numbered from 2, so 0 or 1 ends the stack.
	for f := l.Stack; f != nil; f = f.Caller {
		dst = data.AppendKey(binary.AppendUvarint(dst, uint64(f.at.number)+2), f.Locals)
	}
	return append(dst, byte(data.Truth(l.Started).N))
}

// NextExpiry returns the number of slices, at least 1, after which a clock has
// expired. It is false if none counts down.
func (l Local) NextExpiry() (slices int64, ok bool) {
	for i := range l.Clocks {
		if c := &l.Clocks[i]; c.CountsDown() && (!ok || c.Value < slices) {
			slices, ok = c.Value, true
		}
	}
	return slices, ok
}

// After returns l as it is n slices later, if no clock expires meanwhile.
func (l Local) After(n int64) Local {
	if n == 0 || !slices.ContainsFunc(l.Clocks, func(c Clock) bool { return c.Active }) {
		return l
	}
	l.Clocks = clocksAfter(l.Clocks, n)
	return l
}

func clocksAfter(clocks []Clock, slices int64) []Clock {
	later := make([]Clock, len(clocks))
	for i, c := range clocks {
		later[i] = c.After(slices)
	}
	return later
}

// An Expiry is the telegram of a clock whose time is up.
type Expiry struct {
	Clock    int // its slot
	Telegram *Telegram
}

// Tick returns l some slices later, in the last of which alone a clock may
// expire. It appends those that do, in the order of their declarations. Their
// telegrams may enter the buffer in any order.
func (l Local) Tick(slices int64, expired []Expiry) (Local, []Expiry) {
	l = l.After(slices)
	for i, c := range l.Clocks {
		if !c.CountsDown() || c.Value > 0 {
			continue
		}
		expired = append(expired, Expiry{i, c.Telegram})
		if c.Period > 0 {
			l.Clocks[i].Value = c.Period
		} else {
			l.Clocks[i] = Clock{}
		}
	}
	return l, expired
}
