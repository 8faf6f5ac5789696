package term

import (
	"errors"
	"fmt"
	"slices"

	"laris/sim/assertion/internal/value"
)

// Apply returns the value of a term that has nothing to do with time or logic
// variables, from those of its arguments. It asks only for those that it needs.
func (t *Term) Apply(arg func(i int) value.Value) value.Value {
	switch {
	case t.Op.IsUnary():
		return Unary[t.Op](arg(0))
	case t.Op.IsBinary():
		result := arg(0)
		for i := 1; i < len(t.Args); i++ {
			result = Binary[t.Op](result, arg(i))
		}
		return result
	}
	switch t.Op {
	case If:
		return choose(value.Truth(arg(0)), arg)
	case Cases:
		return t.chooseCase(arg)
	case Index:
		return value.At(arg(0), t.values(1, arg)...)
	case Slice:
		return value.Slice(arg(0), arg(1), arg(2))
	case Compose:
		return value.Composed(value.Parts{Names: t.Fields, Items: t.values(0, arg)})
	case Dispatch:
		return t.dispatch(arg)
	default:
		return arg(0)
	}
}

func (t *Term) values(from int, arg func(int) value.Value) []value.Value {
	values := make([]value.Value, len(t.Args)-from)
	for i := range values {
		values[i] = arg(from + i)
	}
	return values
}

func choose(condition value.Value, arg func(int) value.Value) value.Value {
	switch {
	case condition.Absent():
		return condition
	case condition.IsTrue():
		return arg(1)
	default:
		return arg(2)
	}
}

var noCase = value.Fault(errors.New("none of the conditions is true"))

// chooseCase gives no case priority, as the annex does not: conditions that are
// true together must agree on the value.
func (t *Term) chooseCase(arg func(int) value.Value) value.Value {
	result, found := noCase, false
	for i := 0; i < len(t.Args); i += 2 {
		condition := value.Truth(arg(i))
		if condition.IsFalse() {
			continue
		}
		v := condition
		if condition.IsTrue() {
			v = arg(i + 1)
		}
		switch {
		case !found:
			result, found = v, true
		case v.Absent() || result.Absent():
			result = value.Missing(result, v)
		case !value.Equal(result, v).IsTrue():
			return value.Fault(fmt.Errorf("two conditions are true, with the values %.60s and %.60s", result, v))
		}
	}
	return result
}

func (t *Term) dispatch(arg func(int) value.Value) value.Value {
	part := arg(0)
	if part.Absent() {
		return part
	}
	i, found := slices.BinarySearch(t.Fields, part.String())
	if !found {
		return value.Fault(fmt.Errorf("%.60s has no %s", part, t.Name))
	}
	return arg(1 + i)
}
