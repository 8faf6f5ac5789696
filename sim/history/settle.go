package history

import (
	"context"
	"fmt"

	"laris/sim"
)

// MaxSettle is the number of steps after which settling gives up.
const MaxSettle = 1_000_000

// Settle takes pending steps from the cursor until there is none, and returns
// how many it took. They stay in the tree also when it fails.
func (t *Tree) Settle(ctx context.Context) (int, error) {
	model, state := t.Model(), t.State(t.Here())
	for steps := 0; ; steps++ {
		choice, ok := sim.Pending(model, state)
		if !ok {
			return steps, nil
		}
		if steps == MaxSettle {
			return steps, t.NeverSettles(choice)
		}
		var err error
		if state, err = t.Take(ctx, choice, nil); err != nil {
			return steps, err
		}
	}
}

// NeverSettles returns the error for a model that still has the step next to
// take after MaxSettle. It names the place where the model was last busy.
func (t *Tree) NeverSettles(next sim.Choice) error {
	message := fmt.Sprintf("the model has not settled after the limit of %d steps", MaxSettle)
	const lookBack = 1000
	for p, left := t.Here(), lookBack; left > 0; p, left = t.Step(p).Parent, left-1 {
		for _, e := range t.Events(p) {
			if e.Pos.IsValid() {
				return sim.Limitf(e.Pos, "%s: %s is still busy here, and the next step is %q", message, e.Actor, next)
			}
		}
	}
	return sim.Limitf(sim.Pos{}, "%s: the next step is %q", message, next)
}
