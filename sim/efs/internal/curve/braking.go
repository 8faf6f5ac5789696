package curve

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
)

// A curve is followed from tile to tile of a surface of decelerations. These
// margins, in m and m/s, pick the next tile for a point that lies on an edge.
const (
	placeMargin = 0.1
	speedMargin = 0.01
)

// maxArcs bounds a curve to one target, and maxProfileSteps a profile.
const (
	maxArcs         = 100_000
	maxProfileSteps = 200
)

// A point is a place, and a speed in m/s.
type point struct{ place, speed float64 }

// A tile is a stretch of track and of speeds, in m/s, with one acceleration.
type tile struct {
	places, speeds Interval
	acceleration   float64
}

func (s Surface) tileAt(p point) (tile, error) {
	i := sort.Search(len(s), func(i int) bool { return p.place < s[i].End })
	if i < len(s) && p.place >= s[i].Start {
		for _, piece := range s[i].Graph {
			speeds := Interval{piece.Start / kmhPerMS, piece.End / kmhPerMS}
			if p.speed < speeds.Start || p.speed >= speeds.End {
				continue
			}
			if piece.V0 == 0 {
				return tile{}, fmt.Errorf("the deceleration is zero at %.1f m and %.1f km/h", p.place, p.speed*kmhPerMS)
			}
			return tile{s[i].Interval, speeds, -piece.V0}, nil
		}
	}
	return tile{}, fmt.Errorf("no deceleration is defined at %.1f m and %.1f km/h", p.place, p.speed*kmhPerMS)
}

// speedAt returns the speed at a place, on the arc of an acceleration through p.
func (p point) speedAt(place, acceleration float64) float64 {
	return math.Sqrt(max(float64(p.speed*p.speed)+float64(2*acceleration*(place-p.place)), 0))
}

// placeOf returns the place of a speed, on the arc of an acceleration through p.
func (p point) placeOf(speed, acceleration float64) float64 {
	return p.place + (float64(speed*speed)-float64(p.speed*p.speed))/(2*acceleration)
}

func arc(left point, end, acceleration float64) Piece {
	return Piece{Interval{left.place, end}, acceleration, left.speed * kmhPerMS, left.place}
}

// backward returns the arc that ends at p, and the point where it starts. It
// goes back to no place before first, and to no speed above top.
func (s Surface) backward(p point, first, top float64) (Piece, point, error) {
	t, err := s.tileAt(point{max(p.place-placeMargin, 0), p.speed + speedMargin})
	if err != nil {
		return Piece{}, p, err
	}
	edge := max(t.places.Start, first)
	left := point{edge, p.speedAt(edge, t.acceleration)}
	if top = min(top, t.speeds.End); left.speed > top {
		left = point{p.placeOf(top, t.acceleration), top}
	}
	if t.acceleration > 0 && p.placeOf(0, t.acceleration) > edge {
		return Piece{}, p, fmt.Errorf("the train cannot brake before %.1f m: its deceleration is negative", p.place)
	}
	return arc(left, p.place, t.acceleration), left, nil
}

// forward returns the arc that starts at p, and the point where it ends.
func (s Surface) forward(p point) (Piece, point, error) {
	t, err := s.tileAt(point{p.place + placeMargin, p.speed - speedMargin})
	if err != nil {
		return Piece{}, p, err
	}
	right := point{p.placeOf(t.speeds.Start, t.acceleration), t.speeds.Start}
	if t.acceleration > 0 || right.place > t.places.End {
		right = point{t.places.End, p.speedAt(t.places.End, t.acceleration)}
	}
	return arc(p, right.place, t.acceleration), right, nil
}

var errTooManyArcs = fmt.Errorf("the braking curve has more arcs than the limit of %d", maxArcs)

// ToTarget returns the braking curve that passes a place at a speed, from 0 to
// where it has fallen to endSpeed.
func ToTarget(deceleration Surface, place, speed, endSpeed float64) (Graph, error) {
	var g Graph
	var piece Piece
	var err error
	target := point{place, speed / kmhPerMS}
	for p := target; p.place > 0; g = append(g, piece) {
		if piece, p, err = deceleration.backward(p, 0, Infinity); err != nil {
			return nil, err
		} else if len(g) == maxArcs {
			return nil, errTooManyArcs
		}
	}
	slices.Reverse(g)
	p := target
	for ; p.speed > speedMargin; g = append(g, piece) {
		if piece, p, err = deceleration.forward(p); err != nil {
			return nil, err
		} else if len(g) >= maxArcs {
			return nil, errTooManyArcs
		}
	}
	return append(g, step(p.place, Infinity, 0)).downTo(endSpeed), nil
}

// downTo cuts a falling curve, in place, where it has reached a speed.
func (g Graph) downTo(endSpeed float64) Graph {
	const tolerance, undershoot = 0.0001, 0.001
	for i, p := range g {
		last := p.At(p.End)
		if last > endSpeed+tolerance {
			continue
		}
		if math.IsNaN(last) {
			last = 0
		}
		if p.A != 0 {
			g[i].End = max(p.Start, p.reaches(max(last, endSpeed-undershoot)))
		}
		return g[:i+1]
	}
	return g
}

// Profile returns the highest speeds from which a train can still keep to all
// restrictions up to the first of the lowest ones.
func Profile(restrictions Graph, deceleration Surface) (Graph, error) {
	if len(restrictions) == 0 {
		return nil, errors.New("there are no speed restrictions")
	}
	if !restrictions.Stepped() {
		return nil, ErrNotStepped
	}
	restrictions = restrictions.bounded()
	lowest := restrictions[0]
	for _, r := range restrictions {
		if r.V0 < lowest.V0 {
			lowest = r
		}
	}
	var g Graph
	for p := (point{lowest.End, lowest.V0 / kmhPerMS}); p.place > restrictions[0].Start; {
		before := max(p.place-placeMargin, restrictions[0].Start)
		i := slices.IndexFunc(restrictions, func(r Piece) bool { return r.Start <= before && before < r.End })
		if i < 0 {
			return nil, fmt.Errorf("no speed restriction is defined at %.1f m", before)
		} else if len(g) > maxProfileSteps {
			return nil, fmt.Errorf("the profile has more than %d steps", maxProfileSteps)
		}
		r := restrictions[i]
		limit := r.V0 / kmhPerMS
		if p.speed = min(p.speed, limit); p.speed >= limit-speedMargin {
			g = append(g, step(r.Start, p.place, p.speed*kmhPerMS))
			p.place = r.Start
			continue
		}
		piece, left, err := deceleration.backward(p, r.Start, limit)
		if err != nil {
			return nil, err
		}
		g, p = append(g, piece), left
	}
	slices.Reverse(g)
	return g, nil
}

// bounded gives an endless last piece an end.
func (g Graph) bounded() Graph {
	const aloneLength = 1_000_000
	n := len(g) - 1
	if g[n].End < Infinity {
		return g
	}
	g = slices.Clone(g)
	g[n].End = g[n].Start + aloneLength
	if n > 0 {
		total := 0.0
		for _, p := range g[:n] {
			total += p.End - p.Start
		}
		g[n].End = math.Floor(g[n].Start+total/float64(n)) + 1
	}
	return g
}
