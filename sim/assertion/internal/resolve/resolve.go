// Package resolve turns the tree of an assertion into a term of one model, and
// checks its types on the way.
//
// The annex defines an invocation as the substitution of text, so an actual
// parameter is resolved anew wherever the body uses it, with the names of the
// caller and the time of the use.
package resolve

import (
	"laris/sim"
	"laris/sim/assertion/internal/aadl"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// maxTerms is the size of an assertion once its invocations and its
// quantifiers over finite types are written out.
const maxTerms = 1_000_000

// maxDepth is how deeply it can then be nested.
const maxDepth = 5000

// A Scope is the names that assertions can use.
type Scope struct {
	Model   sim.Model
	Library aadl.Library
	Binds   map[string]syntax.Expr // what a scenario gives the free names
	Units   map[string]syntax.Expr // what a number with a unit is multiplied by
}

// Options say how an assertion is used.
type Options struct {
	Predicate   bool // it must be true or false
	SliceEvents bool // its events are those of the slice so far, not of the last step
}

type resolver struct {
	*Scope
	initial  sim.State
	findings sim.Diagnostics
	terms    int
	warned   map[string]bool
}

// A context is what an expression needs to know of its surroundings.
type context struct {
	place
	wanted *sim.Type // a hint for enumeration literals and ports
	slices bool      // events count for the whole slice
	ahead  bool      // it may be evaluated at a later slice
	whole  bool      // division drops the remainder
	slots  int       // the number of logic variables in use
	depth  int
}

// A place is where a piece of text stands, which decides what its names mean.
type place struct {
	locals *local
	owner  string // the part whose names need no prefix
	within *aadl.Definition
	caller *caller
}

// A local is a parameter or a logic variable.
type local struct {
	outer  *local
	name   string
	term   *term.Term  // of a logic variable
	actual syntax.Expr // of a parameter
	from   place
	typ    *sim.Type // of a parameter, if it is declared
}

// A caller is an invocation, a bound name or a property that is being written out.
type caller struct {
	outer *caller
	name  string
	pos   sim.Pos
	depth int
}

func (c context) wanting(t *sim.Type) context {
	c.wanted = t
	return c
}

func (c context) at(p place) context {
	c.place = p
	return c
}

func (c context) with(name string, t *term.Term) context {
	c.locals = &local{outer: c.locals, name: name, term: t}
	return c
}

func (p place) local(name string) *local {
	l := p.locals
	for l != nil && l.name != name {
		l = l.outer
	}
	return l
}

func (p place) expanding(name string) bool {
	c := p.caller
	for c != nil && c.name != name {
		c = c.outer
	}
	return c != nil
}

// entering returns the place of the text that name stands for.
func (r *resolver) entering(name string, pos sim.Pos, c context) place {
	next := &caller{c.caller, name, pos, 1}
	if c.caller != nil {
		next.depth += c.caller.depth
	}
	switch {
	case c.expanding(name):
		r.fail(c, pos, "%s is defined in terms of itself, so it cannot be evaluated", name)
	case next.depth > aadl.MaxInvocations:
		r.fail(c, pos, "invocations are nested deeper than the limit of %d", aadl.MaxInvocations)
	}
	return place{owner: c.owner, caller: next}
}

// Term resolves x. It is nil if the findings have an error.
func (s *Scope) Term(x syntax.Expr, options Options) (*term.Term, sim.Diagnostics) {
	return s.run(func(r *resolver) *term.Term {
		c := context{slices: options.SliceEvents}
		if options.Predicate {
			return r.claim(x, c)
		}
		return r.expression(x, c)
	})
}

func (s *Scope) run(resolve func(*resolver) *term.Term) (t *term.Term, findings sim.Diagnostics) {
	r := &resolver{Scope: s, initial: s.Model.Initial(), warned: map[string]bool{}}
	if err := attempt(func() { t = resolve(r) }); err != nil {
		return nil, append(r.findings, *err)
	}
	return t, r.findings
}

// attempt returns the error with which resolve gave up, if it did.
func attempt(resolve func()) (err *sim.Diagnostic) {
	defer func() {
		r := recover()
		if d, ok := r.(sim.Diagnostic); ok {
			err = &d
		} else if r != nil {
			panic(r)
		}
	}()
	resolve()
	return nil
}

func (r *resolver) fail(c context, pos sim.Pos, format string, args ...any) {
	giveUp(c, sim.Errorf(pos, format, args...))
}

// giveUp cites the innermost callers and the outermost one.
func giveUp(c context, d sim.Diagnostic) {
	for from, shown := c.caller, 0; from != nil; from, shown = from.outer, shown+1 {
		if shown < 3 || from.outer == nil {
			d = d.Citing(from.pos, from.name+" is used here")
		}
	}
	panic(d)
}

func (r *resolver) warnOnce(about string, pos sim.Pos, format string, args ...any) {
	if !r.warned[about] {
		r.warned[about] = true
		r.findings.Warningf(pos, format, args...)
	}
}

func (r *resolver) spend(c context, pos sim.Pos, terms int) {
	if r.terms += terms; r.terms > maxTerms {
		r.fail(c, pos, "written out, this assertion is larger than the limit of %d terms", maxTerms)
	}
}

func (r *resolver) predicate(x syntax.Expr, c context) *term.Term {
	return r.typed(x, c, term.Boolean)
}

// claim resolves a whole property. A name of any type may have no value, and
// that must not pass for true.
func (r *resolver) claim(x syntax.Expr, c context) *term.Term {
	t := r.predicate(x, c)
	if op := t.Bare().Op; op == term.Not || op >= term.And && op <= term.AtLeast || op == term.Range || op == term.Each {
		return t
	}
	return term.New(term.Truth, term.Boolean, t).Spelt(t.Span)
}

// expression returns the term of x, with the text of x.
func (r *resolver) expression(x syntax.Expr, c context) *term.Term {
	r.spend(c, x.Where().Pos, 1)
	if paren, ok := x.(*syntax.Paren); ok {
		return r.expression(paren.X, c)
	}
	if c.depth++; c.depth > maxDepth {
		r.fail(c, x.Where().Pos, "written out, this assertion is nested deeper than the limit of %d", maxDepth)
	}
	t := r.build(x, c).Spelt(x.Where())
	if t.Below > maxTerms {
		r.spend(c, x.Where().Pos, t.Below)
	}
	return t
}

func (r *resolver) build(x syntax.Expr, c context) *term.Term {
	switch x := x.(type) {
	case *syntax.Fault:
		giveUp(c, x.Finding)
		return nil
	case *syntax.Number:
		return r.number(x, c)
	case *syntax.String:
		return term.Fixed(value.String(x.Value), term.String)
	case *syntax.Name, *syntax.Select:
		return r.name(x, c)
	case *syntax.Literal:
		return r.typedLiteral(x.Pos, x.Type, x.Name, c)
	case *syntax.Property:
		return r.property(x, c)
	case *syntax.Quantity:
		return r.quantity(x, c)
	case *syntax.Def:
		return term.Fixed(value.True, term.Boolean)
	case *syntax.Index:
		return r.index(x, c)
	case *syntax.Slice:
		return r.slice(x, c)
	case *syntax.Port:
		return r.port(x, c)
	case *syntax.Event:
		return r.event(x, c)
	case *syntax.Call:
		return r.call(x, c)
	case *syntax.Unary:
		return r.unary(x, c)
	case *syntax.Chain:
		return r.chain(x, c)
	case *syntax.In:
		return r.membership(x, c)
	case *syntax.Timed:
		return r.timed(x, c)
	case *syntax.Conditional:
		return r.conditional(x, c)
	case *syntax.Record:
		return r.record(x, c)
	case *syntax.List:
		return r.list(x, c)
	default:
		return r.quantifier(x.(*syntax.Quantifier), c)
	}
}
