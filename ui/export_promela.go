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
	return job.write(func(out io.Writer) error { return laris.WritePromela(out, v) })
}

// verificationOf returns what is left to decide where a run ends. Spin starts
// there, so it refuses a property that the steps before have a say in.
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
		if property.Formula, err = scope.Formula(rest.Pos, rest.Text); err != nil {
			return property, err
		}
		return property, checkFormula(run, c)
	}
	goal, err := scope.Predicate(rest.Pos, rest.Text)
	if property.Reach = goal; err != nil || !goal.Needs().Stateless() {
		return property, err
	}
	return property, checkUnreached(ctx, run.History, c, goal)
}

func checkFormula(run *scenario.Run, c scenario.Clause) error {
	if c.At != run.History.Here() {
		return sim.Errorf(c.Pos, "cannot translate to Promela: Spin starts after the last step, so an ltl line must stand there")
	}
	for _, fair := range run.ClausesOf("fair") {
		if run.History.Leads(fair.At, c.At) {
			return sim.Errorf(c.Pos, "cannot translate to Promela: Spin's fairness is among processes, and that of a fair line among choices")
		}
	}
	return nil
}

// checkUnreached refuses a goal that holds before the last of the scenario's steps.
func checkUnreached(ctx context.Context, tree *history.Tree, c scenario.Clause, goal sim.Predicate) error {
	check := func(at history.Point, s sim.State) error {
		if holds, _ := goal.Holds(s); holds && at != tree.Here() {
			return sim.Errorf(c.Pos, "cannot translate to Promela: the scenario's own steps reach this, and Spin starts after them")
		}
		return nil
	}
	if err := check(c.At, tree.State(c.At)); err != nil {
		return err
	}
	return tree.Walk(ctx, c.At, tree.Here(), nil, check)
}
