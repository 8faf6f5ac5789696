// Package ground makes a checked specification concrete. It evaluates the
// constants, lays the variables out in slots, and reduces rules, constraints
// and assertions to terms over those slots.
//
// One partial evaluator, [World.Reduce], does all of that: given only values
// it is an interpreter. The simulator and both exports stand on it.
package ground

import (
	"errors"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// The limits on making a specification concrete.
const (
	MaxValues    = 1 << 20 // listed for one type; also initial states
	maxMembers   = 1 << 18 // of one generic value; also slots
	MaxSteps     = 50_000_000
	maxDepth     = 100_000
	maxCallDepth = maxDepth / 2
)

// A World is a specification being made concrete. Its methods, except those of
// the heap, may be called only inside [World.Do], and unwind to it on an error.
type World struct {
	*term.Heap
	Spec *spec.Spec

	families map[*spec.Decl]*family
	values   map[*spec.Type]*term.Values
	listing  map[*spec.Type]bool
	calling  map[*spec.Decl]bool
	natives  map[*spec.Decl]func([]term.Term) term.Term

	steps, depth int
	at           sim.Pos // what is being worked on, for an error with no place of its own
}

// New returns the world of a specification, with nothing evaluated yet.
func New(s *spec.Spec) *World {
	return &World{
		Heap: term.NewHeap(), Spec: s, at: s.Pos,
		families: map[*spec.Decl]*family{}, values: map[*spec.Type]*term.Values{}, listing: map[*spec.Type]bool{},
		calling: map[*spec.Decl]bool{}, natives: map[*spec.Decl]func([]term.Term) term.Term{},
	}
}

// A TypeError is a value outside its subtype, or an index that a generic value
// does not have: a fault that shows only once the constants are known.
type TypeError struct{ sim.Diagnostic }

// Unwrap returns the diagnostic.
func (e TypeError) Unwrap() error { return e.Diagnostic }

// Do runs work with a fresh budget of steps, one caller at a time. The error is
// a [sim.Diagnostic], a [TypeError] or a [*sim.LimitError].
func (w *World) Do(work func()) error {
	w.Evaluating.Lock()
	defer w.Evaluating.Unlock()
	w.Refresh()
	return w.Try(work)
}

// Refresh renews the budget of steps, for work that streams its results.
func (w *World) Refresh() { w.steps = 0 }

// Try runs a part of the work of Do whose failure need not end the whole.
func (w *World) Try(work func()) (err error) {
	defer func(depth int) {
		w.depth = depth
		switch thrown := recover().(type) {
		case nil:
		case sim.Diagnostic:
			err = thrown
		case TypeError:
			err = thrown
		case *sim.LimitError:
			if err = thrown; !thrown.Pos.IsValid() {
				thrown.Pos = w.at
			}
		default:
			panic(thrown)
		}
	}(w.depth)
	work()
	return nil
}

// Fail unwinds with an error.
func Fail(pos sim.Pos, format string, args ...any) { panic(sim.Errorf(pos, format, args...)) }

// Finding returns an error of [World.Do] as a diagnostic.
func Finding(err error) sim.Diagnostic {
	if limit, is := errors.AsType[*sim.LimitError](err); is {
		return sim.Errorf(limit.Pos, "%s", limit.Message)
	}
	finding, _ := errors.AsType[sim.Diagnostic](err)
	return finding
}

func (w *World) spend(steps int) {
	if w.steps += steps; w.steps > MaxSteps {
		panic(sim.Limitf(w.at, "working this out takes more than the limit of %d steps", MaxSteps))
	}
}

// An Env gives bound names their terms. The nil Env is empty.
type Env struct {
	Binder *spec.Binder
	Term   term.Term
	Outer  *Env
}

// With returns e with one more name.
func (e *Env) With(b *spec.Binder, t term.Term) *Env { return &Env{b, t, e} }

// WithValues returns e with a value for each binder.
func (e *Env) WithValues(binders []*spec.Binder, values []int64) *Env {
	for i, b := range binders {
		e = e.With(b, term.Of(values[i]))
	}
	return e
}

// WithHoles returns e with binders whose values are not known.
func (e *Env) WithHoles(binders ...*spec.Binder) *Env {
	for _, b := range binders {
		e = e.With(b, term.NewHole())
	}
	return e
}

// Of returns the term of a name that e has.
func (e *Env) Of(b *spec.Binder) term.Term {
	for e.Binder != b {
		e = e.Outer
	}
	return e.Term
}

// Values returns the values of names that e has.
func (e *Env) Values(binders []*spec.Binder) []int64 {
	values := make([]int64, len(binders))
	for i, b := range binders {
		values[i] = e.Of(b).Value
	}
	return values
}

// Value evaluates an expression that must not depend on the state.
func (w *World) Value(e *spec.Expr, env *Env) int64 {
	switch t := w.Reduce(e, env); t.Op() {
	case term.Const:
		return t.Value
	case term.Undefined:
		panic(t.Err())
	default:
		panic(sim.Errorf(e.Pos, "this must be computable from constants alone"))
	}
}
