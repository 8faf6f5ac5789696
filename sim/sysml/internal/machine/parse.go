package machine

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/sysml/internal/bpred"
)

// cutWord splits off the first word of text.
func cutWord(text string) (word, rest string) {
	text = strings.TrimLeft(text, " \t")
	if end := strings.IndexAny(text, " \t"); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

// Parse implements [sim.Model].
func (m *model) Parse(line string) (sim.Choice, error) {
	c, rest, err := m.parseHead(line)
	if err != nil {
		return nil, err
	}
	if c.verb != verbInput {
		word, after := cutWord(rest)
		switch {
		case word == "":
			return c, nil
		case c.verb == verbTick:
			return nil, errors.New("tick takes no values; write: cycle with INSTANCE.NAME = VALUE")
		case word != "with":
			return nil, fmt.Errorf("found %q after %q; values follow as in: with NAME = VALUE, NAME = VALUE", word, c)
		}
		rest = after
	}
	for _, item := range splitItems(rest) {
		b, err := m.parseBinding(c, item)
		if err != nil {
			return nil, err
		}
		c.values = append(c.values, b)
	}
	slices.SortFunc(c.values, func(a, b binding) int { return a.slot - b.slot })
	for i := 1; i < len(c.values); i++ {
		if c.values[i].slot == c.values[i-1].slot {
			return nil, fmt.Errorf("%s is given twice", c.nameOf(c.values[i].slot))
		}
	}
	return c, nil
}

// parseHead reads a line up to its values.
func (m *model) parseHead(line string) (c *choice, rest string, err error) {
	verb, rest := cutWord(line)
	c = &choice{program: m.program, verb: verb, unit: m.units[0]}
	switch verb {
	case verbCycle, verbTick, verbInput:
		return c, rest, nil
	case verbRun, verbReturn, verbCall:
	default:
		return nil, "", fmt.Errorf("a step of a SysML model starts with run, call, return, cycle, tick or input, not %q", verb)
	}
	name, rest := cutWord(rest)
	operation := ""
	if verb == verbCall {
		name, operation, _ = strings.Cut(name, ".")
	}
	if c.unit, err = m.unitNamed(name); err != nil {
		return nil, "", err
	}
	switch verb {
	case verbCall:
		c.operation, err = m.operationNamed(c.unit, operation)
	case verbReturn:
		if c.operation = c.unit.finish; c.unit.Block.IsLeaf() {
			err = fmt.Errorf("%s has no parts, so its schedule is one call with no return", name)
		}
	}
	return c, rest, err
}

func (p *program) unitNamed(name string) (*unit, error) {
	if u := p.unitByName[name]; u != nil {
		return u, nil
	}
	if name == "" {
		return nil, errors.New("the name of an instance is missing")
	}
	for _, u := range p.units[1:] {
		if u.Role.Name == name || u.Block.Name == name {
			return nil, fmt.Errorf("%s is a part or a block; name its instance, such as %s", name, u.Name)
		}
	}
	return nil, fmt.Errorf("there is no instance %s%s", name, spell.Hint(name, maps.Keys(p.unitByName)))
}

// callsOf returns the operations that the parent of u calls on it.
func (p *program) callsOf(u *unit) []int {
	first, last := u.schedule, u.finish
	for first > 0 && p.operations[first-1].unit == u {
		first--
	}
	for last+1 < len(p.operations) && p.operations[last+1].unit == u {
		last++
	}
	var calls []int
	for i := first; i <= last; i++ {
		if calls = append(calls, i); i == u.schedule {
			i = u.finish
		}
	}
	return calls
}

func (p *program) operationNamed(u *unit, name string) (int, error) {
	if name == scheduleWord {
		return u.schedule, nil
	}
	known := []string{scheduleWord}
	for _, i := range p.callsOf(u) {
		own := u.Operation(p.operations[i].Kind, p.operations[i].Variable)
		if own == name {
			return i, nil
		}
		known = append(known, own)
	}
	return 0, fmt.Errorf("no operation %q of %s is ever called%s", name, u.Name, spell.Hint(name, slices.Values(known)))
}

// splitItems splits text at the commas that are outside strings.
func splitItems(text string) []string {
	var items []string
	start, quoted := 0, false
	for i := range len(text) {
		if text[i] == '"' {
			quoted = !quoted
		} else if text[i] == ',' && !quoted {
			items, start = append(items, text[start:i]), i+1
		}
	}
	return append(items, text[start:])
}

func (m *model) parseBinding(c *choice, item string) (binding, error) {
	name, text, ok := strings.Cut(item, "=")
	if !ok {
		return binding{}, fmt.Errorf("found %q where NAME = VALUE is needed", strings.TrimSpace(item))
	}
	slot, err := m.settableSlot(c, strings.TrimSpace(name))
	if err != nil {
		return binding{}, err
	}
	value, problem := bpred.ParseValue(text, m.variables[slot].Type, m.system.Strings)
	if problem != nil {
		return binding{}, fmt.Errorf("for %s: %w", c.nameOf(slot), problem)
	}
	return binding{slot, value.Number}, nil
}

func (m *model) settableSlot(c *choice, name string) (int, error) {
	slot, known := m.slotByPath[name]
	if !known {
		slot, known = m.slotByPath[c.unit.Name+"."+name]
	}
	if known {
		return slot, m.whyNotSettable(c, slot)
	}
	var names []string
	for slot := range m.settable(c) {
		if names = append(names, c.nameOf(slot)); m.variables[slot].Name == name {
			return 0, fmt.Errorf("name the instance too, as in %s", m.variables[slot].path)
		}
	}
	return 0, fmt.Errorf("this step sets no variable %s%s", name, spell.Hint(name, slices.Values(names)))
}

// whyNotSettable returns nil if c may name a value for a slot.
func (m *model) whyNotSettable(c *choice, slot int) error {
	v := &m.variables[slot]
	u, isInput := v.unit, v.index(slot) < v.unit.Block.FirstOutput
	first, end := c.span()
	switch {
	case c.verb == verbInput && isInput && u.Parent == nil:
		return nil
	case c.verb == verbInput:
		return fmt.Errorf("input sets the in ports of the root instance, and %s is not one", v.path)
	case slot == u.phase:
		return fmt.Errorf("%s follows from the schedule", v.path)
	case isInput && u.Parent == nil:
		return fmt.Errorf("%s is an input of the whole model; write: input %s = VALUE", v.path, v.Name)
	case isInput:
		return fmt.Errorf("%s is an input, which its connector sets", v.path)
	case !u.Block.IsLeaf():
		return fmt.Errorf("%s has parts, so its values follow from theirs", u.Name)
	case !m.isFree(u):
		return fmt.Errorf("%s takes its values from the model that is wired to it", u.Name)
	case u.schedule < first || u.schedule >= end:
		return fmt.Errorf("the schedule of %s is not in this step", u.Name)
	default:
		return nil
	}
}

// settable yields the slots that c may name a value for.
func (m *model) settable(c *choice) iter.Seq[int] {
	return func(yield func(int) bool) {
		slots := func(first, end int) bool {
			for first < end && yield(first) {
				first++
			}
			return first == end
		}
		if c.verb == verbInput {
			slots(0, c.unit.Block.FirstOutput)
		}
		first, end := c.span()
		for _, o := range m.operations[first:end] {
			if o.decides() && m.isFree(o.unit) && !slots(o.unit.base+o.unit.Block.FirstOutput, o.unit.phase) {
				return
			}
		}
	}
}
