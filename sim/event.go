package sim

import "strings"

// An EventKind tells which fields of an [Event] mean something. Actor and Pos
// do for all, where there is a part and a place.
type EventKind uint8

// The kinds of event.
const (
	// Begin: the flow, rule or operation Name starts. It is the cause of the
	// Actor's events up to its next Begin. It may take Message From a queue,
	// and may have been enabled by the values in Reads.
	Begin EventKind = iota + 1
	// End: the Actor's flow Name is over.
	End
	// Silent: a statement with no effect outside its flow, told by Detail.
	Silent
	// Assign: the variable at Path went from Old to New, computed from Reads.
	// If only a part of it was written, Name is that part, as in "A[3]", and
	// Old and New are the part's. With a Peer, a connector carried the value
	// from there.
	Assign
	// Clock: the clock at Path was started or stopped; New shows it.
	Clock
	// Send: Message for Peer went Into a channel, or into the Actor's own buffer.
	Send
	// Output: Message for Peer left the model.
	Output
	// Arrive: Message went Into the Actor's buffer. It came From the channel
	// of Peer, or from the clock at Path, or else from the environment. With
	// no Into, it was refused and is gone.
	Arrive
	// Tick: a time slice or cycle ended.
	Tick
	// Panic: the Actor failed, for the cause in Detail.
	Panic
	// Conflict: the rule Name, at Pos, and the rule Peer wrote different
	// values to Path. New won over Old.
	Conflict
	// Violation: the built-in property Name is broken, as told by Detail.
	Violation
	// Note: Detail is something else that a person should know.
	Note
)

// An Event is one thing that a step did.
type Event struct {
	Kind     EventKind
	Actor    string // the path of a part
	Pos      Pos
	Name     string
	Path     string
	Old, New Value
	Reads    []string // paths; shared, so never changed
	Peer     string
	Message  *Message
	Detail   string

	// From and Into are paths of queues. Behind counts the messages that were
	// left in From, which is enough to find the event that put this one there.
	From, Into string
	Behind     int

	// Unseen counts the events just before this one that happened at the same
	// time as it, so that Reads had the values from before them: the writes of
	// one phase, or of one simultaneous assignment.
	Unseen int
}

// A Message is a telegram with its data.
type Message struct {
	Port string // "" for an internal one
	Name string
	Args []Value
}

// String returns the message as "port Name(a,b)".
func (m *Message) String() string {
	var b strings.Builder
	if m.Port != "" {
		b.WriteString(m.Port + " ")
	}
	b.WriteString(m.Name + "(")
	for i, arg := range m.Args {
		if i > 0 {
			b.WriteByte(',')
		}
		b.WriteString(arg.String())
	}
	b.WriteByte(')')
	return b.String()
}

// Resumes tells whether a Begin event only goes on with a rule that has begun
// before, after the rules that it called.
func (e *Event) Resumes() bool { return e.Kind == Begin && e.Detail == "goes on" }

// Caller returns the rule that called the one which a Begin event starts.
func (e *Event) Caller() (name string, ok bool) {
	name, ok = strings.CutPrefix(e.Detail, "called by ")
	return name, ok && e.Kind == Begin
}

// Target returns what an Assign event wrote: the part, or else the variable.
func (e *Event) Target() string {
	if e.Name != "" {
		return e.Name
	}
	return e.Path
}

// String returns the event in one line. It has no source position, so it stays
// the same when a model is only moved about; recordings rely on that.
func (e *Event) String() string {
	switch e.Kind {
	case Begin:
		if e.Message != nil {
			return words(e.Actor, "takes", e.Message.String())
		}
		return words(e.Actor, "runs", e.Name)
	case End:
		return words(e.Actor, "ends", e.Name)
	case Assign, Clock:
		return e.Target() + " := " + e.New.String()
	case Send, Output:
		return words(e.Actor, "->", e.Peer, e.Message.String())
	case Arrive:
		if e.Into == "" {
			return words(e.Actor, "has no flow for", e.Message.String())
		}
		return words(e.Actor, "receives", e.Message.String())
	case Tick:
		return "time passes"
	case Panic:
		return words(e.Actor, "panics:", e.Detail)
	case Conflict:
		return words("conflict on", e.Path+":", e.Peer, "writes", e.Old.String()+", then", e.Name, "writes", e.New.String())
	case Violation:
		return words(e.Name, "is broken:", e.Detail)
	default:
		return words(e.Actor, e.Detail)
	}
}

func words(parts ...string) string {
	return strings.TrimSpace(strings.Join(parts, " "))
}

// EventKinds is a set of kinds of event.
type EventKinds uint16

// KindsOf returns the set of the given kinds.
func KindsOf(kinds ...EventKind) EventKinds {
	var set EventKinds
	for _, k := range kinds {
		set |= 1 << k
	}
	return set
}

// Has tells whether k is in the set.
func (set EventKinds) Has(k EventKind) bool { return set&(1<<k) != 0 }

// MaxEvents is the number of events of one step after which a trace drops
// those that a loop can repeat without bound.
const MaxEvents = 100_000

// A Trace collects what a step does. The zero Trace collects every event; a
// nil one collects nothing, and all its methods may be called.
type Trace struct {
	Events []Event

	// Skip holds the kinds that the caller has no use for.
	Skip EventKinds

	// Actions, if not nil, counts the language's own actions by name.
	Actions map[string]int

	// Dropped counts the events that were left out after MaxEvents.
	Dropped int
}

// Wants tells whether an event of kind k is worth building.
func (t *Trace) Wants(k EventKind) bool { return t != nil && !t.Skip.Has(k) }

// Add records e, if its kind is wanted.
func (t *Trace) Add(e Event) {
	switch {
	case !t.Wants(e.Kind):
	case len(t.Events) >= MaxEvents && (e.Kind == Silent || e.Kind == Assign || e.Kind == Clock):
		t.Dropped++
	default:
		t.Events = append(t.Events, e)
	}
}

// Count records one of the language's own actions.
func (t *Trace) Count(action string) {
	if t != nil && t.Actions != nil {
		t.Actions[action]++
	}
}

// Reset forgets the events, keeping their memory and the count of actions.
func (t *Trace) Reset() {
	if t != nil {
		t.Events, t.Dropped = t.Events[:0], 0
	}
}
