package runexport

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
)

// ITF writes the states of a run in the Informal Trace Format, one to a line.
func ITF(ctx context.Context, w io.Writer, run *scenario.Run) error {
	tree, model := run.History, run.Model()
	all, err := quantities(ctx, tree)
	if err != nil {
		return err
	}
	names := make([]string, len(all))
	for i, q := range all {
		names[i] = quote(variableName(q.path))
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "{\n  \"#meta\": {\"format\": \"ITF\", \"source\": %s},\n", quote(model.Info().Name))
	fmt.Fprintf(out, "  \"vars\": [%s],\n  \"states\": [", strings.Join(names, ", "))

	index, loop, loops := 0, "", run.ClausesOf("loop")
	err = states(ctx, tree, func(step history.Step, s sim.State) error {
		if index > 0 {
			fmt.Fprint(out, ",")
		}
		fmt.Fprintf(out, "\n    {\"#meta\": {\"index\": %d, \"time\": %d, \"step\": %s}", index, s.Time(), quote(stepName(s, step).String()))
		values, err := itfValues(model, s)
		for i, q := range all {
			value, ok := values[q.path]
			if !ok {
				value = absent(q)
			}
			fmt.Fprintf(out, ", %s: %s", names[i], value)
		}
		fmt.Fprint(out, "}")
		if slices.ContainsFunc(loops, func(c scenario.Clause) bool { return c.At == step.Point }) {
			loop = fmt.Sprintf(",\n  \"loop\": %d", index)
		}
		index++
		return err
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n  ]%s\n}\n", loop)
	return out.Flush()
}

// variableName keeps a path clear of the format's own keys, which start with #.
func variableName(path string) string {
	if strings.HasPrefix(path, "#") || strings.HasPrefix(path, "%") {
		return "%" + path
	}
	return path
}

func absent(q quantity) string {
	if q.kind == sim.QueueNode {
		return "[]"
	}
	return itfValue(sim.Value{})
}

// itfValues returns the values of a state by path.
func itfValues(model sim.Model, s sim.State) (map[string]string, error) {
	values := map[string]string{}
	for n := range model.Describe(s).Values() {
		switch n.Kind {
		case sim.VariableNode:
			values[n.Path] = itfValue(n.Value)
		case sim.QueueNode:
			var messages []string
			for message := range n.Children.All() {
				messages = append(messages, quote(message.Name))
			}
			values[n.Path] = list(messages)
		case sim.ClockNode:
			var fields []string
			for _, field := range []string{"active", "value"} {
				ref, err := lookup(model, n.Path+"."+field)
				if err != nil {
					return nil, err
				}
				fields = append(fields, quote(field)+": "+itfValue(ref.Read(s)))
			}
			values[n.Path] = "{" + strings.Join(fields, ", ") + "}"
		}
	}
	return values, nil
}

func itfValue(v sim.Value) string {
	switch v.Kind() {
	case sim.KindBool:
		return strconv.FormatBool(v.Bool())
	case sim.KindInt:
		return tagged("#bigint", quote(strconv.FormatInt(v.Int(), 10)))
	case sim.KindSymbol, sim.KindText:
		return quote(v.String())
	case sim.KindList:
		return list(entries(v, func(_ []sim.Value, item string) string { return item }))
	case sim.KindSet:
		return tagged("#set", list(entries(v, func(_ []sim.Value, item string) string { return item })))
	case sim.KindRecord:
		field := func(key []sim.Value, item string) string { return quote(variableName(key[0].String())) + ": " + item }
		return "{" + strings.Join(entries(v, field), ", ") + "}"
	case sim.KindMap:
		pair := func(key []sim.Value, item string) string { return list([]string{itfKey(key), item}) }
		return tagged("#map", list(entries(v, pair)))
	default: // the format has no real numbers, functions or missing values
		return tagged("#unserializable", quote(v.String()))
	}
}

func itfKey(key []sim.Value) string {
	if len(key) == 1 {
		return itfValue(key[0])
	}
	parts := make([]string, len(key))
	for i, part := range key {
		parts[i] = itfValue(part)
	}
	return tagged("#tup", list(parts))
}

func entries(v sim.Value, entry func(key []sim.Value, item string) string) []string {
	var all []string
	for key, item := range v.Compound().Entries() {
		all = append(all, entry(key, itfValue(item)))
	}
	return all
}

func list(items []string) string { return "[" + strings.Join(items, ", ") + "]" }

func tagged(tag, value string) string { return `{"` + tag + `": ` + value + "}" }

// quote returns a JSON string in printable ASCII. The standard encoder leaves
// some control characters raw, and these files are often written to a terminal.
func quote(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, unit := range utf16.Encode([]rune(text)) {
		switch {
		case unit == '"' || unit == '\\':
			b.WriteString(`\` + string(rune(unit)))
		case unit < ' ' || unit > '~':
			fmt.Fprintf(&b, `\u%04x`, unit)
		default:
			b.WriteByte(byte(unit))
		}
	}
	b.WriteByte('"')
	return b.String()
}
