package value

import (
	"slices"
	"strings"

	"laris/sim"
)

// maxItems is the length of the longest slice of an array.
const maxItems = 100_000

// Parts is a record or a list that an assertion has put together.
type Parts struct {
	Names []string // of the fields; nil for a list
	Items []Value
}

// Composed returns parts as a value, or else the absent one among them.
func Composed(parts Parts) Value {
	whole := Value{kind: Compound, more: &more{parts: &parts}}
	for _, item := range parts.Items {
		if item.Absent() {
			whole = Missing(whole, item)
		}
	}
	return whole
}

// String returns a record term, or a list in square brackets.
func (p *Parts) String() string {
	texts := make([]string, len(p.Items))
	for i, item := range p.Items {
		if texts[i] = item.String(); p.Names != nil {
			texts[i] = p.Names[i] + "=>" + texts[i]
		}
	}
	if p.Names != nil {
		return "(" + strings.Join(texts, "; ") + ")"
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// At returns the part of a compound that has the given key.
func At(whole Value, key ...Value) Value {
	result := whole
	for _, k := range key {
		if k.Absent() {
			result = Missing(result, k)
		}
	}
	switch {
	case result.Absent():
		return result
	case whole.kind == Compound && whole.more.parts != nil:
		return whole.more.parts.at(key)
	case whole.kind != Compound || whole.more.model.Compound() == nil:
		return faultf("%.60s has no part %s", whole, key[0])
	}
	modelKey := make([]sim.Value, len(key))
	for i, k := range key {
		var ok bool
		if modelKey[i], ok = k.Model(); !ok {
			return faultf("the index %.60s is out of range", k)
		}
	}
	part, err := whole.more.model.Compound().At(modelKey...)
	if err != nil {
		return Fault(err)
	}
	return Of(part)
}

func (p *Parts) at(key []Value) Value {
	i := int64(-1)
	if key[0].kind == Symbol {
		i = int64(slices.Index(p.Names, key[0].more.text))
	} else if key[0].kind == Small && p.Names == nil {
		i = key[0].n
	}
	if len(key) > 1 || i < 0 || i >= int64(len(p.Items)) {
		return faultf("%.60s has no part %s", p, key[0])
	}
	return p.Items[i]
}

// Slice returns the items of an array from low to high as a list.
func Slice(array, low, high Value) Value {
	switch {
	case array.Absent():
		return Missing(array, Missing(low, high))
	case low.kind != Small || high.kind != Small:
		return refuse(low, high, func(v Value) bool { return v.kind == Small }, "an index")
	case low.n > high.n:
		return faultf("the slice's lower bound %d is above its upper bound %d", low.n, high.n)
	case uint64(high.n-low.n) >= maxItems:
		return faultf("the slice is longer than the limit of %d items", maxItems)
	}
	items := make([]Value, high.n-low.n+1)
	for i := range items {
		items[i] = At(array, Int(low.n+int64(i)))
	}
	return Composed(Parts{Items: items})
}

// PartsOf takes a record, a list or a set apart.
func PartsOf(v Value) (Parts, bool) {
	if v.kind != Compound {
		return Parts{}, false
	}
	if v.more.parts != nil {
		return *v.more.parts, true
	}
	kind := v.more.model.Kind()
	if kind != sim.KindRecord && kind != sim.KindList && kind != sim.KindSet {
		return Parts{}, false
	}
	var parts Parts
	for key, item := range v.more.model.Compound().Entries() {
		if parts.Items = append(parts.Items, Of(item)); kind == sim.KindRecord {
			parts.Names = append(parts.Names, key[0].String())
		}
	}
	return parts, true
}

func (v Value) isOpaque() bool { return v.kind == Compound && v.more.model.Kind() == sim.KindOpaque }

func equalCompounds(a, b Value) Value {
	if a.more.parts == nil && b.more.parts == nil {
		return Bool(a.more.model.Equal(b.more.model))
	}
	left, leftOK := PartsOf(a)
	right, rightOK := PartsOf(b)
	if !leftOK || !rightOK {
		return faultf("%.60s cannot be compared with %.60s; take a slice of the array", a, b)
	}
	if len(left.Items) != len(right.Items) || len(left.Names) != len(right.Names) {
		return False
	}
	result := True
	for i, item := range left.Items {
		if left.Names != nil {
			if i = slices.Index(right.Names, left.Names[i]); i < 0 {
				return False
			}
		}
		result = And(result, Equal(item, right.Items[i]))
	}
	return result
}
