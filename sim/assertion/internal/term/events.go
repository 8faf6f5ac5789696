package term

import (
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/value"
)

// A Happening is a kind of event that an assertion can watch.
type Happening uint8

// The happenings.
const (
	Sent     Happening = iota + 1 // a telegram went into a channel or a buffer, or left the model
	Received                      // a telegram went into a buffer
	Expired                       // a clock put its telegram into a buffer
	Panicked
	Finished // a flow ended
	Assigned
)

// A Measure is what is wanted of the events that match.
type Measure uint8

// The measures.
const (
	Any       Measure = iota + 1 // whether there is one
	HowMany                      // their number
	Telegrams                    // a list of records with from, to, and the data as 1, 2, ...
	Datum                        // the first datum of the last one
	When                         // the slice of the last one
)

// An Extent is how far back events count.
type Extent uint8

// The extents.
const (
	InStep Extent = iota
	InSlice
	InRun
)

// Events picks events and measures them. An empty name matches every name.
type Events struct {
	Happening  Happening
	From, To   string // the part that acts is From, except that a receiver is To
	Port, Name string
	Path       string        // of a variable
	Data       []value.Value // a zero Value matches every value
	Measure    Measure
	Extent     Extent
}

// Kinds returns the kinds of event that can match.
func (w *Events) Kinds() sim.EventKinds {
	switch w.Happening {
	case Sent:
		return sim.KindsOf(sim.Send, sim.Output)
	case Received:
		return sim.KindsOf(sim.Arrive, sim.Send)
	case Expired:
		return sim.KindsOf(sim.Arrive)
	case Panicked:
		return sim.KindsOf(sim.Panic)
	case Finished:
		return sim.KindsOf(sim.End)
	default:
		return sim.KindsOf(sim.Assign)
	}
}

// ends returns the sender and the receiver. Only an internal telegram has no
// port, and it goes from a part to itself.
func ends(e *sim.Event) (from, to string) {
	switch {
	case e.Message == nil || e.Message.Port == "" && e.Peer == "":
		return e.Actor, e.Actor
	case e.Kind == sim.Arrive:
		return e.Peer, e.Actor
	default:
		return e.Actor, e.Peer
	}
}

// Matches tells whether e is one of the events.
func (w *Events) Matches(e *sim.Event) bool {
	if !w.Kinds().Has(e.Kind) {
		return false
	}
	from, to := ends(e)
	if !matches(w.From, from) || !matches(w.To, to) || e.Path != "" && !matches(w.Path, e.Path) {
		return false
	}
	if w.Happening > Expired {
		return true
	}
	m := e.Message
	if m == nil || !matches(w.Port, m.Port) || !matches(w.Name, m.Name) {
		return false
	}
	if m.Port != "" && (w.Happening == Expired || w.Happening == Received && e.Kind == sim.Send) {
		return false
	}
	for i, datum := range w.Data {
		if datum.Kind() != 0 && (i >= len(m.Args) || !value.Equal(datum, value.Of(m.Args[i])).IsTrue()) {
			return false
		}
	}
	return true
}

func matches(wanted, name string) bool { return wanted == "" || wanted == name }

var noTelegrams = value.Composed(value.Parts{})

// Start returns the measure of no events.
func (w *Events) Start() value.Value {
	switch w.Measure {
	case Any:
		return value.False
	case HowMany:
		return value.Int(0)
	case Telegrams:
		return noTelegrams
	case Datum:
		return value.NoValue
	default:
		return value.NotKnown
	}
}

// After returns the measure after more events, which happened in a slice.
func (w *Events) After(measure value.Value, events []sim.Event, slice int) value.Value {
	kinds := w.Kinds()
	var telegrams []value.Value
	for i := range events {
		e := &events[i]
		if !kinds.Has(e.Kind) || !w.Matches(e) {
			continue
		}
		switch w.Measure {
		case Any:
			return value.True
		case When:
			return value.Int(int64(slice))
		case HowMany:
			measure = value.Add(measure, value.Int(1))
		case Telegrams:
			telegrams = append(telegrams, telegram(e))
		case Datum:
			if measure = value.NoValue; len(e.Message.Args) > 0 {
				measure = value.Of(e.Message.Args[0])
			}
		}
	}
	return withTelegrams(measure, telegrams)
}

// DatumField returns the name of a datum in the record of a telegram.
func DatumField(i int) string { return strconv.Itoa(i + 1) }

func telegram(e *sim.Event) value.Value {
	from, to := ends(e)
	parts := value.Parts{Names: []string{"from", "to"}, Items: []value.Value{value.Named(from), value.Named(to)}}
	if from == "" {
		parts.Items[0] = value.NoValue
	}
	for i, arg := range e.Message.Args {
		parts.Names, parts.Items = append(parts.Names, DatumField(i)), append(parts.Items, value.Of(arg))
	}
	return value.Composed(parts)
}

// ShowTelegram returns one of the [Telegrams] as "Name(data) from A to B".
func (w *Events) ShowTelegram(record value.Value) string {
	parts, _ := value.PartsOf(record)
	var data []string
	for _, datum := range parts.Items[2:] {
		data = append(data, datum.String())
	}
	text := w.Name + "(" + strings.Join(data, ",") + ")"
	if from := parts.Items[0]; from.Kind() == value.Symbol {
		text += " from " + from.String() + " to " + parts.Items[1].String()
	}
	return text
}

// withTelegrams keeps each telegram once, so that a repeated one makes no new state.
func withTelegrams(list value.Value, more []value.Value) value.Value {
	if len(more) == 0 {
		return list
	}
	known, _ := value.PartsOf(list)
	items := slices.Clone(known.Items)
	seen := make(map[string]bool, len(items))
	for _, item := range items {
		seen[item.String()] = true
	}
	for _, item := range more {
		if text := item.String(); !seen[text] {
			seen[text], items = true, append(items, item)
		}
	}
	return value.Composed(value.Parts{Items: items})
}
