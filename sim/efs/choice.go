package efs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
	"laris/sim/internal/spell"
)

// The first words of choices.
const (
	verbCycle   = "cycle"   // the rest of the cycle
	verbTick    = "tick"    // the same, as the passing of time
	verbPhase   = "phase"   // the next phase
	verbSubStep = "substep" // the actions of the next sub-step of a test
	verbDo      = "do"      // a statement

	lastWord = "last"
)

var verbs = []string{verbCycle, verbPhase, verbDo, verbSubStep, verbTick}

type choice struct {
	verb      string
	last      []string // the firings whose writes come last, in this order
	text      string   // of the statement
	statement vm.Stmt
}

var (
	cycleChoice   = &choice{verb: verbCycle}
	phaseChoice   = &choice{verb: verbPhase}
	subStepChoice = &choice{verb: verbSubStep}
)

func (c *choice) String() string {
	switch {
	case c.verb == verbDo:
		return verbDo + " " + c.text
	case len(c.last) == 0:
		return c.verb
	}
	quoted := make([]string, len(c.last))
	for i, name := range c.last {
		quoted[i] = strconv.Quote(name)
	}
	return c.verb + " " + lastWord + " " + strings.Join(quoted, ", ")
}

func (c *choice) Kind() sim.ChoiceKind {
	switch c.verb {
	case verbDo:
		return sim.Input
	case verbTick:
		return sim.Delay
	default:
		return sim.Internal
	}
}

func (c *choice) Actor() string { return "" }

func (m *model) Parse(line string) (sim.Choice, error) {
	line = strings.TrimSpace(line)
	verb, rest := line, ""
	if gap := strings.IndexAny(line, " \t\n"); gap >= 0 {
		verb, rest = line[:gap], strings.TrimSpace(line[gap:])
	}
	switch {
	case verb == verbDo:
		text := syntax.OneLine(rest)
		if strings.ContainsAny(text, "\n\r") {
			return nil, errors.New("a typed string cannot span lines")
		}
		statement, err := m.compiler.Statement(text)
		if err != nil {
			return nil, err
		}
		return &choice{verb: verb, text: text, statement: statement}, nil
	case !slices.Contains(verbs, verb):
		if strings.Contains(line, "<-") || strings.HasSuffix(line, ")") {
			return nil, fmt.Errorf("a statement is typed after do, as in: do %s", line)
		}
		return nil, fmt.Errorf("an EFS step is cycle, phase, substep, tick or do STATEMENT, not %q%s", verb, spell.Hint(verb, slices.Values(verbs)))
	case verb == verbSubStep && m.test == nil:
		return nil, errors.New("no sub-sequence is open; name one with the settings frame and subsequence")
	case rest == "":
		return &choice{verb: verb}, nil
	case verb == verbSubStep:
		return nil, errors.New("nothing can follow substep")
	}
	last, err := m.parseOrder(verb, rest)
	if err != nil {
		return nil, err
	}
	return &choice{verb: verb, last: last}, nil
}

// order = "last" quoted {"," quoted}
func (m *model) parseOrder(verb, text string) (names []string, err error) {
	rest, more := strings.CutPrefix(text, lastWord)
	for more {
		rest = strings.TrimSpace(rest)
		quoted, err := strconv.QuotedPrefix(rest)
		if err != nil {
			break
		}
		name, _ := strconv.Unquote(quoted)
		if err := m.checkFiring(name, names); err != nil {
			return nil, err
		}
		names = append(names, name)
		if rest, more = strings.CutPrefix(strings.TrimSpace(rest[len(quoted):]), ","); !more && rest == "" {
			return names, nil
		}
	}
	return nil, fmt.Errorf(`%s can only be followed by an order of conflicting rules, as in: %[1]s last "NameSpace.Rule.Condition"`, verb)
}

func (m *model) checkFiring(name string, earlier []string) error {
	if slices.Contains(earlier, name) {
		return fmt.Errorf("%q is named twice", name)
	}
	labels, label := m.labels(), name
	if at := strings.LastIndex(name, " @ "); at >= 0 && !slices.Contains(labels, name) {
		label = name[:at]
	}
	if !slices.Contains(labels, label) {
		return fmt.Errorf("there is no rule condition %q%s", label, spell.Hint(label, slices.Values(labels)))
	}
	return nil
}

func (m *model) labels() (labels []string) {
	for _, site := range m.Sites() {
		labels = append(labels, site.Name)
	}
	return labels
}
