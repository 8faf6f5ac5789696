package search

import (
	"slices"

	"laris/sim"
	"laris/sim/scenario"
)

// fairness says which choices must not be put off for ever.
type fairness struct {
	all     bool     // the system's own moves, and time
	classes []string // single choices
}

// readFairness returns nil if no clause is a "fair" line.
func readFairness(m sim.Model, clauses []scenario.Clause) *fairness {
	var f *fairness
	for _, c := range clauses {
		if c.Keyword != "fair" {
			continue
		}
		if f == nil {
			f = &fairness{}
		}
		if c.Text == "" {
			f.all = true
		} else if choice, err := m.Parse(c.Text); err == nil {
			f.classes = append(f.classes, className(choice))
		}
	}
	return f
}

func checkFair(m sim.Model, c scenario.Clause) error {
	if c.Text == "" {
		return nil
	}
	if _, err := m.Parse(c.Text); err != nil {
		return sim.Errorf(c.Pos, "fair stands alone or names one choice: %s", scenario.Diagnose(err)[0].Message)
	}
	return nil
}

// className makes all the ways to let time pass one.
func className(c sim.Choice) string {
	if c.Kind() == sim.Delay {
		return "tick"
	}
	return c.String()
}

// class returns the name under which a choice is treated fairly, or "".
func (f *fairness) class(c sim.Choice) string {
	name := className(c)
	if f.all && (c.Kind() == sim.Internal || c.Kind() == sim.Delay) || slices.Contains(f.classes, name) {
		return name
	}
	return ""
}
