package spec

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/rsl/internal/syntax"
)

// The settings that are not named after a sort or a constant.
const (
	SystemSetting = "transition_system"
	initSetting   = "init_constraint"
)

// A supplier writes settings into a class, as if the file had them.
type supplier struct {
	class    *syntax.Class
	types    map[string]*syntax.TypeDef
	values   map[string]*syntax.ValueDef
	chosen   int
	findings *sim.Diagnostics
}

// applySettings returns the index of the system that a setting chooses, or -1.
func applySettings(class *syntax.Class, settings []sim.Setting, findings *sim.Diagnostics) int {
	s := &supplier{class, map[string]*syntax.TypeDef{}, map[string]*syntax.ValueDef{}, -1, findings}
	for _, def := range class.Types {
		s.types[def.Name.Text] = def
	}
	for _, def := range class.Values {
		s.values[def.Name.Text] = def
	}
	var constraints []sim.Setting
	for _, setting := range settings {
		if setting.Name == initSetting {
			constraints = append(constraints, setting)
		} else {
			s.apply(setting)
		}
	}
	for _, setting := range constraints {
		s.constrain(setting)
	}
	return s.chosen
}

// textOf makes a source of a part of a setting, so that findings can show it.
func textOf(setting sim.Setting, text string) *sim.Source {
	return sim.NewSource("given "+setting.Name, text)
}

func (s *supplier) fail(setting sim.Setting, format string, args ...any) {
	pos := setting.Pos
	if !pos.IsValid() {
		pos = textOf(setting, setting.Name+" = "+setting.Value).At(0)
	}
	s.findings.Errorf(pos, format, args...)
}

// report passes on findings about the text of a setting, with its place.
func (s *supplier) report(setting sim.Setting, findings sim.Diagnostics) {
	for _, finding := range findings {
		if setting.Pos.IsValid() {
			finding = finding.Citing(setting.Pos, "it is given here")
		}
		s.findings.Add(finding)
	}
}

func (s *supplier) apply(setting sim.Setting) {
	name, _, isMember := strings.Cut(setting.Name, "[")
	name = strings.TrimSpace(name)
	sort, constant := s.types[name], s.values[name]
	switch {
	case name == SystemSetting:
		s.choose(setting)
	case sort != nil && sort.IsSort() && !isMember:
		s.defineSort(sort, setting)
	case constant != nil && constant.Value == nil:
		s.defineConstant(constant, setting, isMember)
	case sort != nil || constant != nil:
		s.fail(setting, "%s is defined already, so it cannot be given", name)
	default:
		known := slices.Concat(slices.Collect(maps.Keys(s.types)), slices.Collect(maps.Keys(s.values)))
		s.fail(setting, "the specification has no sort or constant %s%s", name, spell.Hint(name, slices.Values(known)))
	}
}

func (s *supplier) choose(setting sim.Setting) {
	s.chosen = slices.IndexFunc(s.class.Systems, func(system *syntax.System) bool { return system.Name.Text == setting.Value })
	if s.chosen < 0 {
		s.fail(setting, "the specification has no transition system %s", setting.Value)
	}
}

var (
	numberRange = regexp.MustCompile(`^\{?\s*(-?\d+)\s*\.\.\s*(-?\d+)\s*\}?$`)
	nameList    = regexp.MustCompile(`^\{?([\w'\s,]+)\}?$`)
)

// defineSort takes "a | b", "{a, b}", "0..4" or a type expression.
func (s *supplier) defineSort(def *syntax.TypeDef, setting sim.Setting) {
	text := strings.TrimSpace(setting.Value)
	if bounds := numberRange.FindStringSubmatch(text); bounds != nil {
		text = `{| n : Int :- n >= ` + bounds[1] + ` /\ n <= ` + bounds[2] + ` |}`
	} else if names := nameList.FindStringSubmatch(text); names != nil {
		text = strings.ReplaceAll(names[1], ",", "|")
	}
	t, findings := syntax.ParseType(textOf(setting, text))
	switch {
	case t != nil && (t.Form != syntax.NamedType || builtIn[t.Name.Text] != nil || s.types[t.Name.Text] != nil):
		def.Type = t
	case !strings.HasPrefix(text, "{"):
		def.Constructors, findings = syntax.ParseVariants(textOf(setting, text))
	}
	s.report(setting, findings)
}

func (s *supplier) expression(setting sim.Setting, text string) *syntax.Expr {
	list, findings := syntax.ParseExprs(textOf(setting, text))
	if len(list) > 1 {
		findings.Errorf(list[1].Pos, "one value is expected, not a list")
	}
	if s.report(setting, findings); len(list) != 1 {
		return nil
	}
	return list[0]
}

func (s *supplier) defineConstant(def *syntax.ValueDef, setting sim.Setting, isMember bool) {
	value := s.expression(setting, setting.Value)
	if !isMember {
		// Axioms about the constant still have to hold of this value.
		def.Value = value
	} else if member := s.expression(setting, setting.Name); member != nil && value != nil {
		equation := &syntax.Expr{Form: syntax.Operation, Op: syntax.Equal, Pos: value.Pos, Args: []*syntax.Expr{member, value}}
		s.class.Axioms = append(s.class.Axioms, syntax.Labelled{Expr: equation})
	}
}

func (s *supplier) constrain(setting sim.Setting) {
	if s.chosen < 0 && len(s.class.Systems) != 1 {
		s.fail(setting, "an init constraint needs one transition system; name it with %s = NAME", SystemSetting)
		return
	}
	constraints, findings := syntax.ParseExprs(textOf(setting, setting.Value))
	s.report(setting, findings)
	system := s.class.Systems[max(s.chosen, 0)]
	system.Init = append(system.Init, constraints...)
}
