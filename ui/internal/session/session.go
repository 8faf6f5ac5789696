// Package session holds the run that the simulator has open: where it stands,
// what is selected, and how it gets to the disk. It knows no terminal.
//
// The interface reads a session, and jobs change it. Methods that take a
// context belong in a job, of which only one at a time may move the run.
package session

import (
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/sim/trackplan"
	"laris/ui/internal/stops"
)

// A Session is one open run.
type Session struct {
	// Run is replaced when the model is reloaded. Its History may be used from
	// any goroutine; its Clauses change only through SetClauses.
	Run *scenario.Run

	// Now is what the panes show. It is replaced when a job has changed the run,
	// so its address tells whether something that was derived from it is stale.
	Now *Moment

	// Selected is the path of the selected part, or "".
	Selected string

	// Covered, if not nil, tells the source pane what to show beside a line.
	Covered func(source *sim.Source, line int) Coverage

	// File is the scenario that the run was opened from or last saved as, or "".
	File string

	// ClauseEdits counts the changes of Run.Clauses.
	ClauseEdits int

	saved        contents
	recording    atomic.Pointer[recording]
	marksRemoved bool
	adoptedEdits int
	stops        *stops.Set
	parts        map[string]int // the top-level parts, by path
}

// Coverage tells whether runs have reached a source line.
type Coverage uint8

// The degrees of coverage.
const (
	NothingToCover Coverage = iota
	Covered
	PartlyCovered
	Uncovered
)

// New returns a session on a run, which counts as saved. It has no moment
// until one is adopted.
func New(run *scenario.Run) *Session {
	s := &Session{Run: run}
	if source := run.Source(); source != nil {
		s.File = source.Name
	}
	s.saved = s.contents()
	return s
}

// History returns the tree of steps.
func (s *Session) History() *history.Tree { return s.Run.History }

// Model returns the model, at the present grain.
func (s *Session) Model() sim.Model { return s.Run.Model() }

// Communicates tells whether the model's parts exchange messages.
func (s *Session) Communicates() bool { return len(sim.Signatures(s.Model())) > 0 }

// Name returns the file name of the scenario, or else of the model.
func (s *Session) Name() string {
	name := s.File
	if name == "" && len(s.Run.Setup.Files) > 0 {
		name = s.Run.Setup.Files[0].Name
	}
	return filepath.Base(strings.TrimPrefix(name, sim.BundledPrefix))
}

// Stem returns Name without its extension.
func (s *Session) Stem() string { return strings.TrimSuffix(s.Name(), filepath.Ext(s.Name())) }

// Adopt makes a moment the one that is shown, and selects the part that moved.
func (s *Session) Adopt(m *Moment) {
	moved := s.Now == nil || s.Now.Point != m.Point
	s.Now, s.adoptedEdits = m, s.ClauseEdits
	if actor := m.actor(); moved && actor != "" {
		s.Select(actor)
	}
	if _, ok := s.Part(s.Selected); !ok && m.Tree.Parts.Len > 0 {
		s.Selected = firstWithVariables(m.Tree.Parts).Path
	}
}

// Moved tells whether the run is no longer as Now has it.
func (s *Session) Moved() bool {
	tree, now := s.History(), s.Now
	return tree.Here() != now.Point || tree.Tip() != now.Tip || tree.Len() != now.points ||
		sim.GrainOf(tree.Model()) != sim.GrainOf(now.Model) || s.ClauseEdits != s.adoptedEdits
}

// firstWithVariables passes over parts that only hold others, unless all do.
func firstWithVariables(parts sim.Nodes) sim.Node {
	for part := range parts.All() {
		for n := range part.Children.All() {
			if n.Kind == sim.VariableNode {
				return part
			}
		}
	}
	return parts.At(0)
}

// Select selects the part with the given path, if there is one.
func (s *Session) Select(path string) {
	if _, ok := s.Part(path); ok {
		s.Selected = path
	}
}

// Part returns the part with the given path, as it is now.
func (s *Session) Part(path string) (sim.Node, bool) {
	trail := s.Trail(path)
	if len(trail) == 0 {
		return sim.Node{}, false
	}
	last := trail[len(trail)-1]
	return last, last.Path == path && (last.Kind == sim.PartNode || len(trail) == 1)
}

// Trail returns the nodes that lead to a path, from a top-level part on, as far
// as the tree has them.
func (s *Session) Trail(path string) []sim.Node {
	top, ok := s.topPart(path)
	if !ok {
		return nil
	}
	return append([]sim.Node{top}, trailBelow(top, path)...)
}

func (s *Session) topPart(path string) (sim.Node, bool) {
	parts := s.Now.Tree.Parts
	if len(s.parts) != parts.Len {
		s.parts = make(map[string]int, parts.Len)
		for i := range parts.Len {
			s.parts[parts.At(i).Path] = i
		}
	}
	for {
		if i, ok := s.parts[path]; ok && i < parts.Len {
			return parts.At(i), true
		}
		if path == "" {
			return sim.Node{}, false
		}
		path = parentPath(path)
	}
}

func trailBelow(parent sim.Node, path string) []sim.Node {
	if parent.Path == path || parent.Kind == sim.QueueNode {
		return nil
	}
	for child := range parent.Children.All() {
		switch {
		case child.Path != "" && sim.Within(path, child.Path):
			return append([]sim.Node{child}, trailBelow(child, path)...)
		case child.Kind == sim.GroupNode:
			if rest := trailBelow(child, path); rest != nil {
				return append([]sim.Node{child}, rest...)
			}
		}
	}
	return nil
}

func parentPath(path string) string { return path[:max(strings.LastIndexAny(path, ".["), 0)] }

// AddClause adds a line such as "watch X" at a point of the run.
func (s *Session) AddClause(keyword, text string, at history.Point) {
	s.SetClauses(append(slices.Clip(s.Run.Clauses), scenario.Clause{Keyword: keyword, Text: text, At: at}))
}

// RemoveClause takes a line out of the run.
func (s *Session) RemoveClause(clause scenario.Clause) {
	s.SetClauses(slices.DeleteFunc(slices.Clone(s.Run.Clauses), func(c scenario.Clause) bool { return c == clause }))
}

// SetClauses replaces the run's clauses. No job may be moving the run.
func (s *Session) SetClauses(clauses []scenario.Clause) {
	s.Run.Clauses = clauses
	s.ClauseEdits++
	s.stops = nil
}

// Stops returns the watches, breakpoints and properties. It is another set
// whenever the clauses have changed.
func (s *Session) Stops() *stops.Set {
	if s.stops == nil {
		s.stops = stops.NewSet(s.Run)
	}
	return s.stops
}

// Replace carries the session over to a reload of its run. It ends a recording,
// and returns its name so that it can be written anew.
func (s *Session) Replace(run *scenario.Run, now *Moment) (recording string) {
	unsaved := s.Unsaved()
	if r := s.recording.Swap(nil); r != nil {
		r.file.Close()
		recording, unsaved = r.name, true
	}
	selected := s.Selected
	s.Run, s.Now, s.parts, s.stops, s.Covered = run, nil, nil, nil, nil
	s.Adopt(now)
	s.Select(selected)
	if s.saved = s.contents(); unsaved {
		s.saved = contents{}
	}
	return recording
}

// Files returns the names of the files that the model, its drawing hints and its libraries are read from.
func (s *Session) Files() []string {
	var names []string
	for _, source := range s.Model().Info().Sources {
		names = append(names, source.Name)
	}
	if _, mapped := s.Model().(sim.Mapped); mapped && len(names) > 0 {
		names = append(names, strings.TrimSuffix(names[0], filepath.Ext(names[0]))+trackplan.Extension)
	}
	for _, library := range s.Run.ClausesOf("library") {
		names = append(names, library.Text)
	}
	return names
}
