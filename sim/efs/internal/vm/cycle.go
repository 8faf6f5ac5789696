package vm

import (
	"cmp"
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/dict"
)

// A firing is a rule condition that holds, for one instance.
type firing struct {
	condition *Condition
	self      Place
	top       *firing // the one that a phase selected; itself, unless a procedure was called
	cause     *firing // whose procedure call, or whose write of a state, made it run
	reads     reads
	rank      int    // above 0 if a person put it last
	name      string // once it was asked for
	begun     bool
}

// A write is a change to one place.
type write struct {
	site    *Site
	place   Place
	value   Value
	by      *firing // nil for a test or a person
	reads   reads
	extends bool // it adds to the list that is there
	later   Stmt // if not nil, this computes the write when its turn comes
}

type transition struct {
	from, to *dict.State
	place    Place
	by       *firing
}

// A batch is the work of one phase.
type batch struct {
	selected    []*firing
	queue       []write
	transitions []transition
	actionMark  int // where in the log the present action started

	recording bool // keep written, to find conflicts
	written   []write

	// Fired, if not nil, is set at the ID of each condition that fires, and of
	// each function that is evaluated.
	Fired []bool
}

func (b *batch) resetBatch() {
	*b = batch{selected: b.selected[:0], queue: b.queue[:0], transitions: b.transitions[:0], written: b.written[:0], Fired: b.Fired}
}

// An Order says how to treat the rules of one phase that write to one place.
type Order struct {
	Last      []string // the names of firings whose writes come last, in this order
	Conflicts bool     // find the conflicts
}

// An Outcome tells what a phase met.
type Outcome struct {
	Conflicts []Conflict
	Moved     []string // the names of Order.Last that fired
}

// Phase runs one phase of the cycle.
func (m *Machine) Phase(phase dict.Phase, order Order) Outcome {
	m.resetBatch()
	m.Refuel()
	m.recording = order.Conflicts || len(order.Last) > 0
	for _, task := range m.Schedule[phase] {
		if task.Rule != nil {
			m.self = Nowhere
			m.selectRule(task.Rule, phase)
		} else {
			m.selectIn(m.heap.At(PlaceOf(task.Variable)), PlaceOf(task.Variable), phase)
		}
	}
	var outcome Outcome
	m.evaluate(0, order, &outcome)
	first := len(m.selected)
	for _, t := range m.transitions {
		m.selectTransition(t)
	}
	m.evaluate(first, order, &outcome)
	m.applyQueue()
	if len(outcome.Moved) > 0 && !m.Sequential {
		m.writeAgain()
	}
	if order.Conflicts {
		outcome.Conflicts = m.conflicts()
	}
	m.self, m.firing = Nowhere, nil
	return outcome
}

// Actions runs the actions of a test or a person, which fire no enter or leave rules.
func (m *Machine) Actions(actions []Stmt, sequential bool) {
	m.resetBatch()
	m.self, m.firing, m.immediate = Nowhere, nil, sequential
	for _, action := range actions {
		m.act(action)
	}
	m.applyQueue()
	m.self, m.immediate = Nowhere, m.Sequential
}

func (m *Machine) fire(c *Condition, read reads, caller *firing) *firing {
	if m.Fired != nil {
		m.Fired[c.Decl.ID] = true
	}
	if caller != nil && m.trace == nil {
		return caller // only events tell a procedure's rules from their caller
	}
	f := &firing{condition: c, self: m.self, cause: caller, reads: read}
	if f.top = f; caller != nil {
		f.top = caller.top
		if len(read.paths) == 0 {
			f.reads = caller.reads
		}
	}
	return f
}

func (m *Machine) selectRule(rule *Rule, phase dict.Phase) {
	if phase != dict.NoPhase && !rule.Phases.Has(phase) {
		return
	}
	c, read := m.choose(rule)
	if c == nil {
		return
	}
	first := len(m.selected)
	m.selectRules(c.SubRules, phase)
	for _, inner := range m.selected[first:] {
		inner.reads.paths = append(slices.Clip(inner.reads.paths), read.paths...)
		inner.reads.seen = read.seen
	}
	if phase == dict.NoPhase || rule.Decl.Phase == phase {
		m.selected = append(m.selected, m.fire(c, read, nil))
	}
}

// selectRules selects for a phase or, with NoPhase, whatever their priority.
func (m *Machine) selectRules(rules []*Rule, phase dict.Phase) {
	for _, rule := range rules {
		m.selectRule(rule, phase)
	}
}

// selectIn selects the rules of a value and of its parts.
func (m *Machine) selectIn(v Value, at Place, phase dict.Phase) {
	switch v.Kind {
	case State:
		if at != Nowhere {
			m.selectInState(v.Obj.State, at, phase)
		}
	case Stored:
		plan := &m.Plans[v.Obj.Type.ID]
		if !plan.Phases.Has(phase) {
			return
		}
		m.enter(nil)
		m.self = Place{v.Row, -1}
		m.selectRules(plan.Rules, phase)
		for i, field := range m.heap.row(v.Row).fields {
			if field.Kind >= State {
				m.selectIn(field, Place{v.Row, int32(i)}, phase)
			}
		}
		m.leave()
	case List:
		m.enter(nil)
		for _, item := range v.Obj.Items {
			m.selectIn(item, Nowhere, phase)
		}
		m.leave()
	}
}

func (m *Machine) selectInState(s *dict.State, at Place, phase dict.Phase) {
	first := len(m.selected)
	for m.self = at; s != nil; s = s.Super {
		m.selectRules(m.Plans[s.ID].Rules, phase)
	}
	if m.trace.Wants(sim.Begin) {
		for _, f := range m.selected[first:] {
			f.reads.paths = append(slices.Clip(f.reads.paths), m.pathOf(at))
		}
	}
}

// evaluate runs the actions of the firings from first on.
func (m *Machine) evaluate(first int, order Order, outcome *Outcome) {
	firings := m.selected[first:]
	if len(order.Last) > 0 {
		for _, f := range firings {
			if f.rank = slices.Index(order.Last, m.nameOf(f)) + 1; f.rank > 0 {
				outcome.Moved = append(outcome.Moved, f.name)
			}
		}
		slices.SortStableFunc(firings, func(a, b *firing) int { return cmp.Compare(a.rank, b.rank) })
	}
	for _, f := range firings {
		m.self, m.firing = f.self, f
		queued := len(m.queue)
		for _, action := range f.condition.Actions {
			m.act(action)
		}
		if !f.begun && len(m.queue) == queued {
			m.begin(f)
		}
	}
}

func (m *Machine) noteTransition(at Place, to Value) {
	from := m.heap.At(at)
	if from.Kind != State || from == to {
		return
	}
	if !slices.ContainsFunc(m.transitions, func(t transition) bool { return t.from == from.Obj.State && t.to == to.Obj.State }) {
		m.transitions = append(m.transitions, transition{from.Obj.State, to.Obj.State, at, m.firing})
	}
}

func (m *Machine) selectTransition(t transition) {
	first := len(m.selected)
	m.self = t.place
	for s := t.from; s != nil && !t.to.Within(s); s = s.Super {
		m.selectRules(m.Plans[s.ID].Leave, dict.NoPhase)
	}
	for s := t.to; s != nil && !t.from.Within(s); s = s.Super {
		m.selectRules(m.Plans[s.ID].Enter, dict.NoPhase)
	}
	for _, f := range m.selected[first:] {
		f.cause = t.by
	}
}

func (m *Machine) applyQueue() {
	for i := range m.queue {
		w := &m.queue[i]
		if m.firing = w.by; w.by != nil && !w.by.begun {
			m.begin(w.by)
		}
		if w.later != nil {
			m.act(w.later)
		} else {
			m.act(func(m *Machine) { m.apply(*w) })
		}
	}
}
