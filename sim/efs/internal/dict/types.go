package dict

import (
	"math"
	"strings"

	"laris/sim/efs/internal/syntax"
)

// defaultMaxSize is the size of a collection that states none.
const defaultMaxSize = 10

// CurrentState is the member that holds the state of a 2013 procedure.
const CurrentState = "CurrentState"

func (r *reader) types(e *element, ns *Namespace) (types []*Type) {
	for _, kind := range []struct {
		list, item string
		read       func(*element, Decl) *Type
	}{
		{"Ranges", "Range", r.numberRange},
		{"Enumerations", "Enum", r.enumeration},
		{"Structures", "Structure", r.structure},
		{"Collections", "Collection", r.collection},
		{"StateMachines", "StateMachine", r.machine},
	} {
		for child := range below(e, kind.list, kind.item) {
			types = append(types, kind.read(child, ns))
		}
	}
	return types
}

func (r *reader) newType(kind TypeKind, e *element, parent Decl) *Type {
	t := &Type{Kind: kind}
	r.declare(t, e, parent)
	t.Default = r.attrCode(e, "Default", t.FullName)
	return t
}

func (r *reader) numberRange(e *element, parent Decl) *Type {
	t := r.newType(RangeType, e, parent)
	t.Precise = r.choice(e, "Precision", 0, "IntegerPrecision", "DoublePrecision") == 1
	t.Min, t.Max = r.number(e, "MinValue", 0), r.number(e, "MaxValue", 0)
	if t.Min > t.Max {
		r.findings.Errorf(e.Pos, "%s: MinValue is above MaxValue", t.FullName)
	}
	r.literals(e, "SpecialValues", t)
	return t
}

func (r *reader) enumeration(e *element, parent Decl) *Type {
	t := r.newType(EnumType, e, parent)
	r.literals(e, "Values", t)
	for child := range below(e, "SubEnums", "Enum") {
		r.enumeration(child, t).Super = t
	}
	return t
}

func (r *reader) literals(e *element, list string, t *Type) {
	for child := range below(e, list, "EnumValue") {
		literal := &Literal{Type: t}
		r.declare(literal, child, t)
		if t.Kind == RangeType {
			literal.Value = r.number(child, "Value", 0)
			literal.NoArithmetic = r.flag(child, "ForbidArithmeticOperation", false)
		} else {
			literal.Value, _ = ParseNumber(child.Attr("Value"))
		}
		t.Literals = append(t.Literals, literal)
	}
}

func (r *reader) structure(e *element, parent Decl) *Type {
	t := r.newType(StructureType, e, parent)
	t.Abstract = r.flag(e, "IsAbstract", false)
	for child := range e.Named("StructureElement") {
		f := &Field{}
		r.declare(f, child, t)
		f.Slot = r.slot(child, f.FullName, "TypeName", "Default", "Mode")
		t.AddField(f)
	}
	for child := range below(e, "Interfaces", "StructureRef") {
		t.InterfaceNames = append(t.InterfaceNames, r.attrCode(child, "Name", t.FullName))
	}
	for child := range below(e, "StateMachines", "StateMachine") {
		t.Machines = append(t.Machines, r.machine(child, t))
	}
	t.Procedures, t.Rules = r.procedures(e, t), r.rules(e, "Rules", t)
	return t
}

func (r *reader) collection(e *element, parent Decl) *Type {
	t := r.newType(CollectionType, e, parent)
	t.ItemName = r.attrCode(e, "TypeName", t.FullName)
	size := r.number(e, "MaxSize", defaultMaxSize)
	if size < 0 || size != math.Trunc(size) || size > math.MaxInt32 {
		r.findings.Errorf(e.Pos, "%s: MaxSize must be a whole number from 0 to %d", t.FullName, math.MaxInt32)
		size = defaultMaxSize
	}
	t.MaxSize = int(size)
	return t
}

func (r *reader) machine(e *element, parent Decl) *Type {
	t := r.newType(MachineType, e, parent)
	r.topState(t, e, t)
	return t
}

// topState reads the states of a machine, as members of scope.
func (r *reader) topState(t *Type, e *element, scope Decl) {
	t.Top = &State{Machine: t}
	r.place(t.Top, "", e, scope)
	r.substates(t.Top, e, scope)
	if t.Top.Initial == nil && len(t.Top.Substates) > 0 {
		t.Top.Initial = t.Top.Substates[0]
		r.findings.Warningf(e.Pos, "%s names no initial state, so it starts in its first one, %s", t.FullName, t.Top.Initial.Name)
	}
}

func (r *reader) substates(super *State, machine *element, scope Decl) {
	for e := range below(machine, "States", "State") {
		s := &State{Machine: super.Machine, Super: super}
		r.declare(s, e, scope)
		if inner := e.Child("StateMachine"); inner != nil {
			r.substates(s, inner, s)
		}
		s.Enter, s.Leave = r.rules(e, "EnterAction", s), r.rules(e, "LeaveAction", s)
		super.Substates = append(super.Substates, s)
	}
	super.Rules = r.rules(machine, "Rules", super)
	attrs := []string{"Default", "InitialState"}
	if r.dialect == syntax.Dialect2013 {
		attrs = []string{"InitialState", "Default"}
	}
	for _, attr := range attrs {
		if name := r.attrCode(machine, attr, super.FullName); !name.Blank() && len(super.Substates) > 0 {
			if super.Initial = super.Find(name.Value); super.Initial == nil {
				r.findings.Errorf(name.Pos, "%s has no state %s to start in", super.FullName, name.Line())
			}
			return
		}
	}
}

// Find returns the state below s that the end of a dotted name stands for, or nil.
func (s *State) Find(name string) *State {
	names := strings.Split(strings.TrimSpace(name), ".")
	for first := range names {
		found := s
		for _, name := range names[first:] {
			found = found.substate(name)
		}
		if found != nil {
			return found
		}
	}
	return nil
}

func (s *State) substate(name string) *State {
	if s == nil {
		return nil
	}
	for _, sub := range s.Substates {
		if sub.Name == name {
			return sub
		}
	}
	return nil
}

// ownMachine gives a 2013 procedure its machine, and a variable or field for the state.
func (r *reader) ownMachine(p *Procedure, e *element) {
	if e == nil || e.Child("States").Child("State") == nil && e.Child("Rules").Child("Rule") == nil {
		return
	}
	p.Machine = &Type{Kind: MachineType}
	r.place(p.Machine, "", e, p)
	p.Machine.Name = p.Name
	r.topState(p.Machine, e, p)
	slot := Slot{Type: p.Machine, Default: r.attrCode(e, "", p.FullName), Mode: Modes[0]}
	var holder Decl
	switch parent := p.Parent.(type) {
	case *Namespace:
		v := &Variable{Slot: slot}
		r.addVariable(parent, v)
		holder = v
	case *Type:
		f := &Field{Header: Header{Name: p.Name + "." + CurrentState}, Slot: slot}
		parent.AddField(f)
		holder = f
	}
	r.place(holder, CurrentState, e, p)
	holder.Head().Name = p.Name + "." + CurrentState
	addMember(p, CurrentState, holder)
}
