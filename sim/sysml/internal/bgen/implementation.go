package bgen

import (
	"slices"
	"strconv"
	"strings"

	"laris/sim/sysml/internal/blocks"
)

// implementation returns the refinement of an instance. That of a leaf is only
// a start.
func implementation(i *blocks.Instance, global map[string]bool) File {
	b := i.Block
	banner, schedule := starterBanner, starterSchedule(b)
	if !b.IsLeaf() {
		banner, schedule = generatedBanner, concreteSchedule(i, newBuffers(i, global))
	}
	var imports, initialisation []string
	for _, part := range b.Parts {
		imports = append(imports, prefix(part)+i.Parts[part.Index].Name)
	}
	if b.HasPhase() {
		initialisation = append(initialisation, "Phase := in")
	}
	for slot, v := range b.Variables {
		initialisation = append(initialisation, v.Name+" := "+i.Initial[slot].Text)
	}
	w := newWriter(banner)
	w.clause("IMPLEMENTATION", "", i.Name+"_i")
	w.clause("REFINES", "", i.Name)
	w.clause("SEES", "", "Def_Types")
	w.clause("IMPORTS", ",", imports...)
	w.clause("CONCRETE_VARIABLES", ",", declared(b)...)
	w.clause("INITIALISATION", ";", initialisation...)
	w.operations(allOperations(i, schedule, concreteWrite, concreteRead)...)
	file := w.file(i.Name + "_i.imp")
	file.Starter = b.IsLeaf()
	return file
}

func prefix(part *blocks.Part) string { return "part" + strconv.Itoa(part.Index+1) + "." }

func concreteWrite(_ *blocks.Block, v blocks.Variable) []string {
	return begin(v.Name + " := " + blocks.Parameter)
}

func concreteRead(_ *blocks.Block, v blocks.Variable) []string {
	return begin(blocks.Result + " := " + v.Name)
}

func starterSchedule(b *blocks.Block) []string {
	if b.HasPhase() {
		return section(nil, "BEGIN", "", "/* Set the outputs and locals here, so that they meet the machine's constraints. */", setPhaseOut)
	}
	return section(nil, "BEGIN", "", "/* Set the outputs and locals here. */", "skip")
}

// buffers names the local variable that holds each output of each part.
type buffers struct {
	owner    *blocks.Block
	byPart   [][]string
	declared []string
}

// newBuffers calls a buffer l_OUTPUT. Where that would stand for two things,
// it is l_PART_OUTPUT, with a number added if need be.
func newBuffers(i *blocks.Instance, global map[string]bool) buffers {
	b := i.Block
	uses := map[string]int{}
	for _, v := range b.Variables {
		uses[v.Name]++
	}
	for _, part := range b.Parts {
		for _, v := range part.Block.Outputs() {
			uses["l_"+v.Name]++
		}
	}
	result := buffers{owner: b, byPart: make([][]string, len(b.Parts))}
	byName := func(p, q *blocks.Part) int { return strings.Compare(p.Name, q.Name) }
	for _, part := range slices.SortedFunc(slices.Values(b.Parts), byName) {
		for _, v := range part.Block.Outputs() {
			name := "l_" + v.Name
			if uses[name] > 1 || global[name] {
				base := "l_" + part.Name + "_" + v.Name
				name = base
				for n := 2; uses[name] > 0 || global[name]; n++ {
					name = base + "_" + strconv.Itoa(n)
				}
				uses[name]++
			}
			result.byPart[part.Index] = append(result.byPart[part.Index], name)
			result.declared = append(result.declared, name)
		}
	}
	return result
}

// of returns what holds a variable of a part, or of the block itself.
func (b buffers) of(part *blocks.Part, variable int) string {
	if part == nil {
		return b.owner.Variables[variable].Name
	}
	return b.byPart[part.Index][variable-part.Block.FirstOutput]
}

func concreteSchedule(i *blocks.Instance, held buffers) []string {
	var statements []string
	for _, call := range i.Block.Calls() {
		statement := prefix(call.Part) + i.Parts[call.Part.Index].Operation(call.Kind, call.Variable)
		switch call.Kind {
		case blocks.CallWrite:
			feed := call.Part.Feeds[call.Variable]
			statement += "(" + held.of(feed.From, feed.Source) + ")"
		case blocks.CallRead:
			statement = held.of(call.Part, call.Variable) + " <-- " + statement
		}
		statements = append(statements, statement)
	}
	for _, feed := range i.Block.Results {
		statements = append(statements, held.of(nil, feed.Target)+" := "+held.of(feed.From, feed.Source))
	}
	if i.Block.HasPhase() {
		statements = append(statements, setPhaseOut)
	}
	if len(held.declared) == 0 {
		return begin(statements...)
	}
	return section(section(nil, "VAR", ",", held.declared...), "IN", ";", statements...)
}
