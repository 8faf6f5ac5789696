package machine

import (
	"cmp"
	"maps"
	"slices"
)

// An index files instances under the codes that their guards demand.
type index struct {
	forks []fork
	here  []candidate // to be tried in every state that gets this far
}

// A candidate is an instance, with the part of its guard that is not decided
// by the way to it.
type candidate struct {
	guard
	number int32
}

// A fork leads on by the code in one slot.
type fork struct {
	slot     uint32
	least    uint32 // the code of branches[0]
	branches []index
}

const (
	fewInstances  = 3 // are quicker tried than looked up
	maxIndexDepth = 8
)

// newIndex files each instance under the slot that most instances test, leaving
// out the slots that are decided already.
func (m *Model) newIndex(numbers []int32, decided []uint32) index {
	if len(numbers) <= fewInstances || len(decided) == maxIndexDepth {
		return index{here: m.candidates(numbers, decided)}
	}
	testers := map[uint32]int{}
	for _, number := range numbers {
		for _, t := range m.instances[number].tests {
			testers[t.slot]++
		}
	}
	for _, slot := range decided {
		delete(testers, slot)
	}
	var unfiled []int32
	filed := map[uint32]map[uint32][]int32{}
	for _, number := range numbers {
		tests := m.instances[number].tests
		var best test
		if len(tests) > 0 {
			best = slices.MaxFunc(tests, func(a, b test) int {
				return cmp.Or(cmp.Compare(testers[a.slot], testers[b.slot]), cmp.Compare(b.slot, a.slot))
			})
		}
		if len(tests) == 0 || testers[best.slot] < 2 {
			unfiled = append(unfiled, number)
			continue
		}
		if filed[best.slot] == nil {
			filed[best.slot] = map[uint32][]int32{}
		}
		filed[best.slot][best.code] = append(filed[best.slot][best.code], number)
	}
	x := index{here: m.candidates(unfiled, decided)}
	for _, slot := range slices.Sorted(maps.Keys(filed)) {
		m.addFork(&x, slot, filed[slot], append(slices.Clip(decided), slot))
	}
	return x
}

func (m *Model) addFork(x *index, slot uint32, byCode map[uint32][]int32, decided []uint32) {
	codes := slices.Sorted(maps.Keys(byCode))
	const maxGap = 64
	for first, i := 0, 1; i <= len(codes); i++ {
		if i < len(codes) && codes[i]-codes[i-1] <= maxGap {
			continue
		}
		f := fork{slot: slot, least: codes[first], branches: make([]index, codes[i-1]-codes[first]+1)}
		for _, code := range codes[first:i] {
			f.branches[code-f.least] = m.newIndex(byCode[code], decided)
		}
		x.forks, first = append(x.forks, f), i
	}
}

func (m *Model) candidates(numbers []int32, decided []uint32) []candidate {
	list := make([]candidate, len(numbers))
	for i, number := range numbers {
		g := m.instances[number].guard
		g.tests = slices.DeleteFunc(slices.Clone(g.tests), func(t test) bool { return slices.Contains(decided, t.slot) })
		list[i] = candidate{g, number}
	}
	return list
}

// collect appends the instances whose guards hold.
func (x *index) collect(codes []uint32, dst []int32) []int32 {
	for i := range x.here {
		// This is guard.holds, written out for the sake of speed.
		if c := &x.here[i]; c.passes(codes) && (c.rest == nil || c.rest(codes) != 0) {
			dst = append(dst, c.number)
		}
	}
	for i := range x.forks {
		f := &x.forks[i]
		if branch := codes[f.slot] - f.least; branch < uint32(len(f.branches)) {
			dst = f.branches[branch].collect(codes, dst)
		}
	}
	return dst
}
