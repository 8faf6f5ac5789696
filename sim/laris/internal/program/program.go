// Package program is a LARIS specification after checking: every name is
// resolved to a slot, and every expression has a type. The machine compiles it,
// and the exports translate it.
package program

import (
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/data"
)

// FirstBound is the value of the first bound component. Log and Inf come
// before it, and the external components after the last.
const FirstBound = 2

// A Program is a correct specification.
type Program struct {
	Name   string
	Source *sim.Source

	ComponentType, PortType *data.Type
	Enumerations            []*data.Type
	Constants               map[string]Constant // truth values, components, ports and literals

	LSCs       []*LSC
	Components []*Component // in binding order
	Signatures []*Signature // the external telegrams, then the internal ones
}

// A Constant is a value with a name.
type Constant struct {
	Type  *data.Type
	Value data.Value
	Pos   sim.Pos // zero for those that every specification has
}

// Bound returns the component that a value of type Component stands for, or
// nil if it is outside the system.
func (p *Program) Bound(v data.Value) *Component {
	if i := v.N - FirstBound; 0 <= i && i < int64(len(p.Components)) {
		return p.Components[i]
	}
	return nil
}

// A Component is an instance of an LSC.
type Component struct {
	Name  string
	Pos   sim.Pos
	Index int // in binding order
	LSC   *LSC
	Args  []data.Value
}

// Self returns the component as a value.
func (c *Component) Self() data.Value { return data.Value{N: int64(c.Index + FirstBound)} }

// An LSC is a class of components.
type LSC struct {
	Name                 string
	Pos                  sim.Pos
	Params, Vars, Clocks []*Variable
	Names                map[string]*Variable // all three of those
	Initial, Panic       *Body
	Bodies               []*Body // all, in the order of the source

	Cells int // the number of Vars that are no flags

	flows map[int64]*Body
}

// PlaceVars tells each data variable where it is stored. As many truth values
// as fit become flags, so that changing one copies next to nothing.
func (l *LSC) PlaceVars() {
	flag := uint64(1)
	for _, v := range l.Vars {
		if v.Type == data.Bool && flag != 0 {
			v.Flag, flag = flag, flag<<1
		} else {
			v.Cell = l.Cells
			l.Cells++
		}
	}
}

func reaction(telegram *Signature, port int64) int64 { return int64(telegram.Index)<<32 | port }

// Flow returns the flow for a telegram on a port, or nil. The port of an
// internal telegram is 0.
func (l *LSC) Flow(telegram *Signature, port int64) *Body {
	if telegram.Owner == l {
		return telegram.flow
	}
	return l.flows[reaction(telegram, port)]
}

// AddFlow makes b the flow for its telegram and port.
func (l *LSC) AddFlow(b *Body) {
	if b.Telegram.Owner == l {
		b.Telegram.flow = b
		return
	}
	if l.flows == nil {
		l.flows = map[int64]*Body{}
	}
	l.flows[reaction(b.Telegram, b.Port)] = b
}

// A Storage tells where a variable lives.
type Storage uint8

// The kinds of storage.
const (
	InParams Storage = iota + 1 // a parameter of an LSC
	InVars                      // a data variable of an LSC
	InClocks
	InFrame // a parameter or variable of a body
)

// A Variable is a declared name.
type Variable struct {
	Name    string
	Pos     sim.Pos
	Type    *data.Type
	Storage Storage
	Slot    int

	// A data variable of an LSC is stored as the bit Flag, or if that is 0 as
	// the value with the number Cell.
	Flag uint64
	Cell int
}

// A Signature is the name of a telegram with the types of its data.
type Signature struct {
	Name   string
	Pos    sim.Pos
	Index  int         // in Program.Signatures
	Params []*Variable // as its first flow names them; without names if it has none
	Owner  *LSC        // nil for an external telegram

	flow *Body // of an internal telegram
}

// FormatParams returns a list such as "(RN:Int; TS:Bool)".
func FormatParams(params []*Variable) string {
	texts := make([]string, len(params))
	for i, param := range params {
		texts[i] = "?"
		if param.Type != nil {
			texts[i] = param.Type.Name
		}
		if param.Name != "" {
			texts[i] = param.Name + ":" + texts[i]
		}
	}
	return "(" + strings.Join(texts, "; ") + ")"
}

// A Body is a flow, a procedure, or an initial or panic clause.
type Body struct {
	Name     string // such as "mes a? A06", "proc stall" or "initial"
	Pos      sim.Pos
	Index    int // among the bodies of all LSCs
	IsProc   bool
	Telegram *Signature // of a flow
	Port     int64      // of the flow of an external telegram

	Locals []*Variable // the parameters first
	Arity  int         // the number of parameters
	Stmts  []*Stmt
}

// Params returns the parameters of b.
func (b *Body) Params() []*Variable { return b.Locals[:b.Arity] }
