package trackplan

import (
	"slices"

	"laris/sim"
)

// arrange puts the figures on their tracks, and checks that those can be drawn.
func (b *builder) arrange() {
	for row, places := range b.places {
		var track []*Figure
		for _, p := range places {
			f := b.figure(p.text)
			b.report(f.put(p, row))
			track = append(track, f)
		}
		b.plan.Tracks = append(b.plan.Tracks, track)
	}
	if len(b.findings) > 0 {
		return
	}
	for _, f := range b.plan.Figures {
		if f.Shape == Point && len(f.Rows) > 0 {
			b.report(b.fork(f))
		}
	}
	b.report(b.sortFromLeft())
}

func (f *Figure) put(p place, row int) error {
	shared := f.Shape == Point && len(f.Rows) == 1 || f.Shape == Crossing
	switch {
	case f.Shape == Train:
		return sim.Errorf(p.pos, "%s is a train, so it has no fixed place", f.Name)
	case f.Shape == Signal && p.arrow == "":
		return sim.Errorf(p.pos, "a signal needs the direction of its trains: write %s> or <%[1]s", f.Name)
	case f.Shape != Signal && p.arrow != "":
		return sim.Errorf(p.pos, "only a signal has a direction, and no line draws %s as one", f.Name)
	case len(f.Rows) > 0 && (!shared || slices.Contains(f.Rows, row)):
		return sim.Errorf(p.pos, "%s already has its place: only points and crossings join tracks", f.Name).Citing(f.pos, "it is first named here")
	case len(f.Rows) == 0:
		f.pos = p.pos
	}
	f.Rows, f.Leftward = append(f.Rows, row), p.arrow == "<"
	return nil
}

// fork finds which of a point's tracks is its branch, and which way that leaves.
func (b *builder) fork(f *Figure) error {
	if len(f.Rows) < 2 {
		return sim.Errorf(f.pos, "the point %s needs a second track, its branch, that starts or ends with it", f.Name)
	}
	for range 2 {
		if branch := b.plan.Tracks[f.Rows[1]]; branch[0] == f || branch[len(branch)-1] == f {
			f.Leftward = branch[0] != f
			return nil
		}
		slices.Reverse(f.Rows)
	}
	return sim.Errorf(f.pos, "one of the two tracks of the point %s must start or end with it", f.Name)
}

func (b *builder) sortFromLeft() error {
	lefts, rights := map[*Figure]int{}, map[*Figure][]*Figure{}
	for _, track := range b.plan.Tracks {
		for i, f := range track[1:] {
			lefts[f]++
			rights[track[i]] = append(rights[track[i]], f)
		}
	}
	sorted := slices.DeleteFunc(slices.Clone(b.plan.Figures), func(f *Figure) bool { return lefts[f] > 0 })
	for i := 0; i < len(sorted); i++ {
		for _, right := range rights[sorted[i]] {
			if lefts[right]--; lefts[right] == 0 {
				sorted = append(sorted, right)
			}
		}
	}
	for _, track := range b.plan.Tracks {
		if i := slices.IndexFunc(track, func(f *Figure) bool { return lefts[f] > 0 }); i >= 0 {
			return sim.Errorf(track[i].pos, "the tracks disagree on what is to the left of %s", track[i].Name)
		}
	}
	b.plan.Figures = sorted
	return nil
}
