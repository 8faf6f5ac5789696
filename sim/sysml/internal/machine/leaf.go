package machine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/wording"
	"laris/sim/sysml/internal/blocks"
	"laris/sim/sysml/internal/bpred"
)

// decide runs the schedule of a leaf with the values that a choice names. The
// other variables keep their values as far as the constraints let them.
func (r *run) decide(u *unit, named []binding) error {
	values := r.values.of(u)
	for _, b := range named {
		values[b.slot-u.base] = b.value
	}
	if meetsAll(u, values) {
		r.commit(u, values)
		return nil
	}
	unknowns := r.keeping(u, values, named)
	solution, err := firstSolution(r.ctx, u, u.solver, values, unknowns)
	switch {
	case err != nil:
		return err
	case solution != nil:
		r.commit(u, solution)
		return nil
	}
	culprits, err := conflict(r.ctx, u, values, unknowns)
	if err != nil {
		return err
	}
	explanation := r.explain(u, culprits, values, unknowns)
	if len(named) > 0 {
		return fmt.Errorf("%s cannot take these values: they break %s", u.Name, explanation)
	}
	r.begin(&r.operations[r.next])
	r.stick(u, culprits[0].Pos, "no values of "+u.Name+" meet "+explanation)
	return nil
}

func meetsAll(u *unit, values []int64) bool {
	for _, c := range u.Block.Constraints {
		if holds, _ := c.Holds(values); !holds {
			return false
		}
	}
	return true
}

// commit runs the schedule of a leaf with values that meet its constraints.
func (r *run) commit(u *unit, values []int64) {
	r.begin(&r.operations[r.next])
	for i := u.Block.FirstOutput; i < len(values); i++ {
		var reads []string
		if r.trace.Wants(sim.Assign) {
			related := u.solver.Related(i)
			inputs, _ := slices.BinarySearch(related, u.Block.FirstOutput)
			reads = r.paths(u, related[:inputs])
		}
		r.assign(u.base+i, values[i], u.Block.Variables[i].Pos, reads)
	}
	r.setPhase(u, blocks.PhaseOut)
	for _, c := range u.Block.Constraints {
		r.noteMet(u, c)
	}
	r.next++
}

// keeping returns the variables that are not named, each preferring its present
// value. Locals come first, so that they are the last to give way.
func (p *program) keeping(u *unit, values []int64, named []binding) []bpred.Unknown {
	b := u.Block
	var unknowns []bpred.Unknown
	for _, group := range [...][2]int{{b.FirstLocal, len(values)}, {b.FirstOutput, b.FirstLocal}} {
		for i := group[0]; i < group[1]; i++ {
			if _, isNamed := slices.BinarySearchFunc(named, u.base+i, func(b binding, slot int) int { return b.slot - slot }); !isNamed {
				unknowns = append(unknowns, bpred.Unknown{Slot: i, Tries: values[i : i+1], Aim: func(bpred.Span) int64 { return values[i] }})
			}
		}
	}
	return unknowns
}

// firstSolution returns nil if there is none.
func firstSolution(ctx context.Context, u *unit, solver *bpred.System, values []int64, unknowns []bpred.Unknown) ([]int64, error) {
	solution, err := solver.First(ctx, values, unknowns)
	return solution, placedLimit(u, u.Pos, err)
}

// placedLimit turns a limit of the predicates into the kernel's.
func placedLimit(u *unit, pos sim.Pos, err error) error {
	if limit, ok := errors.AsType[bpred.Limit](err); ok {
		return sim.Limitf(pos, "in %s, %v", u.Name, limit)
	}
	return err
}

// conflict returns constraints that cannot be met together, with none to spare.
// If there are no unknowns it returns all that are broken.
func conflict(ctx context.Context, u *unit, values []int64, unknowns []bpred.Unknown) ([]blocks.Constraint, error) {
	culprits := slices.Clone(u.Block.Constraints)
	if len(unknowns) == 0 {
		return slices.DeleteFunc(culprits, func(c blocks.Constraint) bool {
			holds, _ := c.Holds(values)
			return holds
		}), nil
	}
	for i := len(culprits) - 1; i >= 0; i-- {
		others := slices.Delete(slices.Clone(culprits), i, i+1)
		solution, err := firstSolution(ctx, u, newSolver(u.Block, others), values, unknowns)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if solution == nil && err == nil {
			culprits = others
		}
	}
	return culprits, nil
}

// explain names constraints, with the known values that they read.
func (p *program) explain(u *unit, constraints []blocks.Constraint, values []int64, unknowns []bpred.Unknown) string {
	var names []string
	var reads []int
	for _, c := range constraints {
		name := c.Name + " (" + abridged(c.Text) + ")"
		if _, err := c.Holds(values); err != nil && len(unknowns) == 0 {
			name += ", as " + err.Error()
		}
		names, reads = append(names, name), append(reads, c.Reads...)
	}
	slices.Sort(reads)
	reads = slices.DeleteFunc(slices.Compact(reads), func(i int) bool {
		return slices.ContainsFunc(unknowns, func(unknown bpred.Unknown) bool { return unknown.Slot == i })
	})
	noun := "the constraint "
	if len(constraints) > 1 {
		noun = "the constraints "
	}
	return noun + strings.Join(names, " and ") + p.given(u, reads, values)
}

func abridged(text string) string {
	const longest = 300
	return wording.Abridged(text, longest)
}

// given returns " with a = 1, b = 2" for some variables of u, or "" for none.
func (p *program) given(u *unit, indices []int, values []int64) string {
	var b strings.Builder
	separator := " with "
	for _, i := range indices {
		b.WriteString(separator + u.Block.Variables[i].Name + " = " + p.format(u.base+i, values[i]))
		separator = ", "
	}
	return b.String()
}

// breach says how a constraint is broken, or returns "" if it holds.
func (p *program) breach(u *unit, c blocks.Constraint, values []int64) (string, error) {
	holds, err := c.Holds(values)
	if holds {
		return "", nil
	}
	if undefined, ok := errors.AsType[bpred.Undefined](err); ok {
		return abridged(c.Text) + " is undefined" + p.given(u, c.Reads, values) + ": " + undefined.Error(), nil
	}
	if err != nil {
		return "", placedLimit(u, c.Pos, err)
	}
	return abridged(c.Text) + " is false" + p.given(u, c.Reads, values), nil
}
