package sim

import (
	"iter"
	"strings"
)

// A Tree describes one state.
type Tree struct {
	// Parts holds the components, namespaces or instances, as PartNodes.
	Parts Nodes

	// Channels holds the channels that are not empty, as QueueNodes.
	Channels Nodes

	// Panels holds GroupNodes that each deserve a pane, such as the
	// expectations of a test or the rules with what keeps them from firing.
	Panels Nodes
}

// A NodeKind tells what a [Node] stands for.
type NodeKind uint8

// The kinds of node.
const (
	GroupNode     NodeKind = iota + 1 // only holds other nodes
	PartNode                          // a component, namespace or instance
	ParameterNode                     // a value that never changes
	VariableNode                      // a value that is part of the state
	FieldNode                         // a part of the value of its parent
	LocalNode                         // a value that lives as long as a flow
	ClockNode                         // its Path has ".active" and ".value" below it
	QueueNode                         // its children are MessageNodes, the head first
	MessageNode                       // Name is the message as text
	RuleNode                          // its children tell whether and why it fires
	FunctionNode                      // may have a Plot
	TextNode                          // Name is a line or a paragraph for reading
)

// A Node is one named thing in a state.
type Node struct {
	Kind  NodeKind
	Name  string // short, to be shown under its parent
	Path  string // unique in the model, as events and Model.Lookup have it; or ""
	Class string // its type, or what it is an instance of
	Value Value
	Pos   Pos // where it is declared

	// Status is a word such as "idle", "running", "stuck", "panicked",
	// "pending", "met" or "failed", and Detail gives the cause.
	Status, Detail string

	// Alarm marks a status that needs attention.
	Alarm bool

	// Tags are what a list can be narrowed to, such as "Incoming" or "shortcut".
	Tags []string

	// Waiting is the length of a part's input buffer.
	Waiting int

	// From and To are the parts at the ends of a channel.
	From, To string

	Children Nodes

	// Stack, if not nil, returns where a part stands, the innermost call first.
	Stack func() []Frame

	// Plot, if not nil, samples a function of one number.
	Plot func() (Plot, error)
}

// Nodes is a list whose items are built when they are asked for. The zero
// value is empty.
type Nodes struct {
	Len int
	At  func(i int) Node
}

// NodesOf returns a list of nodes that are already built.
func NodesOf(nodes ...Node) Nodes {
	return Nodes{Len: len(nodes), At: func(i int) Node { return nodes[i] }}
}

// All yields the nodes in order.
func (list Nodes) All() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for i := range list.Len {
			if !yield(list.At(i)) {
				return
			}
		}
	}
}

// Values yields every parameter, variable, local, clock and queue of the tree.
func (t Tree) Values() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		_ = walkValues(t.Parts, yield) && walkValues(t.Channels, yield)
	}
}

func walkValues(list Nodes, yield func(Node) bool) bool {
	for n := range list.All() {
		switch n.Kind {
		case GroupNode, PartNode:
			if !walkValues(n.Children, yield) {
				return false
			}
		case ParameterNode, VariableNode, LocalNode, ClockNode, QueueNode:
			if !yield(n) {
				return false
			}
		}
	}
	return true
}

// Within tells whether path is outer, or the path of something in it.
func Within(path, outer string) bool {
	rest, ok := strings.CutPrefix(path, outer)
	return ok && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

// BufferPath returns the path of a part's input buffer. Its Ref reads the
// number of messages in it.
func BufferPath(part string) string { return "buffer(" + part + ")" }

// ChannelPath returns the path of the channel between two parts. Its Ref reads
// the number of messages in it.
func ChannelPath(from, to string) string { return "channel(" + from + "," + to + ")" }

// A Frame is one call that is under way.
type Frame struct {
	Name string
	Pos  Pos // the statement that is next, or the call that is waited for
}

// A Plot is a function of one number, such as speed over distance.
type Plot struct {
	XLabel, YLabel string
	From, To       float64 // the stretch in which something happens
	At             func(x float64) float64
}
