package vm

import (
	"math"
	"slices"
)

const (
	tableSize = 64 // results that are kept of one function

	// A result is kept if it took this many calls or reads.
	worthSteps = 6
	worthReads = 16
)

// A cache keeps the results of functions.
type cache struct {
	tables [][]*entry
	log    []dependency // what the code under way has read
	epoch  uint64       // changes whenever the heap does
	kept   int          // the dependencies of new results, which their callers would hold on to
	impure int          // changes whenever results under way must not be kept
}

// A dependency is a place with the value that it held, or a call.
type dependency struct {
	place Place
	value Value
	call  *entry
}

type entry struct {
	args         []Value
	result       Value
	dependencies []dependency
	height       int    // of the tree of calls below it
	checked      uint64 // the epoch that fresh is about
	fresh        bool
	visited      uint64 // by the latest search for reads
}

// fresh tells whether a call would give the same result now. Dependencies are
// checked in their order, so a row is looked at only if the call would too.
func (m *Machine) fresh(e *entry) bool {
	if e.checked == m.epoch {
		return e.fresh
	}
	e.checked, e.fresh = m.epoch, false
	for i := range e.dependencies {
		d := &e.dependencies[i]
		if d.call == nil && m.heap.At(d.place) != d.value || d.call != nil && !m.fresh(d.call) {
			return false
		}
	}
	e.fresh = true
	return true
}

func hash(values []Value, depth int) uint64 {
	var h uint64
	for _, v := range values {
		h += math.Float64bits(v.Num) + uint64(v.Row)
		switch {
		case v.Kind == Enum:
			h += uint64(v.Obj.Literal.ID)
		case depth > 0 && (v.Kind == Record || v.Kind == List):
			h += hash(v.Obj.Items[:min(len(v.Obj.Items), 8)], depth-1)
		}
		h = (h ^ h>>32) * 0x9e3779b97f4a7c15
	}
	return h
}

func slot(args []Value) int { return int(hash(args, 1) >> 32 % tableSize) }

// Call calls a function whose arguments are the locals from at on. If one is
// symbolic, the result is a graph or a surface.
func (m *Machine) Call(site *Site, f *Function, at int) Value {
	base := m.base + at
	if base+f.Arity > len(m.stack) {
		m.SetLocal(at+f.Arity, Value{})
	}
	args := m.stack[base : base+f.Arity]
	if table := m.tables[f.ID]; table != nil {
		if e := table[slot(args)]; e != nil && slices.EqualFunc(e.args, args, m.same) && m.fresh(e) {
			m.Tick(site)
			m.log = append(m.log, dependency{call: e})
			return e.result
		}
	}
	mark, steps, impure := len(m.log), m.steps, m.impure
	callerBase, callerSite, callerNesting := m.base, m.site, m.nesting
	m.open(site, at)
	if m.Fired != nil {
		m.Fired[f.Decl.ID] = true
	}
	var result Value
	if slices.ContainsFunc(args, isSymbolic) {
		result = m.callSymbolic(site, f)
	} else {
		result = m.byCases(f)
	}
	m.base, m.site, m.nesting = callerBase, callerSite, callerNesting
	m.leave()
	if m.impure == impure && (m.steps-steps >= worthSteps || len(m.log)-mark >= worthReads || result.Kind == Func || result.Kind == List) {
		m.keep(f, m.stack[base:base+f.Arity], result, mark)
	}
	return result
}

func (m *Machine) keep(f *Function, args []Value, result Value, mark int) {
	e := &entry{args: slices.Clone(args), result: result, dependencies: slices.Clone(m.log[mark:]), checked: m.epoch, fresh: true}
	for _, d := range e.dependencies {
		if d.call != nil {
			e.height = max(e.height, d.call.height+1)
		}
	}
	if m.kept += len(e.dependencies) + worthSteps; e.height > MaxDepth {
		m.impure++
		return
	}
	if m.tables[f.ID] == nil {
		m.tables[f.ID] = make([]*entry, min(1+f.Arity*tableSize, tableSize))
	}
	m.tables[f.ID][slot(args)] = e
	m.log = append(m.log[:mark], dependency{call: e})
}

func (m *Machine) byCases(f *Function) Value {
	for i := range f.Cases {
		if c := &f.Cases[i]; m.Holds(c.Preconditions...) {
			return c.Value(m)
		}
	}
	m.Fail(m.site, "no case of %s holds for (%s)", f.Decl.FullName, m.showAll(m.stack[m.base:m.base+f.Arity]))
	return Value{}
}

// Apply calls a function value whose n arguments are the locals from at on.
func (m *Machine) Apply(site *Site, callee Value, at, n int) Value {
	if callee.Kind != Func {
		// Where a function is needed, a number stands for a constant one.
		return DoubleOf(m.Number(site, callee))
	}
	if callee.Obj.Shape.Axes == 1 && n == 2 { // a graph is the surface that ignores y
		callee = surfaceOf(m.Surface(site, callee, at+n))
	}
	if callee.Obj.Shape.Axes == 2 && n == 1 && isSymbolic(m.Local(at)) {
		// While a surface is drawn, a graph over one of its axes is a surface too.
		which := m.Local(at).Row
		callee = graphOf(m.project(site, callee, which))
	}
	shape := callee.Obj.Shape
	if arity := shape.Arity(); arity != n {
		m.Fail(site, "this function takes %d arguments, not %d", arity, n)
	}
	if shape.Function != nil {
		return m.Call(site, shape.Function, at)
	}
	x, y := m.Local(at), m.Local(at+n-1)
	switch {
	case isSymbolic(x) || isSymbolic(y):
		return m.applySymbolic(site, callee, x, y)
	case n == 1:
		return DoubleOf(defined(shape.Graph.At(m.Number(site, x))))
	default:
		return DoubleOf(defined(shape.Surface.At(m.Number(site, x), m.Number(site, y))))
	}
}

// Arity returns the number of arguments that the function takes.
func (s *Shape) Arity() int {
	if s.Function != nil {
		return s.Function.Arity
	}
	return s.Axes
}

// defined turns the undefined speed just past a standstill into 0.
func defined(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// Perform calls a procedure whose n arguments are the locals from at on. The
// instance is the caller's if it is nil.
func (m *Machine) Perform(site *Site, rules []*Rule, instance *Value, at, n int) {
	saved := m.frame
	m.open(site, at)
	m.immediate = true
	for i := range n {
		m.SetLocal(i, m.Share(m.Local(i)))
	}
	if m.self = m.Instance(instance); m.self == inEmpty && instance != nil {
		m.note(site, "this procedure is called on EMPTY, so its fields are EMPTY and cannot be written")
	}
	m.perform(rules)
	m.frame = saved
}

// Instance returns that of a procedure which is called on a value or, if it is nil, on none.
func (m *Machine) Instance(on *Value) Place {
	switch {
	case on == nil:
		return m.self
	case on.IsStructure():
		return Place{m.Share(*on).Row, -1}
	default:
		return inEmpty
	}
}

func (m *Machine) perform(rules []*Rule) {
	caller := m.firing
	for _, rule := range rules {
		c, reads := m.choose(rule)
		if c == nil {
			continue
		}
		m.firing = m.fire(c, reads, caller)
		m.begin(m.firing)
		for _, action := range c.Actions {
			m.act(action)
		}
		m.perform(c.SubRules)
	}
	m.firing = caller
}

// choose returns the first condition that holds, and what was read to find it.
func (m *Machine) choose(rule *Rule) (*Condition, reads) {
	mark := len(m.log)
	for _, c := range rule.Conditions {
		if m.Holds(c.Preconditions...) {
			read := m.readsSince(mark)
			m.forget(mark)
			return c, read
		}
	}
	m.forget(mark)
	return nil, reads{}
}

// act runs one action of a rule or a test.
func (m *Machine) act(action Stmt) {
	outer := m.actionMark
	m.actionMark = len(m.log)
	m.Try(action)
	m.forget(m.actionMark)
	m.actionMark = outer
}

func (m *Machine) forget(mark int) { m.log = m.log[:min(mark, len(m.log))] }
