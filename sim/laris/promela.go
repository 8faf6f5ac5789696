package laris

import (
	"errors"
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/promela"
)

// A Verification is what an export to Promela is to check.
type Verification struct {
	Model      sim.Model
	Start      sim.State
	Offers     []Offer
	Properties []Property
}

// An Offer is something that the environment may do.
type Offer struct {
	Choice   sim.Choice
	Times    int  // negative for no limit
	WhenIdle bool // only while nothing is pending
	Pos      sim.Pos
}

// A Property is something for Spin to decide. It has one of Always, Reach and
// Formula, whose predicates are [sim.Translatable].
type Property struct {
	Name    string
	Pos     sim.Pos
	Always  sim.Predicate // holds after every step
	Reach   sim.Predicate // holds in some state
	Formula *sim.Formula  // holds on every run

	Obstacle string // if not "", why Spin cannot decide it
}

// Promela translates a verification for the Spin model checker. The text names
// and leaves out each property that cannot be translated, and omissions says why.
// The error tells what else cannot be, and where.
func Promela(v Verification) (text string, omissions sim.Diagnostics, err error) {
	m, ok := v.Model.(*model)
	if !ok {
		return "", nil, errors.New("only one LARIS model by itself can be translated to Promela")
	}
	s := v.Start.(*state)
	problem := promela.Problem{Program: m.Program}
	var refusals sim.Diagnostics
	if m.grain != machine.FlowGrain {
		refusals.Errorf(sim.Pos{}, "cannot translate to Promela: the run ends at statement grain, and only the flow grain is translated")
	}
	for _, c := range m.Components {
		p := s.part(c)
		if frame := p.stored.Stack; frame != nil {
			refusals.Errorf(frame.Pos(), "cannot translate to Promela: %s is in the middle of a flow; let it run to the end first", c.Name)
		}
		problem.Parts = append(problem.Parts, promela.Part{Local: p.local(s.time), Buffer: slices.Collect(s.buffer(c).All())})
	}
	for _, c := range s.channels.All() {
		problem.Channels = append(problem.Channels, promela.Channel{From: c.from, To: c.to, Telegrams: slices.Collect(c.queue.All())})
	}
	for _, offer := range v.Offers {
		translated, ok := promelaOffer(offer)
		if !ok {
			refusals.Errorf(offer.Pos, "cannot translate to Promela: an offer must be a send, a panic or a plain tick")
		}
		problem.Offers = append(problem.Offers, translated)
	}
	for _, property := range v.Properties {
		problem.Properties = append(problem.Properties, promela.Property(property))
	}
	if refusals.HasErrors() {
		return "", nil, refusals
	}
	return promela.Translate(problem)
}

func promelaOffer(offer Offer) (promela.Offer, bool) {
	translated := promela.Offer{Name: offer.Choice.String(), Pos: offer.Pos, Times: offer.Times, WhenIdle: offer.WhenIdle}
	switch c := offer.Choice.(type) {
	case *sendChoice:
		translated.To, translated.Telegram = c.to, c.telegram
	case panicChoice:
		translated.To = c.component
	case *tickChoice:
		return translated, len(c.order) == 0
	default:
		return translated, false
	}
	return translated, true
}
