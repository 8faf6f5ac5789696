package runexport

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
)

// Mermaid writes a sequence diagram. Its arrows take no time, so an arrow
// stands where a message arrives; if anything happened since it was sent, a
// note stands where that was.
func Mermaid(ctx context.Context, w io.Writer, run *scenario.Run) error {
	tree := run.History
	// Participants are declared first, so a dry run finds them.
	d := diagram{out: bufio.NewWriter(io.Discard), tree: tree, ids: map[string]string{}}
	if err := d.draw(ctx); err != nil {
		return err
	}
	if len(d.names) == 0 {
		d.id("")
	}
	d.out = bufio.NewWriter(w)
	fmt.Fprint(d.out, "sequenceDiagram\n")
	for _, name := range d.names {
		d.line("participant %s as %s", d.ids[name], inert(d.title(name)))
	}
	if err := d.draw(ctx); err != nil {
		return err
	}
	return d.out.Flush()
}

// environment is the name of the participant that gives inputs. No part has it.
const environment = "\x00"

type diagram struct {
	out   *bufio.Writer
	tree  *history.Tree
	names []string
	ids   map[string]string // by name: a name of the model might be a keyword

	step, time, ruled int
	rule              *sim.Event       // a Begin that is told only once it changes something
	alone             bool             // or at once, if it is the only one of its step
	held              *sim.Event       // a send that its arrival may follow at once
	sentAt            map[string][]int // for each channel, the steps that sent what is in it
}

func (d *diagram) draw(ctx context.Context) error {
	d.step, d.time, d.ruled, d.held, d.sentAt = 0, 0, 0, nil, map[string][]int{}
	trace := sim.Trace{Skip: sim.KindsOf(sim.Silent, sim.End)}
	err := d.tree.Walk(ctx, history.Root, d.tree.Here(), &trace, func(_ history.Point, s sim.State) error {
		d.step++
		d.rule, d.alone = nil, ruleCount(trace.Events) == 1
		for i := range trace.Events {
			d.event(&trace.Events[i], s.Time())
		}
		d.time = s.Time()
		return nil
	})
	d.catchUp()
	return err
}

func (d *diagram) event(e *sim.Event, timeAfter int) {
	switch e.Kind {
	case sim.Tick:
		d.time = min(d.time+1, timeAfter)
	case sim.Send:
		if e.Into != sim.BufferPath(e.Actor) {
			d.catchUp()
			d.held = new(*e)
			d.sentAt[e.Into] = append(d.sentAt[e.Into], d.step)
		} else {
			d.arrow(e.Actor, "-)", e.Actor, inert(e.Message.String()))
		}
	case sim.Output:
		d.arrow(e.Actor, "-)", e.Peer, inert(e.Message.String()))
	case sim.Arrive:
		d.arrival(e)
	case sim.Begin:
		if d.rule = nil; e.Message == nil {
			d.rule = e
		}
		if d.alone {
			d.noteRule()
		}
	case sim.Assign:
		d.change(e)
	case sim.Panic, sim.Conflict, sim.Violation, sim.Note:
		d.note(e.Actor, inert(e.String()))
	}
}

func ruleCount(events []sim.Event) (count int) {
	for i := range events {
		if events[i].Kind == sim.Begin {
			count++
		}
	}
	return count
}

func (d *diagram) noteRule() {
	if e := d.rule; e != nil {
		d.rule = nil
		d.note(e.Actor, inert("runs "+strings.TrimPrefix(e.Name, e.Actor+".")))
	}
}

func (d *diagram) change(e *sim.Event) {
	name, value := inert(strings.TrimPrefix(e.Target(), e.Actor+".")), inert(e.New.String())
	switch {
	case e.Old.Equal(e.New):
	case e.Peer != "":
		d.arrow(e.Peer, "->>", e.Actor, name+" = "+value)
	default:
		d.noteRule()
		d.note(e.Actor, name+" := "+value)
	}
}

func (d *diagram) arrival(e *sim.Event) {
	style, text := "-)", inert(e.Message.String())
	if e.Into == "" {
		style = "-x"
	}
	switch sent := d.sentAt[e.From]; {
	case e.Path != "":
		d.arrow(e.Actor, "-"+style, e.Actor, text+inert(" from "+strings.TrimPrefix(e.Path, e.Actor+".")))
	case len(sent) == 0:
		d.arrow(environment, style, e.Actor, text)
	default:
		d.sentAt[e.From] = sent[1:]
		if d.held != nil && d.held.Into == e.From && len(sent) == 1 && d.ruled == d.time {
			d.held = nil
		} else {
			text += fmt.Sprintf(", sent in step %d", sent[0])
		}
		d.arrow(e.Peer, style, e.Actor, text)
	}
}

// catchUp writes what was kept back: a send, and the time that has passed since.
func (d *diagram) catchUp() {
	if e := d.held; e != nil {
		d.held = nil
		sent := d.sentAt[e.Into]
		d.line("Note over %s: step %d sends %s", d.id(e.Actor), sent[len(sent)-1], inert(e.Message.String()+" to "+e.Peer))
	}
	if d.ruled != d.time && len(d.names) > 0 {
		d.ruled = d.time
		span := d.ids[d.names[0]]
		if len(d.names) > 1 {
			span += "," + d.ids[d.names[len(d.names)-1]]
		}
		d.line("Note over %s: %s %d", span, inert(d.tree.Model().Info().TimeUnit), d.time)
	}
}

func (d *diagram) arrow(from, style, to, text string) {
	d.catchUp()
	d.line("%s%s%s: %s", d.id(from), style, d.id(to), text)
}

func (d *diagram) note(over, text string) {
	d.catchUp()
	d.line("Note over %s: %s", d.id(over), text)
}

func (d *diagram) line(format string, args ...any) {
	fmt.Fprintf(d.out, "    "+format+"\n", args...)
}

func (d *diagram) id(name string) string {
	if d.ids[name] == "" {
		d.names = append(d.names, name)
		d.ids[name] = fmt.Sprintf("p%d", len(d.names))
	}
	return d.ids[name]
}

func (d *diagram) title(name string) string {
	switch name {
	case environment:
		return "(environment)"
	case "":
		return "(" + d.tree.Model().Info().Name + ")"
	default:
		return name
	}
}

// inert writes all but harmless characters as Mermaid's numeric entities.
func inert(text string) string {
	var b strings.Builder
	for _, r := range sim.Printable(text) {
		if r < 0x80 && isWordByte(byte(r)) || strings.ContainsRune(" .,()[]=+-*", r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "#%d;", r)
		}
	}
	return b.String()
}
