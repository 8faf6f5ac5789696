package bpred

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
)

var small = []Unknown{
	{Slot: 3, Tries: []int64{0, 1}},
	{Slot: 4, Tries: []int64{0, 1, 2}},
	{Slot: 1, Tries: []int64{0, -1, 1, -2, 2}},
	{Slot: 2, Tries: []int64{0, 1, 2}},
}

func firstSolution(ctx context.Context, a int64, p *Predicate) ([]int64, error) {
	return NewSystem(testTypes, 1, []*Predicate{p}).First(ctx, []int64{a, 0, 0, 0, 0, 0}, small)
}

func TestTightConstraintsAreSolved(t *testing.T) {
	for text, want := range map[string]string{
		"x = a * 1000 + 7":                                       "[50 50007 0 0 0 0]",
		"x + y = 1000000 & x - y = 200":                          "[50 500100 499900 0 0 0]",
		"x * y = 391 & 1 < x & x < y":                            "[50 17 23 0 0 0]",
		"y * y = 1522756":                                        "[50 0 1234 0 0 0]",
		"y mod 1000 = 999 & y > 70000":                           "[50 0 70999 0 0 0]",
		"y : {123456, 7654321} & y > 200000":                     "[50 0 7654321 0 0 0]",
		"y = max({a, 900}) & (b = TRUE <=> y > a)":               "[50 0 900 1 0 0]",
		"(b = FALSE => x < y & y < x) & c = green":               "[50 0 0 1 2 0]",
		"y > MAXINT":                                             "[]",
		"x < y & y < x":                                          "[]",
		"y = a + x & y - 50 /= x":                                "[]",
		"2 * x = 2 * y + 1":                                      "[]",
		"(b = TRUE <=> x < y) & (b = FALSE <=> x <= y) & x /= y": "[]",
		"(b = FALSE => x < y & y < x) & y > 900000":              "[50 0 900001 1 0 0]",
		"a < 0": "[]",
		"x : 10..20 & y : 30..40 & (x = y or y < x - 5)": "[]",
	} {
		solution, err := firstSolution(t.Context(), 50, mustCompile(text))
		if got := fmt.Sprint(solution); got != want || err != nil {
			t.Errorf("%s: got %s, %v, want %s", text, got, err, want)
		}
	}
}

func TestAnUndecidedSystemIsALimitAndNoVerdict(t *testing.T) {
	_, err := firstSolution(t.Context(), 0, mustCompile("x * y < y * x"))
	if !errors.Is(err, errTooHard) {
		t.Errorf("got %v, want the limit", err)
	}
}

func TestACaseThatIsHardToCompleteIsSolvedOrALimit(t *testing.T) {
	for hard, want := range map[string]error{"y : {i | i : 3000..3020 & i mod 7 = 0}": nil, "x * y < y * x": errTooHard} {
		system, sawTrue := NewSystem(testTypes, 1, []*Predicate{mustCompile("b = TRUE => " + hard)}), false
		err := system.Solve(t.Context(), make([]int64, 6), small, func(values []int64) bool {
			sawTrue = sawTrue || values[3] == 1
			return true
		})
		if !errors.Is(err, want) || sawTrue != (want == nil) {
			t.Errorf("%s: b = TRUE was yielded: %v, with %v", hard, sawTrue, err)
		}
	}
}

func pick(rng *rand.Rand, options ...string) string { return options[rng.IntN(len(options))] }

func randomNumber(rng *rand.Rand, depth int) string {
	if depth == 0 || rng.IntN(3) == 0 {
		return pick(rng, "a", "x", "x", "y", "y", "0", "1", "2", "(-1)", "3")
	}
	form := pick(rng, "(%s + %s)", "(%s - %s)", "(%s * %s)", "(%s / %s)", "(%s mod %s)", "min({%s, %s})", "max({%s, %s})",
		"card({%s, %s})", "(%s ** min({%s, 3}))")
	return fmt.Sprintf(form, randomNumber(rng, depth-1), randomNumber(rng, depth-1))
}

func randomPredicate(rng *rand.Rand, depth int) string {
	switch {
	case depth > 0 && rng.IntN(4) > 0:
		form := pick(rng, "(%s & %s)", "(%s or %s)", "(%s => %s)", "(%s <=> %s)", "not(%s & %s)", "(b = bool(%s) & %s)")
		return fmt.Sprintf(form, randomPredicate(rng, depth-1), randomPredicate(rng, depth-1))
	case rng.IntN(4) == 0:
		return pick(rng, "b = TRUE", "c /= amber", "c : {red, green}", "x : NAT1", "x /: NAT")
	default:
		form := pick(rng, "%s = %s", "%s /= %s", "%s < %s", "%s >= %s", "%s : 0..%s", "%s /: {1, %s}", "0..%s <: {0, 1, %s}")
		return fmt.Sprintf(form, randomNumber(rng, 2), randomNumber(rng, 2))
	}
}

func TestARefutationIsAlwaysRight(t *testing.T) {
	rng, refuted := rand.New(rand.NewPCG(5, 6)), 0
	for range 1500 {
		p := mustCompile(randomPredicate(rng, 2) + " & " + randomPredicate(rng, 1))
		b := &box{spans: []Span{point(1), {-4, 4}, {0, 4}, {0, 1}, {0, 2}, point(0)}, scratch: frame{values: make([]int64, 6)}}
		if !b.refutes(&group{conjuncts: p.root.conjuncts(nil), reads: p.Reads}) {
			continue
		}
		refuted++
		for n := range int64(9 * 5 * 2 * 3) {
			values := []int64{1, n%9 - 4, n / 9 % 5, n / 45 % 2, n / 90, 0}
			if holds, _ := p.Holds(values); holds {
				t.Fatalf("%s is refuted, but holds for %v", p.Text, values)
			}
		}
	}
	if refuted < 100 {
		t.Errorf("only %d predicates were refuted", refuted)
	}
}

func TestSolverAgreesWithTryingEveryValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		p := mustCompile("x : -9..9 & y <= 9 & " + randomPredicate(rng, 3))
		yielded := map[[6]int64]int{}
		err := NewSystem(testTypes, 1, []*Predicate{p}).Solve(t.Context(), []int64{1, 0, 0, 0, 0, 0}, small, func(values []int64) bool {
			if holds, _ := p.Holds(values); !holds {
				t.Errorf("%s: %v is no solution", p.Text, values)
			}
			yielded[[6]int64(values)]++
			return true
		})
		if err != nil {
			t.Fatalf("%s: %v", p.Text, err)
		}
		for n := range int64(19 * 10 * 2 * 3) {
			values := [6]int64{1, n%19 - 9, n / 19 % 10, n / 190 % 2, n / 380}
			holds, _ := p.Holds(values[:])
			tried := -2 <= values[1] && values[1] <= 2 && values[2] <= 2
			if holds && (len(yielded) == 0 || tried && yielded[values] == 0) || yielded[values] > 1 {
				t.Fatalf("%s: %v was yielded %d times", p.Text, values, yielded[values])
			}
		}
	}
}
