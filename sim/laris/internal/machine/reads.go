package machine

import (
	"slices"

	"laris/sim/laris/internal/program"
)

// The causes of a value are a help to a person, so tracing them may stop short.
const (
	tracedCalls      = 8
	tracedStatements = 1000
)

// reads returns the paths of the variables, parameters and clocks from which an
// instruction computes. A local stands for all that its body assigns to it, and
// a parameter also for what the call passed.
func (r *Runner) reads(in *instr) []string {
	var paths []string
	names := r.Paths(r.component)
	calls, frame := r.calls, r.local.Stack
	for range tracedCalls {
		in.readsOnce.Do(in.findReads)
		passed := false
		for _, v := range in.reads {
			if v.Storage == program.InFrame {
				passed = true
			} else if path := names.Of(v); !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
		switch last := len(calls) - 1; {
		case passed && last >= 0:
			in, calls = calls[last].at, calls[:last]
		case passed && frame != nil:
			in, frame = frame.at, frame.Caller
		default:
			return paths
		}
	}
	return paths
}

// findReads lists the variables of the LSC and the parameters of the body on
// which the instruction depends.
func (in *instr) findReads() {
	sources := map[*program.Variable][]*program.Expr{}
	budget := tracedStatements
	for s := range program.Walk(in.body.Stmts) {
		if budget--; budget < 0 {
			break
		}
		if s.Target != nil && s.Target.Storage == program.InFrame {
			sources[s.Target] = append(sources[s.Target], s.Operands()...)
		}
	}
	seen := map[*program.Variable]bool{nil: true}
	for open := slices.Clone(in.operands); len(open) > 0; open = open[1:] {
		open[0].Visit(func(e *program.Expr) {
			v := e.Variable
			if seen[v] {
				return
			}
			seen[v] = true
			open = append(open, sources[v]...)
			if v.Storage != program.InFrame || v.Slot < in.body.Arity {
				in.reads = append(in.reads, v)
			}
		})
	}
}
