package machine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/sysml/internal/bpred"
)

// Where no setting bounds an integer, it is tried where faults mostly are: near
// zero, at its initial value, at the ends that its constraints give it, and on
// each side of the constants that it or a variable tied to it is compared with.
const (
	smallRange    = 16 // a variable that can have no more values is tried at all
	mostConstants = 10 // the smallest count
)

var nearZero = bpred.Span{Lo: -1, Hi: 2}

// chooseTries returns the tries by slot. The constants of a search's properties
// are counted apart, so that they never crowd out those of the model.
func (p *program) chooseTries(asked []sim.Comparison) [][]int64 {
	classes, own := p.tiedConstants()
	constants := smallestByClass(classes, own)
	for class, more := range smallestByClass(classes, p.askedConstants(asked)) {
		constants[class] = append(constants[class], more...)
	}
	tries := make([][]int64, len(p.variables))
	type alike struct {
		class    int
		typ      *bpred.Type
		possible bpred.Span
		initial  int64
	}
	shared := map[alike][]int64{}
	for slot := range p.variables {
		v := &p.variables[slot]
		if !p.isChosen(slot) || v.given != nil {
			tries[slot] = v.givenMembers
			continue
		}
		key := alike{typ: v.Type, possible: p.possible(slot)}
		if !isSmall(v.Type, key.possible) {
			key.class, key.initial = classes.Of(slot), p.initial(slot)
		}
		if shared[key] == nil {
			shared[key] = slices.Collect(defaultTries(v.Type, key.possible, key.initial, constants[key.class]).Members)
		}
		tries[slot] = shared[key]
	}
	return tries
}

// possible returns the values that the type and the constraints leave a variable
// of a leaf. Literals are not narrowed, as all are tried anyway.
func (p *program) possible(slot int) bpred.Span {
	v := &p.variables[slot]
	if v.Type.Kind != bpred.Integer {
		return v.Type.Span
	}
	return v.unit.possible[v.index(slot)]
}

func isSmall(t *bpred.Type, possible bpred.Span) bool {
	return t.Kind == bpred.Enumeration || possible.Width() < smallRange
}

func defaultTries(t *bpred.Type, possible bpred.Span, initial int64, constants []int64) bpred.Set {
	if isSmall(t, possible) {
		return bpred.Set{possible}
	}
	spans, margin := []bpred.Span{nearZero.Meet(possible), possible.Around(initial, 0)}, int64(1)
	if t.Kind == bpred.String {
		spans[0], margin = bpred.Span{Lo: 0, Hi: 1}, 0 // the empty string, and one that the model lacks
	}
	for _, end := range [...]int64{possible.Lo, possible.Hi} {
		if end != t.Lo && end != t.Hi || bpred.BuiltIn(t.Name) == nil {
			spans = append(spans, possible.Around(end, 0))
		}
	}
	for _, c := range constants {
		spans = append(spans, possible.Around(c, margin))
	}
	return bpred.SetOf(spans...)
}

// tiedConstants divides the slots into those that connectors and comparisons
// tie together, and returns the constants that they are compared with. A
// variable that never changes counts as a constant.
func (p *program) tiedConstants() (bpred.Classes, []binding) {
	classes := bpred.NewClasses(len(p.variables))
	written := make([]bool, len(p.variables))
	for _, o := range p.operations {
		for _, t := range o.copies {
			classes.Join(t.from, t.to)
			written[t.to] = true
		}
	}
	var found []binding
	for _, u := range p.units {
		for _, c := range u.Block.Constraints {
			c.Comparisons(func(indices []int, constants []int64) {
				for _, i := range indices {
					classes.Join(u.base+indices[0], u.base+i)
				}
				for i := 0; i < len(constants) && len(indices) > 0; i++ {
					found = append(found, binding{u.base + indices[0], constants[i]})
				}
			})
		}
	}
	for slot, v := range p.variables {
		if !written[slot] && !p.isChosen(slot) && v.Type.Kind != bpred.Enumeration {
			found = append(found, binding{slot, p.initial(slot)})
		}
	}
	return classes, found
}

// askedConstants returns the constants that properties compare each slot with.
func (p *program) askedConstants(comparisons []sim.Comparison) []binding {
	var found []binding
	for _, c := range comparisons {
		for _, path := range slices.Compact(slices.Sorted(slices.Values(c.Paths))) {
			slot, known := p.slotByPath[path]
			if !known {
				continue
			}
			for _, constant := range c.Constants {
				// One outside the type counts too: it may have a neighbour inside.
				if number, _ := p.number(p.variables[slot].Type, constant); constant.Kind() == p.variables[slot].shown.Kind {
					found = append(found, binding{slot, number})
				}
			}
		}
	}
	return found
}

func smallestByClass(classes bpred.Classes, found []binding) map[int][]int64 {
	constants := map[int][]int64{}
	for _, b := range found {
		constants[classes.Of(b.slot)] = append(constants[classes.Of(b.slot)], b.value)
	}
	for class, list := range constants {
		slices.SortFunc(list, func(a, b int64) int { return cmp.Or(cmp.Compare(max(a, -a), max(b, -b)), cmp.Compare(a, b)) })
		list = slices.Compact(list)
		constants[class] = list[:min(len(list), mostConstants)]
	}
	return constants
}

// statedBounds says which values the search leaves out.
func (m *model) statedBounds() []string {
	const mostLines, mostNames = 12, 6
	var sets, lines []string
	names := map[string][]string{}
	shown := map[*int64]string{}
	for slot := range m.variables {
		v, tries := &m.variables[slot], m.tries[slot]
		if !m.isChosen(slot) || !m.isFree(v.unit) || m.isTriedWhole(slot) {
			continue
		}
		set := shown[&tries[0]]
		if set == "" {
			set = m.formatTries(slot)
			shown[&tries[0]] = set
		}
		if names[set] == nil {
			sets = append(sets, set)
		}
		names[set] = append(names[set], v.path)
	}
	for _, set := range sets[:min(len(sets), mostLines)] {
		list := strings.Join(names[set][:min(len(names[set]), mostNames)], ", ")
		if more := len(names[set]) - mostNames; more > 0 {
			list += fmt.Sprintf(" and %d more", more)
		}
		lines = append(lines, list+" in "+set)
	}
	if len(sets) > mostLines {
		lines = append(lines, "the other integers of leaves as their settings say, or else near 0, at their initial value and next to the constants that they are compared with")
	}
	if root := m.units[0]; root.Block.FirstOutput > 0 {
		lines = append(lines, "the inputs of "+root.Name+" change only as the scenario says or offers")
	}
	return lines
}

func (m *model) isTriedWhole(slot int) bool {
	tries, possible := m.tries[slot], m.possible(slot)
	first, _ := slices.BinarySearch(tries, possible.Lo)
	return possible.Width() < uint64(len(tries)-first) && tries[first+int(possible.Width())] == possible.Hi
}

func (m *model) formatTries(slot int) string {
	v := &m.variables[slot]
	var items []string
	var spans []bpred.Span
	for _, value := range m.tries[slot] {
		if v.Type.Kind == bpred.Integer {
			spans = append(spans, bpred.Span{Lo: value, Hi: value})
		} else {
			items = append(items, m.format(slot, value))
		}
	}
	for _, span := range bpred.SetOf(spans...) {
		items = append(items, span.String())
	}
	return "{" + strings.Join(items, ", ") + "}"
}
