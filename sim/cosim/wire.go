package cosim

import (
	"errors"
	"fmt"
	"strings"

	"laris/sim"
	"laris/sim/internal/outputs"
)

// An outputWire is "FROM -> TO PORT TELEGRAM(PATTERNS) => ACTION".
type outputWire struct {
	outputs.Pattern
	named  map[string]int // the place of each $name among the data
	action *action
}

// placed returns err as a finding at pos. A place within a line that a model
// parsed on its own means nothing to the user.
func placed(pos sim.Pos, err error) sim.Diagnostic {
	if list, ok := errors.AsType[sim.Diagnostics](err); ok && len(list) > 0 {
		err = list[0]
	}
	d, ok := errors.AsType[sim.Diagnostic](err)
	if !ok {
		return sim.Errorf(pos, "%v", err)
	}
	if d.Pos.Source != pos.Source {
		d.Pos = pos
	}
	return d
}

func (s *system) readWire(line Line, findings *sim.Diagnostics) error {
	trigger, rest, ok := strings.Cut(line.Text, "=>")
	if !ok {
		return errors.New("expected: wire FROM -> TO PORT TELEGRAM($x) => MODEL: INPUT, or: wire MODEL.VARIABLE => INPUT")
	}
	trigger, rest = strings.TrimSpace(trigger), strings.TrimSpace(rest)
	a := s.newAction(rest, line.Pos.Add(len(line.Text)-len(rest)))
	if strings.Contains(trigger, "->") {
		return s.readOutputWire(trigger, a)
	}
	return s.readChangeWire(trigger, line.Pos, a, findings)
}

func (s *system) readOutputWire(trigger string, a *action) error {
	pattern, err := outputs.Parse(trigger)
	if err != nil || pattern.Data == nil {
		return errors.New("expected FROM -> TO PORT TELEGRAM(DATA) before the =>")
	}
	params, err := pattern.Check(s.lead())
	if err != nil {
		return err
	}
	w, types := &outputWire{Pattern: pattern, named: map[string]int{}, action: a}, map[string]*sim.Type{}
	for i, datum := range w.Data {
		name, binds := strings.CutPrefix(datum, "$")
		switch {
		case binds && types[name] != nil:
			return fmt.Errorf("%s stands for two values", datum)
		case binds:
			types[name], w.named[name], w.Data[i] = params[i].Type, i, outputs.Any
		case datum != outputs.Any && !params[i].Type.Spells(datum):
			return fmt.Errorf("%s is not a value of type %s; write $%[1]s to give the value a name, or * for any", datum, params[i].Type.Name)
		}
	}
	if a.member == leader {
		return sim.Errorf(a.pos, "an output goes to another model: start with its name and a colon, as in %q", s.members[len(s.members)-1].name+": do ...")
	}
	s.outputs = append(s.outputs, w)
	return a.check(s.members[a.member].model, types)
}

func (w *outputWire) match(e sim.Event) (bindings, bool) {
	if !w.Matches(e) {
		return nil, false
	}
	values := bindings{}
	for name, i := range w.named {
		values[name] = e.Message.Args[i]
	}
	return values, true
}
