package runexport

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
)

// VCD writes a value change dump. One unit of its time is one step, so that
// nothing within a slice is lost; the model's own time is one of the signals.
func VCD(ctx context.Context, w io.Writer, run *scenario.Run) error {
	tree := run.History
	signals, err := signalsOf(ctx, tree)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "$version laris $end\n$comment one unit of time is one step $end\n$timescale 1 s $end\n")
	declare(out, signals)
	started, end := false, 0
	err = states(ctx, tree, func(step history.Step, s sim.State) error {
		fmt.Fprintf(out, "#%d\n", step.Depth)
		if !started {
			fmt.Fprint(out, "$dumpvars\n")
		}
		for i := range signals {
			signal := &signals[i]
			if v := signal.read(s, step); !started || !v.Equal(signal.last) {
				signal.last = v
				fmt.Fprintf(out, "%s%s\n", signal.format(v), signal.code)
			}
		}
		if !started {
			fmt.Fprint(out, "$end\n")
		}
		started, end = true, step.Depth+1
		return nil
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "#%d\n", end) // gives the last state its width
	return out.Flush()
}

type signal struct {
	scope []string // its name is the last
	kind  sim.Kind
	code  string
	read  func(sim.State, history.Step) sim.Value
	last  sim.Value
}

func signalsOf(ctx context.Context, tree *history.Tree) ([]signal, error) {
	model := tree.Model()
	all, err := quantities(ctx, tree)
	if err != nil {
		return nil, err
	}
	signals := []signal{
		{scope: []string{"run", "time"}, kind: sim.KindInt, read: func(s sim.State, _ history.Step) sim.Value { return sim.Int(int64(s.Time())) }},
		{scope: []string{"run", "step"}, kind: sim.KindText, read: stepName},
	}
	for _, q := range all {
		fields := []string{""}
		if q.kind == sim.ClockNode {
			fields = []string{"active", "value"}
		}
		for _, field := range fields {
			path, scope := q.path, append([]string{"model"}, q.scope...)
			if field != "" {
				path, scope = path+"."+field, append(scope, field)
			}
			ref, err := lookup(model, path)
			if err != nil {
				return nil, err
			}
			next := signal{scope: scope, read: func(s sim.State, _ history.Step) sim.Value { return ref.Read(s) }}
			if ref.Type != nil {
				next.kind = ref.Type.Kind
			}
			signals = append(signals, next)
		}
	}
	return signals, nil
}

func stepName(_ sim.State, step history.Step) sim.Value {
	if step.Choice == nil {
		return sim.Text("start")
	}
	return sim.Text(step.Choice.String())
}

// declare writes the header, with each scope once, and gives the signals their codes.
func declare(out *bufio.Writer, signals []signal) {
	above := func(s signal) []string { return s.scope[:len(s.scope)-1] }
	slices.SortStableFunc(signals, func(a, b signal) int { return slices.Compare(above(a), above(b)) })
	var open []string
	enter := func(scope []string) {
		for len(open) > len(scope) || !slices.Equal(open, scope[:len(open)]) {
			fmt.Fprint(out, "$upscope $end\n")
			open = open[:len(open)-1]
		}
		for _, name := range scope[len(open):] {
			fmt.Fprintf(out, "$scope module %s $end\n", identifier(name))
		}
		open = scope
	}
	for i := range signals {
		s := &signals[i]
		enter(above(*s))
		s.code = strings.ToUpper(strconv.FormatInt(int64(i), 36))
		fmt.Fprintf(out, "$var %s %s %s $end\n", s.declaration(), s.code, identifier(s.scope[len(s.scope)-1]))
	}
	enter(nil)
	fmt.Fprint(out, "$enddefinitions $end\n")
}

// identifier returns a name as one word that is neither a keyword nor a bit range.
func identifier(name string) string {
	if name == "" {
		return "%"
	}
	return escapeBytes(name, "%%%02X", isWordByte)
}

func (s *signal) declaration() string {
	switch s.kind {
	case sim.KindBool:
		return "wire 1"
	case sim.KindInt:
		return "integer 64"
	case sim.KindReal:
		return "real 64"
	default:
		return "string 1"
	}
}

// format returns a value as it stands before the signal's code.
func (s *signal) format(v sim.Value) string {
	switch {
	case s.kind == sim.KindBool && v.Kind() != sim.KindBool:
		return "x"
	case s.kind == sim.KindBool && v.Bool():
		return "1"
	case s.kind == sim.KindBool:
		return "0"
	case s.kind == sim.KindInt && v.Kind() != sim.KindInt:
		return "bx "
	case s.kind == sim.KindInt:
		return "b" + strconv.FormatUint(uint64(v.Int()), 2) + " "
	case s.kind == sim.KindReal && v.Kind() != sim.KindReal && v.Kind() != sim.KindInt:
		return "rNaN "
	case s.kind == sim.KindReal:
		return "r" + strconv.FormatFloat(v.Real(), 'g', -1, 64) + " "
	case v.String() == "":
		return `s\040 ` // a value has at least one character
	default:
		plain := func(c byte) bool { return c > ' ' && c < 0x7f && c != '\\' && c != '$' }
		return "s" + escapeBytes(v.String(), `\%03o`, plain) + " "
	}
}
