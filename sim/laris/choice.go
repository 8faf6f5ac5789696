package laris

import (
	"context"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// A runChoice lets the message handler of a component take a step.
type runChoice struct{ component *program.Component }

func (c runChoice) String() string       { return "run " + c.component.Name }
func (c runChoice) Kind() sim.ChoiceKind { return sim.Internal }
func (c runChoice) Actor() string        { return c.component.Name }

// A deliverChoice lets the head of a channel arrive.
type deliverChoice struct{ from, to *program.Component }

func (c *deliverChoice) String() string       { return "deliver " + c.from.Name + " " + c.to.Name }
func (c *deliverChoice) Kind() sim.ChoiceKind { return sim.Internal }
func (c *deliverChoice) Actor() string        { return c.to.Name }

// A sendChoice is a telegram from the environment.
type sendChoice struct {
	to       *program.Component
	telegram *machine.Telegram
	name     string
}

func (c *sendChoice) String() string       { return c.name }
func (c *sendChoice) Kind() sim.ChoiceKind { return sim.Input }
func (c *sendChoice) Actor() string        { return c.to.Name }

// A panicChoice injects a panic.
type panicChoice struct{ component *program.Component }

func (c panicChoice) String() string       { return "panic " + c.component.Name }
func (c panicChoice) Kind() sim.ChoiceKind { return sim.Fault }
func (c panicChoice) Actor() string        { return c.component.Name }

// A tickChoice lets a slice pass. The clocks of its order enter their buffers
// first, and any others that expire follow in the order of their declarations.
type tickChoice struct{ order []clockRef }

type clockRef struct {
	component *program.Component
	slot      int
}

var plainTick = &tickChoice{}

func (c clockRef) String() string {
	return c.component.Name + "." + c.component.LSC.Clocks[c.slot].Name
}

func (c *tickChoice) Kind() sim.ChoiceKind { return sim.Delay }
func (c *tickChoice) Actor() string        { return "" }

func (c *tickChoice) String() string {
	if len(c.order) == 0 {
		return "tick"
	}
	words := []string{"tick order"}
	for _, clock := range c.order {
		words = append(words, clock.String())
	}
	return strings.Join(words, " ")
}

// Choices lists the runs, then the deliveries, then the tick.
func (y *system) Choices(_ context.Context, from sim.State, dst []sim.Choice) ([]sim.Choice, error) {
	s := from.(*state)
	for index := range s.ready.All() {
		dst = append(dst, runChoice{y.Components[index]})
	}
	for _, c := range s.channels.All() {
		dst = append(dst, c.deliverChoice)
	}
	return append(dst, plainTick), nil
}

func (y *system) Pending(from sim.State) (sim.Choice, bool) {
	switch s := from.(*state); {
	case s.ready.Len() > 0:
		index, _ := s.ready.First()
		return runChoice{y.Components[index]}, true
	case s.channels.Len() > 0:
		_, first := s.channels.First()
		return first.deliverChoice, true
	default:
		return nil, false
	}
}
