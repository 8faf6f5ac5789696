package property

import (
	"slices"

	"laris/sim"
	"laris/sim/search/internal/ltl"
)

// A Decision says that a run has broken a property, or reached a goal.
type Decision struct {
	Steps int // the length of the shortest beginning of the run that does so

	// The cause, where there is more to say than that a predicate is false.
	Event *sim.Event
	Err   error
}

// A Follower judges the properties of a set along one run.
type Follower struct {
	Set       *Set
	Decisions []*Decision // by property
	Limits    []error     // by property, what kept it from being judged
	Monitors  []Monitor   // by atom

	model   sim.Model
	since   []int
	words   [][][]ltl.Valuation // by property and temporal part
	steps   int
	state   sim.State
	scratch []byte
	sieve   sieve
}

// Follow starts a run in s. A property is judged from the point that is as many
// steps into the run as since says.
func (s *Set) Follow(m sim.Model, state sim.State, since []int) *Follower {
	n := len(s.Properties)
	f := &Follower{Set: s, model: m, since: since, steps: -1, Decisions: make([]*Decision, n), Limits: make([]error, n)}
	for _, atom := range s.Atoms {
		f.Monitors = append(f.Monitors, atom.Monitor)
	}
	for _, p := range s.Properties {
		f.words = append(f.words, make([][]ltl.Valuation, len(p.Temporal)))
	}
	f.sieve = newSieve(s, m)
	f.Step(nil, state, nil)
	return f
}

// Clone returns a follower that goes its own way from here.
func (f *Follower) Clone() *Follower {
	g := *f
	g.Decisions, g.Limits, g.Monitors = slices.Clone(f.Decisions), slices.Clone(f.Limits), slices.Clone(f.Monitors)
	g.words, g.scratch, g.sieve = slices.Clone(f.words), nil, f.sieve.clone()
	for i, parts := range f.words {
		g.words[i] = slices.Clone(parts)
		for k := range parts {
			g.words[i][k] = slices.Clip(parts[k])
		}
	}
	return &g
}

// Steps returns the length of the run so far.
func (f *Follower) Steps() int { return f.steps }

// State returns the state that the run has reached.
func (f *Follower) State() sim.State { return f.state }

// Word returns the valuations of a temporal part so far, the present one last.
func (f *Follower) Word(property, part int) []ltl.Valuation { return f.words[property][part] }

// Step follows a step to s, and tells whether that decides a property.
func (f *Follower) Step(c sim.Choice, s sim.State, events []sim.Event) bool {
	f.steps++
	f.state = s
	prelude, decided := sim.InPrelude(f.model, s), false
	if !prelude {
		f.sieve.step(c, s)
	}
	for i, p := range f.Set.Properties {
		if f.Decisions[i] != nil {
			continue
		}
		if f.steps > f.since[i] {
			if e := p.BrokenBy(c, events); e != nil {
				cause := *e
				f.Decisions[i] = &Decision{Steps: f.steps, Event: &cause}
			}
		}
		if !prelude && f.sieve.passes(i, f.steps >= f.since[i]) {
			f.judge(i, events)
		}
		decided = decided || f.Decisions[i] != nil
	}
	return decided
}

// Rest follows a run that has ended through a moment in which nothing happens.
// Only formulas see that.
func (f *Follower) Rest() {
	for i, p := range f.Set.Properties {
		if p.Kind == Formula && f.Decisions[i] == nil {
			f.judge(i, nil)
		}
	}
}

func (f *Follower) judge(i int, events []sim.Event) {
	p, judged := f.Set.Properties[i], f.steps >= f.since[i]
	for _, atom := range p.Memories {
		f.Monitors[atom] = f.Monitors[atom].Step(f.state, events, judged)
	}
	if !judged {
		return
	}
	decided, err := p.Decide(f)
	if p.Kind == Monitored {
		decided, err = MonitorFails(f.Monitors[p.Memories[0]])
		f.sieve.resting[i] = f.Monitors[p.Memories[0]].AtRest()
	}
	for k, t := range p.Temporal {
		var undefined error
		f.scratch, undefined = t.AppendValuation(f.scratch[:0], f)
		f.words[i][k] = append(f.words[i][k], ltl.Valuation(f.scratch))
		if undefined != nil && !decided {
			decided, err = !IsLimit(undefined), undefined
		}
	}
	if decided {
		f.Decide(i, err)
	} else if f.Limits[i] == nil {
		f.Limits[i] = err
	}
}

// MonitorFails tells whether a monitor has failed. Its error is the cause of
// that, or a limit.
func MonitorFails(m Monitor) (bool, error) {
	if !m.Failed() {
		return false, nil
	}
	_, err := m.Truth()
	return !IsLimit(err), err
}

// Decide records that the run so far breaks a property, unless the property is
// -1 or is decided already.
func (f *Follower) Decide(property int, cause error) {
	if property >= 0 && f.Decisions[property] == nil {
		f.Decisions[property] = &Decision{Steps: f.steps, Err: cause}
	}
}

// Truth returns the truth of an atom in the present state.
func (f *Follower) Truth(atom int) (ltl.Truth, error) {
	if m := f.Monitors[atom]; m != nil {
		return m.Truth()
	}
	holds, err := f.Set.Atoms[atom].Predicate.Holds(f.state)
	return ltl.TruthOf(holds), err
}

// Conclude judges the temporal parts of the formulas. If period is not 0, the
// run goes on to repeat its last period states for ever. It returns, by
// property, whether the run leaves it open.
func (f *Follower) Conclude(period int) []bool {
	open := make([]bool, len(f.Set.Properties))
	for i, p := range f.Set.Properties {
		for k, t := range p.Temporal {
			word, loop := f.words[i][k], ltl.NoLoop
			if f.Decisions[i] != nil || len(word) == 0 {
				continue
			}
			if period > 0 && period <= len(word) {
				loop = len(word) - period
			}
			switch t.Negation.On(word, loop) {
			case ltl.True:
				f.Decide(i, nil)
			case ltl.Undecided:
				open[i] = true
			}
		}
	}
	return open
}

// AppendKey appends what the formulas remember.
func (f *Follower) AppendKey(dst []byte) []byte {
	for atom, m := range f.Monitors {
		if m != nil && f.Set.Properties[f.Set.Atoms[atom].Owner].Kind == Formula {
			truth, _ := m.Truth()
			dst = append(m.AppendKey(dst), byte(truth), 0xff)
		}
	}
	return dst
}
