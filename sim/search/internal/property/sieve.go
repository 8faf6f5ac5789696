package property

import (
	"slices"

	"laris/sim"
)

// A sieve finds the properties whose verdict a step cannot have changed: those
// that watch no events, when nothing that they read is different, and no time
// has passed or they are at rest. Most steps of a large model concern few properties.
type sieve struct {
	*readings
	last    []sim.Value // by ref
	stale   []bool      // by property: it must be judged again
	resting []bool      // by property: time makes no difference to it
	time    int
}

// readings is what all the sieves of a set share.
type readings struct {
	refs    []sim.Ref
	readers [][]int // by ref, the properties that read it
	always  []bool  // by property: it is judged after every step

	all, public []int
	private     map[string][]int // by owner
}

func newSieve(s *Set, m sim.Model) sieve {
	r := &readings{private: map[string][]int{}}
	known := map[string]int{}
	for i, p := range s.Properties {
		paths, sifted := s.pathsOf(p)
		for _, path := range paths {
			at, seen := known[path]
			if !seen {
				ref, ok := m.Lookup(path)
				if !ok {
					sifted = false
					break
				}
				at = r.add(ref)
				known[path] = at
			}
			r.readers[at] = append(r.readers[at], i)
		}
		r.always = append(r.always, !sifted)
	}
	return sieve{readings: r, last: make([]sim.Value, len(r.refs)), stale: make([]bool, len(s.Properties)), resting: make([]bool, len(s.Properties)), time: -1}
}

func (r *readings) add(ref sim.Ref) int {
	at := len(r.refs)
	r.refs, r.readers, r.all = append(r.refs, ref), append(r.readers, nil), append(r.all, at)
	if ref.Private {
		r.private[ref.Owner] = append(r.private[ref.Owner], at)
	} else {
		r.public = append(r.public, at)
	}
	return at
}

// pathsOf returns what p reads, if that and the time are all that it depends on.
func (s *Set) pathsOf(p *Property) (paths []string, ok bool) {
	atoms := slices.Clone(p.Memories)
	for _, letter := range append(slices.Clip(p.Invariants), p.Target) {
		atoms = letter.appendAtoms(atoms)
	}
	for _, i := range atoms {
		atom := s.Atoms[i]
		if !atom.Declared || atom.Events&^sim.KindsOf(sim.Tick) != 0 {
			return nil, false
		}
		paths = append(paths, atom.Paths...)
	}
	if len(p.Temporal) > 0 {
		return nil, false
	}
	return paths, true
}

func (l *Letter) appendAtoms(atoms []int) []int {
	switch {
	case l == nil:
		return atoms
	case l.op == sim.OpAtom:
		return append(atoms, l.atom)
	default:
		return l.right.appendAtoms(l.left.appendAtoms(atoms))
	}
}

func (v sieve) clone() sieve {
	v.last, v.stale, v.resting = slices.Clone(v.last), slices.Clone(v.stale), slices.Clone(v.resting)
	return v
}

// step notes what the choice c, which led to s, has changed.
func (v *sieve) step(c sim.Choice, s sim.State) {
	if time := s.Time(); time != v.time || c == nil {
		for i := range v.stale {
			v.stale[i] = v.stale[i] || !v.resting[i] || c == nil
		}
		v.time = time
		v.read(v.all, s)
		return
	}
	v.read(v.public, s)
	v.read(v.private[c.Actor()], s)
}

func (v *sieve) read(refs []int, s sim.State) {
	for _, at := range refs {
		if now := v.refs[at].Read(s); now.Compound() != nil || !now.Equal(v.last[at]) {
			v.last[at] = now
			for _, property := range v.readers[at] {
				v.stale[property] = true
			}
		}
	}
}

// passes tells whether a property must be judged now. If that counts, it need
// not be again until something changes.
func (v *sieve) passes(property int, counts bool) bool {
	must := v.stale[property] || v.always[property]
	v.stale[property] = !counts
	return must
}
