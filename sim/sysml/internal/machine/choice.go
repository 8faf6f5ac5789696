package machine

import (
	"strings"

	"laris/sim"
	"laris/sim/sysml/internal/blocks"
)

// The words that a choice starts with.
const (
	verbRun    = "run"
	verbCall   = "call"
	verbReturn = "return"
	verbCycle  = "cycle"
	verbTick   = "tick"
	verbInput  = "input"
)

// scheduleWord stands for the operation INSTANCE_schedule.
const scheduleWord = "schedule"

// A choice means the same at every grain.
type choice struct {
	program   *program
	verb      string
	unit      *unit
	operation int       // for call and return
	values    []binding // by slot, which is the order in which leaves run
}

// A binding is a value that a choice names.
type binding struct {
	slot  int
	value int64
}

func (c *choice) Kind() sim.ChoiceKind {
	if c.verb == verbInput {
		return sim.Input
	}
	return sim.Internal
}

func (c *choice) Actor() string { return c.unit.Name }

func (c *choice) String() string {
	var b strings.Builder
	b.WriteString(c.verb)
	switch c.verb {
	case verbRun, verbReturn:
		b.WriteString(" " + c.unit.Name)
	case verbCall:
		b.WriteString(" " + c.program.operations[c.operation].name())
	}
	separator := " with "
	if c.verb == verbInput {
		separator = " "
	}
	for _, v := range c.values {
		b.WriteString(separator + c.nameOf(v.slot) + " = " + c.program.format(v.slot, v.value))
		separator = ", "
	}
	return b.String()
}

// name returns the operation as a call names it.
func (o *operation) name() string {
	if o.Kind == blocks.CallSchedule {
		return o.unit.Name + "." + scheduleWord
	}
	return o.unit.Name + "." + o.unit.Operation(o.Kind, o.Variable)
}

// nameOf leaves out the instance of a variable if the choice is about no other.
func (c *choice) nameOf(slot int) string {
	v := &c.program.variables[slot]
	if v.unit == c.unit && c.verb != verbCycle {
		return v.Name
	}
	return v.path
}

// span returns the operations that c covers. A choice of several operations
// can be taken anywhere among them, and does the rest.
func (c *choice) span() (first, end int) {
	switch c.verb {
	case verbCall, verbReturn:
		return c.operation, c.operation + 1
	case verbInput:
		return 0, 0
	default:
		return c.unit.first, c.unit.end
	}
}

// with returns c with other values.
func (c *choice) with(values []binding) *choice {
	other := *c
	other.values = values
	return &other
}

// nextChoice returns the next step at the model's grain, naming no values.
func (m *model) nextChoice(s *state) *choice {
	switch m.grain {
	case byPart:
		return &choice{program: m.program, verb: verbRun, unit: m.operations[s.next].leaf}
	case byCycle:
		return &choice{program: m.program, verb: verbCycle, unit: m.units[0]}
	default:
		return m.operationChoice(s.next)
	}
}

func (p *program) operationChoice(index int) *choice {
	c := &choice{program: p, verb: verbCall, unit: p.operations[index].unit, operation: index}
	if p.operations[index].ends {
		c.verb = verbReturn
	}
	return c
}
