package efs

import (
	"context"
	"iter"
	"math/rand/v2"
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

// maxOrders is the number of orders of conflicting rules that are tried for one choice.
const maxOrders = 5000

func (c *choice) runsRules() bool { return c.verb != verbDo && c.verb != verbSubStep }

// onePhase runs the next phase with some firings last.
func (m *model) onePhase(ctx context.Context, s *state, last []string) (*state, []vm.Conflict, error) {
	seen := &watch{findConflicts: true}
	next, err := m.step(ctx, s, &choice{verb: verbPhase, last: last}, nil, seen)
	return next, seen.conflicts, err
}

// rivals returns the names of the firings in conflicts, in groups that have no
// conflict with each other.
func rivals(conflicts []vm.Conflict) (groups [][]string) {
	for _, c := range conflicts {
		var joined []string
		groups = slices.DeleteFunc(groups, func(group []string) bool {
			related := slices.Contains(group, c.Loser.Name) || slices.Contains(group, c.Winner.Name)
			if related {
				joined = append(joined, group...)
			}
			return related
		})
		for _, name := range []string{c.Loser.Name, c.Winner.Name} {
			if !slices.Contains(joined, name) {
				joined = append(joined, name)
			}
		}
		groups = append(groups, joined)
	}
	return groups
}

// orders yields, after chosen, each way to put some names of each group last,
// the shortest first.
func orders(chosen []string, groups [][]string, yield func([]string) bool) bool {
	if len(groups) == 0 {
		return yield(chosen)
	}
	var pick func(chosen []string, n int) bool
	pick = func(chosen []string, n int) bool {
		if n == 0 {
			return orders(chosen, groups[1:], yield)
		}
		for _, name := range groups[0] {
			if !slices.Contains(chosen, name) && !pick(append(slices.Clip(chosen), name), n-1) {
				return false
			}
		}
		return true
	}
	for n := range groups[0] {
		if !pick(chosen, n) {
			return false
		}
	}
	return true
}

// Variants yields the orders of conflicting rules that lead to other states.
func (m *model) Variants(ctx context.Context, s sim.State, c sim.Choice) iter.Seq2[sim.Choice, error] {
	return func(yield func(sim.Choice, error) bool) {
		if taken := c.(*choice); taken.runsRules() {
			search := &orderSearch{model: m, ctx: ctx, taken: taken, yield: yield}
			search.from(s.(*state), nil)
		}
	}
}

type orderSearch struct {
	*model
	ctx   context.Context
	taken *choice
	yield func(sim.Choice, error) bool
	tries int
}

// from tries the orders of the next phase, after those of earlier ones. It
// tells whether to go on.
func (o *orderSearch) from(s *state, earlier []string) bool {
	usual, conflicts, err := o.onePhase(o.ctx, s, earlier)
	if err != nil {
		o.yield(nil, err)
		return false
	}
	if len(conflicts) == 0 {
		return o.after(usual, earlier)
	}
	reached := map[string]bool{}
	return orders(earlier, rivals(conflicts), func(last []string) bool {
		next := usual
		if o.tries++; o.tries > maxOrders {
			err = sim.Limitf(conflicts[0].Winner.Condition.Pos, "the conflicting rules have more orders than the limit of %d", maxOrders)
		} else if len(last) > len(earlier) {
			next, _, err = o.onePhase(o.ctx, s, last)
		}
		if err != nil {
			o.yield(nil, err)
			return false
		}
		key := string(o.AppendKey(nil, next))
		known := reached[key]
		reached[key] = true
		return known || o.after(next, last)
	})
}

func (o *orderSearch) after(s *state, last []string) bool {
	if o.taken.verb != verbPhase && s.phase != dict.Verification {
		return o.from(s, last)
	}
	return slices.Equal(last, o.taken.last) || o.yield(&choice{verb: o.taken.verb, last: last}, nil)
}

// DrawVariant shuffles the conflicting rules of each phase.
func (m *model) DrawVariant(ctx context.Context, at sim.State, c sim.Choice, rng *rand.Rand) (sim.Choice, error) {
	taken, s := c.(*choice), at.(*state)
	if !taken.runsRules() {
		return c, nil
	}
	drawn := &choice{verb: taken.verb}
	for {
		next, conflicts, err := m.onePhase(ctx, s, drawn.last)
		for _, group := range rivals(conflicts) {
			rng.Shuffle(len(group), func(i, j int) { group[i], group[j] = group[j], group[i] })
			drawn.last = append(drawn.last, slices.DeleteFunc(group[1:], func(name string) bool { return slices.Contains(drawn.last, name) })...)
		}
		if err == nil && len(conflicts) > 0 {
			next, _, err = m.onePhase(ctx, s, drawn.last)
		}
		if s = next; err != nil || taken.verb == verbPhase || s.phase == dict.Verification {
			return drawn, err
		}
	}
}
