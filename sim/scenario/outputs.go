package scenario

import (
	"context"
	"fmt"
	"regexp"
	"slices"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/internal/outputs"
)

var outputClause = regexp.MustCompile(`^(?:(no\s+output)(?:\s+(.*))?|output\s+([^\s]+\s*(?:→|[\p{Pd}−]>).*|\w+\(.*))$`)

// ExpectsOutput tells whether the clause is "expect output" or "expect no
// output", which [Run.JudgeOutput] judges, and not a predicate.
func (c Clause) ExpectsOutput() bool {
	_, rest, _ := c.Named()
	return c.Keyword == "expect" && outputClause.MatchString(rest.Text)
}

// JudgeOutput returns nil if an expectation of output is met, and otherwise a
// [sim.Diagnostic] that lists what was output. It looks at the steps since the
// environment last began to act.
func (r *Run) JudgeOutput(c Clause) error {
	pattern, absent, err := r.outputPattern(c)
	if err != nil {
		return err
	}
	recent := r.recentOutputs(c.At)
	found := slices.IndexFunc(recent, pattern.Matches)
	shown := func(e sim.Event) string { return e.String() }
	switch {
	case absent && found >= 0:
		return sim.Errorf(c.Pos, "expected no such output, but there was: %s", shown(recent[found]))
	case absent || found >= 0:
		return nil
	case len(recent) == 0:
		return sim.Errorf(c.Pos, "expected this output, but there was none since the environment last acted")
	default:
		return sim.Errorf(c.Pos, "expected this output, but since the environment last acted there was only: %s", listed(recent, shown))
	}
}

// outputPattern reads the clause, and tells whether it wants the output to be absent.
func (r *Run) outputPattern(c Clause) (pattern outputs.Pattern, absent bool, err error) {
	_, c, _ = c.Named()
	match := outputClause.FindStringSubmatch(c.Text)
	if match == nil {
		return pattern, false, sim.Errorf(c.Pos, "expected: output FROM -> TO PORT TELEGRAM(DATA)")
	}
	pattern, absent = outputs.Everything, match[1] != ""
	text := match[2] + match[3]
	if text != "" {
		pattern, err = outputs.Parse(text)
	}
	if err == nil {
		err = checkOutput(r.Model(), pattern, absent)
	}
	if err != nil {
		return pattern, absent, diagnose(c.Pos.Add(len(c.Text)-len(text)), err)
	}
	return pattern, absent, nil
}

// checkOutput refuses a misspelt pattern, which would meet "no output" for ever.
func checkOutput(m sim.Model, pattern outputs.Pattern, absent bool) error {
	params, err := pattern.Check(m)
	for i, param := range params {
		switch datum, isArray := pattern.Data[i], param.Type.Kind >= sim.KindList; {
		case datum == outputs.Any:
		case isArray && absent:
			return fmt.Errorf("%s is an array, which has many spellings; write * for it", param.Name)
		case !isArray && !param.Type.Spells(datum):
			return fmt.Errorf("%s is not a value of type %s", datum, param.Type.Name)
		}
	}
	return err
}

// recentOutputs returns the outputs up to p, from the last unbroken row of the
// environment's steps on.
func (r *Run) recentOutputs(p history.Point) []sim.Event {
	from := p
	for _, internal := range []bool{true, false} {
		for from != history.Root {
			step := r.History.Step(from)
			if (step.Choice.Kind() == sim.Internal) != internal {
				break
			}
			from = step.Parent
		}
	}
	var found []sim.Event
	trace := sim.Trace{Skip: ^sim.KindsOf(sim.Output)}
	// Neither the context nor the visitor can fail.
	_ = r.History.Walk(context.Background(), from, p, &trace, func(history.Point, sim.State) error {
		found = append(found, trace.Events...)
		return nil
	})
	return found
}
