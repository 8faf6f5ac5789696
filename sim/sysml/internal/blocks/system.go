// Package blocks turns a UML file into a system of block instances, and applies
// the modelling rules on the way. The B export and the simulator both work from
// what it returns, and take their order of operations from [Block.Calls].
package blocks

import (
	"laris/sim"
	"laris/sim/sysml/internal/bpred"
)

// The limits of a model.
const (
	MaxNameLength     = 200
	MaxTypeNesting    = 100
	MaxBlockVariables = 10_000    // of one block or data type, once flattened
	MaxVariables      = 2_000_000 // of all instances, and likewise of all types, blocks and inputs of parts
	MaxInstances      = 100_000
)

// The names that the translation uses itself.
const (
	PhaseVariable = "Phase"
	Parameter     = "temp_var"
	Result        = "ret_var"
)

// Phases is the type of [PhaseVariable].
var Phases = bpred.NewEnumeration("E_Phase", []string{"in", "out", "scheduleReq"})

// The values of [Phases].
const (
	PhaseIn int64 = iota
	PhaseOut
	PhaseScheduleReq
)

// A System is a model that meets every rule.
type System struct {
	Name         string
	Sources      []*sim.Source
	Enumerations []*bpred.Type // by name
	OpenTypes    []OpenType
	Strings      *bpred.Strings

	// Instances starts with the root, and has each instance before its parts.
	Instances []*Instance
}

// An OpenType is a primitive type that nothing defines, with its first use.
type OpenType struct {
	*bpred.Type
	Pos sim.Pos
}

// A Block is a class of instances.
type Block struct {
	Name string
	Pos  sim.Pos

	// Variables holds the inputs, then the outputs, then the locals, each by name.
	Variables               []Variable
	FirstOutput, FirstLocal int

	Constraints []Constraint
	Parts       []*Part // in the order in which they run
	Results     []Feed  // for the outputs that have a source
}

// IsLeaf tells whether b has no parts, and so no behaviour in the model.
func (b *Block) IsLeaf() bool { return len(b.Parts) == 0 }

// HasPhase tells whether the B machine of b has the variable Phase.
func (b *Block) HasPhase() bool { return len(b.Constraints) > 0 }

// Inputs returns the variables of the in ports.
func (b *Block) Inputs() []Variable { return b.Variables[:b.FirstOutput] }

// Outputs returns the variables of the out ports.
func (b *Block) Outputs() []Variable { return b.Variables[b.FirstOutput:b.FirstLocal] }

// A Variable is a port or a property, or one field of a structured one.
type Variable struct {
	Name    string
	Type    *bpred.Type
	Default bpred.Value
	Pos     sim.Pos
}

// A Constraint is a predicate over the variables of its block.
type Constraint struct {
	*bpred.Predicate
	Name string // unique in its block
	Pos  sim.Pos
}

// A Part is a place in a block for an instance of another.
type Part struct {
	Name  string
	Pos   sim.Pos
	Block *Block
	Index int    // in the Parts of its owner
	Feeds []Feed // one for each input
}

// A Feed is what a connector does for one variable.
type Feed struct {
	Target int     // the index of the variable that is written
	From   *Part   // nil for the enclosing block
	Source int     // the index of the variable that is read
	Pos    sim.Pos // of the connector
}

// An Instance is one B machine.
type Instance struct {
	Name    string
	Pos     sim.Pos
	Block   *Block
	Index   int // in the Instances of the system
	Parent  *Instance
	Role    *Part       // what it is in its parent
	Parts   []*Instance // one for each part of the block
	Initial []bpred.Value
}

// A CallKind is one of the operations of a machine.
type CallKind uint8

// The operations, in the order in which a part's are called.
const (
	CallPhaseIn CallKind = iota + 1
	CallWrite
	CallPhaseScheduleReq
	CallSchedule
	CallRead
)

// A Call is a call of an operation of a part.
type Call struct {
	Kind     CallKind
	Part     *Part
	Variable int // the one that is written or read
}

// Calls returns what the schedule of b does before it sets its own outputs.
func (b *Block) Calls() []Call {
	var calls []Call
	for _, part := range b.Parts {
		inner := part.Block
		if inner.HasPhase() {
			calls = append(calls, Call{Kind: CallPhaseIn, Part: part})
		}
		for input := range inner.FirstOutput {
			calls = append(calls, Call{CallWrite, part, input})
		}
		if inner.HasPhase() {
			calls = append(calls, Call{Kind: CallPhaseScheduleReq, Part: part})
		}
		calls = append(calls, Call{Kind: CallSchedule, Part: part})
		for output := inner.FirstOutput; output < inner.FirstLocal; output++ {
			calls = append(calls, Call{CallRead, part, output})
		}
	}
	return calls
}

// Operation returns the name in B of an operation of the instance.
func (i *Instance) Operation(kind CallKind, variable int) string {
	if kind == CallSchedule {
		return i.Name + "_schedule"
	}
	return i.Block.operation(kind, variable)
}

// operation names any but the schedule, which alone has the instance's name.
func (b *Block) operation(kind CallKind, variable int) string {
	switch kind {
	case CallPhaseIn:
		return "Phase_In"
	case CallWrite:
		return "Write_" + b.Variables[variable].Name
	case CallPhaseScheduleReq:
		return "Phase_ScheduleReq"
	default:
		return "Read_" + b.Variables[variable].Name
	}
}
