package term

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/spec"
)

// maxShown bounds the text of one value, since shared parts can make it huge.
const maxShown = 1 << 24

// Show returns a value in the notation of RSL*.
func (h *Heap) Show(value int64, t *spec.Type) string { return string(h.Append(nil, value, t)) }

// Append appends a value in the notation of RSL*.
func (h *Heap) Append(dst []byte, value int64, t *spec.Type) []byte {
	return h.appendUpTo(dst, len(dst)+maxShown, value, t)
}

func (h *Heap) appendUpTo(dst []byte, limit int, value int64, t *spec.Type) []byte {
	list := func(open, closer string, values []int64, typeOf func(i int) *spec.Type) []byte {
		dst = append(dst, open...)
		for i, part := range values {
			switch {
			case len(dst) > limit:
				return append(dst, "..."...)
			case t.Kind == spec.Map && i%2 == 1:
				dst = append(dst, " +> "...)
			case i > 0:
				dst = append(dst, ", "...)
			}
			dst = h.appendUpTo(dst, limit, part, typeOf(i))
		}
		return append(dst, closer...)
	}
	item := func(int) *spec.Type { return t.Item }
	switch t.Kind {
	case spec.Bool:
		return strconv.AppendBool(dst, value != 0)
	case spec.Text:
		return AppendText(dst, h.Text(value))
	case spec.Array:
		return list("{. ", " .}", h.Row(value), item)
	case spec.Set:
		return list("{", "}", h.Members(value, t), item)
	case spec.Map:
		return list("[", "]", h.Entries(value, t), func(i int) *spec.Type { return [...]*spec.Type{t.Key, t.Item}[i%2] })
	case spec.Variant:
		constructor, fields := h.Fields(value, t)
		if dst = append(dst, constructor.Name...); len(fields) == 0 {
			return dst
		}
		return list("(", ")", fields, func(i int) *spec.Type { return constructor.Type.Params[i] })
	default:
		return strconv.AppendInt(dst, value, 10)
	}
}

var escape = strings.NewReplacer(`"`, `\"`, `\`, `\\`)

// AppendText appends a text literal that cannot act on a terminal.
func AppendText(dst []byte, text string) []byte {
	return append(dst, `"`+escape.Replace(sim.Printable(text))+`"`...)
}

// Text returns the characters of a text.
func (h *Heap) Text(value int64) string {
	var b strings.Builder
	for _, r := range h.Row(value) {
		b.WriteRune(rune(r))
	}
	return b.String()
}

// OfText returns a text as a value, or None.
func (h *Heap) OfText(text string) int64 {
	var row []int64
	for _, r := range text {
		row = append(row, int64(r))
	}
	return h.Intern(row)
}

// Fields takes a value of a variant type apart.
func (h *Heap) Fields(value int64, t *spec.Type) (*spec.Decl, []int64) {
	if t.Choices.Plain {
		return t.Choices.Constructors[value], nil
	}
	row := h.Row(value)
	return t.Choices.Constructors[row[0]], row[1:]
}

// Members returns the members of a set of type t, in the order of [Heap.Compare].
func (h *Heap) Members(set int64, t *spec.Type) []int64 {
	return slices.SortedFunc(slices.Values(h.Row(set)), func(a, b int64) int { return h.Compare(a, b, t.Item) })
}

// Entries returns the keys and values of a map of type t by turns, with the
// keys in the order of [Heap.Compare].
func (h *Heap) Entries(m int64, t *spec.Type) []int64 {
	entries := slices.SortedFunc(slices.Chunk(h.Row(m), 2), func(a, b []int64) int { return h.Compare(a[0], b[0], t.Key) })
	return slices.Concat(entries...)
}

// Compare orders two values by their contents. Their numbers would not do,
// since those depend on which was seen first.
func (h *Heap) Compare(a, b int64, t *spec.Type) int {
	if a == b || t.IsScalar() {
		return cmp.Compare(a, b)
	}
	var left, right []int64
	typeOf := func(int) *spec.Type { return t.Item }
	switch t.Kind {
	case spec.Set:
		left, right = h.Members(a, t), h.Members(b, t)
	case spec.Map:
		left, right = h.Entries(a, t), h.Entries(b, t)
		typeOf = func(i int) *spec.Type { return [...]*spec.Type{t.Key, t.Item}[i%2] }
	case spec.Array:
		left, right = h.Row(a), h.Row(b)
	case spec.Variant:
		var first, second *spec.Decl
		first, left = h.Fields(a, t)
		if second, right = h.Fields(b, t); first != second {
			return cmp.Compare(first.Ordinal, second.Ordinal)
		}
		typeOf = func(i int) *spec.Type { return first.Type.Params[i] }
	default:
		return slices.Compare(h.Row(a), h.Row(b))
	}
	for i := range min(len(left), len(right)) {
		if left[i] != right[i] {
			return h.Compare(left[i], right[i], typeOf(i))
		}
	}
	return cmp.Compare(len(left), len(right))
}
