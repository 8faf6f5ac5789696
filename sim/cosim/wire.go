package cosim

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
)

// An outputWire is "FROM -> TO PORT TELEGRAM(PATTERNS) => ACTION".
type outputWire struct {
	from, to, port, name string   // "*" for any
	args                 []string // "*", "$name" or a value
	action               *action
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

var outputForm = regexp.MustCompile(`^([\w*]+)\s*->\s*([\w*]+)\s+([\w*]+)\s+(\w+)\s*\((.*)\)$`)

func (s *system) readOutputWire(trigger string, a *action) error {
	parts := outputForm.FindStringSubmatch(trigger)
	if parts == nil {
		return errors.New("expected FROM -> TO PORT TELEGRAM(DATA) before the =>")
	}
	w := &outputWire{from: parts[1], to: parts[2], port: parts[3], name: parts[4], action: a}
	if data := strings.Join(strings.Fields(parts[5]), ""); data != "" {
		w.args = strings.Split(data, ",")
	}
	if err := s.checkRoute(w); err != nil {
		return err
	}
	params, err := s.signature(w.name)
	if err != nil {
		return err
	}
	if len(params) != len(w.args) {
		return fmt.Errorf("%s carries %d values, not %d", w.name, len(params), len(w.args))
	}
	types := map[string]*sim.Type{}
	for i, arg := range w.args {
		name, binds := strings.CutPrefix(arg, "$")
		switch {
		case binds && types[name] != nil:
			return fmt.Errorf("%s stands for two values", arg)
		case binds:
			types[name] = params[i].Type
		case arg != "*" && !params[i].Type.Spells(arg):
			return fmt.Errorf("%s is not a value of type %s; write $%s to give the value a name, or * for any", arg, params[i].Type.Name, arg)
		}
	}
	if a.member == leader {
		return sim.Errorf(a.pos, "an output goes to another model: start with its name and a colon, as in %q", s.members[len(s.members)-1].name+": do ...")
	}
	s.outputs = append(s.outputs, w)
	return a.check(s.members[a.member].model, types)
}

// checkRoute makes sure that the wire could ever see an output.
func (s *system) checkRoute(w *outputWire) error {
	lead := s.lead()
	inside := map[string]bool{}
	for part := range lead.Describe(lead.Initial()).Parts.All() {
		inside[part.Path] = true
	}
	typeOf := func(name string) string {
		if ref, ok := lead.Lookup(name); ok && ref.Constant && ref.Type != nil {
			return ref.Type.Name
		}
		return ""
	}
	switch {
	case w.from != "*" && !inside[w.from]:
		return fmt.Errorf("the leading model has no component %s%s", w.from, spell.Hint(w.from, maps.Keys(inside)))
	case inside[w.to]:
		return fmt.Errorf("%s is inside the model; only a telegram to Log, Inf or an external component can be wired", w.to)
	case w.to != "*" && typeOf(w.to) != "Component":
		return fmt.Errorf("the leading model has no external component %s", w.to)
	case w.port != "*" && typeOf(w.port) != "Port":
		return fmt.Errorf("the leading model has no port %s", w.port)
	}
	return nil
}

func (s *system) signature(name string) ([]sim.Field, error) {
	var names []string
	for _, signature := range s.Signatures() {
		if signature.Class != "" {
			continue
		}
		if signature.Name == name {
			return signature.Params, nil
		}
		names = append(names, signature.Name)
	}
	return nil, fmt.Errorf("the leading model has no telegram %s%s", name, spell.Hint(name, slices.Values(names)))
}

func (w *outputWire) match(e sim.Event) (bindings, bool) {
	is := func(pattern, name string) bool { return pattern == "*" || pattern == name }
	if e.Message.Name != w.name || !is(w.from, e.Actor) || !is(w.to, e.Peer) || !is(w.port, e.Message.Port) {
		return nil, false
	}
	values := bindings{}
	for i, arg := range w.args {
		if name, binds := strings.CutPrefix(arg, "$"); binds {
			values[name] = e.Message.Args[i]
		} else if !is(arg, e.Message.Args[i].String()) {
			return nil, false
		}
	}
	return values, true
}
