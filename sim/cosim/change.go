package cosim

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
)

// A changeWire is "VARIABLE [RELATION VALUE] => ACTION".
type changeWire struct {
	member    int
	path      string
	variable  string // the start of path that events name
	read      func(sim.State) sim.Value
	relation  string
	bound     string
	condition func(sim.Value) bool // nil if every value counts
	action    *action
}

func (w *changeWire) accepts(v sim.Value) bool { return w.condition == nil || w.condition(v) }

// fires tells whether the variable changed, or its condition became true.
func (w *changeWire) fires(before, after sim.Value) bool {
	if w.condition == nil {
		return !after.Equal(before)
	}
	return w.condition(after) && !w.condition(before)
}

var changeForm = regexp.MustCompile(`^([^\s<>=]+)\s*(?:(<=|>=|<|>|=)\s*(\S+))?$`)

func newChangeWire(trigger string, a *action) (*changeWire, error) {
	parts := changeForm.FindStringSubmatch(trigger)
	if parts == nil {
		return nil, errors.New("expected a variable before the =>, alone or compared with a value")
	}
	return &changeWire{path: parts[1], relation: parts[2], bound: parts[3], action: a}, nil
}

// compileCondition gives the wire its condition, once the variable's type is known.
func (w *changeWire) compileCondition(t *sim.Type) error {
	if w.relation == "" {
		return nil
	}
	if w.condition = conditionOn(t, w.relation, w.bound); w.condition == nil {
		return fmt.Errorf("%s is of type %s, so it is never %s %s", w.path, t.Name, w.relation, w.bound)
	}
	return nil
}

func (s *system) readChangeWire(trigger string, pos sim.Pos, a *action, findings *sim.Diagnostics) error {
	w, err := newChangeWire(trigger, a)
	if err != nil {
		return err
	}
	member, inner := s.owner(w.path)
	if member == leader {
		return fmt.Errorf("expected a variable of a named model, as in %s.VARIABLE, or a telegram with ->", s.members[len(s.members)-1].name)
	}
	model := s.members[member].model
	variable, ref, err := lookupField(model, inner)
	if err != nil {
		return fmt.Errorf("in %s: %w", s.members[member].name, err)
	}
	if err := w.compileCondition(ref.Type); err != nil {
		return err
	}
	if a.member == member {
		return sim.Errorf(a.pos, "a wire leads to another model, not back to %s", s.members[member].name)
	}
	if modes := modesOf(model, variable); len(modes) > 0 && !slices.Contains(modes, "Outgoing") && !slices.Contains(modes, "InOut") {
		findings.Warningf(pos, "%s is not an outgoing variable", w.path)
	}
	w.member, w.variable, w.read = member, s.members[member].path(variable), ref.Read
	s.changes = append(s.changes, w)

	types := map[string]*sim.Type{"value": ref.Type}
	if isNumber(ref.Type.Kind) {
		types["whole"] = &sim.Type{Name: "whole number", Kind: sim.KindInt}
	}
	return a.check(s.members[a.member].model, types)
}

func isNumber(k sim.Kind) bool { return k == sim.KindInt || k == sim.KindReal }

// conditionOn returns the test of a value of type t, or nil if it makes no sense.
func conditionOn(t *sim.Type, relation, text string) func(sim.Value) bool {
	if isNumber(t.Kind) {
		bound, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(bound) {
			return nil
		}
		below, same, above := strings.Contains(relation, "<"), strings.Contains(relation, "="), strings.Contains(relation, ">")
		return func(v sim.Value) bool {
			x := v.Real()
			return isNumber(v.Kind()) && (below && x < bound || same && x == bound || above && x > bound)
		}
	}
	i := slices.IndexFunc(samples(t), func(v sim.Value) bool {
		name := v.String()
		if v.Kind() == sim.KindBool {
			return strings.EqualFold(text, name)
		}
		return text == name || strings.HasSuffix(name, "."+text) || strings.HasSuffix(text, "."+name)
	})
	if i < 0 || relation != "=" {
		return nil
	}
	return samples(t)[i].Equal
}

// lookupField resolves a variable, or a field of one.
func lookupField(m sim.Model, path string) (variable string, ref sim.Ref, err error) {
	if ref, ok := m.Lookup(path); ok && !ref.Constant && ref.Type != nil {
		return path, ref, nil
	}
	if dot := strings.LastIndexByte(path, '.'); dot > 0 {
		if variable, record, err := lookupField(m, path[:dot]); err == nil {
			for _, field := range record.Type.Fields {
				if field.Name == path[dot+1:] {
					return variable, sim.Ref{Type: field.Type, Read: fieldReader(record, field.Name)}, nil
				}
			}
		}
	}
	paths := func(yield func(string) bool) {
		for n := range m.Describe(m.Initial()).Values() {
			if !yield(n.Path) {
				return
			}
		}
	}
	return "", sim.Ref{}, fmt.Errorf("there is no variable %s%s", path, spell.Hint(path, paths))
}

func fieldReader(record sim.Ref, name string) func(sim.State) sim.Value {
	return func(s sim.State) sim.Value {
		var field sim.Value
		if parts := record.Read(s).Compound(); parts != nil {
			field, _ = parts.At(sim.Symbol(name)) // a field that is missing has no value
		}
		return field
	}
}

func modesOf(m sim.Model, path string) []string {
	for n := range m.Describe(m.Initial()).Values() {
		if n.Path == path {
			return n.Tags
		}
	}
	return nil
}

func changeValues(v sim.Value) bindings {
	whole := v
	if v.Kind() == sim.KindReal {
		// Beyond 64 bits it stays a real, which no whole number's place accepts.
		if floor := math.Floor(v.Real()); math.Abs(floor) < math.MaxInt64 {
			whole = sim.Int(int64(floor))
		}
	}
	return bindings{"value": v, "whole": whole}
}
