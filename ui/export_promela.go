package ui

import (
	"context"
	"io"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/laris"
	"laris/sim/scenario"
)

func exportPromela(ctx context.Context, job exportJob) error {
	if _, err := job.request(laris.Language); err != nil {
		return err
	}
	run, err := job.replayed(ctx)
	if err != nil {
		return err
	}
	v, err := verificationOf(ctx, run)
	if err != nil {
		return err
	}
	text, omissions, err := laris.Promela(v)
	if err != nil {
		return err
	}
	if len(omissions) > 0 && !job.partial {
		job.report(omissions)
		job.remark("Nothing was written. Add --partial to export without these properties; laris explore decides them.")
		return statusFault
	}
	for i := range omissions {
		omissions[i].Severity = sim.Warning
		omissions[i].Message += "; the property is left out"
	}
	job.report(omissions)
	return job.write(func(out io.Writer) error {
		_, err := io.WriteString(out, text)
		return err
	})
}

// verificationOf returns what is left to decide where a run ends. Spin starts
// there, so it cannot decide a property that the steps before have a say in.
func verificationOf(ctx context.Context, run *scenario.Run) (laris.Verification, error) {
	here := run.History.Here()
	v := laris.Verification{Model: run.Model(), Start: run.History.State(here)}
	findings, err := run.Judge(ctx)
	if err != nil {
		return v, err
	}
	if findings.HasErrors() {
		return v, findings
	}
	offers, findings := run.Offers()
	for _, offer := range offers {
		v.Offers = append(v.Offers, laris.Offer(offer))
	}
	monitored, err := run.Properties(here)
	if err != nil {
		return v, err
	}
	for _, p := range monitored {
		v.Properties = append(v.Properties, laris.Property{Name: p.Name, Pos: p.Clause.Pos, Always: p.Expression})
	}
	for _, c := range run.ClausesOf("reach", "ltl") {
		if !run.History.Leads(c.At, here) {
			continue
		}
		property, err := goalOrFormula(ctx, run, c)
		findings = append(findings, scenario.Diagnose(err)...)
		v.Properties = append(v.Properties, property)
	}
	if findings.HasErrors() {
		return v, findings
	}
	return v, nil
}

func goalOrFormula(ctx context.Context, run *scenario.Run, c scenario.Clause) (laris.Property, error) {
	name, rest, err := c.Named()
	if name == "" {
		name = rest.Text
	}
	property := laris.Property{Name: name, Pos: rest.Pos}
	if err != nil {
		return property, err
	}
	scope, err := run.Scope()
	if err != nil {
		return property, err
	}
	if c.Keyword == "ltl" {
		property.Formula, err = scope.Formula(rest.Pos, rest.Text)
		property.Obstacle = formulaObstacle(run, c)
		return property, err
	}
	goal, err := scope.Predicate(rest.Pos, rest.Text)
	if property.Reach = goal; err != nil || !goal.Needs().Stateless() {
		return property, err
	}
	reached, err := reachedEarlier(ctx, run.History, c.At, goal)
	if reached {
		property.Obstacle = "the scenario's own steps reach this, and Spin starts after them"
	}
	return property, err
}

func formulaObstacle(run *scenario.Run, c scenario.Clause) string {
	if c.At != run.History.Here() {
		return "Spin starts after the last step, so an ltl line must stand there"
	}
	for _, fair := range run.ClausesOf("fair") {
		if run.History.Leads(fair.At, c.At) {
			return "Spin's fairness is among processes, and that of a fair line among choices"
		}
	}
	return ""
}

// reachedEarlier tells whether a goal holds somewhere from a point on, before the
// last of the scenario's steps.
func reachedEarlier(ctx context.Context, tree *history.Tree, from history.Point, goal sim.Predicate) (reached bool, err error) {
	note := func(at history.Point, s sim.State) {
		holds, _ := goal.Holds(s)
		reached = reached || holds && at != tree.Here()
	}
	note(from, tree.State(from))
	err = tree.Walk(ctx, from, tree.Here(), nil, func(at history.Point, s sim.State) error {
		note(at, s)
		return nil
	})
	return reached, err
}
