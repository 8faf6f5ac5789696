// Package outputs reads patterns for the telegrams that leave a model, as
// expectations and wires write them. A pattern that could match nothing is
// refused, because it would go unnoticed.
package outputs

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/pasted"
	"laris/sim/internal/spell"
)

// Any stands for any name or value.
const Any = "*"

// A Pattern is "FROM -> TO PORT TELEGRAM(DATA)". What is left off its end is [Any].
type Pattern struct {
	From, To, Port, Name string

	// Data has no blanks in it. It is nil if the pattern has no brackets.
	Data []string
}

// Everything matches every output.
var Everything = Pattern{From: Any, To: Any, Port: Any, Name: Any}

var form = regexp.MustCompile(`^([\w*]+)\s*->\s*([\w*]+)(?:\s+([\w*]+)(?:\s+([\w*]+)\s*(\(.*\))?)?)?$`)

// Parse reads a pattern. It does not look at any model.
func Parse(text string) (Pattern, error) {
	if odd := pasted.In(text); odd != "" {
		return Pattern{}, errors.New(odd)
	}
	parts := form.FindStringSubmatch(text)
	if parts == nil {
		return Pattern{}, errors.New("expected FROM -> TO PORT TELEGRAM(DATA), where * stands for anything")
	}
	p := Everything
	for i, name := range []*string{&p.From, &p.To, &p.Port, &p.Name} {
		if parts[i+1] != "" {
			*name = parts[i+1]
		}
	}
	if data := withoutBlanks(parts[5]); data != "" {
		p.Data = split(data[1 : len(data)-1])
	}
	return p, nil
}

func withoutBlanks(text string) string { return strings.Join(strings.Fields(text), "") }

// split cuts at the commas that are outside all brackets.
func split(text string) []string {
	data, depth, start := []string{}, 0, 0
	for i, r := range text {
		switch {
		case strings.ContainsRune("([{", r):
			depth++
		case strings.ContainsRune(")]}", r):
			depth--
		case r == ',' && depth == 0:
			data, start = append(data, text[start:i]), i+1
		}
	}
	if text == "" {
		return data
	}
	return append(data, text[start:])
}

// Check makes sure that the names and the number of data are the model's. It
// returns the parameters that the data stand for, and leaves their values to
// the caller.
func (p Pattern) Check(m sim.Model) ([]sim.Field, error) {
	model, ok := m.(sim.Communicating)
	if !ok || len(model.Signatures()) == 0 {
		return nil, errors.New("this model has no telegrams, so it has no outputs")
	}
	if err := p.checkRoute(m); err != nil {
		return nil, err
	}
	if p.Name == Any {
		if p.Data != nil {
			return nil, errors.New("only a telegram with a name can be given data")
		}
		return nil, nil
	}
	var names []string
	for _, s := range model.Signatures() {
		switch {
		case s.Class != "":
		case s.Name != p.Name:
			names = append(names, s.Name)
		case p.Data == nil:
			return nil, nil
		case len(p.Data) != len(s.Params):
			return nil, fmt.Errorf("%s carries %d values, not %d", p.Name, len(s.Params), len(p.Data))
		default:
			return s.Params, nil
		}
	}
	return nil, fmt.Errorf("the model has no telegram %s%s", p.Name, spell.Hint(p.Name, slices.Values(names)))
}

func (p Pattern) checkRoute(m sim.Model) error {
	inside := map[string]bool{}
	for part := range m.Describe(m.Initial()).Parts.All() {
		inside[part.Path] = true
	}
	is := func(name, typ string) bool {
		ref, ok := m.Lookup(name)
		return name == Any || ok && ref.Constant && ref.Type != nil && ref.Type.Name == typ
	}
	switch {
	case p.From != Any && !inside[p.From]:
		return fmt.Errorf("%s is no component inside the model, so it sends no output%s", p.From, spell.Hint(p.From, maps.Keys(inside)))
	case inside[p.To]:
		return fmt.Errorf("%s is inside the model; an output is a telegram to Log, Inf or an external component", p.To)
	case !is(p.To, "Component"):
		return fmt.Errorf("the model has no external component %s", p.To)
	case !is(p.Port, "Port"):
		return fmt.Errorf("the model has no port %s", p.Port)
	}
	return nil
}

// Matches tells whether an output fits the pattern.
func (p Pattern) Matches(e sim.Event) bool {
	fits := func(pattern, text string) bool { return pattern == Any || pattern == text }
	if !fits(p.Name, e.Message.Name) || !fits(p.From, e.Actor) || !fits(p.To, e.Peer) || !fits(p.Port, e.Message.Port) {
		return false
	}
	return p.Data == nil || slices.EqualFunc(p.Data, e.Message.Args, func(datum string, v sim.Value) bool {
		return datum == Any || datum == withoutBlanks(v.String())
	})
}
