package vm

import (
	"slices"
	"sync/atomic"

	"laris/sim/efs/internal/dict"
)

const (
	pageSize        = 32 // rows
	variablesPerRow = 16
)

// MaxStructures is the number of structures that a state can hold.
const MaxStructures = 1_000_000

// A Place is where a value is kept: a variable, or a field of a stored structure.
type Place struct{ Row, Field int32 }

// Nowhere is no place.
var Nowhere = Place{-1, -1}

// inEmpty is the place of any field of EMPTY, and the instance of a procedure that is called on it.
var inEmpty = Place{-2, -1}

// PlaceOf returns the place of a variable.
func PlaceOf(v *dict.Variable) Place {
	return Place{int32(v.Index / variablesPerRow), int32(v.Index % variablesPerRow)}
}

// An edit marks the pages and rows that one machine may still change in place.
type edit uint64

var lastEdit atomic.Uint64

func newEdit() edit { return edit(lastEdit.Add(1)) }

// A row holds the fields of a structure, or some of the variables.
type row struct {
	edit   edit
	typ    *dict.Type // nil for variables
	fields []Value
	owner  Place // where the structure was first stored
	inList bool  // the owner holds a list that it is an item of
	shared bool  // other places may hold it too
}

type page struct {
	edit edit
	rows [pageSize]*row
}

// A Heap holds the values of all variables. A copy of one that a machine has
// given out never changes.
type Heap struct {
	edit  edit // of the list of pages
	pages []*page
	free  int32 // no row before this one is free
	live  int   // the rows that the last collection found
	added int   // the rows that were made since
}

func (h *Heap) row(n int32) *row { return h.pages[uint32(n)/pageSize].rows[uint32(n)%pageSize] }

// At returns the value at a place.
func (h *Heap) At(p Place) Value { return h.row(p.Row).fields[p.Field] }

// Fields returns the fields of a structure, which must not be changed.
func (h *Heap) Fields(v Value) []Value {
	if v.Kind == Stored {
		return h.row(v.Row).fields
	}
	return v.Obj.Items
}

func (h *Heap) setRow(e edit, n int32, r *row) {
	if h.edit != e {
		h.edit, h.pages = e, slices.Clone(h.pages)
	}
	i := int(n / pageSize)
	if i == len(h.pages) {
		h.pages = append(h.pages, &page{edit: e})
	} else if h.pages[i].edit != e {
		h.pages[i] = &page{e, h.pages[i].rows}
	}
	h.pages[i].rows[n%pageSize] = r
}

// writable returns a row that only the holder of e can see.
func (h *Heap) writable(e edit, n int32) *row {
	r := h.row(n)
	if r.edit == e {
		return r
	}
	own := *r
	own.edit, own.fields = e, slices.Clone(r.fields)
	h.setRow(e, n, &own)
	return &own
}

func (h *Heap) add(r *row) int32 {
	for int(h.free) < len(h.pages)*pageSize && h.row(h.free) != nil {
		h.free++
	}
	h.setRow(r.edit, h.free, r)
	h.added++
	return h.free
}

// collect frees the rows that no variable leads to.
func (h *Heap) collect(e edit, variableRows int) {
	reached := make([]bool, len(h.pages)*pageSize)
	var open [][]Value
	for n := range int32(variableRows) {
		reached[n], open = true, append(open, h.row(n).fields)
	}
	for len(open) > 0 {
		values := open[len(open)-1]
		open = open[:len(open)-1]
		for _, v := range values {
			if v.Kind == List {
				open = append(open, v.Obj.Items)
			} else if v.Kind == Stored && !reached[v.Row] {
				reached[v.Row], open = true, append(open, h.row(v.Row).fields)
			}
		}
	}
	h.free, h.live, h.added = 0, 0, 0
	for n := range int32(len(reached)) {
		switch r := h.row(n); {
		case r == nil:
		case !reached[n]:
			h.setRow(e, n, nil)
		default:
			h.live++
			if r.owner != Nowhere && !reached[r.owner.Row] {
				h.writable(e, n).owner = Nowhere
			}
		}
	}
}
