package cosim

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
)

// A guest is a partner that is the behaviour of one part of the leader. Each
// time that the part runs, the guest is given the part's inputs, runs its
// cycles, and sets the part's outputs.
type guest struct {
	*system
	member  int
	part    string
	vacancy sim.Vacancy
	inputs  []guestInput
	outputs []guestOutput
}

// A guestInput is "PART.VARIABLE [RELATION VALUE] => MODEL: INPUT".
type guestInput struct {
	*changeWire
	index int // in the vacancy
}

// A guestOutput is "MODEL.VARIABLE => PART.VARIABLE".
type guestOutput struct {
	index int // in the vacancy
	read  func(sim.State) sim.Value
	reads []string
	pos   sim.Pos
}

func (g *guest) model() sim.Model { return g.members[g.member].model }

func (g *guest) Initial() sim.State { return g.model().Initial() }

func (g *guest) AppendKey(dst []byte, s sim.State) []byte { return g.model().AppendKey(dst, s) }

func (g *guest) React(ctx context.Context, s sim.State, variables []sim.Value, trace *sim.Trace) (sim.State, []sim.Result, error) {
	st := stepper{system: g.system, ctx: ctx, state: make(state, len(g.members)), trace: trace}
	st.state[g.member] = s
	for _, w := range g.inputs {
		if err := g.give(&st, w, variables[w.index]); err != nil {
			return nil, nil, err
		}
	}
	m := &g.members[g.member]
	for range m.cycles {
		if err := st.move(g.member, m.tick, nil); err != nil {
			return nil, nil, err
		}
	}
	results := make([]sim.Result, len(g.outputs))
	for i, w := range g.outputs {
		value := w.read(st.state[g.member])
		if value.Kind() == sim.KindSymbol {
			value = sim.Symbol(lastSegment(value.String()))
		}
		results[i] = sim.Result{Value: value, Pos: w.pos, Reads: w.reads}
	}
	return st.state[g.member], results, nil
}

// give takes the input that a wire ends in, if the wire accepts the value.
func (g *guest) give(st *stepper, w guestInput, value sim.Value) error {
	if !w.accepts(value) {
		return nil
	}
	name := g.members[g.member].name
	st.trace.Add(sim.Event{Kind: sim.Begin, Actor: name, Pos: w.action.pos, Name: "wire", Reads: []string{w.path}})
	return st.act(w.action, changeValues(value), func(e *sim.Event) bool {
		e.Actor = name
		return e.Kind != sim.Begin
	})
}

// A guestList holds the guests by member, while the wires are read.
type guestList struct {
	*system
	guests []*guest
}

func (l *guestList) readWire(line Line) error {
	trigger, target, ok := strings.Cut(line.Text, "=>")
	if !ok {
		return errors.New("expected: wire LEAF.INPUT => MODEL: INPUT, or: wire MODEL.VARIABLE => LEAF.OUTPUT")
	}
	trigger, target = strings.TrimSpace(trigger), strings.TrimSpace(target)
	if member, inner := l.owner(trigger); member != leader {
		return l.readOutput(member, inner, target, line.Pos)
	}
	return l.readInput(trigger, l.newAction(target, line.Pos.Add(len(line.Text)-len(target))))
}

// place makes a member the guest of the part that a path is in, and returns the
// index of the path in the vacancy.
func (l *guestList) place(member int, path string) (*guest, int, error) {
	part, _, _ := strings.Cut(path, ".")
	for _, other := range l.guests {
		if other != nil && (other.member == member) != (other.part == part) {
			return nil, 0, fmt.Errorf("%s is the behaviour of %s already; a model serves one leaf, and a leaf has one model", l.members[other.member].name, other.part)
		}
	}
	if l.guests[member] == nil {
		vacancy, err := l.lead().(sim.Hosting).Vacancy(part)
		if err != nil {
			return nil, 0, err
		}
		l.guests[member] = &guest{system: l.system, member: member, part: part, vacancy: vacancy}
	}
	g := l.guests[member]
	var paths []string
	for _, v := range g.vacancy.Variables {
		paths = append(paths, v.Path)
	}
	index := slices.Index(paths, path)
	if index < 0 {
		return nil, 0, fmt.Errorf("%s is not a port or a property of %s%s", path, part, spell.Hint(path, slices.Values(paths)))
	}
	return g, index, nil
}

func (l *guestList) readInput(trigger string, a *action) error {
	if a.member == leader {
		name := l.members[len(l.members)-1].name
		return fmt.Errorf("a wire leads from a leaf to an input of a named model, as in %q, or from a variable of that model, as in %s.VARIABLE, to the leaf", name+": do ...", name)
	}
	w, err := newChangeWire(trigger, a)
	if err != nil {
		return err
	}
	g, index, err := l.place(a.member, w.path)
	if err != nil {
		return err
	}
	t := g.vacancy.Variables[index].Type
	if g.vacancy.FirstOutput <= index && index < g.vacancy.FirstLocal {
		return fmt.Errorf("%s is an output; only the inputs and locals of a leaf can be given to its model", w.path)
	}
	if err := w.compileCondition(t); err != nil {
		return err
	}
	g.inputs = append(g.inputs, guestInput{w, index})
	return a.check(g.model(), map[string]*sim.Type{"value": t})
}

func (l *guestList) readOutput(member int, source, target string, pos sim.Pos) error {
	g, index, err := l.place(member, target)
	if err != nil {
		return err
	}
	if index < g.vacancy.FirstOutput {
		return fmt.Errorf("%s is an input, which its connector sets", target)
	}
	if g.sets(index) {
		return fmt.Errorf("%s has a wire to it already", target)
	}
	m := &l.members[member]
	variable, ref, err := lookupField(m.model, source)
	g.outputs = append(g.outputs, guestOutput{index: index, read: ref.Read, reads: []string{m.path(variable)}, pos: pos})
	if err != nil {
		return fmt.Errorf("in %s: %w", m.name, err)
	}
	if why := misfit(ref.Type, g.vacancy.Variables[index].Type); why != "" {
		return fmt.Errorf("%s cannot be wired to %s: %s", m.path(source), target, why)
	}
	return nil
}

// misfit says why not every value of one type can be taken for one of another.
// The range of a number is left to be checked when it is carried.
func misfit(from, to *sim.Type) string {
	if from.Kind != to.Kind {
		return fmt.Sprintf("the one is of type %s, and the other of type %s", from.Name, to.Name)
	}
	for _, literal := range from.Members {
		if name := lastSegment(literal.String()); to.Kind == sim.KindSymbol && !to.Spells(name) {
			return fmt.Sprintf("%s has no literal %s", to.Name, name)
		}
	}
	return ""
}

func (g *guest) sets(index int) bool {
	return slices.ContainsFunc(g.outputs, func(w guestOutput) bool { return w.index == index })
}

// checkWhole reports the ports that no wire serves.
func (g *guest) checkWhole(pos sim.Pos, findings *sim.Diagnostics) {
	name := g.members[g.member].name
	for index, v := range g.vacancy.Variables[:g.vacancy.FirstLocal] {
		switch {
		case index >= g.vacancy.FirstOutput && !g.sets(index):
			findings.Errorf(pos, "%s must set every output of %s; add: wire %[1]s.VARIABLE => %[3]s", name, g.part, v.Path)
		case index < g.vacancy.FirstOutput && !slices.ContainsFunc(g.inputs, func(w guestInput) bool { return w.index == index }):
			findings.Warningf(pos, "no wire gives %s to %s", v.Path, name)
		}
	}
}
