// Package trackplan reads the hints that tell how to draw a LARIS system in
// signalling style. They stand in comments that start with %@, or in a file
// beside the model, so the model stays plain LARIS:
//
//	track West Line Home> Points Platform
//	draw section as section: occupied if Occupied, locked if Lock /= free
package trackplan

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"laris/sim"
)

// Extension ends the name of a file of hints; the rest is the model's.
const Extension = ".track"

// A Plan is the hints of one model, checked against it.
type Plan struct {
	// Tracks holds the rows from top to bottom, each from left to right. A
	// point is on two of them, and a crossing may be on several.
	Tracks [][]*Figure

	// Figures holds all that the hints name. What is left of something on a
	// track comes before it.
	Figures []*Figure
}

// A Shape is how a component is drawn.
type Shape uint8

// The shapes.
const (
	Unshaped Shape = iota // on a track, but with no draw line
	Boundary              // an external component
	Section
	Point
	Signal
	Crossing
	Train
)

// A Figure is one component of a plan.
type Figure struct {
	Name  string
	Shape Shape

	// Leftward tells that a signal is for trains that run to the left, or that
	// a point's branch leaves to the left.
	Leftward bool

	// Rows holds the tracks that it is on. A point's first is the one that runs through it.
	Rows []int

	pos       sim.Pos // where a track first names it
	shows     map[Indication]condition
	positions []sim.Ref // of a train
}

// An Indication is something that a figure shows.
type Indication string

// The indications.
const (
	Occupied Indication = "occupied"
	Locked   Indication = "locked"
	Failed   Indication = "failed"
	Normal   Indication = "normal"
	Reverse  Indication = "reverse"
	Proceed  Indication = "proceed"
	Warning  Indication = "warning"
	Closed   Indication = "closed"
)

// Tells reports whether the hints say when f shows an indication.
func (f *Figure) Tells(i Indication) bool { return f.shows[i].tests != nil }

// Shows tells whether f shows an indication in a state.
func (f *Figure) Shows(i Indication, s sim.State) bool { return f.Tells(i) && f.shows[i].holds(s) }

// At returns the names of the components on which a train is, its head first.
func (f *Figure) At(s sim.State) []string {
	var names []string
	for _, ref := range f.positions {
		if name := ref.Read(s).String(); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Read returns the plan of a model. It is nil if there are no hints, or if they
// have faults: those are warnings, as the model itself is none the worse.
func Read(model sim.Model, reader *sim.Reader) (*Plan, sim.Diagnostics) {
	lines, findings := hintLines(model.Info().Sources, reader)
	mapped, ok := model.(sim.Mapped)
	if !ok || len(lines) == 0 {
		return nil, findings
	}
	b := newBuilder(model, mapped.Layout())
	b.findings = findings
	b.build(lines)
	if len(b.findings) > 0 {
		b.findings.Sort()
		return nil, b.findings
	}
	return &b.plan, nil
}

// Check returns the faults in the hints of a request. It loads the model only
// if there are hints, and leaves the model's own faults to its language.
func Check(language sim.Language, request sim.Request) sim.Diagnostics {
	lines, findings := hintLines(request.Sources, request.Reader)
	if len(lines) > 0 {
		if model, _ := language.Load(request); model != nil {
			_, findings = Read(model, request.Reader)
		}
	}
	return findings
}

func hintLines(sources []*sim.Source, reader *sim.Reader) (lines []*line, findings sim.Diagnostics) {
	for _, source := range sources {
		extension := filepath.Ext(source.Name)
		if !strings.EqualFold(extension, ".laris") {
			continue
		}
		lines = append(lines, linesOf(source, "%@")...)
		name := filepath.Base(strings.TrimSuffix(source.Name, extension)) + Extension
		switch beside, err := reader.Read(reader.Resolve(source.Name, name)); {
		case err == nil:
			lines = append(lines, linesOf(beside, "")...)
		case !errors.Is(err, fs.ErrNotExist):
			findings.Warningf(source.At(0), "its drawing hints cannot be read: %v", err)
		}
	}
	return lines, findings
}
