package program

import (
	"iter"

	"laris/sim"
	"laris/sim/laris/internal/data"
)

// A StmtKind tells which fields of a [Stmt] mean something.
type StmtKind uint8

// The kinds of statement.
const (
	Skip         StmtKind = iota + 1
	Assign                // Target := Value
	AssignEntry           // Target[Args] := Value; a nil argument is the wild card
	SendExternal          // To |> Port ! Telegram(Args)
	SendInternal          // ! Telegram(Args)
	StartTimer            // start Target
	SetTimeout            // >># Target Value ! Telegram(Args)
	SetCycler             // @ Target Value ! Telegram(Args)
	StopClock             // stop Target
	Call                  // Callee(Args)
	Branch                // the first of Arms whose condition holds, or Else
	While                 // the only one of Arms, while its condition holds
)

// A Stmt is a statement. An if and a case statement are both a Branch.
type Stmt struct {
	Kind StmtKind
	Pos  sim.Pos
	Text string // its start, in one line

	Target   *Variable
	Value    *Expr
	Args     []*Expr
	To, Port *Expr
	Telegram *Signature
	Callee   *Body
	Arms     []Arm
	Else     []*Stmt // empty for an if without else
}

// An Arm is a condition with the statements that it guards.
type Arm struct {
	Pos   sim.Pos
	Text  string // the condition
	Cond  *Expr
	Stmts []*Stmt
}

// Walk yields each of the statements, and then those within it.
func Walk(stmts []*Stmt) iter.Seq[*Stmt] {
	return func(yield func(*Stmt) bool) { walk(stmts, yield) }
}

func walk(stmts []*Stmt, yield func(*Stmt) bool) bool {
	for _, s := range stmts {
		if !yield(s) {
			return false
		}
		for _, arm := range s.Arms {
			if !walk(arm.Stmts, yield) {
				return false
			}
		}
		if !walk(s.Else, yield) {
			return false
		}
	}
	return true
}

// Operands returns the expressions that a statement evaluates, but for the
// conditions of its arms, in the order of the source.
func (s *Stmt) Operands() []*Expr {
	all := append([]*Expr{s.To, s.Port, s.Value}, s.Args...)
	if s.Kind == AssignEntry {
		all = append(all[3:], s.Value)
	}
	var operands []*Expr
	for _, e := range all {
		if e != nil {
			operands = append(operands, e)
		}
	}
	return operands
}

// An Op tells what an [Expr] computes from its Args.
type Op uint8

// The operations. A negation is a subtraction from 0.
const (
	Const       Op = iota + 1 // Value
	Self                      // the component that evaluates it
	Read                      // Variable
	ClockActive               // of Variable
	ClockValue                // of Variable
	Index                     // an array, then its indices
	Literal                   // for each entry its indices, nil for the wild card, and its value
	Not
	And // the first binary operation
	Or
	Equal
	NotEqual
	Less
	Greater
	AtMost
	AtLeast
	Add
	Subtract
	Multiply
	Div
	Mod
)

// An Expr is an expression.
type Expr struct {
	Op       Op
	Type     *data.Type
	Pos      sim.Pos
	Value    data.Value
	Variable *Variable
	Args     []*Expr
}

// Visit calls visit for e and for every expression within it.
func (e *Expr) Visit(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, arg := range e.Args {
		arg.Visit(visit)
	}
}
