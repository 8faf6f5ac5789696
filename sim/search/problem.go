// Package search lets the machine make the choices: seeded random runs,
// exhaustive search, shrinking and coverage. docs/search.md describes them.
//
// Each starts from a [Problem]: the point that a scenario has reached, the
// offers that close its environment, and its properties. Every trace that comes
// back has been replayed through [sim.Model.Step].
package search

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
	"laris/sim/internal/spell"
	"laris/sim/scenario"
	"laris/sim/search/internal/property"
)

// The names of the built-in properties.
const (
	NoPanic    = "no-panic"
	NoDeadlock = "no-deadlock"
	NoError    = "no-error"
)

// A Question narrows or replaces the properties of a scenario. The zero value
// asks about all of them.
type Question struct {
	// Only, if not empty, names the properties to decide.
	Only []string

	// Goal, if not "", is a predicate to make true. Nothing else is decided.
	Goal string

	// Faults leaves out the scenario's goals.
	Faults bool

	// Offers, if not nil, replaces those of the scenario.
	Offers []scenario.Offer
}

// A Problem is a run to go on from, with what may happen and what must hold.
// It does not change with its run, and is safe for concurrent use.
type Problem struct {
	tree    *history.Tree
	blank   *scenario.Run // to make new runs from
	at      history.Point
	clauses []scenario.Clause // on the way to at

	model    sim.Model
	offers   []scenario.Offer
	fairness *fairness // nil for none

	set    *property.Set
	claims []claim // by property
}

// A claim tells where a property comes from.
type claim struct {
	line  scenario.Clause // with no keyword if the property is the model's or built in
	since int             // the depth from which it is judged

	falseAtStart bool // of an always line, which does not judge that state
}

// An UnknownPropertyError says that a [Question] names no property.
type UnknownPropertyError struct {
	Name  string
	Known []string
}

// Error lists the properties that there are.
func (e *UnknownPropertyError) Error() string {
	if hint := spell.Hint(e.Name, slices.Values(e.Known)); hint != "" {
		return fmt.Sprintf("no property %q%s", e.Name, hint)
	}
	return fmt.Sprintf("no property %q: there are %s", e.Name, strings.Join(e.Known, ", "))
}

// NewProblem returns the problem at the cursor of a run. Its error is
// [sim.Diagnostics] or an [*UnknownPropertyError].
func NewProblem(run *scenario.Run, q Question) (*Problem, error) {
	p, statements, err := read(run)
	if err != nil {
		return nil, err
	}
	if q.Faults {
		statements = slices.DeleteFunc(statements, func(s statement) bool { return s.kind == property.Goal })
	}
	if q.Goal != "" {
		goal, err := readGoal(run, q.Goal)
		if err != nil {
			return nil, err
		}
		statements = []statement{goal}
	}
	if statements, err = only(statements, q.Only); err != nil {
		return nil, err
	}
	if q.Offers != nil {
		p.offers = q.Offers
	}
	p.compile(statements)
	return p, nil
}

// bareProblem returns a problem with no offers and no properties.
func bareProblem(run *scenario.Run, at history.Point) *Problem {
	p := &Problem{tree: run.History, blank: run.Fresh(), at: at, model: run.Model()}
	for _, c := range run.Clauses {
		if p.tree.Leads(c.At, at) {
			p.clauses = append(p.clauses, c)
		}
	}
	return p
}

// read returns a problem with no properties yet, and all that it could have.
func read(run *scenario.Run) (*Problem, []statement, error) {
	p := bareProblem(run, run.History.Here())
	offers, findings := run.Offers()
	p.offers, p.fairness = offers, readFairness(p.model, p.clauses)
	statements, faults := readStatements(run, p.clauses)
	if findings = append(findings, faults...); findings.HasErrors() {
		return nil, nil, findings
	}
	return p, statements, nil
}

// only keeps the named statements. A fault of the model is never left out.
func only(statements []statement, names []string) ([]statement, error) {
	for _, name := range names {
		if _, err := named(statements, name); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(statements, func(s statement) bool {
		return len(names) > 0 && s.name != NoError && !slices.Contains(names, s.name)
	}), nil
}

func named(statements []statement, name string) (*statement, error) {
	unknown := &UnknownPropertyError{Name: name}
	for i := range statements {
		if statements[i].name == name {
			return &statements[i], nil
		}
		unknown.Known = append(unknown.Known, statements[i].name)
	}
	return nil, unknown
}

func (p *Problem) compile(statements []statement) {
	p.set, p.claims = &property.Set{Describe: describe}, nil
	for _, s := range statements {
		c := claim{line: s.line, since: p.depth(s.from)}
		switch s.kind {
		case property.Formula:
			p.set.AddFormula(s.name, s.pos, s.formula)
		case property.Monitored:
			c.falseAtStart = p.addAlways(s)
			c.since++
		case property.Goal:
			p.set.AddGoal(s.name, s.pos, s.predicate)
		default:
			p.set.Add(s.name, s.kind, s.pos)
		}
		p.claims = append(p.claims, c)
	}
}

// addAlways adds a property that is judged after every later step. Testing each
// state once is cheaper, and comes to the same if the start passes too.
func (p *Problem) addAlways(s statement) (falseAtStart bool) {
	atom, start := describe(s.predicate), p.tree.State(p.at)
	if atom.Monitor == nil {
		holds := sim.InPrelude(p.model, start)
		if !holds {
			holds, _ = s.predicate.Holds(start)
		}
		if holds {
			p.set.AddFormula(s.name, s.pos, &sim.Formula{Op: sim.OpAlways, Left: &sim.Formula{Op: sim.OpAtom, Atom: s.predicate}})
			return false
		}
		atom.Monitor, falseAtStart = monitorOf(s.predicate), true
	}
	p.set.AddMonitored(s.name, s.pos, atom)
	return falseAtStart
}

func (p *Problem) depth(at history.Point) int { return p.tree.Step(at).Depth }

// Model returns the model, at the grain of the search.
func (p *Problem) Model() sim.Model { return p.model }

// Offers returns what the environment may do.
func (p *Problem) Offers() []scenario.Offer { return slices.Clone(p.offers) }

// Endless returns a warning for each predicate that makes every tick lead to a
// new state, if ticks are offered for ever.
func (p *Problem) Endless() (warnings sim.Diagnostics) {
	if !slices.ContainsFunc(p.offers, offersEndlessTime) {
		return nil
	}
	for _, atom := range p.set.Atoms {
		if e, ok := atom.Predicate.(*assertion.Expression); ok && e.Needs().Unbounded != "" {
			warnings.Warningf(e.Pos(), "%s, so the search may have no end; offer tick times N gives it one", e.Needs().Unbounded)
		}
	}
	return warnings
}

// start follows the steps that lead to the problem's point.
func (p *Problem) start(ctx context.Context) (*property.Follower, error) {
	var since []int
	for _, c := range p.claims {
		since = append(since, c.since)
	}
	f := p.set.Follow(p.model, p.tree.State(history.Root), since)
	trace := p.newTrace()
	err := p.tree.Walk(ctx, history.Root, p.at, trace, func(at history.Point, s sim.State) error {
		f.Step(p.tree.Step(at).Choice, s, trace.Events)
		return nil
	})
	return f, err
}

func (p *Problem) newTrace() *sim.Trace { return &sim.Trace{Skip: ^p.set.Watched()} }
