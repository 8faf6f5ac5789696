package ground

import (
	"iter"
	"slices"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/term"
)

var truthValues = func() *term.Values {
	v := term.Listed([]int64{1, 0})
	v.Type = spec.BoolType
	return v
}()

// ValuesOf lists the values of a type, and fails at pos if it cannot.
func (w *World) ValuesOf(t *spec.Type, env *Env, pos sim.Pos) *term.Values {
	values := w.finiteValues(t, env, pos)
	if values == nil {
		Fail(pos, "the values of %s cannot be listed: it has no evident bounds", t)
	}
	return values
}

// FiniteValues lists the values of a declared type, or returns nil if it cannot.
func (w *World) FiniteValues(t *spec.Type) (values *term.Values) {
	_ = w.Try(func() { values = w.finiteValues(t, nil, t.Pos) })
	return values
}

// finiteValues returns nil for a type without evident bounds.
func (w *World) finiteValues(t *spec.Type, env *Env, pos sim.Pos) *term.Values {
	// Only a type that is written out can mention bound names.
	closed := t.Name != "" || env == nil
	if values, known := w.values[t]; known {
		return values
	}
	if w.listing[t] {
		return nil
	}
	w.listing[t] = true
	defer delete(w.listing, t)
	values := w.list(t, env, pos)
	if values != nil && values.Type == nil {
		values.Type = t
	}
	if closed {
		w.values[t] = values
	}
	return values
}

func (w *World) list(t *spec.Type, env *Env, pos sim.Pos) *term.Values {
	switch {
	case t.Kind == spec.Int:
		return w.listNumbers(t, env, pos)
	case t.Restriction != nil:
		return w.filter(w.finiteValues(t.Restriction.Binder.Type, env, pos), t, env)
	case t.Kind == spec.Bool:
		return truthValues
	case t.Kind == spec.Sort:
		panic(sim.Errorf(pos, "the sort %s is unspecified, so its values cannot be listed", t.Choices.Name))
	case t.IsEnumeration():
		return term.Interval(0, len(t.Choices.Constructors))
	}
	values, finite := w.listCompound(t, env, pos)
	if !finite {
		return nil
	}
	slices.SortFunc(values, func(a, b int64) int { return w.Compare(a, b, t) })
	return term.Listed(values)
}

func (w *World) filter(values *term.Values, t *spec.Type, env *Env) *term.Values {
	if values == nil {
		return nil
	}
	var kept []int64
	for i := range values.Len {
		if w.contains(t, values.At(i), env) {
			kept = append(kept, values.At(i))
		}
	}
	return term.Listed(kept)
}

func tooMany(t *spec.Type, pos sim.Pos) *sim.LimitError {
	return sim.Limitf(pos, "%s has more values than the limit of %d that can be listed", t, MaxValues)
}

func (w *World) listNumbers(t *spec.Type, env *Env, pos sim.Pos) *term.Values {
	b := w.boundsOfType(t, env)
	switch {
	case !b.finite():
		return nil
	case b.isSmallInterval():
		return term.Interval(b.low, int(b.count()))
	case b.count() > MaxValues:
		panic(tooMany(t, pos))
	default:
		return w.filter(term.Interval(b.low, int(b.count())), t, env)
	}
}

// listCompound lists a variant, array, set or map type, in no particular order.
func (w *World) listCompound(t *spec.Type, env *Env, pos sim.Pos) (values []int64, finite bool) {
	finite = true
	of := func(part *spec.Type) *term.Values {
		listed := w.finiteValues(part, env, pos)
		if listed == nil {
			listed, finite = term.Listed(nil), false
		}
		return listed
	}
	each := func(columns []*term.Values, compose func(row []int64) int64) {
		for row := range product(columns) {
			w.spend(len(row) + 1)
			value := compose(row)
			if len(values) == MaxValues || value == term.None {
				panic(tooMany(t, pos))
			}
			values = append(values, value)
		}
	}
	repeated := func(column *term.Values, n int) []*term.Values {
		if n > MaxValues {
			panic(tooMany(t, pos))
		}
		return slices.Repeat([]*term.Values{column}, n)
	}
	switch t.Kind {
	case spec.Variant:
		for _, constructor := range t.Choices.Constructors {
			columns := []*term.Values{term.Interval(int64(constructor.Ordinal), 1)}
			for _, field := range constructor.Type.Params {
				columns = append(columns, of(field))
			}
			each(columns, w.Intern)
		}
	case spec.Array:
		length, bounded := w.Length(t, env)
		finite = bounded
		each(repeated(of(t.Item), length), w.Intern)
	case spec.Set:
		members := of(t.Item)
		each(repeated(term.Interval(-1, 2), members.Len), func(row []int64) int64 { return w.Set(picked(row, members, nil)) })
	case spec.Map:
		keys, items := of(t.Key), of(t.Item)
		each(repeated(term.Interval(-1, items.Len+1), keys.Len), func(row []int64) int64 { return w.Map(picked(row, keys, items)) })
	default:
		finite = false
	}
	return values, finite
}

// picked returns the keys whose pick is not -1, each with the picked item if
// there are items.
func picked(picks []int64, keys, items *term.Values) []int64 {
	var row []int64
	for i, pick := range picks {
		if pick >= 0 {
			row = append(row, keys.At(i))
		}
		if pick >= 0 && items != nil {
			row = append(row, items.At(int(pick)))
		}
	}
	return row
}

// product yields every row with one value of each column, the last changing
// fastest. It reuses the row.
func product(columns []*term.Values) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		row, places := make([]int64, len(columns)), make([]int, len(columns))
		for i, column := range columns {
			if column.Len == 0 {
				return
			}
			row[i] = column.At(0)
		}
		for yield(row) {
			i := len(columns) - 1
			for ; i >= 0 && places[i] == columns[i].Len-1; i-- {
				places[i], row[i] = 0, columns[i].At(0)
			}
			if i < 0 {
				return
			}
			places[i]++
			row[i] = columns[i].At(places[i])
		}
	}
}

// Length returns the number of elements of an array type, if its index is bounded.
func (w *World) Length(array *spec.Type, env *Env) (int, bool) {
	if array.Key.Kind == spec.Unknown {
		return 0, false
	}
	indices := w.finiteValues(array.Key, env, array.Pos)
	if indices == nil {
		return 0, false
	}
	if indices.Len > 0 && indices != truthValues && (!indices.IsInterval() || indices.At(0) != 0) {
		Fail(array.Pos, "the indices of an array must run from 0, or from the first alternative, without gaps; those of %s do not", array.Key)
	}
	return indices.Len, true
}

// Contains tells whether a value is in a declared type, subtypes and all.
func (w *World) Contains(t *spec.Type, value int64) bool { return w.contains(t, value, nil) }

func (w *World) contains(t *spec.Type, value int64, env *Env) bool {
	w.spend(1)
	if r := t.Restriction; r != nil {
		return w.contains(r.Binder.Type, value, env) && w.Value(r.Predicate, env.With(r.Binder, term.Of(value))) != 0
	}
	if t.IsScalar() || t.Kind == spec.Text || t.Kind == spec.Sort {
		return !t.Natural || value >= 0
	}
	typeOf, parts := func(int) *spec.Type { return t.Item }, w.Row(value)
	switch t.Kind {
	case spec.Variant:
		var constructor *spec.Decl
		constructor, parts = w.Fields(value, t)
		typeOf = func(i int) *spec.Type { return constructor.Type.Params[i] }
	case spec.Map:
		typeOf = func(i int) *spec.Type { return [...]*spec.Type{t.Key, t.Item}[i%2] }
	case spec.Array:
		if length, bounded := w.Length(t, env); bounded && len(parts) > length {
			return false
		}
	}
	for i, part := range parts {
		if !w.contains(typeOf(i), part, env) {
			return false
		}
	}
	return true
}
