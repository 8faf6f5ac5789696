package efs

import (
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/dict"
)

// Coverage tells what the tests that a suite has run so far have reached.
type Coverage struct {
	Rules        []RuleCoverage
	Requirements []RequirementCoverage
}

// RuleCoverage is that of one rule condition.
type RuleCoverage struct {
	Name  string
	Pos   sim.Pos
	Fired bool
}

// RequirementCoverage is that of a paragraph which is a requirement, or which a
// rule, procedure, function or test cites.
type RequirementCoverage struct {
	Name string
	Pos  sim.Pos

	Modelled  bool // a rule, a procedure or a function cites it
	Exercised bool // one of those has run
	Tested    bool // a sub-sequence that cites it has passed
}

// Coverage returns what the tests that have been run have reached.
func (s *Suite) Coverage() (c Coverage) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	ran := slices.Clone(s.fired)
	exercised := map[*dict.Paragraph]bool{}
	for _, d := range slices.Backward(s.system.Decls) {
		h := d.Head()
		switch d := d.(type) {
		case *dict.Condition:
			if !disabled(d) {
				c.Rules = append(c.Rules, RuleCoverage{d.Label, d.Pos, ran[h.ID]})
			}
		case *dict.Rule, *dict.Procedure, *dict.Function:
		default:
			continue
		}
		ran[h.Parent.Head().ID] = ran[h.Parent.Head().ID] || ran[h.ID]
		for _, p := range h.Cites {
			exercised[p] = exercised[p] || ran[h.ID]
		}
	}
	slices.Reverse(c.Rules)
	for _, p := range s.system.Paragraphs {
		ran, modelled := exercised[p]
		if tested, cited := s.tested[p]; p.Requirement || modelled || cited {
			c.Requirements = append(c.Requirements, RequirementCoverage{p.Label(), p.Pos, modelled, ran, tested})
		}
	}
	return c
}
