// Package sim is the kernel: the interface between a specification language
// and everything that steps, replays, searches or shows a model.
//
// A front end turns source files into a [Model]. A model has immutable
// states, the choices open in each, and one successor function, [Model.Step].
// A step reports what it did as events, and a state describes itself as a
// tree. What only some languages can do is a small optional interface, found
// by type assertion.
package sim

import "context"

// A Model is a loaded specification. All methods are deterministic and safe
// for concurrent use.
type Model interface {
	// Info tells what the model is.
	Info() Info

	// Initial returns the state in which every run starts.
	Initial() State

	// Choices appends the choices that are open in s, in a repeatable order.
	// Inputs that are always possible, such as any telegram from the
	// environment, are not listed: Parse makes them. An error means that the
	// model is at fault in s, or that a limit was reached.
	Choices(ctx context.Context, s State, dst []Choice) ([]Choice, error)

	// Parse reads and type-checks the name of a choice, whatever the state.
	// For every choice c, Parse(c.String()) has the same name and effect.
	Parse(line string) (Choice, error)

	// Step returns the successor of s, and adds what happened to trace, which
	// may be nil. It leaves s untouched. The error says why c is not open in
	// s, or is a [*LimitError], a [Diagnostic] or the context's error.
	Step(ctx context.Context, s State, c Choice, trace *Trace) (State, error)

	// Describe returns s as a lazily built tree.
	Describe(s State) Tree

	// Lookup resolves a path of the tree, or the name of a constant, once, so
	// that it can be read quickly in any state.
	Lookup(path string) (Ref, bool)

	// AppendKey appends bytes that are equal for two states exactly when they
	// are the same state. The time and past outputs are no part of that.
	AppendKey(dst []byte, s State) []byte
}

// A State is an immutable state of one model.
type State interface {
	// Time is the number of the current time slice or cycle, from 0.
	Time() int
}

// Info tells what a model is.
type Info struct {
	Language string    // such as "LARIS"
	Name     string    // the name that the specification gives itself
	Sources  []*Source // the files that it was read from, the main one first
	TimeUnit string    // what State.Time counts, such as "slice" or "cycle"

	// Deadlocks is set where a state with no open choice is a fault.
	Deadlocks bool

	// Panics is set where a part can panic.
	Panics bool

	// Checks names the built-in properties that a Violation event can break.
	Checks []string

	// Bounds states what Choices and Variants leave out, such as integers
	// outside a range. A search repeats them beside its verdicts.
	Bounds []string
}

// A Choice is one thing that can happen next. It is immutable.
type Choice interface {
	// String is the stable name of the choice: its line in a scenario.
	String() string

	// Kind tells whose move it is.
	Kind() ChoiceKind

	// Actor is the path of the part that moves, or "" if there is none.
	Actor() string
}

// A ChoiceKind tells whose move a choice is. Random runs and searches take
// Internal choices freely, and the others only where a scenario offers them.
type ChoiceKind uint8

// The kinds of choice.
const (
	Internal ChoiceKind = iota + 1 // the system's own move
	Input                          // the environment supplies something
	Delay                          // the environment lets time pass
	Fault                          // an injected failure
)

// A Ref reads one named value of a model.
type Ref struct {
	Path     string
	Type     *Type
	Owner    string // the path of the part that holds it, or ""
	Constant bool   // the same in every state
	Read     func(State) Value

	// Private is set if only the choices whose Actor is Owner can change the
	// value. It spares a random run from reading it after every step.
	Private bool
}

// A Language is a front end.
type Language struct {
	Name      string
	Extension string // in lower case, with its dot

	// Together is set where several files form one system.
	Together bool

	// Check reads and checks the files of a request. It may accept what Load
	// cannot run, such as a generic specification.
	Check func(Request) Diagnostics

	// Load returns the model with any warnings, or a nil model with errors.
	Load func(Request) (Model, Diagnostics)

	// Unspecified, if not nil, lists what Load still needs a setting for.
	Unspecified func(Request) []Parameter
}

// A Request names what a front end is to read.
type Request struct {
	Sources  []*Source // at least one; several only where they form one system
	Reader   *Reader   // for the files that the sources refer to
	Settings []Setting // a front end refuses those that it does not know
	Strict   bool      // refuse what is accepted only because real files use it
}

// A Setting supplies what a specification leaves open, such as a sort, a
// constant or a bound.
type Setting struct {
	Name  string
	Value string // in the language's notation
	Pos   Pos    // zero if it did not come from a file
}

// A Parameter is something that a specification leaves open.
type Parameter struct {
	Name    string
	What    string // such as "a sort" or "a constant of type Nat"
	Example string // a value of the right form
	Pos     Pos
}
