// Package state has the panes that show the tree of a state: the parts, their
// values, buffers and channels, the model's own panels, and how two states differ.
package state

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// An item is a node as a pane lists it.
type item struct {
	pane.Subject
	label string // its name, or its path in a list from all over the model
}

type branch = pane.Branch[item]

func branchOf(n sim.Node, part string) branch {
	if n.Kind == sim.PartNode {
		part = n.Path
	}
	b := branch{Item: item{pane.Subject{Node: n, Part: part, Pos: n.Pos}, n.Name}, Key: n.Name}
	switch {
	case n.Children.Len > 0:
		b.Children, b.Open = branchesOf(n, part), n.Kind == sim.QueueNode
	case n.Kind != sim.ClockNode && n.Value.Compound() != nil && hasEntries(n.Value):
		b.Children = entriesOf(n, part)
	}
	return b
}

func branchesOf(parent sim.Node, part string) iter.Seq[branch] {
	return func(yield func(branch) bool) {
		seen := map[string]int{}
		for i := range parent.Children.Len {
			b := branchOf(parent.Children.At(i), part)
			if parent.Kind == sim.QueueNode {
				b.Item.Queue, b.Item.Index = parent.Path, i
			}
			if seen[b.Key]++; seen[b.Key] > 1 {
				b.Key += fmt.Sprint("#", seen[b.Key])
			}
			if !yield(b) {
				return
			}
		}
	}
}

func hasEntries(v sim.Value) bool {
	for range v.Compound().Entries() {
		return true
	}
	return false
}

// entriesOf unfolds a value that its front end gave no children.
func entriesOf(parent sim.Node, part string) iter.Seq[branch] {
	return func(yield func(branch) bool) {
		for keys, value := range parent.Value.Compound().Entries() {
			n := sim.Node{Kind: sim.FieldNode, Name: keyText(keys), Value: value, Pos: parent.Pos}
			switch {
			case len(keys) == 0:
				n = sim.Node{Kind: sim.TextNode, Name: value.String()}
			case parent.Value.Kind() == sim.KindRecord:
				n.Path = parent.Path + "." + n.Name
			default:
				n.Name = "[" + n.Name + "]"
				n.Path = parent.Path + n.Name
			}
			if parent.Path == "" {
				n.Path = ""
			}
			if !yield(branchOf(n, part)) {
				return
			}
		}
	}
}

func keyText(keys []sim.Value) string {
	texts := make([]string, len(keys))
	for i, key := range keys {
		texts[i] = key.String()
	}
	return strings.Join(texts, ",")
}

// walk visits the nodes of parts and groups, each with the path of its part.
func walk(ctx context.Context, nodes sim.Nodes, part string, visit func(n sim.Node, part string) bool) bool {
	for n := range nodes.All() {
		holder := part
		if n.Kind == sim.PartNode {
			holder = n.Path
		}
		if ctx.Err() != nil || !visit(n, holder) || holds(n) && !walk(ctx, n.Children, holder, visit) {
			return false
		}
	}
	return true
}

func holds(n sim.Node) bool { return n.Kind == sim.PartNode || n.Kind == sim.GroupNode }

func hasValue(n sim.Node) bool {
	switch n.Kind {
	case sim.ParameterNode, sim.VariableNode, sim.FieldNode, sim.LocalNode, sim.ClockNode:
		return true
	default:
		return n.Value.Kind() != sim.KindNone
	}
}

// drawNode draws a node with its value from a column on, and marks it if it has just changed.
func drawNode(c canvas.Canvas, now *session.Moment, it item, column int) {
	n := it.Node
	changed := n.Path != "" && now.Changed(n.Path)
	mark, nameStyle, valueStyle := " ", canvas.Plain, canvas.Plain
	switch {
	case changed:
		mark, valueStyle = "*", canvas.Changed
	case n.Kind == sim.ParameterNode:
		mark, nameStyle, valueStyle = "=", canvas.Faint, canvas.Faint
	}
	if holds(n) {
		nameStyle = canvas.Strong
	} else if n.Alarm {
		nameStyle = canvas.Alarm
	}
	label := it.label
	if hasValue(n) {
		label = canvas.Pad(tail(label, max(column, c.Width()*2/3)), column)
	} else if n.Status != "" {
		label = canvas.Clip(label, c.Width()-canvas.Width(phrase.Status(n).Text)-3)
	}
	line := canvas.Styled(label, nameStyle).Add(mark, valueStyle)
	if hasValue(n) {
		line = line.Add(" "+n.Value.String(), valueStyle)
	}
	if changed && n.Value.Compound() == nil {
		if old, differs := now.Was(n.Path); differs && line.Width()+canvas.Width(" was "+old.String()) <= c.Width() {
			line = line.Add(" was "+old.String(), canvas.Faint)
		}
	}
	if n.Status != "" {
		line = append(line.Add(" ", canvas.Plain), phrase.Status(n))
	}
	if n.Detail != "" {
		line = line.Add(" · "+n.Detail, canvas.Faint)
	}
	end := c.Line(0, 0, line)
	if note := kindNote(n, c.Width()); end+canvas.Width(note)+2 <= c.Width() {
		c.Right(0, canvas.Styled(note, canvas.Faint))
	}
}

// tail cuts the start off a path that is too long, as its end says most.
func tail(path string, width int) string {
	if runes := []rune(path); len(runes) > width && width > 1 {
		return "…" + string(runes[len(runes)-width+1:])
	}
	return path
}

func kindNote(n sim.Node, width int) string {
	const roomForTypes = 30
	switch {
	case n.Plot != nil:
		return "enter plots"
	case n.Kind == sim.LocalNode:
		return "local"
	case width < roomForTypes, holds(n):
		return ""
	case n.Kind == sim.ParameterNode:
		return "parameter"
	default:
		return n.Class
	}
}

// details returns all there is to say of a node, at full length.
func details(now *session.Moment, n sim.Node) []canvas.Line {
	var lines []canvas.Line
	add := func(name, text string) {
		for paragraph := range strings.Lines(text) {
			lines, name = append(lines, canvas.Styled(name, canvas.Faint).Add(strings.TrimRight(paragraph, "\n"), canvas.Plain)), ""
		}
	}
	add("", n.Name)
	add("is: ", n.Class)
	if hasValue(n) {
		add("value: ", n.Value.String())
	}
	if old, differs := now.Was(n.Path); differs {
		add("was: ", old.String())
	}
	add("status: ", n.Status)
	add("", n.Detail)
	add("tags: ", strings.Join(n.Tags, ", "))
	add("declared at: ", phrase.Place(n.Pos))
	if !holds(n) && n.Kind != sim.QueueNode {
		for child := range n.Children.All() {
			if child.Kind == sim.TextNode {
				lines = append(lines, nil)
				add("", strings.TrimSpace(child.Name+"\n"+child.Detail))
			}
		}
	}
	return lines
}
