// Package runexport writes a run, from its start to its cursor, for other
// tools: as a Mermaid sequence diagram, a VCD waveform or an ITF trace. It
// reads only events and state trees, so it serves every language.
package runexport

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
)

// states calls visit for every state of the run, with the step that led to it.
// The placeholder before a choice of initial states is no state.
func states(ctx context.Context, tree *history.Tree, visit func(history.Step, sim.State) error) error {
	model := tree.Model()
	each := func(p history.Point, s sim.State) error {
		if sim.InPrelude(model, s) {
			return nil
		}
		return visit(tree.Step(p), s)
	}
	if err := each(history.Root, tree.State(history.Root)); err != nil {
		return err
	}
	return tree.Walk(ctx, history.Root, tree.Here(), nil, each)
}

// A quantity is a variable, a clock or a queue.
type quantity struct {
	kind  sim.NodeKind
	path  string
	scope []string // the names of the nodes above it, and its own
}

// quantities lists what the run's states are made of. Channels exist only while
// they hold something, so those are listed that ever do.
func quantities(ctx context.Context, tree *history.Tree) ([]quantity, error) {
	model := tree.Model()
	var found []quantity
	seen := map[string]bool{}
	var collect func(nodes sim.Nodes, scope []string)
	collect = func(nodes sim.Nodes, scope []string) {
		for n := range nodes.All() {
			switch n.Kind {
			case sim.PartNode:
				collect(n.Children, append(slices.Clip(scope), n.Name))
			case sim.GroupNode:
				collect(n.Children, scope)
			case sim.VariableNode, sim.ClockNode, sim.QueueNode:
				if n.Path != "" && !seen[n.Path] {
					seen[n.Path] = true
					found = append(found, quantity{n.Kind, n.Path, scopeOf(n, scope)})
				}
			}
		}
	}
	collect(model.Describe(tree.State(tree.Here())).Parts, nil)
	err := states(ctx, tree, func(_ history.Step, s sim.State) error {
		collect(model.Describe(s).Channels, nil)
		return nil
	})
	return found, err
}

func scopeOf(n sim.Node, above []string) []string {
	if n.From != "" {
		return []string{n.From, "channel_to_" + n.To}
	}
	return append(slices.Clip(above), n.Name)
}

func lookup(model sim.Model, path string) (sim.Ref, error) {
	ref, ok := model.Lookup(path)
	if !ok {
		return ref, fmt.Errorf("the state has %s, but the model cannot read it", path)
	}
	return ref, nil
}

func isWordByte(c byte) bool {
	return c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
}

// escapeBytes writes every byte that is not plain with a format such as "%%%02X".
func escapeBytes(text, format string, plain func(byte) bool) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		if plain(c) {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, format, c)
		}
	}
	return b.String()
}
