package ui

import (
	"context"
	"slices"

	"laris/sim"
	"laris/sim/scenario"
	"laris/sim/search"
)

// A play is a scenario that has been opened, checked and replayed as far as it goes.
type play struct {
	run           *scenario.Run // nil if it did not open
	modelWarnings int
	findings      sim.Diagnostics // about the scenario; with no run, why it did not open
	status        status
}

func (p *play) fail(err error) {
	before := p.status
	p.include(findingsOf(err))
	p.status = worse(before, statusOf(err))
}

// replay opens a scenario or a model and takes its steps. It judges nothing.
func replay(ctx context.Context, loader scenario.Loader, names []string, grain string) play {
	var p play
	run, err := loader.Open(names...)
	if err != nil {
		p.fail(err)
		return p
	}
	if grain != "" {
		if _, err := sim.AtGrain(run.Model(), grain); err != nil {
			p.fail(usageError{err})
			return p
		}
	}
	p.run, p.modelWarnings = run, len(run.Warnings)
	if err := run.Replay(ctx, scenario.ReplayOptions{Grain: grain}); err != nil {
		p.fail(err)
	}
	p.findings = append(p.findings, run.Warnings[p.modelWarnings:]...)
	// The replay stops at one bad line; those after it are worth knowing too.
	p.include(run.Check())
	p.include(search.Check(run))
	return p
}

// judge judges the properties of the steps that were taken.
func (p *play) judge(ctx context.Context) {
	if p.run == nil {
		return
	}
	findings, err := p.run.Judge(ctx)
	p.include(findings)
	if err != nil {
		p.fail(err)
	}
	findings, err = search.Judge(ctx, p.run)
	p.include(findings)
	if err != nil {
		p.fail(err)
	}
	p.findings.Sort()
}

// include adds the findings that are about something new.
func (p *play) include(findings sim.Diagnostics) {
	known := slices.Clip(p.findings)
	for _, d := range findings {
		if slices.ContainsFunc(known, func(old sim.Diagnostic) bool { return old.Pos == d.Pos && old.Message == d.Message }) {
			continue
		}
		p.findings = append(p.findings, d)
		if d.Severity == sim.Error {
			p.status = worse(p.status, statusFault)
		}
	}
}

// open returns the run of a scenario or a model, replayed to its end, for a
// command that starts from there. It reports what is wrong.
func (a *app) open(ctx context.Context, names []string, grain string) (*scenario.Run, error) {
	p := replay(ctx, a.loader(), names, grain)
	if p.status != statusOK {
		return nil, failure{p.findings, p.status}
	}
	a.report(p.findings)
	return p.run, nil
}
