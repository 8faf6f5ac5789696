package efs

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

// indexes are what only a simulator or a scenario needs, so they are built late.
type indexes struct {
	build      sync.Once
	types      map[*dict.Type]*sim.Type
	constants  map[string]sim.Ref
	domains    map[string][]sim.Value
	ruleOwners []dict.Decl
	machines   bool                            // there are state machines
	contents   map[*dict.Namespace][]dict.Decl // what the tree shows of a namespace

	probes sync.Map // from *dict.Code to *compile.Probe

	findCallers sync.Once
	callers     map[*dict.Procedure][]caller
}

func (s *system) index() *indexes {
	s.build.Do(func() {
		s.types, s.constants, s.domains = map[*dict.Type]*sim.Type{}, map[string]sim.Ref{}, map[string][]sim.Value{}
		s.contents = map[*dict.Namespace][]dict.Decl{}
		truth := &sim.Type{Name: "Boolean", Kind: sim.KindBool}
		s.addConstant(truth, vm.BoolOf(true), "True", "Boolean.True")
		s.addConstant(truth, vm.BoolOf(false), "False", "Boolean.False")
		s.addConstant(&sim.Type{Name: "EMPTY"}, vm.Value{}, "EMPTY")
		for _, d := range s.Decls {
			s.indexDecl(d)
		}
		for _, d := range s.Dictionaries {
			s.indexContents(d.Root)
		}
		s.indexRuleOwners()
	})
	return &s.indexes
}

func (s *system) indexDecl(d dict.Decl) {
	switch d := d.(type) {
	case *dict.Variable:
		s.typeOf(d.Type)
	case *dict.Function:
		s.typeOf(d.Type.Result)
	case *dict.Type:
		if members := s.typeOf(d).Members; members != nil {
			s.domains[d.FullName] = members
			if _, taken := s.domains[d.Name]; !taken {
				s.domains[d.Name] = members
			} else if d.Name != d.FullName {
				s.domains[d.Name] = nil
			}
		}
	case *dict.Literal:
		names := []string{d.FullName, strings.TrimPrefix(d.FullName, "Default."), d.Type.Name + "." + d.Name}
		if d.Type.Kind == dict.EnumType {
			names = append(names, d.Name)
		}
		s.addConstant(s.typeOf(d.Type), s.program.ValueOf(d), names...)
	case *dict.State:
		if s.machines = true; d.Super != nil {
			s.addConstant(s.typeOf(d.Machine), s.program.ValueOf(d), d.FullName, d.Machine.Name+"."+d.Path(), d.Path())
		}
	}
}

// addConstant gives names to a value. A name for two different values has none.
func (s *system) addConstant(t *sim.Type, v vm.Value, names ...string) {
	value := s.defaults.Export(v)
	for _, name := range names {
		switch earlier, taken := s.constants[name]; {
		case !taken:
			s.constants[name] = sim.Ref{Path: name, Type: t, Constant: true, Read: func(sim.State) sim.Value { return value }}
		case earlier.Read == nil:
		case !earlier.Read(nil).Equal(value):
			s.constants[name] = sim.Ref{}
		case earlier.Type != t && t.Kind == sim.KindSymbol:
			earlier.Type = &sim.Type{Name: "literal", Kind: sim.KindSymbol}
			s.constants[name] = earlier
		}
	}
}

var kinds = map[dict.TypeKind]sim.Kind{
	dict.BooleanType: sim.KindBool, dict.IntegerType: sim.KindInt, dict.RangeType: sim.KindInt, dict.StringType: sim.KindText,
	dict.EnumType: sim.KindSymbol, dict.MachineType: sim.KindSymbol,
	dict.StructureType: sim.KindRecord, dict.CollectionType: sim.KindList, dict.FunctionType: sim.KindOpaque,
}

func (s *system) typeOf(t *dict.Type) *sim.Type {
	if known := s.types[t]; known != nil {
		return known
	}
	made := &sim.Type{Name: t.FullName, Kind: kinds[t.Kind]}
	s.types[t] = made
	switch {
	case t.Precise:
		made.Kind = sim.KindReal
	case t.Kind == dict.EnumType:
		for _, literal := range t.Literals {
			made.Members = append(made.Members, sim.Symbol(literal.Name))
		}
	case t.Kind == dict.MachineType:
		made.Members = appendStates(nil, t.Top)
	case t.Kind == dict.CollectionType:
		made.Item = s.typeOf(t.Item)
	}
	for _, f := range t.Fields {
		made.Fields = append(made.Fields, sim.Field{Name: f.Name, Type: s.typeOf(f.Type)})
	}
	return made
}

// appendStates appends those below super that a variable can be in.
func appendStates(states []sim.Value, super *dict.State) []sim.Value {
	for _, s := range super.Substates {
		if s.Initial == nil {
			states = append(states, sim.Symbol(s.Path()))
		}
		states = appendStates(states, s)
	}
	return states
}

// Lookup knows variables with their fields and items, functions without
// parameters, and literals and states, with or without their types.
func (m *model) Lookup(path string) (sim.Ref, bool) {
	index := m.index()
	for end := len(path); end > 0; end = strings.LastIndexAny(path[:end], ".[") {
		for _, d := range m.compiler.Find(path[:end]) {
			switch d := d.(type) {
			case *dict.Variable:
				if ref, ok := m.variableRef(d, path[end:]); ok {
					return ref, true
				}
			case *dict.Function:
				if end == len(path) && len(d.Type.Params) == 0 {
					return m.functionRef(d), true
				}
			}
		}
	}
	ref := index.constants[path]
	return ref, ref.Read != nil
}

var selector = regexp.MustCompile(`^(?:\.([^.\[]+(?:\.` + dict.CurrentState + `)?)|\[([0-9]+)\])`)

func (m *model) variableRef(v *dict.Variable, rest string) (sim.Ref, bool) {
	ref, t := sim.Ref{Path: v.FullName + rest, Owner: dict.NamespaceOf(v).FullName}, v.Type
	var steps []func(*vm.Heap, vm.Value) vm.Value
	for rest != "" {
		found := selector.FindStringSubmatch(rest)
		switch {
		case found == nil:
			return ref, false
		case t.Field(found[1]) != nil:
			t, steps = t.Field(found[1]).Type, append(steps, fieldStep(t.Field(found[1])))
		case found[2] != "" && t.Kind == dict.CollectionType:
			i, _ := strconv.Atoi(found[2])
			t, steps = t.Item, append(steps, itemStep(i))
		default:
			return ref, false
		}
		rest = rest[len(found[0]):]
	}
	place := vm.PlaceOf(v)
	ref.Type, ref.Read = m.types[t], func(s sim.State) sim.Value {
		heap := &s.(*state).heap
		value := heap.At(place)
		for _, step := range steps {
			value = step(heap, value)
		}
		return heap.Export(value)
	}
	return ref, true
}

func fieldStep(f *dict.Field) func(*vm.Heap, vm.Value) vm.Value {
	return func(heap *vm.Heap, v vm.Value) vm.Value {
		if v.IsStructure() {
			if v.Obj.Type == f.Of {
				return heap.Fields(v)[f.Index]
			} else if own := v.Obj.Type.Field(f.Name); own != nil {
				return heap.Fields(v)[own.Index]
			}
		}
		return vm.Value{}
	}
}

func itemStep(i int) func(*vm.Heap, vm.Value) vm.Value {
	return func(_ *vm.Heap, v vm.Value) vm.Value {
		if i < len(v.Items()) {
			return v.Items()[i]
		}
		return vm.Value{}
	}
}

func (m *model) functionRef(d *dict.Function) sim.Ref {
	f := m.program.Plans[d.ID].Function
	return sim.Ref{Path: d.FullName, Type: m.types[d.Type.Result], Owner: dict.NamespaceOf(d).FullName, Read: func(s sim.State) sim.Value {
		var value sim.Value
		if _, err := m.run(context.Background(), s.(*state).heap, nil, func(machine *vm.Machine) {
			value = machine.Export(machine.Call(f.Site, f, 0))
		}); err != nil {
			return sim.Opaque("error: " + err.Error())
		}
		return value
	}}
}

// Domain returns the values of an enumeration, or the states of a machine.
func (m *model) Domain(name string) ([]sim.Value, bool) {
	members := m.index().domains[name]
	return members, members != nil
}

func (m *model) Domains() []string {
	domains := m.index().domains
	return slices.DeleteFunc(slices.Sorted(maps.Keys(domains)), func(name string) bool { return domains[name] == nil })
}
