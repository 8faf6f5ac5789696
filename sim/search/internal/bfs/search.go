// Package bfs is the breadth-first search over packed states.
//
// A level is expanded in rounds. In a round the workers share out blocks of
// states, and list each block's successors and findings. The blocks are then
// committed in order, so the states are numbered as one worker would number
// them, and every result is the same for any number of workers. One worker
// commits a round while the others are expanding the next.
//
// A tuple holds the slots of the model's space, then a slot for each offer that
// can be used up, and then one for each monitor.
package bfs

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"laris/sim"
	"laris/sim/internal/intern"
	"laris/sim/scenario"
	"laris/sim/search/internal/ltl"
	"laris/sim/search/internal/plain"
	"laris/sim/search/internal/property"
	"laris/sim/search/internal/store"
)

// A Task says what to search.
type Task struct {
	Model  sim.Model
	Start  *property.Follower // it has followed the run to where the search starts
	Offers []scenario.Offer

	// Fairness returns the name of a choice's class, or "". It may be nil.
	Fairness func(sim.Choice) string

	// Sites holds the places whose first visits are wanted.
	Sites []sim.Site

	Workers                       int
	MaxStates, MaxDepth, MaxQueue int // 0 for no limit

	Reduce    bool // by partial order, if that is possible
	Plain     bool // do not use the model's own space
	KeepGraph bool

	// Enough, if not nil, is shown the properties that have been decided so far,
	// and the search as it stands. An error ends the search, and is its cut.
	Enough func(decided []bool, s *Search) error

	// Gauge, if not nil, is kept up to date.
	Gauge *Gauge
}

// A Gauge shows how far a search has come.
type Gauge struct {
	States, Transitions, Depth atomic.Int64
	Decided                    atomic.Int64 // properties
	Mapped                     atomic.Int64 // bytes outside the Go heap
}

// A Search is a search that has ended. It must be closed.
type Search struct {
	States      int
	Transitions int64
	Depth       int
	Reduced     bool

	// Cut is the first reason why states were left out, or nil.
	Cut error

	// Limits holds, by property, what kept it from being judged somewhere.
	Limits []error

	task    Task
	set     *property.Set
	space   sim.Space
	states  *store.Set
	workers []*worker
	blocks  []*block // for the next round
	spare   []*block // for the one after it
	pending []*block // of the last round, not yet committed
	reader  *worker  // for traces

	roots       []root
	rootBatch   *store.Batch
	failedPicks []sim.Choice // what leads to a fault in the prelude

	laidOut  bool
	memoryOf []*memory // by atom
	width    int       // of a tuple of the space
	counters []int     // by offer, its slot or -1
	memories []*memory
	views    []*view // by atom; nil where any slot may matter
	visible  *view   // all that the atoms read
	siteAt   map[sim.Pos][]int

	labels  sync.Map // of sim.Label to *label
	classes intern.Table[struct{}]

	// A mark is a property, or else a site; the sites come after the properties.
	findings []*finding
	decided  []bool

	graph      ltl.Graph
	valuations []byte // a row of letters for each state
	letters    int

	unreducible atomic.Bool // a monitor can tell a step that it does not see
}

// A finding is the first step or state that breaks a property, reaches a goal or
// visits a site.
type finding struct {
	mark   int
	state  store.ID
	choice sim.Choice // nil if it is the state itself
}

// Run searches. The error is an internal fault; all else is in the search.
func Run(ctx context.Context, task Task) (*Search, error) {
	s := newSearch(task)
	err := s.run(ctx)
	for errors.Is(err, errRestart) {
		s.Reduced = !s.unreducible.Load()
		err = s.run(ctx)
	}
	if ctx.Err() != nil && err != nil {
		s.Cut, err = context.Cause(ctx), nil
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

var errRestart = errors.New("an assumption of the reduction is wrong")

func newSearch(task Task) *Search {
	if task.MaxStates <= 0 || task.MaxStates > store.Capacity {
		task.MaxStates = store.Capacity
	}
	if task.Gauge == nil {
		task.Gauge = &Gauge{}
	}
	s := &Search{task: task, set: task.Start.Set, siteAt: map[sim.Pos][]int{}}
	for i, site := range task.Sites {
		s.siteAt[site.Pos] = append(s.siteAt[site.Pos], len(s.set.Properties)+i)
	}
	s.space = s.newSpace()
	s.findViews()
	_, reducible := s.space.(sim.ReducibleSpace)
	// A reduced run may be longer than the run that it stands for.
	s.Reduced = task.Reduce && reducible && s.visible != nil && task.MaxDepth == 0
	for _, p := range s.set.Properties {
		for _, t := range p.Temporal {
			s.task.KeepGraph = true
			s.letters += len(t.Letters)
			s.Reduced = s.Reduced && !t.UsesNext && task.Fairness == nil
		}
	}
	return s
}

func (s *Search) watched() sim.EventKinds {
	if len(s.task.Sites) > 0 {
		return ^sim.EventKinds(0)
	}
	return s.set.Watched()
}

func (s *Search) newSpace() sim.Space {
	options := sim.SpaceOptions{Watched: s.watched(), MaxQueue: s.task.MaxQueue}
	for _, offer := range s.task.Offers {
		options.Inputs = append(options.Inputs, offer.Choice)
	}
	if packable, ok := s.task.Model.(sim.Packable); ok && !s.task.Plain {
		if space, ok := packable.NewSpace(options); ok {
			return space
		}
	}
	return plain.New(s.task.Model, options)
}

// Close gives the memory of the states back.
func (s *Search) Close() {
	if s.states != nil {
		s.states.Close()
	}
	s.task.Gauge.Mapped.Store(0)
}

func (s *Search) run(ctx context.Context) error {
	s.Close()
	s.task.Gauge.Decided.Store(0)
	marks := len(s.set.Properties) + len(s.task.Sites)
	s.findings, s.decided = make([]*finding, marks), make([]bool, marks)
	s.Limits = make([]error, len(s.set.Properties))
	s.States, s.Transitions, s.Depth, s.Cut = 0, 0, 0, nil
	s.graph, s.valuations, s.workers = ltl.Graph{First: []int{0}}, nil, nil
	s.blocks, s.spare, s.pending = nil, nil, nil
	if err := s.plantRoots(ctx); err != nil || s.States == 0 {
		return err
	}
	for next := 0; next < s.states.Len(); s.Depth++ {
		for levelEnd := s.states.Len(); next < levelEnd; {
			if s.hasEnough() {
				s.commitPending()
				return nil
			}
			end := min(next+roundStates, levelEnd)
			if err := s.round(ctx, next, end); err != nil {
				return err
			}
			next = end
		}
		s.commitPending()
	}
	s.Depth--
	return nil
}

func (s *Search) hasEnough() bool {
	if s.task.Enough == nil {
		return false
	}
	reason := s.task.Enough(s.decided[:len(s.set.Properties)], s)
	s.cut(reason)
	return reason != nil
}

func (s *Search) cut(reason error) {
	if s.Cut == nil {
		s.Cut = reason
	}
}

func (s *Search) stateLimit() error {
	return sim.Limitf(sim.Pos{}, "the limit of %d states was reached", s.task.MaxStates)
}

func (s *Search) record(f finding) {
	if !s.decided[f.mark] {
		s.findings[f.mark], s.decided[f.mark] = &f, true
		if f.mark < len(s.set.Properties) {
			s.task.Gauge.Decided.Add(1)
		}
	}
}
