package eval

import (
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// Reach tells how much of a run a program depends on.
type Reach struct {
	Back, Ahead int // in slices; Unbounded if there is no bound

	// Horizon is the slice from which the number of the slice makes no difference.
	Horizon int

	// Accumulates is set if it keeps a running result over all the slices.
	Accumulates bool

	// Endless is the first term that makes Back or Horizon unbounded, or nil.
	Endless *term.Term
}

// Unbounded stands for a distance that has no bound.
const Unbounded = 1 << 30

// A span is what is known of a number before a run: it is nows times the slice
// of the judged point, plus something from low to high.
type span struct{ nows, low, high int }

var anyNumber = span{0, -Unbounded, Unbounded}

func (a span) plus(b span) span {
	sum := span{a.nows + b.nows, max(a.low+b.low, -Unbounded), min(a.high+b.high, Unbounded)}
	if min(a.low, b.low) == -Unbounded {
		sum.low = -Unbounded
	}
	if max(a.high, b.high) == Unbounded {
		sum.high = Unbounded
	}
	return sum
}

func (a span) negated() span { return span{-a.nows, -a.high, -a.low} }

func (a span) bounded() bool { return a.low > -Unbounded && a.high < Unbounded }

func spanOf(v value.Value) span {
	if !v.IsNumber() {
		return anyNumber
	}
	low, lowOK := value.Floor(v).Int()
	high, highOK := value.Ceiling(v).Int()
	if !lowOK || !highOK || low <= -Unbounded || high >= Unbounded {
		return anyNumber
	}
	return span{0, int(low), int(high)}
}

// A surveyor finds the reach of a term by interval arithmetic.
type surveyor struct {
	*Program
	variables [term.MaxVariables]span
	culprit   *term.Term // the nearest term that has a text
}

func (p *Program) measure(t *term.Term) {
	s := surveyor{Program: p, culprit: t}
	s.survey(t, span{nows: 1})
	anyKept := false
	for _, c := range p.cells {
		anyKept = anyKept || c.kept
	}
	// An explanation reads these in the frames of earlier slices.
	for i := range p.cells {
		p.cells[i].kept = p.cells[i].kept || anyKept && p.cells[i].carried
	}
}

func (s *surveyor) endless() {
	if s.Horizon = Unbounded; s.Endless == nil {
		s.Endless = s.culprit
	}
}

// use notes that a number is used in a way that is not followed further.
func (s *surveyor) use(x span) span {
	if x.nows != 0 {
		s.endless()
	}
	return anyNumber
}

// survey returns the span of t, which is evaluated at the slice when.
func (s *surveyor) survey(t *term.Term, when span) span {
	if t.Span.Text != "" && len(t.Args) > 0 {
		defer func(outer *term.Term) { s.culprit = outer }(s.culprit)
		s.culprit = t
	}
	switch {
	case t.Fixed:
		return spanOf(t.Value)
	case isCell(t):
		s.read(t, when, when != span{nows: 1})
		return anyNumber
	case t.Op == term.Now:
		return when
	case t.Op == term.Variable:
		return s.variables[t.Slot]
	case t.Op == term.At:
		return s.survey(t.Args[0], s.survey(t.Args[1], when))
	case t.Op == term.AtEnd:
		// Looking a little ahead keeps the frames of what is read.
		return s.survey(t.Args[0], when.plus(span{high: 1}))
	case t.Op == term.Range || t.Op == term.Each:
		return s.quantifier(t, when)
	}
	args := make([]span, len(t.Args))
	for i, arg := range t.Args {
		args[i] = s.survey(arg, when)
	}
	return s.operation(t.Op, args)
}

func (s *surveyor) read(t *term.Term, when span, elsewhen bool) {
	t.Walk(func(inner *term.Term) bool {
		if inner.Op == term.Watch && inner.Events.Measure == term.When {
			s.endless()
		}
		s.Accumulates = s.Accumulates || inner.Op == term.SoFar || inner.Op == term.Watch && inner.Events.Extent == term.InRun
		return true
	})
	if when.nows != 1 {
		when = span{1, -Unbounded, Unbounded}
	}
	if when.low == -Unbounded {
		s.endless()
	}
	c := &s.cells[s.cellOf[t]]
	c.kept, c.back = c.kept || elsewhen, max(c.back, -when.low)
	s.Back, s.Ahead = max(s.Back, c.back), max(s.Ahead, when.high)
}

func (s *surveyor) quantifier(t *term.Term, when span) span {
	variable := s.survey(t.Args[1], when)
	if t.Op == term.Range {
		if high := s.survey(t.Args[2], when); high.nows == variable.nows {
			variable.high = max(high.high, variable.low)
		} else {
			s.endless()
			variable = span{high.nows, -Unbounded, high.high}
		}
	}
	s.variables[t.Slot] = variable
	return s.use(s.survey(t.Args[0], when))
}

func (s *surveyor) operation(op term.Op, args []span) span {
	switch {
	case op == term.Same || op == term.Instance || op == term.Floor || op == term.Ceiling || op == term.Real:
		return args[0]
	case op == term.Negate:
		return args[0].negated()
	case op == term.Subtract:
		return args[0].plus(args[1].negated())
	case op == term.Add:
		sum := span{}
		for _, arg := range args {
			sum = sum.plus(arg)
		}
		return sum
	case op.IsRelation():
		s.compare(args[0].plus(args[1].negated()))
		return anyNumber
	case op == term.If && args[1].nows == args[2].nows:
		return span{args[1].nows, min(args[1].low, args[2].low), max(args[1].high, args[2].high)}
	}
	for _, arg := range args {
		s.use(arg)
	}
	return boundedResult(op, args)
}

// compare notes from which slice on the sign of a difference stays the same.
func (s *surveyor) compare(difference span) {
	switch {
	case difference.nows == 0:
	case difference.bounded():
		s.Horizon = max(s.Horizon, -difference.low+1, difference.high+1)
	default:
		s.endless()
	}
}

// boundedResult bounds the other operations that offsets are made of.
func boundedResult(op term.Op, args []span) span {
	largest := func(x span) int {
		if x.nows != 0 {
			return Unbounded
		}
		return max(-x.low, x.high)
	}
	var size int
	switch op {
	case term.Multiply:
		size = 1
		for _, arg := range args {
			size = int(min(int64(size)*int64(largest(arg)), Unbounded))
		}
	case term.Mod, term.Rem:
		size = largest(args[1])
	case term.Abs, term.Truncate, term.Natural:
		size = largest(args[0])
	case term.Divide, term.Quotient, term.Div:
		if size = largest(args[0]); args[1].low < 1 || args[1].nows != 0 {
			return anyNumber
		}
	default:
		return anyNumber
	}
	for _, arg := range args {
		if arg.low < 0 || arg.nows != 0 {
			return span{0, -size, size}
		}
	}
	return span{0, 0, size}
}
