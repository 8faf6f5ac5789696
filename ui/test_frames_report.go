package ui

import "laris/sim/efs"

type conflictJSON struct {
	Cycle    int        `json:"cycle"`
	Variable string     `json:"variable"`
	Loser    writerJSON `json:"loser"`
	Winner   writerJSON `json:"winner"`
}

type writerJSON struct {
	Rule string `json:"rule"`
	placeJSON
	Value string `json:"value"`
}

func conflictsJSON(conflicts []efs.Conflict) (list []conflictJSON) {
	writer := func(w efs.Writer) writerJSON { return writerJSON{w.Rule, placeOf(w.Pos), w.Value} }
	for _, c := range conflicts {
		list = append(list, conflictJSON{c.Cycle, c.Path, writer(c.Loser), writer(c.Winner)})
	}
	return list
}

// sayConflicts lists each conflict once, with the first test that has it.
func (a *app) sayConflicts(results []testResult) {
	type key struct{ variable, loser, winner string }
	keyOf := func(c conflictJSON) key { return key{c.Variable, c.Loser.Rule, c.Winner.Rule} }
	tests := map[key]int{}
	for _, r := range results {
		for _, c := range r.Conflicts {
			tests[keyOf(c)]++
		}
	}
	defer a.say("%s between rules", counted(len(tests), "conflict"))
	for _, r := range results {
		for _, c := range r.Conflicts {
			if tests[keyOf(c)] == 0 {
				continue
			}
			a.say("conflict on %s in %s, first in cycle %d of %s", c.Variable, counted(tests[keyOf(c)], "test"), c.Cycle, r.name())
			a.say("  %s:%d: %s writes %.200s", c.Loser.File, c.Loser.Line, c.Loser.Rule, c.Loser.Value)
			a.say("  %s:%d: %s writes %.200s, and wins", c.Winner.File, c.Winner.Line, c.Winner.Rule, c.Winner.Value)
			delete(tests, keyOf(c))
		}
	}
}

type frameCoverageJSON struct {
	Rules        []ruleCoverageJSON        `json:"rules"`
	Requirements []requirementCoverageJSON `json:"requirements"`
}

type ruleCoverageJSON struct {
	Name string `json:"name"`
	placeJSON
	Fired bool `json:"fired"`
}

type requirementCoverageJSON struct {
	Name string `json:"name"`
	placeJSON
	Modelled  bool `json:"modelled"`
	Exercised bool `json:"exercised"`
	Tested    bool `json:"tested"`
}

func frameCoverageOf(c efs.Coverage) *frameCoverageJSON {
	report := &frameCoverageJSON{Rules: []ruleCoverageJSON{}, Requirements: []requirementCoverageJSON{}}
	for _, r := range c.Rules {
		report.Rules = append(report.Rules, ruleCoverageJSON{r.Name, placeOf(r.Pos), r.Fired})
	}
	for _, r := range c.Requirements {
		report.Requirements = append(report.Requirements, requirementCoverageJSON{r.Name, placeOf(r.Pos), r.Modelled, r.Exercised, r.Tested})
	}
	return report
}

// sayFrameCoverage lists what was missed, and then the totals.
func (a *app) sayFrameCoverage(c *frameCoverageJSON) {
	if c == nil {
		return
	}
	var fired, modelled, exercised, tested int
	for _, r := range c.Rules {
		if r.Fired {
			fired++
		} else {
			a.say("%s:%d: never fired: %s", r.File, r.Line, r.Name)
		}
	}
	for _, r := range c.Requirements {
		if r.Tested {
			tested++
		}
		if r.Modelled {
			modelled++
		}
		if r.Exercised {
			exercised++
		} else if r.Modelled {
			a.say("%s:%d: never exercised: %s", r.File, r.Line, r.Name)
		}
	}
	a.say("rule conditions: %d of %d fired", fired, len(c.Rules))
	a.say("requirements: %d in all, %d cited by rules or functions, %d of those exercised, %d cited by a test that passed",
		len(c.Requirements), modelled, exercised, tested)
}
