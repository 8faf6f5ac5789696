package machine

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// A choice is a rule instance.
type choice struct {
	name    string
	actor   string
	command *spec.Rule
	values  []int64
	number  int32 // of its compiled instance, or -1 if it can never fire
}

func (c *choice) String() string       { return c.name }
func (c *choice) Kind() sim.ChoiceKind { return sim.Internal }
func (c *choice) Actor() string        { return c.actor }

// ruleWord may stand before the name of any rule. It must before one that a
// scenario would take for a word of its own.
const ruleWord = "rule"

var scenarioWords = strings.Fields(`format model given wire cycles grain settle expect always reach ltl fair verify offer library
	bind invariant assume guarantee watch break mark back loop tick ` + startWord)

// way is the extra argument that tells apart the next states that a transition
// relation leaves open.
var way = &spec.Binder{Name: "way", Type: spec.IntType}

func headOf(command *spec.Rule) string {
	if slices.Contains(scenarioWords, command.Name) {
		return ruleWord + " " + command.Name
	}
	return command.Name
}

func (m *Model) newChoice(command *spec.Rule, values []int64, wayNumber int, number int32) *choice {
	bindings := m.system.ShowAll(values, command.Binders)
	for i, b := range command.Binders {
		bindings[i] = b.Name + " = " + bindings[i]
	}
	if wayNumber != 0 {
		bindings = append(bindings, way.Name+" = "+strconv.Itoa(wayNumber))
	}
	name := headOf(command)
	if len(bindings) > 0 {
		name += "(" + strings.Join(bindings, ", ") + ")"
	}
	return &choice{name: name, actor: m.system.Def.Name, command: command, values: values, number: number}
}

// plain drops the place of an error in a typed line, which is in no file.
func plain(err error) error { return errors.New(ground.Finding(err).Message) }

func parseExprs(text string) ([]*syntax.Expr, error) {
	list, findings := syntax.ParseExprs(sim.NewSource("", text))
	if list == nil {
		return nil, plain(findings[len(findings)-1])
	}
	return list, nil
}

// Parse implements [sim.Model]. Bindings may come in any order, or without
// their names, and a value may be any constant expression.
func (m *Model) Parse(line string) (sim.Choice, error) {
	line = strings.TrimSpace(line)
	if c := m.choices[line]; c != nil {
		return c, nil
	}
	if conditions, is := strings.CutPrefix(line, startWord+" "); is {
		return m.parseStart(conditions)
	}
	name, arguments, hasArguments := strings.Cut(strings.TrimPrefix(line, ruleWord+" "), "(")
	c := m.commands[strings.TrimSpace(name)]
	switch {
	case c == nil && line == "tick":
		return nil, errors.New("an RSL* model has no time; a step is one of its rules")
	case c == nil:
		return nil, fmt.Errorf("%s has no rule %s%s", m.system.Def.Name, name, spell.Hint(name, maps.Keys(m.commands)))
	case hasArguments && !strings.HasSuffix(arguments, ")"):
		return nil, fmt.Errorf(`expected ")" after the bindings of %s`, name)
	}
	var args []*syntax.Expr
	if arguments = strings.TrimSpace(strings.TrimSuffix(arguments, ")")); arguments != "" {
		var err error
		if args, err = parseExprs(arguments); err != nil {
			return nil, err
		}
	}
	return m.instanceOf(c.def, args)
}

func (m *Model) instanceOf(command *spec.Rule, args []*syntax.Expr) (sim.Choice, error) {
	binders := command.Binders
	if m.system.Def.Relation != nil && len(args) > len(binders) {
		binders = append(slices.Clip(binders), way)
	}
	args, err := inOrder(command.Name, binders, args)
	if err != nil {
		return nil, err
	}
	var env *ground.Env
	for i, b := range binders {
		if env, err = m.bindArgument(b, args[i], env); err != nil {
			return nil, plain(err)
		}
	}
	wayNumber := 0
	if len(binders) > len(command.Binders) {
		wayNumber = int(env.Of(way).Value)
	}
	c := m.newChoice(command, env.Values(command.Binders), wayNumber, -1)
	if live := m.choices[c.name]; live != nil {
		return live, nil
	}
	return c, nil
}

// inOrder returns the value for each binder.
func inOrder(rule string, binders []*spec.Binder, args []*syntax.Expr) ([]*syntax.Expr, error) {
	values := make([]*syntax.Expr, len(binders))
	for _, arg := range args {
		name := ""
		if arg.Form == syntax.Operation && arg.Op == syntax.Equal && arg.Args[0].Form == syntax.Ident {
			name, arg = arg.Args[0].Text, arg.Args[1]
		}
		i := 0
		for i < len(binders) && (values[i] != nil || name != "" && binders[i].Name != name) {
			i++
		}
		if i == len(binders) {
			return nil, fmt.Errorf("%s takes %s", rule, signature(binders))
		}
		values[i] = arg
	}
	if i := slices.Index(values, nil); i >= 0 {
		return nil, fmt.Errorf("%s needs a value for %s: it takes %s", rule, binders[i].Name, signature(binders))
	}
	return values, nil
}

func signature(binders []*spec.Binder) string {
	if len(binders) == 0 {
		return "no bindings"
	}
	typings := make([]string, len(binders))
	for i, b := range binders {
		typings[i] = b.Name + " : " + b.Type.String()
	}
	return strings.Join(typings, ", ")
}

func (m *Model) bindArgument(b *spec.Binder, arg *syntax.Expr, env *ground.Env) (*ground.Env, error) {
	checked, err := m.system.Spec.Constant(arg, b.Type, b.Name)
	if err != nil {
		return nil, err
	}
	err = m.system.Do(func() {
		value := m.system.Value(checked, nil)
		if b != way {
			if _, inside := m.system.ValuesOf(b.Type, env, b.Pos).Position(value); !inside {
				ground.Fail(b.Pos, "%s = %s is outside its type %s", b.Name, m.system.Show(value, b.Type), b.Type)
			}
		}
		for _, other := range b.Unlike {
			if env.Of(other).Value == value {
				ground.Fail(b.Pos, "%s and %s must be distinct", other.Name, b.Name)
			}
		}
		env = env.With(b, term.Of(value))
	})
	return env, err
}
