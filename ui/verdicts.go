package ui

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/scenario"
	"laris/sim/search"
)

// A verdictReport prints and saves the verdicts of a search or of random runs.
type verdictReport struct {
	*app
	problem  *openedProblem
	verdicts []search.Verdict
	bounds   []string
	cut      error // why the work was cut short, or nil
	random   bool
	written  []string
}

// longestShownTrace is the number of steps of a trace that are printed.
const longestShownTrace = 100

func (r *verdictReport) has(status search.Status) bool {
	return slices.ContainsFunc(r.verdicts, func(v search.Verdict) bool { return v.Status == status })
}

func (r *verdictReport) status() status {
	switch {
	case r.failed():
		return statusFault
	case r.cut != nil || r.undecided():
		return statusCutShort
	default:
		return statusOK
	}
}

func (r *verdictReport) failed() bool { return r.has(search.Fails) || len(r.problem.unmet) > 0 }

// undecided is never so for random runs, which are not expected to decide.
func (r *verdictReport) undecided() bool { return !r.random && r.has(search.Unknown) }

// conclude saves the traces, and prints the verdicts after the command's own
// summary, or within its JSON object. They are printed even if nothing can be saved.
func (r *verdictReport) conclude(ctx context.Context, flags searchFlags, summarise func(), object func(verdictsJSON) any) error {
	err := r.save(context.WithoutCancel(ctx), flags)
	if r.app.json {
		err = cmp.Or(err, r.printJSON(object(r.json())))
	} else {
		summarise()
		r.print()
	}
	return cmp.Or(err, r.status().asError())
}

// principal returns the first counterexample, or else the first way to a goal.
func (r *verdictReport) principal() (search.Verdict, bool) {
	for _, goal := range []bool{false, true} {
		if i := slices.IndexFunc(r.verdicts, func(v search.Verdict) bool { return v.Trace != nil && v.Goal == goal }); i >= 0 {
			return r.verdicts[i], true
		}
	}
	return search.Verdict{}, false
}

func (r *verdictReport) save(ctx context.Context, flags searchFlags) error {
	if v, ok := r.principal(); ok && flags.out != "" {
		if err := r.saveVerdict(ctx, v, flags.out); err != nil {
			return err
		}
	} else if flags.out != "" {
		r.remark("note: there is no trace, so %s was not written", flags.out)
	}
	for i, v := range r.verdicts {
		if v.Trace == nil || flags.outDir == "" {
			continue
		}
		if err := os.MkdirAll(flags.outDir, 0o777); err != nil {
			return err
		}
		name := fmt.Sprintf("%d-%.60s%s", i+1, strings.Trim(notInFileName.ReplaceAllString(v.Name, "-"), "-"), scenario.Extension)
		if err := r.saveVerdict(ctx, v, filepath.Join(flags.outDir, name)); err != nil {
			return err
		}
	}
	return nil
}

var notInFileName = regexp.MustCompile(`\W+`)

func (r *verdictReport) saveVerdict(ctx context.Context, v search.Verdict, name string) error {
	run, err := r.problem.Scenario(ctx, v)
	if err != nil {
		return err
	}
	return r.write(ctx, run, name)
}

func (r *verdictReport) write(ctx context.Context, run *scenario.Run, name string) error {
	err := r.writeRun(ctx, run, name)
	if err == nil {
		r.written = append(r.written, name)
	}
	return err
}

func (r *verdictReport) print() {
	for _, v := range r.verdicts {
		r.say("%-8s %s%s", v.Status, v.Name, r.evidence(v))
		if v.Cause != "" {
			r.say("%-8s %s", "", v.Cause)
		}
	}
	if v, ok := r.principal(); ok && !v.Goal && len(v.Trace.Steps) > 0 {
		r.say("")
		r.say("A run that breaks %s:", v.Name)
		r.printTrace(v.Trace)
	}
	if n := len(r.problem.unmet); n > 0 {
		r.say("%-8s %s in the scenario's own steps", search.Fails, counted(n, "expectation"))
	}
	for _, name := range r.written {
		r.say("wrote %s", name)
	}
}

func (r *verdictReport) evidence(v search.Verdict) string {
	t := v.Trace
	switch {
	case t == nil && v.Status == search.Fails:
		return ": it cannot be reached"
	case t == nil && r.random && v.Goal:
		return ": no run reached it"
	case t == nil && r.random:
		return ": no run broke it"
	case t == nil:
		return ""
	}
	text := "after " + counted(len(t.Steps), "step")
	switch {
	case v.Goal:
		text = "reached " + text
	case t.Loop == len(t.Steps):
		text = "on a run that ends " + text
	case t.Loop != search.NoLoop:
		text = fmt.Sprintf("on a lasso of %s and a loop of %d", counted(t.Loop, "step"), len(t.Steps)-t.Loop)
	}
	if r.random {
		text += fmt.Sprintf(", from seed %d", v.Seed)
	} else if !t.Shortest && t.Loop == search.NoLoop {
		text += " (there may be a shorter way)"
	}
	return ": " + text
}

func (r *verdictReport) printTrace(t *search.Trace) {
	for i, c := range t.Steps[:min(len(t.Steps), longestShownTrace)] {
		if i == t.Loop {
			r.say("  loop")
		}
		r.say("  %s", c)
	}
	if len(t.Steps) > longestShownTrace {
		r.say("  and %d more; --out writes them all", len(t.Steps)-longestShownTrace)
	} else if t.Loop == len(t.Steps) {
		r.say("  and then nothing more can happen")
	}
}

type verdictsJSON struct {
	Cut        string               `json:"cut,omitempty"`
	OK         bool                 `json:"ok"`
	Grain      string               `json:"grain,omitempty"`
	Bounds     []string             `json:"bounds,omitempty"`
	Properties map[string]string    `json:"properties"`
	Causes     map[string]string    `json:"causes"`
	Traces     map[string]traceJSON `json:"traces"`
	Written    []string             `json:"written,omitempty"`

	Diagnostics []diagnosticJSON `json:"diagnostics,omitempty"`
}

type traceJSON struct {
	Steps    []string `json:"steps"`
	Loop     *int     `json:"loop,omitempty"`
	Shortest bool     `json:"shortest"`
	Seed     *uint64  `json:"seed,omitempty"`
}

func (r *verdictReport) json() verdictsJSON {
	model := r.problem.Model()
	all := verdictsJSON{
		Cut: cutText(r.cut), OK: !r.failed() && !r.undecided(), Grain: sim.GrainOf(model), Bounds: r.bounds,
		Properties: map[string]string{}, Causes: map[string]string{}, Traces: map[string]traceJSON{}, Written: r.written,
		Diagnostics: diagnosticsJSON(r.problem.unmet),
	}
	for _, v := range r.verdicts {
		all.Properties[v.Name] = v.Status.String()
		if v.Cause != "" {
			all.Causes[v.Name] = v.Cause
		}
		if v.Trace == nil {
			continue
		}
		t := traceJSON{Steps: []string{}, Shortest: v.Trace.Shortest}
		for _, c := range v.Trace.Steps {
			t.Steps = append(t.Steps, c.String())
		}
		if v.Trace.Loop != search.NoLoop {
			t.Loop = &v.Trace.Loop
		}
		if r.random {
			t.Seed = &v.Seed
		}
		all.Traces[v.Name] = t
	}
	return all
}
