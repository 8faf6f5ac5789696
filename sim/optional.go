package sim

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
)

// A Grained model has steps of more than one size. The models of all grains
// share their states and choices, so the grain can change during a run.
type Grained interface {
	Grains() []string // the default first
	Grain() string
	AtGrain(grain string) (Model, bool)
}

// GrainOf returns the grain of m, or "" if it has only one.
func GrainOf(m Model) string {
	if g, ok := m.(Grained); ok {
		return g.Grain()
	}
	return ""
}

// AtGrain returns m at the named grain.
func AtGrain(m Model, grain string) (Model, error) {
	if grain == GrainOf(m) {
		return m, nil
	}
	g, ok := m.(Grained)
	if !ok {
		return nil, fmt.Errorf("%s models have steps of one size only, so there is no grain %q", m.Info().Language, grain)
	}
	if at, ok := g.AtGrain(grain); ok {
		return at, nil
	}
	return nil, fmt.Errorf("no grain %q: this model has %s", grain, strings.Join(g.Grains(), ", "))
}

// A Settler has work that is under way: telegrams in flight, or the rest of a
// cycle. A state with nothing pending is idle.
type Settler interface {
	// Pending returns the choice that settling takes next. Its cost does not
	// grow with the size of the model.
	Pending(s State) (Choice, bool)
}

// Pending returns the choice that settling takes next in s, if there is one.
func Pending(m Model, s State) (Choice, bool) {
	if settler, ok := m.(Settler); ok {
		return settler.Pending(s)
	}
	return nil, false
}

// A Clocked model knows when a clock next expires.
type Clocked interface {
	// NextExpiry returns the number of "tick" steps, at least 1, after which
	// a clock has expired. It is false if no clock ever will.
	NextExpiry(s State) (ticks int, ok bool)
}

// A Varied model has choices that can be taken in more ways than are worth
// listing: the orders of clocks that expire together, or of conflicting
// writes, or the values of a nondeterministic assignment.
type Varied interface {
	// Variants yields the other ways to take c in s, in a repeatable order,
	// without c itself. There may be very many. An error ends the sequence,
	// and means that some were left out.
	Variants(ctx context.Context, s State, c Choice) iter.Seq2[Choice, error]

	// DrawVariant returns c or one of its variants, at random.
	DrawVariant(ctx context.Context, s State, c Choice, rng *rand.Rand) (Choice, error)
}

// A Preluded model may have several initial states. Its Initial state is then
// a placeholder whose choices pick one; it is not counted as a state, and no
// property is judged in it.
type Preluded interface {
	InPrelude(s State) bool
}

// InPrelude tells whether s is the placeholder before the initial states.
func InPrelude(m Model, s State) bool {
	p, ok := m.(Preluded)
	return ok && p.InPrelude(s)
}

// A Completer helps a person to type a choice.
type Completer interface {
	// Complete proposes ways to go on with line, the text before the cursor.
	// An empty line gets the words that a choice can start with.
	Complete(s State, line string) Completion
}

// A Completion proposes replacements for the end of a line.
type Completion struct {
	Start      int    // the byte offset from which a candidate replaces the line
	Expected   string // what belongs here, such as "RN: Int"
	Candidates []Candidate
}

// A Candidate is one way to go on with a line.
type Candidate struct {
	Text   string // with any punctuation that must follow, as in "X04("
	Detail string // such as a type or a signature
}

// A Quantifiable model has named finite sets for quantifiers to range over:
// its enumerations, and its parts of one class.
type Quantifiable interface {
	Domain(name string) ([]Value, bool)
	Domains() []string
}

// A Communicating model exchanges typed messages.
type Communicating interface {
	// Signatures lists the messages that are exchanged between parts or with
	// the environment, and then the internal ones.
	Signatures() []Signature
}

// Signatures returns the messages of m, if it has any.
func Signatures(m Model) []Signature {
	if c, ok := m.(Communicating); ok {
		return c.Signatures()
	}
	return nil
}

// A Signature is the name and the data of a message.
type Signature struct {
	Name   string
	Params []Field
	Class  string // for an internal message, the class of parts that has it
}

// A Coverable model lists the places that a run can reach. An event with a
// site's position covers that site.
type Coverable interface {
	Sites() []Site
}

// A Site is a place in the source that a run can reach.
type Site struct {
	Kind string // such as "flow", "statement" or "rule"
	Name string
	Pos  Pos
}

// A Phased model goes through a fixed round of phases.
type Phased interface {
	Phases(s State) Phases
}

// Phases tells where a cycle stands.
type Phases struct {
	Names []string
	Next  int    // the index of the phase that runs next
	Clock string // the model's own time, with its unit
}

// A Prepared model has tests of its own, each of which can drive a run.
type Prepared interface {
	// Tests also tells what the language calls one, such as "sub-sequence".
	Tests() (kind string, tests []Test)
}

// A Test is opened by loading its model with some settings.
type Test struct {
	Name, Group string
	Settings    []Setting
}
