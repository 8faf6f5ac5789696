package sim

import "context"

// A Packable model gives a search a faster way to the same states. A model
// that is not is searched through [Model.Step] and [Model.AppendKey].
type Packable interface {
	// NewSpace returns a space for one search, or false if it has none for
	// these options.
	NewSpace(options SpaceOptions) (Space, bool)
}

// SpaceOptions tells what a search needs of a [Space].
type SpaceOptions struct {
	// Inputs holds the choices that the environment may make.
	Inputs []Choice

	// Watched holds the kinds of event that labels must tell apart.
	Watched EventKinds

	// MaxQueue, if not 0, is the length past which no queue may grow. A move
	// that would make it fails with a [*LimitError].
	MaxQueue int
}

// A Tuple is a packed state: a number in each slot. A search stores a slot in
// as many bits as its largest number needs, so numbers should be dense from 0.
// They may depend on the order in which values were first seen.
type Tuple []uint32

// A Label stands for a choice and what it does. Two moves with one label have
// the same choice, and their events of the watched kinds agree in Kind, Actor,
// Pos, Peer and Message, and a Violation in Name. Labels are dense from 0.
//
// A search learns a label's events by taking one of its moves with
// [Model.Step], and checks there that the space has the same successor.
type Label uint32

// A Space is the states of a model as tuples of one length. Two states have
// equal tuples exactly when they have equal keys. A placeholder of a
// [Preluded] model is never packed. All methods are safe for concurrent use.
type Space interface {
	// Pack returns the tuple of s.
	Pack(s State) Tuple

	// Unpack returns a state, at any time, that has the tuple t. It does not
	// keep t.
	Unpack(t Tuple) State

	// Choice returns the choice of a label that an expander has given out.
	Choice(label Label) Choice

	// SlotsOf returns the slots that decide the value at a path of
	// [Model.Lookup], or false if any slot may.
	SlotsOf(path string) ([]int, bool)

	// NewExpander returns an expander for the use of one goroutine.
	NewExpander() Expander
}

// A PredicateSpace knows what the atoms of its model's own properties read. A
// search then evaluates an atom once for each content of those slots, so a
// conjunction of small atoms is cheaper than one large atom.
type PredicateSpace interface {
	// SlotsRead returns the slots that decide p, or false if any slot may.
	SlotsRead(p Predicate) ([]int, bool)
}

// An Expander lists successors as [Model.Step] would make them, with all the
// variants of a [Varied] model. Their order depends on the state alone, never
// on the numbers in its tuple. It neither keeps nor changes a tuple.
type Expander interface {
	// Expand adds the moves of the Internal choices that are open in t, and
	// sets out.Idle. Its error is that of [Model.Choices].
	Expand(ctx context.Context, t Tuple, out *Moves) error

	// Offer adds the moves of the input with the given index in
	// [SpaceOptions.Inputs], if it is open in t.
	Offer(ctx context.Context, t Tuple, input int, out *Moves) error
}

// Moves collects the moves from one state.
type Moves struct {
	List     []Move
	Writes   []Write
	Failures []FailedMove

	// Idle is set if nothing is pending, in the sense of [Settler].
	Idle bool
}

// A Move leads to the tuple that differs by Moves.Writes[From:To].
type Move struct {
	Label    Label
	From, To uint32
}

// A Write gives a slot a number, which may be the one that it has.
type Write struct {
	Slot, Value uint32
}

// A FailedMove is an open choice whose step is a [Diagnostic] or a
// [*LimitError].
type FailedMove struct {
	Choice Choice
	Err    error
}

// Write adds a write to the move that the next call of Add ends.
func (m *Moves) Write(slot int, value uint32) {
	m.Writes = append(m.Writes, Write{uint32(slot), value})
}

// Add ends a move, which has the writes since the move before it.
func (m *Moves) Add(label Label) {
	move := Move{Label: label, To: uint32(len(m.Writes))}
	if n := len(m.List); n > 0 {
		move.From = m.List[n-1].To
	}
	m.List = append(m.List, move)
}

// Fail records a step that has no successor. No write may precede it.
func (m *Moves) Fail(c Choice, err error) {
	m.Failures = append(m.Failures, FailedMove{c, err})
}

// Reset empties m, keeping its memory.
func (m *Moves) Reset() {
	m.List, m.Writes, m.Failures, m.Idle = m.List[:0], m.Writes[:0], m.Failures[:0], false
}

// A ReducibleSpace knows moves that a search may take alone, leaving the other
// moves of a state for later: a partial-order reduction.
type ReducibleSpace interface {
	// Revise is called while no expander is at work. It tells whether a move
	// has been seen that breaks an assumption behind earlier answers of
	// [Reducer.Independent]. The space then drops that assumption, and the
	// search starts again.
	Revise() bool
}

// A Reducer is an expander of a [ReducibleSpace].
type Reducer interface {
	// Independent appends the indices of those moves from the last Expand,
	// which was of t, that stay open and commute with every sequence of other
	// moves, with the same events. The environment can still make the inputs
	// that are marked in live. No cycle consists of such moves alone.
	Independent(t Tuple, live []bool, dst []int) []int
}

// QueueLimit returns the error of a move that would make the queue at a path
// longer than [SpaceOptions.MaxQueue].
func QueueLimit(path string, limit int) error {
	return Limitf(Pos{}, "%s grows past the limit of %d on the length of a queue", path, limit)
}
