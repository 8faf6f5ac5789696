package vm

import (
	"slices"

	"laris/sim/efs/internal/curve"
)

// A function becomes a graph or a surface by being evaluated with symbolic
// arguments. A call that gets one yields a graph or a surface in turn, and
// arithmetic works on those, so only preconditions need a treatment of their own.
const (
	graphAxis int32 = iota + 1
	xAxis
	yAxis
	outerAxis // an axis of another FUNCTION, which this one cannot depend on
)

func axis(which int32) Value  { return Value{Kind: Symbolic, Row: which} }
func isSymbolic(v Value) bool { return v.Kind == Symbolic }

// Lambda evaluates a FUNCTION expression whose n parameters are the locals from at on.
func (m *Machine) Lambda(site *Site, body Expr, at, n int) Value {
	// The body gets a copy of the locals, in which the axes of the callers mean nothing.
	m.SetLocal(2*at, Value{})
	for i := range at {
		v := m.Local(i)
		if isSymbolic(v) {
			v = axis(outerAxis)
		}
		m.SetLocal(at+i, v)
	}
	m.base += at
	var result Value
	if n == 1 {
		m.SetLocal(at, axis(graphAxis))
		result = graphOf(m.Graph(site, body(m), at+n))
	} else {
		m.SetLocal(at, axis(xAxis))
		m.SetLocal(at+1, axis(yAxis))
		result = surfaceOf(m.Surface(site, body(m), at+n))
	}
	m.base -= at
	return result
}

// Graph returns a function of one parameter, or a number, as a graph. It may
// use the locals from top on.
func (m *Machine) Graph(site *Site, v Value, top int) curve.Graph {
	switch {
	case v.Kind != Func:
		return curve.Constant(m.Number(site, v))
	case v.Obj.Shape.Axes == 1:
		return v.Obj.Shape.Graph
	case v.Obj.Shape.Arity() > 1:
		m.Fail(site, "a function of one parameter is needed here, not of %d", v.Obj.Shape.Arity())
	}
	m.SetLocal(top, axis(graphAxis))
	return m.Graph(site, m.Call(site, v.Obj.Shape.Function, top), top)
}

// Surface returns a function or a number as a surface. One parameter is its x.
func (m *Machine) Surface(site *Site, v Value, top int) curve.Surface {
	switch {
	case flat(v):
		s, err := curve.AlongX(m.Graph(site, v, top))
		m.check(site, err)
		return s
	case v.Obj.Shape.Axes == 2:
		return v.Obj.Shape.Surface
	case v.Obj.Shape.Arity() > 2:
		m.Fail(site, "a function of two parameters is needed here, not of %d", v.Obj.Shape.Arity())
	}
	f, x := v.Obj.Shape.Function, 0
	if !f.tests(0) && f.tests(1) {
		x = 1
	}
	m.SetLocal(top+x, axis(xAxis))
	m.SetLocal(top+1-x, axis(yAxis))
	return m.Call(site, f, top).Obj.Shape.Surface
}

// tests tells whether a precondition of f is about a parameter.
func (f *Function) tests(param int) bool {
	return slices.ContainsFunc(f.Cases, func(c Case) bool {
		return slices.ContainsFunc(c.Bounds, func(b Bound) bool {
			return slices.Contains(b.Left.Locals, param) || slices.Contains(b.Right.Locals, param)
		})
	})
}

// along returns a graph as what it is on an axis.
func (m *Machine) along(site *Site, which int32, g Value) Value {
	switch which {
	case xAxis:
		return surfaceOf(m.Surface(site, g, 0))
	case yAxis:
		return surfaceOf(curve.AlongY(g.Obj.Shape.Graph))
	case outerAxis:
		m.Fail(site, "a FUNCTION cannot depend on the parameter of another function that is being drawn")
	}
	return g
}

func (m *Machine) applySymbolic(site *Site, callee, x, y Value) Value {
	shape := callee.Obj.Shape
	switch {
	case shape.Axes == 1:
		return m.along(site, x.Row, callee)
	case x == axis(xAxis) && y == axis(yAxis):
		return callee
	case !isSymbolic(x):
		return m.along(site, y.Row, graphOf(shape.Surface.AtX(m.Number(site, x))))
	case !isSymbolic(y):
		return m.along(site, x.Row, graphOf(shape.Surface.AtY(m.Number(site, y))))
	}
	m.Fail(site, "a surface must be called with its own two parameters, in their order")
	return Value{}
}

// callSymbolic returns the graph or surface of the function whose frame is current.
func (m *Machine) callSymbolic(site *Site, f *Function) Value {
	var axes []int32
	for i := range f.Arity {
		if v := m.Local(i); isSymbolic(v) && v.Row != outerAxis && !slices.Contains(axes, v.Row) {
			axes = append(axes, v.Row)
		}
	}
	switch {
	case len(axes) == 0:
		return m.byCases(f)
	case len(axes) == 2:
		return surfaceOf(m.surfaceByCases(f))
	case axes[0] == graphAxis:
		return graphOf(m.graphByCases(f))
	}
	for i := range f.Arity {
		v := m.Local(i)
		if v == axis(axes[0]) {
			v = axis(graphAxis)
		}
		m.SetLocal(f.Arity+i, v)
	}
	return m.along(site, axes[0], m.Call(site, f, f.Arity))
}

func (m *Machine) graphByCases(f *Function) curve.Graph {
	var whole curve.Graph
	for i := range f.Cases {
		c := &f.Cases[i]
		if !m.applies(c) {
			continue
		}
		g := m.Graph(f.Site, c.Value(m), f.Arity)
		for _, b := range c.Bounds {
			if m.axisOf(b.Left)|m.axisOf(b.Right) != 0 {
				_, intervals := m.intervals(b)
				g = g.Clip(intervals)
			}
		}
		if whole = whole.Fill(g); whole.Total() {
			break
		}
	}
	m.Spend(f.Site, len(whole))
	return whole
}

func (m *Machine) surfaceByCases(f *Function) curve.Surface {
	var whole curve.Surface
	for i := range f.Cases {
		c := &f.Cases[i]
		if !m.applies(c) {
			continue
		}
		s := m.Surface(f.Site, c.Value(m), f.Arity)
		for _, b := range c.Bounds {
			if m.axisOf(b.Left)|m.axisOf(b.Right) == 0 {
				continue
			}
			if which, intervals := m.intervals(b); which == xAxis {
				s = s.ClipX(intervals)
			} else {
				s = s.ClipY(intervals)
			}
		}
		if whole = whole.Fill(s); whole.Total() {
			break
		}
	}
	m.Spend(f.Site, len(whole))
	return whole
}

// applies tells whether the preconditions that are not about an axis hold.
func (m *Machine) applies(c *Case) bool {
	for _, b := range c.Bounds {
		if m.axisOf(b.Left)|m.axisOf(b.Right) == 0 && !b.Holds(m).True() {
			return false
		}
	}
	return true
}

// axisOf returns the axis that an operand is about, or 0.
func (m *Machine) axisOf(side Side) int32 {
	for _, i := range side.Locals {
		if v := m.Local(i); isSymbolic(v) && v.Row != outerAxis {
			return v.Row
		}
	}
	return 0
}

var mirrored = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}

// intervals returns where on its axis a precondition holds.
func (m *Machine) intervals(b Bound) (which int32, intervals []curve.Interval) {
	side, other, op := b.Left, b.Right, b.Op
	if m.axisOf(side) == 0 {
		side, other, op = other, side, mirrored[op]
	}
	which, limit := m.axisOf(side), m.Number(b.Site, other.Value(m))
	if side.Called {
		intervals, err := m.project(b.Site, side.Value(m), which).Where(func(value float64) bool { return compares(value, op, limit) })
		m.check(b.Site, err)
		return which, intervals
	}
	switch op {
	case "<", "<=":
		return which, []curve.Interval{{Start: 0, End: limit}}
	case ">", ">=":
		return which, []curve.Interval{{Start: limit, End: curve.Infinity}}
	}
	m.Fail(b.Site, "in a function that is drawn, a parameter can only be compared by <, <=, > or >=")
	return 0, nil
}

// project returns the result of a symbolic call as a graph over one axis.
func (m *Machine) project(site *Site, v Value, which int32) curve.Graph {
	if v.Kind != Func {
		return curve.Constant(m.Number(site, v))
	}
	shape := v.Obj.Shape
	switch {
	case shape.Axes == 1:
		return shape.Graph
	case which == yAxis && len(shape.Surface) == 1:
		return shape.Surface[0].Graph
	case which == xAxis && !slices.ContainsFunc(shape.Surface, func(s curve.Strip) bool { return len(s.Graph) > 1 }):
		return shape.Surface.AtY(0)
	}
	m.Fail(site, "a function of one parameter of the surface is needed here, but this depends on the other")
	return nil
}

func compares(a float64, op string, b float64) bool {
	switch op {
	case "==":
		return near(a, b)
	case "!=":
		return !near(a, b)
	case "<", "<=":
		return a < b || op == "<=" && near(a, b)
	default:
		return a > b || op == ">=" && near(a, b)
	}
}

// flat tells whether v is a number or a function of one.
func flat(v Value) bool { return v.Kind != Func || v.Obj.Shape.Arity() < 2 }

// negate returns minus a function, which stays undefined where it was.
func (m *Machine) negate(site *Site, v Value, top int) Value {
	minus := func(x float64) float64 { return 0 - x }
	if flat(v) {
		g, err := m.Graph(site, v, top).Map(minus)
		m.check(site, err)
		return graphOf(g)
	}
	s, err := m.Surface(site, v, top).Map(minus)
	m.check(site, err)
	return surfaceOf(s)
}

// combine applies an operation to two functions, or a function and a number.
func (m *Machine) combine(site *Site, a Value, op curve.Op, b Value, top int) Value {
	if flat(a) && flat(b) {
		g, err := curve.Combine(m.Graph(site, a, top), op, m.Graph(site, b, top))
		m.check(site, err)
		m.Spend(site, len(g))
		return graphOf(g)
	}
	s, err := curve.CombineSurfaces(m.Surface(site, a, top), op, m.Surface(site, b, top))
	m.check(site, err)
	m.Spend(site, len(s))
	return surfaceOf(s)
}
