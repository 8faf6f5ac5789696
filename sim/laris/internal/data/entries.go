package data

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"laris/sim"
)

// An Entry is one tuple of an array as LARIS writes it.
type Entry struct {
	Keys []Key // valid until the next entry is asked for
	Item Value

	// Implied is set if the array is the same without this entry.
	Implied bool
}

// Entries yields tuples that spell the array v of type t: the first match
// counts, and the last tuple has only wild cards.
func (t *Type) Entries(v Value) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		walkEntries(v, t.Indices, make([]Key, 0, len(t.Indices)), false, yield)
	}
}

// walkEntries yields the entries of v, which stands at keys. It is shadowing if
// a later entry that is not the default may match the same places.
func walkEntries(v Value, indices []Index, keys []Key, shadowing bool, yield func(Entry) bool) bool {
	if len(indices) == 0 {
		return yield(Entry{keys, v, !shadowing && v == Value{}})
	}
	usual := v.usualItem(indices[0])
	for r := range v.runs(indices[0]) {
		if r.item.Equal(usual) {
			continue
		}
		for at := r.first; ; at++ {
			if !walkEntries(r.item, indices[1:], append(keys, Key{N: at}), shadowing || usual != Value{}, yield) {
				return false
			}
			if at == r.last {
				break
			}
		}
	}
	return walkEntries(usual, indices[1:], append(keys, Key{Wild: true}), shadowing, yield)
}

// usualItem returns the item that covers most of an index, so that each of the
// others was once written by itself. The default wins a tie.
func (v Value) usualItem(index Index) Value {
	var usual Value
	var widest float64
	widths := map[uint64]float64{}
	for r := range v.runs(index) {
		width := widths[r.item.hash()] + float64(uint64(r.last-r.first)) + 1
		widths[r.item.hash()] = width
		if width > widest || width == widest && r.item == (Value{}) {
			usual, widest = r.item, width
		}
	}
	return usual
}

// FormatKeys returns the keys of an entry of the array type t, as in "a,*".
func (t *Type) FormatKeys(keys []Key) string {
	texts := make([]string, len(keys))
	for i, key := range keys {
		texts[i] = "*"
		if !key.Wild {
			texts[i] = t.Indices[i].Type.Format(Value{N: key.N})
		}
	}
	return strings.Join(texts, ",")
}

// An arrayView shows an array to the kernel.
type arrayView struct {
	of    *Type
	value Value
}

func (a arrayView) String() string {
	var b strings.Builder
	b.WriteByte('{')
	written := 0
	for entry := range a.of.Entries(a.value) {
		if entry.Implied {
			continue
		}
		if written++; written > 1 {
			b.WriteByte(',')
		}
		// Rows that share one stored form can spell out to far more than that.
		if written > 2*MaxArraySize {
			fmt.Fprintf(&b, "... %x", a.value.hash())
			break
		}
		b.WriteString("(" + a.of.FormatKeys(entry.Keys) + "," + a.of.Item.Format(entry.Item) + ")")
	}
	return b.String() + "}:" + a.of.Name
}

func (a arrayView) At(keys ...sim.Value) (sim.Value, error) {
	if len(keys) != len(a.of.Indices) {
		return sim.Value{}, fmt.Errorf("the number of indices of %s is %d, not %d", a.of, len(a.of.Indices), len(keys))
	}
	v := a.value
	for i, index := range a.of.Indices {
		key, ok := index.Type.Import(keys[i])
		if !ok {
			return sim.Value{}, fmt.Errorf("index %s is not of type %s", keys[i], index.Type)
		}
		if !index.Has(key.N) {
			return sim.Value{}, index.OutOfRange(key.N)
		}
		v = v.At(key.N)
	}
	return a.of.Item.Export(v), nil
}

func (a arrayView) Entries() iter.Seq2[[]sim.Value, sim.Value] {
	return func(yield func([]sim.Value, sim.Value) bool) {
		for entry := range a.of.Entries(a.value) {
			keys := slices.Repeat([]sim.Value{sim.Symbol("*")}, len(entry.Keys))
			for i, key := range entry.Keys {
				if !key.Wild {
					keys[i] = a.of.Indices[i].Type.Export(Value{N: key.N})
				}
			}
			if !yield(keys, a.of.Item.Export(entry.Item)) {
				return
			}
		}
	}
}
