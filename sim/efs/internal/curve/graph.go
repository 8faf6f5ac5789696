// Package curve holds the piecewise forms of EFS functions: graphs over one
// number, surfaces over two, and the braking curves that are computed from
// them. All values are immutable. Units are m, km/h and m/s².
package curve

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"
)

// Infinity is the end of a piece that has none.
const Infinity = math.MaxFloat64

const kmhPerMS = 3.6

// An Interval holds Start, but not End.
type Interval struct{ Start, End float64 }

func (a Interval) cut(b Interval) (Interval, bool) {
	common := Interval{max(a.Start, b.Start), min(a.End, b.End)}
	return common, common.Start < common.End
}

// A Piece is a step of the value V0 if A is 0. Otherwise it is the speed of a
// train that has the speed V0 at D0, and the acceleration A.
type Piece struct {
	Interval
	A, V0, D0 float64
}

// At returns the value of the piece's formula, which is NaN past a standstill.
func (p Piece) At(x float64) float64 {
	if p.A == 0 {
		return p.V0
	}
	const decimals = 1e5
	return kmhPerMS * math.Sqrt(math.RoundToEven(p.squared(x)*decimals)/decimals)
}

// squared returns the square of the speed in m/s. The conversions keep the
// compiler from fusing operations, which would differ between machines.
func (p Piece) squared(x float64) float64 {
	v := p.V0 / kmhPerMS
	return float64(v*v) + float64(2*p.A*(x-p.D0))
}

// reaches returns the place where an arc has a speed.
func (p Piece) reaches(speed float64) float64 {
	v, v0 := speed/kmhPerMS, p.V0/kmhPerMS
	return p.D0 + (float64(v*v)-float64(v0*v0))/(2*p.A)
}

// A Graph is a sorted list of pieces that do not overlap.
type Graph []Piece

// Constant returns the graph that has one value from 0 on.
func Constant(value float64) Graph { return Graph{step(0, Infinity, value)} }

func step(start, end, value float64) Piece { return Piece{Interval: Interval{start, end}, V0: value} }

// At returns the value at x, which is 0 outside all pieces.
func (g Graph) At(x float64) float64 {
	i := sort.Search(len(g), func(i int) bool { return x < g[i].End })
	if i == len(g) && i > 0 && x == g[i-1].End {
		i--
	}
	if i == len(g) || x < g[i].Start {
		return 0
	}
	return g[i].At(x)
}

// Stepped tells whether g has no arcs.
func (g Graph) Stepped() bool {
	return !slices.ContainsFunc(g, func(p Piece) bool { return p.A != 0 })
}

// Total tells whether g is defined everywhere.
func (g Graph) Total() bool { return len(gaps(g)) == 0 }

// Clip returns the parts of g within sorted intervals.
func (g Graph) Clip(to []Interval) Graph {
	var clipped Graph
	overlaps(g, to, func(p Piece, part Interval) {
		p.Interval = part
		clipped = append(clipped, p)
	})
	return clipped
}

// Fill returns g with the parts of other that it leaves uncovered.
func (g Graph) Fill(other Graph) Graph {
	if len(g) == 0 {
		return other
	}
	return sorted(slices.Concat(g, other.Clip(gaps(g))))
}

// Where returns the steps whose value passes a test.
func (g Graph) Where(test func(value float64) bool) ([]Interval, error) {
	if !g.Stepped() {
		return nil, ErrNotStepped
	}
	var found []Interval
	for _, p := range g {
		if test(p.V0) {
			found = append(found, p.Interval)
		}
	}
	return found, nil
}

// ErrNotStepped refuses an operation that has no meaning for the arcs of a curve.
var ErrNotStepped = errors.New("this works on step functions only, not on a braking curve")

// Map returns the steps of g with other values.
func (g Graph) Map(change func(value float64) float64) (Graph, error) {
	if !g.Stepped() {
		return nil, ErrNotStepped
	}
	mapped := slices.Clone(g)
	for i := range mapped {
		mapped[i].V0 = change(mapped[i].V0)
	}
	return mapped, nil
}

// An Op combines two values: one of + - * /, or Min or Max.
type Op byte

// The operations that have no symbol of their own.
const (
	Min Op = '<'
	Max Op = '>'
)

// Apply returns the result of op. Any other operation is a power.
func (op Op) Apply(a, b float64) (float64, error) {
	switch op {
	case '+':
		return a + b, nil
	case '-':
		return a - b, nil
	case '*':
		return a * b, nil
	case Min:
		return min(a, b), nil
	case Max:
		return max(a, b), nil
	case '/':
		if b == 0 {
			return 0, errors.New("division by zero")
		}
		return a / b, nil
	}
	return math.Pow(a, b), nil
}

// Combine applies op to two graphs as the workbench does: it cuts at the ends
// of pieces only, so a gap is filled from its right; where one graph has
// ended it copies the other; and it joins equal neighbours.
func Combine(a Graph, op Op, b Graph) (Graph, error) {
	combined := make(Graph, 0, len(a)+len(b))
	start := 0.0
	for len(a) > 0 && len(b) > 0 {
		part := Interval{start, min(a[0].End, b[0].End)}
		switch {
		case a[0].A == 0 && b[0].A == 0:
			value, err := op.Apply(a[0].V0, b[0].V0)
			if err != nil {
				return nil, err
			}
			combined = combined.extend(Piece{V0: value}, part)
		case op == Min || op == Max:
			combined = combined.extendByBetter(a[0], op, b[0], part)
		default:
			return nil, ErrNotStepped
		}
		start = part.End
		if a[0].End == start {
			a = a[1:]
		}
		if b[0].End == start {
			b = b[1:]
		}
	}
	for _, p := range slices.Concat(a, b) {
		combined = combined.extend(p, Interval{start, p.End})
		start = p.End
	}
	return combined, nil
}

// extend appends p's formula over part, joining it to an equal neighbour.
func (g Graph) extend(p Piece, part Interval) Graph {
	if n := len(g) - 1; n >= 0 && g[n].A == p.A && g[n].V0 == p.V0 && g[n].D0 == p.D0 {
		g[n].End = part.End
		return g
	}
	p.Interval = part
	return append(g, p)
}

// extendByBetter appends the lower or higher of two pieces. The squares of
// their speeds are straight lines, so they cross at most once.
func (g Graph) extendByBetter(a Piece, op Op, b Piece, part Interval) Graph {
	parts := []Interval{part}
	if a.A != b.A {
		cross := part.Start + (b.squared(part.Start)-a.squared(part.Start))/(2*(a.A-b.A))
		if cross > part.Start && cross < part.End {
			parts = []Interval{{part.Start, cross}, {cross, part.End}}
		}
	}
	for _, part := range parts {
		inside := part.Start + min((part.End-part.Start)/2, 1)
		better := b
		if (a.At(inside) <= b.At(inside)) == (op == Min) {
			better = a
		}
		g = g.extend(better, part)
	}
	return g
}

// DistanceFor returns the first place where g has a speed.
func (g Graph) DistanceFor(speed float64) (float64, bool) {
	const tolerance = 0.01
	for _, p := range g {
		first, last := p.At(p.Start), p.At(p.End)
		if math.IsNaN(last) {
			last = 0
		}
		switch {
		case !(speed >= min(first, last)-tolerance && speed <= max(first, last)+tolerance):
		case p.A == 0:
			return p.Start, true
		default:
			return p.reaches(speed), true
		}
	}
	return 0, false
}

// A stretch is a piece or a strip.
type stretch interface{ interval() Interval }

func (a Interval) interval() Interval { return a }

// overlaps visits the common parts of two sorted lists.
func overlaps[T stretch](list []T, with []Interval, visit func(T, Interval)) {
	for len(list) > 0 && len(with) > 0 {
		own := list[0].interval()
		if part, ok := own.cut(with[0]); ok {
			visit(list[0], part)
		}
		if own.End <= with[0].End {
			list = list[1:]
		} else {
			with = with[1:]
		}
	}
}

// gaps returns what a sorted list leaves uncovered.
func gaps[T stretch](list []T) []Interval {
	var open []Interval
	start := 0.0
	for _, item := range list {
		own := item.interval()
		if start < own.Start {
			open = append(open, Interval{start, own.Start})
		}
		start = own.End
	}
	if start < Infinity {
		open = append(open, Interval{start, Infinity})
	}
	return open
}

func sorted[S ~[]T, T stretch](list S) S {
	slices.SortFunc(list, func(a, b T) int { return cmp.Compare(a.interval().Start, b.interval().Start) })
	return list
}
