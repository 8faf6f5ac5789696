package scenario

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
)

var outputClause = regexp.MustCompile(`^(?:(no\s+output)(?:\s+(.*))?|output\s+([^\s]+\s*->.*))$`)

// ExpectsOutput tells whether the clause is "expect output" or "expect no
// output", which [Run.JudgeOutput] judges, and not a predicate.
func (c Clause) ExpectsOutput() bool {
	return c.Keyword == "expect" && outputClause.MatchString(c.Text)
}

// JudgeOutput returns nil if an expectation of output is met, and otherwise a
// [sim.Diagnostic] that lists what was output. It looks at the steps since the
// environment last began to act.
func (r *Run) JudgeOutput(c Clause) error {
	match := outputClause.FindStringSubmatch(c.Text)
	if match == nil {
		return sim.Errorf(c.Pos, "expected: output FROM -> TO PORT TELEGRAM(DATA)")
	}
	absent, text := match[1] != "", match[2]+match[3]
	pattern, err := r.outputPattern(text, c.Pos.Add(len(c.Text)-len(text)))
	if err != nil {
		return err
	}
	outputs := r.recentOutputs(c.At)
	found := slices.IndexFunc(outputs, pattern.matches)
	shown := func(e sim.Event) string { return e.String() }
	switch {
	case absent && found >= 0:
		return sim.Errorf(c.Pos, "expected no such output, but there was: %s", shown(outputs[found]))
	case absent || found >= 0:
		return nil
	case len(outputs) == 0:
		return sim.Errorf(c.Pos, "expected this output, but there was none since the environment last acted")
	default:
		return sim.Errorf(c.Pos, "expected this output, but since the environment last acted there was only: %s", listed(outputs, shown))
	}
}

// An outputPattern has "*" or "" for what may be anything.
type outputPattern struct {
	from, to, port, name string
	args                 *regexp.Regexp
}

var outputForm = regexp.MustCompile(`^([\w.*]+)\s*->\s*([\w.*]+)(?:\s+([\w*]+)(?:\s+([\w*]+)\s*(?:\((.*)\))?)?)?$`)

// outputPattern checks the names too: a misspelt one would meet "no output" for ever.
func (r *Run) outputPattern(text string, pos sim.Pos) (outputPattern, error) {
	if text == "" {
		return outputPattern{}, nil
	}
	at := outputForm.FindStringSubmatchIndex(text)
	if at == nil {
		return outputPattern{}, sim.Errorf(pos, "expected FROM -> TO PORT TELEGRAM(DATA), where * stands for anything")
	}
	part := func(i int) string {
		if at[2*i] < 0 {
			return ""
		}
		return text[at[2*i]:at[2*i+1]]
	}
	for i, what := range []string{"component", "component", "port"} {
		name := part(i + 1)
		if _, known := r.Model().Lookup(name); !known && !matchesAll(name) {
			return outputPattern{}, sim.Errorf(pos.Add(at[2*i+2]), "the model has no %s %s", what, name)
		}
	}
	pattern := outputPattern{from: part(1), to: part(2), port: part(3), name: part(4)}
	if err := r.checkOutputData(pattern.name, part(5), at[10] >= 0, pos.Add(max(at[8], 0))); err != nil {
		return outputPattern{}, err
	}
	if at[10] >= 0 {
		quoted := regexp.QuoteMeta(withoutSpaces(part(5)))
		args, err := regexp.Compile("^" + strings.ReplaceAll(quoted, `\*`, ".*") + "$")
		if err != nil {
			return outputPattern{}, sim.Errorf(pos, "the data of this telegram are too long to compare")
		}
		pattern.args = args
	}
	return pattern, nil
}

func (r *Run) checkOutputData(name, data string, hasData bool, pos sim.Pos) error {
	model, ok := r.Model().(sim.Communicating)
	if !ok || matchesAll(name) {
		return nil
	}
	signatures := model.Signatures()
	i := slices.IndexFunc(signatures, func(s sim.Signature) bool { return s.Name == name && s.Class == "" })
	if i < 0 {
		return sim.Errorf(pos, "the model has no external telegram %s", name)
	}
	params := signatures[i].Params
	if !hasData || strings.TrimSpace(data) == "*" || strings.Contains(data, "{") {
		return nil
	}
	args := strings.FieldsFunc(withoutSpaces(data), func(r rune) bool { return r == ',' })
	if len(args) != len(params) {
		return sim.Errorf(pos, "%s carries %d values, not %d", name, len(params), len(args))
	}
	for i, arg := range args {
		if !matchesAll(arg) && !params[i].Type.Spells(arg) {
			return sim.Errorf(pos, "%s is not a value of type %s", arg, params[i].Type.Name)
		}
	}
	return nil
}

func matchesAll(part string) bool { return part == "" || part == "*" }

func withoutSpaces(text string) string { return strings.Join(strings.Fields(text), "") }

func (p outputPattern) matches(e sim.Event) bool {
	is := func(part, name string) bool { return matchesAll(part) || part == name }
	if !is(p.from, e.Actor) || !is(p.to, e.Peer) || !is(p.port, e.Message.Port) || !is(p.name, e.Message.Name) {
		return false
	}
	var args []string
	for _, arg := range e.Message.Args {
		args = append(args, arg.String())
	}
	return p.args == nil || p.args.MatchString(withoutSpaces(strings.Join(args, ",")))
}

// recentOutputs returns the outputs up to p, from the last unbroken row of the
// environment's steps on.
func (r *Run) recentOutputs(p history.Point) []sim.Event {
	from := p
	for _, internal := range []bool{true, false} {
		for from != history.Root {
			step := r.History.Step(from)
			if (step.Choice.Kind() == sim.Internal) != internal {
				break
			}
			from = step.Parent
		}
	}
	var outputs []sim.Event
	trace := sim.Trace{Skip: ^sim.KindsOf(sim.Output)}
	// Neither the context nor the visitor can fail.
	_ = r.History.Walk(context.Background(), from, p, &trace, func(history.Point, sim.State) error {
		outputs = append(outputs, trace.Events...)
		return nil
	})
	return outputs
}
