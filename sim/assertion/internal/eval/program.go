// Package eval compiles a term to closures and follows it along a run.
//
// The largest parts of a term that need only one moment of the run are its
// cells. A step evaluates the cells into a frame. The rest of the term reads
// frames alone: the present one, and those with which earlier slices ended. So
// nothing more is done while the frame and the slice stay the same, and the
// past takes one frame for each change, as far back as the term can look.
package eval

import (
	"sync"

	"laris/sim"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// A Program is a compiled term. It is safe for concurrent use.
type Program struct {
	root  *node
	cells []cell
	Reach

	// These are needed only while it is compiled.
	readers   map[*sim.Type]func(sim.Value) value.Value
	cellOf    map[*term.Term]int
	pathCells map[string]int
}

// A cell is one value of a frame.
type cell struct {
	// update returns the value after a step. It may read the cells before it.
	update code

	carried bool // its next value depends on this one
	kept    bool // it is read in other slices
	back    int  // how many slices back
}

// A node is a term with its code.
type node struct {
	term *term.Term
	code code
	args []*node

	inner   *node // of a cell that is read from a frame: what it was worked out from
	witness int   // of a running result: the cell with the slice that decided it
}

type code func(*env) value.Value

// Compile returns the program for a term that has no free variables.
func Compile(t *term.Term) *Program {
	p := &Program{readers: map[*sim.Type]func(sim.Value) value.Value{}, cellOf: map[*term.Term]int{}, pathCells: map[string]int{}}
	if !t.Timed {
		if p.root = p.compile(t, nil, true); len(p.cells) == 0 {
			return p
		}
		p.cells = nil
	}
	p.root = p.compile(t, nil, false)
	p.measure(t)
	p.cellOf, p.pathCells = nil, nil
	return p
}

// Remembers tells whether the value depends on more than the last step.
func (p *Program) Remembers() bool { return len(p.cells) > 0 || p.root.term.Timed }

// An env is the working memory of one evaluation.
type env struct {
	state     sim.State
	events    []sim.Event
	variables [term.MaxVariables]value.Value

	// While the cells are updated:
	before   frame // nil at the start of a run
	newSlice bool
	scratch  frame

	// While frames are read:
	timeline
	time   int         // the slice at which the code is evaluated
	frame  frame       // of that slice, or nil
	absent value.Value // why there is none
	due    int         // the earliest slice whose end is waited for
	slack  int         // how much earlier the sliding look-ups could be with the same frames
	work   int
}

var envs = sync.Pool{New: func() any { return new(env) }}

func newEnv(s sim.State, events []sim.Event) *env {
	e := envs.Get().(*env)
	e.state, e.events, e.work = s, events, 0
	return e
}

func (e *env) release() { envs.Put(e) }

// Value evaluates a program that remembers nothing.
func (p *Program) Value(s sim.State, events []sim.Event) value.Value {
	e := newEnv(s, events)
	v := p.root.code(e)
	e.release()
	return v
}

func (p *Program) addCell(c cell) int {
	p.cells = append(p.cells, c)
	return len(p.cells) - 1
}
