package compile

import (
	"cmp"
	"slices"

	"laris/sim/efs/internal/curve"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// A predefined is a predefined function.
type predefined struct {
	params    []*dict.Param
	oldParams []*dict.Param // another list that it takes in 2013
	only      syntax.Dialect

	// yields marks the design document's spellings, which a model may use for its own names.
	yields bool

	result *dict.Type
	body   vm.Predefined
	bind   binder // if not nil, it gives the result and the body for each call
}

type binder func(u *unit, call *syntax.Call, args []operand) (*dict.Type, vm.Predefined)

func param(name string, t *dict.Type) *dict.Param { return &dict.Param{Name: name, Type: t} }

// numbers returns parameters that take any number or function.
func numbers(names ...string) []*dict.Param {
	params := make([]*dict.Param, len(names))
	for i, name := range names {
		params[i] = param(name, nil)
	}
	return params
}

func (c *Compiler) predefinedFunctions() map[string]*predefined {
	type params = []*dict.Param
	anyList, pair := listOf(vm.Any), numbers("First", "Second")
	distance, unknown := doubleType, vm.Value{}
	if literal := find[*dict.Literal](c, "Default.BaseTypes.Distance.Unknown"); literal != nil {
		unknown = c.Program.ValueOf(literal)
	}
	three := numbers("Targets1", "Targets2", "Targets3")
	return map[string]*predefined{
		"Available":       {params: params{param("Element", vm.Any)}, bind: bindAvailable},
		"Allocate":        {params: params{param("Collection", anyList)}, bind: bindAllocate},
		"Before":          {params: params{param("ExpectedFirst", vm.Any), param("ExpectedSecond", vm.Any), param("Collection", anyList)}, result: booleanType, body: vm.Before},
		"CheckNumber":     {params: params{param("Number", stringType)}, result: booleanType, body: vm.CheckNumber},
		"Characters":      {params: params{param("String", stringType)}, result: listOf(stringType), body: vm.Characters},
		"Concat":          {params: params{param("String1", stringType), param("String2", stringType)}, result: stringType, body: vm.Concat},
		"AddToDate":       {params: params{param("StartDate", vm.Any), param("Increment", nil)}, bind: bindAddToDate},
		"DoubleToInteger": {params: numbers("Value"), result: integerType, body: vm.DoubleToInteger},
		"RoundToMultiple": {params: numbers("Value", "Multiple"), result: doubleType, body: vm.RoundToMultiple},

		"MIN":          {params: pair, bind: bindExtreme(curve.Min)},
		"MAX":          {params: pair, bind: bindExtreme(curve.Max)},
		"MINSURFACE":   {params: pair, result: shapeType, body: vm.MinSurface},
		"Override":     {params: numbers("Default", "Override"), result: shapeType, body: vm.Override},
		"AddIncrement": {params: numbers("Function", "Increment"), result: shapeType, body: vm.AddIncrement},

		"TARGETS":          {params: numbers("SpeedRestrictions"), oldParams: three, bind: bindTargets(vm.Targets{LengthEnd: true}, true)},
		"Discontinuities":  {params: numbers("SpeedRestrictions"), bind: bindTargets(vm.Targets{Every: true}, false)},
		"DistanceForSpeed": {params: numbers("Function", "Speed"), result: distance, body: vm.DistanceForSpeed(unknown)},
		"IntersectAt":      {params: numbers("FunctionA", "FunctionB"), result: distance, body: vm.IntersectAt(unknown)},

		"DecelerationProfile": {params: numbers("SpeedRestrictions", "DecelerationFactor"), result: shapeType, body: vm.DecelerationProfile},
		"FullDecelerationForTarget": {
			params: append(params{param("Target", vm.Any)}, numbers("DecelerationFactor", "EndSpeed")...),
			result: shapeType, body: vm.FullDecelerationForTarget,
		},

		"Min":        {params: pair, bind: bindExtreme(curve.Min), only: syntax.Dialect2013, yields: true},
		"Max":        {params: pair, bind: bindExtreme(curve.Max), only: syntax.Dialect2013, yields: true},
		"MinSurface": {params: pair, result: shapeType, body: vm.MinSurface, only: syntax.Dialect2013, yields: true},
		"Targets":    {params: three, bind: bindTargets(vm.Targets{}, true), only: syntax.Dialect2013, yields: true},
	}
}

func bindAvailable(u *unit, call *syntax.Call, args []operand) (*dict.Type, vm.Predefined) {
	t := args[0].typ
	if !u.old() || t.Kind != dict.CollectionType {
		return booleanType, vm.Available
	}
	if t.FullName == "" {
		u.errorf(call, "Available looks for room in a declared collection, and a list that an expression makes has no MaxSize")
	}
	return booleanType, vm.HasRoom(t.MaxSize)
}

// allocatable reports a list in which the item of Allocate would be lost.
func (u *unit) allocatable(at node, list operand) bool {
	if list.typ != invalid && (list.target == nil || list.typ.FullName == "" || list.side.Locals != nil) {
		u.errorf(at, "Allocate needs a variable or a field that is a collection")
		return false
	}
	return list.typ != invalid
}

func bindAllocate(u *unit, call *syntax.Call, args []operand) (*dict.Type, vm.Predefined) {
	list := args[0]
	switch {
	case !u.old():
		u.tolerate(call, "Allocate never yields a value in the 2016 dialect; use INSERT")
		return itemOf(list.typ), func(m *vm.Machine, in vm.Invocation) vm.Value {
			m.Fail(in.Site, "Allocate never yields a value in the 2016 dialect")
			return vm.Value{}
		}
	case !u.allocatable(call, list):
		return invalid, vm.Available
	}
	u.push("", vm.Any)
	item := u.defaultOf(itemOf(list.typ), u.site(call))
	u.locals = u.locals[:u.top()-1]
	return itemOf(list.typ), func(m *vm.Machine, in vm.Invocation) vm.Value {
		return m.Allocate(in.Site, list.typ, list.target(m), item(m))
	}
}

func bindAddToDate(_ *unit, _ *syntax.Call, args []operand) (*dict.Type, vm.Predefined) {
	return args[0].typ, vm.AddToDate
}

func bindExtreme(op curve.Op) binder {
	return func(u *unit, _ *syntax.Call, args []operand) (*dict.Type, vm.Predefined) {
		a, b := args[0].typ, args[1].typ
		switch {
		case !u.old() || a.Kind == dict.FunctionType || b.Kind == dict.FunctionType:
			return shapeType, vm.Extreme(op, false)
		case a.Numeric() && b.Numeric() && a.Precise != b.Precise:
			return doubleType, func(m *vm.Machine, in vm.Invocation) vm.Value {
				return m.Cast(in.Site, doubleType, vm.Extreme(op, true)(m, in))
			}
		case a.Kind == dict.RangeType || b.Kind == dict.AnyType:
			return a, vm.Extreme(op, true)
		default:
			return b, vm.Extreme(op, true)
		}
	}
}

func bindTargets(targets vm.Targets, capped bool) binder {
	return func(u *unit, call *syntax.Call, _ []operand) (*dict.Type, vm.Predefined) {
		t, bound := u.targets, targets
		if t == nil || slices.ContainsFunc(targetFields, func(name string) bool { return t.Field(name) == nil }) {
			return u.errorf(call, "this needs a structure Default.TargetStruct with the fields Speed, Location and Length").typ, vm.Available
		}
		bound.Type, bound.Default = t, u.Program.Plans[t.ID].Function
		if endless := cmp.Or(t.Field("Length").Type.Literal("Infinity"), find[*dict.Literal](u.Compiler, "Default.BaseTypes.Length.Infinity")); endless != nil && capped {
			bound.Endless = u.Program.ValueOf(endless)
		}
		return listOf(t), bound.List
	}
}
