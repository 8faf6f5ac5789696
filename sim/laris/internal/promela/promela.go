// Package promela translates a LARIS system at flow grain into Promela, the
// language of the Spin model checker.
//
// Each step of the simulator becomes one indivisible step of Spin, and all that
// lives only within a step is hidden, so both have the same states. Promela is
// finite where LARIS is not: the bounds are assertions, never silent.
//
// A name of the model gets an underscore at its end. No LARIS name ends with
// one, so it cannot clash with a keyword or with a name that is made up here.
package promela

import (
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// The bounds of a translation, and the limits of Spin.
const (
	maxInt        = 1<<30 - 1 // so that a sum of two still fits in 32 bits
	minQueue      = 8
	minHighIndex  = 7
	maxRounds     = 1_000_000 // of all loops in one step
	maxCells      = 4096      // of one array
	maxDataFields = 64        // of one telegram
	maxQueues     = 255
	maxTelegrams  = 255
	maxCallDepth  = 10
	maxNameLength = 60
	maxStepSize   = 2000   // statements of one step, with its calls written out
	maxExprSize   = 4000   // characters
	maxTextSize   = 60_000 // characters of one body or claim, with its macros written out
)

// A Problem is a system in some state, with its environment and its properties.
type Problem struct {
	Program    *program.Program
	Parts      []Part // by the index of the component
	Channels   []Channel
	Offers     []Offer
	Properties []Property
}

// A Part is the state of a component that is between two flows.
type Part struct {
	Local  machine.Local
	Buffer []*machine.Telegram
}

// A Channel holds telegrams in flight.
type Channel struct {
	From, To  *program.Component
	Telegrams []*machine.Telegram
}

// An Offer is a tick, or with To a panic, or with a Telegram too a send.
type Offer struct {
	Name     string
	Pos      sim.Pos
	To       *program.Component
	Telegram *machine.Telegram
	Times    int // negative for no limit
	WhenIdle bool
}

// A Property is something for Spin to decide. It has one of Always, Reach and
// Formula, whose predicates are [sim.Translatable].
type Property struct {
	Name    string
	Pos     sim.Pos
	Always  sim.Predicate // holds after every step
	Reach   sim.Predicate // holds in some state
	Formula *sim.Formula  // holds on every run

	Obstacle string // if not "", why Spin cannot decide it
}

// An exporter goes on after a refusal, so that one run reports all.
type exporter struct {
	Problem
	*program.Program
	*survey
	meter
	refusals sim.Diagnostics

	leftOut   []string        // the properties that cannot be translated
	omissions sim.Diagnostics // why not

	taken   map[string]bool
	locals  map[*program.Variable]string
	inlines map[*program.Body]*inline
	scratch []string // declarations of hidden variables
}

// Translate returns a problem as Promela. It leaves out the properties that it
// cannot translate, and omissions says why. Its error is [sim.Diagnostics].
func Translate(p Problem) (promela string, omissions sim.Diagnostics, err error) {
	x := &exporter{
		Problem: p, Program: p.Program,
		meter: meter{map[string]macro{}, map[string]size{}},
		taken: map[string]bool{}, locals: map[*program.Variable]string{}, inlines: map[*program.Body]*inline{},
	}
	if x.takeSurvey(); x.refusals.HasErrors() {
		return "", nil, x.refusals
	}
	var head, shared, processes text
	x.declarations(&shared)
	x.helpers(&shared)
	x.learn(shared.String())
	claims := x.claims()
	x.stepEnd(&processes, claims)
	for _, lsc := range x.classes {
		x.class(&processes, lsc)
	}
	x.environment(&processes)
	x.header(&head, claims)
	shared.add("\n/* The locals of all bodies */")
	shared.add(x.scratch...)
	if x.refusals.HasErrors() {
		x.refusals = append(x.refusals, x.omissions...)
		x.refusals.Sort()
		return "", nil, x.refusals
	}
	for _, claim := range claims {
		processes.add("", claim.text)
	}
	return head.String() + shared.String() + processes.String(), x.omissions, nil
}

func (x *exporter) refuse(pos sim.Pos, format string, args ...any) {
	fault := sim.Errorf(pos, "cannot translate to Promela: %s", fmt.Sprintf(format, args...))
	for _, earlier := range x.refusals {
		if (earlier.Pos == pos || !pos.IsValid()) && earlier.Message == fault.Message {
			return
		}
	}
	// One with a place says all that the same one without a place did.
	x.refusals = slices.DeleteFunc(x.refusals, func(d sim.Diagnostic) bool { return !d.Pos.IsValid() && d.Message == fault.Message })
	x.refusals.Add(fault)
}

// own returns the Promela name for one of the model.
func own(name string) string {
	if name == "np" {
		return "np__" // np_ is the one keyword that ends with an underscore
	}
	return name + "_"
}

// fresh makes up a name from some words, the first of which is a fixed one.
func (x *exporter) fresh(words ...string) string {
	parts := strings.FieldsFunc(strings.Join(words, " "), func(r rune) bool {
		return (r|0x20 < 'a' || r|0x20 > 'z') && (r < '0' || r > '9')
	})
	base := strings.Join(parts, "_")
	base = strings.TrimSuffix(base[:min(len(base), maxNameLength)], "_")
	name := base
	for n := 2; x.taken[name]; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	x.taken[name] = true
	return name
}

// inert returns model text that can stand in a comment.
func inert(text string) string {
	// A backslash could join lines, and "??" start a trigraph.
	text = strings.ReplaceAll(sim.Printable(text), `\`, "/")
	for _, pair := range []string{"*/", "/*", "??", "??"} { // twice, for pairs that overlap
		text = strings.ReplaceAll(text, pair, pair[:1]+" "+pair[1:])
	}
	return text
}

// A text is Promela under construction.
type text struct{ strings.Builder }

func (t *text) add(lines ...string) {
	for _, line := range lines {
		t.WriteString(line + "\n")
	}
}

func (t *text) addf(format string, args ...any) { t.add(fmt.Sprintf(format, args...)) }

func indented(by string, lines []string) []string {
	result := make([]string, len(lines))
	for i, line := range lines {
		result[i] = by + line
	}
	return result
}
