package machine

import (
	"slices"
	"strings"

	"laris/sim"
)

// mostCandidates keeps a completion quick in a large model.
const mostCandidates = 500

// Complete implements [sim.Completer].
func (m *model) Complete(at sim.State, line string) sim.Completion {
	s := at.(*state)
	start := strings.LastIndexAny(line, " \t,=") + 1
	completion := m.completionAfter(s, line[:start], line[start:])
	completion.Start = start
	completion.Candidates = slices.DeleteFunc(completion.Candidates, func(c sim.Candidate) bool { return !startsAs(c.Text, line[start:]) })
	return completion
}

func startsAs(text, typed string) bool {
	return len(text) >= len(typed) && strings.EqualFold(text[:len(typed)], typed)
}

// completionAfter proposes the word that follows the whole words in before.
func (m *model) completionAfter(s *state, before, typed string) sim.Completion {
	verb, rest := cutWord(before)
	switch {
	case verb == "":
		return m.completeVerb()
	case strings.TrimSpace(rest) == "" && (verb == verbRun || verb == verbCall || verb == verbReturn):
		return m.completeTarget(s, verb)
	}
	c, rest, err := m.parseHead(before)
	if err != nil || c.verb == verbTick {
		return sim.Completion{}
	}
	if c.verb != verbInput {
		var word string
		if word, rest = cutWord(rest); word != "with" {
			for range m.settable(c) {
				return sim.Completion{Expected: "with, or nothing to keep the values", Candidates: []sim.Candidate{{Text: "with "}}}
			}
			return sim.Completion{}
		}
	}
	items := splitItems(rest)
	name, value, valued := strings.Cut(items[len(items)-1], "=")
	switch {
	case strings.TrimSpace(value) != "":
		return sim.Completion{Expected: "a comma, or the end"}
	case valued:
		return m.completeValue(s, c, strings.TrimSpace(name))
	case strings.TrimSpace(name) != "":
		return sim.Completion{Expected: "=", Candidates: []sim.Candidate{{Text: "= "}}}
	default:
		return m.completeName(s, c, items, typed)
	}
}

func (m *model) completeVerb() sim.Completion {
	candidates := []sim.Candidate{
		{Text: verbRun + " ", Detail: "the next part, with its values"},
		{Text: verbCycle + " ", Detail: "the rest of the cycle, with the values of its leaves"},
		{Text: verbCall + " ", Detail: "the next operation"},
		{Text: verbReturn + " ", Detail: "the end of the schedule of a composite"},
		{Text: verbTick, Detail: "the rest of the cycle, keeping values where possible"},
	}
	if m.units[0].Block.FirstOutput > 0 {
		candidates = append(candidates, sim.Candidate{Text: verbInput + " ", Detail: "values for the in ports of " + m.units[0].Name})
	}
	return sim.Completion{Expected: "a step", Candidates: candidates}
}

// completeTarget proposes only what is next.
func (m *model) completeTarget(s *state, verb string) sim.Completion {
	o := &m.operations[s.next]
	completion := sim.Completion{Expected: "the next operation is " + m.operationChoice(s.next).String()}
	switch {
	case verb == verbRun:
		completion.Expected = "the next part, or a composite around it"
		for i := o.leaf.Instance; i != nil && len(completion.Candidates) < mostCandidates; i = i.Parent {
			completion.Candidates = append(completion.Candidates, sim.Candidate{Text: i.Name + " ", Detail: i.Block.Name})
		}
	case verb == verbReturn && o.ends:
		completion.Candidates = []sim.Candidate{{Text: o.unit.Name}}
	case verb == verbCall && !o.ends:
		completion.Candidates = []sim.Candidate{{Text: o.name() + " "}}
	}
	return completion
}

func (m *model) completeName(s *state, c *choice, items []string, typed string) sim.Completion {
	named := map[string]bool{}
	for _, item := range items {
		name, _, _ := strings.Cut(item, "=")
		named[strings.TrimSpace(name)] = true
	}
	completion := sim.Completion{Expected: "NAME = VALUE"}
	for slot := range m.settable(c) {
		v, name := &m.variables[slot], c.nameOf(slot)
		if named[name] || !startsAs(name, typed) || v.unit.schedule < s.next {
			continue
		}
		detail := v.Type.Name + ", now " + m.format(slot, s.values.get(slot))
		if completion.Candidates = append(completion.Candidates, sim.Candidate{Text: name + " = ", Detail: detail}); len(completion.Candidates) == mostCandidates {
			break
		}
	}
	return completion
}

func (m *model) completeValue(s *state, c *choice, name string) sim.Completion {
	slot, err := m.settableSlot(c, name)
	if err != nil {
		return sim.Completion{}
	}
	v, now := &m.variables[slot], s.values.get(slot)
	completion := sim.Completion{Expected: v.Name + ": " + v.Type.Name, Candidates: []sim.Candidate{{Text: m.format(slot, now), Detail: "as now"}}}
	for _, constraint := range v.unit.Block.Constraints {
		if slices.Contains(constraint.Reads, v.index(slot)) {
			completion.Expected += "; " + abridged(constraint.Text)
		}
	}
	others := m.tries[slot]
	if v.Type.Literals != nil {
		others = make([]int64, len(v.Type.Literals))
		for i := range others {
			others[i] = int64(i)
		}
	}
	for _, value := range others[:min(len(others), mostCandidates)] {
		if value != now {
			completion.Candidates = append(completion.Candidates, sim.Candidate{Text: m.format(slot, value)})
		}
	}
	return completion
}
