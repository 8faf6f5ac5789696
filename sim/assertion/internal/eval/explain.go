package eval

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// An Account is a piece of an assertion with its value.
type Account struct {
	Text  string
	Pos   sim.Pos
	Value value.Value
	Note  string
	Parts []Account
}

// A Record gives the states of the run that a memory has seen, so that more
// than cells can be explained. It returns nil for those that it does not have.
type Record interface {
	// Point returns a state, counted from 0, and the events that led to it.
	Point(step int) (sim.State, []sim.Event)

	// EndOf returns the last state of a slice.
	EndOf(slice int) sim.State
}

const (
	maxAccounts  = 400 // in one explanation
	maxInstances = 8   // of one quantifier
	maxWitnesses = 3
)

// instanceWord keeps "k = 6" from reading as a predicate.
const instanceWord = "the case "

type explainer struct {
	*env
	record Record
	atEnd  bool
	left   int // accounts
	spent  int // work
}

// Explain accounts for the value at a point that the last step settled or, if
// that is nil, at the last point.
func (p *Program) Explain(m *Memory, point *Point, record Record) Account {
	if point == nil {
		point = &Point{Slice: m.Slice, Step: m.Steps - 1, frame: m.present}
	}
	x := explainer{env: newEnv(record.Point(point.Step)), record: record, left: maxAccounts}
	defer x.release()
	x.standAt(m, point.Slice, point.frame)
	return x.account(p.root)
}

func (x *explainer) account(n *node) Account {
	a := Account{Text: n.term.Span.String(), Pos: n.term.Span.Pos, Value: x.valueOf(n)}
	if n.term.Op == term.Instance {
		a.Text = instanceWord + n.term.Name
	}
	if x.left--; x.left > 0 {
		x.unfold(n, &a)
	}
	if len(a.Parts) == 1 && a.Parts[0].Text == a.Text && value.Same(a.Parts[0].Value, a.Value) {
		return a.Parts[0]
	}
	if err := a.Value.Err(); err != nil && !hasUndefined(a.Parts) {
		a.Note = Cause(err)
	}
	return a
}

// valueOf evaluates n, and ends the explanation once it has cost too much.
func (x *explainer) valueOf(n *node) value.Value {
	x.work = 0
	v := n.code(x.env)
	if x.spent += 1 + x.work; x.spent > 4*term.MaxWork {
		x.left = 0
	}
	return v
}

// Cause returns why a value is undefined, without a position.
func Cause(err error) string {
	if d, ok := errors.AsType[sim.Diagnostic](err); ok {
		return d.Message
	}
	return err.Error()
}

func hasUndefined(parts []Account) bool {
	return slices.ContainsFunc(parts, func(a Account) bool { return a.Value.Kind() == value.Undefined })
}

// add puts n among the parts of a. A term that is not in the source gives way
// to its own parts, and one that only spells its value is left out.
func (x *explainer) add(a *Account, n *node) {
	if x.left <= 0 {
		return
	}
	part := x.account(n)
	switch {
	case part.Text == "":
		a.Note = joinNotes(a.Note, part.Note)
		for _, inner := range part.Parts {
			a.addOnce(inner)
		}
	case len(n.term.Args) == 0 && n.term.Name == part.Text:
		// A logic variable is told by the case that this is part of.
	case !n.term.Fixed || !speltOut(part):
		a.addOnce(part)
	}
}

func (a *Account) addOnce(part Account) {
	if !slices.ContainsFunc(a.Parts, func(other Account) bool { return other.Text == part.Text && other.Note == part.Note }) {
		a.Parts = append(a.Parts, part)
	}
}

func speltOut(a Account) bool {
	shown := a.Value.String()
	number := a.Value.IsNumber() && len(a.Parts) == 0 && strings.ContainsAny(a.Text[:1], "0123456789-[")
	return number || strings.EqualFold(a.Text, shown) || strings.HasSuffix(shown, "."+a.Text)
}

func joinNotes(a, b string) string {
	if a == "" || b == "" || a == b {
		return max(a, b)
	}
	return a + ", " + b
}

func (x *explainer) unfold(n *node, a *Account) {
	switch t := n.term; {
	case n.inner != nil:
		x.unfoldCell(n, a)
	case t.Op == term.At || t.Op == term.AtEnd:
		x.unfoldTimed(n, a)
	case t.Op == term.SoFar:
		if witness := x.frame[n.witness]; witness.IsNumber() {
			a.Note = "decided in slice " + witness.String()
		}
	case t.Op == term.Range:
		x.unfoldRange(n, a)
	case t.Op == term.Each:
		items, _, _ := n.items(x.env)
		x.unfoldValues(n, a, slices.Values(items))
	case t.Op.IsBinary() && (len(n.args) > maxInstances || t.Args[0].Op == term.Instance):
		x.unfoldMany(n, a)
	default:
		for _, arg := range x.relevant(n) {
			x.add(a, arg)
		}
	}
}

// relevant returns the arguments that help to understand n.
func (x *explainer) relevant(n *node) []*node {
	switch n.term.Op {
	case term.Index, term.Slice:
		return n.args[1:]
	case term.Dispatch:
		return n.args[:1]
	case term.If, term.Cases:
		var shown []*node
		for i := 0; i+1 < len(n.args); i += 2 {
			condition := x.valueOf(n.args[i])
			if shown = append(shown, n.args[i]); condition.IsTrue() {
				shown = append(shown, n.args[i+1])
			} else if condition.IsFalse() && n.term.Op == term.If {
				shown = append(shown, n.args[2])
			}
		}
		return shown
	default:
		return n.args
	}
}

// unfoldCell needs the state that the frame was made from.
func (x *explainer) unfoldCell(n *node, a *Account) {
	if x.frame == nil {
		return
	}
	state, events := x.state, x.events
	defer func() { x.state, x.events = state, events }()
	if x.time != x.origin || x.atEnd {
		x.state, x.events = x.record.EndOf(x.time), nil
	}
	if x.state != nil {
		x.unfold(n.inner, a)
	}
}

func (x *explainer) unfoldTimed(n *node, a *Account) {
	time, frame, absent, atEnd := x.time, x.frame, x.absent, x.atEnd
	defer func() { x.time, x.frame, x.absent, x.atEnd = time, frame, absent, atEnd }()
	if x.atEnd = n.term.Op == term.AtEnd; x.atEnd {
		x.enterEnd(x.time)
	} else if slice, _, ok := asSlice(n.args[1].code(x.env)); ok {
		x.enter(slice)
	} else {
		x.add(a, n.args[1])
		return
	}
	if n.args[0].term.Op != term.SoFar {
		a.Note = x.sliceNote()
	}
	inner := x.account(n.args[0])
	a.Parts, a.Note = inner.Parts, joinNotes(a.Note, inner.Note)
}

func (x *explainer) sliceNote() string {
	switch {
	case x.time < 0:
		return fmt.Sprintf("slice %d is before the run", x.time)
	case x.frame == nil:
		return fmt.Sprintf("slice %d has not ended", x.time)
	default:
		return fmt.Sprintf("in slice %d", x.time)
	}
}

func (x *explainer) unfoldRange(n *node, a *Account) {
	low, high, _, ok := n.bounds(x.env)
	switch {
	case !ok:
		x.add(a, n.args[1])
		x.add(a, n.args[2])
	case low > high:
		a.Note = fmt.Sprintf("the range from %d to %d is empty", low, high)
	default:
		x.unfoldValues(n, a, func(yield func(value.Value) bool) {
			for v := low; v <= high && v-low < term.MaxWork && yield(value.Int(v)); v++ {
			}
		})
	}
}

// A selection picks the instances that bear on the result of a fold.
type selection struct {
	fold          term.Op
	result        value.Value
	shown, hidden int
}

// decisive tells whether single instances account for the result.
func (s *selection) decisive() bool { return settles(s.fold, s.result) || s.result.Absent() }

func (s *selection) wants(v value.Value) bool {
	limit := maxInstances
	switch {
	case s.decisive():
		if limit = maxWitnesses; v.Kind() != s.result.Kind() || v.IsTrue() != s.result.IsTrue() {
			return false
		}
	case (s.fold == term.Add || s.fold == term.Multiply) && value.Same(v, s.fold.Identity()):
		return false
	}
	if s.shown == limit {
		s.hidden++
		return false
	}
	s.shown++
	return true
}

// conclude names the witness, and what was left out.
func (s *selection) conclude(a *Account, named bool) {
	if named && s.decisive() && len(a.Parts) > 0 {
		a.Note = "witness " + strings.TrimPrefix(a.Parts[0].Text, instanceWord)
	}
	if s.hidden > 0 {
		a.Note = joinNotes(a.Note, fmt.Sprintf("%d more not shown", s.hidden))
	}
}

func (x *explainer) unfoldValues(n *node, a *Account, values iter.Seq[value.Value]) {
	t, body := n.term, n.args[0]
	s := selection{fold: t.Fold, result: a.Value}
	for v := range values {
		x.variables[t.Slot] = v
		if x.left <= 0 {
			break
		}
		if result := x.valueOf(body); s.wants(result) {
			instance := Account{Text: instanceWord + instanceName(t, v), Pos: t.Span.Pos, Value: result}
			x.add(&instance, body)
			a.Parts = append(a.Parts, instance)
		}
	}
	s.conclude(a, true)
}

// instanceName shows a telegram as it is written, and any other value with its variable.
func instanceName(quantifier *term.Term, v value.Value) string {
	if events := quantifier.Args[1].Events; events != nil && events.Measure == term.Telegrams {
		return events.ShowTelegram(v)
	}
	return quantifier.Name + " = " + v.String()
}

func (x *explainer) unfoldMany(n *node, a *Account) {
	s := selection{fold: n.term.Op, result: a.Value}
	for _, arg := range n.args {
		if x.left > 0 && s.wants(x.valueOf(arg)) {
			x.add(a, arg)
		}
	}
	s.conclude(a, n.term.Args[0].Op == term.Instance)
}
