package data

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestArithmeticAgreesWithBigIntegers(t *testing.T) {
	floor := func(a, b *big.Int) *big.Int {
		if b.Sign() < 0 {
			a, b = new(big.Int).Neg(a), new(big.Int).Neg(b)
		}
		return new(big.Int).Div(a, b)
	}
	numbers := []int64{math.MinInt64, math.MinInt64 + 1, -1 << 32, -7, -3, -2, -1, 0, 1, 2, 3, 7, 1 << 31, 1 << 32, math.MaxInt64}
	for _, a := range numbers {
		for _, b := range numbers {
			x, y := big.NewInt(a), big.NewInt(b)
			verify := func(name string, op func(a, b int64) (int64, error), want *big.Int) {
				got, err := op(a, b)
				if defined := want != nil && want.IsInt64(); defined != (err == nil) || defined && got != want.Int64() {
					t.Errorf("%d %s %d = %d, %v; want %v", a, name, b, got, err, want)
				}
			}
			verify("+", Add, new(big.Int).Add(x, y))
			verify("-", Subtract, new(big.Int).Sub(x, y))
			verify("*", Multiply, new(big.Int).Mul(x, y))
			var quotient, remainder *big.Int
			if b != 0 {
				quotient = floor(x, y)
				remainder = new(big.Int).Sub(x, new(big.Int).Mul(quotient, y))
			}
			verify("div", Div, quotient)
			verify("mod", Mod, remainder)
		}
	}
}

// A table is an array spelt out at sample places. For Int, the last sample is
// never written by itself, and stands for all other numbers.
type table struct {
	places [][]int64
	items  []int64
}

func samples(index Index) (all, written []int64) {
	if index.Low < 0 {
		all = []int64{math.MinInt64, 0, 1, math.MaxInt64, 1000}
		return all, all[:4]
	}
	for n := range index.High + 1 {
		all = append(all, n)
	}
	return all, all
}

func newTable(indices []Index) *table {
	places := [][]int64{nil}
	for _, index := range indices {
		var longer [][]int64
		all, _ := samples(index)
		for _, place := range places {
			for _, n := range all {
				longer = append(longer, append(slices.Clip(place), n))
			}
		}
		places = longer
	}
	return &table{places, make([]int64, len(places))}
}

func (t *table) set(keys []Key, item int64) {
	for i, place := range t.places {
		if slices.EqualFunc(keys, place, func(k Key, n int64) bool { return k.Wild || k.N == n }) {
			t.items[i] = item
		}
	}
}

func randomKeys(rng *rand.Rand, indices []Index) (keys []Key) {
	for _, index := range indices {
		_, written := samples(index)
		keys = append(keys, Key{N: written[rng.IntN(len(written))], Wild: rng.IntN(4) == 0})
	}
	return keys
}

// respelt builds an array from the entries that are not implied.
func respelt(t *Type, v Value) (array Value) {
	var entries []Entry
	for entry := range t.Entries(v) {
		if entry.Keys = slices.Clone(entry.Keys); !entry.Implied {
			entries = append(entries, entry)
		}
	}
	for _, entry := range slices.Backward(entries) {
		array = array.With(t.Indices, entry.Keys, entry.Item)
	}
	return array
}

func TestArraysThatAgreeEverywhereAreOneValue(t *testing.T) {
	bools, ints, three := IndexOver(Bool), IndexOver(Int), IndexBelow(3)
	rng := rand.New(rand.NewPCG(5, 6))
	for _, indices := range [][]Index{{bools}, {ints}, {three}, {IndexBelow(1)}, {ints, bools}, {three, ints}, {ints, ints}, {bools, three, bools}} {
		of, want := ArrayOf(Int, indices), newTable(indices)
		var array Value
		byItems, byKey := map[string]Value{}, map[string]string{}
		for range 2000 {
			keys, item := randomKeys(rng, indices), rng.Int64N(3)
			array = array.With(indices, keys, Value{N: item})
			want.set(keys, item)
			for i, place := range want.places {
				got := array
				for _, n := range place {
					got = got.At(n)
				}
				if got.N != want.items[i] {
					t.Fatalf("%s at %v is %d, want %d", of.Format(array), place, got.N, want.items[i])
				}
			}
			items, key := fmt.Sprint(want.items), AppendKey(nil, []Value{array})
			if earlier, ok := byItems[items]; ok && (!earlier.Equal(array) || earlier.Size() != array.Size() ||
				of.Format(earlier) != of.Format(array) || !bytes.Equal(AppendKey(nil, []Value{earlier}), key)) {
				t.Fatalf("%s and %s are one function in two forms", of.Format(earlier), of.Format(array))
			}
			if other, ok := byKey[string(key)]; ok && other != items {
				t.Fatalf("%s and %s have one key", other, items)
			}
			if !respelt(of, array).Equal(array) {
				t.Fatalf("%s does not read back", of.Format(array))
			}
			byItems[items], byKey[string(key)] = array, items
		}
	}
}

func TestHugeIndicesCostNothing(t *testing.T) {
	of := ArrayOf(Int, []Index{IndexBelow(2_000_000_000), IndexBelow(2_000_000_000)})
	array := Value{}.With(of.Indices, []Key{{Wild: true}, {N: 7}}, Value{N: 1})
	array = array.With(of.Indices, []Key{{N: 1_999_999_999}, {Wild: true}}, Value{})
	if got, want := of.Format(array), "{(1999999999,*,0),(*,7,1)}:Int[2000000000,2000000000]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
