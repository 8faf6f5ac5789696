package sim

import "context"

// A Hosting model has parts whose behaviour it leaves open, and lets another
// model supply that behaviour.
type Hosting interface {
	// Vacancy describes a part that can take a guest, or says why it cannot.
	Vacancy(part string) (Vacancy, error)

	// Host returns the model in which guest decides what a part does. The guest
	// sets the variables at the given indices of the vacancy: every output, and
	// any locals. The other locals keep their values.
	Host(part string, sets []int, guest Guest) Model

	// GuestState returns the state of the guest of a part.
	GuestState(s State, part string) State

	// WithGuestState returns s with another state for the guest of a part.
	WithGuestState(s State, part string, guest State) State
}

// A Vacancy is the variables of a part with no behaviour.
type Vacancy struct {
	Variables               []Ref // the inputs, then the outputs, then the locals
	FirstOutput, FirstLocal int
}

// A Guest is the behaviour of one part. Its methods are deterministic and safe
// for concurrent use.
type Guest interface {
	Initial() State

	// React runs once on the variables of the vacancy, of which it reads only the
	// inputs and locals. It returns its next state and what it sets, with a symbol
	// as the host spells it.
	React(ctx context.Context, s State, variables []Value, trace *Trace) (State, []Result, error)

	AppendKey(dst []byte, s State) []byte
}

// A Result is a value that a guest sets.
type Result struct {
	Value Value
	Pos   Pos      // where it is said to be set so
	Reads []string // the paths that it comes from
}
