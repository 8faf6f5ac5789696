package machine

import (
	"slices"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/sysml/internal/blocks"
	"laris/sim/sysml/internal/bpred"
)

// integersSetting bounds every integer that has no setting of its own.
const integersSetting = "integers"

// maxBound is the largest number of values in a setting.
const maxBound = 100_000

// Unspecified lists the open types that no setting gives an interval.
func Unspecified(system *blocks.System, settings []sim.Setting) []sim.Parameter {
	var open []sim.Parameter
	for _, t := range system.OpenTypes {
		if !slices.ContainsFunc(settings, func(s sim.Setting) bool { return s.Name == t.Name }) {
			open = append(open, sim.Parameter{Name: t.Name, What: "a primitive type, run as an interval of integers", Example: "0..100", Pos: t.Pos})
		}
	}
	return open
}

// closeTypes applies the settings for open types, and returns the others.
func closeTypes(system *blocks.System, settings []sim.Setting, findings *sim.Diagnostics) []sim.Setting {
	for _, p := range Unspecified(system, settings) {
		findings.Errorf(p.Pos, "the type %s needs values to run; say which, as in: given %[1]s = %s", p.Name, p.Example)
	}
	var others []sim.Setting
	closed := map[*bpred.Type]bool{}
	for _, s := range settings {
		at := slices.IndexFunc(system.OpenTypes, func(t blocks.OpenType) bool { return t.Name == s.Name })
		if at < 0 {
			others = append(others, s)
			continue
		}
		set, problem := bpred.ParseSet(s.Value, bpred.BuiltIn("INTEGER"), system.Strings)
		if problem != nil || len(set) != 1 {
			findings.Errorf(s.Pos, "the type %s needs an interval of integers, such as 0..100, not %s", s.Name, s.Value)
			continue
		}
		t := system.OpenTypes[at].Type
		t.Span, t.Open, closed[t] = set[0], false, true
	}
	for _, i := range system.Instances {
		for slot, v := range i.Block.Variables {
			if initial := i.Initial[slot]; closed[v.Type] && (initial.Foreign || !v.Type.Has(initial.Number)) {
				findings.Errorf(v.Pos, "%s.%s starts at %s, which is not in %s = %s", i.Name, v.Name, initial.Text, v.Type.Name, v.Type.Span)
			}
		}
	}
	return others
}

// isChosen tells whether a slot is an output or a local of a leaf.
func (p *program) isChosen(slot int) bool {
	v := &p.variables[slot]
	return v.unit.Block.IsLeaf() && v.index(slot) >= v.unit.Block.FirstOutput && slot != v.unit.phase
}

// bound applies the settings for the variables of leaves.
func (p *program) bound(settings []sim.Setting, findings *sim.Diagnostics) {
	for _, s := range settings {
		if s.Name == integersSetting {
			p.boundIntegers(p.readBound(s, bpred.BuiltIn("INTEGER"), findings))
		}
	}
	for _, s := range settings {
		slot, known := p.slotByPath[s.Name]
		switch {
		case s.Name == integersSetting:
		case !known:
			names := []string{integersSetting}
			for slot := range p.variables {
				if p.isChosen(slot) {
					names = append(names, p.variables[slot].path)
				}
			}
			findings.Errorf(s.Pos, "there is no setting %s: a SysML model takes %s, and INSTANCE.VARIABLE for a leaf%s", s.Name, integersSetting, spell.Hint(s.Name, slices.Values(names)))
		case !p.isChosen(slot):
			findings.Errorf(s.Pos, "%s is not an output or a local of a leaf, so its values are no choice", s.Name)
		default:
			v := &p.variables[slot]
			v.given = p.readBound(s, v.Type, findings)
			v.givenMembers = slices.Collect(v.given.Members)
		}
	}
}

func (p *program) readBound(s sim.Setting, t *bpred.Type, findings *sim.Diagnostics) bpred.Set {
	set, problem := bpred.ParseSet(s.Value, t, p.system.Strings)
	if problem != nil {
		findings.Errorf(s.Pos, "in the setting %s: %v; write a value, an interval as in 0..3, or a list as in {0, 5..7}", s.Name, problem)
		return nil
	}
	if size, ok := set.Size(); !ok || size > maxBound {
		findings.Errorf(s.Pos, "the setting %s has more values than the limit of %d", s.Name, maxBound)
		return nil
	}
	return set
}

// boundIntegers leaves out the types that have no value in the set.
func (p *program) boundIntegers(set bpred.Set) {
	byType := map[*bpred.Type]*variable{}
	for slot := range p.variables {
		v := &p.variables[slot]
		if v.Type.Kind != bpred.Integer || !p.isChosen(slot) {
			continue
		}
		if first := byType[v.Type]; first != nil {
			v.given, v.givenMembers = first.given, first.givenMembers
			continue
		}
		for _, span := range set {
			v.given = append(v.given, span.Meet(v.Type.Span))
		}
		v.given = bpred.SetOf(v.given...)
		v.givenMembers, byType[v.Type] = slices.Collect(v.given.Members), v
	}
}
