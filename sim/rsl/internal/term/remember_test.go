package term

import (
	"math/rand/v2"
	"testing"

	"laris/sim/rsl/internal/spec"
)

// Many terms share the notebook, with codes too wide for a key and with values
// too large for an entry, negative or missing.
func TestRememberingChangesNoValue(t *testing.T) {
	const slots, codes = 7, 600
	h, random, source := NewHeap(), rand.New(rand.NewPCG(1, 2)), &spec.Expr{}
	var reads []Term
	for i := range slots {
		reads = append(reads, NewSlot(i, spec.IntType, Interval(0, codes), nil).Now)
	}
	var terms []Term
	var compiled []Code
	for i := range 200 {
		sum := Of(int64(i))
		for range worthRemembering {
			op := []Op{Add, Add, Add, Subtract, Multiply, Divide}[random.IntN(6)]
			sum = h.Binary(op, source, sum, reads[random.IntN(1+i%slots)])
		}
		terms, compiled = append(terms, sum), append(compiled, h.CompileRemembering(sum))
	}
	if len(h.notes.numbers) < 100 {
		t.Fatalf("only %d terms are remembered", len(h.notes.numbers))
	}
	state := make([]uint32, slots)
	for range 400 {
		state[random.IntN(slots)] = []uint32{0, 1, 1, 2, 256, codes - 1}[random.IntN(6)]
		for i, code := range compiled {
			want := int64(None)
			if value := h.Evaluate(terms[i], state); value.IsConst() {
				want = value.Value
			}
			if got := code(state); got != want {
				t.Fatalf("term %d is %d in %v, want %d", i, got, state, want)
			}
		}
	}
}
