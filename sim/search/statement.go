package search

import (
	"fmt"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/sim/search/internal/property"
)

// A statement is a property as a scenario or a model states it.
type statement struct {
	name      string
	kind      property.Kind
	pos       sim.Pos
	formula   *sim.Formula
	predicate sim.Predicate

	line scenario.Clause // with no keyword if the scenario does not speak of it
	from history.Point   // where it starts to apply
}

// Check reports the "reach", "ltl", "fair", "loop" and "verify" lines of a
// scenario that are wrong whatever the state, without taking a step.
func Check(run *scenario.Run) sim.Diagnostics {
	_, findings := readLines(run, run.Declared(), modelStatements(run.Model(), history.Root))
	return findings
}

// readStatements returns every property at the cursor: the scenario's, the
// model's and the built-in ones. Their names differ.
func readStatements(run *scenario.Run, clauses []scenario.Clause) ([]statement, sim.Diagnostics) {
	all, err := monitoredStatements(run, clauses)
	if err != nil {
		return nil, scenario.Diagnose(err)
	}
	own := modelStatements(run.Model(), run.History.Here())
	stated, findings := readLines(run, clauses, own)
	all = append(append(all, stated...), own...)
	// The model's names are fixed, so it is the scenario's that give way.
	taken := map[string]bool{}
	for _, s := range own {
		taken[s.name] = true
	}
	for i := range len(all) - len(own) {
		for n, name := 2, all[i].name; taken[all[i].name]; n++ {
			all[i].name = fmt.Sprintf("%s (%d)", name, n)
		}
		taken[all[i].name] = true
	}
	return all, findings
}

// modelStatements returns the model's own properties, which are about its whole
// runs, and the built-in ones, which are about the steps after a point.
func modelStatements(m sim.Model, at history.Point) []statement {
	var statements []statement
	if specified, ok := m.(sim.Specified); ok {
		for _, p := range specified.Properties() {
			statements = append(statements, statement{name: p.Name, kind: property.Formula, pos: p.Pos, formula: p.Formula})
		}
	}
	builtIn := func(name string, kind property.Kind) {
		statements = append(statements, statement{name: name, kind: kind, from: at})
	}
	for _, name := range m.Info().Checks {
		builtIn(name, property.Check)
	}
	builtIn(NoPanic, property.NoPanic)
	if m.Info().Deadlocks {
		builtIn(NoDeadlock, property.NoDeadlock)
	}
	builtIn(NoError, property.NoError)
	return statements
}

// readLines returns the goals and formulas among some clauses, and marks the
// model's statements that a "verify" line names.
func readLines(run *scenario.Run, clauses []scenario.Clause, own []statement) (stated []statement, findings sim.Diagnostics) {
	for _, c := range clauses {
		var err error
		switch c.Keyword {
		case "reach", "ltl":
			var s statement
			if s, err = readLine(run, c); err == nil {
				stated = append(stated, s)
			}
		case "verify":
			var s *statement
			if s, err = named(own, c.Text); err == nil {
				if s.line = c; s.kind != property.Formula {
					s.from = c.At
				}
			}
		case "loop":
			if c.Text != "" {
				err = sim.Errorf(c.Pos, "loop stands alone: the steps after it are repeated for ever")
			}
		case "fair":
			err = checkFair(run.Model(), c)
		}
		for _, d := range scenario.Diagnose(err) {
			if !d.Pos.IsValid() {
				d.Pos = c.Pos
			}
			findings.Add(d)
		}
	}
	return stated, findings
}

func readLine(run *scenario.Run, c scenario.Clause) (statement, error) {
	name, rest, err := c.Named()
	if err != nil {
		return statement{}, err
	}
	if name == "" {
		name = rest.Text
	}
	s := statement{name: name, kind: property.Goal, pos: rest.Pos, line: c, from: c.At}
	scope, err := run.Scope()
	switch {
	case err != nil:
	case c.Keyword == "reach":
		s.predicate, err = scope.Predicate(rest.Pos, rest.Text)
	default:
		s.kind = property.Formula
		s.formula, err = scope.Formula(rest.Pos, rest.Text)
	}
	return s, err
}

func readGoal(run *scenario.Run, text string) (statement, error) {
	s, err := readLine(run, scenario.Clause{Keyword: "reach", Text: text, At: run.History.Here()})
	if err != nil {
		return s, scenario.Diagnose(err)
	}
	return s, nil
}

func monitoredStatements(run *scenario.Run, clauses []scenario.Clause) (statements []statement, err error) {
	for _, c := range clauses {
		if !c.IsProperty() || c.Keyword == "expect" {
			continue
		}
		p, err := run.Compile(c)
		if err != nil {
			return nil, err
		}
		statements = append(statements, statement{name: p.Name, kind: property.Monitored, pos: c.Pos, predicate: p.Expression, line: c, from: c.At})
	}
	return statements, nil
}
