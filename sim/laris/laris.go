// Package laris is the front end for LARIS 1.0, a language of interlocking
// components that exchange telegrams over channels and share one discrete time.
//
// The packages below it read the text (syntax), apply the static rules (check)
// and run one component (machine). This one composes the components into a
// system, with their buffers, their channels and the time.
package laris

import (
	"sync"

	"laris/sim"
	"laris/sim/laris/internal/check"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// Language is the front end.
var Language = sim.Language{
	Name:      languageName,
	Extension: ".laris",
	Check: func(request sim.Request) sim.Diagnostics {
		_, findings := read(request)
		return findings
	},
	Load: func(request sim.Request) (sim.Model, sim.Diagnostics) {
		checked, findings := read(request)
		if checked == nil {
			return nil, findings
		}
		return newSystem(checked).grains[machine.FlowGrain], findings
	},
}

const languageName = "LARIS"

func read(request sim.Request) (*program.Program, sim.Diagnostics) {
	checked, findings := check.Source(request.Sources[0], request.Strict)
	for _, extra := range request.Sources[1:] {
		findings.Errorf(extra.At(0), "a LARIS specification is one file, so this cannot be read together with %s", request.Sources[0].Name)
	}
	for _, setting := range request.Settings {
		findings.Errorf(setting.Pos, "a LARIS specification leaves nothing open, so %s cannot be given", setting.Name)
	}
	if findings.HasErrors() {
		return nil, findings
	}
	return checked, findings
}

// A system is what the models of both grains share.
type system struct {
	*machine.Machine
	initial *state
	runners sync.Pool
	grains  [2]*model
}

// A model is a system at one grain.
type model struct {
	*system
	grain machine.Grain
}

var _ interface {
	sim.Model
	sim.Grained
	sim.Settler
	sim.Clocked
	sim.Varied
	sim.Completer
	sim.Quantifiable
	sim.Communicating
	sim.Coverable
	sim.Mapped
} = (*model)(nil)

func newSystem(p *program.Program) *system {
	y := &system{Machine: machine.Compile(p), initial: initialState(p)}
	y.runners.New = func() any { return y.NewRunner() }
	y.grains = [2]*model{{y, machine.FlowGrain}, {y, machine.StatementGrain}}
	return y
}

func (y *system) Info() sim.Info {
	return sim.Info{Language: languageName, Name: y.Name, Sources: []*sim.Source{y.Source}, TimeUnit: "slice", Panics: true}
}

func (y *system) Initial() sim.State { return y.initial }

func (y *system) Grains() []string { return []string{"flow", "statement"} }

func (m *model) Grain() string { return m.Grains()[m.grain] }

func (y *system) AtGrain(grain string) (sim.Model, bool) {
	for _, m := range y.grains {
		if m.Grain() == grain {
			return m, true
		}
	}
	return nil, false
}

// component returns the bound component with a name, or nil.
func (y *system) component(name string) *program.Component {
	if v, ok := y.ComponentType.Member(name); ok {
		return y.Bound(v)
	}
	return nil
}
