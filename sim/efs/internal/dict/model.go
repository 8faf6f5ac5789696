// Package dict reads EFS dictionaries into declarations. Code stays text, and
// the names of types stay unresolved: package compile fills both in.
package dict

import (
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/syntax"
	"laris/sim/internal/xmltree"
)

// A System is one or more dictionaries that run together.
type System struct {
	Dictionaries []*Dictionary
	Sources      []*sim.Source
	Decls        []Decl // every declaration, by its ID, parents first
	Paragraphs   []*Paragraph
}

// Dialect tells by whose rules a cycle runs: those of the first dictionary.
func (s *System) Dialect() syntax.Dialect { return s.Dictionaries[0].Dialect }

// Last returns the dictionary whose tests are run.
func (s *System) Last() *Dictionary { return s.Dictionaries[len(s.Dictionaries)-1] }

// A Dictionary is one .efs file with its parts.
type Dictionary struct {
	Name         string
	Dialect      syntax.Dialect
	Root         *Namespace // unnamed; holds the top-level namespaces
	Frames       []*Frame
	Translations []*Translation
	Shortcuts    []Shortcut
}

// A Code is the text of an expression, a statement or a name.
type Code struct {
	xmltree.Text
	Dialect syntax.Dialect
	Owner   string // the full name of the element that holds it

	// Generated is set where the text is not what stands at Pos.
	Generated bool
}

// Blank tells whether there is no code.
func (c *Code) Blank() bool { return blank(c.Value) }

// Place returns where a byte of the code stands in its file.
func (c *Code) Place(offset int) sim.Pos {
	if c.Generated {
		return c.Pos
	}
	return c.At(offset)
}

// Line returns the code in one line.
func (c *Code) Line() string { return syntax.OneLine(c.Value) }

// A Decl is anything that a dictionary declares.
type Decl interface{ Head() *Header }

// A Header is what all declarations have.
type Header struct {
	ID       int
	Name     string
	FullName string
	Pos      sim.Pos
	Parent   Decl
	Comment  string
	Cites    []*Paragraph

	// Members holds what can follow the declaration's name and a dot.
	Members map[string][]Decl
}

// Head returns h.
func (h *Header) Head() *Header { return h }

// A Namespace groups declarations.
type Namespace struct {
	Header
	Namespaces []*Namespace
	Types      []*Type
	Variables  []*Variable
	Functions  []*Function
	Procedures []*Procedure
	Rules      []*Rule
}

// NamespaceOf returns the nearest namespace around a declaration.
func NamespaceOf(d Decl) *Namespace {
	for {
		if ns, ok := d.(*Namespace); ok {
			return ns
		}
		d = d.Head().Parent
	}
}

// A TypeKind tells which fields of a [Type] mean something.
type TypeKind uint8

// The kinds of type.
const (
	AnyType TypeKind = iota // of EMPTY, and of what has an error
	BooleanType
	IntegerType
	DoubleType
	StringType
	RangeType
	EnumType
	StructureType
	CollectionType
	MachineType
	FunctionType
)

// A Type is a declared, predefined or inferred type.
type Type struct {
	Header
	Kind    TypeKind
	Default *Code

	Min, Max float64    // of a range
	Precise  bool       // a range of doubles, or Double
	Literals []*Literal // of an enumeration, or the special values of a range
	Super    *Type      // the enumeration around a sub-enumeration

	Fields         []*Field
	fieldsByName   map[string]*Field
	Abstract       bool
	InterfaceNames []*Code
	Interfaces     []*Type // also those that these list
	Procedures     []*Procedure
	Machines       []*Type
	Rules          []*Rule

	ItemName *Code
	Item     *Type
	MaxSize  int // 0 for the type of an expression

	Top *State // unnamed; holds the states and rules of a machine

	Params []*Param // of a function; nil if they are not known
	Result *Type
}

// Numeric tells whether the values of t are numbers.
func (t *Type) Numeric() bool {
	return t.Kind == IntegerType || t.Kind == DoubleType || t.Kind == RangeType
}

// Implements tells whether t is other, or a structure that lists it as an interface.
func (t *Type) Implements(other *Type) bool {
	return t == other || slices.Contains(t.Interfaces, other)
}

// Field returns the field with a name, or nil.
func (t *Type) Field(name string) *Field {
	return t.fieldsByName[name]
}

// AddField appends a field to a structure.
func (t *Type) AddField(f *Field) {
	if t.fieldsByName == nil {
		t.fieldsByName = map[string]*Field{}
	}
	f.Of, f.Index = t, len(t.Fields)
	t.Fields, t.fieldsByName[f.Name] = append(t.Fields, f), f
}

// Literal returns the enumeration value or special value with a name, or nil.
func (t *Type) Literal(name string) *Literal {
	for _, member := range t.Members[name] {
		if literal, ok := member.(*Literal); ok {
			return literal
		}
	}
	return nil
}

// A Literal is an enumeration value, or a special value of a range.
type Literal struct {
	Header
	Type         *Type
	Value        float64
	NoArithmetic bool // its ForbidArithmeticOperation
}

// A Slot is what variables and fields have in common.
type Slot struct {
	TypeName *Code
	Type     *Type
	Default  *Code
	Mode     string
	Index    int // among all variables, or among the fields of its structure
}

// A Variable is a variable of a namespace.
type Variable struct {
	Header
	Slot
}

// A Field is an element of a structure.
type Field struct {
	Header
	Slot
	Of *Type
}

// A State is a state of a machine, with the machine of its sub-states.
type State struct {
	Header
	Machine             *Type
	Super               *State
	Substates           []*State
	Initial             *State // nil if there are no sub-states, or none is named
	Rules, Enter, Leave []*Rule
}

// Within tells whether s is outer or a state below it.
func (s *State) Within(outer *State) bool {
	for ; s != nil; s = s.Super {
		if s == outer {
			return true
		}
	}
	return false
}

// Leaf returns the state that is meant when s is assigned.
func (s *State) Leaf() *State {
	for s.Initial != nil {
		s = s.Initial
	}
	return s
}

// Path returns the name of s within its machine.
func (s *State) Path() string {
	if s.Super == nil || s.Super.Super == nil {
		return s.Name
	}
	return s.Super.Path() + "." + s.Name
}

// A Param is a formal parameter.
type Param struct {
	Name     string
	TypeName *Code
	Type     *Type
}

// A Function computes a value by cases.
type Function struct {
	Header
	ResultName *Code
	Type       *Type // its signature
	Cases      []Case
}

// A Case is one way for a function to have a value.
type Case struct {
	Name          string
	Pos           sim.Pos
	Preconditions []*Code
	Value         *Code
}

// A Procedure runs its rules when it is called.
type Procedure struct {
	Header
	Params  []*Param
	Rules   []*Rule
	Machine *Type // only in the 2013 dialect; its state is the member CurrentState
}

// A Phase is a part of a cycle.
type Phase int8

// The phases, in their order.
const (
	NoPhase Phase = iota - 1
	Verification
	UpdateInternal
	Processing
	UpdateOut
	CleanUp
)

// PhaseNames spells the phases as the files do.
var PhaseNames = []string{"Verification", "UpdateINTERNAL", "Processing", "UpdateOUT", "CleanUp"}

// String returns the name of the phase.
func (p Phase) String() string {
	if p == NoPhase {
		return "no phase"
	}
	return PhaseNames[p]
}

// A Rule fires the first of its conditions that holds.
type Rule struct {
	Header
	Phase      Phase
	Conditions []*Condition
	Disabled   bool
}

// A Condition is one case of a rule.
type Condition struct {
	Header
	Label         string // the full name, numbered where several have the same
	Preconditions []*Code
	Actions       []*Code
	SubRules      []*Rule
	Disabled      bool
}

// A Paragraph is a paragraph of a specification.
type Paragraph struct {
	ID            string
	Specification string
	Requirement   bool // and not a title, a note or the like
	Text          string
	Pos           sim.Pos
}

// Label names the paragraph with its specification.
func (p *Paragraph) Label() string {
	if p.Specification == "" {
		return p.ID
	}
	return p.Specification + " " + p.ID
}

// A Shortcut is a favourite element of the model.
type Shortcut struct {
	Name   string // with its folders
	Target *Code
}
