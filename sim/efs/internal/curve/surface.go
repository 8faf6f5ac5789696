package curve

import (
	"slices"
	"sort"
)

// A Strip is an interval of x, with a graph over y.
type Strip struct {
	Interval
	Graph Graph
}

// A Surface is a sorted list of strips that do not overlap.
type Surface []Strip

// AlongY returns the surface that is g for every x.
func AlongY(g Graph) Surface { return Surface{{Interval{0, Infinity}, g}} }

// AlongX returns the surface that is g for every y.
func AlongX(g Graph) (Surface, error) {
	if !g.Stepped() {
		return nil, ErrNotStepped
	}
	s := make(Surface, len(g))
	for i, p := range g {
		s[i] = Strip{p.Interval, Constant(p.V0)}
	}
	return s, nil
}

// At returns the value at a point, which is 0 outside all strips.
func (s Surface) At(x, y float64) float64 {
	i := sort.Search(len(s), func(i int) bool { return x < s[i].End })
	if i == len(s) && i > 0 && x == s[i-1].End {
		i--
	}
	if i == len(s) || x < s[i].Start {
		return 0
	}
	return s[i].Graph.At(y)
}

// Equal tells whether two surfaces have the same strips.
func (s Surface) Equal(other Surface) bool {
	return slices.EqualFunc(s, other, func(a, b Strip) bool {
		return a.Interval == b.Interval && slices.Equal(a.Graph, b.Graph)
	})
}

// ClipX returns the parts of s within sorted intervals of x.
func (s Surface) ClipX(to []Interval) Surface {
	var clipped Surface
	overlaps(s, to, func(strip Strip, part Interval) { clipped = append(clipped, Strip{part, strip.Graph}) })
	return clipped
}

// ClipY returns the parts of s within sorted intervals of y.
func (s Surface) ClipY(to []Interval) Surface {
	var clipped Surface
	for _, strip := range s {
		if g := strip.Graph.Clip(to); len(g) > 0 {
			clipped = append(clipped, Strip{strip.Interval, g})
		}
	}
	return clipped
}

// Fill returns s with the parts of other that it leaves uncovered.
func (s Surface) Fill(other Surface) Surface {
	filled, _ := merge(s, other, func(a, b Graph) (Graph, error) { return a.Fill(b), nil })
	return filled
}

// Override returns other on the intervals of x where it exists, and s elsewhere.
func (s Surface) Override(other Surface) Surface {
	return sorted(slices.Concat(other, s.ClipX(gaps(other))))
}

// Map returns the steps of s with other values.
func (s Surface) Map(change func(value float64) float64) (Surface, error) {
	mapped := slices.Clone(s)
	for i := range mapped {
		g, err := mapped[i].Graph.Map(change)
		if err != nil {
			return nil, err
		}
		mapped[i].Graph = g
	}
	return mapped, nil
}

// CombineSurfaces applies op where both surfaces exist, and copies each where
// only it does.
func CombineSurfaces(a Surface, op Op, b Surface) (Surface, error) {
	return merge(a, b, func(a, b Graph) (Graph, error) { return Combine(a, op, b) })
}

func merge(a, b Surface, both func(a, b Graph) (Graph, error)) (Surface, error) {
	merged := slices.Concat(a.ClipX(gaps(b)), b.ClipX(gaps(a)))
	for len(a) > 0 && len(b) > 0 {
		if part, ok := a[0].cut(b[0].Interval); ok {
			g, err := both(a[0].Graph, b[0].Graph)
			if err != nil {
				return nil, err
			}
			merged = append(merged, Strip{part, g})
		}
		if a[0].End <= b[0].End {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return sorted(merged).joined(), nil
}

// joined makes one strip of equal neighbours, in place.
func (s Surface) joined() Surface {
	kept := s[:0]
	for _, strip := range s {
		if n := len(kept) - 1; n >= 0 && kept[n].End == strip.Start && slices.Equal(kept[n].Graph, strip.Graph) {
			kept[n].End = strip.End
		} else {
			kept = append(kept, strip)
		}
	}
	return kept
}

// AtX returns the graph over y at one x.
func (s Surface) AtX(x float64) Graph {
	for _, strip := range s {
		if strip.Start <= x && x < strip.End {
			return strip.Graph
		}
	}
	return nil
}

// AtY returns the graph over x at one y.
func (s Surface) AtY(y float64) Graph {
	g := make(Graph, len(s))
	for i, strip := range s {
		g[i] = step(strip.Start, strip.End, strip.Graph.At(y))
	}
	return g
}

// Total tells whether s is defined everywhere.
func (s Surface) Total() bool {
	return len(gaps(s)) == 0 && !slices.ContainsFunc(s, func(strip Strip) bool { return !strip.Graph.Total() })
}
