package vm

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/curve"
	"laris/sim/internal/wording"
)

// The lengths at which the text of a value is cut: in a message, and anywhere.
const (
	briefText = 200
	maxText   = 1 << 20
)

// A printer writes values in the model's notation.
type printer struct {
	strings.Builder
	heap   *Heap
	room   int
	digits int // significant ones of a double, or -1 for all
	depth  int
}

func (h *Heap) text(v Value, room, digits int) string {
	p := printer{heap: h, room: room, digits: digits}
	p.value(v)
	return wording.Abridged(p.String(), room)
}

// Brief returns a value for a message.
func (h *Heap) Brief(v Value) string { return h.text(v, briefText, -1) }

func (m *Machine) show(v Value) string { return m.heap.Brief(v) }

func (m *Machine) showAll(values []Value) string {
	shown := make([]string, len(values))
	for i, v := range values {
		shown[i] = m.show(v)
	}
	return strings.Join(shown, ", ")
}

func (p *printer) value(v Value) {
	if p.Len() > p.room {
		return
	}
	if p.depth++; p.depth > MaxDepth {
		p.room = p.Len() - 1
		return
	}
	switch v.Kind {
	case Record, Stored:
		p.WriteString(v.Obj.Type.Name + "{")
		for i, field := range p.heap.Fields(v) {
			p.separate(i)
			p.WriteString(v.Obj.Type.Fields[i].Name + " => ")
			p.value(field)
		}
		p.WriteByte('}')
	case List:
		p.WriteByte('[')
		for i, item := range v.Obj.Items {
			p.separate(i)
			p.value(item)
		}
		p.WriteByte(']')
	case String:
		p.WriteString("'" + v.Obj.Text + "'")
	default:
		p.WriteString(scalarText(v, p.digits))
	}
	p.depth--
}

func (p *printer) separate(i int) {
	if i > 0 {
		p.WriteString(", ")
	}
}

func scalarText(v Value, digits int) string {
	switch {
	case v.Kind == Empty:
		return "EMPTY"
	case v.True():
		return "True"
	case v.Kind == Bool:
		return "False"
	case v.Kind == State:
		return v.Obj.State.Path()
	case v.Kind == Func:
		return v.Obj.Shape.String()
	case v.Obj != nil:
		return v.Obj.Literal.Name
	case v.Kind == Int:
		return strconv.FormatFloat(v.Num, 'f', 0, 64)
	case v.Kind == Double:
		return doubleText(v.Num, digits)
	default:
		return "a parameter"
	}
}

func doubleText(x float64, digits int) string {
	if size := math.Abs(x); digits > 0 || size >= 1e21 || size < 1e-9 && x != 0 || math.IsNaN(x) {
		return strconv.FormatFloat(x, 'G', digits, 64)
	}
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

// String names a declared function, and lists the pieces of any other.
func (s *Shape) String() string {
	switch {
	case s.Function != nil:
		return s.Function.Decl.FullName
	case s.Axes == 1:
		return "FUNCTION " + graphText(s.Graph)
	}
	strips := make([]string, len(s.Surface))
	for i, strip := range s.Surface {
		strips[i] = fmt.Sprintf("from %g: %s", strip.Start, graphText(strip.Graph))
	}
	return "FUNCTION (" + strings.Join(strips, "; ") + ")"
}

func graphText(g curve.Graph) string {
	pieces := make([]string, len(g))
	for i, p := range g {
		if pieces[i] = fmt.Sprintf("from %g: %g", p.Start, p.At(p.Start)); p.A != 0 {
			pieces[i] += fmt.Sprintf(" at %g m/s2", p.A)
		}
		if p.End < curve.Infinity && (i+1 == len(g) || g[i+1].Start > p.End) {
			pieces[i] += fmt.Sprintf(" up to %g", p.End)
		}
	}
	return "(" + strings.Join(pieces, "; ") + ")"
}

// Fingerprint returns the text by which STABILIZE knows a value again.
func (m *Machine) Fingerprint(site *Site, v Value) string {
	const digits = 15
	if v.Kind >= Record {
		m.impure++ // its fields are read behind the log's back
	}
	text := m.heap.text(v, maxText, digits)
	m.Spend(site, len(text)) // one that was cut is above the limit
	return text
}

// Export returns v, as it is now, as a value of the kernel.
func (m *Machine) Export(v Value) sim.Value {
	if v.Kind < Record {
		return m.heap.Export(v)
	}
	heap := m.Snapshot()
	return heap.Export(v)
}

// Export returns v as a value of the kernel. The heap must not change afterwards.
func (h *Heap) Export(v Value) sim.Value {
	switch v.Kind {
	case Bool:
		return sim.Bool(v.True()).Spelt(scalarText(v, -1))
	case Int:
		return sim.Int(int64(max(min(v.Num, 1<<62), -1<<62))).Spelt(scalarText(v, -1))
	case Double:
		return sim.Real(v.Num).Spelt(scalarText(v, -1))
	case String:
		return sim.Text(v.Obj.Text)
	case Enum, State:
		return sim.Symbol(scalarText(v, -1))
	case Record, Stored:
		return sim.Composed(sim.KindRecord, compound{h, v})
	case List:
		return sim.Composed(sim.KindList, compound{h, v})
	case Func:
		return sim.Opaque(scalarText(v, -1))
	default:
		return sim.Value{}.Spelt("EMPTY")
	}
}

// A compound is a structure or a list as the kernel sees it.
type compound struct {
	heap  *Heap
	value Value
}

func (c compound) String() string { return c.heap.text(c.value, maxText, -1) }

func (c compound) At(key ...sim.Value) (sim.Value, error) {
	if len(key) != 1 {
		return sim.Value{}, fmt.Errorf("a part of %s has one key, not %d", c.heap.Brief(c.value), len(key))
	}
	if c.value.Kind == List {
		items := c.value.Obj.Items
		if key[0].Kind() != sim.KindInt || key[0].Int() < 0 || key[0].Int() >= int64(len(items)) {
			return sim.Value{}, fmt.Errorf("a list of %d items has no item %s", len(items), key[0])
		}
		return c.heap.Export(items[key[0].Int()]), nil
	}
	f := c.value.Obj.Type.Field(key[0].String())
	if f == nil {
		return sim.Value{}, fmt.Errorf("%s has no field %s", c.value.Obj.Type.FullName, key[0])
	}
	return c.heap.Export(c.heap.Fields(c.value)[f.Index]), nil
}

func (c compound) Entries() iter.Seq2[[]sim.Value, sim.Value] {
	return func(yield func([]sim.Value, sim.Value) bool) {
		for i, part := range c.heap.Fields(c.value) {
			key := sim.Int(int64(i))
			if c.value.Kind != List {
				key = sim.Symbol(c.value.Obj.Type.Fields[i].Name)
			}
			if !yield([]sim.Value{key}, c.heap.Export(part)) {
				return
			}
		}
	}
}

// AppendKey appends bytes that are equal for two heaps exactly when their
// variables have the same values, and share the same structures.
func (h *Heap) AppendKey(dst []byte, p *Program) []byte {
	var numbers map[int32]int // of the structures, in the order in which they are met
	var open [][]Value
	for n := range int32(p.variableRows()) {
		open = append(open, h.row(n).fields)
	}
	for i := 0; i < len(open); i++ {
		for _, v := range open[i] {
			dst = appendShallow(append(dst, byte(v.Kind)), v)
			switch v.Kind {
			case List:
				open = append(open, v.Obj.Items)
			case Stored:
				if numbers == nil {
					numbers = map[int32]int{}
				}
				if numbers[v.Row] == 0 {
					numbers[v.Row] = len(numbers) + 1
					open = append(open, h.row(v.Row).fields)
				}
				dst = binary.AppendUvarint(dst, uint64(numbers[v.Row]))
			}
		}
	}
	return dst
}

func appendShallow(dst []byte, v Value) []byte {
	number := func(n int) []byte { return binary.AppendUvarint(dst, uint64(n)) }
	switch v.Kind {
	case Bool:
		return number(int(v.Num))
	case Int, Double, Enum:
		if v.Obj != nil {
			return number(v.Obj.Literal.ID)
		}
		return binary.LittleEndian.AppendUint64(number(0), math.Float64bits(v.Num+0))
	case String:
		return append(number(len(v.Obj.Text)), v.Obj.Text...)
	case Func:
		text := v.Obj.Shape.String()
		return append(number(len(text)), text...)
	case State:
		return number(v.Obj.State.ID)
	case Stored:
		return number(v.Obj.Type.ID)
	case List:
		if v.Obj.Type != nil {
			return binary.AppendUvarint(number(2*len(v.Obj.Items)+1), uint64(v.Obj.Type.MaxSize))
		}
		return number(2 * len(v.Obj.Items))
	default:
		return dst
	}
}
