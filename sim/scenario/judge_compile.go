package scenario

import (
	"slices"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
)

// A Property is a clause that says what must be true: an expectation, or
// something that must hold after every later step.
type Property struct {
	Name       string // as given in brackets, or else the text
	Clause     Clause
	Expression *assertion.Expression

	// Monitor has followed the run up to the point that was asked about.
	Monitor assertion.Monitor
}

// IsExpectation tells whether the property is judged at its own point only.
func (p Property) IsExpectation() bool { return p.Clause.Keyword == "expect" }

var propertyCompilers = map[string]func(*assertion.Scope, sim.Pos, string) (*assertion.Expression, error){
	"expect":    (*assertion.Scope).Expectation,
	"always":    (*assertion.Scope).Predicate,
	"invariant": (*assertion.Scope).Invariant,
	"assume":    (*assertion.Scope).Assumption,
	"guarantee": (*assertion.Scope).Guarantee,
}

// IsProperty tells whether the clause is one that [Run.Compile] reads.
func (c Clause) IsProperty() bool { return propertyCompilers[c.Keyword] != nil && !c.ExpectsOutput() }

// A compiler keeps what has been compiled, for as long as the libraries and the
// bound names stay the same.
type compiler struct {
	declarations []Clause
	scope        *assertion.Scope
	findings     sim.Diagnostics
	unreadable   error
	expressions  map[Clause]*assertion.Expression
	follower     *Follower // the last one
}

// declarations returns the library and bind lines. They hold for the whole
// scenario, wherever they stand and however far it has been replayed.
func (r *Run) declarations() []Clause {
	var found []Clause
	seen := map[Clause]bool{}
	add := func(c Clause) {
		if c.At = history.Root; (c.Keyword == "library" || c.Keyword == "bind") && !seen[c] {
			seen[c], found = true, append(found, c)
		}
	}
	for _, c := range r.Declared() {
		add(c)
	}
	for _, c := range r.Clauses {
		add(c)
	}
	return found
}

func (r *Run) currentCompiler() *compiler {
	declarations := r.declarations()
	if r.compiler.scope != nil && slices.Equal(declarations, r.compiler.declarations) {
		return &r.compiler
	}
	c := compiler{declarations: declarations, scope: assertion.NewScope(r.Model()), expressions: map[Clause]*assertion.Expression{}}
	var sources []*sim.Source
	for _, d := range declarations {
		if d.Keyword == "bind" {
			c.findings = append(c.findings, Diagnose(c.scope.Bind(d.Pos, d.Text))...)
		} else if source, err := r.Reader().Read(d.Text); err == nil {
			sources = append(sources, source)
		} else {
			c.unreadable = &LineError{Finding: sim.Errorf(d.Pos, "%v", err), Cause: err}
			c.findings = append(c.findings, Diagnose(c.unreadable)...)
		}
	}
	c.findings = slices.Clip(append(c.findings, c.scope.Load(r.Reader(), sources...)...))
	r.compiler = c
	return &r.compiler
}

func (c *compiler) err() error {
	switch {
	case c.unreadable != nil:
		return c.unreadable
	case c.findings.HasErrors():
		return c.findings
	default:
		return nil
	}
}

func (c *compiler) property(clause Clause) (Property, error) {
	name, rest, err := clause.Named()
	if err != nil {
		return Property{}, err
	}
	rest.At = history.Root
	e := c.expressions[rest]
	if e == nil {
		if e, err = propertyCompilers[clause.Keyword](c.scope, rest.Pos, rest.Text); err != nil {
			return Property{}, err
		}
		c.expressions[rest] = e
	}
	if name == "" {
		name = e.String()
	}
	return Property{Name: name, Clause: clause, Expression: e, Monitor: e.Monitor()}, nil
}

// properties compiles the clauses that are properties, and leaves out those at fault.
func (c *compiler) properties(clauses []Clause) (properties []Property, findings sim.Diagnostics) {
	findings = c.findings
	if findings.HasErrors() {
		return nil, findings
	}
	for _, clause := range clauses {
		if !clause.IsProperty() {
			continue
		}
		p, err := c.property(clause)
		if err != nil {
			findings.Add(diagnose(clause.Pos, err))
			continue
		}
		properties = append(properties, p)
		for _, warning := range p.Expression.Warnings() {
			if !slices.ContainsFunc(findings, func(d sim.Diagnostic) bool { return d.Pos == warning.Pos && d.Message == warning.Message }) {
				findings.Add(warning)
			}
		}
	}
	return properties, findings
}

// Scope returns the names that the run's assertions can use: those of the model,
// of its libraries and of its bind lines. It must not be added to.
func (r *Run) Scope() (*assertion.Scope, error) {
	c := r.currentCompiler()
	return c.scope, c.err()
}

// Compile compiles a property in the run's scope, without adding it to the run.
func (r *Run) Compile(clause Clause) (Property, error) {
	if !clause.IsProperty() {
		return Property{}, sim.Errorf(clause.Pos, "a property starts with expect, always, invariant, assume or guarantee")
	}
	c := r.currentCompiler()
	if err := c.err(); err != nil {
		return Property{}, err
	}
	return c.property(clause)
}

// checkProperties reports the declared properties that cannot be evaluated.
func (r *Run) checkProperties() sim.Diagnostics {
	_, findings := r.currentCompiler().properties(r.Declared())
	return findings
}
