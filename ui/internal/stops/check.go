package stops

import (
	"laris/sim"
	"laris/sim/scenario"
)

// Check warns of the watches and breakpoints of a scenario that mean nothing in
// its model. They are no errors, since they make no difference to a verdict.
func Check(run *scenario.Run) (findings sim.Diagnostics) {
	if _, err := run.Scope(); err != nil {
		return nil // it would be told again for each line
	}
	for _, clause := range run.Declared() {
		var err error
		switch clause.Keyword {
		case "watch":
			err = ParseWatch(run, clause).Err
		case "break":
			err = ParseBreakpoint(run, clause).Err
		}
		for _, d := range scenario.Diagnose(err) {
			findings.Warningf(clause.Pos, "this %s line has no effect: %s", clause.Keyword, d.Message)
		}
	}
	return findings
}
