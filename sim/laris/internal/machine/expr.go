package machine

import (
	"errors"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

// An evaluator computes an expression. If that is undefined, it notes the fault
// in the runner and returns the default, which is safe to go on with.
type evaluator func(*Runner) data.Value

func compileAll(exprs []*program.Expr) []evaluator {
	all := make([]evaluator, len(exprs))
	for i, e := range exprs {
		all[i] = compile(e)
	}
	return all
}

func compile(e *program.Expr) evaluator {
	if e == nil {
		return nil
	}
	switch e.Op {
	case program.Const:
		v := e.Value
		return func(*Runner) data.Value { return v }
	case program.Self:
		return func(r *Runner) data.Value { return r.component.Self() }
	case program.Read:
		return compileRead(e.Variable)
	case program.ClockActive:
		slot := e.Variable.Slot
		return func(r *Runner) data.Value { return data.Truth(r.local.Clocks[slot].Active) }
	case program.ClockValue:
		slot := e.Variable.Slot
		return func(r *Runner) data.Value { return data.Value{N: r.clock(slot).Value} }
	case program.Not:
		operand := compile(e.Args[0])
		return func(r *Runner) data.Value { return data.Value{N: operand(r).N ^ 1} }
	case program.Index:
		return compileIndex(e)
	case program.Literal:
		return compileLiteral(e)
	default:
		return compileBinary(e)
	}
}

func compileRead(v *program.Variable) evaluator {
	slot, flag, cell := v.Slot, v.Flag, v.Cell
	switch {
	case v.Storage == program.InParams:
		return func(r *Runner) data.Value { return r.component.Args[slot] }
	case v.Storage == program.InFrame:
		return func(r *Runner) data.Value { return r.stack[r.base+slot] }
	case flag != 0:
		return func(r *Runner) data.Value { return data.Truth(r.local.flags&flag != 0) }
	default:
		return func(r *Runner) data.Value { return r.local.cells[cell] }
	}
}

// compileBinary evaluates both sides, also of a conjunction or disjunction.
func compileBinary(e *program.Expr) evaluator {
	op, left, right := e.Op, compile(e.Args[0]), compile(e.Args[1])
	switch op { // the most common ones are spared a call
	case program.And:
		return func(r *Runner) data.Value { return data.Value{N: left(r).N & right(r).N} }
	case program.Or:
		return func(r *Runner) data.Value { return data.Value{N: left(r).N | right(r).N} }
	case program.Equal:
		return func(r *Runner) data.Value { return data.Truth(left(r).N == right(r).N) }
	}
	return func(r *Runner) data.Value {
		n, err := op.Apply(left(r).N, right(r).N)
		if err != nil {
			r.stick(e.Pos, err.Error())
		}
		return data.Value{N: n}
	}
}

func compileIndex(e *program.Expr) evaluator {
	array, keys, indices := compile(e.Args[0]), compileAll(e.Args[1:]), e.Args[0].Type.Indices
	return func(r *Runner) data.Value {
		v := array(r)
		for i, key := range keys {
			n := key(r).N
			if !indices[i].Has(n) {
				r.stick(e.Args[i+1].Pos, indices[i].OutOfRange(n).Error())
				return data.Value{}
			}
			v = v.At(n)
		}
		return v
	}
}

func compileLiteral(e *program.Expr) evaluator {
	if v, err := e.Eval(func(*program.Expr) (data.Value, bool) { return data.Value{}, false }); err == nil {
		return func(*Runner) data.Value { return v }
	}
	args := compileAll(e.Args)
	return func(r *Runner) data.Value {
		base := r.push(args)
		v, err := e.BuildArray(r.stack[base:])
		r.stack = r.stack[:base]
		r.actions += actionsPerRun * v.Size()
		if undefined, ok := errors.AsType[sim.Diagnostic](err); ok {
			r.stick(undefined.Pos, undefined.Message)
		} else if err != nil && r.fault == nil {
			r.err = err
		}
		return v
	}
}

// push puts the values of a list on the stack, with the default for a wild
// card, and returns where they start.
func (r *Runner) push(list []evaluator) (base int) {
	base = len(r.stack)
	for _, e := range list {
		var v data.Value
		if e != nil {
			v = e(r)
		}
		r.stack = append(r.stack, v)
	}
	return base
}
