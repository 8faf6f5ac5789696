// Package machine runs a system of blocks as its B translation would.
//
// The nested schedules are laid out as one list of operations, and a state is a
// place in that list with the values of all variables. The buffers of the B are
// left out: between the Read that fills one and the Write that empties it, it
// equals the output that it was read from.
package machine

import (
	"laris/sim"
	"laris/sim/sysml/internal/blocks"
	"laris/sim/sysml/internal/bpred"
)

// A program is what the models of all grains share.
type program struct {
	system     *blocks.System
	units      []*unit
	unitByName map[string]*unit
	variables  []variable // by slot
	slotByPath map[string]int
	operations []operation
	symbols    map[string]sim.Ref
	domains    map[string][]sim.Value
}

// A unit is an instance, with its place in the program.
type unit struct {
	*blocks.Instance
	freedom
	base  int // the slot of its first variable
	phase int // the slot after its last variable

	// It runs in the operations from first up to end. Those of a leaf take in
	// the starts and ends of the composites around it, so that leaves cover all.
	first, end int
	schedule   int // the operation that calls its schedule
	finish     int // the operation that ends its schedule
}

// A freedom is what the constraints of a leaf's block leave open.
type freedom struct {
	solver   *bpred.System
	possible []bpred.Span // by variable
}

// A variable is one slot of the state.
type variable struct {
	blocks.Variable
	unit  *unit
	path  string
	shown *sim.Type

	// For the outputs and locals of a leaf that a setting bounds.
	given        bpred.Set
	givenMembers []int64
}

// An operation is the smallest step.
type operation struct {
	blocks.Call
	ends   bool // it is no call, but the end of the schedule of a composite
	unit   *unit
	leaf   *unit // in whose step of the grain "part" it lies
	copies []transfer
}

// A transfer carries a value along a connector.
type transfer struct {
	from, to int
	pos      sim.Pos
}

// decides tells whether o is the schedule of a leaf.
func (o *operation) decides() bool { return o.Kind == blocks.CallSchedule && o.unit.Block.IsLeaf() }

func newProgram(system *blocks.System) *program {
	p := &program{system: system, unitByName: map[string]*unit{}, slotByPath: map[string]int{}}
	shown := p.nameConstants()
	freedoms := map[*blocks.Block]freedom{}
	for _, i := range system.Instances {
		if i.Block.IsLeaf() && freedoms[i.Block].solver == nil {
			solver := newSolver(i.Block, i.Block.Constraints)
			freedoms[i.Block] = freedom{solver, solver.Possible()}
		}
		u := &unit{Instance: i, freedom: freedoms[i.Block], base: len(p.variables)}
		p.units, p.unitByName[i.Name] = append(p.units, u), u
		for _, v := range i.Block.Variables {
			p.addVariable(u, v, shown)
		}
		// A block with no constraints may have a Phase of its own.
		phase := blocks.Variable{Name: blocks.PhaseVariable, Type: blocks.Phases, Pos: i.Pos}
		if _, taken := p.slotByPath[i.Name+"."+phase.Name]; taken {
			phase.Name = "E_Phase"
		}
		u.phase = len(p.variables)
		p.addVariable(u, phase, shown)
	}
	p.layOut(p.units[0])
	p.divide()
	return p
}

func newSolver(b *blocks.Block, constraints []blocks.Constraint) *bpred.System {
	types := make([]*bpred.Type, len(b.Variables))
	for i, v := range b.Variables {
		types[i] = v.Type
	}
	predicates := make([]*bpred.Predicate, len(constraints))
	for i, c := range constraints {
		predicates[i] = c.Predicate
	}
	return bpred.NewSystem(types, b.FirstOutput, predicates)
}

func (p *program) addVariable(u *unit, v blocks.Variable, shown map[*bpred.Type]*sim.Type) {
	if shown[v.Type] == nil {
		shown[v.Type] = p.kernelType(v.Type)
	}
	path := u.Name + "." + v.Name
	p.slotByPath[path] = len(p.variables)
	p.variables = append(p.variables, variable{Variable: v, unit: u, path: path, shown: shown[v.Type]})
}

// layOut appends the schedule of u.
func (p *program) layOut(u *unit) {
	u.schedule = len(p.operations)
	p.operations = append(p.operations, operation{Call: blocks.Call{Kind: blocks.CallSchedule}, unit: u})
	for _, call := range u.Block.Calls() {
		part := p.part(u, call.Part)
		switch call.Kind {
		case blocks.CallSchedule:
			p.layOut(part)
		case blocks.CallWrite:
			p.operations = append(p.operations, operation{Call: call, unit: part, copies: p.transfers(u, part, call.Part.Feeds[call.Variable])})
		default:
			p.operations = append(p.operations, operation{Call: call, unit: part})
		}
	}
	if !u.Block.IsLeaf() {
		p.operations = append(p.operations, operation{ends: true, unit: u, copies: p.transfers(u, u, u.Block.Results...)})
	}
	u.finish = len(p.operations) - 1
}

// part returns the unit of a part of owner, or owner itself for nil.
func (p *program) part(owner *unit, part *blocks.Part) *unit {
	if part == nil {
		return owner
	}
	return p.units[owner.Parts[part.Index].Index]
}

func (p *program) transfers(owner, target *unit, feeds ...blocks.Feed) []transfer {
	transfers := make([]transfer, len(feeds))
	for i, feed := range feeds {
		transfers[i] = transfer{from: p.part(owner, feed.From).base + feed.Source, to: target.base + feed.Target, pos: feed.Pos}
	}
	return transfers
}

// divide gives each leaf what leads up to its schedule, and the reads and ends
// that follow it.
func (p *program) divide() {
	first := 0
	for _, u := range p.units {
		u.first = first
		if !u.Block.IsLeaf() {
			continue
		}
		u.end = u.schedule + 1
		for u.end < len(p.operations) && (p.operations[u.end].ends || p.operations[u.end].Kind == blocks.CallRead) {
			u.end++
		}
		for ; first < u.end; first++ {
			p.operations[first].leaf = u
		}
	}
	for _, u := range p.units {
		u.end = p.operations[u.finish].leaf.end
	}
}

// initial returns the value that a slot starts with.
func (p *program) initial(slot int) int64 {
	u := p.variables[slot].unit
	if slot == u.phase {
		return blocks.PhaseIn
	}
	return u.Initial[slot-u.base].Number
}

// index returns the place of the variable at a slot in its block.
func (v *variable) index(slot int) int { return slot - v.unit.base }

// format returns the value of a slot as B writes it.
func (p *program) format(slot int, value int64) string {
	return p.system.Strings.Format(p.variables[slot].Type, value)
}
