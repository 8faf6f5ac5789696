// Package stops gives "watch" and "break" clauses their meaning, and finds the
// steps at which a run is to stop.
package stops

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/scenario"
)

// A Breakpoint is a "break" clause.
type Breakpoint struct {
	Clause scenario.Clause
	Err    error   // why it can never be hit
	Line   sim.Pos // the start of the line, for a breakpoint on one

	kinds     sim.EventKinds
	matches   func(*sim.Event) bool
	condition *tracker // instead of those two
}

// A Form is one kind of breakpoint.
type Form struct {
	Word, Usage string
	parse       func(b *Breakpoint, run *scenario.Run, rest string) error
}

// Forms lists the kinds of breakpoint.
var Forms = []Form{
	{"change", "NAME: a variable or a clock changes", parseChange},
	{"when", "PREDICATE: it becomes true", parseWhen},
	{"telegram", "NAME [COMPONENT]: it is sent, or arrives", parseTelegram},
	{"line", "[FILE:]NUMBER: a step runs that line", parseLine},
	{"rule", "NAME: a rule, flow or operation starts", parseRule},
	{"panic", "[COMPONENT]: it panics", parsePanic},
}

// ParseBreakpoint reads a clause. Like everything that compiles in a run's
// scope, it belongs on the goroutine that owns the run.
func ParseBreakpoint(run *scenario.Run, clause scenario.Clause) *Breakpoint {
	b := &Breakpoint{Clause: clause}
	word, rest, _ := strings.Cut(clause.Text, " ")
	if i := slices.IndexFunc(Forms, func(f Form) bool { return f.Word == word }); i >= 0 {
		b.Err = Forms[i].parse(b, run, strings.TrimSpace(rest))
	} else {
		b.Err = errors.New("a breakpoint starts with change, when, telegram, line, rule or panic")
	}
	return b
}

func parseChange(b *Breakpoint, run *scenario.Run, path string) error {
	if !changeable(run.Model(), path) {
		return fmt.Errorf("the model has no variable, clock or component %q", path)
	}
	b.kinds = sim.KindsOf(sim.Assign, sim.Clock, sim.Arrive)
	b.matches = func(e *sim.Event) bool {
		switch e.Kind {
		case sim.Assign:
			return !e.Old.Equal(e.New) && (sim.Within(e.Target(), path) || sim.Within(path, e.Target()))
		default:
			return sim.Within(e.Path, path)
		}
	}
	return nil
}

// changeable tells whether path is a part, or a value that is not constant, or in one.
func changeable(m sim.Model, path string) bool {
	whole, _, _ := strings.Cut(path, "[")
	if ref, ok := m.Lookup(whole); ok && !ref.Constant {
		return !strings.HasSuffix(whole, ")") // the length of a queue is never assigned
	}
	return isPart(m, path)
}

func isPart(m sim.Model, path string) bool {
	var search func(nodes sim.Nodes) bool
	search = func(nodes sim.Nodes) bool {
		for n := range nodes.All() {
			if n.Kind == sim.PartNode && sim.Within(path, n.Path) && (n.Path == path || search(n.Children)) {
				return true
			}
		}
		return false
	}
	return path != "" && search(m.Describe(m.Initial()).Parts)
}

func parseWhen(b *Breakpoint, run *scenario.Run, text string) error {
	scope, err := run.Scope()
	if err != nil {
		return err
	}
	predicate, err := scope.Predicate(sim.Pos{}, text)
	if err == nil {
		b.condition, b.kinds = newTracker(run.History, predicate), predicate.Needs().Events
	}
	return err
}

func parseTelegram(b *Breakpoint, run *scenario.Run, text string) error {
	name, part, _ := strings.Cut(text, " ")
	part = strings.TrimSpace(part)
	if !slices.ContainsFunc(sim.Signatures(run.Model()), func(s sim.Signature) bool { return s.Name == name }) {
		return fmt.Errorf("the model has no telegram %q", name)
	}
	if _, known := run.Model().Lookup(part); part != "" && !known {
		return fmt.Errorf("the model has no component %q", part)
	}
	b.kinds = sim.KindsOf(sim.Send, sim.Output, sim.Arrive)
	b.matches = func(e *sim.Event) bool {
		return e.Message != nil && e.Message.Name == name && (part == "" || e.Actor == part || e.Peer == part)
	}
	return nil
}

// LineText returns the text of a breakpoint on the line of a place.
func LineText(pos sim.Pos) string {
	return fmt.Sprintf("line %s:%d", filepath.Base(pos.File()), pos.Line())
}

func parseLine(b *Breakpoint, run *scenario.Run, text string) error {
	colon := strings.LastIndex(text, ":")
	file := text[:max(colon, 0)]
	line, err := strconv.Atoi(text[colon+1:])
	if err != nil {
		return errors.New("expected the number of a line")
	}
	// Files in different folders may share a name; the breakpoint is then on each.
	starts := map[*sim.Source][2]int{}
	for i, source := range run.Model().Info().Sources {
		if (file == "" && i == 0 || filepath.Base(source.Name) == file) && line >= 1 && line <= source.Lines() {
			b.Line = source.LineStart(line)
			starts[source] = [2]int{b.Line.Offset, b.Line.Offset + len(source.Line(line))}
		}
	}
	if len(starts) == 0 {
		return fmt.Errorf("the model has no line %s", text)
	}
	b.kinds = ^sim.KindsOf(sim.End)
	b.matches = func(e *sim.Event) bool {
		span, ok := starts[e.Pos.Source]
		return ok && e.Pos.Offset >= span[0] && e.Pos.Offset <= span[1]
	}
	return nil
}

func parseRule(b *Breakpoint, run *scenario.Run, name string) error {
	named := func(rule string) bool {
		return sim.Within(rule, name) || strings.HasPrefix(rule, name+"(") || strings.HasSuffix(rule, "."+name)
	}
	if name == "" {
		return errors.New("expected the name of a rule")
	}
	if model, ok := run.Model().(sim.Coverable); ok && !slices.ContainsFunc(model.Sites(), func(s sim.Site) bool { return strings.Contains(s.Name, name) }) {
		return fmt.Errorf("the model has no rule or flow %q", name)
	}
	b.kinds = sim.KindsOf(sim.Begin)
	b.matches = func(e *sim.Event) bool { return named(e.Name) }
	return nil
}

func parsePanic(b *Breakpoint, run *scenario.Run, part string) error {
	if part != "" && !isPart(run.Model(), part) {
		return fmt.Errorf("the model has no component %q", part)
	}
	b.kinds = sim.KindsOf(sim.Panic)
	b.matches = func(e *sim.Event) bool { return part == "" || e.Actor == part }
	return nil
}
