// Package export writes a concrete RSL* specification for other tools: without
// its generics, or as the input of RT-Tester. Both are streamed.
package export

import (
	"context"
	"io"

	"laris/sim/rsl/internal/ground"
)

// An output passes finished text on, a block at a time.
type output struct {
	ctx   context.Context
	world *ground.World
	to    io.Writer
}

// An interruption unwinds an export whose output has failed or is not wanted.
type interruption struct{ err error }

// run does the work of an export, and returns whatever cut it short.
func (o output) run(work func()) (err error) {
	defer func() {
		switch thrown := recover().(type) {
		case nil:
		case interruption:
			err = thrown.err
		default:
			panic(thrown)
		}
	}()
	return o.world.Do(work)
}

// spill writes text out once it is long, and returns the buffer to go on with.
// Progress renews the budget, so the output as a whole has no limit.
func (o output) spill(text []byte) []byte {
	const block = 64 << 10
	if len(text) < block {
		return text
	}
	o.world.Refresh()
	return o.flush(text)
}

func (o output) flush(text []byte) []byte {
	err := o.ctx.Err()
	if err == nil {
		_, err = o.to.Write(text)
	}
	if err != nil {
		panic(interruption{err})
	}
	return text[:0]
}
