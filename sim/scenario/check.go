package scenario

import (
	"laris/sim"
	"laris/sim/history"
)

// Check reports every line of the script that is wrong whatever the state,
// without taking a step.
func (r *Run) Check() sim.Diagnostics {
	var findings sim.Diagnostics
	p := player{run: r, tree: r.History, choices: map[string]sim.Choice{}}
	for _, l := range r.script.lines {
		err := p.check(l)
		// The replay tells whether a last line was cut short.
		if err != nil && !l.cutOff {
			findings.Add(diagnose(l.pos, err))
		}
	}
	findings = append(findings, r.checkProperties()...)
	findings.Sort()
	return findings
}

func (p *player) check(l line) error {
	var err error
	switch {
	case isClause(l.keyword):
		var c Clause
		switch c, err = p.run.clause(l, history.Root); {
		case c.Keyword == "offer":
			_, err = ParseOffer(p.tree.Model(), c)
		case c.ExpectsOutput():
			_, _, err = p.run.outputPattern(c)
		}
	case l.keyword == "grain":
		err = p.checkGrain(l.rest)
	case l.keyword == "back":
		_, _, err = l.target()
	case l.isStep() && l.keyword != "settle":
		_, _, err = p.parse(l)
	}
	return err
}
