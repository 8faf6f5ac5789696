package compile

import (
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// defaultOf returns the default of a type, which may use the locals from top on.
func (u *unit) defaultOf(t *dict.Type, site *vm.Site) vm.Expr {
	var v vm.Value
	switch t.Kind {
	case dict.AnyType:
	case dict.BooleanType:
		v = vm.BoolOf(false)
	case dict.IntegerType, dict.DoubleType:
		v = vm.NumberOf(t, 0)
	case dict.StringType:
		v = vm.StringOf("")
	case dict.FunctionType:
		v = u.Program.Plans[t.ID].Value
	default:
		f, top := u.Program.Plans[t.ID].Function, u.top()
		return func(m *vm.Machine) vm.Value { return m.Call(site, f, top) }
	}
	return constant(t, v).eval
}

// typeDefault compiles the default of a declared type.
func (u *unit) typeDefault(t *dict.Type) vm.Expr {
	var v vm.Value
	switch {
	case t.Kind == dict.StructureType:
		return u.structureDefault(t)
	case t.Kind == dict.MachineType:
		v = u.Program.ValueOf(t.Top.Leaf())
	case !t.Default.Blank():
		return u.statedDefault(t.Default, t)
	case t.Kind == dict.CollectionType:
		v = vm.Value{Kind: vm.List, Obj: &vm.Object{Type: t}}
	case t.Kind == dict.RangeType:
		if v = vm.NumberOf(t, 0); t.Min > 0 || t.Max < 0 {
			u.findings.Warningf(t.Pos, "%s has no Default, so it is 0, which is outside the range", t.FullName)
		}
	case len(t.Literals) > 0:
		v = u.Program.ValueOf(t.Literals[0])
		u.findings.Warningf(t.Pos, "%s has no Default, so it is its first value, %s", t.FullName, t.Literals[0].Name)
	}
	return constant(t, v).eval
}

func (u *unit) structureDefault(t *dict.Type) vm.Expr {
	defaults := make([]vm.Expr, len(t.Fields))
	for i, f := range t.Fields {
		if f.Default.Blank() {
			defaults[i] = u.defaultOf(f.Type, &vm.Site{Code: f.Default})
		} else {
			defaults[i] = u.statedDefault(f.Default, f.Type)
		}
	}
	return func(m *vm.Machine) vm.Value {
		fields := make([]vm.Value, len(defaults))
		for i, value := range defaults {
			fields[i] = m.Leaf(value(m))
		}
		return vm.RecordOf(t, fields)
	}
}

// statedDefault compiles that of a field or a type: a literal, or else an expression.
func (u *unit) statedDefault(code *dict.Code, t *dict.Type) vm.Expr {
	if v, ok := u.literal(strings.TrimSpace(code.Value), t); ok {
		return constant(t, v).eval
	}
	return u.valueOf(code, t, "the default").eval
}

func (u *unit) variableDefault(v *dict.Variable) vm.Expr {
	if v.Default.Blank() {
		return u.defaultOf(v.Type, &vm.Site{Code: v.Default})
	}
	var findings sim.Diagnostics
	x := u.unit(v, &findings).valueOf(v.Default, v.Type, "the default")
	if literal, ok := u.literal(strings.TrimSpace(v.Default.Value), v.Type); ok && len(findings) > 0 && v.Type != stringType {
		return constant(v.Type, literal).eval
	}
	*u.findings = append(*u.findings, findings...)
	return x.eval
}

// literal reads text as a literal of a type.
func (u *unit) literal(text string, t *dict.Type) (vm.Value, bool) {
	last := text[strings.LastIndexByte(text, '.')+1:]
	switch {
	case text == "EMPTY":
		return vm.Value{}, true
	case t.Kind == dict.StringType:
		return vm.StringOf(strings.TrimSuffix(strings.TrimPrefix(text, "'"), "'")), true
	case t.Kind == dict.BooleanType:
		return vm.BoolOf(strings.EqualFold(text, "True")), strings.EqualFold(text, "True") || strings.EqualFold(text, "False")
	case strings.ContainsAny(text, " (*/"):
		return vm.Value{}, false
	case t.Kind == dict.MachineType && t.Top.Find(text) != nil:
		return u.Program.ValueOf(t.Top.Find(text)), true
	case t.Literal(last) != nil:
		return u.Program.ValueOf(t.Literal(last)), true
	}
	if t.Kind == dict.EnumType && last == text && u.system.Dialect() == syntax.Dialect2013 {
		if nested := nestedMembers([]*dict.Type{t}, text); len(nested) == 1 && dict.Noun(nested[0]) == "value" {
			return u.Program.ValueOf(nested[0]), true
		}
	}
	n, ok := dict.ParseNumber(text)
	return vm.NumberOf(t, n), ok && t.Numeric() && (t.Precise || n == float64(int64(n)))
}
