package search

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/search/internal/bfs"
)

// maxDotStates is the number of states of the largest graph that is drawn.
const maxDotStates = 1000

// maxDotLines is the number of values that one state shows.
const maxDotLines = 16

// A dotState is a state as it is drawn.
type dotState struct {
	values []dotValue
	edges  []bfs.Edge
	notes  []string // the properties that it is the first to decide
}

type dotValue struct{ path, text string }

// WriteDot writes the whole state graph of a problem for Graphviz. A state shows
// the values that are not the same in every state. The error is a
// [*sim.LimitError], and nothing is written, if the graph is too large.
func WriteDot(ctx context.Context, out io.Writer, p *Problem) error {
	task := p.task(Options{Full: true, Limits: Limits{States: maxDotStates}})
	task.KeepGraph = true
	var err error
	if task.Start, err = p.start(ctx); err != nil {
		return err
	}
	s, err := bfs.Run(ctx, task)
	if err != nil {
		return err
	}
	defer s.Close()
	if ctx.Err() != nil {
		return ctx.Err()
	} else if s.Cut != nil {
		return sim.Limitf(sim.Pos{}, "the graph cannot be drawn: %v", s.Cut)
	}
	states := make([]dotState, s.States)
	for id := range states {
		var state sim.State
		if state, states[id].edges, err = s.Visit(ctx, id); err != nil {
			return err
		}
		states[id].values = dotValues(p.model.Describe(state))
	}
	for i, prop := range p.set.Properties {
		if id := s.DecidedAt(i); id >= 0 {
			states[id].notes = append(states[id].notes, prop.Name)
		}
	}
	_, err = io.WriteString(out, dotText(p.model.Info().Name, states, s.Roots()))
	return err
}

func dotValues(tree sim.Tree) []dotValue {
	var values []dotValue
	for n := range tree.Values() {
		text := n.Value.String()
		if n.Kind == sim.QueueNode {
			var messages []string
			for message := range n.Children.All() {
				messages = append(messages, message.Name)
			}
			if len(messages) == 0 {
				continue
			}
			text = "[" + strings.Join(messages, ", ") + "]"
		}
		values = append(values, dotValue{n.Path, text})
	}
	return values
}

func dotText(name string, states []dotState, roots int) string {
	times := map[dotValue]int{}
	for _, state := range states {
		for _, value := range state.values {
			times[value]++
		}
	}
	var b strings.Builder
	fmt.Fprintf(&b, "digraph \"%s\" {\n  node [shape=box, fontname=\"monospace\"];\n", dotEscape(name))
	for id, state := range states {
		values := slices.DeleteFunc(state.values, func(v dotValue) bool { return len(states) > 1 && times[v] == len(states) })
		label, style := fmt.Sprintf(`state %d\l`, id), ""
		for _, v := range values[:min(len(values), maxDotLines)] {
			label += dotEscape(v.path+" = "+v.text) + `\l`
		}
		if len(values) > maxDotLines {
			label += fmt.Sprintf(`and %d more\l`, len(values)-maxDotLines)
		}
		if id < roots {
			style += ", peripheries=2"
		}
		if len(state.notes) > 0 {
			label, style = label+dotEscape("decides "+strings.Join(state.notes, ", "))+`\l`, style+", color=red"
		}
		fmt.Fprintf(&b, "  s%d [label=\"%s\"%s];\n", id, label, style)
	}
	for id, state := range states {
		for _, e := range state.edges {
			fmt.Fprintf(&b, "  s%d -> s%d [label=\"%s\"];\n", id, e.To, dotEscape(e.Choice.String()))
		}
	}
	return b.String() + "}\n"
}

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func dotEscape(text string) string { return dotEscapes.Replace(sim.Printable(text)) }
