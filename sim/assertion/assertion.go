// Package assertion is the AADL Assertion language: the one language for
// expectations, invariants, watches and breakpoints, in every kind of model.
// docs/assertions.md describes it.
//
// A [Scope] compiles text to an [Expression] of one model. A [Monitor] follows
// an expression along a run, and can explain its verdict.
package assertion

import (
	"laris/sim"
	"laris/sim/assertion/internal/aadl"
	"laris/sim/assertion/internal/resolve"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
)

// Extension is that of an AADL file.
const Extension = ".aadl"

// Check reads AADL files together, and checks the syntax, the labels and the
// parameters of their assertions. It returns how many assertions it has parsed
// in annex libraries and property strings.
func Check(request sim.Request) (int, sim.Diagnostics) {
	library := aadl.Library{Strict: request.Strict}
	findings := library.Load(request.Reader, request.Sources...)
	for _, d := range library.Check(true) {
		findings.Add(d)
	}
	findings.Sort()
	return len(library.Definitions), findings
}

// A Scope gives names their meaning: those of a model, the labels of libraries,
// and names that are bound to expressions. It can compile from several
// goroutines, but not while it is being added to.
//
// Every method takes the position of its text, which may be zero, and returns a
// [sim.Diagnostic] as its error.
type Scope struct{ names resolve.Scope }

// NewScope returns a scope with the names of a model.
func NewScope(m sim.Model) *Scope {
	return &Scope{resolve.Scope{Model: m, Binds: map[string]syntax.Expr{}, Units: map[string]syntax.Expr{}}}
}

// Load adds the labels and properties of AADL files. Their names are looked up
// only when an assertion is used.
func (s *Scope) Load(reader *sim.Reader, sources ...*sim.Source) sim.Diagnostics {
	findings := s.names.Library.Load(reader, sources...)
	return append(findings, s.names.Library.Check(false)...)
}

// Bind reads "NAME = EXPRESSION", which gives a free name or a property its
// meaning, or "unit NAME = EXPRESSION", which gives a unit its size.
func (s *Scope) Bind(pos sim.Pos, text string) error {
	b, findings := syntax.ParseBinding(syntax.Span{Pos: pos, Text: text})
	if b == nil {
		return fatal(findings)
	}
	table := s.names.Binds
	if b.Unit {
		table = s.names.Units
	}
	if earlier, ok := table[b.Name.Text]; ok {
		return sim.Errorf(b.Name.Pos, "%s is bound twice", b.Name.Text).Citing(earlier.Where().Pos, "it was first bound here")
	}
	table[b.Name.Text] = b.X
	return nil
}

// Expression compiles an expression of any type.
func (s *Scope) Expression(pos sim.Pos, text string) (*Expression, error) {
	return s.compile(pos, text, resolve.Options{})
}

// Predicate compiles an expression that is true or false. An event in it is
// one of the last step, unless it stands under a time.
func (s *Scope) Predicate(pos sim.Pos, text string) (*Expression, error) {
	return s.compile(pos, text, resolve.Options{Predicate: true})
}

// Expectation compiles a predicate that is judged at one point only, and so
// sees the events of the slice so far.
func (s *Scope) Expectation(pos sim.Pos, text string) (*Expression, error) {
	return s.compile(pos, text, resolve.Options{Predicate: true, SliceEvents: true})
}

// Invariant compiles "OWNER: PREDICATE", where the owner is a component or a
// class of them, whose names need no prefix in the predicate.
func (s *Scope) Invariant(pos sim.Pos, text string) (*Expression, error) {
	return s.attach(pos, text, false, s.names.Invariant)
}

// Assumption compiles "OWNER PORT TELEGRAM(NAMES): PREDICATE", which is true
// after a step if the predicate is for each such telegram that the owner received.
func (s *Scope) Assumption(pos sim.Pos, text string) (*Expression, error) {
	return s.contract(pos, text, term.Received)
}

// Guarantee is as [Scope.Assumption], for the telegrams that the owner sent.
func (s *Scope) Guarantee(pos sim.Pos, text string) (*Expression, error) {
	return s.contract(pos, text, term.Sent)
}

func (s *Scope) contract(pos sim.Pos, text string, happening term.Happening) (*Expression, error) {
	var triggers []*term.Events
	e, err := s.attach(pos, text, true, func(a *syntax.Attachment) (t *term.Term, findings sim.Diagnostics) {
		t, triggers, findings = s.names.Contract(a, happening)
		return t, findings
	})
	if err == nil {
		e.triggers = triggers
	}
	return e, err
}

func (s *Scope) attach(pos sim.Pos, text string, withTelegram bool, resolve func(*syntax.Attachment) (*term.Term, sim.Diagnostics)) (*Expression, error) {
	a, findings := syntax.ParseAttachment(syntax.Span{Pos: pos, Text: text}, withTelegram)
	if a == nil {
		return nil, fatal(findings)
	}
	t, more := resolve(a)
	return newExpression(a.Span, t, append(findings, more...))
}

func (s *Scope) compile(pos sim.Pos, text string, options resolve.Options) (*Expression, error) {
	span := syntax.Span{Pos: pos, Text: text}
	x, findings := syntax.ParseExpression(span, syntax.Options{})
	if x == nil {
		return nil, fatal(findings)
	}
	t, more := s.names.Term(x, options)
	return newExpression(span, t, append(findings, more...))
}

// fatal returns the error that ended a parser or a resolver.
func fatal(findings sim.Diagnostics) error { return findings[len(findings)-1] }
