package machine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/term"
)

// startWord begins the choice of an initial state.
const startWord = "initially"

// A start holds the initial states.
type start struct {
	states  []*initialChoice
	varying []*ground.Member // the variables in which they differ
	varies  map[*ground.Member]bool
}

// An initialChoice picks one of several initial states.
type initialChoice struct {
	model *Model
	codes []uint32
}

func (c *initialChoice) Kind() sim.ChoiceKind { return sim.Internal }
func (c *initialChoice) Actor() string        { return c.model.system.Def.Name }

// String gives the values of the variables that the init constraint leaves open.
func (c *initialChoice) String() string {
	equations := make([]string, len(c.model.start.varying))
	for i, member := range c.model.start.varying {
		equations[i] = member.Path + " = " + c.model.memberValue(member, c.codes).String()
	}
	return startWord + " " + strings.Join(equations, ", ")
}

func (m *Model) findStart() {
	states := m.system.InitialStates()
	m.start.varies = map[*ground.Member]bool{}
	for _, values := range states {
		codes := make([]uint32, len(values))
		for i, value := range values {
			if codes[i] = m.system.Slots[i].CodeOf(value); value != states[0][i] {
				m.start.varies[m.system.Places[i].Member] = true
			}
		}
		m.start.states = append(m.start.states, &initialChoice{m, codes})
	}
	m.start.varying = slices.DeleteFunc(slices.Clone(m.system.Variables), func(member *ground.Member) bool { return !m.start.varies[member] })
}

func (m *Model) begin(from *state, c *initialChoice, trace *sim.Trace) (sim.State, error) {
	if !from.prelude {
		return nil, errors.New("an initial state can be chosen only as the first step, and only where there are several")
	}
	to := &state{codes: c.codes}
	if trace.Wants(sim.Begin) {
		trace.Add(sim.Event{Kind: sim.Begin, Actor: c.Actor(), Pos: m.system.Def.Pos, Name: "init_constraint"})
	}
	if trace.Wants(sim.Assign) {
		for _, member := range m.start.varying {
			for _, slot := range member.Slots {
				trace.Add(m.assignEvent(slot, to))
			}
		}
	}
	return to, nil
}

// parseStart finds the one initial state that satisfies some conditions.
func (m *Model) parseStart(text string) (sim.Choice, error) {
	conditions, err := parseExprs(text)
	if err != nil {
		return nil, err
	}
	var codes []term.Code
	for _, condition := range conditions {
		checked, err := m.system.Spec.Formula(condition, m.system.Def)
		if err == nil {
			err = m.system.Do(func() { codes = append(codes, m.system.Compile(m.system.Reduce(checked, nil))) })
		}
		if err != nil {
			return nil, plain(err)
		}
	}
	var matching []*initialChoice
	for _, initial := range m.start.states {
		if !slices.ContainsFunc(codes, func(code term.Code) bool { return code(initial.codes) != 1 }) {
			matching = append(matching, initial)
		}
	}
	switch len(matching) {
	case 0:
		return nil, fmt.Errorf("no initial state has %s", text)
	case 1:
		return matching[0], nil
	default:
		return nil, fmt.Errorf("%d initial states have %s; say more, as in: %s", len(matching), text, matching[0])
	}
}
