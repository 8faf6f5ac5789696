package vm

import (
	"laris/sim"
	"laris/sim/efs/internal/dict"
)

// An Expr is a compiled expression.
type Expr func(*Machine) Value

// A Stmt is a compiled statement.
type Stmt func(*Machine)

// A Site is a place in code, for messages.
type Site struct {
	Code    *dict.Code
	Offset  int
	Nesting int // of the expressions and statements around it
}

// Pos returns where the site stands in its file.
func (s *Site) Pos() sim.Pos {
	if s == nil || s.Code == nil {
		return sim.Pos{}
	}
	return s.Code.Place(s.Offset)
}

// A Program is a compiled system. It never changes once it is built.
type Program struct {
	System    *dict.System
	Variables []*dict.Variable // by their index
	Defaults  []Expr           // of the variables
	ByName    map[string]*dict.Variable
	Functions int    // how many there are, for the size of a cache
	Plans     []Plan // by the ID of a declaration

	// Schedule lists for each phase what may have rules in it, in their order.
	Schedule [dict.CleanUp + 1][]Task

	// Sequential is set for the 2013 cycle, in which every action takes effect at once.
	Sequential bool
}

// A Plan is the compiled form of one declaration.
type Plan struct {
	Value        Value     // of a literal, a state or a function; a structure's has no row yet
	Function     *Function // of a function, or the default of a type
	Rules        []*Rule   // of a namespace, structure, state or procedure
	Enter, Leave []*Rule
	Phases       Phases // in which a value of a type may have rules
}

// A Task is a rule of a namespace, or a variable whose value may have rules.
type Task struct {
	Rule     *Rule
	Variable *dict.Variable
}

// Phases is a set of phases.
type Phases uint8

// PhasesOf returns the set of one phase, which is empty for no phase.
func PhasesOf(p dict.Phase) Phases {
	if p == dict.NoPhase {
		return 0
	}
	return 1 << p
}

// Has tells whether p is in the set.
func (set Phases) Has(p dict.Phase) bool { return set&PhasesOf(p) != 0 }

// A Rule is a compiled rule, without its disabled conditions.
type Rule struct {
	Decl       *dict.Rule
	Phases     Phases // its own, and those of its sub-rules
	Conditions []*Condition
}

// A Condition is a compiled rule condition.
type Condition struct {
	Decl          *dict.Condition
	Preconditions []Expr
	Actions       []Stmt
	SubRules      []*Rule
}

// A Function is a compiled function. Its arguments are its first locals.
type Function struct {
	ID    int // among the functions
	Decl  *dict.Header
	Arity int
	Whole bool // its first parameter is an integer
	Cases []Case
	Site  *Site
}

// A Case is one case of a function.
type Case struct {
	Preconditions []Expr
	Bounds        []Bound // the same preconditions, cut at each AND, for graphs
	Value         Expr
}

// A Bound is a precondition that may be about the axis of a graph.
type Bound struct {
	Holds       Expr
	Op          string // "" unless it is a comparison
	Left, Right Side
	Site        *Site
}

// A Side is an operand of a comparison.
type Side struct {
	Value  Expr
	Locals []int // the local that it is, or those that it passes to a function
	Called bool
}

// ValueOf returns the value that a literal, a state or a function stands for.
func (p *Program) ValueOf(d dict.Decl) Value { return p.Plans[d.Head().ID].Value }

func (p *Program) variableRows() int {
	return (len(p.Variables) + variablesPerRow - 1) / variablesPerRow
}
