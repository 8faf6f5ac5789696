package scenario

import (
	"context"

	"laris/sim"
)

// checkProperties reports the declared properties that cannot be evaluated.
func (r *Run) checkProperties() sim.Diagnostics {
	var findings sim.Diagnostics
	for _, c := range r.Declared() {
		if c.Keyword == "always" || c.Keyword == "expect" && !c.ExpectsOutput() {
			findings.Errorf(c.Pos, "predicates are not supported")
		}
	}
	return findings
}

// Judge judges the properties of a run that has been replayed. An error among
// the findings is a failure. The error is the context's or a limit.
func (r *Run) Judge(ctx context.Context) (sim.Diagnostics, error) {
	findings := r.checkProperties()
	for _, c := range r.Clauses {
		if c.ExpectsOutput() {
			findings = append(findings, Diagnose(r.JudgeOutput(c))...)
		}
	}
	return findings, ctx.Err()
}
