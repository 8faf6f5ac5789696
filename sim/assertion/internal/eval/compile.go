package eval

import (
	"sync"

	"laris/sim"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// compile returns code that reads the state if inCell is set, and else frames.
// Sliding holds the look-ups that move with a quantifier's variable.
func (p *Program) compile(t *term.Term, sliding map[*term.Term]bool, inCell bool) *node {
	if !inCell && isCell(t) {
		return p.readCell(t)
	}
	n := &node{term: t}
	var step int64
	if t.Op == term.Range {
		sliding, step = slidingLookups(t)
	}
	for _, arg := range t.Args {
		n.args = append(n.args, p.compile(arg, sliding, inCell))
	}
	switch {
	case t.Fixed:
		n.code = func(*env) value.Value { return t.Value }
	case t.Op == term.Read:
		n.code = p.read(t.Ref)
	case t.Op == term.Watch:
		n.code = p.watch(t.Events)
	case t.Op == term.SoFar:
		p.soFar(n)
	case t.Op == term.At:
		n.code = lookUp(n.args[0].code, n.args[1].code, sliding[t])
	case t.Op == term.Range:
		n.code = overRange(n, step)
	default:
		n.code = plain(n)
	}
	return n
}

func isCell(t *term.Term) bool { return t.Varies && !t.Timed && t.Free == 0 }

func (p *Program) readCell(t *term.Term) *node {
	inner := p.compile(t, nil, true)
	var path string
	if bare := t.Bare(); bare.Op == term.Read {
		path = bare.Ref.Path
	}
	i, known := p.cellOf[t]
	if !known {
		i, known = p.pathCells[path]
	}
	if !known {
		i = p.addCell(cell{update: inner.code})
	}
	if p.cellOf[t] = i; path != "" {
		p.pathCells[path] = i
	}
	regardless := sync.OnceValue(func() value.Value { return Compile(withoutRun(t)).Value(nil, nil) })
	return &node{term: t, inner: inner, code: func(e *env) value.Value {
		if e.frame != nil {
			return e.frame[i]
		}
		if v := regardless(); !v.Absent() {
			return v
		}
		return e.missing()
	}}
}

// withoutRun returns t with all that it reads unknown. Constants may still decide it.
func withoutRun(t *term.Term) *term.Term {
	switch {
	case !t.Varies:
		return t
	case t.Op == term.Read || t.Op == term.Watch || t.Op == term.SoFar:
		return term.Fixed(value.NotKnown, t.Type)
	}
	blind := *t
	blind.Args = make([]*term.Term, len(t.Args))
	for i, arg := range t.Args {
		blind.Args[i] = withoutRun(arg)
	}
	return blind.Finished()
}

func plain(n *node) code {
	switch t := n.term; t.Op {
	case term.Variable:
		return func(e *env) value.Value { return e.variables[t.Slot] }
	case term.Now:
		return func(e *env) value.Value { return value.Int(int64(e.time)) }
	case term.Same, term.Instance:
		return n.args[0].code
	case term.AtEnd:
		return atEnd(n.args[0].code)
	case term.Each:
		return overCollection(n)
	case term.And, term.Or:
		return junction(n)
	case term.Implies:
		return implication(n.args[0].code, n.args[1].code)
	default:
		return operation(n)
	}
}

func (p *Program) read(ref *sim.Ref) code {
	read, convert := ref.Read, p.readers[ref.Type]
	if convert == nil {
		convert = value.Reader(ref.Type)
		p.readers[ref.Type] = convert
	}
	return func(e *env) value.Value {
		v := read(e.state)
		if v.Kind() == sim.KindBool {
			return value.Bool(v.Bool())
		}
		return convert(v)
	}
}

func operation(n *node) code {
	t := n.term
	switch {
	case t.Op.IsUnary():
		op, x := term.Unary[t.Op], n.args[0].code
		return func(e *env) value.Value { return op(x(e)) }
	case t.Op.IsBinary() && len(n.args) == 2 && t.Args[1].Fixed:
		op, x, y := term.Binary[t.Op], n.args[0].code, t.Args[1].Value
		return func(e *env) value.Value { return op(x(e), y) }
	case t.Op.IsBinary() && len(n.args) == 2:
		op, x, y := term.Binary[t.Op], n.args[0].code, n.args[1].code
		return func(e *env) value.Value { return op(x(e), y(e)) }
	default:
		return func(e *env) value.Value {
			return t.Apply(func(i int) value.Value { return n.args[i].code(e) })
		}
	}
}

// junction stops at the first operand that settles it.
func junction(n *node) code {
	op, identity := term.Binary[n.term.Op], n.term.Op.Identity()
	operands := make([]code, len(n.args))
	for i, arg := range n.args {
		operands[i] = arg.code
	}
	return func(e *env) value.Value {
		result := identity
		for _, operand := range operands {
			switch v := operand(e); {
			case v.Kind() != value.Boolean:
				result = op(result, v)
			case v.IsTrue() != identity.IsTrue():
				return v
			}
		}
		return result
	}
}

func implication(premise, conclusion code) code {
	return func(e *env) value.Value {
		switch v := premise(e); {
		case v.IsFalse():
			return value.True
		case v.IsTrue():
			return value.Truth(conclusion(e))
		default:
			return value.Implies(v, conclusion(e))
		}
	}
}

// watch gives the events of more than one step a cell of their own.
func (p *Program) watch(w *term.Events) code {
	if w.Extent == term.InStep {
		return func(e *env) value.Value { return w.After(w.Start(), e.events, e.time) }
	}
	i := len(p.cells)
	p.addCell(cell{carried: true, update: func(e *env) value.Value {
		if e.before == nil || e.newSlice && w.Extent == term.InSlice {
			return w.After(w.Start(), e.events, e.time)
		}
		return w.After(e.before[i], e.events, e.time)
	}})
	return func(e *env) value.Value { return e.frame[i] }
}

// soFar takes three cells: the result over the slices that have ended, that
// with the present slice, and the slice that settled it.
func (p *Program) soFar(n *node) {
	fold, each := n.term.Fold, n.args[0].code
	ended := len(p.cells)
	result, witness := ended+1, ended+2
	p.addCell(cell{carried: true, update: func(e *env) value.Value {
		switch {
		case e.before == nil:
			return fold.Identity()
		case e.newSlice:
			return e.before[result]
		default:
			return e.before[ended]
		}
	}})
	p.addCell(cell{carried: true, update: func(e *env) value.Value { return term.Binary[fold](e.frame[ended], each(e)) }})
	p.addCell(cell{update: func(e *env) value.Value {
		switch {
		case settles(fold, e.frame[ended]):
			return e.before[witness]
		case settles(fold, e.frame[result]):
			return value.Int(int64(e.time))
		default:
			return value.NoValue
		}
	}})
	n.code, n.witness = func(e *env) value.Value { return e.frame[result] }, witness
}

// settles tells whether v is the result of a fold, whatever else there is.
func settles(fold term.Op, v value.Value) bool {
	return fold == term.And && v.IsFalse() || fold == term.Or && v.IsTrue()
}
