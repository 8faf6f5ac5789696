package bfs

import "slices"

// A memo remembers answers by keys of one length. It grows up to a bound, and a
// new answer takes the place of any that has the same hash. The zero memo is empty.
type memo struct {
	rows []uint32 // each is an answer plus one, and then its key
	bits uint8
	puts int
}

const (
	firstMemoBits = 4
	maxMemoWords  = 1 << 19
)

func (m *memo) row(key []uint32) []uint32 {
	var hash uint64
	for _, n := range key {
		hash = (hash + uint64(n) + 1) * 0x9e3779b97f4a7c15
	}
	size := len(key) + 1
	return m.rows[int(hash>>(64-m.bits))*size:][:size]
}

func (m *memo) get(key []uint32) (answer uint32, ok bool) {
	if m.rows == nil {
		return 0, false
	}
	row := m.row(key)
	return row[0] - 1, row[0] != 0 && slices.Equal(row[1:], key)
}

func (m *memo) put(key []uint32, answer uint32) {
	size := len(key) + 1
	if m.puts++; m.rows == nil || 4*m.puts > 1<<m.bits && 2*len(m.rows) <= maxMemoWords {
		old := m.rows
		m.bits = max(m.bits+1, firstMemoBits)
		m.rows = make([]uint32, size<<m.bits)
		for row := range slices.Chunk(old, size) {
			if row[0] != 0 {
				copy(m.row(row[1:]), row)
			}
		}
	}
	row := m.row(key)
	row[0] = answer + 1
	copy(row[1:], key)
}
