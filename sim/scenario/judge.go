package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/history"
)

// Judge judges the properties of a run that has been replayed, on every branch.
// An error among the findings is a failure; what is pending, unknown or never
// put to the test is a warning. The error is the context's, a limit, or a library that cannot be read.
func (r *Run) Judge(ctx context.Context) (sim.Diagnostics, error) {
	follower := r.Follow()
	j := judgement{tree: r.History, findings: follower.Findings(), err: r.compiler.unreadable, told: map[told]bool{}}
	for _, c := range r.Clauses {
		if c.ExpectsOutput() {
			j.findings = append(j.findings, Diagnose(r.JudgeOutput(c))...)
		}
	}
	if len(follower.tracks) == 0 {
		return j.findings, j.err
	}
	applied := map[Clause]bool{}
	for _, leaf := range r.History.Leaves() {
		standings, err := follower.At(ctx, leaf)
		if err != nil {
			return j.findings, err
		}
		for _, s := range standings {
			j.judge(s)
			applied[s.Clause] = applied[s.Clause] || s.applied
		}
	}
	for _, t := range follower.tracks {
		if verb := contractVerbs[t.Clause.Keyword]; verb != "" && !applied[t.Clause] {
			j.findings.Warningf(t.Clause.Pos, "%s was never put to the test: its telegram was not %s after this line", subject(t.Property), verb)
		}
	}
	return j.findings, j.err
}

type judgement struct {
	tree     *history.Tree
	findings sim.Diagnostics
	err      error
	told     map[told]bool
}

// Each verdict is told once for a clause, on the first branch that has it.
type told struct {
	clause  Clause
	verdict assertion.Verdict
}

func (j *judgement) first(s *Standing, verdict assertion.Verdict) bool {
	key := told{s.Clause, verdict}
	if j.told[key] {
		return false
	}
	j.told[key] = true
	return true
}

func (j *judgement) judge(s *Standing) {
	switch {
	case s.Failure != nil:
		if j.first(s, assertion.False) {
			j.fail(s)
		}
		return
	case s.IsExpectation() && s.Verdict() == 0 && j.first(s, 0):
		j.findings.Errorf(s.Clause.Pos, "the model has several initial states, and no step has picked one yet")
	case s.Monitor.Open() > 0 && j.first(s, assertion.Pending):
		j.findings.Warningf(s.Clause.Pos, "%s is still pending at the end of the run: from %s on, it waits for later ones to end",
			subject(s.Property), j.slice(s.Monitor.OpenSlices()[0]))
	}
	if s.Unknown > 0 && j.first(s, assertion.Unknown) {
		when := j.slice(s.UnknownFrom)
		if s.UnknownTo > s.UnknownFrom {
			when += " to " + j.slice(s.UnknownTo)
		}
		j.findings.Warningf(s.Clause.Pos, "%s is unknown in %s, where it looks at the time before the run", subject(s.Property), when)
	}
}

func (j *judgement) slice(n int) string {
	return fmt.Sprintf("%s %d", cmp.Or(j.tree.Model().Info().TimeUnit, "slice"), n)
}

var subjects = map[string]string{
	"expect": "expectation", "always": "property", "invariant": "invariant", "assume": "assumption", "guarantee": "guarantee",
}

var contractVerbs = map[string]string{"assume": "received", "guarantee": "sent"}

func subject(s Property) string {
	if name, _, _ := s.Clause.Named(); name != "" {
		return "the " + subjects[s.Clause.Keyword] + " " + s.Name
	}
	return "this " + subjects[s.Clause.Keyword]
}

func (j *judgement) fail(s *Standing) {
	f := s.Failure
	if limit, ok := errors.AsType[*sim.LimitError](f.monitor.Err()); ok {
		j.err = cmp.Or[error](j.err, sim.Limitf(s.Clause.Pos, "%s was not judged %s: %s", subject(s.Property), j.place(f.At), limit.Message))
		return
	}
	outcome := "is false"
	if f.Verdict == assertion.Undefined {
		outcome = "cannot be evaluated"
	}
	d := sim.Errorf(s.Clause.Pos, "%s %s %s", subject(s.Property), outcome, j.place(f.At))
	if f.Seen != f.At {
		d = d.Citing(sim.Pos{}, "it was pending there, and was decided "+j.place(f.Seen))
	}
	for _, line := range f.Explain(j.tree).Lines() {
		d = d.Citing(sim.Pos{}, line)
	}
	j.findings.Add(d)
}

// place tells where a point is in the run.
func (j *judgement) place(p history.Point) string {
	step := j.tree.Step(p)
	if step.Choice == nil {
		return "at the start"
	}
	place := fmt.Sprintf("after step %d (%s)", step.Depth, step.Choice)
	if j.tree.Model().Info().TimeUnit != "" {
		place += ", in " + j.slice(step.Time)
	}
	return place
}
