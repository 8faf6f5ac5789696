package cosim

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
)

// An action is the input that a wire ends in: a choice with holes for values.
type action struct {
	member int
	text   string
	pos    sim.Pos
	names  []string  // of the holes, without their $
	truth  [2]string // how the member spells false and true
}

type bindings map[string]sim.Value

var hole = regexp.MustCompile(`\$\w*`)

var truthSpellings = [][2]string{{"false", "true"}, {"False", "True"}, {"FALSE", "TRUE"}}

func (s *system) newAction(text string, pos sim.Pos) *action {
	member, rest := s.addressed(text)
	a := &action{member: member, text: rest, pos: pos}
	for _, found := range hole.FindAllString(rest, -1) {
		if !slices.Contains(a.names, found[1:]) {
			a.names = append(a.names, found[1:])
		}
	}
	return a
}

// check has the receiving model type-check the action: with every literal that
// each hole can hold, and with samples of its numbers.
func (a *action) check(m sim.Model, types map[string]*sim.Type) error {
	first := bindings{}
	for _, name := range a.names {
		switch {
		case types[name] == nil:
			return sim.Errorf(a.pos, "nothing before the => is called $%s%s", name, spell.Hint(name, maps.Keys(types)))
		case len(samples(types[name])) == 0:
			return sim.Errorf(a.pos, "$%s is of type %s; a wire carries truth values, numbers and literals", name, types[name].Name)
		}
		first[name] = samples(types[name])[0]
	}
	var complaint error
	for _, a.truth = range truthSpellings {
		err := a.try(m, first)
		if err == nil {
			return a.tryEach(m, types, first)
		}
		complaint = cmp.Or(complaint, err)
		if _, known := m.Lookup(a.truth[1]); known {
			return err
		}
	}
	return complaint
}

func (a *action) tryEach(m sim.Model, types map[string]*sim.Type, first bindings) error {
	for _, name := range a.names {
		values := maps.Clone(first)
		for _, values[name] = range samples(types[name]) {
			if err := a.try(m, values); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *action) try(m sim.Model, values bindings) error {
	text := a.filled(values)
	choice, err := m.Parse(text)
	switch {
	case err != nil:
		return sim.Errorf(a.pos, "this wire cannot carry %q: %s", text, placed(a.pos, err).Message)
	case choice.Kind() != sim.Input && choice.Kind() != sim.Fault:
		return sim.Errorf(a.pos, "a wire ends in an input, and %q is none", text)
	}
	return nil
}

func samples(t *sim.Type) []sim.Value {
	switch t.Kind {
	case sim.KindBool:
		return []sim.Value{sim.Bool(false), sim.Bool(true)}
	case sim.KindInt:
		return []sim.Value{sim.Int(1)}
	case sim.KindReal:
		return []sim.Value{sim.Real(1.5)}
	case sim.KindSymbol:
		return t.Members
	default:
		return nil
	}
}

func (a *action) filled(values bindings) string {
	return hole.ReplaceAllStringFunc(a.text, func(found string) string { return a.spelt(values[found[1:]]) })
}

func (a *action) spelt(v sim.Value) string {
	var number string
	switch v.Kind() {
	case sim.KindBool:
		if v.Bool() {
			return a.truth[1]
		}
		return a.truth[0]
	case sim.KindInt:
		number = strconv.FormatInt(v.Int(), 10)
	case sim.KindReal:
		if number = strconv.FormatFloat(v.Real(), 'f', -1, 64); !strings.Contains(number, ".") {
			number += ".0"
		}
	default:
		return lastSegment(v.String())
	}
	// Without brackets, "a <$x" would read as an assignment in EFS.
	if v.Real() < 0 {
		return fmt.Sprintf("(%s)", number)
	}
	return number
}

func lastSegment(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }
