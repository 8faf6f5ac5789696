package program

import (
	"errors"

	"laris/sim"
	"laris/sim/laris/internal/data"
)

// Apply computes a binary operation on values of basic types.
func (op Op) Apply(a, b int64) (int64, error) {
	switch op {
	case And:
		return a & b, nil
	case Or:
		return a | b, nil
	case Equal:
		return data.Truth(a == b).N, nil
	case NotEqual:
		return data.Truth(a != b).N, nil
	case Less:
		return data.Truth(a < b).N, nil
	case Greater:
		return data.Truth(a > b).N, nil
	case AtMost:
		return data.Truth(a <= b).N, nil
	case AtLeast:
		return data.Truth(a >= b).N, nil
	case Add:
		return data.Add(a, b)
	case Subtract:
		return data.Subtract(a, b)
	case Multiply:
		return data.Multiply(a, b)
	case Div:
		return data.Div(a, b)
	default:
		return data.Mod(a, b)
	}
}

// MaxLiteralWork bounds the items that the wild cards of one array literal visit.
const MaxLiteralWork = 10 * data.MaxArraySize

// BuildArray returns the value of the literal e, given those of its arguments.
// The error is a [sim.Diagnostic] if it is undefined, or a [*sim.LimitError].
func (e *Expr) BuildArray(args []data.Value) (array data.Value, err error) {
	indices := e.Type.Indices
	keys := make([]data.Key, len(indices))
	work := 0
	// The first match counts, so the last entry is written first.
	for first := len(args) - len(keys) - 1; first >= 0; first -= len(keys) + 1 {
		for i, index := range indices {
			key := e.Args[first+i]
			keys[i] = data.Key{N: args[first+i].N, Wild: key == nil}
			if key == nil {
				work += array.Size()
			} else if !index.Has(keys[i].N) {
				return array, sim.Errorf(key.Pos, "%v", index.OutOfRange(keys[i].N))
			}
		}
		array = array.With(indices, keys, args[first+len(keys)])
		if array.Size() > data.MaxArraySize || work > MaxLiteralWork {
			return array, ArrayLimit(e.Pos)
		}
	}
	return array, nil
}

// ArrayLimit returns the error for an array that has become too large.
func ArrayLimit(pos sim.Pos) error {
	return sim.Limitf(pos, "this array outgrows the limit of %d stretches of equal values", data.MaxArraySize)
}

// ErrUnknown says that an expression depends on what [Expr.Eval] was not told.
var ErrUnknown = errors.New("the value is not known before the run")

// Known returns the value of a variable, a clock query or self, if it can.
type Known func(leaf *Expr) (data.Value, bool)

// Eval computes an expression outside a run, as for a binding. Its error is
// [ErrUnknown], or one of [Expr.BuildArray].
func (e *Expr) Eval(known Known) (data.Value, error) {
	switch e.Op {
	case Const:
		return e.Value, nil
	case Self, Read, ClockActive, ClockValue:
		if v, ok := known(e); ok {
			return v, nil
		}
		return data.Value{}, ErrUnknown
	}
	args := make([]data.Value, len(e.Args))
	for i, arg := range e.Args {
		if arg == nil {
			continue
		}
		var err error
		if args[i], err = arg.Eval(known); err != nil {
			return data.Value{}, err
		}
	}
	switch e.Op {
	case Literal:
		return e.BuildArray(args)
	case Not:
		return data.Truth(args[0].N == 0), nil
	case Index:
		return e.item(args[0], args[1:])
	default:
		n, err := e.Op.Apply(args[0].N, args[1].N)
		if err != nil {
			return data.Value{}, sim.Errorf(e.Pos, "%v", err)
		}
		return data.Value{N: n}, nil
	}
}

func (e *Expr) item(array data.Value, keys []data.Value) (data.Value, error) {
	for i, index := range e.Args[0].Type.Indices {
		if !index.Has(keys[i].N) {
			return array, sim.Errorf(e.Args[i+1].Pos, "%v", index.OutOfRange(keys[i].N))
		}
		array = array.At(keys[i].N)
	}
	return array, nil
}
