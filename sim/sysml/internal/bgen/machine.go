package bgen

import (
	"strings"

	"laris/sim/sysml/internal/blocks"
)

const setPhaseOut = "Phase := out"

// machine returns the specification of an instance.
func machine(i *blocks.Instance) File {
	b := i.Block
	invariant, initially := typings(b.Variables), typings(b.Variables)
	if b.HasPhase() {
		invariant = append([]string{"Phase : E_Phase"}, invariant...)
		initially = append(initially, "Phase = in")
	}
	for _, c := range b.Constraints {
		invariant = append(invariant, "(Phase = out => ("+c.Text+"))")
	}
	w := newWriter(generatedBanner)
	w.clause("MACHINE", "", i.Name)
	w.clause("SEES", "", "Def_Types")
	w.clause("ABSTRACT_VARIABLES", ",", declared(b)...)
	w.clause("INVARIANT", " &", invariant...)
	w.clause("INITIALISATION", "", becomeSuchThat(declared(b), initially)...)
	w.operations(allOperations(i, abstractSchedule(b), abstractWrite, abstractRead)...)
	return w.file(i.Name + ".mch")
}

// declared returns the names of all variables of the machine of b.
func declared(b *blocks.Block) []string {
	if b.HasPhase() {
		return append(names(b.Variables), blocks.PhaseVariable)
	}
	return names(b.Variables)
}

func names(variables []blocks.Variable) []string {
	list := make([]string, len(variables))
	for i, v := range variables {
		list[i] = v.Name
	}
	return list
}

func typings(variables []blocks.Variable) []string {
	list := make([]string, len(variables))
	for i, v := range variables {
		list[i] = v.Name + " : " + v.Type.Name
	}
	return list
}

// becomeSuchThat returns the lines of "x, y :( P & Q )", or none for no names.
func becomeSuchThat(names, conditions []string) []string {
	const width = 72
	if len(names) == 0 {
		return nil
	}
	var lines []string
	line := names[0]
	for _, name := range names[1:] {
		if len(line)+len(name) > width {
			lines, line = append(lines, line+","), name
		} else {
			line += ", " + name
		}
	}
	return append(section(lines, line+" :(", " &", conditions...), ")")
}

// abstractSchedule lets the outputs and locals take any values that the types
// and constraints allow.
func abstractSchedule(b *blocks.Block) []string {
	changed := b.Variables[b.FirstOutput:]
	conditions := typings(changed)
	for _, c := range b.Constraints {
		conditions = append(conditions, "("+c.Text+")")
	}
	lines := becomeSuchThat(names(changed), conditions)
	if lines == nil {
		lines = []string{"skip"}
	}
	if b.HasPhase() {
		lines[len(lines)-1] += " ||"
		lines = append(lines, setPhaseOut)
	}
	return section(nil, "BEGIN", "", lines...)
}

// An accessor returns the body of the operation that writes or reads v.
type accessor func(b *blocks.Block, v blocks.Variable) []string

func abstractWrite(b *blocks.Block, v blocks.Variable) []string {
	precondition := []string{blocks.Parameter + " : " + v.Type.Name}
	if b.HasPhase() {
		precondition = append(precondition, "Phase = in")
	}
	return section(section(nil, "PRE", "", strings.Join(precondition, " & ")), "THEN", "", v.Name+" := "+blocks.Parameter)
}

func abstractRead(b *blocks.Block, v blocks.Variable) []string {
	result := blocks.Result + " :(" + blocks.Result + " : " + v.Type.Name + " & " + blocks.Result + " = " + v.Name + ")"
	if b.HasPhase() {
		return section(section(nil, "PRE", "", "Phase = out"), "THEN", "", result)
	}
	return begin(result)
}

// allOperations returns the operations that a machine and its implementation
// both have.
func allOperations(i *blocks.Instance, schedule []string, write, read accessor) []operation {
	b := i.Block
	operations := []operation{{i.Operation(blocks.CallSchedule, 0), schedule}}
	for slot, v := range b.Variables[:b.FirstLocal] {
		if slot < b.FirstOutput {
			operations = append(operations, operation{i.Operation(blocks.CallWrite, slot) + "(" + blocks.Parameter + ")", write(b, v)})
		} else {
			operations = append(operations, operation{blocks.Result + " <-- " + i.Operation(blocks.CallRead, slot), read(b, v)})
		}
	}
	if b.HasPhase() {
		operations = append(operations,
			operation{i.Operation(blocks.CallPhaseIn, 0), begin("Phase := in")},
			operation{i.Operation(blocks.CallPhaseScheduleReq, 0), begin("Phase := scheduleReq")})
	}
	return operations
}
