package promela

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/machine"
)

// An array is laid out in cells, row by row. An Int index has a cell for each
// number from LOW to HIGH, and a last one for all other numbers.

func isUnbounded(index data.Index) bool { return index.Low < 0 }

func (s *survey) extent(index data.Index) int {
	if isUnbounded(index) {
		return int(s.high-s.low) + 2
	}
	return int(min(index.High, maxCells)) + 1
}

// cells returns the number of cells of a data type, which is used at pos.
func (x *exporter) cells(t *data.Type, pos sim.Pos) int {
	cells := 1
	for _, index := range t.Indices {
		if cells *= x.extent(index); cells > maxCells {
			x.refuse(pos, "an array of type %s needs more than %d cells", t, maxCells)
			return 1
		}
	}
	return cells
}

// isWide tells whether a cell needs more than a byte.
func isWide(t *data.Type) bool {
	if t.Kind == data.KindArray {
		t = t.Item
	}
	return t == data.Int || len(t.Members) > 256
}

// storage returns the Promela type of a cell.
func storage(t *data.Type) string { return storageOf(isWide(t)) }

func storageOf(wide bool) string {
	if wide {
		return "int"
	}
	return "byte"
}

// declaration declares a name of a data type.
func (x *exporter) declaration(name string, t *data.Type, pos sim.Pos) string {
	if t.IsBasic() {
		return storage(t) + " " + name
	}
	return fmt.Sprintf("%s %s[%d]", storage(t), name, x.cells(t, pos))
}

// place returns the number of the cell that one index selects in its row.
func (s *survey) place(index data.Index, key string) string {
	switch n, err := strconv.ParseInt(bare(key), 10, 64); {
	case !isUnbounded(index):
		return key
	case err != nil:
		return "cell(" + bare(key) + ")"
	case n < s.low || n > s.high:
		return strconv.Itoa(s.extent(index) - 1)
	default:
		return strconv.FormatInt(n-s.low, 10)
	}
}

// cell returns the cell of an array at some keys.
func (x *exporter) cell(array string, t *data.Type, keys []string) string {
	number := x.place(t.Indices[0], keys[0])
	for i, index := range t.Indices[1:] {
		number = fmt.Sprintf("(%s * %d + %s)", number, x.extent(index), x.place(index, keys[i+1]))
	}
	return array + "[" + bare(number) + "]"
}

// constant returns a value of a basic type.
func (x *exporter) constant(t *data.Type, v data.Value, pos sim.Pos) string {
	switch {
	case t.Kind == data.KindSymbol:
		return own(t.Format(v))
	case t.Kind == data.KindBool:
		return t.Format(v)
	case v.N > maxInt || v.N < -maxInt:
		x.refuse(pos, "the number %d is outside the range of %d to %d", v.N, -maxInt, maxInt)
	case v.N < 0:
		return fmt.Sprintf("(%d)", v.N)
	}
	return strconv.FormatInt(v.N, 10)
}

// contents returns what the cells of a value hold.
func (x *exporter) contents(t *data.Type, v data.Value, pos sim.Pos) []string {
	if t.IsBasic() {
		return []string{x.constant(t, v, pos)}
	}
	items := []data.Value{v}
	if x.cells(t, pos) > 1 {
		for _, index := range t.Indices {
			items = x.rows(items, index)
		}
	} else {
		for range t.Indices {
			items[0] = items[0].At(0)
		}
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = x.constant(t.Item, item, pos)
	}
	return texts
}

// rows returns the items of some arrays at each cell of their first index.
func (s *survey) rows(arrays []data.Value, index data.Index) (items []data.Value) {
	first := int64(0)
	if isUnbounded(index) {
		first = s.low
	}
	for _, array := range arrays {
		for i := range int64(s.extent(index)) {
			items = append(items, array.At(first+i))
		}
	}
	return items
}

// padded returns the fields of a message that has the given first ones.
func (s *survey) padded(fields ...string) string {
	const nameAndPort = 2
	return strings.Join(append(fields, slices.Repeat([]string{"0"}, max(nameAndPort+s.width-len(fields), 0))...), ", ")
}

// numbered returns a text for each data field, each after a comma.
func (s *survey) numbered(format string) string {
	var b strings.Builder
	for i := range s.width {
		b.WriteString(", " + strings.ReplaceAll(format, "#", strconv.Itoa(i)))
	}
	return b.String()
}

// message returns the fields of a telegram.
func (x *exporter) message(t *machine.Telegram, pos sim.Pos) string {
	fields := []string{telegramName(t.Signature), x.portOf(t.Owner == nil, t.Port)}
	return x.padded(append(fields, x.dataOf(t, pos)...)...)
}

func (x *exporter) dataOf(t *machine.Telegram, pos sim.Pos) (fields []string) {
	for i, arg := range t.Args {
		fields = append(fields, x.contents(t.Params[i].Type, arg, pos)...)
	}
	return fields
}

func (x *exporter) portOf(external bool, port int64) string {
	if !external {
		return "0"
	}
	return own(x.PortType.Members[port])
}

// bare returns an expression without the brackets around the whole of it. Those
// of a conditional expression belong to it.
func bare(expr string) string {
	depth := 0
	for i, c := range expr {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ':' && depth == 1:
			return expr
		}
		if depth == 0 && (i == 0 || i < len(expr)-1) {
			return expr
		}
	}
	return expr[1 : len(expr)-1]
}
