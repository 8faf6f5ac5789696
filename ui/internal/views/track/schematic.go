package track

import (
	"image"
	"slices"

	"laris/sim/trackplan"
	"laris/ui/internal/canvas"
	"laris/ui/internal/views/board"
)

// A schematic is the picture that hints describe. A track takes three rows: its
// rail, with the signals for trains to the right above it, and those for trains
// to the left and the names below it.
type schematic struct {
	plan   *trackplan.Plan
	size   image.Point
	pieces [][]piece // by track, from left to right
	others []board.Spot
	spots  []board.Spot
}

// A piece is a figure's stretch of one track.
type piece struct {
	*trackplan.Figure
	row, from, to int
	width         int // before it was stretched, so the same on each of its tracks
}

const (
	trackPitch     = 3
	pointWidth     = 10
	forkOffset     = 4 // from the tip
	crossingWidth  = 13
	longestStretch = 14
)

func railOf(row int) int { return trackPitch*row + 1 }

// newSchematic stretches the sections as far as the window allows. The
// components with no place on a track are listed below the tracks.
func newSchematic(plan *trackplan.Plan, n *network, window image.Point) *schematic {
	s := &schematic{plan: plan}
	for stretch := longestStretch; ; stretch-- {
		if s.place(stretch); s.size.X <= window.X || stretch == 0 {
			break
		}
	}
	placed := map[string]bool{}
	for _, track := range s.pieces {
		for _, p := range track {
			if p.Shape != trackplan.Boundary && p.row == p.Rows[0] {
				rail := railOf(p.row)
				s.spots = append(s.spots, board.Spot{Name: p.Name, Area: image.Rect(p.from, rail-1, p.to, rail+2).Union(p.label())})
			}
			placed[p.Name] = true
		}
	}
	at, limit := image.Pt(0, s.size.Y), max(s.size.X, window.X)
	for _, e := range n.elements {
		if placed[e.Name] || e.External {
			continue
		}
		width := canvas.Width(e.Name) + 2
		if at.X > 0 && at.X+width+waitingMarkLen > limit {
			at = image.Pt(0, at.Y+1)
		}
		s.others = append(s.others, board.Spot{Name: e.Name, Area: image.Rect(at.X, at.Y, at.X+width, at.Y+1)})
		at.X += width + waitingMarkLen
		s.size = image.Pt(max(s.size.X, at.X), at.Y+1)
	}
	s.spots = append(s.spots, s.others...)
	return s
}

// place puts every figure as far left as the figures before it allow, and then
// lets sections take up the slack.
func (s *schematic) place(stretch int) {
	type gap struct {
		after *trackplan.Figure
		cells int
	}
	gaps, widths := map[*trackplan.Figure][]gap{}, map[*trackplan.Figure]int{}
	for row, track := range s.plan.Tracks {
		for i, f := range track {
			widths[f] = max(widths[f], widthOf(track, i, stretch))
			if i > 0 {
				gaps[f] = append(gaps[f], gap{track[i-1], branchRoom(track[i-1], row) + branchRoom(f, row)})
			}
		}
	}
	starts := map[*trackplan.Figure]int{}
	for _, f := range s.plan.Figures {
		for _, g := range gaps[f] {
			starts[f] = max(starts[f], starts[g.after]+widths[g.after]+g.cells)
		}
	}
	s.pieces, s.size = nil, image.Pt(0, trackPitch*len(s.plan.Tracks))
	for row, track := range s.plan.Tracks {
		pieces := make([]piece, len(track))
		for i, f := range track {
			pieces[i] = piece{f, row, starts[f], starts[f] + widths[f], widths[f]}
			s.size.X = max(s.size.X, pieces[i].to, pieces[i].label().Max.X)
		}
		takeUpSlack(pieces)
		s.pieces = append(s.pieces, pieces)
	}
}

// takeUpSlack moves what is before a point or a crossing up to it, back to a
// section that can be stretched, or to the start of the track.
func takeUpSlack(pieces []piece) {
	firstFixed := slices.IndexFunc(pieces, func(p piece) bool { return len(p.Rows) > 1 })
	for i := len(pieces) - 2; i >= 0; i-- {
		p, next := &pieces[i], pieces[i+1]
		slack := next.from - branchRoom(next.Figure, p.row) - p.to
		if p.to += slack; len(p.Rows) == 1 && (p.Shape != trackplan.Section || i < firstFixed) {
			p.from += slack
		}
	}
}

// widthOf leaves room for a figure's name, and for those of the signals that stand beside it.
func widthOf(track []*trackplan.Figure, i, stretch int) int {
	f, name := track[i], canvas.Width(track[i].Name)
	above, below := 0, 0
	if i+1 < len(track) && track[i+1].Shape == trackplan.Signal && !track[i+1].Leftward {
		above = canvas.Width(track[i+1].Name) + 2
	}
	if i > 0 && track[i-1].Shape == trackplan.Signal && track[i-1].Leftward {
		below = canvas.Width(track[i-1].Name) + 2
	}
	switch f.Shape {
	case trackplan.Signal:
		if above > 0 || below > 0 || i+1 < len(track) && track[i+1].Shape == trackplan.Signal {
			return 1 + max(above, name+2)
		}
		if i == 0 && !f.Leftward {
			return name + 2
		}
		return 1
	case trackplan.Boundary:
		return max(name+2, above, below)
	case trackplan.Point:
		return max(pointWidth, name+6+2*max(above, below))
	case trackplan.Crossing:
		return max(crossingWidth, name+10) + 2*max(above, below)
	default:
		return max(8, above+2, name+2*below+2) + stretch
	}
}

// branchRoom returns how far a point's branch reaches beyond the point itself
// on its way to a track that is not the next.
func branchRoom(f *trackplan.Figure, row int) int {
	if f.Shape != trackplan.Point || row != f.Rows[1] {
		return 0
	}
	return trackPitch * (max(f.Rows[1]-f.Rows[0], f.Rows[0]-f.Rows[1]) - 1)
}

// post returns the column of a signal's joint.
func (p piece) post() int {
	if p.Leftward {
		return p.from
	}
	return p.to - 1
}

// label returns the cells of a signal's name, post and lamp.
func (p piece) label() image.Rectangle {
	x, y, name := p.post(), railOf(p.row), canvas.Width(p.Name)
	switch {
	case p.Shape != trackplan.Signal:
		return image.Rectangle{}
	case p.Leftward:
		return image.Rect(x-1, y+1, x+name+2, y+2)
	default:
		return image.Rect(x-name-1, y-1, x+2, y)
	}
}

func (s *schematic) extent() (image.Point, []board.Spot) { return s.size, s.spots }
