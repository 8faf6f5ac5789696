package machine

import (
	"context"
	"iter"
	"math/rand/v2"
	"slices"

	"laris/sim"
	"laris/sim/sysml/internal/bpred"
)

// maxEnumerated is the largest number of variables whose values one step can
// enumerate together.
const maxEnumerated = 100_000

// Choices implements [sim.Model]. The one choice proposes values for its leaves.
func (m *model) Choices(ctx context.Context, at sim.State, dst []sim.Choice) ([]sim.Choice, error) {
	s := at.(*state)
	if s.stuck != "" {
		return dst, nil
	}
	prefer := m.proposing
	if m.focus != nil {
		prefer = func(u *unit, _ []int64) []bpred.Unknown { return m.trying(u) }
	}
	c, err := m.fill(ctx, s, m.nextChoice(s), prefer)
	if err != nil {
		return dst, err
	}
	return append(dst, c), nil
}

// proposing prefers the present values, where the settings allow them.
func (m *model) proposing(u *unit, values []int64) []bpred.Unknown {
	unknowns := m.keeping(u, values, nil)
	for i := range unknowns {
		unknown := &unknowns[i]
		v, tries := &m.variables[u.base+unknown.Slot], m.tries[u.base+unknown.Slot]
		if v.given == nil || v.given.Has(values[unknown.Slot]) {
			unknown.Tries = slices.Concat(unknown.Tries, tries)
		} else {
			unknown.Tries = tries
		}
		unknown.Bounds, unknown.Aim = v.given, nil
	}
	return unknowns
}

// fill returns c with the first values that suit each of its leaves. It names
// none from the leaf on that gets stuck, if one does.
func (m *model) fill(ctx context.Context, s *state, c *choice, prefer func(*unit, []int64) []bpred.Unknown) (*choice, error) {
	r := m.newRun(ctx, s, nil)
	_, end := c.span()
	var named []binding
	for {
		u, err := r.advance(end)
		if u == nil {
			return c.with(named), err
		}
		values := r.values.of(u)
		solution, err := firstSolution(ctx, u, u.solver, values, prefer(u, values))
		if solution == nil {
			return c.with(named), err
		}
		named = appendBindings(named, u, solution)
		r.commit(u, solution)
	}
}

func appendBindings(dst []binding, u *unit, values []int64) []binding {
	for i := u.Block.FirstOutput; i < len(values); i++ {
		dst = append(dst, binding{u.base + i, values[i]})
	}
	return dst
}

// varies returns the choice whose values may differ, or nil if there is none.
func (m *model) varies(s *state, taken sim.Choice) *choice {
	c, ok := taken.(*choice)
	if !ok || c.program != m.program || c.verb == verbInput || c.verb == verbTick || m.checkOpen(s, c) != nil {
		return nil
	}
	return c
}

// Variants implements [sim.Varied]: the same step with all other values within
// the bounds, whichever c names.
func (m *model) Variants(ctx context.Context, at sim.State, taken sim.Choice) iter.Seq2[sim.Choice, error] {
	return func(yield func(sim.Choice, error) bool) {
		s := at.(*state)
		c := m.varies(s, taken)
		if c == nil {
			return
		}
		e := &enumerator{choice: c, yield: yield}
		if e.from(m.newRun(ctx, s, nil), nil); e.err != nil && !e.stopped {
			yield(nil, e.err)
		}
	}
}

type enumerator struct {
	choice  *choice
	yield   func(sim.Choice, error) bool
	stopped bool // by yield
	err     error
}

// from yields every way to go on, and tells whether more is wanted.
func (e *enumerator) from(r *run, named []binding) bool {
	_, end := e.choice.span()
	u, err := r.advance(end)
	if err == nil && len(named) > maxEnumerated {
		err = sim.Limitf(e.choice.unit.Pos, "one step has more variables to enumerate than the limit of %d; use the grain part", maxEnumerated)
	}
	if e.err = err; u == nil || err != nil {
		return err == nil && e.emit(named)
	}
	solved, goOn, isNew := false, true, r.focus.distinguisher(u)
	err = u.solver.Solve(r.ctx, r.values.of(u), r.trying(u), func(solution []int64) bool {
		if solved = true; !isNew(solution) {
			return true
		}
		if longer := appendBindings(named, u, solution); u.end >= end {
			goOn = e.emit(longer)
		} else {
			branch := r.newRun(r.ctx, &r.state, nil)
			branch.commit(u, solution)
			goOn = e.from(branch, longer)
		}
		return goOn
	})
	if err != nil {
		e.err = placedLimit(u, u.Pos, err)
		return false
	}
	return goOn && (solved || e.emit(named))
}

func (e *enumerator) emit(named []binding) bool {
	if !slices.Equal(named, e.choice.values) {
		e.stopped = !e.yield(e.choice.with(slices.Clone(named)), nil)
	}
	return !e.stopped
}

// trying returns all variables of a leaf with their bounds. Literals come before
// numbers, so that each valid combination of literals gets some numbers.
func (m *model) trying(u *unit) []bpred.Unknown {
	var unknowns []bpred.Unknown
	for _, literals := range [...]bool{true, false} {
		for slot := u.base + u.Block.FirstOutput; slot < u.phase; slot++ {
			if v := &m.variables[slot]; (v.Type.Kind == bpred.Enumeration) == literals {
				unknowns = append(unknowns, bpred.Unknown{Slot: slot - u.base, Tries: m.tries[slot], Bounds: v.given, Once: m.focus.ignores(u, slot)})
			}
		}
	}
	return unknowns
}

// DrawVariant implements [sim.Varied]. It picks values one by one, in a random
// order, from those that the earlier ones leave possible.
func (m *model) DrawVariant(ctx context.Context, at sim.State, taken sim.Choice, rng *rand.Rand) (sim.Choice, error) {
	s := at.(*state)
	c := m.varies(s, taken)
	if c == nil {
		return taken, nil
	}
	drawn, err := m.fill(ctx, s, c, func(u *unit, _ []int64) []bpred.Unknown {
		unknowns := m.trying(u)
		rng.Shuffle(len(unknowns), func(i, j int) { unknowns[i], unknowns[j] = unknowns[j], unknowns[i] })
		for i := range unknowns {
			randomise(&unknowns[i], m.variables[u.base+unknowns[i].Slot].Type, rng)
		}
		return unknowns
	})
	if err != nil {
		return nil, err
	}
	return drawn, nil
}

// randomise shuffles the tries. An integer that no setting bounds is drawn from
// its whole range half of the time.
func randomise(unknown *bpred.Unknown, t *bpred.Type, rng *rand.Rand) {
	const mostShuffled = 256
	if t.Kind == bpred.Integer {
		unknown.Aim = func(possible bpred.Span) int64 { return drawFrom(possible, rng) }
	}
	all := unknown.Tries
	switch {
	case t.Kind == bpred.Integer && unknown.Bounds == nil && rng.IntN(2) == 0:
		unknown.Tries = nil
	case len(all) > mostShuffled:
		unknown.Tries = make([]int64, 16)
		for i := range unknown.Tries {
			unknown.Tries[i] = all[rng.IntN(len(all))]
		}
	default:
		tries := slices.Clone(all)
		rng.Shuffle(len(tries), func(i, j int) { tries[i], tries[j] = tries[j], tries[i] })
		unknown.Tries = tries
	}
}

// drawFrom picks evenly from a span of a size that a person would have chosen.
// From a vast one it picks near zero, with each number of digits about as likely.
func drawFrom(span bpred.Span, rng *rand.Rand) int64 {
	const modestBits = 16
	if span.Width() >= 1<<modestBits {
		span = span.Around(span.Nearest(0), 1<<(1+rng.IntN(modestBits)))
	}
	return span.Lo + rng.Int64N(int64(span.Width())+1)
}
