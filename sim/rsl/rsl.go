// Package rsl is the front end for RSL*, the extension of the RAISE
// specification language with generic transition systems and LTL assertions.
// It reads both dialects; docs/rsl.md gives each reading.
package rsl

import (
	"errors"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/machine"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

// Language reads .rsl files.
var Language = sim.Language{Name: "RSL*", Extension: ".rsl", Check: check, Load: load, Unspecified: unspecified}

// read returns the checked specification of a request, or nil with errors.
func read(request sim.Request) (*ground.World, sim.Diagnostics) {
	s, findings := spec.Read(request)
	if request.Strict {
		for i := range findings {
			findings[i].Severity = sim.Error
		}
	}
	if findings.HasErrors() {
		return nil, findings
	}
	return ground.New(s), findings
}

// check accepts a generic specification. A concrete one is also made ready to
// run: a value outside its type is then an error, and any other obstacle a
// warning, since the text is well formed.
func check(request sim.Request) sim.Diagnostics {
	w, findings := read(request)
	if w == nil || len(openValues(w)) > 0 {
		return findings
	}
	report := func(err error) {
		if err == nil {
			return
		}
		finding := ground.Finding(err)
		if _, illTyped := errors.AsType[ground.TypeError](err); !illTyped && !request.Strict {
			finding.Severity = sim.Warning
		}
		findings.Add(finding)
	}
	if err := checkConstants(w); err != nil {
		report(err)
		return findings
	}
	for _, test := range w.Spec.TestCases {
		report(w.Do(func() { runTestCase(w, test) }))
	}
	for _, system := range w.Spec.Systems {
		_, err := machine.New(w, system)
		report(err)
	}
	return findings
}

func checkConstants(w *ground.World) error {
	return w.Do(func() {
		w.CheckConstants()
		w.CheckAxioms()
	})
}

func runTestCase(w *ground.World, test spec.Labelled) {
	switch result := w.Reduce(test.Expr, nil); {
	case result.Op() == term.Undefined:
		panic(result.Err())
	case result == term.False && test.Expr.Type.Kind == spec.Bool:
		ground.Fail(test.Expr.Pos, "%s is false", strings.TrimSpace("the test case "+test.Label))
	}
}

func load(request sim.Request) (sim.Model, sim.Diagnostics) {
	w, findings := runnable(request)
	if w == nil {
		return nil, findings
	}
	err := checkConstants(w)
	if err == nil {
		var model *machine.Model
		if model, err = machine.New(w, w.Spec.Chosen); err == nil {
			return model, findings
		}
	}
	return nil, append(findings, ground.Finding(err))
}

// runnable reads a specification that has one system to run and nothing open.
func runnable(request sim.Request) (*ground.World, sim.Diagnostics) {
	w, findings := read(request)
	if w == nil {
		return nil, findings
	}
	demand(openParameters(w), &findings)
	if w.Spec.Systems == nil {
		findings.Errorf(w.Spec.Pos, "the scheme %s has no transition_system", w.Spec.Name)
	}
	if findings.HasErrors() {
		return nil, findings
	}
	return w, findings
}

func demand(open []ground.Open, findings *sim.Diagnostics) {
	for _, p := range open {
		findings.Errorf(p.Pos, "%s (%s) is unspecified; supply it, as in --given '%s=%s'", p.Name, p.What, p.Name, p.Example)
	}
}

// unspecified leaves a generic constant for a later round until its members are
// known, so that a person is asked for them one by one.
func unspecified(request sim.Request) []sim.Parameter {
	w, _ := read(request)
	if w == nil {
		return nil
	}
	var now []sim.Parameter
	for _, open := range openParameters(w) {
		if !open.Waits {
			now = append(now, open.Parameter)
		}
	}
	return now
}

func openValues(w *ground.World) (open []ground.Open) {
	// What keeps a parameter from being found is reported when it is needed.
	_ = w.Do(func() { open = w.Unspecified() })
	return open
}

func openParameters(w *ground.World) []ground.Open {
	open := openValues(w)
	if systems := w.Spec.Systems; len(systems) > 1 && w.Spec.Chosen == nil {
		var names []string
		for _, system := range systems {
			names = append(names, system.Name)
		}
		open = append(open, ground.Open{Parameter: sim.Parameter{
			Name: spec.SystemSetting, What: "the one to run, of " + strings.Join(names, ", "), Example: names[0], Pos: systems[0].Pos,
		}})
	}
	return open
}
