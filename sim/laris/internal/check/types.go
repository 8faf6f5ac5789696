package check

import (
	"maps"
	"strconv"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
	"laris/sim/laris/internal/syntax"
)

// MaxDimensions is the greatest number of indices of an array type.
const MaxDimensions = 32

func namedTypes(p *program.Program) map[string]*data.Type {
	types := map[string]*data.Type{}
	builtIn := []*data.Type{data.Bool, data.Int, p.ComponentType, p.PortType, data.Timer, data.Timeout, data.Cycler}
	for _, t := range append(builtIn, p.Enumerations...) {
		types[t.Name] = t
	}
	return types
}

func (c *checker) enumerations(defs []*syntax.TypeDef) {
	for _, def := range distinct(c, defs, func(d *syntax.TypeDef) (string, sim.Pos) { return "type " + d.Name.Name, d.Name.Pos }) {
		t := data.Symbols(def.Name.Name)
		c.types[t.Name] = t
		c.Enumerations = append(c.Enumerations, t)
		c.declareSet(def.Members, t)
	}
}

func (c *checker) ports(lscs []*syntax.LSC, system *syntax.System) {
	for _, lsc := range lscs {
		for _, b := range lsc.Behaviours {
			if b.Port != nil {
				c.declareConstant(b.Port, c.PortType)
			}
		}
	}
	c.declareSet(system.Ports, c.PortType)
}

func (c *checker) declareSet(names []*syntax.Name, t *data.Type) {
	listed := map[string]sim.Pos{}
	for _, name := range names {
		if first, ok := listed[name.Name]; ok {
			c.report.Add(sim.Warningf(name.Pos, "%s is listed twice", name.Name).Citing(first, "the first is here"))
			continue
		}
		listed[name.Name] = name.Pos
		c.declareConstant(name, t)
	}
}

// declareConstant makes a name a member of t, unless it is one. No name may
// belong to two types.
func (c *checker) declareConstant(name *syntax.Name, t *data.Type) {
	if _, ok := t.Member(name.Name); ok {
		return
	}
	constant := program.Constant{Type: t, Value: t.Add(name.Name), Pos: name.Pos}
	if other, ok := c.Constants[name.Name]; ok {
		c.report.Add(sim.Errorf(name.Pos, "%s cannot be %s, for it is %s", name.Name, c.role(t), c.role(other.Type)).
			Citing(other.Pos, "the other declaration is here"))
		return
	}
	c.Constants[name.Name] = constant
}

// role tells what a constant of type t is.
func (c *checker) role(t *data.Type) string {
	switch t {
	case c.ComponentType:
		return "a component"
	case c.PortType:
		return "a port"
	default:
		return "a value of type " + t.Name
	}
}

func (c *checker) namedType(name *syntax.Name) *data.Type {
	if c.types == nil {
		c.types = namedTypes(c.Program)
	}
	t := c.types[name.Name]
	if t == nil {
		c.unknown(name, maps.Keys(c.types), "unknown type %s", name.Name)
	}
	return t
}

func (c *checker) typeOf(written *syntax.Type) *data.Type {
	item := c.namedType(written.Name)
	if len(written.Indices) == 0 {
		return item
	}
	if len(written.Indices) > MaxDimensions {
		c.report.Errorf(written.Name.Pos, "this array has more indices than the limit of %d", MaxDimensions)
		return nil
	}
	var indices []data.Index
	for _, name := range written.Indices {
		if index, ok := c.index(name); ok {
			indices = append(indices, index)
		}
	}
	switch {
	case item == nil || len(indices) < len(written.Indices):
		return nil
	case item.Kind == data.KindClock:
		c.report.Errorf(written.Name.Pos, "there are no arrays of clocks: the items of an array have a basic type")
		return nil
	default:
		return data.ArrayOf(item, indices)
	}
}

func (c *checker) index(name *syntax.Name) (data.Index, bool) {
	if name.Name[0] > '9' {
		if t := c.namedType(name); t != nil {
			return data.IndexOver(t), true
		}
		return data.Index{}, false
	}
	size, ok := c.number(name.Pos, name.Name)
	if ok && size == 0 {
		c.report.Errorf(name.Pos, "an index that is a number must be positive")
	}
	return data.IndexBelow(size), size > 0
}

func (c *checker) number(pos sim.Pos, digits string) (int64, bool) {
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		c.report.Errorf(pos, "this number does not fit in 64 bits, which is the simulator's limit")
		return 0, false
	}
	return n, true
}
