package intern

// Pairs maps pairs of numbers to values. It is for the innermost loop of one
// goroutine, where a built-in map costs several times as much. The zero value
// is empty.
type Pairs[T any] struct {
	entries []pairEntry[T]
	count   int
}

type pairEntry[T any] struct {
	key   uint64 // 0 if the entry is free
	value T
}

func pairKey(a, b uint32) uint64 { return (uint64(a)<<32 | uint64(b)) + 1 }

// place returns the entry that has a key, or else the free one for it.
func (p *Pairs[T]) place(key uint64) *pairEntry[T] {
	mask := uint64(len(p.entries) - 1)
	for i := key * 0x9e3779b97f4a7c15 >> 35; ; i++ {
		if e := &p.entries[i&mask]; e.key == key || e.key == 0 {
			return e
		}
	}
}

// Get returns the value of a pair, if it has one.
func (p *Pairs[T]) Get(a, b uint32) (value T, ok bool) {
	if p.count == 0 {
		return value, false
	}
	e := p.place(pairKey(a, b))
	return e.value, e.key != 0
}

// Put gives a value to a pair that has none.
func (p *Pairs[T]) Put(a, b uint32, value T) {
	if p.count++; 3*p.count > len(p.entries) {
		old := p.entries
		p.entries = make([]pairEntry[T], max(8, 2*len(old)))
		for _, e := range old {
			if e.key != 0 {
				*p.place(e.key) = e
			}
		}
	}
	*p.place(pairKey(a, b)) = pairEntry[T]{pairKey(a, b), value}
}
