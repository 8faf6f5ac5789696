package machine

import (
	"slices"
	"strings"

	"laris/sim"
)

const maxCandidates = 200

// Complete implements [sim.Completer]. It proposes one binding at a time, those
// of enabled instances first.
func (m *Model) Complete(s sim.State, line string) sim.Completion {
	if m.InPrelude(s) {
		return m.completeStart(line)
	}
	head, _, open := strings.Cut(line, "(")
	if !open {
		return m.completeRule(line)
	}
	c := m.commands[strings.TrimSpace(strings.TrimPrefix(head, ruleWord+" "))]
	if c == nil {
		return sim.Completion{Start: len(line)}
	}
	starts := argumentStarts(line)
	at := len(starts) - 1
	completion := sim.Completion{Start: starts[at]}
	if at < len(c.def.Binders) {
		completion.Expected = signature(c.def.Binders[at : at+1])
	}
	enabled := m.enabled(s.(*state).codes, nil)
	enabled = slices.DeleteFunc(enabled, func(number int32) bool { return m.instances[number].choice.command != c.def })
	slices.Sort(enabled)
	typed, seen := squeezed(line[len(head):]), map[string]bool{}
	for i, number := range append(enabled, c.instances...) {
		name := m.instances[number].choice.name
		own := append(argumentStarts(name), len(name))
		if len(own) < at+2 || !strings.HasPrefix(squeezed(name[own[0]-1:]), typed) {
			continue
		}
		if text := name[own[at]:own[at+1]]; !seen[text] && len(seen) < maxCandidates {
			seen[text] = true
			candidate := sim.Candidate{Text: text, Detail: "not enabled"}
			if i < len(enabled) {
				candidate.Detail = "enabled"
			}
			completion.Candidates = append(completion.Candidates, candidate)
		}
	}
	return completion
}

func squeezed(text string) string { return strings.ReplaceAll(text, " ", "") }

// argumentStarts returns the offset of each binding in a line.
func argumentStarts(line string) []int {
	var starts []int
	depth := 0
	for i := range len(line) {
		switch line[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
		}
		if depth == 1 && (line[i] == ',' || line[i] == '(') || starts == nil && line[i] == '(' {
			starts = append(starts, len(line)-len(strings.TrimLeft(line[i+1:], " ")))
		}
	}
	return starts
}

func (m *Model) completeRule(line string) sim.Completion {
	completion := sim.Completion{Expected: "a rule"}
	for _, c := range m.ordered {
		text := headOf(c.def)
		if len(c.def.Binders) > 0 {
			text += "("
		}
		if strings.HasPrefix(strings.ToLower(text), strings.ToLower(line)) {
			completion.Candidates = append(completion.Candidates, sim.Candidate{Text: text, Detail: signature(c.def.Binders)})
		}
	}
	return completion
}

func (m *Model) completeStart(line string) sim.Completion {
	completion := sim.Completion{Expected: "an initial state"}
	for _, initial := range m.start.states {
		if name := initial.String(); strings.HasPrefix(squeezed(name), squeezed(line)) {
			completion.Candidates = append(completion.Candidates, sim.Candidate{Text: name})
		}
		if len(completion.Candidates) == maxCandidates {
			break
		}
	}
	return completion
}
