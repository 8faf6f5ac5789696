package store

import "unsafe"

// A region is an array of numbers that starts as zeros. Where the system
// allows it, a large one lies outside the Go heap: it then grows without being
// copied, is given back at once, and does not make the collector wait for as
// much garbage again.
type region[T uint32 | uint64] struct {
	items   []T
	mapping []byte
}

const smallestMapping = 2 << 20

// grow makes room for at least n items.
func (r *region[T]) grow(n int) {
	if n <= len(r.items) {
		return
	}
	n = max(n, 2*len(r.items))
	if size := n * int(unsafe.Sizeof(T(0))); size >= smallestMapping {
		if mapping, ok := remap(r.mapping, size); ok {
			items := unsafe.Slice((*T)(unsafe.Pointer(&mapping[0])), n)
			if r.mapping == nil {
				copy(items, r.items)
			}
			r.items, r.mapping = items, mapping
			return
		}
	}
	items := make([]T, n)
	copy(items, r.items)
	r.free()
	r.items = items
}

func (r *region[T]) free() {
	if r.mapping != nil {
		unmap(r.mapping)
	}
	*r = region[T]{}
}

// mapped returns the bytes outside the Go heap that the first n items take.
func (r *region[T]) mapped(n int) int64 {
	if r.mapping == nil {
		return 0
	}
	return int64(n) * int64(unsafe.Sizeof(T(0)))
}
