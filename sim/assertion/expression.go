package assertion

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"laris/sim"
	"laris/sim/assertion/internal/eval"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// maxAhead is the number of slices that an assertion can look ahead.
const maxAhead = 10_000

// An Expression is a compiled assertion. It is safe for concurrent use.
type Expression struct {
	span     syntax.Span
	term     *term.Term
	program  *eval.Program
	refs     []sim.Ref
	watched  []*term.Events
	triggers []*term.Events // the telegrams of an assumption or a guarantee
	warnings sim.Diagnostics
}

func newExpression(span syntax.Span, t *term.Term, findings sim.Diagnostics) (*Expression, error) {
	if t == nil {
		return nil, fatal(findings)
	}
	e := &Expression{span: span, term: t, program: eval.Compile(t), warnings: findings}
	if ahead := e.program.Ahead; ahead > maxAhead && ahead < eval.Unbounded {
		return nil, sim.Errorf(span.Pos, "this looks %d slices ahead, which is more than the limit of %d", ahead, maxAhead)
	}
	seen := map[string]bool{}
	t.Walk(func(t *term.Term) bool {
		if t.Op == term.Watch {
			e.watched = append(e.watched, t.Events)
		} else if t.Op == term.Read && !t.Fixed && !seen[t.Ref.Path] {
			seen[t.Ref.Path], e.refs = true, append(e.refs, *t.Ref)
		}
		return true
	})
	return e, nil
}

// String returns the text of e, in one line.
func (e *Expression) String() string { return e.span.String() }

// Pos returns where e was written.
func (e *Expression) Pos() sim.Pos { return e.span.Pos }

// Warnings returns what was assumed in reading e.
func (e *Expression) Warnings() sim.Diagnostics { return e.warnings }

// Cares tells whether an event can make a difference to e.
func (e *Expression) Cares(event *sim.Event) bool {
	if event.Kind == sim.Tick {
		return e.program.Remembers()
	}
	return slices.ContainsFunc(e.watched, func(w *term.Events) bool { return w.Matches(event) })
}

// Applies tells whether e says anything of a step with these events. An
// assumption or a guarantee does so only if its telegram is among them.
func (e *Expression) Applies(events []sim.Event) bool {
	for _, trigger := range e.triggers {
		for i := range events {
			if trigger.Matches(&events[i]) {
				return true
			}
		}
	}
	return e.triggers == nil
}

// Needs tells what an expression depends on.
type Needs struct {
	Paths  []string       // all that it reads of a state, except constants
	Events sim.EventKinds // the kinds that its monitor must be given
	Time   bool           // it uses now, or looks at other slices
	Memory bool           // it depends on more than the last step

	// Back is the number of earlier slices that it looks at, or [math.MaxInt].
	Back int

	// Unbounded says why its monitor has ever new keys, or is "".
	Unbounded string
}

// Stateless tells whether the expression is a function of one state.
func (n Needs) Stateless() bool { return !n.Memory && n.Events == 0 }

// Needs tells what e depends on.
func (e *Expression) Needs() Needs {
	needs := Needs{Time: e.term.Timed, Memory: e.program.Remembers(), Back: e.program.Back}
	if e.program.Accumulates || needs.Back == eval.Unbounded {
		needs.Back = math.MaxInt
	}
	for _, ref := range e.refs {
		needs.Paths = append(needs.Paths, ref.Path)
	}
	for _, w := range e.watched {
		needs.Events |= w.Kinds()
	}
	if endless := e.program.Endless; endless != nil {
		reason := "depends on the number of the slice"
		if e.program.Back == eval.Unbounded {
			reason = "looks back without a bound"
		}
		needs.Unbounded = fmt.Sprintf("%.80s %s", endless.Span, reason)
	}
	return needs
}

// Holds evaluates a predicate whose needs are stateless. It is a [sim.Predicate].
func (e *Expression) Holds(s sim.State) (bool, error) {
	if len(e.watched) > 0 || e.program.Remembers() {
		return false, e.needsRun()
	}
	v := value.Truth(e.program.Value(s, nil))
	if v.Absent() {
		return false, e.undefined(v)
	}
	return v.IsTrue(), nil
}

func (e *Expression) needsRun() error {
	return sim.Errorf(e.span.Pos, "%.80s uses time or events, but only a test of one state can stand here", e)
}

// undefined returns the cause of an undefined value as a finding or a limit.
func (e *Expression) undefined(v value.Value) error {
	if limit, ok := errors.AsType[*sim.LimitError](v.Err()); ok {
		return limit
	}
	return sim.Errorf(e.span.Pos, "%.80s cannot be evaluated: %s", e, eval.Cause(v.Err()))
}
