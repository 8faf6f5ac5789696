package vm

import (
	"context"
	"fmt"
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/syntax"
)

// The limits of one step.
const (
	MaxDepth = 2000       // calls, or structures and lists, inside one another
	MaxSteps = 20_000_000 // calls and turns of loops
	MaxItems = 1_000_000  // items of a list, or bytes of a string

	// maxNesting bounds the expressions around all open calls, and so the Go stack.
	maxNesting = 100_000

	maxFaults = 100
	maxLog    = 1 << 20
	pollEvery = 4096
)

// A Fault is an evaluation error.
type Fault struct {
	Site    *Site
	Message string
}

// Diagnostic returns the fault with its place and the element that it is in.
func (f *Fault) Diagnostic() sim.Diagnostic {
	if f.Site == nil || f.Site.Code == nil || f.Site.Code.Owner == "" {
		return sim.Errorf(f.Site.Pos(), "%s", f.Message)
	}
	return sim.Errorf(f.Site.Pos(), "%s: %s", f.Site.Code.Owner, f.Message)
}

// An abort ends a whole step: a limit was reached, or it was cancelled.
type abort struct{ err error }

// A Machine evaluates code on a heap. It is not safe for concurrent use.
type Machine struct {
	*Program
	heap Heap
	edit edit
	ctx  context.Context

	stack []Value
	frame
	steps, nextPoll int
	faults          []*Fault
	writes          int // how many changed something

	cache
	batch
	tracer
}

// A frame is what a call changes, and what must be put back after a fault.
type frame struct {
	base      int // of the locals, in the stack
	depth     int
	nesting   int
	self      Place // the instance; its Field is -1 for a structure
	immediate bool  // writes take effect at once
	firing    *firing
	site      *Site // of the innermost call, for a limit's message
}

// NewMachine returns a machine with an empty cache.
func NewMachine(p *Program) *Machine {
	return &Machine{Program: p, cache: cache{tables: make([][]*entry, p.Functions)}}
}

// Run calls work on a heap, and returns the heap that it leaves. The error is a
// [*sim.LimitError], the context's, or a fault that nothing caught.
func (m *Machine) Run(ctx context.Context, heap Heap, trace *sim.Trace, work func()) (after Heap, err error) {
	if heap.edit != m.heap.edit {
		m.epoch++
	}
	m.heap, m.edit, m.ctx = heap, newEdit(), ctx
	m.frame = frame{self: Nowhere, immediate: m.Sequential}
	m.faults, m.writes, m.log = nil, 0, m.log[:0]
	m.resetBatch()
	m.Fired = nil
	m.tracer = tracer{trace: trace}
	m.Refuel()
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Fault:
			err = r.Diagnostic()
		case abort:
			err = r.err
		default:
			panic(r)
		}
	}()
	work()
	return m.Snapshot(), nil
}

// Refuel starts the count towards [MaxSteps] anew.
func (m *Machine) Refuel() { m.steps, m.nextPoll, m.kept = 0, 0, 0 }

// Snapshot returns the heap as it is now.
func (m *Machine) Snapshot() Heap {
	m.edit = newEdit()
	return m.heap
}

// Tidy frees unused structures. No value from before may be used after it.
func (m *Machine) Tidy() {
	if m.heap.added >= m.heap.live/2+2*pageSize { // enough to pay for the search
		m.heap.collect(m.edit, m.variableRows())
		m.epoch++
	}
}

// Writes counts the writes of this run that changed something.
func (m *Machine) Writes() int { return m.writes }

// TakeFaults returns the faults that were caught since it was last called.
func (m *Machine) TakeFaults() []*Fault {
	faults := m.faults
	m.faults = nil
	return faults
}

// Fail stops the present action or precondition with an evaluation error.
func (m *Machine) Fail(site *Site, format string, args ...any) {
	panic(&Fault{site, fmt.Sprintf(format, args...)})
}

func (m *Machine) check(site *Site, err error) {
	if err != nil {
		m.Fail(site, "%v", err)
	}
}

// Limit ends the whole step, since a limit of the simulator was reached.
func (m *Machine) Limit(site *Site, format string, args ...any) {
	if site == nil {
		site = m.site
	}
	finding := (&Fault{site, fmt.Sprintf(format, args...)}).Diagnostic()
	panic(abort{&sim.LimitError{Pos: finding.Pos, Message: finding.Message}})
}

// Tick counts one turn of a loop.
func (m *Machine) Tick(site *Site) {
	if m.steps++; m.steps > m.nextPoll {
		m.poll(site)
	}
}

func (m *Machine) poll(site *Site) {
	m.nextPoll = m.steps + pollEvery
	if err := m.ctx.Err(); err != nil {
		panic(abort{err})
	}
	if m.steps > MaxSteps {
		m.Limit(site, "the evaluation takes more than the limit of %d steps", MaxSteps)
	}
	if len(m.log)+m.kept > maxLog {
		m.log, m.kept = m.log[:0], 0
		m.impure++
	}
}

// Spend counts work that is as long as a list.
func (m *Machine) Spend(site *Site, items int) {
	if items > MaxItems {
		m.Limit(site, "a list or string is longer than the limit of %d", MaxItems)
	}
	m.steps += items / 2
	m.Tick(site)
}

func (m *Machine) enter(site *Site) {
	m.Tick(site)
	if m.depth++; m.depth > MaxDepth {
		m.Limit(site, "calls or values are nested deeper than the limit of %d", MaxDepth)
	}
}

// open starts a call whose locals are those from at on.
func (m *Machine) open(site *Site, at int) {
	m.enter(site)
	m.base += at
	if site == nil {
		return
	}
	if m.site, m.nesting = site, m.nesting+site.Nesting; m.nesting > maxNesting {
		m.Limit(site, "the expressions of the open calls are nested deeper than the limit of %d", maxNesting)
	}
}

func (m *Machine) leave() { m.depth-- }

// caught, when deferred, records a fault and goes back to a frame.
func (m *Machine) caught(saved *frame, done *bool) {
	if *done {
		return
	}
	r := recover()
	fault, ok := r.(*Fault)
	if !ok {
		panic(r)
	}
	m.frame = *saved
	m.impure++
	if len(m.faults) < maxFaults && !slices.ContainsFunc(m.faults, func(f *Fault) bool { return *f == *fault }) {
		m.faults = append(m.faults, fault)
	}
}

// Holds tells whether all preconditions are true. A fault makes one false.
func (m *Machine) Holds(preconditions ...Expr) (holds bool) {
	if len(preconditions) == 0 {
		return true
	}
	saved, done := m.frame, false
	defer m.caught(&saved, &done)
	holds = !slices.ContainsFunc(preconditions, func(e Expr) bool { return !e(m).True() })
	done = true
	return holds
}

// Try runs an action. A fault drops the rest of it.
func (m *Machine) Try(action Stmt) {
	saved, done := m.frame, false
	defer m.caught(&saved, &done)
	action(m)
	done = true
}

// Local returns a parameter or a bound variable.
func (m *Machine) Local(i int) Value { return m.stack[m.base+i] }

// SetLocal sets a bound variable, or an argument of a call to come.
func (m *Machine) SetLocal(i int, v Value) {
	if i += m.base; i >= len(m.stack) {
		m.stack = append(m.stack, make([]Value, i+64)...)
	}
	m.stack[i] = v
}

// Bind makes an instance and arguments current, for code that is evaluated on its own.
func (m *Machine) Bind(self Place, args []Value) {
	m.self = self
	for i, arg := range args {
		m.SetLocal(i, arg)
	}
}

// Read returns the value at a place.
func (m *Machine) Read(p Place) Value {
	v := m.heap.At(p)
	m.log = append(m.log, dependency{place: p, value: v})
	return v
}

// Variable returns the value of a variable. Its default is computed on demand,
// with the locals from top on.
func (m *Machine) Variable(p Place, top int) Value {
	if m.heap.At(p).Kind == unset {
		m.initialise(p, top)
	}
	return m.Read(p)
}

func (m *Machine) initialise(p Place, top int) {
	v := m.Variables[int(p.Row)*variablesPerRow+int(p.Field)]
	site := &Site{Code: v.Default, Nesting: min(len(v.Default.Value), syntax.MaxNesting)}
	if m.heap.At(p).Row != 0 {
		m.Fail(site, "the default of this variable depends on itself")
	}
	m.heap.writable(m.edit, p.Row).fields[p.Field].Row = 1
	saved := m.frame
	m.open(site, top)
	value := m.store(m.Leaf(m.Defaults[v.Index](m)), p, true)
	m.frame = saved
	m.heap.writable(m.edit, p.Row).fields[p.Field] = value
}

// Initialise gives every variable of an empty heap its default.
func (m *Machine) Initialise() {
	for range m.variableRows() {
		m.heap.add(&row{edit: m.edit, owner: Nowhere, fields: slices.Repeat([]Value{{Kind: unset}}, variablesPerRow)})
	}
	for _, v := range m.Variables {
		m.Variable(PlaceOf(v), 0)
	}
}
