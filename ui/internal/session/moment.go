package session

import (
	"context"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
)

// A Moment is everything about the cursor that takes the model to work out. It
// never changes, so a background job may keep it.
type Moment struct {
	history.Step               // the step that led here
	Tip          history.Point // the end of the present branch
	Length       int           // the number of steps up to Tip
	Branched     bool          // the history has other branches
	Next         sim.Choice    // the step that redo takes, or nil

	Model  sim.Model
	State  sim.State
	Tree   sim.Tree
	Events []sim.Event // of the step that led here

	Offers     []Offer
	Orders     []sim.Choice // some other orders in which the next tick's clocks can expire
	Choices    []sim.Choice
	ChoicesErr error // why Choices is not the whole list

	Since   history.Point   // the point against which changes are marked
	points  int             // of the history
	before  sim.State       // the state there
	written map[string]bool // the paths written since, and their prefixes
}

// mostMarkedSteps is the length of the longest leap whose changes are all marked.
const mostMarkedSteps = 2000

// Look works out the moment at the cursor. Changes are marked from the point
// since if that lies a little way back on this branch, and otherwise for the
// last step. Cancelling it only cuts the list of choices short.
func Look(ctx context.Context, run *scenario.Run, since history.Point) *Moment {
	tree := run.History
	m := &Moment{Step: tree.Step(tree.Here()), Tip: tree.Tip(), Model: tree.Model(), written: map[string]bool{}}
	m.Length = tree.Step(m.Tip).Depth
	m.points = tree.Len()
	m.Branched = m.points-1 > m.Length
	if m.Depth < m.Length {
		m.Next = tree.Step(tree.Ancestor(m.Tip, m.Depth+1)).Choice
	}
	if since == m.Point || !tree.Leads(since, m.Point) || m.Depth-tree.Step(since).Depth > mostMarkedSteps {
		since = m.Parent
	}
	m.Since, m.before, m.State, m.Events = since, tree.State(since), tree.State(m.Point), tree.Events(m.Point)
	trace := sim.Trace{Skip: ^sim.KindsOf(sim.Assign, sim.Clock)}
	_ = tree.Walk(ctx, since, m.Parent, &trace, func(history.Point, sim.State) error { // fewer marks, if cancelled
		m.noteWrites(trace.Events)
		return nil
	})
	m.noteWrites(m.Events)
	m.Tree = m.Model.Describe(m.State)
	m.Choices, m.ChoicesErr = m.Model.Choices(ctx, m.State, nil)
	m.Offers, m.Orders = offersAt(run, m), Orders(ctx, m.Model, m.State)
	return m
}

// Tick returns the choice that lets time pass, if the model has time.
func (m *Moment) Tick() (sim.Choice, bool) {
	tick, err := m.Model.Parse("tick")
	return tick, err == nil
}

// Orders returns a few of the other orders in which clocks can expire in the next tick.
func Orders(ctx context.Context, m sim.Model, state sim.State) []sim.Choice {
	const most = 5
	_, clocked := m.(sim.Clocked)
	varied, ok := m.(sim.Varied)
	tick, err := m.Parse("tick")
	if !clocked || !ok || err != nil {
		return nil
	}
	var orders []sim.Choice
	for order, err := range varied.Variants(ctx, state, tick) {
		if err != nil || len(orders) == most {
			break
		}
		orders = append(orders, order)
	}
	return orders
}

func (m *Moment) noteWrites(events []sim.Event) {
	for i := range events {
		e := &events[i]
		if e.Kind != sim.Clock && (e.Kind != sim.Assign || e.Old.Equal(e.New)) {
			continue
		}
		for _, path := range [...]string{e.Path, e.Target()} {
			for ; path != "" && !m.written[path]; path = parentPath(path) {
				m.written[path] = true
			}
		}
	}
}

// Changed tells whether the last action changed the value at a path, or
// anything within it.
func (m *Moment) Changed(path string) bool { return m.written[path] }

// Was returns the value that a path had before the last action, if it had another.
func (m *Moment) Was(path string) (sim.Value, bool) {
	ref, ok := m.Model.Lookup(path)
	if !ok {
		return sim.Value{}, false
	}
	old := ref.Read(m.before)
	return old, !old.Equal(ref.Read(m.State))
}

// actor returns the part in which the last step had its effect.
func (m *Moment) actor() string {
	if m.Choice == nil {
		return ""
	}
	return m.Choice.Actor()
}
