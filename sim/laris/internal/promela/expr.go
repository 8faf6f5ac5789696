package promela

import (
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

var operators = map[program.Op]string{
	program.And: "&&", program.Or: "||", program.Equal: "==", program.NotEqual: "!=",
	program.Less: "<", program.Greater: ">", program.AtMost: "<=", program.AtLeast: ">=",
	program.Add: "+", program.Subtract: "-", program.Multiply: "*",
}

// An evaluation translates the expressions of one statement. They come out
// pure; what makes them defined and keeps them within the bounds is collected
// in steps, which go before the statement.
type evaluation struct {
	*exporter
	steps []code
}

func (v *evaluation) add(steps ...code) { v.steps = append(v.steps, steps...) }

// then returns the steps, followed by the statement itself.
func (v *evaluation) then(statement ...code) []code { return append(v.steps, statement...) }

func (x *exporter) variable(v *program.Variable) string {
	if v.Storage != program.InFrame {
		return "my." + own(v.Name)
	}
	if x.locals[v] == "" {
		x.locals[v] = x.hidden("local", v.Name, v.Type, v.Pos)
	}
	return x.locals[v]
}

// hidden declares a variable that is no part of the state.
func (x *exporter) hidden(kind, name string, t *data.Type, pos sim.Pos) string {
	name = x.fresh(kind, name)
	x.scratch = append(x.scratch, "hidden "+x.declaration(name, t, pos)+";")
	return name
}

// expr translates an expression. An array comes out as its name.
func (v *evaluation) expr(e *program.Expr) string {
	switch e.Op {
	case program.Const:
		return v.constant(e.Type, e.Value, e.Pos)
	case program.Self:
		return "self"
	case program.Read:
		return v.variable(e.Variable)
	case program.ClockActive:
		return v.variable(e.Variable) + ".on"
	case program.ClockValue:
		return v.variable(e.Variable) + ".slices"
	case program.Not:
		return "(!" + v.expr(e.Args[0]) + ")"
	case program.Index:
		array := e.Args[0]
		return v.cell(v.expr(array), array.Type, v.keys(array.Type, e.Args[1:]))
	case program.Literal:
		return v.literal(e)
	default:
		return v.binary(e)
	}
}

func (v *evaluation) binary(e *program.Expr) string {
	left, right := v.expr(e.Args[0]), v.expr(e.Args[1])
	// Each sum is repeated in a check, so a long one would fill the memory.
	if len(left)+len(right) > maxExprSize {
		v.refuse(e.Pos, "this expression is too long for Spin")
		return "0"
	}
	whole := "(" + left + " " + operators[e.Op] + " " + right + ")"
	switch e.Op {
	case program.Add, program.Subtract:
		v.add(bound("int", "fits(%s)", bare(whole)))
	case program.Multiply:
		v.add(bound("int", "product_fits(%s, %s)", bare(left), bare(right)))
	case program.Div, program.Mod:
		whole = fmt.Sprintf("%s(%s, %s)", map[program.Op]string{program.Div: "quotient", program.Mod: "modulo"}[e.Op], bare(left), bare(right))
		switch divisor := e.Args[1]; {
		case divisor.Op != program.Const:
			v.add(require("%s != 0", right))
		case divisor.Value.N == 0:
			v.add(require("false"))
			return "0"
		}
	}
	return whole
}

// keys translates indices, giving "" for a wild card.
func (v *evaluation) keys(t *data.Type, written []*program.Expr) []string {
	keys := make([]string, len(written))
	for i, key := range written {
		if key == nil {
			continue
		}
		keys[i] = v.expr(key)
		switch index := t.Indices[i]; {
		case !index.IsNumeral():
		case key.Op != program.Const:
			v.add(require("%[1]s >= 0 && %[1]s < %[2]d", keys[i], v.extent(index)))
		case !index.Has(key.Value.N):
			v.add(require("false"))
			keys[i] = "0"
		}
	}
	return keys
}

func (v *evaluation) literal(e *program.Expr) string {
	array := v.hidden("array", "literal", e.Type, e.Pos)
	var writes [][]code
	for entry := range slices.Chunk(e.Args, len(e.Type.Indices)+1) {
		last := len(entry) - 1
		keys := v.keys(e.Type, entry[:last])
		writes = append(writes, v.write(array, e.Type, entry[:last], keys, v.expr(entry[last])))
	}
	// The first match counts, so the last entry is written first.
	slices.Reverse(writes)
	v.add(statement("clear(%s, %d)", array, v.cells(e.Type, e.Pos)))
	v.add(slices.Concat(writes...)...)
	return array
}

// write puts an item in the cells of an array that match some keys.
func (x *exporter) write(array string, t *data.Type, written []*program.Expr, keys []string, item string) (steps []code) {
	for i, index := range t.Indices {
		if isUnbounded(index) && written[i] != nil && written[i].Op != program.Const {
			steps = append(steps, bound("index", "has_cell(%s)", bare(keys[i])))
		}
	}
	if !slices.Contains(keys, "") {
		// Spin does not write to an array at an index that reads the same array.
		keys = slices.Clone(keys)
		for i, key := range keys {
			if strings.Contains(key, array+"[") {
				steps, keys[i] = append(steps, statement("key[%d] = %s", i, bare(key))), fmt.Sprintf("key[%d]", i)
			}
		}
		return append(steps, statement("%s = %s", x.cell(array, t, keys), bare(item)))
	}
	// The keys and the item may read the array, so they are computed first.
	steps = append(steps, statement("item = %s", bare(item)))
	var matches []string
	cells := x.cells(t, sim.Pos{})
	stride := cells
	for i, index := range t.Indices {
		if stride /= x.extent(index); keys[i] != "" {
			steps = append(steps, statement("key[%d] = %s", i, bare(x.place(index, keys[i]))))
			matches = append(matches, fmt.Sprintf("k / %d %% %d == key[%d]", stride, x.extent(index), i))
		}
	}
	if matches == nil {
		matches = []string{"true"}
	}
	return append(steps, statement("fill(%s, %d, %s)", array, cells, strings.Join(matches, " && ")))
}

// fields translates the data of a telegram, with a field for each cell.
func (v *evaluation) fields(args []*program.Expr) (fields []string) {
	for _, arg := range args {
		value := v.expr(arg)
		if arg.Type.IsBasic() {
			fields = append(fields, bare(value))
			continue
		}
		for i := range v.cells(arg.Type, arg.Pos) {
			fields = append(fields, fmt.Sprintf("%s[%d]", value, i))
		}
	}
	return fields
}
